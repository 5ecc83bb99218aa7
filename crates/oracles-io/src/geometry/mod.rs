//! Points, lines and polygons in plan, whatever they are written in.

mod cell;
mod geojson;
mod wkb;

use graph::Point2;

pub(crate) use self::cell::{NAMES, parse};
pub(crate) use self::geojson::from_geojson;
#[cfg(feature = "geopackage")]
pub(crate) use self::wkb::from_wkb;

/// Collections within collections are read this deep, so that the stack cannot run out.
const DEEPEST: usize = 16;

pub(crate) type Line = Vec<Point2>;

/// What a file is read for. That chooses among its layers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Wanted {
    Points,
    /// Any other geometry may count as empty, whatever is in it.
    Lines,
    LinesAndPolygons,
    /// Polygons, or else anything.
    Zones,
}

/// The parts of a geometry, with its collections flattened.
#[derive(Clone, Debug, Default)]
pub(crate) struct Geometry {
    pub points: Vec<Point2>,
    /// The height of its point. It means nothing if there are several.
    pub height: Option<f64>,
    pub lines: Vec<Line>,
    /// Each as its rings, the outer one first.
    pub polygons: Vec<Vec<Line>>,
    /// The code of its coordinate system, if it has one.
    pub srid: Option<u32>,
}

impl Geometry {
    /// Those of its lines and rings.
    pub(crate) fn corners(&self) -> impl Iterator<Item = Point2> + '_ {
        self.lines.iter().chain(self.polygons.iter().flatten()).flatten().copied()
    }

    /// Its points and its corners.
    pub(crate) fn positions(&self) -> impl Iterator<Item = Point2> + '_ {
        self.points.iter().copied().chain(self.corners())
    }

    /// As [`corners`](Self::corners), to change them in place.
    pub(crate) fn corners_mut(&mut self) -> impl Iterator<Item = &mut Point2> {
        self.lines.iter_mut().chain(self.polygons.iter_mut().flatten()).flatten()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.positions().next().is_none()
    }

    pub(crate) fn has_lines(&self) -> bool {
        self.lines.iter().any(|line| !line.is_empty())
    }

    pub(crate) fn has_polygons(&self) -> bool {
        self.polygons.iter().flatten().any(|ring| !ring.is_empty())
    }

    /// Refuses the numbers that binary formats can hold, and no map.
    pub(crate) fn finite(self) -> Result<Self, String> {
        let is_finite = self.positions().all(Point2::is_finite);
        is_finite.then_some(self).ok_or_else(|| "a coordinate is not a finite number".into())
    }
}
