//! The friction at each point of a surface.

use geom::{Point2, Rect};

use super::CostError;
use super::model::Friction;
use super::obstacle::Obstacle;
use crate::{GridLayout, HeightGrid, NodeId, Space};

/// A point this close to the line between two cells, as a share of a cell, is on it.
const ON_THE_LINE: f64 = 1e-6;

impl Friction {
    /// Every cell counts, sampled or not, since a zero is most often no data that was not declared.
    pub(super) fn check(&self, ground: &Space) -> Result<(), CostError> {
        let Self::Raster(raster) = self else { return Ok(()) };
        let layout = raster.layout();
        let mut values = raster.heights().enumerate();
        let bad = values.find_map(|(cell, value)| Some((cell, value.filter(|&v| v <= 0.0)?)));
        if let Some((cell, friction)) = bad {
            let column = cell % layout.columns();
            let row = cell / layout.columns();
            let centre = layout.centre(column, row);
            return Err(CostError::FrictionCell { column, row, centre, friction });
        }
        let mut points = ground.nodes().filter_map(|node| ground.position(node));
        if points.any(|point| cell_at(layout, point.xy()).is_some()) {
            return Ok(());
        }
        let half_cell = Point2::new(layout.spacing().x, layout.spacing().y) * 0.5;
        let Rect { min, max } = layout.bounds();
        let friction = Rect { min: min - half_cell, max: max + half_cell };
        Err(CostError::FrictionMisses { friction, surface: ground.bounds().unwrap_or(friction) })
    }

    /// The friction at a node, or why it has none.
    pub(super) fn at(
        &self,
        ground: &Space,
        node: NodeId,
    ) -> Result<Result<f64, Obstacle>, CostError> {
        let Some(point) = ground.position(node) else { return Ok(Err(Obstacle::Hole)) };
        match self {
            Self::Raster(raster) => Ok(sample(raster, point.xy())),
            Self::Function(function) => match function(point) {
                Some(friction) if !(friction > 0.0 && friction.is_finite()) => {
                    Err(CostError::FrictionAt { at: point.xy(), friction })
                }
                found => Ok(found.ok_or(Obstacle::NoFriction)),
            },
        }
    }
}

/// Ground cover comes in classes, so a value is that of one cell, and never a blend.
fn sample(raster: &HeightGrid, point: Point2) -> Result<f64, Obstacle> {
    let (column, row) = cell_at(raster.layout(), point).ok_or(Obstacle::BeyondFriction)?;
    raster.height(column, row).ok_or(Obstacle::NoFriction)
}

/// The cell that a point lies in. On the line between two it is the one east or south, as in GDAL.
fn cell_at(layout: &GridLayout, point: Point2) -> Option<(usize, usize)> {
    let along = |cells_from_first: f64, count: usize| {
        let from_edge = cells_from_first + 0.5 + ON_THE_LINE;
        let is_inside = (0.0..=count as f64 + 2.0 * ON_THE_LINE).contains(&from_edge);
        is_inside.then(|| (from_edge as usize).min(count - 1))
    };
    let offset = layout.in_own_longitudes(point) - layout.centre(0, 0);
    let column = along(offset.x / layout.spacing().x, layout.columns())?;
    Some((column, along(-offset.y / layout.spacing().y, layout.rows())?))
}
