//! LAS and LAZ: the points of the chosen classes; or else the ground, or all but noise if there is none.

mod compressed;
mod header;

use std::io::{Read, Seek, SeekFrom};

use graph::Point3;

use self::header::Header;
use super::assemble::Points;
use super::{Classes, Source, SurfaceFile};
use crate::Error;

const GROUND: u8 = 2;
/// Model key-points, which are the ground that thinning must keep. From point format 6 on a flag
/// marks them, and this class is reserved.
const KEY_POINT: u8 = 8;
const NOISE: [u8; 2] = [7, 18];

pub(super) fn read(source: &Source) -> Result<SurfaceFile, Error> {
    let mut file = source.open()?;
    let header = Header::read(source, &mut file)?;
    let declared = header.records.declared(source)?;
    file.seek(SeekFrom::Start(header.points_start)).map_err(|cause| source.io(cause))?;

    let ground = Classes::from_iter(match header.format {
        ..6 => vec![GROUND, KEY_POINT],
        _ => vec![GROUND],
    });
    let chosen = source.options.chosen_classes();
    let wanted = chosen.unwrap_or(ground);
    let mut points = Points::default();
    let mut found = Classes::default();
    let mut has_wanted = false;
    let mut visit = |point: &[u8]| {
        let Some(class) = class(&header, point) else { return points.push(source, None) };
        found.insert(class);
        let is_wanted = wanted.contains(class);
        if is_wanted && !std::mem::replace(&mut has_wanted, true) {
            points.discard();
        }
        // Until the first ground point, the file may turn out to have none.
        let may_serve = !has_wanted && chosen.is_none() && !NOISE.contains(&class);
        points.push(source, (is_wanted || may_serve).then(|| position(&header, point)))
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
    match chosen {
        Some(_) if has_wanted => {}
        Some(_) => {
            let reason =
                format!("`classes()` asks for {wanted}, but its points' classes are {found}");
            return Err(source.invalid(reason));
        }
        None if !has_wanted => {
            source
                .warn("no point is classed as ground, so trees and roofs are part of the surface");
        }
        None if found.contains(KEY_POINT) && !ground.contains(KEY_POINT) => source.warn(
            "class 8 is reserved in this point format, and is left out; if those points are model \
             key-points, give `classes()` 2,8",
        ),
        None => {}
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
