//! Venues: our own GeoJSON, IMDF as a folder or a zip, and IndoorGML 1.0.
//!
//! The features of our own format have a `kind`:
//!
//! | `kind` | Geometry | Properties |
//! |---|---|---|
//! | `room` | Polygon, holes allowed | `id`, `level` |
//! | `door` | Point | `id`, `level`, `rooms` (one or two ids), optional `oneway` and `closed` |
//! | `link` | Not needed | `id`, `doors` (two ids), `length`, `mode`, optional `oneway` |
//! | `object` | Point | `id`, `level`, optional `category` and `keywords` |
//!
//! Each file is at most 512 MiB, and nests at most 128 deep.

mod geojson;
#[cfg(feature = "imdf")]
mod imdf;
#[cfg(any(feature = "imdf", feature = "indoorgml"))]
mod import;
#[cfg(feature = "indoorgml")]
mod indoorgml;

use std::io::Read;
use std::path::Path;

use graph::{Point2, Units};
use vip_tree::Venue;

pub use self::geojson::{read_doors, write};
use crate::places::{Poi, Position, Site};
use crate::text::{Dialect, Text};
use crate::{Error, Location};

/// What a venue file leaves open.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Options {
    units: Option<Units>,
    dialect: Dialect,
}

impl Options {
    /// What the coordinates are, whatever the file says.
    pub fn units(self, units: impl Into<Option<Units>>) -> Self {
        Self { units: units.into(), ..self }
    }

    /// How the text is written.
    pub fn dialect(self, dialect: Dialect) -> Self {
        Self { dialect, ..self }
    }
}

/// What a venue file holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct VenueFile {
    /// The venue, checked.
    pub venue: Venue,
    /// The objects that came with it, such as IMDF's amenities and occupants. Their ids differ.
    pub objects: Vec<Poi>,
    /// What was assumed, joined or left out, and which parts of an imported venue cannot be reached.
    /// Each starts with the file's name.
    pub warnings: Vec<String>,
}

/// Reads a venue, whose content shows its format. GeoJSON is in lon/lat unless it says that it is
/// planar, and IndoorGML is in metres.
///
/// # Errors
/// Names the feature that is incomplete, or the room, door or link that does not fit the rest.
pub fn read(path: impl AsRef<Path>, options: &Options) -> Result<VenueFile, Error> {
    let (path, mut magic) = (path.as_ref(), [0; 4]);
    let is_zip = path.is_file()
        && std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut magic)).is_ok()
        && magic.starts_with(b"PK");
    if is_zip || path.is_dir() {
        #[cfg(feature = "imdf")]
        return imdf::read(path, options).and_then(|file| checked(file, path));
        #[cfg(not(feature = "imdf"))]
        return Err(Error::Unsupported {
            file: path.into(),
            reason: "IMDF needs the feature `imdf`".into(),
        });
    }
    read_text(Text::open(path, options.dialect)?, options)
}

/// As [`read`], for our own format or IndoorGML from any source.
pub fn read_text(mut text: Text, options: &Options) -> Result<VenueFile, Error> {
    if text.peek()?.trim_start().starts_with('<') {
        #[cfg(feature = "indoorgml")]
        return indoorgml::read(text, options.units);
        #[cfg(not(feature = "indoorgml"))]
        return Err(Error::Unsupported {
            file: text.name().into(),
            reason: "IndoorGML needs the feature `indoorgml`".into(),
        });
    }
    let name = text.name().to_owned();
    checked(geojson::read(text, options.units)?, &name)
}

fn checked(file: VenueFile, name: &Path) -> Result<VenueFile, Error> {
    let mut ids = std::collections::HashSet::new();
    if let Some(Poi { id, source, .. }) = file.objects.iter().find(|object| !ids.insert(&object.id))
    {
        return Err(Error::Invalid {
            file: name.into(),
            at: source.clone(),
            reason: format!("two objects have the id {id:?}"),
        });
    }
    Ok(file)
}

fn object(id: String, (point, level): (Point2, i32), units: Units, source: Location) -> Poi {
    let at = Position { point, level: Some(level.to_string()), is_lon_lat: units.is_lon_lat() };
    Poi { id, site: Site::Position(at), category: None, keywords: None, source }
}
