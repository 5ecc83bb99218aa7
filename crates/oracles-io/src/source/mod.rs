//! The file that is being read: its errors, warnings and limits.

// The formats share these helpers, of which a build with fewer formats uses only some.
#![cfg_attr(not(all(feature = "surfaces", feature = "osm")), allow(dead_code, unused_imports))]

mod lines;
mod reopened;
mod sidecar;

use std::cell::RefCell;
use std::ffi::OsStr;
use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use graph::SpaceError;

pub(crate) use self::lines::{Lines, quoted};
use self::reopened::Reopened;
pub(crate) use self::sidecar::NamedFile;
use crate::text::{Dialect, Text};
use crate::{Error, Location};

const DEFAULT_MEMORY_LIMIT: u64 = 8 << 30;
/// Enough for every signature, of which that of tar lies furthest in.
const START_BYTES: u64 = 512;

pub(crate) struct Source<'a, O> {
    /// What messages call it.
    pub(crate) path: &'a Path,
    /// Where its bytes are, which is elsewhere if it was unpacked from an archive.
    stored: &'a Path,
    pub(crate) options: &'a O,
    dialect: Dialect,
    max_memory: Option<u64>,
    /// In bytes.
    pub(crate) length: u64,
    warnings: RefCell<Vec<String>>,
}

impl<'a, O> Source<'a, O> {
    pub(crate) fn new(
        path: &'a Path,
        options: &'a O,
        dialect: Dialect,
        max_memory: Option<u64>,
    ) -> Result<Self, Error> {
        let warnings = RefCell::default();
        Self { path, stored: path, options, dialect, max_memory, length: 0, warnings }.measured()
    }

    pub(crate) fn named(
        file: &'a NamedFile,
        options: &'a O,
        dialect: Dialect,
        max_memory: Option<u64>,
    ) -> Result<Self, Error> {
        let (path, stored, warnings) = (&file.name, &file.stored, RefCell::default());
        Self { path, stored, options, dialect, max_memory, length: 0, warnings }.measured()
    }

    /// Another file, to be read with the same options.
    pub(crate) fn sibling(&self, file: &'a NamedFile) -> Result<Self, Error> {
        self.sibling_of_length(file, 0).measured()
    }

    /// The same for a file that has been looked at before.
    pub(crate) fn sibling_of_length(&self, file: &'a NamedFile, length: u64) -> Self {
        Self { stored: &file.stored, length, ..self.renamed(&file.name) }
    }

    /// The same file under another name, without its warnings.
    pub(crate) fn renamed(&self, path: &'a Path) -> Self {
        Self { path, warnings: RefCell::default(), ..*self }
    }

    fn measured(self) -> Result<Self, Error> {
        let metadata = self.stored.metadata().map_err(|cause| self.io(cause))?;
        if !metadata.is_file() {
            return Err(self.unsupported("it must be a file, not a folder or a pipe"));
        }
        if metadata.len() == 0 {
            return Err(self.invalid("the file is empty"));
        }
        Ok(Self { length: metadata.len(), ..self })
    }

    /// Its name once it is unpacked: `dem.asc` for `dem.asc.gz`.
    pub(crate) fn file_name(&self) -> &'a OsStr {
        self.stored.file_name().unwrap_or_default()
    }

    pub(crate) fn open(&self) -> Result<BufReader<File>, Error> {
        let file = File::open(self.stored).map_err(|cause| self.io(cause))?;
        Ok(BufReader::with_capacity(1 << 16, file))
    }

    pub(crate) fn text(&self) -> Result<Text, Error> {
        Ok(Text::new(self.path, self.open()?, self.dialect))
    }

    /// The bytes from `position` on, without a file being kept open.
    pub(crate) fn reopened(&self, position: u64) -> Reopened {
        Reopened { path: self.stored.into(), position }
    }

    /// The text, without a file being kept open.
    pub(crate) fn reopened_text(&self) -> Text {
        Text::new(self.path, self.reopened(0), self.dialect)
    }

    /// The first bytes, which tell the format.
    pub(crate) fn start(&self) -> Result<Vec<u8>, Error> {
        let mut start = Vec::with_capacity(START_BYTES as usize);
        let outcome = self.reopened(0).take(START_BYTES).read_to_end(&mut start);
        outcome.map(|_| start).map_err(|cause| self.io(cause))
    }

    pub(crate) fn max_memory(&self) -> u64 {
        self.max_memory.unwrap_or(DEFAULT_MEMORY_LIMIT)
    }

    /// Refuses `count` things that take `bytes_each`, if that is over the limit.
    #[inline]
    pub(crate) fn afford(&self, count: u64, what: &str, bytes_each: u64) -> Result<(), Error> {
        let needed = count.saturating_mul(bytes_each);
        if needed <= self.max_memory() {
            return Ok(());
        }
        let [needed, limit] = [needed, self.max_memory()].map(|b| b as f64 / f64::from(1 << 20));
        Err(self.too_large(format!(
            "{count} {what} need about {needed:.1} MiB, and the memory limit is {limit:.1} MiB"
        )))
    }

    /// Runs a third-party decoder, which may panic on a damaged file.
    pub(crate) fn guarded<T>(&self, decode: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
        catch_unwind(AssertUnwindSafe(decode))
            .unwrap_or_else(|_| Err(self.invalid("the file is damaged, and cannot be decoded")))
    }

    pub(crate) fn warn(&self, warning: impl Display) {
        self.pass_on(&format!("{}: {warning}", self.path.display()));
    }

    /// Keeps a warning that names its file already. A file that is read twice warns once.
    pub(crate) fn pass_on(&self, warning: &str) {
        let mut warnings = self.warnings.borrow_mut();
        if !warnings.iter().any(|earlier| earlier == warning) {
            warnings.push(warning.into());
        }
    }

    pub(crate) fn take_warnings(&self) -> Vec<String> {
        self.warnings.take()
    }

    pub(crate) fn io(&self, cause: io::Error) -> Error {
        match cause.kind() {
            io::ErrorKind::UnexpectedEof => self.invalid("the file is cut short"),
            io::ErrorKind::InvalidData => self.invalid(cause),
            _ => Error::Io { file: self.path.into(), cause },
        }
    }

    pub(crate) fn invalid(&self, reason: impl Display) -> Error {
        self.invalid_at(Location::File, reason)
    }

    pub(crate) fn invalid_at(&self, at: Location, reason: impl Display) -> Error {
        Error::Invalid { file: self.path.into(), at, reason: reason.to_string() }
    }

    pub(crate) fn unsupported(&self, reason: impl Display) -> Error {
        Error::Unsupported { file: self.path.into(), reason: reason.to_string() }
    }

    pub(crate) fn too_large(&self, reason: impl Display) -> Error {
        Error::TooLarge { file: self.path.into(), reason: reason.to_string() }
    }

    pub(crate) fn unusable(&self, cause: SpaceError) -> Error {
        Error::Space { file: self.path.into(), cause }
    }
}
