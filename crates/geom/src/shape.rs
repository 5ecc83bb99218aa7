use crate::polygon::closest_points;
use crate::{Disc, Point2, Polygon, Rect};

/// A disc or a polygon.
///
/// ```
/// use geom::{Disc, Point2, Polygon, Shape};
///
/// let square = Shape::from(Polygon::new([[[0.0, 0.0], [2.0, 0.0], [2.0, 2.0], [0.0, 2.0]]]).unwrap());
/// let disc = Shape::from(Disc::new([6.0, 1.0], 1.0));
/// assert_eq!(square.closest_points(&disc), [Point2::new(2.0, 1.0), Point2::new(5.0, 1.0)]);
/// assert_eq!(square.gap(&disc), 3.0);
/// ```
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub enum Shape {
    Disc(Disc),
    Polygon(Box<Polygon>),
}

impl From<Disc> for Shape {
    fn from(disc: Disc) -> Self {
        Self::Disc(disc)
    }
}

impl From<Polygon> for Shape {
    fn from(polygon: Polygon) -> Self {
        Self::Polygon(Box::new(polygon))
    }
}

impl Shape {
    /// The smallest rectangle around it.
    pub fn bounds(&self) -> Rect {
        match self {
            Self::Disc(disc) => disc.bounds(),
            Self::Polygon(polygon) => polygon.bounds(),
        }
    }

    /// Whether every straight line between two of its points stays inside.
    pub fn is_convex(&self) -> bool {
        match self {
            Self::Disc(_) => true,
            Self::Polygon(polygon) => polygon.is_convex(),
        }
    }

    /// Whether `point` is inside or on the rim.
    pub fn contains(&self, point: Point2) -> bool {
        match self {
            Self::Disc(disc) => disc.contains(point),
            Self::Polygon(polygon) => polygon.contains(point),
        }
    }

    /// Its nearest point to `point`, which is that point itself if it is inside.
    pub fn nearest(&self, point: Point2) -> Point2 {
        if self.contains(point) { point } else { self.nearest_on_rim(point) }
    }

    /// The rim's nearest point to `point`.
    #[inline]
    pub fn nearest_on_rim(&self, point: Point2) -> Point2 {
        match self {
            Self::Disc(disc) => disc.nearest_on_rim(point),
            Self::Polygon(polygon) => polygon.nearest_on_rim(point),
        }
    }

    /// Reports the parts of a straight line that are inside, in order, as shares of the way along it.
    #[inline]
    pub fn stretches(&self, from: Point2, to: Point2, report: impl FnMut([f64; 2])) {
        match self {
            Self::Disc(disc) => disc.stretch(from, to).into_iter().for_each(report),
            Self::Polygon(polygon) => polygon.stretches(from, to, report),
        }
    }

    /// The least distance between the two, which is 0 if they touch or overlap.
    pub fn gap(&self, other: &Self) -> f64 {
        let [own, others] = self.closest_points(other);
        own.distance(others)
    }

    /// A point of each, as close together as any. If they overlap, it is a shared point twice.
    pub fn closest_points(&self, other: &Self) -> [Point2; 2] {
        let centres = || [self, other].map(|shape| shape.bounds().centre());
        self.closest_points_within(other, f64::INFINITY).unwrap_or_else(centres)
    }

    /// The [closest points](Self::closest_points), if they are at most `limit` apart. A small limit
    /// makes it quick for large polygons.
    pub fn closest_points_within(&self, other: &Self, limit: f64) -> Option<[Point2; 2]> {
        let points = match (self, other) {
            (Self::Disc(a), Self::Disc(b)) => {
                let apart = a.centre.distance(b.centre);
                // The middle of the part of the line of centres that is in both.
                let start = (apart - b.radius).max(-a.radius);
                let end = a.radius.min(apart + b.radius);
                match (start <= end, apart) {
                    (_, 0.0) => [a.centre; 2],
                    (true, _) => {
                        [a.centre + (b.centre - a.centre) * ((start + end) / 2.0 / apart); 2]
                    }
                    (false, _) => [a.nearest(b.centre), b.nearest(a.centre)],
                }
            }
            (Self::Polygon(polygon), Self::Disc(disc)) => {
                let own = polygon.nearest(disc.centre);
                [own, disc.nearest(own)]
            }
            (Self::Disc(_), Self::Polygon(_)) => {
                return other.closest_points_within(self, limit).map(|[a, b]| [b, a]);
            }
            (Self::Polygon(a), Self::Polygon(b)) => closest_points(a, b, limit)?,
        };
        (points[0].distance(points[1]) <= limit).then_some(points)
    }
}
