//! What OpenStreetMap's tags allow each kind of traveller.

use super::elements::Tags;
use crate::roads::Profile;

/// How a way may be travelled.
#[derive(Clone, Copy)]
pub(super) struct Passage {
    pub forward: bool,
    pub backward: bool,
    pub kilometres_an_hour: f64,
}

const BIKE_SPEED: f64 = 15.0;
const FOOT_SPEED: f64 = 5.0;
const FERRY_SPEED: f64 = 10.0;
/// For a car on a way that only its own tag opens, such as a track.
const CRAWL: f64 = 10.0;

/// A class of way: a car's speed there if cars may use it, and whether bicycles and walkers may.
fn class(highway: &str) -> Option<(Option<f64>, bool, bool)> {
    Some(match highway {
        "motorway" => (Some(110.0), false, false),
        "motorway_link" => (Some(60.0), false, false),
        "trunk" => (Some(85.0), true, true),
        "primary" => (Some(65.0), true, true),
        "secondary" => (Some(55.0), true, true),
        "tertiary" | "trunk_link" | "primary_link" => (Some(45.0), true, true),
        "unclassified" | "road" | "secondary_link" | "tertiary_link" => (Some(35.0), true, true),
        "residential" => (Some(30.0), true, true),
        "service" => (Some(15.0), true, true),
        "living_street" => (Some(10.0), true, true),
        "track" | "path" | "cycleway" => (None, true, true),
        "footway" | "pedestrian" | "steps" | "corridor" | "platform" | "bridleway" => {
            (None, false, true)
        }
        "busway" => (None, false, false),
        _ => return None,
    })
}

impl Profile {
    /// Its access keys, the most particular first.
    fn keys(self) -> &'static [&'static str] {
        match self {
            Self::Car => &["motorcar", "motor_vehicle", "vehicle", "access"],
            Self::Bike => &["bicycle", "vehicle", "access"],
            Self::Foot => &["foot", "access"],
        }
    }

    /// Whether the first of these keys that a feature has lets the public through.
    fn permission(keys: &[&str], tags: Tags<'_>) -> Option<bool> {
        let open = [
            "yes",
            "designated",
            "permissive",
            "destination",
            "customers",
            "official",
            "dismount",
            "discouraged",
        ];
        let value =
            keys.iter().find_map(|key| tags.get(key).filter(|&value| value != "unknown"))?;
        Some(value.split(';').any(|value| open.contains(&value.trim())))
    }

    pub(super) fn passage(self, tags: Tags<'_>) -> Option<Passage> {
        let (is_ferry, highway) =
            (tags.get("route") == Some("ferry"), tags.get("highway").unwrap_or_default());
        let (car, bike, foot) = if is_ferry { (None, true, true) } else { class(highway)? };
        let is_for_motors = tags.get("motorroad") == Some("yes");
        let (is_usual, speed) = match self {
            Self::Car => {
                (car.is_some(), tags.get("maxspeed").and_then(limit).or(car).unwrap_or(CRAWL))
            }
            Self::Bike => (bike && !is_for_motors, BIKE_SPEED),
            Self::Foot => (foot && !is_for_motors, FOOT_SPEED),
        };
        // A general `access=yes` closes nothing, but does not open a footway to cars either.
        let own_keys = &self.keys()[..if self == Self::Car { 2 } else { 1 }];
        let is_open = Self::permission(own_keys, tags)
            .unwrap_or_else(|| is_usual && Self::permission(self.keys(), tags) != Some(false));
        let is_area = self == Self::Car && tags.get("area") == Some("yes");
        let (forward, backward) = self.directions(highway, tags).filter(|_| is_open && !is_area)?;
        Some(Passage {
            forward,
            backward,
            kilometres_an_hour: if is_ferry { FERRY_SPEED } else { speed },
        })
    }

    fn directions(self, highway: &str, tags: Tags<'_>) -> Option<(bool, bool)> {
        let is_round = matches!(tags.get("junction"), Some("roundabout" | "circular"));
        let general = tags.get("oneway").or((is_round || highway == "motorway").then_some("yes"));
        let lanes = ["cycleway", "cycleway:left", "cycleway:right"].map(|key| tags.get(key));
        let has_contraflow = lanes.into_iter().flatten().any(|lane| lane.starts_with("opposite"));
        let one_way = match self {
            Self::Car => tags.get("oneway:motor_vehicle").or(general),
            Self::Bike => tags.get("oneway:bicycle").or(general.filter(|_| !has_contraflow)),
            Self::Foot => tags.get("oneway:foot"),
        };
        match one_way {
            Some("yes" | "true" | "1") => Some((true, false)),
            Some("-1" | "reverse") => Some((false, true)),
            // Its direction depends on the hour, so neither can be relied on.
            Some("reversible") => None,
            _ => Some((true, true)),
        }
    }

    /// Whether a node is a barrier that this traveller cannot pass.
    pub(super) fn is_stopped_by(self, tags: Tags<'_>) -> bool {
        let Some(barrier) = tags.get("barrier") else { return false };
        let is_in_the_way = match barrier {
            "bollard" | "block" | "cycle_barrier" | "jersey_barrier" | "bus_trap" | "planter"
            | "chain" => self == Self::Car,
            "stile" | "turnstile" | "kissing_gate" | "full-height_turnstile" => self != Self::Foot,
            _ => false,
        };
        !Self::permission(self.keys(), tags).unwrap_or(!is_in_the_way)
    }
}

/// A speed limit in km/h, from such as `50` or `30 mph`.
fn limit(value: &str) -> Option<f64> {
    let (number, unit) = value.strip_suffix("mph").map_or((value, 1.0), |miles| (miles, 1.609_344));
    Some(number.trim().parse::<f64>().ok()? * unit).filter(|speed| (1.0..=300.0).contains(speed))
}
