use geom::{Point2, Rect};

/// Why a cost model could not be made or applied. Rows, columns and shapes count from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum CostError {
    #[error("a table of costs needs at least two rows, and this has {rows}")]
    ShortTable { rows: usize },
    #[error("row {row} has the slope {slope}; it must be from -90 to 90 degrees")]
    TableSlope { row: usize, slope: f64 },
    #[error("row {row} has the slope {slope} after {before}; the slopes must rise")]
    TableOrder { row: usize, slope: f64, before: f64 },
    #[error("row {row} has the cost {cost}; it must be positive and finite")]
    TableCost { row: usize, cost: f64 },
    #[error("the cost at a slope of {slope} degrees is {cost}; it must be positive")]
    FunctionCost { slope: f64, cost: f64 },
    #[error("a limit on slope must be from 0 to 90 degrees, not {degrees}")]
    SlopeLimit { degrees: f64 },
    #[error(
        "the friction at column {column}, row {row} ({}, {}) is {friction}; it must be positive, \
         or no data where the ground is impassable", .centre.x, .centre.y
    )]
    FrictionCell { column: usize, row: usize, centre: Point2, friction: f64 },
    #[error("the friction at ({}, {}) is {friction}; it must be positive and finite", .at.x, .at.y)]
    FrictionAt { at: Point2, friction: f64 },
    #[error(
        "the friction raster covers {}, and so no point of the surface, which covers {}",
        extent(.friction), extent(.surface)
    )]
    FrictionMisses { friction: Rect, surface: Rect },
    #[error("shape {shape} to avoid has no corner, or one that is not finite")]
    Shape { shape: usize },
    #[error("the costs leave no point of the surface passable")]
    NothingPassable,
    #[error("costs need a grid, cloud or mesh that has none yet")]
    NoGround,
}

pub(crate) fn extent(Rect { min, max }: &Rect) -> String {
    format!("x from {} to {} and y from {} to {}", min.x, max.x, min.y, max.y)
}
