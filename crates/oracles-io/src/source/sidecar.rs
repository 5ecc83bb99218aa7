//! The files that lie beside a source and say more about it.

use std::ffi::OsStr;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::Source;
use crate::Error;

/// The most that is read of a `.prj` or world file.
const LONGEST_TEXT: u64 = 1 << 20;

/// A file, which may have been unpacked from an archive.
#[derive(Clone)]
pub(crate) struct NamedFile {
    /// What messages call it.
    pub(crate) name: PathBuf,
    /// Where its bytes are.
    pub(crate) stored: PathBuf,
}

impl NamedFile {
    pub(crate) fn plain(path: &Path) -> Self {
        Self { name: path.into(), stored: path.into() }
    }
}

impl<O> Source<'_, O> {
    /// The sidecar of `dem.tif` that is called `dem.EXTENSION`, or else `dem.tif.EXTENSION`.
    pub(crate) fn find_sidecar(&self, extension: &str) -> Option<NamedFile> {
        self.find(|path| spellings([path.file_stem(), path.file_name()], extension))
    }

    /// The sidecar of `dem.tif` that is called `dem.tif.SUFFIX`. These describe the cells, so
    /// `dem.SUFFIX` will not do: it may be of another raster.
    pub(crate) fn find_suffixed(&self, suffix: &str) -> Option<NamedFile> {
        self.find(|path| spellings([path.file_name(), None], suffix))
    }

    fn find(&self, names: impl Fn(&Path) -> Vec<PathBuf>) -> Option<NamedFile> {
        // The sidecars of `dem.asc.gz` may be named after it, or after `dem.asc`.
        let unpacked_name = self.path.with_file_name(self.file_name());
        let is_unpacked = self.stored != self.path;
        let owners = [self.stored, self.path, &unpacked_name];
        owners[..if is_unpacked { 3 } else { 1 }].iter().find_map(|owner| {
            let name = names(owner).into_iter().find(|it| owner.with_file_name(it).is_file())?;
            let stored = owner.with_file_name(&name);
            Some(NamedFile { name: self.path.with_file_name(name), stored })
        })
    }

    /// The text of the [sidecar](Self::find_sidecar) with this extension, if there is one.
    pub(crate) fn sidecar(&self, extension: &str) -> Result<Option<String>, Error> {
        let Some(file) = self.find_sidecar(extension) else { return Ok(None) };
        let mut bytes = Vec::new();
        std::fs::File::open(&file.stored)
            .and_then(|opened| opened.take(LONGEST_TEXT).read_to_end(&mut bytes))
            .map_err(|cause| Error::Io { file: file.name, cause })?;
        let (text, ..) = encoding_rs::UTF_8.decode(&bytes);
        Ok(Some(text.into_owned()))
    }
}

/// Files that come from Windows have their names in either case.
fn spellings(stems: [Option<&OsStr>; 2], extension: &str) -> Vec<PathBuf> {
    let mut names = Vec::new();
    for stem in stems.into_iter().flatten() {
        for stem in [stem.to_owned(), stem.to_ascii_lowercase(), stem.to_ascii_uppercase()] {
            for extension in [extension.to_owned(), extension.to_uppercase()] {
                names.push([&*stem, extension.as_ref()].join(".".as_ref()).into());
            }
        }
    }
    names
}
