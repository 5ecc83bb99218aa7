//! The one reader of points, lines and polygons, behind POIs, places, zones, shapes and roads.
//!
//! [`open`] tells a file's format from its content. A table is handed back as text, since its reader
//! knows which columns to look for, and takes geometries from a [`GeometryColumn`]. Any other format
//! gives [`Feature`]s, and what it has [`Stated`] of their coordinates. Nothing is transformed here.

#[cfg(any(feature = "kml", feature = "shapefile"))]
mod archive;
mod column;
mod feature;
mod foreign;
mod format;
mod geojson;
#[cfg(feature = "geopackage")]
mod geopackage;
#[cfg(feature = "gpx")]
mod gpx;
pub(crate) mod json_list;
#[cfg(feature = "kml")]
mod kml;
mod layer;
#[cfg(feature = "shapefile")]
mod shapefile;
mod signs;
mod stated;
#[cfg(any(feature = "gpx", feature = "kml"))]
mod xml;

use std::io;
use std::path::{Path, PathBuf};

pub(crate) use self::column::GeometryColumn;
pub(crate) use self::feature::{Feature, Properties};
use self::format::Content;
#[cfg(feature = "roads")]
pub(crate) use self::format::{is_binary, is_markup};
pub(crate) use self::layer::LayerPath;
pub(crate) use self::stated::{Stated, System, fit_globe};
use crate::geometry::{Geometry, Wanted};
use crate::text::{Dialect, Text};
use crate::{Error, Location};

/// The most memory that a file's features may take, when they are all held at once.
const MOST_MEMORY: u64 = 4 << 30;

type Visit<'a> = dyn FnMut(Feature) -> Result<(), Error> + 'a;

/// A file whose format is known.
pub(crate) enum Input {
    Table(Text),
    Features(Reader),
}

/// A file of features, of which none has been read yet.
pub(crate) struct Reader {
    source: LayerPath,
    content: Content,
}

/// What a file says beside its features.
pub(crate) struct Summary {
    pub stated: Stated,
    /// Each starts with the file's name.
    pub warnings: Vec<String>,
}

/// All of a file, or of one layer.
pub(crate) struct Collection {
    /// In the file's order.
    pub features: Vec<Feature>,
    pub stated: Stated,
    pub warnings: Vec<String>,
}

/// Opens a file, a layer of one as [`LayerPath`] spells it, or standard input for `-`.
pub(crate) fn open(path: &Path, dialect: Dialect) -> Result<Input, Error> {
    let source = LayerPath::parse(path)?;
    Input::open(&source, dialect, &|| Text::open(&source.file, dialect))
}

impl Input {
    /// `text` opens the file, if it is in no binary format.
    pub(crate) fn open(
        source: &LayerPath,
        dialect: Dialect,
        text: &dyn Fn() -> Result<Text, Error>,
    ) -> Result<Self, Error> {
        match Content::of_binary(&source.file, dialect)? {
            Some(content) => Ok(Self::Features(Reader { source: source.clone(), content })),
            None => Self::of_layer(text()?, source.layer.clone()),
        }
    }

    pub(crate) fn of_text(text: Text) -> Result<Self, Error> {
        Self::of_layer(text, None)
    }

    fn of_layer(mut text: Text, layer: Option<String>) -> Result<Self, Error> {
        let source = LayerPath { file: text.name().into(), layer };
        match Content::of_text(&mut text)? {
            Some(content) => Ok(Self::Features(Reader { source, content: content(text) })),
            None => source.refuse_layer().map(|()| Self::Table(text)),
        }
    }

    /// What errors call the file.
    pub(crate) fn name(&self) -> PathBuf {
        match self {
            Self::Table(text) => text.name().into(),
            Self::Features(reader) => reader.name().into(),
        }
    }
}

impl Reader {
    /// What errors call the file.
    pub(crate) fn name(&self) -> &Path {
        &self.source.file
    }

    /// Visits each feature of the layer that was named, or that has what is `wanted`. Where kinds of
    /// geometry are mixed in a layer, all are visited.
    pub(crate) fn scan(self, wanted: Wanted, visit: &mut Visit<'_>) -> Result<Summary, Error> {
        let source = &self.source;
        match self.content {
            Content::GeoJson(text) => {
                source.refuse_layer()?;
                geojson::scan(text, wanted, visit)
            }
            #[cfg(feature = "gpx")]
            Content::Gpx(text) => gpx::scan(source, text, visit),
            #[cfg(feature = "kml")]
            Content::Kml(text) => kml::scan(source, text, visit),
            #[cfg(feature = "shapefile")]
            Content::Shapefile(dialect) => shapefile::scan(source, dialect, visit),
            #[cfg(any(feature = "kml", feature = "shapefile"))]
            Content::Zip(dialect) => archive::scan(source, dialect, wanted, visit),
            #[cfg(feature = "geopackage")]
            Content::GeoPackage => geopackage::scan(source, wanted, visit),
        }
    }

    /// As [`scan`](Self::scan), into memory.
    pub(crate) fn read(self, wanted: Wanted) -> Result<Collection, Error> {
        let file = self.source.file.clone();
        let mut features = Vec::new();
        let mut memory = 0;
        let Summary { stated, warnings } = self.scan(wanted, &mut |feature| {
            memory += feature.memory() as u64;
            if memory > MOST_MEMORY {
                let reason =
                    format!("its features are over the limit of {} GiB", MOST_MEMORY >> 30);
                return Err(Error::TooLarge { file: file.clone(), reason });
            }
            features.push(feature);
            Ok(())
        })?;
        Ok(Collection { features, stated, warnings })
    }
}

impl Collection {
    /// Whether all its positions could be longitudes and latitudes.
    pub(crate) fn fits_globe(&self) -> bool {
        let geometries = self.features.iter().flat_map(|feature| &feature.geometry);
        fit_globe(geometries.flat_map(Geometry::positions))
    }
}

/// A warning that these rows or features of `file` are left out, if there are any.
pub(crate) fn left_out(file: &Path, why: &str, items: &[Location]) -> Option<String> {
    let names = items.iter().map(|at| at.to_string().trim_start_matches(", ").to_owned());
    let names = crate::error::some_of(names);
    (!items.is_empty()).then(|| format!("{}: left out, {why}: {names}", file.display()))
}

pub(crate) fn invalid(file: &Path, at: Location, reason: impl Into<String>) -> Error {
    Error::Invalid { file: file.into(), at, reason: reason.into() }
}

fn unsupported(file: &Path, reason: impl Into<String>) -> Error {
    Error::Unsupported { file: file.into(), reason: reason.into() }
}

fn io_error(file: &Path, cause: io::Error) -> Error {
    match cause.kind() {
        io::ErrorKind::UnexpectedEof => invalid(file, Location::File, "the file is cut short"),
        io::ErrorKind::InvalidData => invalid(file, Location::File, cause.to_string()),
        _ => Error::Io { file: file.into(), cause },
    }
}
