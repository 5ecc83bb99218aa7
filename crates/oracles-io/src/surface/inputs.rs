//! The files that make one surface, once archives have been unpacked.

use std::path::{Path, PathBuf};

#[cfg(feature = "archives")]
use super::archive::Unpacker;
use super::format::{self, Reader};
use super::{Options, Source, SurfaceFile, foreign, mosaic};
use crate::source::NamedFile;
use crate::{Error, Location};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Packing {
    Gzip,
    Zip,
}

impl Packing {
    pub(super) fn of(source: &Source) -> Result<Option<Self>, Error> {
        let extension = format::extension(source.file_name().as_ref());
        Ok(match *source.start()? {
            // As an SRTM tile's first height, this would be 8,075 m, and 2,048 m or so would follow.
            [0x1f, 0x8b, 8, ..] => Some(Self::Gzip),
            // 3MF, KMZ and others are zips too.
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..]
                if foreign::with_extension(&extension).is_none() =>
            {
                Some(Self::Zip)
            }
            _ => None,
        })
    }
}

pub(super) fn read(paths: &[PathBuf], options: &Options) -> Result<SurfaceFile, Error> {
    if let Some(folder) = paths.iter().find(|path| path.is_dir()) {
        return Err(foreign::refuse_folder(folder));
    }
    let mut unpacker = Unpacker::new(options);
    let mut files = Vec::new();
    for path in paths {
        files.extend(unpacker.unpack(path)?);
    }
    let sources = files.iter().map(|file| source(file, options));
    let mut surface = match &*sources.collect::<Result<Vec<_>, _>>()? {
        [] => {
            let reason = "no file is given".into();
            Err(Error::Invalid { file: "the surface".into(), at: Location::File, reason })
        }
        [source] => match format::reader_for(source)? {
            Reader::Raster(open) => open(source)?.read(source),
            Reader::Points(read) => read(source),
        },
        tiles => mosaic::read(&name_of_all(paths), tiles),
    }?;
    surface.warnings.append(&mut unpacker.warnings);
    Ok(surface)
}

pub(super) fn source<'a>(file: &'a NamedFile, options: &'a Options) -> Result<Source<'a>, Error> {
    Source::named(file, options, options.dialect, options.max_memory)
}

fn name_of_all(paths: &[PathBuf]) -> PathBuf {
    let mut name = paths[0].clone().into_os_string();
    if paths.len() > 1 {
        name.push(format!(" and {} more", paths.len() - 1));
    }
    name.into()
}

/// The archive that a path such as `tiles.zip/dem.tif` leads into, and the rest of the path.
pub(super) fn split_at_archive(path: &Path) -> Option<(&Path, &Path)> {
    let archive = path.ancestors().skip(1).find(|ancestor| ancestor.is_file())?;
    Some((archive, path.strip_prefix(archive).ok()?))
}

/// Passes on plain files, and refuses archives.
#[cfg(not(feature = "archives"))]
struct Unpacker<'a> {
    options: &'a Options,
    warnings: Vec<String>,
}

#[cfg(not(feature = "archives"))]
impl<'a> Unpacker<'a> {
    fn new(options: &'a Options) -> Self {
        Self { options, warnings: Vec::new() }
    }

    fn unpack(&mut self, path: &Path) -> Result<Vec<NamedFile>, Error> {
        let file = NamedFile::plain(path);
        let source = source(&file, self.options)?;
        if Packing::of(&source)?.is_some() {
            return Err(source.unsupported("reading this needs the `archives` feature"));
        }
        Ok(vec![file])
    }
}
