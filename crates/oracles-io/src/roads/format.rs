//! Tells a road file's format from its content, and unpacks it.

use std::io::{BufRead, Read};

use super::{Source, dimacs};
use crate::Error;
use crate::text::Text;

/// How files that are not read begin, and what to do about each.
const REFUSED: [(&[u8], &str); 7] = [
    (b"PK\x03\x04", UNPACK),
    (b"\xfd7zXZ\0", UNPACK),
    (b"\x28\xb5\x2f\xfd", UNPACK),
    (b"\xff\xe0\x04o5", "O5M is not read; `osmium cat` turns it into PBF"),
    (b"\0\0\x27\x0a", "a shapefile is not read as roads; `ogr2ogr` turns it into GeoJSON"),
    (b"SQLite format 3", "a GeoPackage is not read as roads; `ogr2ogr` turns it into GeoJSON"),
    (b"PAR1\x15", "Parquet is not read; save the table as CSV"),
];
const UNPACK: &str = "unpack the file first; only gzip and bzip2 are read";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Format {
    Dimacs,
    Table,
    Osm(OsmEncoding),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum OsmEncoding {
    Pbf,
    Xml,
}

impl Format {
    pub(super) fn of(source: &Source<'_>) -> Result<Self, Error> {
        let mut magic = Vec::new();
        source.open()?.take(16).read_to_end(&mut magic).map_err(|cause| source.io(cause))?;
        if magic.get(6..15) == Some(b"OSMHeader") {
            return Ok(Self::Osm(OsmEncoding::Pbf));
        }
        if let Some((_, advice)) = REFUSED.iter().find(|(start, _)| magic.starts_with(start)) {
            return Err(source.unsupported(advice));
        }
        let mut text = text(source)?;
        let opening = text.peek()?.trim_start();
        Ok(if opening.starts_with('<') {
            Self::Osm(OsmEncoding::Xml)
        } else if dimacs::is_likely(opening) {
            Self::Dimacs
        } else {
            Self::Table
        })
    }

    /// Refuses the options that this format would ignore.
    pub(super) fn check_options(self, source: &Source<'_>) -> Result<(), Error> {
        let options = source.options;
        let is_osm = matches!(self, Self::Osm(_));
        let has_columns = !is_osm && self != Self::Dimacs;
        let fault = if !is_osm && (options.profile.is_some() || !options.poi_tags.is_empty()) {
            "a profile and POIs by tag are only for OpenStreetMap files"
        } else if self == Self::Dimacs && options.cost.is_some() {
            "a DIMACS arc has one weight; `cost()` is only for OpenStreetMap files, tables and lines"
        } else if !has_columns && options.weight_column.is_some() {
            "`weight_column()` is only for tables and lines"
        } else {
            return Ok(());
        };
        Err(source.unsupported(fault))
    }
}

/// The file's text, unpacked as it is read.
pub(super) fn text(source: &Source<'_>) -> Result<Text, Error> {
    let mut file = source.open()?;
    // Parallel packers write several streams, one after another.
    let unpacked: Box<dyn Read + Send> = match file.fill_buf().map_err(|cause| source.io(cause))? {
        [0x1f, 0x8b, ..] => Box::new(flate2::bufread::MultiGzDecoder::new(file)),
        [b'B', b'Z', b'h', b'1'..=b'9', ..] => Box::new(bzip2::bufread::MultiBzDecoder::new(file)),
        _ => Box::new(file),
    };
    Ok(Text::new(source.path, unpacked, source.options.dialect))
}
