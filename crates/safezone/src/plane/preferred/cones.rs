//! Within concave or overlapping zones, a point is joined to the nearest sample in each direction, as in
//! a Yao graph.

use geom::{Point2, Rect};

use crate::plane::scan::{Visitor, scan};
use crate::zones::Boxes;

/// Reports the nearest leaf that `is_wanted` in each of 64 cones, looking only inside `bounds`.
pub(super) fn nearest_in_each(
    tree: &Boxes,
    focus: Point2,
    bounds: Rect,
    is_wanted: impl Fn(u32) -> bool,
    report: impl FnMut(u32),
) {
    scan(tree, focus, f64::INFINITY, &mut Cones { focus, bounds, filled: 0, is_wanted, report });
}

struct Cones<W, R> {
    focus: Point2,
    bounds: Rect,
    /// A bit for each cone that has its sample.
    filled: u64,
    is_wanted: W,
    report: R,
}

/// The cone of a direction, counted anticlockwise.
fn cone(way: Point2) -> u32 {
    let share = way.x / (way.x.abs() + way.y.abs());
    (16.0 * if way.y >= 0.0 { 1.0 - share } else { 3.0 + share }) as u32 % 64
}

impl<W: Fn(u32) -> bool, R: FnMut(u32)> Visitor for Cones<W, R> {
    fn admits(&self, rect: Rect) -> bool {
        rect.meets(self.bounds)
    }

    fn is_hidden(&self, Rect { min, max }: Rect) -> bool {
        let middle = cone((min + max) * 0.5 - self.focus);
        // Each corner's cone, on a dial that has the middle at 32.
        let corners = [min, max, Point2::new(min.x, max.y), Point2::new(max.x, min.y)];
        let cones = corners.map(|corner| (cone(corner - self.focus) + 96 - middle) % 64);
        let (first, last) =
            cones.iter().fold((32, 32), |(low, high), &at| (at.min(low), at.max(high)));
        let span = ((u64::MAX >> (63 - last)) & (u64::MAX << first)).rotate_left(middle + 32);
        !Rect { min, max }.contains(self.focus) && span & !self.filled == 0
    }

    fn visit(&mut self, leaf: u32, rect: Rect) {
        let way = rect.min - self.focus;
        // A sample at the focus itself has no direction, and hides nothing.
        let bit = if way == Point2::default() { 0 } else { 1 << cone(way) };
        if self.filled & bit == 0 && (self.is_wanted)(leaf) {
            self.filled |= bit;
            (self.report)(leaf);
        }
    }
}
