//! Lines with a width, made into polygons.

use std::f64::consts::PI;

use geom::{Point2, Projection, Rect, Units};
use i_overlay::core::fill_rule::FillRule;
use i_overlay::float::simplify::SimplifyShape;
use i_overlay::mesh::float::stroke::offset::StrokeOffset;
use i_overlay::mesh::float::style::{LineCap, LineJoin, StrokeStyle};

use super::zone::{Outline, Rings};
use super::{MOST_DISTORTION, Zone, ZoneId, middle, project_edge};
use crate::ZoneError;

/// A side of a round end or join spans at most 30°, so it falls short by under 1.8% of the width.
const TURN: f64 = PI / 6.0;
/// Corners are rounded to about 2⁻²⁹ of the lines' extent, which a width must be well above.
const THINNEST: f64 = 1e-6;
/// A line keeps this many widths from a pole. Nearer, edges that are straight in lon/lat bend too much.
const WIDTHS_FROM_POLE: f64 = 4.0;
/// A line is buffered in sections of this many edges, and those are united this many at a time. What a
/// tangled line covers twice is then gone early, where at once its crossings would be quadratic.
const SECTION: usize = 32;
const UNITED: usize = 8;

type Path = Vec<[f64; 2]>;

/// Replaces a zone's lines, if it has any, by the polygons of the ground that they cover.
pub(super) fn widen(id: ZoneId, zone: &mut Zone, units: Units) -> Result<(), ZoneError> {
    if let Some((lines, width)) = zone.as_lines() {
        zone.outline = Outline::Parts(buffer(id, lines, width, units)?);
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
    let to_pole =
        |point: Point2| units.ground_length(point, [point.x, 90_f64.copysign(point.y)].into());
    if units.is_lon_lat() && points().any(|point| to_pole(point) < WIDTHS_FROM_POLE * width) {
        return Err(ZoneError::NearPole { zone });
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

    let unproject = |corner: [f64; 2]| {
        let metres = origin + corner.into();
        let point = projection.unproject(metres);
        // Around a pole, the search for the point may fail.
        let is_found = || units.admits(point) && projection.project(point).distance(metres) < 1e-3;
        (units.plan_unit().is_some() || is_found())
            .then_some(point)
            .ok_or(ZoneError::NearPole { zone })
    };
    let ring = |ring: Path| ring.into_iter().map(unproject).collect();
    stroke(&paths, width).into_iter().map(|rings| rings.into_iter().map(ring).collect()).collect()
}

/// The polygons around paths of two or more points, each as an outline and its holes.
fn stroke(paths: &[Path], width: f64) -> Vec<Vec<Path>> {
    let style = StrokeStyle::new(width)
        .line_join(LineJoin::Round(TURN))
        .start_cap(LineCap::Round(TURN))
        .end_cap(LineCap::Round(TURN));
    let sections = paths.iter().flat_map(|path| {
        let starts = (0..path.len() - 1).step_by(SECTION);
        starts.map(|start| path[start..path.len().min(start + SECTION + 1)].to_vec())
    });
    let mut buffers = Vec::from_iter(sections.map(|section| section.stroke(style.clone(), false)));
    while buffers.len() > 1 {
        let unite = |some: &[Vec<Vec<Path>>]| some.concat().simplify_shape(FillRule::NonZero);
        buffers = buffers.chunks(UNITED).map(unite).collect();
    }
    buffers.pop().unwrap_or_default()
}
