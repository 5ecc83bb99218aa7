//! Surfaces in gzip and zip files. They are unpacked into a temporary folder, with their sidecars,
//! because several readers seek.

mod gzip;
mod zip;

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::inputs::{self, Packing};
use super::{Options, Source};
use crate::Error;
use crate::source::NamedFile;

/// Any archive may unpack to this much. A tile of sea packs a thousandfold.
const ALWAYS_ALLOWED: u64 = 256 << 20;
/// A larger one may grow this many times. Real terrain as text is under 20.
const GREATEST_RATIO: u64 = 100;
/// Text takes more bytes for a cell than memory does, but not this many times as much.
const GREATEST_SHARE_OF_MEMORY: u64 = 4;
/// Some agencies send a zip of zipped tiles.
const DEEPEST: usize = 2;
/// The endings of the files that the readers look for beside a surface.
const SIDECARS: [&str; 8] = ["prj", "aux.xml", "aux", "msk", "tfw", "tifw", "tiffw", "wld"];

/// What it unpacks is removed when it is dropped.
pub(super) struct Unpacker<'a> {
    options: &'a Options,
    root: Option<TempDir>,
    folders: usize,
    /// The bytes that the present input may unpack to, and those that it has.
    limit: u64,
    unpacked: u64,
    pub(super) warnings: Vec<String>,
}

impl<'a> Unpacker<'a> {
    pub(super) fn new(options: &'a Options) -> Self {
        Self { options, root: None, folders: 0, limit: 0, unpacked: 0, warnings: Vec::new() }
    }

    /// The surfaces in an archive; or the file itself, if it is none.
    pub(super) fn unpack(&mut self, path: &Path) -> Result<Vec<NamedFile>, Error> {
        let (path, member) = match inputs::split_at_archive(path) {
            Some((archive, member)) => (archive, Some(member)),
            None => (path, None),
        };
        let file = NamedFile::plain(path);
        let source = inputs::source(&file, self.options)?;
        if member.is_some() && Packing::of(&source)? != Some(Packing::Zip) {
            return Err(source.unsupported("it is neither a folder nor a zip"));
        }
        let by_ratio = source.length.saturating_mul(GREATEST_RATIO).max(ALWAYS_ALLOWED);
        self.limit = by_ratio.min(source.max_memory().saturating_mul(GREATEST_SHARE_OF_MEMORY));
        self.unpacked = 0;
        self.descend(&file, member, 0)
    }

    fn descend(
        &mut self,
        file: &NamedFile,
        member: Option<&Path>,
        depth: usize,
    ) -> Result<Vec<NamedFile>, Error> {
        let source = inputs::source(file, self.options)?;
        let inner = match Packing::of(&source)? {
            None => return Ok(vec![file.clone()]),
            Some(_) if depth == DEEPEST => {
                let reason = format!("archives nest deeper than the limit of {DEEPEST}");
                return Err(source.too_large(reason));
            }
            Some(Packing::Gzip) => vec![gzip::unpack(self, &source, file)?],
            Some(Packing::Zip) => source.guarded(|| zip::unpack(self, &source, member))?,
        };
        self.warnings.extend(source.take_warnings());
        let mut files = Vec::new();
        for file in &inner {
            files.extend(self.descend(file, None, depth + 1)?);
        }
        Ok(files)
    }

    fn new_folder(&mut self, archive: &Source) -> Result<PathBuf, Error> {
        let root = match &mut self.root {
            Some(root) => root,
            none => none.insert(TempDir::new().map_err(|cause| no_room(archive, cause))?),
        };
        self.folders += 1;
        let folder = root.path().join(self.folders.to_string());
        std::fs::create_dir(&folder).map_err(|cause| no_room(archive, cause))?;
        Ok(folder)
    }

    /// Refuses an archive that is to give this many more bytes, if that is over the limit.
    fn afford(&self, archive: &Source, bytes: u64) -> Result<(), Error> {
        if self.unpacked.saturating_add(bytes) <= self.limit {
            return Ok(());
        }
        Err(archive.too_large(format!(
            "it unpacks to more than its limit of {:.1} MiB; if it is sound, unpack it first",
            self.limit as f64 / f64::from(1 << 20)
        )))
    }

    /// Writes a new file. The size that an archive claims is not trusted.
    fn write(&mut self, archive: &Source, from: &mut dyn Read, to: &Path) -> Result<(), Error> {
        let mut file = File::create_new(to).map_err(|cause| match cause.kind() {
            ErrorKind::AlreadyExists => {
                let name = to.file_name().unwrap_or_default();
                archive.invalid(format!("there are two files called {name:?}"))
            }
            _ => no_room(archive, cause),
        })?;
        let mut buffer = vec![0; 1 << 16];
        loop {
            let count = from.read(&mut buffer).map_err(|cause| damaged(archive, &cause))?;
            if count == 0 {
                return Ok(());
            }
            self.afford(archive, count as u64)?;
            self.unpacked += count as u64;
            file.write_all(&buffer[..count]).map_err(|cause| no_room(archive, cause))?;
        }
    }
}

fn damaged(archive: &Source, cause: &dyn std::fmt::Display) -> Error {
    archive.invalid(format!("the archive is cut short or damaged ({cause})"))
}

fn no_room(archive: &Source, cause: io::Error) -> Error {
    let reason = format!("it cannot be unpacked in the temporary folder: {}", cause.kind());
    Error::Io { file: archive.path.into(), cause: io::Error::new(cause.kind(), reason) }
}
