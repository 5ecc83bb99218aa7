//! Venues: our own GeoJSON, IMDF as a folder or a zip, IndoorGML 1, and OpenStreetMap's Simple Indoor
//! Tagging.
//!
//! The features of our own format have a `kind`, an `id`, and but for links a `level`:
//!
//! | `kind` | Geometry | Properties | Optional |
//! |---|---|---|---|
//! | `room` | Polygon, holes allowed | | `name`, `category`, `steps`, `restricted` |
//! | `obstacle` | Polygon, or lines for a wall | | |
//! | `door` | Point, or a line for a wide opening | `rooms` | `oneway`, `closed`, `steps`, `restricted`, `part_of` |
//! | `junction` | Point | | `closed` |
//! | `link` | None needed | `doors` (two ids), `length`, `mode` | `oneway`, `closed`, `steps`, `restricted`, `part_of`, `bends` |
//! | `object` | Point | | `name`, `category`, `keywords`, `also_at` |
//!
//! Each JSON or XML file is at most 512 MiB, and nests at most 128 deep.

mod geojson;
#[cfg(feature = "imdf")]
mod imdf;
#[cfg(any(feature = "imdf", feature = "indoorgml", feature = "osm-indoor"))]
mod import;
#[cfg(feature = "indoorgml")]
mod indoorgml;
mod opening;
#[cfg(feature = "osm-indoor")]
mod osm;
mod report;

use std::collections::BTreeMap;
use std::io::Read;
use std::path::Path;

use graph::{Point2, Units};
use vip_tree::{Storey, Venue};

pub use self::geojson::{read_doors, read_doors_onto, write, write_file, write_file_in};
use self::report::Report;
use crate::crs::{Crs, OutputSystem};
use crate::features::{Stated, System};
use crate::json::{self, FeatureCollection};
use crate::places::{Poi, Position, Site};
use crate::text::{Dialect, Text};
use crate::{Error, Location};

/// What a venue file leaves open.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Options {
    units: Option<Units>,
    is_planar: bool,
    epsg: Option<u32>,
    dialect: Dialect,
    #[cfg_attr(not(feature = "osm-indoor"), allow(dead_code))]
    max_memory: Option<u64>,
}

impl Options {
    /// What the coordinates are, whatever the file says.
    pub fn units(self, units: impl Into<Option<Units>>) -> Self {
        Self { units: units.into(), ..self }
    }

    /// The EPSG code of the coordinate system of a file that states none.
    pub fn epsg(self, code: impl Into<Option<u32>>) -> Self {
        Self { epsg: code.into(), ..self }
    }

    /// Takes GeoJSON as planar even if it does not say so.
    pub fn planar(self, is_planar: bool) -> Self {
        Self { is_planar, ..self }
    }

    /// How the text is written.
    pub fn dialect(self, dialect: Dialect) -> Self {
        Self { dialect, ..self }
    }

    /// Refuses an OpenStreetMap file that would need more bytes than this. The default is 8 GiB.
    pub fn max_memory(self, bytes: impl Into<Option<u64>>) -> Self {
        Self { max_memory: bytes.into(), ..self }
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
    /// What else is known of some of the objects, by id.
    pub details: BTreeMap<String, ObjectDetails>,
    /// Its coordinate system, if the file states one or was given one.
    pub crs: Option<Crs>,
}

impl VenueFile {
    /// Its own coordinates, for [`write_file_in`].
    pub fn output_system(&self) -> OutputSystem {
        OutputSystem::own(self.venue.units(), self.crs.clone())
    }

    fn in_system(mut self, system: System, name: &Path) -> Self {
        let warning = system.warning(Some(self.venue.bounds()));
        self.warnings.extend(warning.map(|warning| format!("{}: {warning}", name.display())));
        Self { crs: system.crs, ..self }
    }
}

/// What a venue says of an object that a [`Poi`] cannot hold.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ObjectDetails {
    /// What people call it.
    pub name: Option<String>,
    /// Its other places, as a lift has one on each level.
    pub also_at: Vec<(Point2, Storey)>,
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
        return Err(needs_feature(path, "IMDF", "imdf"));
    }
    #[cfg(feature = "osm-indoor")]
    if crate::roads::is_osm(path) {
        return checked(osm::read(path, options)?, path);
    }
    read_text(Text::open(path, options.dialect)?, options)
}

/// As [`read`], for GeoJSON or IndoorGML from any source.
pub fn read_text(mut text: Text, options: &Options) -> Result<VenueFile, Error> {
    let name = text.name().to_owned();
    let system_of = |stated: Stated| {
        let stated =
            if options.is_planar { stated.as_planar().or_else(|| Stated::Planar) } else { stated };
        let system = stated.or_given(options.epsg, false).system(options.units);
        system.map_err(|why| Error::Unsupported { file: name.clone(), reason: why.to_string() })
    };
    if text.peek()?.trim_start().starts_with('<') {
        #[cfg(feature = "indoorgml")]
        {
            let system = system_of(Stated::Nothing)?;
            return checked(indoorgml::read(text, system.units)?.in_system(system, &name), &name);
        }
        #[cfg(not(feature = "indoorgml"))]
        return Err(needs_feature(&name, "IndoorGML", "indoorgml"));
    }
    let root = json::read(&mut text)?;
    if root["type"].as_str().is_some_and(|kind| kind.starts_with("Indoor"))
        || root["featureType"] == "IndoorFeatures"
        || root.get("IndoorFeatures").is_some()
    {
        let reason = "IndoorGML 2 in JSON is not read; export the venue as IndoorGML 1 or IMDF";
        return Err(Error::Unsupported { file: name, reason: reason.into() });
    }
    let collection = FeatureCollection::of(root, &text)?;
    let system = system_of(collection.stated.clone())?;
    let units = system.units.unwrap_or_default();
    let mut file = match geojson::is_indoor_tagging(&collection) {
        #[cfg(feature = "osm-indoor")]
        true => osm::read_geojson(&collection, units, &name)?,
        #[cfg(not(feature = "osm-indoor"))]
        true => return Err(needs_feature(&name, "Simple Indoor Tagging", "osm-indoor")),
        false => geojson::read(&collection, units, &text)?,
    };
    file.warnings.splice(..0, text.warning().map(String::from));
    checked(file.in_system(system, &name), &name)
}

#[cfg(not(all(feature = "imdf", feature = "indoorgml", feature = "osm-indoor")))]
fn needs_feature(file: &Path, format: &str, feature: &str) -> Error {
    Error::Unsupported {
        file: file.into(),
        reason: format!("{format} needs the feature `{feature}`"),
    }
}

/// Refuses objects that share an id, and warns of flawed rooms.
fn checked(mut file: VenueFile, name: &Path) -> Result<VenueFile, Error> {
    let mut ids = std::collections::HashSet::new();
    if let Some(Poi { id, source, .. }) = file.objects.iter().find(|object| !ids.insert(&object.id))
    {
        return Err(Error::Invalid {
            file: name.into(),
            at: source.clone(),
            reason: format!("two objects have the id {id:?}"),
        });
    }
    let flaws = Report::of_flaws(&file.venue).lines();
    file.warnings.extend(flaws.iter().map(|line| format!("{}: {line}", name.display())));
    file.details.retain(|_, details| *details != ObjectDetails::default());
    Ok(file)
}

fn object(id: String, (point, storey): (Point2, Storey), units: Units, source: Location) -> Poi {
    let at = Position {
        level: Some(storey.to_string()),
        is_lon_lat: units.is_lon_lat(),
        ..Position::new(point)
    };
    Poi { id, site: Site::Position(at), category: None, keywords: None, source }
}
