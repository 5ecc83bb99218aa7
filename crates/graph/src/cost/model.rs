use std::fmt;
use std::sync::Arc;

use geom::Point3;

use super::{Barrier, CostError, SlopeTable};
use crate::HeightGrid;

/// Tobler's top speed, 6 km/h, as seconds a metre.
const QUICKEST_PACE: f64 = 0.6;
/// A slope that equals its limit may be worked out as this many times steeper.
const ROUNDING: f64 = 1.0 + 1e-9;

type SlopeFunction = dyn Fn(f64) -> Option<f64> + Send + Sync;
type FrictionFunction = dyn Fn(Point3) -> Option<f64> + Send + Sync;

/// What a step on a surface costs, and which steps are left out. A
/// [`CostSurface`](crate::CostSurface) applies it.
///
/// A step's *slope* is its rise over its length in plan. Its cost is by one of four measures, times
/// the mean of the friction at its two ends.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct CostModel {
    pub(super) measure: Measure,
    pub(super) friction: Option<Friction>,
    pub(super) max_slope: Option<f64>,
    pub(super) max_ground_slope: Option<f64>,
    pub(super) barriers: Vec<Barrier>,
    pub(super) seals_diagonals: bool,
}

#[derive(Clone, Default)]
pub(super) enum Measure {
    #[default]
    Length,
    WalkingTime,
    Table(SlopeTable),
    Function(Arc<SlopeFunction>),
}

#[derive(Clone)]
pub(super) enum Friction {
    Raster(HeightGrid),
    Function(Arc<FrictionFunction>),
}

/// Which of a [`CostModel`]'s four measures a surface has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum CostMeasure {
    /// Metres in three dimensions.
    Length,
    /// Seconds on foot.
    WalkingTime,
    /// Whatever its table counts.
    Table,
    /// Whatever its function counts.
    Function,
}

impl CostModel {
    /// Metres in three dimensions, as on a surface without costs. This is the default.
    pub fn length() -> Self {
        Self::default()
    }

    /// Seconds on foot by Tobler's hiking function, a speed in plan of
    /// 6·exp(−3.5·|slope + 0.05|) km/h. A gentle descent is quickest, so the two ways differ.
    pub fn walking_time() -> Self {
        Self { measure: Measure::WalkingTime, ..Self::default() }
    }

    /// Each metre in plan costs what the table has for its slope.
    pub fn from_table(table: SlopeTable) -> Self {
        Self { measure: Measure::Table(table), ..Self::default() }
    }

    /// Each metre in plan costs what `cost` gives for its slope in degrees, which is positive uphill.
    /// `None` and infinity are impassable.
    pub fn from_fn(cost: impl Fn(f64) -> Option<f64> + Send + Sync + 'static) -> Self {
        Self { measure: Measure::Function(Arc::new(cost)), ..Self::default() }
    }

    /// Takes the friction from a raster in the surface's coordinates, on any grid: each point has the
    /// value of the cell that it lies in. No data is impassable, and so is ground beyond the raster.
    pub fn friction(self, raster: &HeightGrid) -> Self {
        Self { friction: Some(Friction::Raster(raster.clone())), ..self }
    }

    /// Takes the friction at each point from a function of its position, in the surface's own
    /// coordinates. `None` is impassable.
    pub fn friction_fn(
        self,
        friction: impl Fn(Point3) -> Option<f64> + Send + Sync + 'static,
    ) -> Self {
        Self { friction: Some(Friction::Function(Arc::new(friction))), ..self }
    }

    /// Leaves out steps that are steeper than this, up or down. A path may still cross steeper ground
    /// along its contours.
    pub fn max_slope(self, degrees: impl Into<Option<f64>>) -> Self {
        Self { max_slope: degrees.into(), ..self }
    }

    /// Leaves out points where the ground itself is steeper than this, whichever way a path goes.
    ///
    /// On a grid that is by Horn's method, as `gdaldem slope -compute_edges` has it. On a cloud or mesh
    /// it is the plane that best fits the slopes to a point's neighbours, which on square cells is the
    /// same.
    pub fn max_ground_slope(self, degrees: impl Into<Option<f64>>) -> Self {
        Self { max_ground_slope: degrees.into(), ..self }
    }

    /// Leaves out the points and steps that touch any of these shapes, and of those given before.
    pub fn avoid(mut self, barriers: impl IntoIterator<Item = Barrier>) -> Self {
        self.barriers.extend(barriers);
        self
    }

    /// On a grid, leaves out a diagonal step between two cells that are both holes or impassable. A
    /// line of them that touch only at their corners, such as a rasterised river, is then a barrier.
    pub fn seal_diagonals(self, seals_diagonals: bool) -> Self {
        Self { seals_diagonals, ..self }
    }

    pub(super) fn check(&self) -> Result<(), CostError> {
        let mut limits = self.max_slope.into_iter().chain(self.max_ground_slope);
        if let Some(degrees) = limits.find(|degrees| !(0.0..=90.0).contains(degrees)) {
            return Err(CostError::SlopeLimit { degrees });
        }
        match self.barriers.iter().position(|barrier| !barrier.is_usable()) {
            Some(shape) => Err(CostError::Shape { shape }),
            None => Ok(()),
        }
    }
}

/// A limit in degrees as a rise over a run. Infinite if it leaves nothing out.
pub(super) fn steepest_gradient(limit: Option<f64>) -> f64 {
    let binding = limit.filter(|&degrees| degrees < 90.0);
    binding.map_or(f64::INFINITY, |degrees| degrees.to_radians().tan() * ROUNDING)
}

impl Measure {
    pub(super) fn kind(&self) -> CostMeasure {
        match self {
            Self::Length => CostMeasure::Length,
            Self::WalkingTime => CostMeasure::WalkingTime,
            Self::Table(_) => CostMeasure::Table,
            Self::Function(_) => CostMeasure::Function,
        }
    }

    /// The cost of a step of these metres in plan and upward. Infinite if it is impassable.
    #[inline]
    pub(super) fn of_step(&self, run: f64, rise: f64) -> Result<f64, CostError> {
        let degrees = || (rise / run).atan().to_degrees();
        let rate = match self {
            Self::Length => return Ok((run * run + rise * rise).sqrt()),
            // A price for each metre in plan would make a wall free to climb.
            _ if run == 0.0 => return Ok(if rise == 0.0 { 0.0 } else { f64::INFINITY }),
            Self::WalkingTime => Some(QUICKEST_PACE * (3.5 * (rise / run + 0.05).abs()).exp()),
            Self::Table(table) => table.cost_at(degrees()),
            Self::Function(function) => match function(degrees()) {
                Some(cost) if cost.is_nan() || cost <= 0.0 => {
                    return Err(CostError::FunctionCost { slope: degrees(), cost });
                }
                rate => rate,
            },
        };
        Ok(rate.map_or(f64::INFINITY, |rate| rate * run))
    }
}

impl fmt::Debug for Measure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.kind().fmt(formatter)
    }
}

impl fmt::Debug for Friction {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Raster(raster) => raster.layout().fmt(formatter),
            Self::Function(_) => formatter.write_str("Function"),
        }
    }
}
