//! The ways in which a strip or tile is packed.

use std::io::{self, Read};

use weezl::{BitOrder, LzwStatus};

/// Neither Deflate, LZW nor PackBits packs more bytes than this into one.
const GREATEST_RATIO: u64 = 4096;
/// ZSTD takes 4 bytes for a run of 128 KiB, and LZMA more.
const GREATEST_MODERN_RATIO: u64 = 32_768;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Compression {
    None,
    Lzw,
    Deflate,
    PackBits,
    Lzma,
    Zstd,
    Lerc,
}

impl Compression {
    /// The error names the method, as the subject of "not supported".
    pub(super) fn new(method: u32) -> Result<Self, String> {
        let name = match method {
            1 => return Ok(Self::None),
            5 => return Ok(Self::Lzw),
            8 | 32946 => return Ok(Self::Deflate),
            32773 => return Ok(Self::PackBits),
            34887 => return Ok(Self::Lerc),
            34925 => return Ok(Self::Lzma),
            50000 => return Ok(Self::Zstd),
            2..=4 => "CCITT",
            6 | 7 => "JPEG",
            34712 => "JPEG 2000",
            50001 => "WebP",
            50002 | 52546 => "JPEG XL",
            _ => &method.to_string(),
        };
        Err(format!("compression {name} is"))
    }

    /// With the others, libtiff pays no heed to the `Predictor` tag.
    pub(super) fn takes_predictor(self) -> bool {
        matches!(self, Self::Lzw | Self::Deflate | Self::Lzma | Self::Zstd)
    }

    /// The most that this many packed bytes can stand for.
    pub(super) fn most_unpacked(self, length: u64) -> u64 {
        length.saturating_mul(match self {
            Self::None => 1,
            Self::Lzw | Self::Deflate | Self::PackBits => GREATEST_RATIO,
            Self::Lzma | Self::Zstd => GREATEST_MODERN_RATIO,
            // A header alone holds a constant block of any size.
            Self::Lerc => u64::MAX,
        })
    }

    /// The bytes of a block, up to about `most`. LERC has no bytes to give, and is left as it is.
    pub(super) fn unpack(self, packed: Vec<u8>, most: usize) -> io::Result<Vec<u8>> {
        let most = most.min(self.most_unpacked(packed.len() as u64) as usize);
        match self {
            Self::None | Self::Lerc => Ok(packed),
            Self::Lzw => unpack_lzw(&packed, most),
            Self::PackBits => Ok(unpack_bits(&packed, most)),
            Self::Deflate => read_up_to(&mut flate2::bufread::ZlibDecoder::new(&*packed), most),
            Self::Lzma => read_up_to(&mut lzma_rust2::XzReader::new(&*packed, false), most),
            Self::Zstd => {
                let decoder = ruzstd::decoding::StreamingDecoder::new(&*packed);
                read_up_to(&mut decoder.map_err(io::Error::other)?, most)
            }
        }
    }
}

fn read_up_to(decoder: &mut dyn Read, most: usize) -> io::Result<Vec<u8>> {
    // Asking for one byte more takes the decoder to its checksum.
    let mut bytes = Vec::with_capacity(most + 1);
    decoder.take(most as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn unpack_lzw(mut packed: &[u8], most: usize) -> io::Result<Vec<u8>> {
    // Some writers leave out the end code, so what follows a full block is not looked at.
    let mut decoder = weezl::decode::Configuration::with_tiff_size_switch(BitOrder::Msb, 8)
        .with_yield_on_full_buffer(true)
        .build();
    let mut bytes = vec![0; most];
    let mut filled = 0;
    while filled < most {
        let step = decoder.decode_bytes(packed, &mut bytes[filled..]);
        packed = &packed[step.consumed_in..];
        filled += step.consumed_out;
        let status = step.status.map_err(io::Error::other)?;
        if matches!(status, LzwStatus::Done) || step.consumed_in + step.consumed_out == 0 {
            break;
        }
    }
    bytes.truncate(filled);
    Ok(bytes)
}

fn unpack_bits(mut packed: &[u8], most: usize) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(most);
    while let [header, rest @ ..] = packed
        && bytes.len() < most
    {
        let (count, taken) = match *header {
            literal @ 0..128 => (1, usize::from(literal) + 1),
            128 => (0, 0),
            run => (257 - usize::from(run), 1),
        };
        let Some((piece, rest)) = rest.split_at_checked(taken) else { break };
        (0..count).for_each(|_| bytes.extend_from_slice(piece));
        packed = rest;
    }
    bytes
}
