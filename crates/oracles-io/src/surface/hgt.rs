//! SRTM tiles: a square of big-endian heights in metres, placed by the file's name.

use std::io::Read;

use graph::{GridLayout, Point2};

use super::crs::Declared;
use super::encoding::Encoding;
use super::raster::Raster;
use super::{Source, sidecars};
use crate::Error;

const VOID: f64 = -32768.0;

pub(super) fn open<'a>(source: &'a Source) -> Result<Raster<'a>, Error> {
    let name = source.file_name().to_string_lossy().to_uppercase();
    let corner = name.as_bytes().windows(7).find_map(south_west).ok_or_else(|| {
        source.invalid("an SRTM tile is placed by its name, which must be like N42E001.hgt")
    })?;
    let (columns, rows) = size(source.length).ok_or_else(|| {
        source.invalid(format!(
            "{} bytes are not a whole tile, such as 1201 or 3601 cells square; is it cut short?",
            source.length
        ))
    })?;
    let layout =
        GridLayout::new(columns, rows, (1.0 / (columns - 1) as f64, 1.0 / (rows - 1) as f64))
            .with_north_west([corner.x, corner.y + 1.0]);

    let (mut file, mut pairs) = (source.reopened(0), vec![[0; 2]; columns]);
    let read_row = move |_, values: &mut Vec<f64>| {
        file.read_exact(pairs.as_flattened_mut()).map_err(|cause| source.io(cause))?;
        values.extend(pairs.iter().map(|&pair| f64::from(i16::from_be_bytes(pair))));
        Ok(())
    };
    let (declared, encoding) = (Declared::wgs84(), Encoding::plain(Some(VOID)));
    sidecars::complete(source, Raster { layout, declared, encoding, rows: Box::new(read_row) })
}

/// The corner that a name such as `N42E001` gives.
fn south_west(name: &[u8]) -> Option<Point2> {
    let angle = |part: &[u8], [positive, negative]: [u8; 2]| {
        let digit = |sum: u32, &digit: &u8| Some(sum * 10 + char::from(digit).to_digit(10)?);
        let degrees = f64::from(part[1..].iter().try_fold(0, digit)?);
        (part[0] == positive).then_some(degrees).or((part[0] == negative).then_some(-degrees))
    };
    Some(Point2::new(angle(&name[3..], *b"EW")?, angle(&name[..3], *b"NS")?))
}

/// The columns and rows of a tile that is this many bytes long.
fn size(bytes: u64) -> Option<(usize, usize)> {
    // Beyond 50° of latitude, some one-second tiles have half the columns.
    if bytes == 2 * 1801 * 3601 {
        return Some((1801, 3601));
    }
    let side = (bytes / 2).isqrt();
    (side >= 2 && 2 * side * side == bytes).then_some((side as usize, side as usize))
}
