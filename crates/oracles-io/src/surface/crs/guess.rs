//! Recognises longitude and latitude in a file that names no coordinate system.

use graph::{HeightGrid, Point3, Rect, Units};

/// Points this far apart, or more, are never taken for degrees.
const COARSEST: f64 = 0.1;
/// No ground is this many times as high as it is wide.
const STEEPEST: f64 = 20.0;
/// Cells smaller than this are seldom metres, unless the raster is a model near the origin.
const FINE_CELL: f64 = 0.01;

pub(in crate::surface) fn grid_looks_like_degrees(grid: &HeightGrid) -> bool {
    let (bounds, cell) = (grid.layout().bounds(), grid.layout().spacing());
    let cell = cell.x.max(cell.y);
    let far_from_origin = bounds.centre().length() > 2.0 * (extent(bounds) + cell);
    could_be_degrees(bounds, cell)
        && ((cell < FINE_CELL && far_from_origin) || is_too_steep(bounds, grid.heights().flatten()))
}

pub(in crate::surface) fn points_look_like_degrees(points: &[Point3]) -> bool {
    Rect::around(points.iter().map(|point| point.xy())).is_some_and(|bounds| {
        extent(bounds) > 0.0
            && could_be_degrees(bounds, extent(bounds) / (points.len() as f64).sqrt())
            && is_too_steep(bounds, points.iter().map(|point| point.z))
    })
}

fn could_be_degrees(bounds: Rect, spacing: f64) -> bool {
    spacing < COARSEST && Units::LON_LAT.admits(bounds.min) && Units::LON_LAT.admits(bounds.max)
}

fn is_too_steep(bounds: Rect, heights: impl Iterator<Item = f64>) -> bool {
    let (low, high) =
        heights.fold((f64::MAX, f64::MIN), |(low, high), z| (low.min(z), high.max(z)));
    high - low > STEEPEST * extent(bounds)
}

fn extent(bounds: Rect) -> f64 {
    bounds.width().max(bounds.height())
}
