//! What OpenStreetMap's tags allow each kind of traveller.

mod access;
mod barriers;
mod measures;
mod speed;

#[cfg(feature = "zones")]
pub(super) use self::measures::metres;
use super::elements::Tags;
use crate::roads::Profile;

// In km/h.
const BIKE_SPEED: f64 = 15.0;
const FOOT_SPEED: f64 = 5.0;
const FERRY_SPEED: f64 = 10.0;
/// For a car on a way that only its own tag opens, such as a track.
const CRAWL: f64 = 10.0;

/// Along the order of a way's nodes, or against it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    Forward,
    Backward,
}

impl Direction {
    /// The value of `key:forward` or `key:backward`, or else of `key`.
    fn value<'a>(self, tags: Tags<'a>, key: &str) -> Option<&'a str> {
        tags.get_joined(key, self.suffix()).or_else(|| tags.get(key))
    }

    fn suffix(self) -> &'static str {
        match self {
            Self::Forward => "forward",
            Self::Backward => "backward",
        }
    }
}

/// How a way may be travelled.
#[derive(Clone, Copy)]
pub(super) struct Passage {
    /// In km/h, forward and backward. `None` is closed.
    pub speeds: [Option<f64>; 2],
    /// The seconds that a ferry takes from end to end, if they are tagged.
    pub duration: Option<f64>,
}

impl Passage {
    pub(super) fn allows(self, direction: Direction) -> bool {
        self.speeds[direction as usize].is_some()
    }
}

/// Who may use a kind of way when no tag says otherwise.
#[derive(Clone, Copy)]
struct Class {
    /// In km/h, if cars may.
    car_speed: Option<f64>,
    has_bikes: bool,
    has_walkers: bool,
}

impl Class {
    fn of_highway(highway: &str) -> Option<Self> {
        let road = |speed| Self { car_speed: Some(speed), has_bikes: true, has_walkers: true };
        let motorway = |speed| Self { has_bikes: false, has_walkers: false, ..road(speed) };
        let path = Self { car_speed: None, has_bikes: true, has_walkers: true };
        let footway = Self { has_bikes: false, ..path };
        Some(match highway {
            "motorway" => motorway(110.0),
            "motorway_link" => motorway(60.0),
            "trunk" => road(85.0),
            "primary" => road(65.0),
            "secondary" => road(55.0),
            "tertiary" | "trunk_link" | "primary_link" => road(45.0),
            "unclassified" | "road" | "secondary_link" | "tertiary_link" => road(35.0),
            "residential" => road(30.0),
            "service" => road(15.0),
            "living_street" => road(10.0),
            "track" | "path" | "cycleway" => path,
            "footway" | "pedestrian" | "steps" | "corridor" | "platform" | "bridleway" => footway,
            "busway" => Self { has_walkers: false, ..footway },
            _ => return None,
        })
    }

    /// A ferry's `ferry` tag names the class of road that it stands for. Without one it takes cars,
    /// unless its tags let in walkers or cyclists and are silent on vehicles.
    fn of_ferry(tags: Tags<'_>) -> Self {
        let is_tagged = |key: &&str| tags.get(key).is_some_and(|value| value != "no");
        let takes_cars = match tags.get("ferry").and_then(Self::of_highway) {
            Some(class) => class.car_speed.is_some(),
            None => {
                ["vehicle", "hgv"].iter().any(is_tagged)
                    || !["foot", "bicycle"].iter().any(is_tagged)
            }
        };
        Self { car_speed: takes_cars.then_some(FERRY_SPEED), has_bikes: true, has_walkers: true }
    }
}

impl Profile {
    /// `None` if the way is no road, or is closed in both directions.
    pub(super) fn passage(self, tags: Tags<'_>) -> Option<Passage> {
        let is_ferry = tags.is("route", &["ferry", "shuttle_train"]);
        let class =
            if is_ferry { Class::of_ferry(tags) } else { Class::of_highway(tags.get("highway")?)? };
        if self.is_blocked(tags) {
            return None;
        }
        let speeds = [Direction::Forward, Direction::Backward].map(|direction| {
            let is_open = self.may_use(class, tags, direction) && self.may_go(tags, direction);
            is_open.then(|| if is_ferry { FERRY_SPEED } else { self.speed(class, tags, direction) })
        });
        let duration = tags.get("duration").filter(|_| is_ferry).and_then(measures::seconds);
        speeds.iter().any(Option::is_some).then_some(Passage { speeds, duration })
    }

    fn speed(self, class: Class, tags: Tags<'_>, direction: Direction) -> f64 {
        match self {
            Self::Car => speed::limit(tags, direction).or(class.car_speed).unwrap_or(CRAWL),
            Self::Bike => BIKE_SPEED,
            Self::Foot => FOOT_SPEED,
        }
    }
}
