//! Whether a file that need not be roads is OpenStreetMap's.

use std::path::Path;

use crate::Error;
use crate::roads::format::{self, Format, OsmEncoding};
use crate::roads::{Options, Source};

pub(super) fn encoding_of(source: &Source<'_>) -> Result<Option<OsmEncoding>, Error> {
    Ok(match Format::of(source)? {
        Format::Osm(OsmEncoding::Xml) if !format::text(source)?.peek()?.contains("<osm") => None,
        Format::Osm(encoding) => Some(encoding),
        _ => None,
    })
}

pub(crate) fn is_osm(path: &Path) -> bool {
    let options = Options::default();
    let source = Source::new(path, &options, options.dialect, None);
    source.and_then(|source| encoding_of(&source)).is_ok_and(|encoding| encoding.is_some())
}
