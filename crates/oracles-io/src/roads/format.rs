//! Tells a road file's format from its content, and unpacks it.

use std::io::{BufRead, Read};

use super::Source;
use crate::text::Text;
use crate::{Error, features};

/// How files that are not read begin, and what to do about each.
const REFUSED: [(&[u8], &str); 3] = [
    (b"\xfd7zXZ\0", UNPACK),
    (b"\x28\xb5\x2f\xfd", UNPACK),
    (b"\xff\xe0\x04o5", "O5M is not read; `osmium cat` turns it into PBF"),
];
const UNPACK: &str = "unpack the file first; only gzip and bzip2 are read";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Format {
    Dimacs,
    Table,
    /// Whatever [`features`] reads, or refuses by name.
    Features,
    Osm(OsmEncoding),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum OsmEncoding {
    Pbf,
    Xml,
    Json,
    Opl,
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
        let wants_osm = source.options.profile.is_some() || !source.options.poi_tags.is_empty();
        if wants_osm && magic.starts_with(b"PK\x03\x04") {
            return Err(source.unsupported(UNPACK));
        }
        if features::is_binary(source.path)? {
            return Ok(Self::Features);
        }
        let mut text = text(source)?;
        let opening = text.peek()?.trim_start();
        Ok(if features::is_markup(opening) {
            Self::Features
        } else if opening.starts_with('<') {
            Self::Osm(OsmEncoding::Xml)
        } else if is_json(opening) {
            if is_overpass(opening) { Self::Osm(OsmEncoding::Json) } else { Self::Features }
        } else if is_opl(opening) {
            Self::Osm(OsmEncoding::Opl)
        } else if is_dimacs(opening) {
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
            "a DIMACS arc has one weight; `cost()` is only for OpenStreetMap, tables and lines"
        } else if !has_columns && options.weight_column.is_some() {
            "`weight_column()` is only for tables and lines"
        } else {
            return Ok(());
        };
        Err(source.unsupported(fault))
    }
}

fn is_dimacs(opening: &str) -> bool {
    let mut lines = opening.lines().map(str::split_ascii_whitespace);
    lines.any(|mut words| match (words.next(), words.next()) {
        (Some("p"), Some(problem)) => ["sp", "aux"].contains(&problem),
        (Some("a"), Some(node)) => node.parse::<u64>().is_ok(),
        _ => false,
    })
}

/// An object, a list of them, or the record separator that GeoJSONSeq may put before each.
fn is_json(opening: &str) -> bool {
    let in_list = opening.strip_prefix('[').map(str::trim_start);
    opening.starts_with(['{', '\x1e']) || in_list.is_some_and(|rest| rest.starts_with(['{', ']']))
}

/// Whether Overpass's list comes before anything of GeoJSON's.
fn is_overpass(json: &str) -> bool {
    let Some((before, _)) = json.split_once("\"elements\"") else { return false };
    !["\"Feature", "\"features\"", "\"coordinates\""].iter().any(|word| before.contains(word))
}

/// Whether the first line is like `n17 v1 x7.4 y43.7`.
fn is_opl(opening: &str) -> bool {
    let line = opening.lines().find(|line| !line.is_empty() && !line.starts_with('#'));
    let mut words = line.unwrap_or_default().split_ascii_whitespace();
    let id = words.next().and_then(|word| word.strip_prefix(['n', 'w', 'r']));
    id.is_some_and(|id| id.parse::<i64>().is_ok())
        && words.next().is_some_and(|word| word.starts_with(|key| "vdctiuTxyNM".contains(key)))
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
