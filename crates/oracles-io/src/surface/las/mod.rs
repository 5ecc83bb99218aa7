//! LAS and LAZ: the ground points, or all but noise if none is classed as ground.

mod compressed;
mod header;

use std::io::{Read, Seek, SeekFrom};

use graph::Point3;

use self::header::Header;
use super::assemble::Points;
use super::{Source, SurfaceFile};
use crate::Error;

const GROUND: u8 = 2;
const NOISE: [u8; 2] = [7, 18];

pub(super) fn read(source: &Source) -> Result<SurfaceFile, Error> {
    let mut file = source.open()?;
    let header = Header::read(source, &mut file)?;
    let declared = header.records.declared(source)?;
    file.seek(SeekFrom::Start(header.points_start)).map_err(|cause| source.io(cause))?;

    let (mut points, mut has_ground) = (Points::default(), false);
    let mut visit = |point: &[u8]| {
        let class = class(&header, point);
        if class == Some(GROUND) && !std::mem::replace(&mut has_ground, true) {
            points.discard();
        }
        let is_wanted = |class| if has_ground { class == GROUND } else { !NOISE.contains(&class) };
        points.push(source, class.is_some_and(is_wanted).then(|| position(&header, point)))
    };
    if header.is_compressed {
        source.guarded(|| compressed::for_each_point(source, &mut file, &header, visit))?;
    } else {
        let mut point = vec![0; header.point_length];
        for _ in 0..header.count {
            file.read_exact(&mut point).map_err(|cause| source.io(cause))?;
            visit(&point)?;
        }
    }
    if !has_ground {
        source.warn("no point is classed as ground, so trees and roofs are part of the surface");
    }
    points.finish(source, declared)
}

/// `None` for a point that is withheld, which means deleted.
fn class(header: &Header, point: &[u8]) -> Option<u8> {
    match header.format {
        ..6 => (point[15] & 0x80 == 0).then_some(point[15] & 0x1f),
        _ => (point[15] & 0x04 == 0).then_some(point[16]),
    }
}

fn position(header: &Header, point: &[u8]) -> Point3 {
    let stored = |axis: usize| f64::from(i32::from_le_bytes(bytes_at(point, 4 * axis)));
    [0, 1, 2].map(|axis| stored(axis) * header.scale[axis] + header.offset[axis]).into()
}

fn bytes_at<const N: usize>(bytes: &[u8], start: usize) -> [u8; N] {
    std::array::from_fn(|index| bytes[start + index])
}
