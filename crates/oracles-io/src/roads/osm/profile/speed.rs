//! Speed limits, in km/h.

use super::Direction;
use super::measures::number_and_unit;
use crate::roads::osm::elements::Tags;

const MILE: f64 = 1.609_344;
const NAUTICAL_MILE: f64 = 1.852;
const WALKING_PACE: f64 = 7.0;
/// What Germany advises where there is no limit.
const UNLIMITED: f64 = 130.0;

/// The keys that may give a limit or name the zone that implies one, the best first.
const KEYS: [&str; 6] = [
    "maxspeed:motorcar",
    "maxspeed",
    "zone:maxspeed",
    "maxspeed:type",
    "source:maxspeed",
    "zone:traffic",
];

/// A car's limit in one direction, if the tags give one.
pub(super) fn limit(tags: Tags<'_>, direction: Direction) -> Option<f64> {
    let values =
        KEYS.iter().flat_map(|key| [tags.get_joined(key, direction.suffix()), tags.get(key)]);
    values.flatten().find_map(|value| {
        // On a lesser road, the lack of a limit says little about the speed.
        if value == "none" {
            return tags.is("highway", &["motorway", "trunk"]).then_some(UNLIMITED);
        }
        value.split([';', '|']).filter_map(parse).reduce(f64::min)
    })
}

/// From such as `50`, `30 mph`, `walk` or `DE:urban`.
fn parse(value: &str) -> Option<f64> {
    let value = value.trim().to_ascii_lowercase();
    let speed = match (number_and_unit(&value), value.split_once(':')) {
        (Some((number, "" | "km/h" | "kmh" | "kph" | "kmph")), _) => number,
        (Some((number, "mph")), _) => number * MILE,
        (Some((number, "knots" | "kn")), _) => number * NAUTICAL_MILE,
        (None, Some((region, zone))) => implied(region, zone)?,
        (None, None) if value == "walk" => WALKING_PACE,
        _ => return None,
    };
    (1.0..=300.0).contains(&speed).then_some(speed)
}

/// The limit that the law of a country, or a region of one, sets for a kind of road.
fn implied(region: &str, zone: &str) -> Option<f64> {
    let country = region.split('-').next().filter(|code| code.len() == 2)?;
    let is_in_miles = matches!(country, "gb" | "uk" | "us");
    // As in `DE:zone30`, `DE:zone:30` and `DE:30`.
    let digits = zone.trim_start_matches("zone").trim_start_matches(':');
    if let Some((number, _)) = number_and_unit(digits) {
        return Some(if is_in_miles { number * MILE } else { number });
    }
    Some(match (zone, country) {
        ("walk", _) | ("living_street", "de" | "at") => WALKING_PACE,
        ("living_street", "nl") => 15.0,
        ("living_street" | "pedestrian_zone", _) => 20.0,
        ("bicycle_road" | "cyclestreet", _) => 30.0,

        ("urban" | "nsl_restricted", "gb" | "uk") if region == "gb-wls" => 20.0 * MILE,
        ("urban" | "nsl_restricted", "gb" | "uk") => 30.0 * MILE,
        ("rural" | "nsl_single", "gb" | "uk") => 60.0 * MILE,
        ("motorway" | "nsl_dual", "gb" | "uk") => 70.0 * MILE,

        ("urban", "be") if region == "be-bru" => 30.0,
        ("urban", "ru" | "by" | "za" | "kz") => 60.0,
        ("urban", _) => 50.0,

        ("rural", "be") if region == "be-vlg" || region == "be-bru" => 70.0,
        ("rural", "se") => 70.0,
        ("rural", "ch" | "dk" | "fi" | "fr" | "li" | "nl" | "no") => 80.0,
        ("rural", "at" | "de" | "za") => 100.0,
        ("rural", _) => 90.0,

        ("trunk" | "motorroad", "at" | "ch" | "nl" | "ro") => 100.0,
        ("trunk" | "expressway", "pl") => 120.0,
        ("trunk" | "motorroad" | "expressway", _) => 110.0,

        ("motorway", "by" | "no" | "ru" | "se") => 110.0,
        ("motorway", "be" | "ch" | "es" | "fi" | "ie" | "pt" | "za") => 120.0,
        ("motorway", "bg" | "pl") => 140.0,
        ("motorway", _) => 130.0,
        _ => return None,
    })
}
