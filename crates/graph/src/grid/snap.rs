use geom::Point2;

use super::{HeightGrid, Spacing};
use crate::{Place, SnapError};

impl HeightGrid {
    /// The point with data that is nearest to `point` in plan, at most one cell's diagonal away.
    pub fn snap(&self, point: impl Into<Point2>) -> Result<Place, SnapError> {
        self.snap_within(point.into(), self.snap_limit())
    }

    pub(crate) fn snap_limit(&self) -> f64 {
        let cell = self.layout.cell_metres(self.layout.rows() / 2);
        cell.x.hypot(cell.y)
    }

    pub(crate) fn snap_within(&self, given: Point2, limit: f64) -> Result<Place, SnapError> {
        let layout = &self.layout;
        let units = self.layout.units();
        SnapError::check_position(units, given.with_z(0.0))?;
        let mut point = given;
        if units.is_lon_lat() {
            // Rasters number longitudes from -180 or from 0.
            point.x -= 360.0 * ((point.x - layout.bounds().centre().x) / 360.0).round();
        }
        let offset = point - layout.centre(0, 0);
        let (column, row) =
            self.nearest_cell(offset.x / layout.spacing().x, -offset.y / layout.spacing().y);
        let distance = units.ground_length(point, layout.centre(column, row));
        SnapError::check_limit(given, distance, limit)?;
        Ok(self.stencil.node(column, row).into())
    }

    /// The cell with data nearest to a fractional column and row, found ring by ring.
    fn nearest_cell(&self, x: f64, y: f64) -> (usize, usize) {
        let east = self.layout.columns() - 1;
        let south = self.layout.rows() - 1;
        let column = (x.round() as usize).min(east);
        let row = (y.round() as usize).min(south);
        if self.node(column, row).is_some() {
            return (column, row);
        }
        let Spacing { x: width, y: depth } = self.layout.cell_metres(row);
        let squared =
            |column: f64, row: f64| ((column - x) * width).powi(2) + ((row - y) * depth).powi(2);
        let off_the_grid = squared(x.clamp(0.0, east as f64), y.clamp(0.0, south as f64));

        let mut best = f64::INFINITY;
        let mut best_cell = (column, row);
        for ring in 1..=east.max(south) {
            if off_the_grid + ((ring as f64 - 0.5) * width.min(depth)).powi(2) > best {
                break;
            }
            let columns = column.saturating_sub(ring)..=(column + ring).min(east);
            let rows = row.saturating_sub(ring)..=(row + ring).min(south);
            let ends = |middle: usize, last: usize| {
                middle
                    .checked_sub(ring)
                    .into_iter()
                    .chain(Some(middle + ring).filter(|&i| i <= last))
            };
            let across = ends(row, south).flat_map(|r| columns.clone().map(move |c| (c, r)));
            let down = ends(column, east).flat_map(|c| rows.clone().map(move |r| (c, r)));
            for (c, r) in across.chain(down).filter(|&(c, r)| self.node(c, r).is_some()) {
                let distance = squared(c as f64, r as f64);
                if distance < best {
                    best = distance;
                    best_cell = (c, r);
                }
            }
        }
        best_cell
    }
}
