use geom::Point2;

use super::{HeightGrid, Spacing};
use crate::{NodeId, Place, SnapError};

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
        let units = self.layout.units();
        SnapError::check_position(units, given.with_z(0.0))?;
        let (column, row) = self.nearest_cell(given, |_| true);
        let point = self.layout.in_own_longitudes(given);
        let distance = units.ground_length(point, self.layout.centre(column, row));
        SnapError::check_limit(given, distance, limit)?;
        Ok(self.stencil.node(column, row).into())
    }

    /// The nearest of the nodes that `accept`s, if there is any.
    pub(crate) fn nearest_node(
        &self,
        point: Point2,
        accept: impl Fn(NodeId) -> bool,
    ) -> Option<NodeId> {
        let (column, row) = self.nearest_cell(point, &accept);
        self.node(column, row).filter(|&node| accept(node))
    }

    /// The nearest cell whose node `accept`s, found ring by ring. Any cell if there is none.
    fn nearest_cell(&self, point: Point2, accept: impl Fn(NodeId) -> bool) -> (usize, usize) {
        let offset = self.layout.in_own_longitudes(point) - self.layout.centre(0, 0);
        let x = offset.x / self.layout.spacing().x;
        let y = -offset.y / self.layout.spacing().y;
        let is_accepted = |column, row| self.node(column, row).is_some_and(&accept);
        let east = self.layout.columns() - 1;
        let south = self.layout.rows() - 1;
        let column = (x.round() as usize).min(east);
        let row = (y.round() as usize).min(south);
        if is_accepted(column, row) {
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
            for (c, r) in across.chain(down).filter(|&(c, r)| is_accepted(c, r)) {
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
