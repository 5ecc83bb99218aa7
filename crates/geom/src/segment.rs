//! Straight lines between two points.

use crate::Point2;

/// The point of a segment that is nearest to `point`.
#[inline]
pub fn foot([a, b]: [Point2; 2], point: Point2) -> Point2 {
    let share = (point - a).dot(b - a) / (b - a).dot(b - a).max(f64::MIN_POSITIVE);
    a + (b - a) * share.clamp(0.0, 1.0)
}

/// Where two segments meet, unless they are parallel or do not.
#[inline]
pub fn crossing([a, b]: [Point2; 2], [c, d]: [Point2; 2]) -> Option<Point2> {
    let shares =
        [(c - a).cross(d - c), (c - a).cross(b - a)].map(|area| area / (b - a).cross(d - c));
    shares.iter().all(|share| (0.0..=1.0).contains(share)).then(|| a + (b - a) * shares[0])
}

/// One step of the funnel algorithm: where the shortest line from `apex` through `gates` first
/// bends, and the position of the last gate that has that corner.
///
/// A gate is its left end and its right. The last is the goal, twice, which is returned if the line
/// does not bend.
///
/// # Panics
/// If there are no gates.
#[inline]
pub fn next_corner(apex: Point2, gates: &[[Point2; 2]]) -> (Point2, usize) {
    // The funnel's left and right walls. One that is still at the apex bounds nothing.
    let mut walls = gates[0].map(|end| (end, 0));
    for (at, gate) in gates.iter().enumerate().skip(1) {
        for (side, sign) in [(0, 1.0), (1, -1.0)] {
            let is_beyond = |wall: Point2| sign * (wall - apex).cross(gate[side] - apex);
            if is_beyond(walls[1 - side].0) < 0.0 && is_beyond(walls[side].0) <= 0.0 {
                return walls[1 - side];
            }
            if is_beyond(walls[side].0) <= 0.0 {
                walls[side] = (gate[side], at);
            }
        }
    }
    (gates[gates.len() - 1][0], gates.len() - 1)
}
