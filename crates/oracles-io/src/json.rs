//! JSON and GeoJSON, in any encoding that [`Text`] reads.
//!
//! A file is at most 512 MiB, and nests at most 128 deep.

use graph::Point2;
pub(crate) use serde_json::Value;

use crate::features::{self, Properties, Stated};
use crate::geometry::{self, Wanted};
use crate::text::Text;
use crate::{Error, Location};

pub(crate) const LARGEST_FILE: u64 = 512 << 20;

/// Parses the whole of `text`.
pub(crate) fn read(text: &mut Text) -> Result<Value, Error> {
    let all = read_all(text)?;
    serde_json::from_str(&all).map_err(|fault| text.invalid(line_of(&fault), explain(&fault)))
}

/// The whole of `text`, if it starts as JSON or a sequence of it does.
pub(crate) fn read_all(text: &mut Text) -> Result<String, Error> {
    // Refusing the wrong kind of file from its opening saves reading it all.
    match text.peek()?.trim_start().chars().next() {
        Some('{' | '[' | '\x1e') => {}
        Some(_) => {
            return Err(text.invalid(Location::File, "this is not JSON, which starts with { or ["));
        }
        None => return Err(text.invalid(Location::File, "the file is empty")),
    }
    text.read_all(LARGEST_FILE)
}

pub(crate) fn line_of(fault: &serde_json::Error) -> Location {
    Location::Line(fault.line() as u64)
}

/// What is wrong with the JSON, without its line.
pub(crate) fn explain(fault: &serde_json::Error) -> String {
    let message = fault.to_string();
    match message.rsplit_once(" at line ").map_or(&*message, |parts| parts.0) {
        "recursion limit exceeded" => "the JSON nests deeper than the limit of 128".into(),
        _ if fault.is_eof() => "the JSON is cut short".into(),
        cause => format!("invalid JSON at column {}: {cause}", fault.column()),
    }
}

/// The features of a venue, whose readers need the JSON as it is written. Every other reader goes
/// through [`features`].
#[derive(Clone, Debug)]
pub(crate) struct FeatureCollection {
    /// In the file's order.
    pub features: Vec<Feature>,
    pub stated: Stated,
}

impl FeatureCollection {
    /// Reads a collection, a list of features, or a single feature or geometry.
    pub(crate) fn read(text: &mut Text) -> Result<Self, Error> {
        Self::of(read(text)?, text)
    }

    /// As [`read`](Self::read), from the JSON of `text`.
    pub(crate) fn of(mut root: Value, text: &Text) -> Result<Self, Error> {
        let stated = Stated::of_geojson(&root);
        let members = match root.get_mut("features").map(Value::take).unwrap_or(root) {
            Value::Array(members) => members,
            single => vec![single],
        };
        let features = (1..).zip(members).map(|(number, member)| {
            Feature::new(number, member)
                .ok_or_else(|| text.invalid(location(number), "this is not a GeoJSON feature"))
        });
        Ok(Self { features: features.collect::<Result<_, _>>()?, stated })
    }
}

/// One feature of a [`FeatureCollection`].
#[derive(Clone, Debug)]
pub(crate) struct Feature {
    number: u64,
    id: Value,
    properties: Properties,
    geometry: Value,
}

impl Feature {
    /// `None` if `member` is neither a feature nor a geometry.
    pub(crate) fn new(number: u64, mut member: Value) -> Option<Self> {
        if member.get("coordinates").or(member.get("geometries")).is_some() {
            return Some(Self {
                number,
                id: Value::Null,
                properties: Properties::default(),
                geometry: member,
            });
        }
        member.get("geometry").or(member.get("properties"))?;
        let mut take = |name| member.get_mut(name).map(Value::take).unwrap_or_default();
        let (id, properties, geometry) = (take("id"), take("properties"), take("geometry"));
        Some(Self { number, id, properties: Properties::of(properties), geometry })
    }

    /// The feature as any format would give it.
    pub(crate) fn parse(self, wanted: Wanted) -> features::Feature {
        features::Feature {
            number: self.number,
            own_id: scalar(&self.id),
            properties: self.properties,
            geometry: geometry::from_geojson(&self.geometry, wanted),
        }
    }

    /// Names the feature in an error, by its position from 1.
    pub(crate) fn location(&self) -> Location {
        location(self.number)
    }

    /// Its `id` property, or else its `id` member.
    pub(crate) fn id(&self) -> Option<String> {
        self.text("id").or_else(|| scalar(&self.id))
    }

    /// Its `id` member and its `id` property, with the one that references name first. That is the
    /// member, unless it is only a row's number.
    pub(crate) fn ids(&self) -> impl Iterator<Item = String> {
        let mut ids = [scalar(&self.id), self.text("id")];
        ids.rotate_left(usize::from(!self.id.is_string()));
        ids.into_iter().flatten()
    }

    /// The property of this name in any letter case, unless it is null.
    pub(crate) fn property(&self, name: &str) -> Option<&Value> {
        self.properties.get(name)
    }

    /// Every property that is not null.
    #[cfg(feature = "osm-indoor")]
    pub(crate) fn properties(&self) -> impl Iterator<Item = (&String, &Value)> {
        self.properties.iter()
    }

    /// A property as text, unless that is empty. A list's items are joined by spaces.
    pub(crate) fn text(&self, name: &str) -> Option<String> {
        self.properties.text(name)
    }

    /// Its `geometry`, or null.
    pub(crate) fn geometry(&self) -> &Value {
        &self.geometry
    }

    /// The geometry's `coordinates`, or null.
    pub(crate) fn coordinates(&self) -> &Value {
        &self.geometry["coordinates"]
    }
}

/// A GeoJSON position, in plan.
pub(crate) fn position(coordinates: &Value) -> Option<Point2> {
    Some(Point2::new(number(&coordinates[0])?, number(&coordinates[1])?))
}

/// The polygons of a Polygon or MultiPolygon feature, each as its rings. `None` for any other.
pub(crate) fn polygons(feature: &Feature) -> Option<Vec<Vec<Vec<Point2>>>> {
    polygons_of(&feature.geometry)
}

/// As [`polygons`], of a geometry.
pub(crate) fn polygons_of(geometry: &Value) -> Option<Vec<Vec<Vec<Point2>>>> {
    let coordinates = &geometry["coordinates"];
    match geometry["type"].as_str()? {
        "Polygon" => Some(vec![lines(coordinates)?]),
        "MultiPolygon" => coordinates.as_array()?.iter().map(lines).collect(),
        _ => None,
    }
}

/// The lines of a LineString or MultiLineString geometry. `None` for any other.
pub(crate) fn lines_of(geometry: &Value) -> Option<Vec<Vec<Point2>>> {
    let coordinates = &geometry["coordinates"];
    match geometry["type"].as_str()? {
        "LineString" => Some(vec![line(coordinates)?]),
        "MultiLineString" => lines(coordinates),
        _ => None,
    }
}

fn lines(coordinates: &Value) -> Option<Vec<Vec<Point2>>> {
    coordinates.as_array()?.iter().map(line).collect()
}

pub(crate) fn line(coordinates: &Value) -> Option<Vec<Point2>> {
    coordinates.as_array()?.iter().map(position).collect()
}

/// A finite number, also when it is stored as text.
pub(crate) fn number(value: &Value) -> Option<f64> {
    let parsed = value.as_f64().or_else(|| value.as_str()?.trim().parse().ok());
    parsed.filter(|number| number.is_finite())
}

pub(crate) fn location(number: u64) -> Location {
    Location::Item(format!("feature {number}"))
}

/// A number or text as an id.
pub(crate) fn scalar(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.trim().to_owned()).filter(|text| !text.is_empty()),
        // An id that a program wrote as `7.0` is the one that a table calls `7`.
        Value::Number(number) if number.is_f64() => number.as_f64().map(|real| real.to_string()),
        Value::Number(number) => Some(number.to_string()),
        _ => None,
    }
}
