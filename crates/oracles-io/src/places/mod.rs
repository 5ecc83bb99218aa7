//! Files of POIs, of places and of pairs of places.
//!
//! These readers say what a file says. Putting a [`Site`] on a surface, road or floor is the
//! caller's part. POIs and places may be in a table, or be the points of GeoJSON, GeoJSONSeq and,
//! each with its feature, `gpx`, `kml`, `shapefile` and `geopackage`.
//!
//! ```
//! use oracles_io::places::{Options, Queries, Site};
//! use oracles_io::text::{Dialect, Text};
//!
//! let text = Text::new("trips.csv", &b"from_id,to_vertex\nhut,12\n"[..], Dialect::default());
//! for query in Queries::pairs(text, &Options::default())? {
//!     assert_eq!(query?.sites, [Site::Id("hut".into()), Site::Vertex(12)]);
//! }
//! # Ok::<(), oracles_io::Error>(())
//! ```

mod columns;
mod feature_rows;
mod ids;
mod points;
mod pois;
mod queries;
mod site;

use std::path::Path;

#[cfg(feature = "zones")]
pub(crate) use self::columns::filled;
#[cfg(any(feature = "roads", feature = "zones"))]
pub(crate) use self::columns::{Role, SiteColumns};
pub use self::pois::{Poi, PoiFile};
pub use self::queries::{Entry, Queries, Query};
pub(crate) use self::site::parse_vertex;
pub use self::site::{Height, Position, Site};
use crate::Error;
use crate::crs::Crs;
use crate::features::{self, Input, Stated};
use crate::text::{Dialect, Text};

/// How to read places.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Options {
    prefer_lon_lat: bool,
    planar: bool,
    epsg: Option<u32>,
    dialect: Dialect,
}

impl Options {
    /// Of a table that has both `x,y` and `lon,lat`, takes the latter.
    pub fn prefer_lon_lat(self, prefer_lon_lat: bool) -> Self {
        Self { prefer_lon_lat, ..self }
    }

    /// Takes GeoJSON as planar even if it does not say so.
    pub fn planar(self, planar: bool) -> Self {
        Self { planar, ..self }
    }

    /// The EPSG code of the coordinate system of a file that states none.
    pub fn epsg(self, code: impl Into<Option<u32>>) -> Self {
        Self { epsg: code.into(), ..self }
    }

    /// How the text is written.
    pub fn dialect(self, dialect: Dialect) -> Self {
        Self { dialect, ..self }
    }

    /// The system of those positions in a table that do not state their own.
    fn crs_of_table(&self, text: &Text) -> TableCrs {
        let beside = Stated::beside(text.name());
        TableCrs {
            of_lon_lat: beside.crs().filter(|crs| crs.is_lon_lat()).cloned(),
            of_x_y: beside.or_given(self.epsg, false).crs().cloned(),
        }
    }
}

/// What a `.prj` beside a table, or else the caller, says of its positions.
#[derive(Debug, Default)]
struct TableCrs {
    of_x_y: Option<Crs>,
    of_lon_lat: Option<Crs>,
}

impl TableCrs {
    fn apply(&self, site: &mut Site) {
        match (site, &self.of_x_y) {
            (Site::Position(at), _) if at.is_lon_lat && at.crs.is_none() => {
                at.crs.clone_from(&self.of_lon_lat);
            }
            (site, Some(crs)) => site.assume_crs(crs),
            _ => {}
        }
    }
}

/// Reads a file of POIs, whose content shows its format, or standard input for `-`. A layer may be
/// named after the file, as in `alps.gpkg:huts`.
///
/// # Errors
/// Names the row or feature that has no usable place, or an empty or repeated id.
pub fn read(path: impl AsRef<Path>, options: &Options) -> Result<PoiFile, Error> {
    PoiFile::read(features::open(path.as_ref(), options.dialect)?, *options)
}

/// As [`read`], from text that is already open.
pub fn read_text(text: Text, options: &Options) -> Result<PoiFile, Error> {
    PoiFile::read(Input::of_text(text)?, *options)
}
