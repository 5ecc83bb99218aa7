//! The 64 bytes that open every stored index. Their layout is the same in every format version,
//! which is what tells a newer file from a damaged one.

use super::{FORMAT_VERSION, Fault};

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

    /// `bytes` are the file's first [`HEADER_BYTES`], or all that it has.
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
