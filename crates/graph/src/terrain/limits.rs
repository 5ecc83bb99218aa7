//! Which faces are too steep, or touch a barrier.

use geom::{Point2, Point3, Units};

use crate::cost::BarrierIndex;
use crate::{Barrier, CostError};

/// Ground that is just as steep as the limit stays open, however its slope is rounded.
const ROUNDING: f64 = 1e-9;

/// What closes faces of a [`Terrain`](crate::Terrain). The default closes none.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[must_use]
pub struct GroundLimits {
    max_slope: Option<f64>,
    barriers: Vec<Barrier>,
}

impl GroundLimits {
    /// No limits yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Closes the faces whose own planes are steeper than this, with z up.
    pub fn max_slope(self, degrees: impl Into<Option<f64>>) -> Self {
        Self { max_slope: degrees.into(), ..self }
    }

    /// Closes the faces that touch any of these in plan, if only at a corner.
    pub fn avoid(mut self, barriers: impl IntoIterator<Item = Barrier>) -> Self {
        self.barriers.extend(barriers);
        self
    }

    /// The limit on slope, in degrees.
    pub fn slope_limit(&self) -> Option<f64> {
        self.max_slope
    }

    /// The shapes to avoid.
    pub fn barriers(&self) -> &[Barrier] {
        &self.barriers
    }

    /// Whether there is no limit.
    pub fn is_empty(&self) -> bool {
        self.max_slope.is_none() && self.barriers.is_empty()
    }

    pub(super) fn check(&self) -> Result<(), CostError> {
        if let Some(degrees) = self.max_slope.filter(|degrees| !(0.0..=90.0).contains(degrees)) {
            return Err(CostError::SlopeLimit { degrees });
        }
        let unusable = self.barriers.iter().position(|barrier| !barrier.is_usable());
        unusable.map_or(Ok(()), |shape| Err(CostError::Shape { shape }))
    }

    /// The square of the greatest rise over run, if any ground can be steeper.
    pub(super) fn squared_gradient(&self) -> Option<f64> {
        let degrees = self.max_slope.filter(|&degrees| degrees < 90.0)?;
        Some((degrees.to_radians().tan() * (1.0 + ROUNDING) + ROUNDING).powi(2))
    }
}

/// Of a face in metres.
pub(super) fn is_steep([a, b, c]: [Point3; 3], squared_gradient: f64) -> bool {
    let squared_run = |vector: Point3| vector.xy().dot(vector.xy());
    let sides = [b - a, c - b, a - c];
    let normal = sides[0].cross(sides[1]);
    // A face with no area has no plane, but a path can still climb its sides.
    let has_area = normal.dot(normal) > (ROUNDING * sides[0].dot(sides[0])).powi(2);
    match has_area {
        true => squared_run(normal) > squared_gradient * normal.z * normal.z,
        false => sides.iter().any(|&side| side.z * side.z > squared_gradient * squared_run(side)),
    }
}

/// Of a face in its own coordinates. All the faces at a corner that a barrier touches are closed, so
/// no path slips through there.
pub(super) fn is_barred(corners: [Point3; 3], barriers: &BarrierIndex, units: Units) -> bool {
    barriers.meets_triangle(in_plan(corners, units))
}

/// A face in plan, in one piece even if it lies across the antimeridian.
fn in_plan(corners: [Point3; 3], units: Units) -> [Point2; 3] {
    corners.map(|corner| units.beside(corner.xy(), corners[0].x))
}
