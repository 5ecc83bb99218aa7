//! Tells which format a file is in.

use std::path::Path;

use super::raster::Raster;
use super::{Source, SurfaceFile, foreign};
use crate::Error;

#[derive(Clone, Copy)]
pub(super) enum Reader {
    Raster(for<'a> fn(&'a Source<'a>) -> Result<Raster<'a>, Error>),
    /// Of a cloud or a mesh.
    Points(fn(&Source) -> Result<SurfaceFile, Error>),
}

pub(super) struct Format {
    feature: &'static str,
    extensions: &'static [&'static str],
    /// How a file may start, in any case.
    signatures: &'static [&'static [u8]],
    /// `None` when the feature is off.
    reader: Option<Reader>,
}

macro_rules! formats {
    ($($feature:literal, $kind:ident($function:path), $extensions:expr, $signatures:expr;)+) => {
        &[$(Format {
            feature: $feature,
            extensions: &$extensions,
            signatures: &$signatures,
            #[cfg(feature = $feature)]
            reader: Some(Reader::$kind($function)),
            #[cfg(not(feature = $feature))]
            reader: None,
        }),+]
    };
}

const FORMATS: &[Format] = formats! {
    "geotiff", Raster(super::geotiff::open), ["tif", "tiff"],
        [b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"];
    "asc", Raster(super::asc::open), ["asc"], [b"ncols ", b"ncols\t", b"north:"];
    "hgt", Raster(super::hgt::open), ["hgt"], [];
    "xyz", Points(super::xyz::read), ["xyz", "csv", "tsv", "txt", "pts"], [];
    "las", Points(super::las::read), ["las", "laz"], [b"LASF"];
    "off", Points(super::off::read), ["off"], [b"OFF\n", b"OFF\r"];
    "obj", Points(super::obj::read), ["obj"], [];
    "ply", Points(super::ply::read), ["ply"], [b"ply\n", b"ply\r"];
    "stl", Points(super::stl::read), ["stl"], [b"solid ", b"solid\n", b"solid\r"];
};

impl Format {
    pub(super) fn with_extension(extension: &str) -> Option<&'static Self> {
        FORMATS.iter().find(|format| format.extensions.contains(&extension))
    }

    pub(super) fn is_raster(&self) -> bool {
        ["geotiff", "asc", "hgt"].contains(&self.feature)
    }

    fn of(source: &Source) -> Result<Option<&'static Self>, Error> {
        let extension = extension(source.file_name().as_ref());
        let by_name = Self::with_extension(&extension);
        if may_start_anyhow(&extension) {
            return Ok(by_name);
        }
        let start = source.start()?;
        let starts_with = |signature: &&[u8]| {
            start.get(..signature.len()).is_some_and(|start| start.eq_ignore_ascii_case(signature))
        };
        if let Some(format) = FORMATS.iter().find(|it| it.signatures.iter().any(starts_with)) {
            return Ok(Some(format));
        }
        let by_foreign_name = || foreign::with_extension(&extension).filter(|_| by_name.is_none());
        if let Some(foreign) = foreign::starting_with(&start).or_else(by_foreign_name) {
            return Err(foreign.refusal(source.path));
        }
        #[cfg(feature = "asc")]
        if extension == "asc"
            && source.options.friction_on.is_none()
            && super::asc::holds_points(source)?
        {
            return Ok(Self::with_extension("xyz"));
        }
        Ok(by_name)
    }
}

/// In lower case.
pub(super) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

/// An SRTM tile has no header, and that of a binary STL file is free text.
pub(super) fn may_start_anyhow(extension: &str) -> bool {
    matches!(extension, "hgt" | "stl")
}

pub(super) fn reader_for(source: &Source) -> Result<Reader, Error> {
    let is_friction = source.options.friction_on.is_some();
    let Some(format) = Format::of(source)?.filter(|it| !is_friction || it.is_raster()) else {
        if is_friction {
            return Err(source.unsupported("friction must be a raster (.tif, .asc or .hgt)"));
        }
        // ENVI's data may have any extension, or none.
        if source.find_sidecar("hdr").is_some() {
            return Err(foreign::RAW_RASTER.refusal(source.path));
        }
        return Err(source.unsupported(format!("not a known kind of surface ({})", extensions())));
    };
    format.reader.ok_or_else(|| {
        source.unsupported(format!("reading this needs the `{}` feature", format.feature))
    })
}

/// All that are known, for a message.
pub(super) fn extensions() -> String {
    let known: Vec<_> = FORMATS.iter().flat_map(|format| format.extensions).copied().collect();
    format!(".{}", known.join(", ."))
}
