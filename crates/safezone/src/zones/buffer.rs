//! Lines with a width, made into polygons.

use std::f64::consts::PI;

use geom::{Point2, Projection, Rect, Units};
use i_overlay::mesh::float::stroke::offset::StrokeOffset;
use i_overlay::mesh::float::style::{LineCap, LineJoin, StrokeStyle};

use super::zone::{Outline, Rings};
use super::{MOST_DISTORTION, Zone, ZoneId, check, middle, project_edge};
use crate::ZoneError;

/// A side of a round end or join spans at most 30°, so it falls short by under 1.8% of the width.
const TURN: f64 = PI / 6.0;
/// Corners are rounded to about 2⁻²⁹ of the lines' extent, which a width must be well above.
const THINNEST: f64 = 1e-6;

/// Replaces a zone's lines, if it has any, by the polygons of the ground that they cover.
pub(super) fn widen(id: ZoneId, zone: &mut Zone, units: Units) -> Result<(), ZoneError> {
    if let Some((lines, width)) = zone.as_lines() {
        zone.outline = Outline::Parts(buffer(id, lines, width, units)?);
        // The width may have carried a corner over a pole.
        check(id, zone, units)?;
    }
    Ok(())
}

fn buffer(
    zone: ZoneId,
    lines: &[Vec<Point2>],
    width: f64,
    units: Units,
) -> Result<Vec<Rings>, ZoneError> {
    let points = || lines.iter().flatten().copied();
    let Some(centre) = middle(points(), units).filter(|_| width > 0.0) else {
        return Ok(Vec::new());
    };
    // A plane of its own keeps the width true, however far away the other zones are.
    let projection = Projection::new(units, centre);
    if points().any(|point| projection.distortion(point) > MOST_DISTORTION) {
        return Err(ZoneError::TooWide { zone });
    }
    let origin = projection.project(centre);
    let lay = |line: &Vec<Point2>| {
        let edges = line.windows(2).flat_map(|ends| project_edge(&projection, ends[0], ends[1]));
        let last = projection.project(*line.last()?);
        let mut path = Vec::from_iter(edges.chain([last]).map(|point| point - origin));
        // The buffer would drop a line that has no length, in place of drawing a dot.
        if path.iter().all(|point| point.distance(path[0]) < 0.004 * width) {
            path = vec![path[0], path[0] + Point2::new(0.004 * width, 0.0)];
        }
        Some(Vec::from_iter(path.into_iter().map(<[f64; 2]>::from)))
    };
    let paths = Vec::from_iter(lines.iter().filter_map(lay));
    let bounds = Rect::around(paths.iter().flatten().map(|&point| point.into()));
    if bounds.is_some_and(|bounds| width < THINNEST * bounds.width().max(bounds.height()).max(1e-3))
    {
        return Err(ZoneError::TooThin { zone, width });
    }

    let style = StrokeStyle::new(width)
        .line_join(LineJoin::Round(TURN))
        .start_cap(LineCap::Round(TURN))
        .end_cap(LineCap::Round(TURN));
    let unproject = |ring: Vec<[f64; 2]>| {
        ring.into_iter().map(|corner| projection.unproject(origin + corner.into())).collect()
    };
    let parts = paths.stroke(style, false).into_iter();
    Ok(parts.map(|rings| rings.into_iter().map(unproject).collect()).collect())
}
