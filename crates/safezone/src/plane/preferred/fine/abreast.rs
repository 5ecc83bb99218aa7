//! Spans that face each other over a hairline gap, as where two parks were drawn to share a side.
//!
//! No shadow of a leg between them keeps its sign, so the usual weights are next to nothing, and a path
//! could zigzag along the gap for free. But if the spans start and end level with each other, the leg's
//! two ends can be rounded in step. The mean size of its shadow is then the true one. So that they do,
//! spans are cut at round positions, which are the same on both sides.

use std::f64::consts::{PI, TAU};

use geom::Point2;

use super::leg::{Weights, each};
use super::span::Span;

/// Positions along an edge are measured on the nearest of this many directions in a half turn.
const DIRECTIONS: f64 = 64.0;

/// The share of an edge at which to cut it.
pub(super) fn edge_cut(edge: &Span) -> f64 {
    let step = PI / DIRECTIONS;
    let angle = (edge.heading.y.atan2(edge.heading.x) / step).round() * step;
    let axis = Point2::new(angle.cos(), angle.sin());
    let [first, last] = edge.ends.map(|end| axis.dot(end));
    if last > first { (roundest(first, last) - first) / (last - first) } else { 0.5 }
}

/// The outward normal at which to cut the arc between two others.
pub(super) fn arc_cut([first, last]: [Point2; 2]) -> Point2 {
    let start = first.y.atan2(first.x) / TAU;
    let sweep = first.cross(last).atan2(first.dot(last)) / TAU;
    let angle = TAU * if sweep > 0.0 { roundest(start, start + sweep) } else { start };
    Point2::new(angle.cos(), angle.sin())
}

/// The multiple of the greatest power of two in the middle half of a range.
fn roundest(first: f64, last: f64) -> f64 {
    let width = last - first;
    let middle = (first + last) / 2.0;
    let step = width.log2().floor().exp2();
    let multiples = [step, step / 2.0].map(|step| (middle / step).round() * step);
    multiples.into_iter().find(|it| (it - middle).abs() <= width / 4.0).unwrap_or(middle)
}

/// The sizes of the shadows between two spans' ends, on the longer one.
pub(super) struct Shadows {
    pub sizes: Weights,
    /// Rounded in step, their mean is at most this much above a leg's length.
    pub excess: f64,
}

impl Shadows {
    pub(super) fn new(from: &Span, to: &Span) -> Self {
        let way = if from.length > to.length { from.heading } else { to.heading };
        let [starts, ends] =
            [from, to].map(|span| span.ends.map(|end| way.dot(end - from.ends[0])));
        let [[low, high], [other_low, other_high]] =
            [starts, ends].map(|[a, b]| [a.min(b), a.max(b)]);
        // The mean is exact if the spans are level, or if one is wholly ahead.
        let out_of_step = (low - other_low).abs().max((high - other_high).abs());
        let overlap = (high - other_low).min(other_high - low).max(0.0);
        let stray = |span: &Span| span.reach(way).max(span.reach(way * -1.0));
        Self {
            sizes: each(|a, b| (ends[b] - starts[a]).abs()),
            excess: 2.0 * out_of_step.min(overlap) + stray(from) + stray(to),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_with_other_ends_come_to_the_same_cuts() {
        let part_around = |point: f64, [mut first, mut last]: [f64; 2]| {
            while last - first > 0.1 {
                let cut = roundest(first, last);
                (first, last) = if point < cut { (first, cut) } else { (cut, last) };
            }
            [first, last]
        };
        for point in [1.01, 2.3, 3.9] {
            assert_eq!(part_around(point, [0.3, 4.7]), part_around(point, [-11.1, 5.2]));
        }
    }
}
