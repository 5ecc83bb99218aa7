//! Tells a file's format from its content.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::signs::{has_extension, xml_root};
use super::{foreign, io_error, unsupported};
use crate::Error;
use crate::text::{Dialect, Text};

pub(super) const SHAPEFILE_MAGIC: &[u8] = b"\0\0\x27\x0a";
/// The files that go with a `.shp`, and stand for it when they are named.
pub(super) const SIDECARS: [&str; 4] = ["dbf", "shx", "prj", "cpg"];
/// Google Earth also reads a file that starts inside `<kml>`.
const KML_ROOTS: [&str; 4] = ["kml", "Document", "Folder", "Placemark"];

#[allow(clippy::large_enum_variant, reason = "there is one for a file")]
pub(super) enum Content {
    GeoJson(Text),
    #[cfg(feature = "gpx")]
    Gpx(Text),
    #[cfg(feature = "kml")]
    Kml(Text),
    #[cfg(feature = "shapefile")]
    Shapefile(Dialect),
    #[cfg(any(feature = "kml", feature = "shapefile"))]
    Zip(Dialect),
    #[cfg(feature = "geopackage")]
    GeoPackage,
}

/// The variant of [`Content`] that a text belongs in.
type TextFormat = fn(Text) -> Content;

enum Binary {
    Shapefile,
    Zip,
    Sqlite,
    Foreign(foreign::Foreign),
}

impl Binary {
    fn of(path: &Path) -> Result<Option<Self>, Error> {
        // What is read from a pipe cannot be read again.
        if path == Path::new("-") || !path.is_file() {
            return Ok(None);
        }
        let mut magic = Vec::new();
        let read = File::open(path).and_then(|file| file.take(32).read_to_end(&mut magic));
        read.map_err(|cause| io_error(path, cause))?;
        let is_sidecar = SIDECARS.iter().any(|extension| has_extension(path, extension));
        Ok(if magic.starts_with(SHAPEFILE_MAGIC) || is_sidecar {
            Some(Self::Shapefile)
        } else if magic.starts_with(b"PK\x03\x04") {
            Some(Self::Zip)
        } else if magic.starts_with(b"SQLite format 3\0") {
            Some(Self::Sqlite)
        } else {
            foreign::of_magic(&magic).map(Self::Foreign)
        })
    }
}

impl Content {
    /// `None` for what may be text.
    #[cfg_attr(not(any(feature = "kml", feature = "shapefile")), allow(unused_variables))]
    pub(super) fn of_binary(path: &Path, dialect: Dialect) -> Result<Option<Self>, Error> {
        match Binary::of(path)? {
            None => Ok(None),
            Some(Binary::Foreign(format)) => Err(format.refusal(path)),
            #[cfg(feature = "shapefile")]
            Some(Binary::Shapefile) => Ok(Some(Self::Shapefile(dialect))),
            #[cfg(not(feature = "shapefile"))]
            Some(Binary::Shapefile) => Err(needs_feature(path, "a shapefile", "shapefile")),
            #[cfg(any(feature = "kml", feature = "shapefile"))]
            Some(Binary::Zip) => Ok(Some(Self::Zip(dialect))),
            #[cfg(not(any(feature = "kml", feature = "shapefile")))]
            Some(Binary::Zip) => Err(unsupported(
                path,
                "a zip file needs the feature `kml` for KMZ, or `shapefile`; if it is neither, \
                 unpack the file first",
            )),
            #[cfg(feature = "geopackage")]
            Some(Binary::Sqlite) => Ok(Some(Self::GeoPackage)),
            #[cfg(not(feature = "geopackage"))]
            Some(Binary::Sqlite) => Err(needs_feature(path, "a GeoPackage", "geopackage")),
        }
    }

    /// `None` for what may be a table. Consumes nothing.
    pub(super) fn of_text(text: &mut Text) -> Result<Option<TextFormat>, Error> {
        let path = text.name().to_owned();
        let opening = text.peek()?;
        if let Some(format) = foreign::of_text(opening) {
            return Err(format.refusal(&path));
        }
        match xml_root(opening) {
            #[cfg(feature = "gpx")]
            Some("gpx") => Ok(Some(Self::Gpx)),
            #[cfg(not(feature = "gpx"))]
            Some("gpx") => Err(needs_feature(&path, "GPX", "gpx")),
            #[cfg(feature = "kml")]
            Some(root) if KML_ROOTS.contains(&root) => Ok(Some(Self::Kml)),
            #[cfg(not(feature = "kml"))]
            Some(root) if KML_ROOTS.contains(&root) => Err(needs_feature(&path, "KML", "kml")),
            Some("osm") => Err(foreign::OSM.refusal(&path)),
            _ if looks_like_json(&path, opening) => Ok(Some(Self::GeoJson)),
            _ => Ok(None),
        }
    }
}

/// Whether the file is in a binary format that is read here, or refused by name.
#[cfg(feature = "roads")]
pub(crate) fn is_binary(path: &Path) -> Result<bool, Error> {
    Ok(Binary::of(path)?.is_some())
}

/// Whether a text is GPX, KML, or in a format that is refused by name.
#[cfg(feature = "roads")]
pub(crate) fn is_markup(opening: &str) -> bool {
    let is_ours = |root| root == "gpx" || KML_ROOTS.contains(&root);
    xml_root(opening).is_some_and(is_ours) || foreign::of_text(opening).is_some()
}

#[allow(dead_code, reason = "every format's feature may be on")]
pub(super) fn needs_feature(path: &Path, format: &str, feature: &str) -> Error {
    unsupported(path, format!("{format} needs the feature `{feature}`"))
}

/// Whether a text opens an object, a list of them or a sequence. One that is no table, as a header
/// shows, is also taken at its name's word, so that its error is about JSON.
fn looks_like_json(path: &Path, opening: &str) -> bool {
    let mut marks = opening.chars().filter(|character| !character.is_whitespace());
    let marks = (marks.next(), marks.next());
    let is_named = ["json", "geojson", "geojsonl", "geojsons", "jsonl", "ndjson"]
        .iter()
        .any(|extension| has_extension(path, extension));
    let has_header = marks.0.is_some_and(char::is_alphabetic)
        && opening.lines().next().is_some_and(|line| line.contains([',', ';', '\t']));
    matches!(marks, (Some('{' | '\x1e'), _) | (Some('['), Some('{' | '[' | ']')))
        || is_named && !has_header
}
