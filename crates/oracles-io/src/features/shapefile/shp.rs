//! The records of a `.shp`, and the shape in each.
//!
//! The `shapefile` crate decodes a shape. It reserves memory for whatever counts a record claims, so
//! the records are found and checked here first.

use std::io::Cursor;

use graph::Point2;
use shapefile::{ReadableShape, Shape};

use super::rings;
use crate::features::layer::Holds;
use crate::geometry::{Geometry, Line};

/// The length of the header of a `.shp` or a `.shx`.
pub(super) const HEADER: usize = 100;

const NULL: usize = 0;
const POINT: usize = 1;
const POLYLINE: usize = 3;
const POLYGON: usize = 5;
const MULTIPOINT: usize = 8;
const MULTIPATCH: usize = 31;

/// What the file that has this header holds.
pub(super) fn holds(header: &[u8]) -> Holds {
    match little(header, 32).map(plain_type) {
        Some(POINT | MULTIPOINT) => Holds::Points,
        Some(POLYLINE) => Holds::Lines,
        Some(POLYGON) => Holds::Polygons,
        _ => Holds::Anything,
    }
}

/// The content of each record. An editor may leave dead ones in the `.shp`, which only the `index`
/// passes over.
pub(super) fn records<'a>(shp: &'a [u8], index: Option<&[u8]>) -> Result<Vec<&'a [u8]>, String> {
    let cut_short = |count: usize| format!("the .shp is cut short, at shape {}", count + 1);
    let record_at =
        |offset: usize| shp.get(offset..)?.get(8..)?.get(..words(shp.get(offset..)?, 4)?);
    let end = words(shp, 24).filter(|_| shp.len() >= HEADER).ok_or_else(|| cut_short(0))?;
    let mut records = Vec::new();
    let mut used = HEADER;
    let Some(entries) = index.and_then(|index| index.get(HEADER..)) else {
        // Padding may follow the stated end, but a writer that stopped early states too little.
        while used < end || words(shp, used).is_some_and(|number| number > 0) {
            let record = record_at(used).ok_or_else(|| cut_short(records.len()))?;
            used += 8 + record.len();
            records.push(record);
        }
        return Ok(records);
    };
    if index.and_then(|index| words(index, 24)) > Some(HEADER + entries.len()) {
        return Err("the .shx is cut short; the shapes can be read without it".into());
    }
    for entry in entries.as_chunks::<8>().0 {
        let record = words(entry, 0).filter(|&offset| offset >= HEADER).and_then(record_at);
        let record =
            record.ok_or_else(|| cut_short(records.len()) + ", or the .shx is not its own")?;
        used += 8 + record.len();
        if used > shp.len() {
            return Err("the .shx lists more than the .shp holds".into());
        }
        records.push(record);
    }
    Ok(records)
}

pub(super) fn geometry(record: &[u8]) -> Result<Geometry, String> {
    let mut geometry = Geometry::default();
    let kind = little(record, 0).map_or(NULL, plain_type);
    let plan = |point: &shapefile::Point| Point2::new(point.x, point.y);
    match decode(record, kind)? {
        Shape::Point(point) => {
            // Any number this low means that there is none.
            let is_given = |point: &Point2| !(point.x.is_nan() || point.x < -1e38);
            geometry.points.extend(Some(plan(&point)).filter(is_given));
        }
        Shape::Multipoint(many) => geometry.points.extend(many.points().iter().map(plan)),
        Shape::Polyline(parts) => {
            let line = |part: &Vec<_>| part.iter().map(plan).collect::<Line>();
            geometry.lines.extend(parts.parts().iter().map(line));
        }
        _ => {}
    }
    geometry.height = height(record);
    let mut geometry = geometry.finite()?;
    if kind == POLYGON {
        geometry.polygons = rings::polygons(std::mem::take(&mut geometry.lines))?;
    }
    Ok(geometry)
}

/// The height of a PointZ, or of a MultiPointZ that has one point.
fn height(record: &[u8]) -> Option<f64> {
    const POINT_Z: usize = 11;
    const MULTIPOINT_Z: usize = 18;
    let at = match little(record, 0)? {
        POINT_Z => 20,
        // After the box, the count, the point, and the range of heights.
        MULTIPOINT_Z => 72,
        _ => return None,
    };
    Some(f64::from_le_bytes(*record.get(at..)?.first_chunk()?)).filter(|&height| height > -1e38)
}

/// Heights and measures follow the plan, and a polygon is laid out as a polyline is. So each shape
/// is decoded as the plain type that its start has the form of.
fn decode(record: &[u8], kind: usize) -> Result<Shape, String> {
    let (code, length) = match kind {
        NULL => return Ok(Shape::NullShape),
        POINT => (POINT, Some(20)),
        MULTIPOINT => (
            MULTIPOINT,
            little(record, 36).and_then(|count| count.checked_mul(16)?.checked_add(40)),
        ),
        POLYLINE | POLYGON => (POLYLINE, length_of_parts(record)),
        MULTIPATCH => {
            return Err("a MultiPatch is not read; `ogr2ogr -nlt MULTIPOLYGON` converts it".into());
        }
        _ => return Err(format!("{kind} is not a type of shape")),
    };
    let plain = length.and_then(|length| record.get(..length));
    let mut plain = plain.ok_or("the shape's counts do not fit its record")?.to_vec();
    plain[0] = code as u8;
    let length = plain.len() as i32;
    Shape::read_from(&mut Cursor::new(plain), length).map_err(|cause| cause.to_string())
}

/// The length of a polyline in plan, if its parts run in order through all its points.
fn length_of_parts(record: &[u8]) -> Option<usize> {
    let part_count = little(record, 36)?;
    let point_count = little(record, 40)?;
    let starts = record.get(44..)?.get(..part_count.checked_mul(4)?)?;
    let starts = starts.as_chunks().0.iter().map(|&start| u32::from_le_bytes(start) as usize);
    let mut bounds = starts.chain([point_count]).peekable();
    (bounds.peek() == Some(&0) && bounds.is_sorted()).then_some(())?;
    point_count.checked_mul(16)?.checked_add(44 + 4 * part_count)
}

/// The codes of types with heights are 10 more, and of those with measures 20.
fn plain_type(code: usize) -> usize {
    if code < 30 { code % 10 } else { code }
}

fn little(bytes: &[u8], at: usize) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?) as usize)
}

/// In bytes, a length or an offset that is stored big-endian, in words of 16 bits.
fn words(bytes: &[u8], at: usize) -> Option<usize> {
    (u32::from_be_bytes(*bytes.get(at..)?.first_chunk()?) as usize).checked_mul(2)
}
