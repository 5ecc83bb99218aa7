//! Polygons with holes, and shortest paths inside them.

mod interior;

pub use self::interior::{Interior, Sight};
use crate::{Point2, Rect};

/// A region of the plane: an outline, less any holes. Its rim belongs to it, to within rounding.
///
/// ```
/// use geom::{Point2, Polygon};
///
/// let corner = [[0.0, 0.0], [4.0, 0.0], [4.0, 1.0], [1.0, 1.0], [1.0, 4.0], [0.0, 4.0]];
/// let hall = Polygon::new([corner]).unwrap();
/// assert!(hall.contains(Point2::new(4.0, 0.5)));
/// assert!(!hall.holds_segment(Point2::new(4.0, 0.5), Point2::new(0.5, 4.0)));
/// ```
#[derive(Clone, Debug)]
pub struct Polygon {
    /// Ring by ring, each with the inside on its left.
    edges: Vec<[Point2; 2]>,
    /// The corners that point inward, which are all that a path can bend at.
    reflex: Vec<Point2>,
    bounds: Rect,
    area: f64,
    tolerance: f64,
}

impl Polygon {
    /// The polygon of an outline and then its holes. Rings may turn either way, and may repeat
    /// their first point. `None` if a point is not finite, or there is no area.
    pub fn new(
        rings: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<Point2>>>,
    ) -> Option<Self> {
        let (mut edges, mut reflex, mut area) = (Vec::<[Point2; 2]>::new(), Vec::new(), 0.0);
        for (number, ring) in rings.into_iter().enumerate() {
            let mut ring: Vec<Point2> = ring.into_iter().map(Into::into).collect();
            ring.dedup();
            if ring.len() > 1 && ring.first() == ring.last() {
                ring.pop();
            }
            ring.iter().all(|point| point.is_finite()).then_some(())?;
            let turned: f64 = ring
                .windows(2)
                .map(|ends| (ends[0] - ring[0]).cross(ends[1] - ring[0]) / 2.0)
                .sum();
            if (turned > 0.0) != (number == 0) {
                ring.reverse();
            }
            area += if number == 0 { turned.abs() } else { -turned.abs() };
            for at in 0..ring.len() {
                let [before, here, after] = [0, 1, 2].map(|step| ring[(at + step) % ring.len()]);
                let (inward, outward) = (here - before, after - here);
                // The end of a wall without thickness turns right back.
                let is_reflex = match inward.cross(outward) {
                    0.0 => inward.dot(outward) < 0.0,
                    turn => turn < 0.0,
                };
                reflex.extend(is_reflex.then_some(here));
                edges.push([here, after]);
            }
        }
        let bounds = Rect::around(edges.iter().map(|edge| edge[0]))
            .filter(|_| area > 0.0 && area.is_finite())?;
        let tolerance = 1e-9 * bounds.min.distance(bounds.max) + 1e-14 * bounds.centre().length();
        edges.shrink_to_fit();
        Some(Self { edges, reflex, bounds, area, tolerance })
    }

    /// The smallest rectangle around it.
    pub fn bounds(&self) -> Rect {
        self.bounds
    }

    /// Its edges, ring by ring, each with the inside on its left.
    pub fn edges(&self) -> &[[Point2; 2]] {
        &self.edges
    }

    /// How far from the rim a point still counts as on it: about a billionth of its size.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// Its area.
    pub fn area(&self) -> f64 {
        self.area
    }

    /// Whether every straight line between two of its points stays inside.
    #[inline]
    pub fn is_convex(&self) -> bool {
        self.reflex.is_empty()
    }

    /// Whether `point` is inside or on the rim, in time proportional to the edges.
    #[inline]
    pub fn contains(&self, point: Point2) -> bool {
        let is_passed = |&&[a, b]: &&[Point2; 2]| {
            ((a.y > point.y) != (b.y > point.y)) & (((b - a).cross(point - a) > 0.0) == (b.y > a.y))
        };
        self.edges.iter().filter(is_passed).count() % 2 == 1
            || self.nearest_on_rim(point).distance(point) <= self.tolerance
    }

    /// Its nearest point to `point`, which is that point itself if it is inside.
    pub fn nearest(&self, point: Point2) -> Point2 {
        if self.contains(point) { point } else { self.nearest_on_rim(point) }
    }

    fn nearest_on_rim(&self, point: Point2) -> Point2 {
        let feet = self.edges.iter().map(|&edge| crate::foot(edge, point));
        feet.min_by_key(|&foot| (foot - point).dot(foot - point).to_bits()).unwrap_or(point)
    }

    /// Whether the straight line between two of its points stays inside. It may touch the rim.
    pub fn holds_segment(&self, from: Point2, to: Point2) -> bool {
        let (way, length) = (to - from, from.distance(to));
        if self.is_convex() || length <= self.tolerance {
            return true;
        }
        // Where the line grazes a corner it may leave without crossing an edge, so each stretch
        // between such corners is tested at its middle.
        let (margin, mut grazes) = (self.tolerance * length, Vec::new());
        for &[a, b] in &self.edges {
            let [start, end] = [a, b].map(|corner| way.cross(corner - from));
            if start.abs() <= margin {
                grazes.extend(
                    Some(way.dot(a - from) / (length * length))
                        .filter(|share| (0.0..1.0).contains(share)),
                );
            } else if start * end < 0.0 && end.abs() > margin {
                let [first, last] = [from, to].map(|point| (b - a).cross(point - a));
                if first * last < 0.0
                    && first.abs().min(last.abs()) > self.tolerance * a.distance(b)
                {
                    return false;
                }
            }
        }
        grazes.sort_unstable_by(f64::total_cmp);
        let mut last = 0.0;
        grazes.into_iter().chain([1.0]).all(|share| {
            self.contains(from + way * ((std::mem::replace(&mut last, share) + share) / 2.0))
        })
    }
}
