//! The header of LAS 1.0 to 1.4, and the records that hold the coordinate system.

use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom};

use super::super::crs::{Declared, GeoKeys};
use super::{Source, bytes_at};
use crate::Error;

const SHORT_HEADER: usize = 227;
/// Since LAS 1.4.
const LONG_HEADER: usize = 375;
/// The least length of a point in each format.
const POINT_LENGTHS: [usize; 11] = [20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67];
const LONGEST_POINT: usize = 4096;
/// Of a record that is read: a coordinate system, or the description of the compression.
const LONGEST_RECORD: u64 = 1 << 20;

pub(super) struct Header {
    pub(super) points_start: u64,
    pub(super) count: u64,
    pub(super) format: u8,
    pub(super) is_compressed: bool,
    pub(super) point_length: usize,
    pub(super) scale: [f64; 3],
    pub(super) offset: [f64; 3],
    /// Where the points end at the latest.
    pub(super) points_end: u64,
    pub(super) records: Records,
}

/// The variable-length records that matter here.
#[derive(Default)]
pub(super) struct Records {
    keys: GeoKeys,
    well_known_text: String,
    prefers_text: bool,
    pub(super) compression: Vec<u8>,
}

impl Header {
    pub(super) fn read(source: &Source, file: &mut BufReader<File>) -> Result<Self, Error> {
        let mut bytes = [0; LONG_HEADER];
        file.read_exact(&mut bytes[..SHORT_HEADER]).map_err(|cause| source.io(cause))?;
        if !bytes.starts_with(b"LASF") {
            return Err(source.invalid("a LAS file starts with `LASF`"));
        }
        let length = u16::from_le_bytes(bytes_at(&bytes, 94));
        if bytes[25] >= 4 && usize::from(length) >= LONG_HEADER {
            file.read_exact(&mut bytes[SHORT_HEADER..]).map_err(|cause| source.io(cause))?;
        }
        let short = |at| u64::from(u32::from_le_bytes(bytes_at(&bytes, at)));
        let long = |at| u64::from_le_bytes(bytes_at(&bytes, at));
        let triple = |at: usize| [0, 8, 16].map(|step| f64::from_bits(long(at + step)));
        let (late_start, late_count) = (long(235), short(243));

        let mut header = Self {
            points_start: short(96),
            count: if long(247) > 0 { long(247) } else { short(107) },
            format: bytes[104] & 0x3f,
            is_compressed: bytes[104] & 0xc0 != 0,
            point_length: u16::from_le_bytes(bytes_at(&bytes, 105)).into(),
            scale: triple(131),
            offset: triple(155),
            points_end: if late_count > 0 { late_start.min(source.length) } else { source.length },
            records: Records { prefers_text: bytes[6] & 0x10 != 0, ..Records::default() },
        };
        header.check(source)?;
        let early = u64::from(length)..header.points_start;
        header.records.read::<2>(source, file, early, short(100))?;
        header.records.read::<8>(source, file, late_start..source.length, late_count)?;
        Ok(header)
    }

    fn check(&self, source: &Source) -> Result<(), Error> {
        let Self { format, point_length, count, scale, offset, .. } = *self;
        let Some(&least) = POINT_LENGTHS.get(usize::from(format)) else {
            return Err(source.unsupported(format!("point format {format} is not supported")));
        };
        if !(least..=LONGEST_POINT).contains(&point_length) {
            return Err(source.invalid(format!(
                "a point of format {format} takes {least} to {LONGEST_POINT} bytes, not {point_length}"
            )));
        }
        if !scale.iter().all(|s| s.is_normal()) || !offset.iter().all(|o| o.is_finite()) {
            return Err(
                source.invalid(format!("the scale {scale:?} or offset {offset:?} is unusable"))
            );
        }
        let stored = if self.is_compressed { 0 } else { count.saturating_mul(point_length as u64) };
        if self.points_start.saturating_add(stored) > self.points_end {
            return Err(source.invalid(format!(
                "the header promises {count} points, but the file is too short for them"
            )));
        }
        Ok(())
    }
}

impl Records {
    /// Reads `count` records whose lengths take `WIDTH` bytes each.
    fn read<const WIDTH: usize>(
        &mut self,
        source: &Source,
        file: &mut BufReader<File>,
        mut room: std::ops::Range<u64>,
        count: u64,
    ) -> Result<(), Error> {
        let io = |cause| source.io(cause);
        let overrun = || source.invalid("a variable-length record is cut short");
        for _ in 0..count {
            let (mut opening, mut length) = ([0; 20], [0; 8]);
            let start = room.start.saturating_add(20 + WIDTH as u64 + 32);
            if start > room.end {
                return Err(overrun());
            }
            file.seek(SeekFrom::Start(room.start)).map_err(io)?;
            file.read_exact(&mut opening).and(file.read_exact(&mut length[..WIDTH])).map_err(io)?;
            let length = u64::from_le_bytes(length);
            room.start =
                start.checked_add(length).filter(|&end| end <= room.end).ok_or_else(overrun)?;

            let owner = opening[2..18].split(|&byte| byte == 0).next().unwrap_or_default();
            if matches!(owner, b"LASF_Projection" | b"laszip encoded") && length <= LONGEST_RECORD {
                let mut content = vec![0; length as usize];
                file.seek_relative(32).and(file.read_exact(&mut content)).map_err(io)?;
                self.keep(u16::from_le_bytes(bytes_at(&opening, 18)), content);
            }
        }
        Ok(())
    }

    fn keep(&mut self, id: u16, content: Vec<u8>) {
        match id {
            2112 => self.well_known_text = String::from_utf8_lossy(&content).into_owned(),
            22204 => self.compression = content,
            34735 => {
                let pairs = content.as_chunks().0.iter();
                self.keys.directory = pairs.map(|&pair| u16::from_le_bytes(pair)).collect();
            }
            34736 => {
                let numbers = content.as_chunks().0.iter();
                self.keys.numbers = numbers.map(|&bytes| f64::from_le_bytes(bytes)).collect();
            }
            34737 => self.keys.text = content,
            _ => {}
        }
    }

    /// The coordinate system, from whichever description the header prefers and is usable.
    pub(super) fn declared(&self, source: &Source) -> Result<Declared, Error> {
        let text = Declared::from_text(&self.well_known_text).unwrap_or_default();
        let keys = self.keys.declared();
        let (mut first, second) = if self.prefers_text { (text, keys) } else { (keys, text) };
        first.height_unit = first.height_unit.or(second.height_unit);
        first.or_else(|| Ok(second))?.or_else(|| Declared::beside(source))
    }
}
