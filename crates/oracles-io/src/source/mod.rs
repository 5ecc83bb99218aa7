//! The file that is being read: its errors, warnings and limits.

// The formats share these helpers, of which a build with fewer formats uses only some.
#![cfg_attr(not(all(feature = "surfaces", feature = "osm")), allow(dead_code, unused_imports))]

mod lines;

use std::cell::RefCell;
use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use graph::SpaceError;

pub(crate) use self::lines::{Lines, quoted};
use crate::text::{Dialect, Text};
use crate::{Error, Location};

const DEFAULT_MEMORY_LIMIT: u64 = 8 << 30;
/// The most that is read of a `.prj` or world file.
const LONGEST_SIDECAR: u64 = 1 << 20;

pub(crate) struct Source<'a, O> {
    pub(crate) path: &'a Path,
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
        let source =
            Self { path, options, dialect, max_memory, length: 0, warnings: RefCell::default() };
        let metadata = path.metadata().map_err(|cause| source.io(cause))?;
        if !metadata.is_file() {
            return Err(source.unsupported("it must be a file, not a folder or a pipe"));
        }
        if metadata.len() == 0 {
            return Err(source.invalid("the file is empty"));
        }
        Ok(Self { length: metadata.len(), ..source })
    }

    pub(crate) fn open(&self) -> Result<BufReader<File>, Error> {
        let file = File::open(self.path).map_err(|cause| self.io(cause))?;
        Ok(BufReader::with_capacity(1 << 16, file))
    }

    pub(crate) fn text(&self) -> Result<Text, Error> {
        Ok(Text::new(self.path, self.open()?, self.dialect))
    }

    /// The text of the file that has the same name and this extension, if there is one.
    pub(crate) fn sidecar(&self, extension: &str) -> Result<Option<String>, Error> {
        let names = [extension, &extension.to_uppercase()].map(|e| self.path.with_extension(e));
        let Some(file) = names.into_iter().find(|name| name.is_file()) else { return Ok(None) };
        let mut bytes = Vec::new();
        File::open(&file)
            .and_then(|opened| opened.take(LONGEST_SIDECAR).read_to_end(&mut bytes))
            .map_err(|cause| Error::Io { file, cause })?;
        Ok(Some(String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').to_owned()))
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
