//! A reach on the cells of a grid.

use std::io::{self, Seek, Write};

use graph::{GridLayout, HeightGrid, NodeId, Space};
use ssad::Reach;

use super::geotiff::write_geotiff;
use super::{Georeference, SourceTable};

/// A [`Reach`] whose surface is a grid, or a mesh or cloud whose points lie on one, as those of a
/// raster's [mesh](graph::TriangleMesh::from_grid) do.
///
/// Its GeoTIFFs have one band, north up, and are compressed with Deflate.
#[derive(Clone, Debug)]
pub struct Raster<'a> {
    reach: &'a Reach,
    layout: GridLayout,
    cells: Cells<'a>,
}

#[derive(Clone, Debug)]
enum Cells<'a> {
    OfGrid(&'a HeightGrid),
    /// The number of the point in each cell, row by row.
    OfPoints(Vec<Option<u32>>),
}

impl<'a> Raster<'a> {
    /// `None` if the surface's points do not lie on a grid.
    pub fn new(reach: &'a Reach) -> Option<Self> {
        let ground = reach.space().ground();
        let points = match ground {
            Space::Grid(grid) => {
                return Some(Self { reach, layout: *grid.layout(), cells: Cells::OfGrid(grid) });
            }
            Space::Mesh(mesh) => mesh.vertices(),
            Space::Cloud(cloud) => cloud.points(),
            _ => return None,
        };
        let (grid, nodes) = HeightGrid::from_points(points, ground.units()?)?;
        let layout = *grid.layout();
        let mut cells = vec![None; layout.columns() * layout.rows()];
        for (point, node) in (0..).zip(nodes) {
            let (column, row) = grid.cell(node)?;
            cells[row * layout.columns() + column] = Some(point);
        }
        Some(Self { reach, layout, cells: Cells::OfPoints(cells) })
    }

    /// The grid's size and position.
    pub fn layout(&self) -> &GridLayout {
        &self.layout
    }

    /// The reach's node at a cell, or `None` in a hole or off the grid. Row 0 is the northmost.
    pub fn node(&self, column: usize, row: usize) -> Option<NodeId> {
        match &self.cells {
            Cells::OfGrid(grid) => grid.node(column, row),
            Cells::OfPoints(cells) => {
                let columns = self.layout.columns();
                let cells_of_row = cells.chunks(columns).nth(row)?;
                cells_of_row.get(column)?.map(NodeId::new)
            }
        }
    }

    /// Writes each cell's distance in double precision. Where it has none, the value is NaN, which
    /// the file declares as no data.
    pub fn write_costs(
        &self,
        output: impl Write + Seek,
        system: Georeference<'_>,
    ) -> io::Result<()> {
        let cost = |column, row| self.reach.distance(self.node(column, row)?);
        write_geotiff::<f64>(output, &self.layout, system, cost)
    }

    /// Writes the row of each cell's nearest source, as an unsigned 32-bit number. No data is 0.
    ///
    /// # Errors
    /// Those of writing; or a row is 0, or needs more than 32 bits.
    pub fn write_nearest(
        &self,
        output: impl Write + Seek,
        system: Georeference<'_>,
        sources: &SourceTable,
    ) -> io::Result<()> {
        let narrowed = |source| {
            let row = sources.row(source);
            let fitting = u32::try_from(row).ok().filter(|&row| row > 0);
            fitting.ok_or_else(|| io::Error::other(format!("a raster cannot hold the row {row}")))
        };
        let rows: Vec<u32> =
            (0..self.reach.sources().len()).map(narrowed).collect::<Result<_, _>>()?;
        let nearest = |column, row| Some(rows[self.reach.nearest(self.node(column, row)?)?]);
        write_geotiff::<u32>(output, &self.layout, system, nearest)
    }
}
