//! Points on the zones' rims, in patches of neighbours.

use std::f64::consts::TAU;

use geo::Simplify;
use geom::{Disc, Point2, Polygon, Rect, Shape};

use crate::plane::safe::Safe;
use crate::work::Rows;
use crate::zones::Pricing;

/// A rim has at least this many samples.
const ROUND: usize = 16;
/// And, corners aside, at most this many in all and for each edge, so that a sliver has few.
const MOST: f64 = 2000.0;
const MOST_AN_EDGE: f64 = 32.0;
/// A rim with more samples is cut into patches of `ROUND`.
const LARGEST_PATCH: usize = 64;
/// A gap is narrow below this many spacings. A sample that is a little off then costs more, so the
/// gap's ends are sampled, and the rest of the rim more finely.
const NARROW: f64 = 4.0;
const FINER: f64 = 2.5;

#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Patch {
    pub piece: u32,
    /// It is the whole rim of a convex piece that touches no other, so any two of its samples are
    /// joined by a straight line at its α.
    pub is_plain: bool,
    /// A disc around its samples.
    pub hull: Disc,
    /// A disc near them that is inside the piece.
    pub core: Disc,
}

/// The usual distance between a shape's samples.
pub(super) fn spacing(shape: &Shape) -> f64 {
    match shape {
        Shape::Disc(disc) => TAU * disc.radius / ROUND as f64,
        Shape::Polygon(polygon) => {
            let perimeter: f64 = polygon.edges().iter().map(|[a, b]| a.distance(*b)).sum();
            let most = MOST.min(MOST_AN_EDGE * polygon.edges().len() as f64);
            (0.4 * polygon.area().sqrt()).clamp(perimeter / most, perimeter / ROUND as f64)
        }
    }
}

/// The patches, and each one's samples.
pub(super) fn sample(pricing: Pricing, safe: &Safe) -> (Vec<Patch>, Rows<Point2>) {
    let layout = pricing.layout;
    let ends = safe.crossings.iter().flat_map(|crossing| {
        let gap = crossing.points[0].distance(crossing.points[1]);
        [0, 1].map(|end| (crossing.pieces[end], (crossing.points[end], gap)))
    });
    let gaps = Rows::group(layout.pieces.len(), ends);
    let mut patches = Vec::new();
    let mut samples = Vec::new();
    for piece in layout.tree.iter().map(|leaf| leaf.data) {
        let shape = layout.shape(piece);
        let is_alone = safe.groups.sizes[safe.groups.of(piece) as usize] == 1;
        let spacing = spacing(shape);
        let mut extras: Vec<_> = gaps
            .row(piece)
            .iter()
            .filter(|end| end.1 < NARROW * spacing)
            .map(|end| end.0)
            .collect();
        let fineness = if is_alone && extras.is_empty() { 1.0 } else { FINER };
        let mut rim = match shape {
            Shape::Disc(disc) => round_disc(*disc, (ROUND as f64 * fineness) as usize),
            Shape::Polygon(polygon) => round_polygon(polygon, spacing / fineness),
        };
        if !is_alone {
            for other in layout.pieces_in(shape.bounds()).filter(|&other| other != piece) {
                extend_with_meetings(&mut extras, shape, layout.shape(other), spacing);
                extras
                    .extend(layout.contact(piece, other).map(|[own, _]| shape.nearest_on_rim(own)));
            }
            for points in [&mut rim, &mut extras] {
                points.retain(|&point| !is_covered(pricing, piece, point));
            }
        }
        for extra in extras {
            let nearest = (0..rim.len()).min_by_key(|&at| rim[at].distance(extra).to_bits());
            if nearest.is_none_or(|at| rim[at].distance(extra) > spacing / 50.0) {
                rim.insert(nearest.unwrap_or(0), extra);
            }
        }
        let is_whole = rim.len() <= LARGEST_PATCH;
        for points in rim.chunks(if is_whole { LARGEST_PATCH } else { ROUND }) {
            samples.extend(points.iter().map(|&point| (patches.len() as u32, point)));
            let centre = Rect::around(points.iter().copied()).map_or(points[0], Rect::centre);
            let hull = Disc::new(
                centre,
                points.iter().map(|point| point.distance(centre)).fold(0.0, f64::max),
            );
            let is_plain = is_alone && is_whole && shape.is_convex();
            patches.push(Patch { piece, is_plain, hull, core: core(shape, hull, points) });
        }
    }
    let samples = Rows::group(patches.len(), samples.iter().copied());
    (patches, samples)
}

fn round_disc(disc: Disc, count: usize) -> Vec<Point2> {
    let angles = (0..count).map(|at| TAU * at as f64 / count as f64);
    angles.map(|angle| disc.centre + Point2::new(angle.cos(), angle.sin()) * disc.radius).collect()
}

/// The corners that matter, and evenly spaced points between them.
fn round_polygon(polygon: &Polygon, spacing: f64) -> Vec<Point2> {
    let mut rim = Vec::new();
    for ring in polygon.rings() {
        let line: geo::LineString =
            ring.iter().chain(&ring[..1]).map(|edge| [edge[0].x, edge[0].y]).collect();
        for ends in line.simplify_idx(spacing / 50.0).windows(2) {
            let edges = &ring[ends[0]..ends[1]];
            let length: f64 = edges.iter().map(|[a, b]| a.distance(*b)).sum();
            let step = length / (length / spacing).ceil();
            let mut next = 0.0;
            let mut left = (length / spacing).ceil() as usize;
            for &[a, b] in edges {
                while left > 0 && next < a.distance(b) {
                    rim.push(a + (b - a) * (next / a.distance(b)));
                    next += step;
                    left -= 1;
                }
                next -= a.distance(b);
            }
        }
    }
    rim
}

/// Adds where the two rims cross, which are the corners of their union.
fn extend_with_meetings(points: &mut Vec<Point2>, own: &Shape, other: &Shape, spacing: f64) {
    let (polygon, cutter) = match (own, other) {
        (Shape::Disc(a), Shape::Disc(b)) => {
            return points.extend(a.crossings(*b).into_iter().flatten());
        }
        (Shape::Polygon(polygon), cutter) | (cutter, Shape::Polygon(polygon)) => (polygon, cutter),
    };
    let start = points.len();
    for &[a, b] in polygon.runs().filter(|run| run.0.meets(cutter.bounds())).flat_map(|run| run.1) {
        cutter.stretches(a, b, |shares| {
            for point in shares
                .into_iter()
                .filter(|share| ![0.0, 1.0].contains(share))
                .map(|share| a + (b - a) * share)
            {
                // Rims that were drawn along each other cross at every wiggle.
                if points[start..].last().is_none_or(|last| last.distance(point) > spacing / 8.0) {
                    points.push(point);
                }
            }
        });
    }
}

/// Whether a point of a piece's rim is well inside another that is no dearer at any α of a query.
fn is_covered(pricing: Pricing, piece: u32, point: Point2) -> bool {
    let layout = pricing.layout;
    let is_no_dearer =
        |other: u32| match [piece, other].map(|piece| layout.pieces[piece as usize].alpha) {
            [None, others] => others.is_none_or(|alpha| alpha == 0.0),
            [Some(own), _] => pricing.alpha_of(other) <= own,
        };
    layout.pieces_at(point).any(|other| {
        is_no_dearer(other)
            && layout.shape(other).nearest_on_rim(point).distance(point) > 1e5 * layout.tolerance
    })
}

fn core(shape: &Shape, hull: Disc, points: &[Point2]) -> Disc {
    if let Shape::Disc(disc) = shape {
        return *disc;
    }
    let middle = points[points.len() / 2];
    let along = points[points.len() - 1] - points[0];
    let centres = [0.5, 0.2, 0.05].map(|depth| middle + Point2::new(-along.y, along.x) * depth);
    let inside = centres.into_iter().chain([hull.centre]).filter(|&centre| shape.contains(centre));
    let discs =
        inside.map(|centre| Disc::new(centre, shape.nearest_on_rim(centre).distance(centre)));
    discs.max_by(|a, b| a.radius.total_cmp(&b.radius)).unwrap_or(Disc::new(middle, 0.0))
}
