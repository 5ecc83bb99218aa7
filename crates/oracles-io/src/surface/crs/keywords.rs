//! Esri's older `.prj` files: lines such as `Projection UTM`, `Units METERS` and `Zunits NO`.

use graph::Units;

use super::Declared;
use crate::crs::Crs;
use crate::units;

pub(super) fn read(text: &str) -> Option<Declared> {
    let value = |keyword: &str| {
        let mut pairs = text.lines().filter_map(|line| line.trim().split_once([' ', '\t']));
        pairs.find(|(key, _)| key.eq_ignore_ascii_case(keyword)).map(|(_, value)| value.trim())
    };
    // Here plain feet are the US survey's.
    let unit = |name: &str| match name.eq_ignore_ascii_case("feet") {
        true => Some(units::US_SURVEY_FOOT),
        false => units::length_named(name),
    };
    let projection = value("projection")?;
    let plan = match projection.eq_ignore_ascii_case("geographic") {
        true => Units::LON_LAT,
        false => Units::planar(unit(value("units")?)?),
    };
    let number = |keyword| value(keyword).and_then(|number| number.parse::<f64>().ok());
    let method = match (projection.to_lowercase().as_str(), number("zone"), number("yshift")) {
        ("geographic", ..) => Some("longlat".to_owned()),
        ("utm", Some(zone), None | Some(0.0)) if zone > 0.0 => Some(format!("utm +zone={zone}")),
        ("utm", Some(zone), None | Some(0.0 | 1e7)) => {
            Some(format!("utm +zone={} +south", zone.abs()))
        }
        _ => None,
    };
    let crs = method.zip(value("datum")).map(|(method, datum)| {
        Crs::from_text(&format!("+proj={method} +datum={}", datum.to_uppercase()))
    });
    Some(Declared {
        crs: crs.filter(|crs| !crs.is_unknown()),
        name: Some(projection.to_owned()),
        plan: Some(plan),
        height_unit: value("zunits").and_then(unit),
        ..Declared::default()
    })
}
