//! Reading a file without keeping it open.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::PathBuf;

/// Opens its file anew for each read. A row of a mosaic may cross more tiles than a process may
/// have files open, which is 256 by default on macOS.
pub(crate) struct Reopened {
    pub(super) path: PathBuf,
    pub(super) position: u64,
}

impl Read for Reopened {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let mut file = File::open(&self.path)?;
        file.seek(SeekFrom::Start(self.position))?;
        let count = file.read(into)?;
        self.position += count as u64;
        Ok(count)
    }
}
