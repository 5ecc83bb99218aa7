//! A geometry with its properties, in whatever format it came.

use serde_json::Map;

use crate::Location;
use crate::geometry::Geometry;
use crate::json::{self, Value};
use crate::table::Header;

#[derive(Clone, Debug)]
pub(crate) struct Feature {
    /// Its position in the file, from 1.
    pub number: u64,
    /// GeoJSON's `id` member. The keys that other formats give their records are not ids.
    pub own_id: Option<String>,
    pub properties: Properties,
    /// A bad geometry spoils only its own feature, which a query may skip.
    pub geometry: Result<Geometry, String>,
}

impl Feature {
    pub(crate) fn location(&self) -> Location {
        json::location(self.number)
    }

    /// Its `id` property, or else its own id.
    pub(crate) fn id(&self) -> Option<String> {
        self.properties.text("id").or_else(|| self.own_id.clone())
    }

    /// Roughly, the bytes that it takes.
    pub(super) fn memory(&self) -> usize {
        const BYTES_A_PROPERTY: usize = 100;
        let of_property = |value: &Value| BYTES_A_PROPERTY + value.as_str().map_or(0, str::len);
        let of_properties: usize = self.properties.0.values().map(of_property).sum();
        let positions = self.geometry.as_ref().map_or(0, |it| it.positions().count());
        size_of::<Self>() + of_properties + positions * size_of::<graph::Point2>()
    }

    pub(crate) fn id_or_name(&self) -> Option<String> {
        self.id().or_else(|| self.properties.text("name"))
    }
}

/// Values by name. One that is null counts as missing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Properties(Map<String, Value>);

impl Properties {
    /// The members of an object, or none.
    pub(crate) fn of(object: Value) -> Self {
        match object {
            Value::Object(members) => Self(members),
            _ => Self::default(),
        }
    }

    pub(super) fn set(&mut self, name: &str, value: impl Into<Value>) {
        self.0.insert(name.into(), value.into());
    }

    /// The property of this name in any letter case.
    pub(crate) fn get(&self, name: &str) -> Option<&Value> {
        let loosely = || self.iter().find(|(key, _)| key.trim().eq_ignore_ascii_case(name));
        self.0.get(name).or_else(|| Some(loosely()?.1)).filter(|value| !value.is_null())
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&String, &Value)> {
        self.0.iter().filter(|(_, value)| !value.is_null())
    }

    /// Also of those that are null.
    pub(crate) fn names(&self) -> impl Iterator<Item = &String> {
        self.0.keys()
    }

    /// A property as text, unless that is empty. A list's items are joined by spaces.
    pub(crate) fn text(&self, name: &str) -> Option<String> {
        match self.get(name)? {
            Value::Array(items) => {
                items.iter().filter_map(json::scalar).reduce(|a, b| a + " " + &b)
            }
            single => json::scalar(single),
        }
    }

    /// The first of these properties that is not empty, as a number.
    pub(crate) fn number(&self, names: &[&str]) -> Result<Option<f64>, String> {
        let mut values = names.iter().filter_map(|name| self.get(name));
        let Some(value) = values.find(|value| *value != "") else { return Ok(None) };
        let number = json::number(value);
        number.map(Some).ok_or_else(|| format!("the {} {value} is not a number", names[0]))
    }

    /// As [`number`](Self::number), for a length, with the metres in the unit that its name gives, as
    /// `radius_km` does.
    pub(crate) fn length(&self, names: &[&str]) -> Result<Option<(f64, Option<f64>)>, String> {
        if let Some(length) = self.number(&names[..1])? {
            return Ok(Some((length, None)));
        }
        let header = Header::new(self.iter().map(|(name, _)| name.as_ref()));
        let Some(column) = names.iter().find_map(|name| header.find(name)) else { return Ok(None) };
        Ok(self.number(&[header.name(column)])?.map(|length| (length, header.length_unit(column))))
    }
}
