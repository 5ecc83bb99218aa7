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
        points.into_iter().map(|point| Self { min: point, max: point }).reduce(|a, b| Self {
            min: Point2::new(a.min.x.min(b.min.x), a.min.y.min(b.min.y)),
            max: Point2::new(a.max.x.max(b.max.x), a.max.y.max(b.max.y)),
        })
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
    pub fn contains(self, point: Point2) -> bool {
        (self.min.x..=self.max.x).contains(&point.x) && (self.min.y..=self.max.y).contains(&point.y)
    }
}
