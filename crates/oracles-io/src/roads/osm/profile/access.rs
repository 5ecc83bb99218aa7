//! Who may use a way, and in which direction.

use super::{Class, Direction, measures};
use crate::roads::Profile;
use crate::roads::osm::elements::Tags;

/// The values of an access key that let the public through.
const OPEN: [&str; 9] = [
    "yes",
    "designated",
    "permissive",
    "destination",
    "customers",
    "official",
    "public",
    "dismount",
    "discouraged",
];

// The car, in metres and tonnes.
const CAR_WIDTH: f64 = 1.9;
const CAR_HEIGHT: f64 = 2.0;
const CAR_LENGTH: f64 = 4.8;
const CAR_WEIGHT: f64 = 2.0;

impl Profile {
    /// The modes of transport that it belongs to, the most particular first.
    pub(in crate::roads::osm) fn modes(self) -> &'static [&'static str] {
        match self {
            Self::Car => &["motorcar", "motor_vehicle", "vehicle"],
            Self::Bike => &["bicycle", "vehicle"],
            Self::Foot => &["foot"],
        }
    }

    /// The most particular access key that has a value, and whether that lets the public through.
    pub(super) fn permission<'a>(
        self,
        value_of: impl Fn(&str) -> Option<&'a str>,
    ) -> Option<(&'static str, bool)> {
        self.modes().iter().chain(&["access"]).find_map(|&key| {
            let values = value_of(key).filter(|&value| value != "unknown")?;
            Some((key, values.split(';').any(|value| OPEN.contains(&value.trim()))))
        })
    }

    /// Whether the state of a way stops this traveller, whatever the law allows.
    pub(super) fn is_blocked(self, tags: Tags<'_>) -> bool {
        let is_impassable = tags.is("impassable", &["yes"]) || tags.is("status", &["impassable"]);
        let is_unbuilt = tags.get("construction").is_some()
            && !tags.is("construction", &["no", "minor", "widening"]);
        // This value means that nothing on wheels can pass.
        let is_too_rough = tags.is("smoothness", &["impassable"]);
        match self {
            Self::Car => {
                let is_no_lane = tags.is("area", &["yes"]) || tags.is("highway", &["steps"]);
                is_impassable || is_unbuilt || is_too_rough || is_no_lane
            }
            Self::Bike => is_impassable || is_too_rough,
            Self::Foot => is_impassable,
        }
    }

    pub(super) fn may_use(self, class: Class, tags: Tags<'_>, direction: Direction) -> bool {
        let value_of = |key: &str| direction.value(tags, key);
        let is_for_motors = tags.is("motorroad", &["yes"]);
        let is_usual = match self {
            Self::Car if !fits_a_car(value_of) => return false,
            Self::Car => class.car_speed.is_some() && !tags.is("service", &["emergency_access"]),
            Self::Bike => class.has_bikes && !is_for_motors,
            Self::Foot => class.has_walkers && !is_for_motors,
        };
        match self.permission(value_of) {
            None => is_usual,
            // A general `access=yes` does not open a footway to cars. A track is made for vehicles.
            Some((key @ ("access" | "vehicle"), true)) => {
                let is_for_all = matches!(value_of(key), Some("yes" | "permissive" | "designated"));
                is_usual || (is_for_all && tags.is("highway", &["track"]))
            }
            // Leave to drive to a door on a pedestrian street would make it a short cut for all.
            Some((key, true)) if self == Self::Car && is_for_walkers_or_bikes(tags) => {
                !matches!(value_of(key), Some("destination" | "customers"))
            }
            Some((_, is_open)) => is_open,
        }
    }

    /// Whether the one-way rules allow this direction.
    pub(super) fn may_go(self, tags: Tags<'_>, direction: Direction) -> bool {
        let is_implied =
            tags.is("junction", &["roundabout", "circular"]) || tags.is("highway", &["motorway"]);
        let general = tags.get("oneway").or(is_implied.then_some("yes"));
        let own = |mode: &&str| tags.get_joined("oneway", mode);
        let one_way = match self {
            Self::Car => self.modes().iter().find_map(own).or(general),
            Self::Bike if has_contraflow(tags, direction) => own(&"bicycle"),
            Self::Bike => self.modes().iter().find_map(own).or(general),
            Self::Foot => own(&"foot"),
        };
        match one_way {
            Some("yes" | "true" | "1") => direction == Direction::Forward,
            Some("-1" | "reverse") => direction == Direction::Backward,
            // Its direction depends on the hour, so neither can be relied on.
            Some("reversible") => false,
            _ => true,
        }
    }
}

fn is_for_walkers_or_bikes(tags: Tags<'_>) -> bool {
    tags.is("highway", &["pedestrian", "footway", "cycleway", "path", "bridleway", "platform"])
}

/// Whether cyclists have a lane, or leave, to ride in this direction on a one-way street.
fn has_contraflow(tags: Tags<'_>, direction: Direction) -> bool {
    let this_way = if direction == Direction::Forward { "yes" } else { "-1" };
    let has_lane =
        ["cycleway", "cycleway:left", "cycleway:right", "cycleway:both"].iter().any(|key| {
            let is_opposite = tags.get(key).is_some_and(|lane| lane.starts_with("opposite"));
            is_opposite
                || tags.get_joined(key, "oneway").is_some_and(|way| way == this_way || way == "no")
        });
    let leave = tags.get_joined("bicycle", direction.suffix());
    has_lane || leave.is_some_and(|value| OPEN.contains(&value))
}

/// Whether a car is within the limits of size and weight that a way or a barrier has.
pub(super) fn fits_a_car<'a>(value_of: impl Fn(&str) -> Option<&'a str>) -> bool {
    let allow = |keys: &[&str], parse: fn(&str) -> Option<f64>, needed: f64| {
        keys.iter().filter_map(|key| parse(value_of(key)?)).all(|limit| limit >= needed)
    };
    allow(&["maxwidth", "maxwidth:physical", "width"], measures::metres, CAR_WIDTH)
        && allow(&["maxheight", "maxheight:physical"], measures::metres, CAR_HEIGHT)
        && allow(&["maxlength"], measures::metres, CAR_LENGTH)
        && allow(&["maxweight", "maxweightrating"], measures::tonnes, CAR_WEIGHT)
}
