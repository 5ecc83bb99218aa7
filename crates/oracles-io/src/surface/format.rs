//! Tells which format a file is in.

use std::io::Read;

use super::{Source, SurfaceFile};
use crate::Error;

type Reader = fn(&Source) -> Result<SurfaceFile, Error>;

struct Format {
    feature: &'static str,
    extensions: &'static [&'static str],
    /// How a file may start, in any case.
    signatures: &'static [&'static [u8]],
    /// `None` when the feature is off.
    reader: Option<Reader>,
}

macro_rules! formats {
    ($($feature:literal, $module:ident, $extensions:expr, $signatures:expr;)+) => {
        &[$(Format {
            feature: $feature,
            extensions: &$extensions,
            signatures: &$signatures,
            #[cfg(feature = $feature)]
            reader: Some(super::$module::read),
            #[cfg(not(feature = $feature))]
            reader: None,
        }),+]
    };
}

const FORMATS: &[Format] = formats! {
    "geotiff", geotiff, ["tif", "tiff"], [b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"];
    "asc", asc, ["asc"], [b"ncols ", b"ncols\t"];
    "hgt", hgt, ["hgt"], [];
    "xyz", xyz, ["xyz", "csv", "tsv", "txt", "pts"], [];
    "las", las, ["las", "laz"], [b"LASF"];
    "off", off, ["off"], [b"OFF\n", b"OFF\r"];
    "obj", obj, ["obj"], [];
    "ply", ply, ["ply"], [b"ply\n", b"ply\r"];
};

const RASTERS: [&str; 3] = ["geotiff", "asc", "hgt"];

pub(super) fn reader_for(source: &Source) -> Result<Reader, Error> {
    let mut start = Vec::new();
    source.open()?.take(8).read_to_end(&mut start).map_err(|cause| source.io(cause))?;
    let starts_with = |signature: &&[u8]| {
        start.get(..signature.len()).is_some_and(|start| start.eq_ignore_ascii_case(signature))
    };
    let extension = source.path.extension().unwrap_or_default().to_ascii_lowercase();
    let by_name = FORMATS.iter().find(|format| format.extensions.iter().any(|e| extension == *e));
    // An SRTM tile has no header, so its first heights could spell anything.
    let by_content = FORMATS
        .iter()
        .find(|format| extension != "hgt" && format.signatures.iter().any(starts_with));

    let is_friction = source.options.friction_on.is_some();
    let is_usable = |format: &&Format| !is_friction || RASTERS.contains(&format.feature);
    let Some(format) = by_content.or(by_name).filter(is_usable) else {
        if starts_with(&&b"PK\x03\x04"[..]) || starts_with(&&b"\x1f\x8b"[..]) {
            return Err(source.unsupported("this is a compressed archive; unpack it first"));
        }
        if is_friction {
            return Err(source.unsupported("friction must be a raster (.tif, .asc or .hgt)"));
        }
        let known: Vec<_> = FORMATS.iter().flat_map(|format| format.extensions).copied().collect();
        let known = known.join(", .");
        return Err(source.unsupported(format!("not a known kind of surface (.{known})")));
    };
    format.reader.ok_or_else(|| {
        source.unsupported(format!("reading this needs the `{}` feature", format.feature))
    })
}
