//! From the unpacked bytes of a row to its numbers.

use std::iter::StepBy;
use std::ops::Range;

/// The type of a sample, with its size in bits.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Number {
    Unsigned(usize),
    Signed(usize),
    Float(usize),
}

impl Number {
    /// From `SampleFormat` and `BitsPerSample`. The error is the subject of "not supported".
    pub(super) fn new(format: u32, bits: u32) -> Result<Self, String> {
        match (format, bits as usize) {
            (1 | 4, bits @ (1..=32 | 64)) => Ok(Self::Unsigned(bits)),
            (2, bits @ (1..=32 | 64)) => Ok(Self::Signed(bits)),
            (3, bits @ (16 | 24 | 32 | 64)) => Ok(Self::Float(bits)),
            (5 | 6, _) => Err("complex samples are".into()),
            _ => Err(format!("samples of {bits} bits in format {format} are")),
        }
    }

    pub(super) fn bits(self) -> usize {
        let (Self::Unsigned(bits) | Self::Signed(bits) | Self::Float(bits)) = self;
        bits
    }

    /// A no-data value as it is stored.
    pub(super) fn round(self, value: f64) -> f64 {
        if self == Self::Float(32) { (value as f32).into() } else { value }
    }

    /// Makes holes of the short floats on either side of a no-data value that they cannot hold.
    /// GDAL stores -9999 in 16 bits as -9992, and NumPy as -10000.
    pub(super) fn clear_rounded(self, no_data: f64, values: &mut [f64]) {
        let fraction_bits = match self {
            Self::Float(16) => 10.0,
            Self::Float(24) => 16.0,
            _ => return,
        };
        let step = (no_data.abs().log2().floor() - fraction_bits).exp2();
        if no_data % step != 0.0 {
            let near = values.iter_mut().filter(|value| (**value - no_data).abs() < step);
            near.for_each(|value| *value = f64::NAN);
        }
    }

    /// The integer that `value` is with its bytes in the other order.
    pub(super) fn swap_bytes(self, value: f64) -> f64 {
        self.decode((value as i64 as u64).swap_bytes() >> (64 - self.bits()))
    }

    /// Appends the numbers at these positions in a row whose predictor has been undone.
    pub(super) fn append(self, row: &[u8], samples: StepBy<Range<usize>>, values: &mut Vec<f64>) {
        macro_rules! append {
            ($type:ty) => {{
                let stored = row.as_chunks().0;
                values.extend(samples.map(|at| <$type>::from_le_bytes(stored[at]) as f64))
            }};
        }
        match self {
            Self::Unsigned(8) => append!(u8),
            Self::Unsigned(16) => append!(u16),
            Self::Signed(16) => append!(i16),
            Self::Float(32) => append!(f32),
            Self::Float(64) => append!(f64),
            _ => values.extend(samples.map(|at| self.decode(self.bits_at(row, at)))),
        }
    }

    fn bits_at(self, row: &[u8], sample: usize) -> u64 {
        let (start, end) = (sample * self.bits(), (sample + 1) * self.bits());
        let bytes = row[start / 8..end.div_ceil(8)].iter();
        let push = |word: u64, &byte: &u8| word << 8 | u64::from(byte);
        match self {
            Self::Float(_) | Self::Unsigned(8 | 16 | 32 | 64) | Self::Signed(8 | 16 | 32 | 64) => {
                bytes.rev().fold(0, push)
            }
            // Odd sizes are packed from the high bit. GDAL counts 24 among them.
            _ => {
                (bytes.fold(0, push) >> (end.next_multiple_of(8) - end)) & ((1 << self.bits()) - 1)
            }
        }
    }

    fn decode(self, bits: u64) -> f64 {
        match self {
            Self::Unsigned(_) => bits as f64,
            Self::Signed(size) => ((bits << (64 - size)) as i64 >> (64 - size)) as f64,
            Self::Float(16) => short_float(bits, 5, 10),
            Self::Float(24) => short_float(bits, 7, 16),
            Self::Float(32) => f32::from_bits(bits as u32).into(),
            Self::Float(_) => f64::from_bits(bits),
        }
    }
}

/// A float laid out as in IEEE 754, with fields of these sizes.
fn short_float(bits: u64, exponent_bits: i32, fraction_bits: i32) -> f64 {
    let top_exponent = (1 << exponent_bits) - 1;
    let exponent = (bits >> fraction_bits) as i32 & top_exponent;
    let fraction = (bits & ((1 << fraction_bits) - 1)) as f64 / f64::from(1 << fraction_bits);
    let bias = top_exponent / 2;
    let magnitude = match exponent {
        0 => fraction * 2f64.powi(1 - bias),
        _ if exponent < top_exponent => (1.0 + fraction) * 2f64.powi(exponent - bias),
        _ if fraction == 0.0 => f64::INFINITY,
        _ => f64::NAN,
    };
    if bits >> (exponent_bits + fraction_bits) == 0 { magnitude } else { -magnitude }
}

/// What is done to a row so that it packs better.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Predictor {
    None,
    /// Each sample is stored as its difference from the one to its left.
    Horizontal,
    /// The row is split into its samples' first bytes, their second, and so on; then each byte is
    /// stored as a difference.
    FloatingPoint,
}

impl Predictor {
    /// From the `Predictor` tag. The error is the subject of "not supported".
    pub(super) fn new(tag: Option<u32>, number: Number) -> Result<Self, String> {
        match (tag.unwrap_or(1), number.bits()) {
            (1, _) => Ok(Self::None),
            (2, 8 | 16 | 32 | 64) => Ok(Self::Horizontal),
            (3, 16 | 24 | 32 | 64) => Ok(Self::FloatingPoint),
            (tag, bits) => Err(format!("predictor {tag} with samples of {bits} bits is")),
        }
    }

    /// Restores a row of `bands` samples a cell, and makes those of whole bytes little-endian.
    pub(super) fn undo(self, row: &mut [u8], number: Number, bands: usize, is_big_endian: bool) {
        let size = number.bits() / 8;
        if self == Self::FloatingPoint {
            accumulate::<1>(row, bands);
            let planes = row.to_vec();
            // The most significant bytes come first, whatever the file's byte order.
            for (byte, plane) in planes.chunks_exact(row.len() / size).rev().enumerate() {
                row.chunks_exact_mut(size).zip(plane).for_each(|(to, &from)| to[byte] = from);
            }
            return;
        }
        if is_big_endian && number.bits().is_multiple_of(8) {
            row.chunks_exact_mut(size).for_each(<[u8]>::reverse);
        }
        match (self, size) {
            (Self::Horizontal, 1) => accumulate::<1>(row, bands),
            (Self::Horizontal, 2) => accumulate::<2>(row, bands),
            (Self::Horizontal, 4) => accumulate::<4>(row, bands),
            (Self::Horizontal, _) => accumulate::<8>(row, bands),
            _ => {}
        }
    }
}

/// Turns differences into sums, band by band, among little-endian words of `SIZE` bytes.
fn accumulate<const SIZE: usize>(row: &mut [u8], bands: usize) {
    let words = row.as_chunks_mut::<SIZE>().0;
    for band in 0..bands {
        let mut sum = 0u64;
        for word in words[band..].iter_mut().step_by(bands) {
            let mut wide = [0; 8];
            wide[..SIZE].copy_from_slice(word);
            sum = sum.wrapping_add(u64::from_le_bytes(wide));
            word.copy_from_slice(&sum.to_le_bytes()[..SIZE]);
        }
    }
}
