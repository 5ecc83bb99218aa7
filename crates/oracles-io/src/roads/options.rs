use graph::Units;

use crate::Cost;
use crate::text::Dialect;

/// Who is travelling, which decides the ways that are open, their directions and their speeds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Profile {
    /// A private car.
    #[default]
    Car,
    /// A bicycle, ridden.
    Bike,
    /// On foot.
    Foot,
}

/// An OpenStreetMap tag, parsed from `key=value`, or from `key=*` for any value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TagFilter {
    key: String,
    value: Option<String>,
}

impl std::str::FromStr for TagFilter {
    type Err = String;

    fn from_str(typed: &str) -> Result<Self, String> {
        match typed.split_once('=').map(|(key, value)| (key.trim(), value.trim())) {
            Some((key, value)) if !key.is_empty() && !value.is_empty() => {
                Ok(Self { key: key.into(), value: (value != "*").then(|| value.into()) })
            }
            _ => Err(format!("{typed:?} is not a tag, as amenity=fuel or shop=* is")),
        }
    }
}

impl std::fmt::Display for TagFilter {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{}={}", self.key, self.value.as_deref().unwrap_or("*"))
    }
}

impl TagFilter {
    /// The value that matches, if this is its tag. A tag may list several, with semicolons between.
    #[cfg(feature = "osm")]
    pub(super) fn matching<'a>(&self, key: &str, values: &'a str) -> Option<&'a str> {
        let mut values = values.split(';').map(str::trim).filter(|_| key == self.key);
        values.find(|&value| self.value.as_ref().map_or(value != "no", |wanted| wanted == value))
    }
}

/// How to read roads. The defaults suit most files.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(super) profile: Option<Profile>,
    pub(super) cost: Option<Cost>,
    pub(super) poi_tags: Vec<TagFilter>,
    pub(super) weight_column: Option<String>,
    pub(super) units: Option<Units>,
    pub(super) max_memory: Option<u64>,
    pub(super) epsg: Option<u32>,
    pub(super) dialect: Dialect,
}

impl Options {
    /// For OpenStreetMap. The default is a car.
    pub fn profile(self, profile: impl Into<Option<Profile>>) -> Self {
        Self { profile: profile.into(), ..self }
    }

    /// For OpenStreetMap, where the default is length. Of a table's columns, it picks the length or
    /// the time.
    pub fn cost(self, cost: impl Into<Option<Cost>>) -> Self {
        Self { cost: cost.into(), ..self }
    }

    /// For OpenStreetMap: makes POIs of the nodes, ways and relations that have any of these tags.
    pub fn poi_tags(self, tags: impl IntoIterator<Item = TagFilter>) -> Self {
        Self { poi_tags: tags.into_iter().collect(), ..self }
    }

    /// Names the column of a table, or the property of GeoJSON lines, that is the weight.
    pub fn weight_column(self, name: impl Into<Option<String>>) -> Self {
        Self { weight_column: name.into(), ..self }
    }

    /// Says what the coordinates of a `.co` file, a table or lines mean, whatever they look like.
    pub fn units(self, units: impl Into<Option<Units>>) -> Self {
        Self { units: units.into(), ..self }
    }

    /// The EPSG code of the coordinate system of a file that states none.
    pub fn epsg(self, code: impl Into<Option<u32>>) -> Self {
        Self { epsg: code.into(), ..self }
    }

    /// Refuses a network that would take more than about this many bytes. The default is 8 GiB.
    pub fn max_memory(self, bytes: impl Into<Option<u64>>) -> Self {
        Self { max_memory: bytes.into(), ..self }
    }

    /// Settles the encoding of a text format, and the decimal mark of a table.
    pub fn dialect(self, dialect: Dialect) -> Self {
        Self { dialect, ..self }
    }
}
