//! Lines and polygons in plan, whatever they are written in.

mod cell;
mod geojson;
mod wkb;

use graph::Point2;

pub(crate) use self::cell::{NAMES, Wanted, parse};
pub(crate) use self::geojson::from_geojson;

/// Collections within collections are read this deep, so that the stack cannot run out.
const DEEPEST: usize = 16;

type Line = Vec<Point2>;

/// The parts of a geometry, with its collections flattened.
#[derive(Default)]
pub(crate) struct Geometry {
    pub lines: Vec<Line>,
    /// Each as its rings, the outer one first.
    pub polygons: Vec<Vec<Line>>,
    pub has_points: bool,
    /// The code of its coordinate system, if it has one.
    pub srid: Option<u32>,
}

impl Geometry {
    /// Those of its lines and rings.
    pub(crate) fn corners(&self) -> impl Iterator<Item = Point2> + '_ {
        self.lines.iter().chain(self.polygons.iter().flatten()).flatten().copied()
    }
}
