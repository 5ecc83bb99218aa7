//! Where a line leaves a polygon and comes back to it, tries the way along the rim.
//!
//! A line that passes just outside a corner pays in full for a long way. No small move of its own bends
//! would mend that.

use geom::{Point2, Polygon, Rect, Shape, foot};

use crate::zones::Pricing;

/// A finely drawn rim is followed in this many steps.
const MOST_CORNERS: usize = 12;

/// The line, with the corners of each rim that is cheaper than the stretch beside it.
pub(super) fn hug(pricing: Pricing, line: &[Point2]) -> Vec<Point2> {
    let mut hugging = vec![line[0]];
    for &[from, to] in line.windows(2).filter_map(<[_]>::first_chunk) {
        let mut start = from;
        pricing.split(from, to, |step| {
            let end = step.point(from, to);
            let cheaper =
                pricing.layout.pieces_at(start).filter(|&it| pricing.alpha_of(it) < step.alpha);
            let mut ways = cheaper.filter_map(|piece| match pricing.layout.shape(piece) {
                Shape::Polygon(polygon) => {
                    let limit = start.distance(end) * step.alpha / pricing.alpha_of(piece);
                    way_along(polygon, [start, end], limit)
                }
                Shape::Disc(_) => None,
            });
            hugging.extend(ways.next().into_iter().flatten());
            start = end;
        });
        hugging.push(to);
    }
    hugging
}

/// The shorter way along a ring between two of its points, if that is shorter than `limit`.
fn way_along(polygon: &Polygon, ends: [Point2; 2], limit: f64) -> Option<Vec<Point2>> {
    let last = edge_at(polygon, ends[1])?;
    let first = edge_at(polygon, ends[0]).filter(|&first| first != last)?;
    let mut offset = 0;
    let ring = polygon.rings().find(|ring| {
        offset += ring.len();
        first < offset
    })?;
    let offset = offset - ring.len();
    let first = first - offset;
    let last = last.checked_sub(offset).filter(|&last| last < ring.len())?;
    let walk = |is_forward: bool| {
        let mut way = vec![ends[0]];
        let mut length = 0.0;
        let mut edge = first;
        while edge != last && length < limit {
            let corner = ring[edge][usize::from(is_forward)];
            length += corner.distance(way[way.len() - 1]);
            way.push(corner);
            edge = (edge + if is_forward { 1 } else { ring.len() - 1 }) % ring.len();
        }
        length += ends[1].distance(way[way.len() - 1]);
        way.push(ends[1]);
        (length < limit).then(|| (length, thinned(way, is_forward)))
    };
    let ways = [true, false].into_iter().filter_map(walk);
    ways.min_by(|a, b| a.0.total_cmp(&b.0)).map(|shorter| shorter.1)
}

/// Some of the corners of a way that has the zone on one side, each moved into the zone far enough for
/// the line between them to clear the rest.
fn thinned(way: Vec<Point2>, is_zone_on_left: bool) -> Vec<Point2> {
    let last = way.len() - 1;
    if last <= MOST_CORNERS {
        return way;
    }
    let position = |step: usize| last * step / MOST_CORNERS;
    let moved = |step: usize| {
        let [before, own, after] = [step - 1, step, step + 1].map(position);
        let ahead = way[after] - way[before];
        let left = Point2::new(-ahead.y, ahead.x) * ahead.length().max(f64::MIN_POSITIVE).recip();
        let stray = |first: usize, last: usize| {
            let gaps =
                way[first..last].iter().map(|&at| foot([way[first], way[last]], at).distance(at));
            gaps.fold(0.0, f64::max)
        };
        let depth = 4.0 * stray(before, own).max(stray(own, after));
        way[own] + left * if is_zone_on_left { depth } else { -depth }
    };
    [way[0]].into_iter().chain((1..MOST_CORNERS).map(moved)).chain([way[last]]).collect()
}

/// The position of an edge that a point is on.
fn edge_at(polygon: &Polygon, point: Point2) -> Option<usize> {
    let margin = 4.0 * polygon.tolerance();
    let nearby = polygon.edges_in(Rect { min: point, max: point }.grown(margin));
    nearby.filter(|it| foot(it.1, point).distance(point) <= margin).map(|it| it.0).min()
}
