//! How a value becomes a payload, and back.
//!
//! A payload is the `postcard` encoding of the value. From format 2 on, zeros stand before each
//! large array, so that it starts on a cache line and can be read where it lies.

use std::io::{self, Write};

use graph::bulk::is_in_array;
use postcard::de_flavors::{self, Slice};
use postcard::ser_flavors;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// The header's length is a multiple of this, so the payload's offsets align as the file's do.
const ALIGNMENT: usize = 64;
/// Smaller arrays are cheap to copy, and would be bloated by padding.
const LARGE_ARRAY_BYTES: usize = 4096;

/// The zeros between `offset` and a run of `length` bytes that is to follow it.
#[inline]
fn padding(offset: u64, length: usize) -> usize {
    if length >= LARGE_ARRAY_BYTES && is_in_array() {
        (offset.next_multiple_of(ALIGNMENT as u64) - offset) as usize
    } else {
        0
    }
}

/// The length and checksum of a payload.
pub(super) struct Seal {
    pub(super) bytes: u64,
    pub(super) checksum: u32,
}

/// Streams `value` to `output` in the current format, so that saving needs no copy of it.
pub(super) fn encode(value: &impl Serialize, output: &mut impl Write) -> io::Result<Seal> {
    let mut encoder = Encoder { output, checksum: Default::default(), bytes: 0, failure: None };
    match postcard::serialize_with_flavor(value, &mut encoder) {
        Ok(()) => Ok(Seal { bytes: encoder.bytes, checksum: encoder.checksum.finalize() }),
        Err(refusal) => Err(encoder.failure.unwrap_or_else(|| io::Error::other(refusal))),
    }
}

struct Encoder<'a, W> {
    output: &'a mut W,
    checksum: crc32fast::Hasher,
    bytes: u64,
    /// The cause of a failure, which postcard's own error drops.
    failure: Option<io::Error>,
}

impl<W: Write> Encoder<'_, W> {
    fn append(&mut self, bytes: &[u8]) -> postcard::Result<()> {
        self.checksum.update(bytes);
        self.bytes += bytes.len() as u64;
        self.output.write_all(bytes).map_err(|cause| {
            self.failure = Some(cause);
            postcard::Error::SerializeBufferFull
        })
    }
}

impl<W: Write> ser_flavors::Flavor for &mut Encoder<'_, W> {
    type Output = ();

    fn try_push(&mut self, byte: u8) -> postcard::Result<()> {
        self.append(&[byte])
    }

    fn try_extend(&mut self, bytes: &[u8]) -> postcard::Result<()> {
        let zeros = padding(self.bytes, bytes.len());
        if zeros > 0 {
            self.append(&[0; ALIGNMENT][..zeros])?;
        }
        self.append(bytes)
    }

    fn finalize(self) -> postcard::Result<()> {
        Ok(())
    }
}

/// The value that `payload` starts with, and the bytes after it.
pub(super) fn decode<T: DeserializeOwned>(payload: &[u8], version: u32) -> Option<(T, &[u8])> {
    let decoder = Decoder { rest: Slice::new(payload), total: payload.len(), pads: version >= 2 };
    let mut deserializer = postcard::Deserializer::from_flavor(decoder);
    let value = graph::format::reading(version, || T::deserialize(&mut deserializer)).ok()?;
    Some((value, deserializer.finalize().ok()?))
}

struct Decoder<'de> {
    rest: Slice<'de>,
    total: usize,
    pads: bool,
}

impl<'de> de_flavors::Flavor<'de> for Decoder<'de> {
    type Remainder = &'de [u8];
    type Source = &'de [u8];

    #[inline]
    fn pop(&mut self) -> postcard::Result<u8> {
        self.rest.pop()
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        self.rest.size_hint()
    }

    #[inline]
    fn try_take_n(&mut self, length: usize) -> postcard::Result<&'de [u8]> {
        if self.pads {
            let offset = self.total - self.rest.size_hint().unwrap_or(0);
            self.rest.try_take_n(padding(offset as u64, length))?;
        }
        self.rest.try_take_n(length)
    }

    fn finalize(self) -> postcard::Result<&'de [u8]> {
        self.rest.finalize()
    }
}
