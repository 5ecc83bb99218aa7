//! Reading a stored index: into memory, or where it lies.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use graph::SharedBytes;
use serde::de::DeserializeOwned;

use super::Fault;
use super::encoding::{Seal, decode};
use super::header::{HEADER_BYTES, Header};
use crate::Error;

/// Small enough to stay in the processor's cache between being read and being summed.
const CHECKSUM_BUFFER_BYTES: usize = 128 << 10;
const OPENING_BYTES: u64 = 256;

/// A stored index whose header has been read and checked.
#[derive(Debug)]
pub struct IndexFile {
    name: PathBuf,
    file: File,
    header: Header,
    /// The payload's first bytes, which were read along with the header.
    opening: Vec<u8>,
}

impl IndexFile {
    /// Reads the header alone.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let name = path.as_ref();
        let refused = |cause| Error::Io { file: name.into(), cause };
        let file = File::open(name).map_err(refused)?;
        let mut opening = Vec::new();
        let mut start = (&file).take(HEADER_BYTES as u64 + OPENING_BYTES);
        start.read_to_end(&mut opening).map_err(refused)?;
        let header =
            Header::parse(&opening).map_err(|fault| Error::Index { file: name.into(), fault })?;
        opening.drain(..HEADER_BYTES);
        Ok(Self { name: name.into(), file, header, opening })
    }

    /// The kind that it was saved under.
    pub fn kind(&self) -> &str {
        &self.header.kind
    }

    /// Its format version.
    pub fn version(&self) -> u32 {
        self.header.version
    }

    /// The file's length, according to its header.
    pub fn size_in_bytes(&self) -> u64 {
        self.header.payload_bytes.saturating_add(HEADER_BYTES as u64)
    }

    /// The payload's checksum, according to its header. It tells whether a file has changed.
    pub fn checksum(&self) -> u32 {
        self.header.payload_checksum
    }

    /// The value that the payload starts with, if that lies within its first 256 bytes. Damage is
    /// not looked for: see [`verify`](Self::verify).
    pub fn peek<T: DeserializeOwned>(&self) -> Option<T> {
        decode(&self.opening, self.version()).map(|(value, _)| value)
    }

    /// Checks the payload's length and checksum, in a fixed 128 KiB of memory.
    pub fn verify(self) -> Result<(), Error> {
        self.check_whole_file()
    }

    /// Reads and checks the rest. While it runs, memory holds the file's bytes beside the value.
    pub fn load<T: DeserializeOwned>(self, kind: &str) -> Result<T, Error> {
        self.check_kind(kind)?;
        let payload = self.read_payload().map_err(|cause| self.refused(cause))?;
        self.check_seal(Seal { bytes: payload.len() as u64, checksum: crc32fast::hash(&payload) })?;
        self.decode(&payload)
    }

    /// As [`load`](Self::load), with the same checks, but the value's large [arrays](graph::Array)
    /// stay in the file. They take no private memory, and processes share one copy.
    ///
    /// While the value lives the file may be deleted, or replaced as [`save`](super::save) and `mv`
    /// do. It must not be overwritten in place, as `cp` does: that can crash the process.
    ///
    /// A file of format 1, a pipe, or any file on a system other than Unix is loaded instead.
    pub fn map<T: DeserializeOwned>(self, kind: &str) -> Result<T, Error> {
        let Some(mapping) = self.mapping() else { return self.load(kind) };
        self.check_kind(kind)?;
        self.check_whole_file()?;
        let payload = (*mapping).as_ref().get(HEADER_BYTES..).unwrap_or_default();
        graph::bulk::borrowing_from(&mapping, || self.decode(payload))
    }

    #[allow(unsafe_code)]
    fn mapping(&self) -> Option<SharedBytes> {
        // Windows will not replace a file that is mapped, so a reader would block every update.
        if !cfg!(unix) || self.version() < 2 || !self.file.metadata().ok()?.is_file() {
            return None;
        }
        // SAFETY: the bytes must not change while they are mapped. Nothing here writes to an index
        // that has its name: a new file is renamed over it. `map` asks the same of other programs.
        let mapping = unsafe { memmap2::Mmap::map(&self.file) }.ok()?;
        Some(Arc::new(mapping))
    }

    /// Reads the file rather than its mapping, so that no page becomes resident until it is used.
    fn check_whole_file(&self) -> Result<(), Error> {
        let mut checksum = crc32fast::Hasher::new();
        let mut buffer = vec![0; CHECKSUM_BUFFER_BYTES];
        let mut payload = self.payload();
        let mut bytes = 0;
        loop {
            match payload.read(&mut buffer) {
                Ok(0) => return self.check_seal(Seal { bytes, checksum: checksum.finalize() }),
                Ok(count) => {
                    checksum.update(&buffer[..count]);
                    bytes += count as u64;
                }
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                Err(cause) => return Err(self.refused(cause)),
            }
        }
    }

    /// The payload, and up to one byte more, which shows whether something follows it.
    fn payload(&self) -> impl Read + '_ {
        self.opening.chain(&self.file).take(self.header.payload_bytes.saturating_add(1))
    }

    /// Memory follows the file's length, not the header's claim.
    fn read_payload(&self) -> io::Result<Vec<u8>> {
        let expected = self.file.metadata()?.len().min(self.size_in_bytes());
        let mut payload = Vec::new();
        payload.try_reserve_exact(usize::try_from(expected).unwrap_or(usize::MAX))?;
        self.payload().read_to_end(&mut payload)?;
        Ok(payload)
    }

    fn check_kind(&self, wanted: &str) -> Result<(), Error> {
        if self.kind() == wanted {
            return Ok(());
        }
        Err(self.fault(Fault::WrongKind { found: self.kind().into(), wanted: wanted.into() }))
    }

    fn check_seal(&self, seal: Seal) -> Result<(), Error> {
        let found = HEADER_BYTES as u64 + seal.bytes;
        let needed = self.size_in_bytes();
        let fault = if found < needed {
            Fault::Truncated { found, needed }
        } else if found > needed {
            Fault::Damaged("other bytes follow its end")
        } else if seal.checksum != self.checksum() {
            Fault::Damaged("its content fails its checksum")
        } else {
            return Ok(());
        };
        Err(self.fault(fault))
    }

    fn decode<T: DeserializeOwned>(&self, payload: &[u8]) -> Result<T, Error> {
        match decode(payload, self.version()) {
            Some((value, [])) => Ok(value),
            _ => Err(self.fault(Fault::WrongType)),
        }
    }

    fn fault(&self, fault: Fault) -> Error {
        Error::Index { file: self.name.clone(), fault }
    }

    fn refused(&self, cause: io::Error) -> Error {
        Error::Io { file: self.name.clone(), cause }
    }
}
