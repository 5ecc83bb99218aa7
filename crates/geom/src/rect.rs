use crate::Point2;

/// An axis-aligned rectangle, edges included.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Rect {
    /// The south-west corner.
    pub min: Point2,
    /// The north-east corner.
    pub max: Point2,
}

impl Rect {
    /// The smallest rectangle that holds every point, or `None` if there are no points.
    pub fn around(points: impl IntoIterator<Item = Point2>) -> Option<Self> {
        points.into_iter().map(|point| Self { min: point, max: point }).reduce(Self::union)
    }

    /// The smallest rectangle that holds both ends.
    #[inline]
    pub fn of_segment([a, b]: [Point2; 2]) -> Self {
        Self { min: a, max: a }.union(Self { min: b, max: b })
    }

    /// The smallest rectangle that holds both.
    #[inline]
    #[must_use]
    pub fn union(self, other: Self) -> Self {
        Self {
            min: Point2::new(self.min.x.min(other.min.x), self.min.y.min(other.min.y)),
            max: Point2::new(self.max.x.max(other.max.x), self.max.y.max(other.max.y)),
        }
    }

    /// The extent along `x`.
    pub fn width(self) -> f64 {
        self.max.x - self.min.x
    }

    /// The extent along `y`.
    pub fn height(self) -> f64 {
        self.max.y - self.min.y
    }

    /// The middle.
    pub fn centre(self) -> Point2 {
        (self.min + self.max) * 0.5
    }

    /// This rectangle with `margin` added on every side.
    #[inline]
    #[must_use]
    pub fn grown(self, margin: f64) -> Self {
        let margin = Point2::new(margin, margin);
        Self { min: self.min - margin, max: self.max + margin }
    }

    /// The least distance between the two.
    #[inline]
    pub fn gap(self, other: Self) -> f64 {
        let own = self.nearest(other.min);
        own.distance(other.nearest(own))
    }

    /// Whether the straight line between two points touches it.
    #[inline]
    pub fn meets_segment(self, from: Point2, to: Point2) -> bool {
        let way = to - from;
        let half = (self.max - self.min) * 0.5;
        let offset = self.centre() - (from + to) * 0.5;
        (offset.x.abs() <= half.x + way.x.abs() / 2.0)
            & (offset.y.abs() <= half.y + way.y.abs() / 2.0)
            & (way.cross(offset).abs() <= half.x * way.y.abs() + half.y * way.x.abs())
    }

    /// Whether the two have a point in common.
    #[inline]
    pub fn meets(self, other: Self) -> bool {
        self.min.x <= other.max.x
            && other.min.x <= self.max.x
            && self.min.y <= other.max.y
            && other.min.y <= self.max.y
    }

    /// Its nearest point to `point`, which is that point itself if it is inside.
    #[inline]
    pub fn nearest(self, point: Point2) -> Point2 {
        Point2::new(
            point.x.max(self.min.x).min(self.max.x),
            point.y.max(self.min.y).min(self.max.y),
        )
    }

    /// Whether `point` is inside or on the edge.
    #[inline]
    pub fn contains(self, point: Point2) -> bool {
        (self.min.x..=self.max.x).contains(&point.x) && (self.min.y..=self.max.y).contains(&point.y)
    }
}
