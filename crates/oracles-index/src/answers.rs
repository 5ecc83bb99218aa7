//! What queries return. All of it has `serde`.

use std::borrow::Cow;

use graph::{PoiId, Point2, Point3, Polyline, Profile};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

/// Lines of `name: value`, for people to read.
pub type Facts = Vec<(&'static str, String)>;

/// What the coordinates of an index's places and routes are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CoordinateSystem {
    /// Whether they are longitude and latitude, in degrees.
    pub is_lon_lat: bool,
    /// The EPSG code, if the input had one.
    pub epsg: Option<u32>,
    /// Whether a route's third coordinate means anything: a height, or indoors a level.
    pub has_heights: bool,
}

/// A path on any kind of index.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Route {
    /// Its length or cost, in the index's units.
    pub distance: f64,
    /// In the input's own coordinates, with the height or level third. Empty on roads that have no
    /// positions.
    pub points: Vec<Point3>,
    /// On roads that have no positions: the numbers of its vertices.
    pub vertices: Option<Vec<u64>>,
    /// Indoors: the ids of the doors that it passes.
    pub doors: Option<Vec<String>>,
    /// On a surface: its length in three dimensions, which is the distance unless there are costs.
    /// Among zones, where the distance is a cost: its length. On OpenStreetMap's roads: its metres.
    pub length: Option<f64>,
    /// On a surface: the sum of its rises, in the unit of its length.
    pub ascent: Option<f64>,
    /// On a surface: the sum of its falls, as a positive number.
    pub descent: Option<f64>,
    /// On a surface: the slope of its steepest step, up or down, in degrees.
    pub max_slope: Option<f64>,
    /// On OpenStreetMap's roads: its seconds.
    pub time: Option<f64>,
    /// Among zones: its stretches inside and outside them.
    pub legs: Option<Vec<Leg>>,
    /// Indoors: its walks and its rides on links.
    pub indoor_legs: Option<Vec<IndoorLeg>>,
}

/// A stretch of a [`Route`] in a venue: a walk on one level, or a ride on a link.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct IndoorLeg {
    /// The position of its first point among the route's.
    pub from: usize,
    /// The position of its last point.
    pub to: usize,
    /// Its share of the route's distance.
    pub length: f64,
    /// The level that it starts on.
    pub from_level: f64,
    /// The level that it ends on.
    pub to_level: f64,
    /// For a ride: the id of its link, or of the lift or staircase that its links are part of.
    pub link: Option<String>,
    /// For a ride: `lift`, `stairs`, `escalator`, `ramp`, `walk` or `outdoor`.
    pub mode: Option<String>,
}

impl IndoorLeg {
    /// A walk has only its one `level`.
    fn to_json(&self) -> Value {
        let level =
            |level: f64| if level.fract() == 0.0 { json!(level as i64) } else { json!(level) };
        let Self { from, to, length, link, mode, .. } = self;
        match link {
            None => {
                json!({"from": from, "to": to, "length": length, "level": level(self.to_level)})
            }
            Some(link) => json!({
                "from": from, "to": to, "length": length, "link": link, "mode": mode,
                "from_level": level(self.from_level), "to_level": level(self.to_level),
            }),
        }
    }
}

/// A stretch of a [`Route`] that is inside one zone, or outside them all.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Leg {
    /// The position of its first point among the route's.
    pub from: usize,
    /// The position of its last point.
    pub to: usize,
    /// Whether it is in a zone.
    pub inside: bool,
    /// That zone's name.
    pub zone: Option<String>,
    /// Its length.
    pub length: f64,
    /// Its share of the route's distance.
    pub cost: f64,
}

impl Route {
    pub(crate) fn new(distance: f64, points: impl Into<Vec<Point3>>) -> Self {
        Self {
            distance,
            points: points.into(),
            vertices: None,
            doors: None,
            length: None,
            ascent: None,
            descent: None,
            max_slope: None,
            time: None,
            legs: None,
            indoor_legs: None,
        }
    }

    pub(crate) fn with_profile(self, profile: &Profile) -> Self {
        Self {
            length: Some(profile.length()),
            ascent: Some(profile.ascent()),
            descent: Some(profile.descent()),
            max_slope: Some(profile.max_slope()),
            ..self
        }
    }

    /// What it has beyond a distance and points, as the properties of a GeoJSON feature.
    pub fn properties(&self) -> Vec<(&'static str, Value)> {
        let all = [
            ("vertices", json!(self.vertices)),
            ("doors", json!(self.doors)),
            ("length", json!(self.length)),
            ("ascent", json!(self.ascent)),
            ("descent", json!(self.descent)),
            ("max_slope", json!(self.max_slope)),
            ("time", json!(self.time)),
            ("legs", json!(self.legs)),
            (
                "legs",
                self.indoor_legs
                    .as_ref()
                    .map(|legs| Value::from_iter(legs.iter().map(IndoorLeg::to_json)))
                    .into(),
            ),
        ];
        all.into_iter().filter(|(_, value)| !value.is_null()).collect()
    }
}

impl Polyline for Route {
    fn distance(&self) -> f64 {
        self.distance
    }

    fn plan(&self) -> impl Iterator<Item = Point2> {
        self.points.iter().map(|point| point.xy())
    }
}

#[cfg(feature = "geo-types")]
impl From<&Route> for geo_types::LineString {
    fn from(route: &Route) -> Self {
        route.to_line_string()
    }
}

/// A POI that a nearest query found.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Nearby<'a> {
    /// Its id. Indoors, a query by keywords or category may also find a room.
    pub id: Cow<'a, str>,
    /// Its number. A room has one that [`Index::pois`](crate::Index::pois) does not know.
    pub poi: PoiId,
    /// How far it is, in the index's units.
    pub distance: f64,
}

/// A POI that is within the detour of a trip.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct OnTheWay<'a> {
    /// Its id.
    pub id: Cow<'a, str>,
    /// Its number.
    pub poi: PoiId,
    /// How much longer a stop there makes the trip.
    pub extra: f64,
    /// The distance to it from the trip's start, if the request was [`along`](crate::InPath::along).
    pub along: Option<f64>,
}

/// Where a place or a POI has been put on the roads.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Placement {
    /// In the input's own coordinates, if the roads have any.
    pub position: Option<Point2>,
    /// How far that is from the position that was given, in metres, and 0 for a vertex. `None` for a
    /// POI whose index did not keep it.
    pub moved: Option<f64>,
}

/// The shortest round of errands in a building.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Trip<'a> {
    /// Its length, from the start by way of every stop to the end.
    pub distance: f64,
    /// The ids of the POIs, in the order that they are visited.
    pub stops: Vec<Cow<'a, str>>,
}
