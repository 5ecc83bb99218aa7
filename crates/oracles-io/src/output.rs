//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError, TryLockError};
use std::time::Duration;

use tempfile::TempPath;

use crate::Error;

/// The temporary file of each [`OutputFile`] in this process.
static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Deletes what every unfinished [`OutputFile`] has written, and calls `exit`, during which no other
/// can be started. It is for a process that must end without unwinding, as after a signal.
pub fn abandon_all<R>(exit: impl FnOnce() -> R) -> R {
    // The wait is bounded because the caller may have interrupted the very thread that has the list.
    for _ in 0..1000 {
        let drafts = match DRAFTS.try_lock() {
            Ok(drafts) => drafts,
            Err(TryLockError::Poisoned(poisoned)) => poisoned.into_inner(),
            Err(TryLockError::WouldBlock) => {
                std::thread::sleep(Duration::from_millis(1));
                continue;
            }
        };
        drafts.iter().for_each(|draft| _ = fs::remove_file(draft));
        return exit();
    }
    exit()
}

/// A temporary file's entry in [`DRAFTS`].
#[derive(Debug)]
struct Listing(PathBuf);

impl Drop for Listing {
    fn drop(&mut self) {
        drafts().retain(|draft| *draft != self.0);
    }
}

/// A file being written. It takes its name on [`commit`](Self::commit); if it is dropped before,
/// whatever had that name is untouched, and nothing is left behind.
#[derive(Debug)]
pub struct OutputFile {
    name: PathBuf,
    file: BufWriter<File>,
    /// The temporary file and what it will replace; `None` for a device or a pipe.
    pending: Option<(TempPath, PathBuf)>,
    /// Last, so that the temporary file is gone before it is struck off.
    _listing: Option<Listing>,
}

impl OutputFile {
    /// Starts a temporary file beside `path`. A link is followed. Permissions are kept, and so are
    /// the owner and group where this process may set them.
    pub fn create(path: impl AsRef<Path>) -> Result<Self, Error> {
        let name = path.as_ref();
        Self::start(name).map_err(|cause| Error::Io { file: name.into(), cause })
    }

    /// Whether two outputs would replace each other, whether or not their file exists yet.
    pub fn are_one_file(first: &Path, second: &Path) -> bool {
        let target = |name: &Path| {
            let path = end_of_links(name).ok()?;
            Some(fs::canonicalize(path.parent()?).ok()?.join(path.file_name()?))
        };
        target(first).is_some_and(|file| Some(file) == target(second))
    }

    fn start(name: &Path) -> io::Result<Self> {
        let existing = fs::metadata(name).ok();
        if existing.as_ref().is_some_and(|found| !found.is_file()) {
            let file = BufWriter::new(File::options().write(true).open(name)?);
            return Ok(Self { name: name.into(), file, pending: None, _listing: None });
        }
        let target = fs::canonicalize(name).or_else(|_| end_of_links(name))?;
        let folder = target.parent().unwrap_or(&target);
        // Looking first gives a missing folder an error without the temporary name in it.
        fs::metadata(folder)?;
        let mut drafts = drafts();
        let (file, temporary) = tempfile::Builder::new()
            .prefix(".oracles-")
            .suffix(".tmp")
            .make_in(folder, |path| File::create_new(path))?
            .into_parts();
        drafts.push(temporary.to_path_buf());
        drop(drafts);
        let listing = Some(Listing(temporary.to_path_buf()));
        if let Some(existing) = existing {
            #[cfg(unix)]
            keep_owner(&file, &existing);
            file.set_permissions(existing.permissions())?;
        }
        let file = BufWriter::with_capacity(1 << 16, file);
        Ok(Self { name: name.into(), file, pending: Some((temporary, target)), _listing: listing })
    }

    /// The temporary file, for a library that must open it by name.
    #[cfg(feature = "sqlite")]
    pub(crate) fn draft(&self) -> Option<&Path> {
        self.pending.as_ref().map(|pending| &*pending.0)
    }

    /// Names this file in an error from writing it.
    pub fn error(&self, cause: io::Error) -> Error {
        Error::Io { file: self.name.clone(), cause }
    }

    /// Waits until the content is on the disk, and then gives it its name in one step.
    pub fn commit(mut self) -> Result<(), Error> {
        self.finish().map_err(|cause| self.error(cause))
    }

    fn finish(&mut self) -> io::Result<()> {
        self.file.flush()?;
        let Some((temporary, target)) = self.pending.take() else { return Ok(()) };
        self.file.get_ref().sync_all()?;
        temporary.persist(target).map_err(|refusal| refusal.error)
    }
}

/// Where a file that does not exist yet would be made, perhaps through links.
fn end_of_links(name: &Path) -> io::Result<PathBuf> {
    const MOST_LINKS: usize = 40;
    let mut path = std::path::absolute(name)?;
    for _ in 0..MOST_LINKS {
        let Ok(target) = fs::read_link(&path) else { return Ok(path) };
        path.pop();
        path.push(target);
    }
    Err(io::Error::other("its links go round in a circle"))
}

/// Only root may give a file away, so the group is tried by itself.
#[cfg(unix)]
fn keep_owner(file: &File, existing: &fs::Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    _ = fchown(file, None, Some(existing.gid()));
    _ = fchown(file, Some(existing.uid()), None);
}

impl Write for OutputFile {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Seek for OutputFile {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}
