//! Zones from the ways and relations of OpenStreetMap that have certain tags.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use graph::Units;

use super::{Options, ZoneFile, checked};
use crate::Error;
use crate::roads::{self, TagFilter};

/// The width in metres of a way that has no `width` tag, unless [another is given](Options::width).
pub const WAY_WIDTH: f64 = 3.0;

/// A tag that makes zones, and their α if they have their own. It is parsed from `key=value` or
/// `key=*`, with `@` and the α after it, as in `highway=cycleway@0.5`.
#[derive(Clone, Debug, PartialEq)]
pub struct ZoneTag {
    pub(crate) filter: TagFilter,
    pub(crate) alpha: Option<f64>,
}

impl ZoneTag {
    /// The zones of this tag, at this α or else the oracle's.
    pub fn new(filter: TagFilter, alpha: impl Into<Option<f64>>) -> Self {
        Self { filter, alpha: alpha.into() }
    }
}

impl FromStr for ZoneTag {
    type Err = String;

    fn from_str(typed: &str) -> Result<Self, String> {
        let Some((tag, alpha)) = typed.rsplit_once('@') else {
            return Ok(Self::new(typed.parse()?, None));
        };
        match alpha.trim().parse::<f64>() {
            Ok(alpha) if alpha >= 0.0 => Ok(Self::new(tag.parse()?, alpha)),
            _ => Err(format!(
                "after the @ of {typed:?} must come an alpha, 0 or more, as in highway=cycleway@0.5"
            )),
        }
    }
}

impl fmt::Display for ZoneTag {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.filter.fmt(formatter)?;
        self.alpha.map_or(Ok(()), |alpha| write!(formatter, "@{alpha}"))
    }
}

/// Whether the file at `path` can be opened, and is OpenStreetMap data in any encoding.
pub fn is_osm(path: impl AsRef<Path>) -> bool {
    roads::is_osm(path.as_ref())
}

/// Reads as zones the ways and relations that have any of `tags`, each at the α of the first that it
/// has. Their names are such as `way/17` and `relation/4`.
///
/// A multipolygon or a boundary is an area, and so is a closed way if its tags say so. Any other way,
/// and a route, is a line as wide as its `width` tag. An area that the file has only part of is left
/// out, and a line is kept as far as it goes, each with a warning.
///
/// # Errors
/// The file is damaged or is not OpenStreetMap's, or no zone in it has any of the tags.
pub fn read_osm(
    path: impl AsRef<Path>,
    tags: &[ZoneTag],
    options: &Options,
) -> Result<ZoneFile, Error> {
    let path = path.as_ref();
    let reading = roads::Options::default().dialect(options.dialect).max_memory(options.max_memory);
    let width = options.width.unwrap_or(WAY_WIDTH);
    let (entries, warnings) = roads::read_zones(path, &reading, tags, width)?;
    checked(path, entries, Units::LON_LAT, options, warnings)
}
