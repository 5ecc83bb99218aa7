//! Opening and saving, so that no update is ever lost.
//!
//! Two things see to that. Whoever replaces an index holds its file's lock. And an index remembers
//! the file that it came from, and will not be saved over a later one.

use std::ops::Deref;
use std::path::{Path, PathBuf};

use oracles_io::index::{Fault, IndexFile, Lock};

use crate::changes::Changes;
use crate::endpoint::Snap;
use crate::engine::Residence;
use crate::error::{Error, Result};
use crate::index::{FileFacts, Index, Origin};
use crate::job::{Limits, Report};
use crate::kind::Kind;
use crate::memory::{Footprint, MemoryLimit};
use crate::registry;

impl Index {
    /// Opens a stored index of any kind and any format version, after checking the whole file.
    ///
    /// Its large arrays stay in the file, which is mapped. While the index lives, the file may be
    /// deleted, or replaced as [`save`](Self::save) and `mv` do. To overwrite it in place, as `cp`
    /// does, can crash the process; where that might happen, open it
    /// [`in_memory`](OpenOptions::in_memory).
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        OpenOptions::new().open(path)
    }

    /// Opens a stored index in order to change it. If someone else is doing so, it waits for them,
    /// and opens their result.
    pub fn lock(path: impl AsRef<Path>) -> Result<Locked> {
        OpenOptions::new().lock(path, || ())
    }

    /// Stores it in the current format. The file appears whole or not at all, after any update of
    /// it that is under way; so drop a [`Locked`] of that file first.
    ///
    /// # Errors
    /// [`Error::Changed`] if this index came from that file, and someone else has replaced it since.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.save_in_turn(path, || ())
    }

    /// As [`save`](Self::save), and calls `before_waiting` if it has to wait.
    pub fn save_in_turn(
        &self,
        path: impl AsRef<Path>,
        before_waiting: impl FnOnce(),
    ) -> Result<()> {
        let path = path.as_ref();
        let lock = Lock::acquire(path, before_waiting)?;
        self.save_holding(&lock, path)
    }

    fn save_holding(&self, _: &Lock, path: &Path) -> Result<()> {
        let mut origin = self.origin();
        let Some(origin) = origin.as_mut().filter(|origin| origin.path == real_path(path)) else {
            return self.engine.save(path, self.kind());
        };
        if IndexFile::open(path).is_ok_and(|file| facts_of(&file) != origin.facts) {
            return Err(Error::Changed { file: path.into() });
        }
        self.engine.save(path, self.kind())?;
        origin.facts = facts_of(&IndexFile::open(path)?);
        Ok(())
    }
}

fn facts_of(file: &IndexFile) -> FileFacts {
    FileFacts { version: file.version(), bytes: file.size_in_bytes(), checksum: file.checksum() }
}

fn real_path(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}

/// How to open a stored index.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct OpenOptions {
    residence: Residence,
    limits: Limits,
}

impl OpenOptions {
    /// The options of [`Index::open`].
    pub fn new() -> Self {
        Self::default()
    }

    /// Copies the index into memory instead of mapping its file. That takes longer, and for a
    /// moment twice the file's size. In return a long run of queries can be quicker, and the file
    /// no longer matters.
    pub fn in_memory(mut self, is_in_memory: bool) -> Self {
        self.residence = if is_in_memory { Residence::InMemory } else { Residence::Mapped };
        self
    }

    /// The furthest that a place may be moved to put it on the surface, on a road or in a room. The
    /// default is about one cell on a surface, and 0 indoors.
    pub fn max_snap(mut self, metres: impl Into<Option<f64>>) -> Self {
        self.limits.snap.limit = metres.into();
        self
    }

    /// What positions are moved to on roads. The default is what the index was built with.
    pub fn snap(mut self, to: impl Into<Option<Snap>>) -> Self {
        self.limits.snap.to = to.into();
        self
    }

    /// Refuses, unread, an index that is expected to need more memory than this with one query under
    /// way. A mapped file counts in full. The limit also holds for its matrices and updates.
    pub fn max_memory(mut self, bytes: impl Into<Option<u64>>) -> Self {
        self.limits.memory = MemoryLimit(bytes.into());
        self
    }

    /// As [`Index::open`].
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Index> {
        let path = path.as_ref();
        let file = IndexFile::open(path)?;
        let in_file = |fault: Error| fault.about(path.display());
        let kind: Kind = file.kind().parse().map_err(|fault| in_file(Error::UnknownKind(fault)))?;
        let open = registry::maker(kind).map_err(in_file)?.open;
        if let Err(refusal) = self.limits.memory.afford("the index", self.memory_needed(&file)) {
            // The figure came from the file, so damage is the better explanation if there is any.
            file.verify()?;
            return Err(in_file(refusal));
        }
        let origin = Origin { path: real_path(path), facts: facts_of(&file) };
        let index = Index::new(kind, open(file, self.residence).map_err(as_damage)?, self.limits);
        *index.origin() = Some(origin);
        Ok(index)
    }

    /// As [`Index::lock`], and calls `before_waiting` if it has to wait.
    pub fn lock(&self, path: impl AsRef<Path>, before_waiting: impl FnOnce()) -> Result<Locked> {
        let path = path.as_ref();
        let lock = Lock::acquire(path, before_waiting)?;
        Ok(Locked { index: self.open(path)?, path: path.into(), lock })
    }

    fn memory_needed(&self, file: &IndexFile) -> u64 {
        let file_bytes = file.size_in_bytes();
        // The file's bytes and the index that is copied from them are in memory together.
        let loading = file_bytes.saturating_mul(2);
        let Some(footprint) = file.peek::<Footprint>().filter(|_| file.version() >= 2) else {
            return loading;
        };
        let answering =
            file_bytes.saturating_add(footprint.private).saturating_add(footprint.query);
        match self.residence {
            Residence::Mapped => answering,
            Residence::InMemory => answering.max(loading),
        }
    }
}

/// Each kind has one type, so here content of another can only be damage.
fn as_damage(error: oracles_io::Error) -> oracles_io::Error {
    match error {
        oracles_io::Error::Index { file, fault: Fault::WrongType } => {
            oracles_io::Error::Index { file, fault: Fault::Damaged("its content is inconsistent") }
        }
        other => other,
    }
}

/// A stored index that nobody else can replace, until this is used or dropped. It can be asked like
/// any [`Index`], and readers of its file never wait.
#[derive(Debug)]
#[must_use]
pub struct Locked {
    index: Index,
    path: PathBuf,
    lock: Lock,
}

impl Locked {
    /// Replaces the file by the same index in the current format, which opens sooner. Earlier
    /// releases may then be unable to read it.
    pub fn upgrade(self) -> Result<Index> {
        self.index.save_holding(&self.lock, &self.path)?;
        Ok(self.index)
    }

    /// Makes the changes, and replaces the file. On an error the file is as it was.
    pub fn update(self, changes: &Changes<'_>) -> Result<(Index, Report)> {
        let path = self.path.clone();
        self.update_to(changes, path)
    }

    /// Makes the changes, and stores the result at `path`.
    pub fn update_to(
        self,
        changes: &Changes<'_>,
        path: impl AsRef<Path>,
    ) -> Result<(Index, Report)> {
        let path = path.as_ref();
        // Holding one file's lock while waiting for another's could deadlock.
        let lock = (real_path(path) == real_path(&self.path)).then_some(self.lock);
        let (index, report) = self.index.into_updated(changes)?;
        match lock {
            Some(lock) => index.save_holding(&lock, path)?,
            None => index.save(path)?,
        }
        Ok((index, report))
    }
}

impl Deref for Locked {
    type Target = Index;

    fn deref(&self) -> &Index {
        &self.index
    }
}
