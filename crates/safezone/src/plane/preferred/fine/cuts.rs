//! Where to split a span: at a round position, which is the same on both sides of a narrow gap.

use std::f64::consts::{PI, TAU};

use geom::Point2;

/// Positions along an edge are measured on the nearest of this many directions in a half turn.
const DIRECTIONS: f64 = 64.0;

/// The share of an edge at which to cut it.
pub(super) fn edge_cut(ends: [Point2; 2], heading: Point2) -> f64 {
    let step = PI / DIRECTIONS;
    let angle = (heading.y.atan2(heading.x) / step).round() * step;
    let axis = Point2::new(angle.cos(), angle.sin());
    let [first, last] = ends.map(|end| axis.dot(end));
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
