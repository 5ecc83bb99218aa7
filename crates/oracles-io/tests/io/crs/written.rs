//! What outputs say of their coordinates.

use graph::{Point3, Units};
use oracles_io::crs::{Crs, OutputSystem};
use oracles_io::results::RouteWriter;
use serde_json::{Value, json};

use super::MARS;

const ROUTE: [Point3; 2] =
    [Point3::new(500_000.0, 5_149_603.36, 1000.0), Point3::new(500_000.0, 5_149_703.36, 1010.0)];

fn written(system: OutputSystem) -> Value {
    let mut text = Vec::new();
    let mut writer = RouteWriter::geojson(&mut text, system).unwrap();
    writer.write(1, Some((100.0, &ROUTE))).unwrap();
    writer.finish().unwrap();
    serde_json::from_slice(&text).unwrap()
}

fn utm(units: Units) -> OutputSystem {
    OutputSystem::own(units, Some(Crs::from_epsg(32632)))
}

#[test]
fn any_system_but_wgs84_is_named() {
    let name = |units, text: &str| {
        written(OutputSystem::own(units, text.parse().ok()))["crs"]["properties"]["name"].clone()
    };
    assert_eq!(name(Units::METRES, "EPSG:32632"), "urn:ogc:def:crs:EPSG::32632");
    assert_eq!(name(Units::LON_LAT, "EPSG:4267"), "urn:ogc:def:crs:EPSG::4267");
    assert_eq!(name(Units::LON_LAT, MARS), MARS);
    assert_eq!(name(Units::LON_LAT, "EPSG:4326"), Value::Null);
}

#[test]
fn lon_lat_is_as_rfc_7946_has_it() {
    let collection = written(utm(Units::METRES.with_height_unit(0.3048)).in_lon_lat().unwrap());
    assert_eq!([&collection["crs"], &collection["planar"]], [&Value::Null; 2]);
    let start = &collection["features"][0]["geometry"]["coordinates"][0];
    for (axis, expected) in [9.0, 46.5, 304.8].into_iter().enumerate() {
        assert!((start[axis].as_f64().unwrap() - expected).abs() < 1e-6, "{start}");
    }
    let east = OutputSystem::own(Units::LON_LAT, None).in_lon_lat().unwrap();
    assert_eq!(east.plan([350.0, 0.0].into()).unwrap(), [-10.0, 0.0].into());
    assert!(OutputSystem::own(Units::METRES, None).in_lon_lat().is_err());
}

#[test]
fn gpx_keeps_names_as_text() {
    let mut text = Vec::new();
    let mut writer = RouteWriter::gpx(&mut text, utm(Units::METRES)).unwrap();
    writer.write_with(1, Some((100.0, &ROUTE)), &[("id", json!("<B&B>\u{1}"))]).unwrap();
    writer.write(2, None).unwrap();
    writer.finish().unwrap();
    let text = String::from_utf8(text).unwrap();
    assert!(text.contains("<name>row 1: &#60;B&#38;B&#62;\u{fffd}</name>"), "{text}");
    assert_eq!(text.matches(r#"<trkpt lat="46."#).count(), 2, "{text}");
    assert!(
        text.contains("<ele>1010</ele>") && text.contains("no path") && text.ends_with("</gpx>\n")
    );
}
