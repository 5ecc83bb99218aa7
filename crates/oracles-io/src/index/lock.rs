//! Lets one process at a time change a stored index.

use std::fs::{File, TryLockError};
use std::io;
use std::path::Path;

use crate::Error;

/// The right to replace a stored index, until this is dropped or the process ends.
///
/// It holds back only those who ask for it. Readers never wait, since [`save`](super::save) puts a
/// whole new file in place of the old one.
#[derive(Debug)]
#[must_use]
pub struct Lock {
    _file: Option<File>,
}

impl Lock {
    /// Takes the lock of `path`. If another has it, calls `before_waiting` once, and waits.
    ///
    /// Nothing is locked if there is no plain file at `path`, or its file system has no locks.
    pub fn acquire(path: impl AsRef<Path>, before_waiting: impl FnOnce()) -> Result<Self, Error> {
        let path = path.as_ref();
        let file = wait_for(path, before_waiting);
        file.map(|file| Self { _file: file })
            .map_err(|cause| Error::Io { file: path.into(), cause })
    }
}

fn wait_for(path: &Path, before_waiting: impl FnOnce()) -> io::Result<Option<File>> {
    let mut before_waiting = Some(before_waiting);
    while path.is_file() {
        let file = open_for_locking(path)?;
        match file.try_lock() {
            Ok(()) => {}
            Err(TryLockError::Error(_)) => break,
            Err(TryLockError::WouldBlock) => {
                before_waiting.take().into_iter().for_each(|tell| tell());
                file.lock()?;
            }
        }
        // The last holder may have renamed a new file over the one that we opened.
        if is_current(&file, path)? {
            return Ok(Some(file));
        }
    }
    Ok(None)
}

#[cfg(unix)]
fn open_for_locking(path: &Path) -> io::Result<File> {
    File::open(path)
}

#[cfg(unix)]
fn is_current(file: &File, path: &Path) -> io::Result<bool> {
    use std::os::unix::fs::MetadataExt;
    let locked = file.metadata()?;
    let is_same =
        |named: std::fs::Metadata| named.dev() == locked.dev() && named.ino() == locked.ino();
    Ok(path.metadata().is_ok_and(is_same))
}

/// On Windows a lock also keeps readers out, so it is taken on an empty file beside the index.
#[cfg(not(unix))]
fn open_for_locking(path: &Path) -> io::Result<File> {
    let beside = path.canonicalize()?.with_extension("oracle-lock");
    File::options().append(true).read(true).create(true).open(beside)
}

#[cfg(not(unix))]
fn is_current(_: &File, _: &Path) -> io::Result<bool> {
    Ok(true)
}
