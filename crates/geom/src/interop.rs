//! Conversion from and to `geo-types`, so that its points go wherever ours do.

use geo_types::{Coord, Point};

use crate::Point2;

impl From<Coord> for Point2 {
    fn from(Coord { x, y }: Coord) -> Self {
        Self { x, y }
    }
}

impl From<Point> for Point2 {
    fn from(point: Point) -> Self {
        point.0.into()
    }
}

impl From<Point2> for Coord {
    fn from(Point2 { x, y }: Point2) -> Self {
        Self { x, y }
    }
}

impl From<Point2> for Point {
    fn from(point: Point2) -> Self {
        Self(point.into())
    }
}
