//! Moves the parts of a line that run along a polygon's edge just inside, where other software finds
//! them inside too.

use geom::{Point2, Shape};

use crate::zones::Pricing;

/// How far inside to go, in tolerances of the polygon. Slivers and sharp tips need the smaller ones.
const DEPTHS: [f64; 3] = [1e4, 1e3, 1e2];
/// How far along the edge that depth is reached. A gentle slope adds next to no length.
const RAMP: f64 = 1e5;

/// The line moved as far inside as keeps its cost within `limit`, and that cost. `None` if no depth does.
pub(super) fn off_the_rims(
    pricing: Pricing,
    line: &[Point2],
    limit: f64,
) -> Option<(Vec<Point2>, f64)> {
    DEPTHS.into_iter().find_map(|depth| {
        let moved = inset(pricing, line, depth);
        let cost = pricing.line_cost(&moved);
        (cost <= limit).then_some((moved, cost))
    })
}

fn inset(pricing: Pricing, line: &[Point2], tolerances: f64) -> Vec<Point2> {
    let mut moved = vec![line[0]];
    for &[from, to] in line.windows(2).filter_map(<[_]>::first_chunk) {
        let mut start = from;
        pricing.split(from, to, |step| {
            let end = step.point(from, to);
            if let Some(Shape::Polygon(polygon)) =
                step.piece.map(|piece| pricing.layout.shape(piece))
            {
                let middle = (start + end) * 0.5;
                let length = start.distance(end);
                let depth = (tolerances * polygon.tolerance()).min(length / 1e3);
                if length > 0.0 && polygon.nearest_on_rim(middle).distance(middle) < depth / 10.0 {
                    let aside = Point2::new(start.y - end.y, end.x - start.x) * (depth / length);
                    let aside = if polygon.contains(middle + aside) { aside } else { aside * -1.0 };
                    let along = (end - start) * (RAMP * polygon.tolerance() / length).min(0.25);
                    moved.extend([start, start + along + aside, end - along + aside, end]);
                }
            }
            start = end;
        });
        moved.push(to);
    }
    moved
}
