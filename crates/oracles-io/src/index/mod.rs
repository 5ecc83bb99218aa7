//! The container that every kind of index is stored in: a header, and any `serde` value.
//!
//! ```
//! use oracles_io::index::{self, IndexFile};
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("huts.oracle");
//! index::save(&path, "huts", &vec!["Hörnli", "Solvay"])?;
//!
//! let huts: Vec<String> = IndexFile::open(&path)?.load("huts")?;
//! assert_eq!(huts[1], "Solvay");
//! assert!(IndexFile::open(&path)?.load::<Vec<String>>("lakes").is_err());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod header;

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};

use postcard::ser_flavors::Flavor;
use serde::Serialize;
use serde::de::DeserializeOwned;

use self::header::{HEADER_BYTES, Header, KIND_BYTES};
use crate::Error;
use crate::output::OutputFile;

/// The format version that is written, and the newest that is read.
pub const FORMAT_VERSION: u32 = 1;

/// Why a file is not the stored index that was asked for.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum Fault {
    #[error("this is not a stored index")]
    NotAnIndex,
    #[error("the index is truncated: it has {found} bytes, and needs {needed}")]
    Truncated { found: u64, needed: u64 },
    #[error("the index is damaged: {0}")]
    Damaged(&'static str),
    #[error(
        "the index has the newer format version {version}, and this release reads up to \
         {FORMAT_VERSION}; upgrade, or build the index again"
    )]
    Newer { version: u32 },
    #[error("the index is of the wrong kind: {found:?}, not {wanted:?}")]
    WrongKind { found: String, wanted: String },
}

/// Stores `value` at `path`, under a `kind` of at most 32 bytes. On any failure, a file that was
/// already there is untouched.
pub fn save(path: impl AsRef<Path>, kind: &str, value: &impl Serialize) -> Result<(), Error> {
    let mut output = OutputFile::create(path)?;
    write(&mut output, kind, value).map_err(|cause| output.error(cause))?;
    output.commit()
}

fn write(output: &mut OutputFile, kind: &str, value: &impl Serialize) -> io::Result<()> {
    if kind.len() > KIND_BYTES || kind.contains('\0') {
        return Err(io::Error::other(format!("{kind:?} cannot be the name of a kind")));
    }
    output.write_all(&[0; HEADER_BYTES])?;
    let mut payload = Payload { output, checksum: Default::default(), bytes: 0, failure: None };
    if let Err(refusal) = postcard::serialize_with_flavor(value, &mut payload) {
        return Err(payload.failure.unwrap_or_else(|| io::Error::other(refusal)));
    }
    let header = Header {
        version: FORMAT_VERSION,
        kind: kind.into(),
        payload_bytes: payload.bytes,
        payload_checksum: payload.checksum.finalize(),
    };
    output.rewind()?;
    output.write_all(&header.to_bytes())
}

/// Streams the payload to the file, so that saving needs no copy of it. Keeps the cause of a
/// failure, which postcard's own writer drops.
struct Payload<'a> {
    output: &'a mut OutputFile,
    checksum: crc32fast::Hasher,
    bytes: u64,
    failure: Option<io::Error>,
}

impl Flavor for &mut Payload<'_> {
    type Output = ();

    fn try_push(&mut self, byte: u8) -> postcard::Result<()> {
        self.try_extend(&[byte])
    }

    fn try_extend(&mut self, bytes: &[u8]) -> postcard::Result<()> {
        self.checksum.update(bytes);
        self.bytes += bytes.len() as u64;
        self.output.write_all(bytes).map_err(|cause| {
            self.failure = Some(cause);
            postcard::Error::SerializeBufferFull
        })
    }

    fn finalize(self) -> postcard::Result<()> {
        Ok(())
    }
}

/// A stored index whose header has been read and checked.
#[derive(Debug)]
pub struct IndexFile {
    name: PathBuf,
    file: File,
    header: Header,
}

impl IndexFile {
    /// Reads the header alone.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let name = path.as_ref();
        let mut opening = Vec::new();
        let file = File::open(name)
            .and_then(|file| {
                (&file).take(HEADER_BYTES as u64).read_to_end(&mut opening).map(|_| file)
            })
            .map_err(|cause| Error::Io { file: name.into(), cause })?;
        let header =
            Header::parse(&opening).map_err(|fault| Error::Index { file: name.into(), fault })?;
        Ok(Self { name: name.into(), file, header })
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

    /// Reads and checks the rest. While it runs, memory holds the file's bytes beside the value.
    pub fn load<T: DeserializeOwned>(self, kind: &str) -> Result<T, Error> {
        let refuse = |fault| Error::Index { file: self.name.clone(), fault };
        if self.kind() != kind {
            return Err(refuse(Fault::WrongKind {
                found: self.kind().into(),
                wanted: kind.into(),
            }));
        }
        let payload =
            self.payload().map_err(|cause| Error::Io { file: self.name.clone(), cause })?;
        self.decode(&payload).map_err(refuse)
    }

    /// The payload and up to one byte more. Memory follows the file's length, not the header's claim.
    fn payload(&self) -> io::Result<Vec<u8>> {
        let most = self.header.payload_bytes.saturating_add(1);
        let mut payload = Vec::new();
        let expected = usize::try_from(self.file.metadata()?.len().min(most));
        payload.try_reserve_exact(expected.unwrap_or(usize::MAX))?;
        (&self.file).take(most).read_to_end(&mut payload)?;
        Ok(payload)
    }

    fn decode<T: DeserializeOwned>(&self, payload: &[u8]) -> Result<T, Fault> {
        let (found, needed) = ((HEADER_BYTES + payload.len()) as u64, self.size_in_bytes());
        if found < needed {
            return Err(Fault::Truncated { found, needed });
        }
        if found > needed {
            return Err(Fault::Damaged("other bytes follow its end"));
        }
        if crc32fast::hash(payload) != self.header.payload_checksum {
            return Err(Fault::Damaged("its content fails its checksum"));
        }
        match postcard::take_from_bytes(payload) {
            Ok((value, [])) => Ok(value),
            _ => Err(Fault::Damaged("its content is inconsistent")),
        }
    }
}
