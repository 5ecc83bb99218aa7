//! Shapes that routes on roads must keep off.

use std::fmt;
use std::sync::Arc;

use geom::{Point2, Rect, Units};

use crate::cost::BarrierIndex;
use crate::error::LARGEST_COORDINATE;
use crate::road_map::beside;
use crate::{Barrier, RoadMap, RoadNetwork};

/// Why shapes cannot be laid over roads.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum AvoidError {
    #[error("the roads have no coordinates, so no shape can be laid over them")]
    NoPositions,
    #[error("shape {shape} to avoid has no corner, or one that is not a possible position")]
    Corner { shape: usize },
}

/// Why no route starts or ends at a place. A shape is named by its position in the list, from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Blockage {
    /// The place is in this shape, or on it.
    Inside(usize),
    /// The place is part of the way along an arc that touches this shape.
    OnTouchingArc(usize),
}

/// Lines and polygons, laid over some roads. It is immutable and cheap to clone.
///
/// An arc is the straight line between its nodes in the roads' own coordinates. It touches a shape if
/// the two have any point in common, and that test is exact.
#[derive(Clone)]
pub struct Avoided {
    shapes: Arc<BarrierIndex>,
    units: Units,
}

/// How a rectangle lies among the shapes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Overlap {
    Outside,
    Inside,
    Unknown,
}

impl Avoided {
    /// Lays shapes over a map, in O(n log n) for n corners.
    ///
    /// # Errors
    /// See [`AvoidError`].
    pub fn on_map(map: &RoadMap, shapes: &[Barrier]) -> Result<Self, AvoidError> {
        Self::new(shapes, map.units().zip(map.bounds()))
    }

    /// As [`on_map`](Self::on_map), for a plain network.
    pub fn on_network(roads: &RoadNetwork, shapes: &[Barrier]) -> Result<Self, AvoidError> {
        Self::new(shapes, roads.units().zip(roads.bounds()))
    }

    fn new(shapes: &[Barrier], roads: Option<(Units, Rect)>) -> Result<Self, AvoidError> {
        let (units, bounds) = roads.ok_or(AvoidError::NoPositions)?;
        let is_possible =
            |&corner: &Point2| units.admits(corner) && corner.length() <= LARGEST_COORDINATE;
        let is_usable =
            |shape: &Barrier| shape.is_usable() && shape.lines().iter().flatten().all(is_possible);
        if let Some(shape) = shapes.iter().position(|shape| !is_usable(shape)) {
            return Err(AvoidError::Corner { shape });
        }
        Ok(Self { shapes: Arc::new(BarrierIndex::new(shapes, units, bounds)), units })
    }

    /// A shape that a point is in or on, by its position in the list.
    pub fn covering(&self, point: Point2) -> Option<usize> {
        self.shapes.covering(point)
    }

    /// A shape whose line or outline an arc touches. For an arc that starts outside every shape, that
    /// is all the touching there is.
    #[inline]
    pub fn crossing(&self, [from, to]: [Point2; 2]) -> Option<usize> {
        // Across the antimeridian one end is moved, which must be the same end both ways.
        let [west, east] = if from.x <= to.x { [from, to] } else { [to, from] };
        self.shapes.touched([west, beside(self.units, west, east)])
    }

    pub(crate) fn touches(&self, arc: [Point2; 2]) -> bool {
        self.crossing(arc).or_else(|| self.shapes.enclosing(arc[0])).is_some()
    }

    /// A rectangle that no outline passes through is all inside, or all outside.
    pub(crate) fn overlap(&self, rect: Rect) -> Overlap {
        if self.shapes.may_cross(rect) {
            return Overlap::Unknown;
        }
        if self.shapes.enclosing(rect.min).is_some() { Overlap::Inside } else { Overlap::Outside }
    }
}

impl fmt::Debug for Avoided {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Avoided").finish_non_exhaustive()
    }
}
