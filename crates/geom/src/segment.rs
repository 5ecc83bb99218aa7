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
