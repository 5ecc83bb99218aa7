mod layout;
mod snap;
mod stencil;
#[cfg(feature = "serde")]
mod stored;

use std::sync::Arc;

use geom::{Point3, Units};

pub use self::layout::{GridLayout, Spacing};
pub use self::stencil::Stencil;
use crate::error::LARGEST_COORDINATE;
use crate::lattice::Lattice;
use crate::{NodeId, SpaceError};

/// A raster of heights, with one point at each cell's centre: 8 bytes a cell.
///
/// Each point joins those of its eight neighbours that have data, by straight 3D length. Cells may
/// be oblong. In degrees, each row has its own lengths on the WGS84 ellipsoid, so a grid of any
/// extent is measured truly. One that goes round the globe is joined there, and any columns beyond a
/// whole turn are the first ones again.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "stored::Stored", into = "stored::Stored"))]
pub struct HeightGrid {
    layout: GridLayout,
    node_count: usize,
    stencil: Arc<Stencil>,
}

impl HeightGrid {
    /// A grid in metres whose south-west point is at (0, 0).
    ///
    /// `spacing` is one number, or `(x, y)` for oblong cells. `heights` run row by row from the
    /// north-west, as numbers, or as `Option`s with `None` for a hole.
    ///
    /// # Errors
    /// Names a height that is NaN, infinite or beyond 10¹⁵; or says that the count or spacing is
    /// wrong, or that no cell has data.
    pub fn new(
        columns: usize,
        rows: usize,
        spacing: impl Into<Spacing>,
        heights: impl IntoIterator<Item = impl Into<Option<f64>>>,
    ) -> Result<Self, SpaceError> {
        Self::with_layout(GridLayout::new(columns, rows, spacing), heights)
    }

    /// A grid that lies where `layout` says. Otherwise as [`new`](Self::new).
    pub fn with_layout(
        layout: GridLayout,
        heights: impl IntoIterator<Item = impl Into<Option<f64>>>,
    ) -> Result<Self, SpaceError> {
        let unit = layout.units().height_unit();
        let metres = heights.into_iter().map(|height| Some(height.into()? * unit));
        Self::from_metres(layout, metres, layout.columns_round_globe())
    }

    fn from_metres(
        layout: GridLayout,
        heights: impl Iterator<Item = Option<f64>>,
        period: Option<usize>,
    ) -> Result<Self, SpaceError> {
        layout.check()?;
        let columns = layout.columns();
        let rows = layout.rows();
        let stride = Stencil::stride_for(columns);
        // The array grows with the heights that really come, whatever size the layout claims.
        let promised = heights.size_hint().0.min(columns * rows);
        let mut padded =
            crate::large::with_capacity(Stencil::length_for(columns, promised / columns));
        let mut found = 0;
        let mut node_count = 0;
        let mut column = 0;
        let mut row = 0;
        for height in heights {
            found += 1;
            if row == rows {
                break;
            }
            if column == 0 {
                padded.resize((row + 1) * stride + 1, f64::NAN);
            }
            if let Some(height) = height.filter(|h| h.is_nan() || h.abs() > LARGEST_COORDINATE) {
                return Err(SpaceError::Height { column, row, height });
            }
            let height = height.filter(|_| period.is_none_or(|period| column < period));
            padded.push(height.unwrap_or(f64::NAN));
            node_count += usize::from(height.is_some());
            (column, row) = if column + 1 == columns { (0, row + 1) } else { (column + 1, row) };
        }
        if found != columns * rows {
            return Err(SpaceError::HeightCount { columns, rows, found });
        }
        if node_count == 0 {
            return Err(SpaceError::Empty);
        }
        Ok(Self { layout, node_count, stencil: Arc::new(Stencil::new(&layout, padded, period)) })
    }

    /// The grid that `points` lie on, with each point's node; or `None` if they are scattered.
    ///
    /// The points may come in any order, leave holes, and have rounded coordinates.
    pub fn from_points(points: &[Point3], units: Units) -> Option<(Self, Vec<NodeId>)> {
        let Lattice { layout, cells } = Lattice::fit(points, units)?;
        let mut heights = vec![None; layout.columns() * layout.rows()];
        for (point, &(column, row)) in points.iter().zip(&cells) {
            heights[row * layout.columns() + column] = Some(point.z);
        }
        let grid = Self::with_layout(layout, heights).ok()?;
        let nodes = cells.iter().map(|&(column, row)| grid.stencil.node(column, row)).collect();
        Some((grid, nodes))
    }

    /// The grid's size and position.
    pub fn layout(&self) -> &GridLayout {
        &self.layout
    }

    /// The number of cells that have data.
    pub fn node_count(&self) -> usize {
        self.node_count
    }

    /// The node at a cell, or `None` in a hole or off the grid. Row 0 is the northmost.
    pub fn node(&self, column: usize, row: usize) -> Option<NodeId> {
        let inside = column < self.layout.columns() && row < self.layout.rows();
        inside.then(|| self.stencil.node(column, row)).filter(|&node| self.stencil.has_data(node))
    }

    /// The column and row of a node.
    #[inline]
    pub fn cell(&self, node: NodeId) -> Option<(usize, usize)> {
        self.stencil.has_data(node).then(|| {
            let (column, row) = self.stencil.padded_cell(node.get());
            (column as usize - 1, row as usize - 1)
        })
    }

    /// The height at a cell, in the grid's own unit, or `None` in a hole or off the grid.
    pub fn height(&self, column: usize, row: usize) -> Option<f64> {
        Some(self.height_of(self.node(column, row)?))
    }

    #[inline]
    fn height_of(&self, node: NodeId) -> f64 {
        self.stencil.heights()[node.index()] / self.layout.units().height_unit()
    }

    /// Every cell's [`height`](Self::height), row by row from the north-west.
    pub fn heights(&self) -> impl Iterator<Item = Option<f64>> + Clone + '_ {
        let columns = self.layout.columns();
        (0..self.layout.rows()).flat_map(move |row| (0..columns).map(move |c| self.height(c, row)))
    }

    /// A node's position, in the grid's own coordinates.
    #[inline]
    pub fn position(&self, node: NodeId) -> Option<Point3> {
        let (column, row) = self.cell(node)?;
        Some(self.layout.centre(column, row).with_z(self.height_of(node)))
    }

    /// The heights and edges as a search reads them.
    pub fn stencil(&self) -> &Stencil {
        &self.stencil
    }
}
