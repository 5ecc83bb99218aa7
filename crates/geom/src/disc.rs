use crate::{Point2, Rect};

/// A circle and everything inside it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Disc {
    /// The middle.
    pub centre: Point2,
    /// The radius, which is 0 or more.
    pub radius: f64,
}

impl Disc {
    /// The disc of this centre and radius.
    pub fn new(centre: impl Into<Point2>, radius: f64) -> Self {
        Self { centre: centre.into(), radius }
    }

    /// The smallest rectangle around it.
    pub fn bounds(self) -> Rect {
        Rect { min: self.centre, max: self.centre }.grown(self.radius)
    }

    /// Whether `point` is inside or on the rim.
    #[inline]
    pub fn contains(self, point: Point2) -> bool {
        self.centre.distance(point) <= self.radius
    }

    /// Its nearest point to `point`, which is that point itself if it is inside.
    #[inline]
    pub fn nearest(self, point: Point2) -> Point2 {
        if self.contains(point) { point } else { self.nearest_on_rim(point) }
    }

    /// The rim's nearest point to `point`. For the centre that is the easternmost.
    #[inline]
    pub fn nearest_on_rim(self, point: Point2) -> Point2 {
        match self.centre.distance(point) {
            0.0 => self.centre + Point2::new(self.radius, 0.0),
            distance => self.centre + (point - self.centre) * (self.radius / distance),
        }
    }

    /// The part of a straight line that is inside, as shares of the way along it.
    #[inline]
    pub fn stretch(self, from: Point2, to: Point2) -> Option<[f64; 2]> {
        let way = to - from;
        let out = self.centre - from;
        let square = way.dot(way);
        let room = self.radius * self.radius * square - way.cross(out).powi(2);
        (room > 0.0).then_some(())?;
        let [start, end] = [-1.0, 1.0].map(|sign| (way.dot(out) + sign * room.sqrt()) / square);
        (start < 1.0 && end > 0.0).then(|| [start.max(0.0), end.min(1.0)])
    }

    /// The two points where the rims cross, if they do.
    pub fn crossings(self, other: Self) -> Option<[Point2; 2]> {
        let way = other.centre - self.centre;
        let [own, others] = [self, other].map(|disc| disc.radius.powi(2) / way.dot(way));
        let along = (1.0 + own - others) / 2.0;
        let aside = Point2::new(-way.y, way.x) * (own - along * along).sqrt();
        aside.is_finite().then(|| [-1.0, 1.0].map(|side| self.centre + way * along + aside * side))
    }
}
