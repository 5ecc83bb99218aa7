//! The 64 bytes that open every stored index. Their layout is the same in every format version,
//! which is what tells a newer file from a damaged one.

/// The format version that is written, and the newest that is read.
pub const FORMAT_VERSION: u32 = 2;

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
    #[error(
        "the index is whole, but does not hold a valid value of the type that was asked for; one \
         that the command built opens with `oracles_index::Index::open`"
    )]
    WrongType,
}

pub(super) const HEADER_BYTES: usize = 64;
/// The first byte and the line end show up a transfer in text mode.
const MAGIC: [u8; 12] = *b"\x89ORACLES\r\n\x1a\n";
pub(super) const KIND_BYTES: usize = 32;

#[derive(Clone, Debug)]
pub(super) struct Header {
    pub(super) version: u32,
    pub(super) kind: String,
    pub(super) payload_bytes: u64,
    pub(super) payload_checksum: u32,
}

impl Header {
    pub(super) fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = [&MAGIC[..], &self.version.to_le_bytes(), self.kind.as_bytes()].concat();
        bytes.resize(MAGIC.len() + 4 + KIND_BYTES, 0);
        bytes.extend(self.payload_bytes.to_le_bytes());
        bytes.extend(self.payload_checksum.to_le_bytes());
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes
    }

    /// `bytes` start the file, and are at least [`HEADER_BYTES`] unless it has no more.
    pub(super) fn parse(bytes: &[u8]) -> Result<Self, Fault> {
        let wrong = bytes.iter().zip(MAGIC).filter(|&(&found, magic)| found != magic).count();
        if wrong > usize::from(bytes.len() >= MAGIC.len()) {
            return Err(Fault::NotAnIndex);
        }
        let Some(bytes) = bytes.first_chunk::<HEADER_BYTES>() else {
            return Err(Fault::Truncated {
                found: bytes.len() as u64,
                needed: HEADER_BYTES as u64,
            });
        };
        let word = |at: usize| u32::from_le_bytes(std::array::from_fn(|index| bytes[at + index]));
        if crc32fast::hash(&bytes[..60]) != word(60) {
            return Err(Fault::Damaged("its header fails its checksum"));
        }
        match word(12) {
            0 => Err(Fault::Damaged("it has no format version")),
            version if version > FORMAT_VERSION => Err(Fault::Newer { version }),
            version => Ok(Self {
                version,
                kind: String::from_utf8_lossy(&bytes[16..48]).trim_end_matches('\0').into(),
                payload_bytes: u64::from(word(48)) | u64::from(word(52)) << 32,
                payload_checksum: word(56),
            }),
        }
    }
}
