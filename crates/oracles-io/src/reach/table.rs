//! A reach as CSV, with a line for each vertex.

use std::io::{self, Write};

use graph::NodeId;
use ssad::Reach;

use super::Raster;
use crate::crs::OutputSystem;
use crate::results::csv_cell;
use crate::surface::VertexMap;

/// What outputs say about each source of a reach: its row, and any cells to copy from there.
///
/// By default the rows count from 1 in the order of the sources.
#[derive(Clone, Debug, Default)]
pub struct SourceTable {
    columns: Vec<String>,
    rows: Vec<(u64, Vec<String>)>,
}

impl SourceTable {
    /// A table with no sources yet, each of which will have cells in these columns.
    pub fn with_columns(columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { columns: columns.into_iter().map(Into::into).collect(), rows: Vec::new() }
    }

    /// Describes the next source.
    pub fn push(&mut self, row: u64, cells: Vec<String>) {
        self.rows.push((row, cells));
    }

    /// The row of the source at this position.
    pub fn row(&self, source: usize) -> u64 {
        self.rows.get(source).map_or(source as u64 + 1, |(row, _)| *row)
    }

    fn cells(&self, source: Option<usize>) -> impl Iterator<Item = &str> {
        let cells = source.and_then(|source| self.rows.get(source)).map_or(&[][..], |row| &row.1);
        (0..self.columns.len()).map(|column| cells.get(column).map_or("", String::as_str))
    }
}

/// Writes `vertex,distance,row` for each of a file's `vertices`, in order, and then the columns of the
/// `sources`. All but the vertex is empty where there is no path.
///
/// A raster's map of vertices is empty. Its cells are then numbered from 0, row by row from the
/// north-west, and `x,y` or `lon,lat` follow `row`. Any other space is numbered by its nodes.
pub fn write_table(
    output: impl Write,
    reach: &Reach,
    vertices: &VertexMap,
    sources: &SourceTable,
) -> io::Result<()> {
    let system = OutputSystem::own(reach.space().units().unwrap_or_default(), None);
    write_table_in(output, reach, vertices, sources, &system)
}

/// As [`write_table`], with a raster's cells in its own coordinates or in lon/lat.
pub fn write_table_in(
    mut output: impl Write,
    reach: &Reach,
    vertices: &VertexMap,
    sources: &SourceTable,
    system: &OutputSystem,
) -> io::Result<()> {
    let raster = vertices.is_empty().then(|| Raster::new(reach)).flatten();
    let axes =
        raster.as_ref().map_or(String::new(), |_| format!(",{}", system.axis_names().join(",")));
    write!(output, "vertex,distance,row{axes}")?;
    end_line(&mut output, sources.columns.iter().map(String::as_str))?;

    let Some(raster) = raster else {
        let by_node = VertexMap::identity(reach.space().node_bound());
        let vertices = if vertices.is_empty() { &by_node } else { vertices };
        for vertex in 0..vertices.len() {
            let source = start_line(&mut output, reach, sources, vertex, vertices.node(vertex))?;
            end_line(&mut output, sources.cells(source))?;
        }
        return Ok(());
    };
    let layout = raster.layout();
    for cell in 0..layout.columns() * layout.rows() {
        let column = cell % layout.columns();
        let row = cell / layout.columns();
        let source = start_line(&mut output, reach, sources, cell, raster.node(column, row))?;
        let centre = system.plan(layout.centre(column, row))?;
        write!(output, ",{},{}", centre.x, centre.y)?;
        end_line(&mut output, sources.cells(source))?;
    }
    Ok(())
}

/// Writes the first three cells, and returns the nearest source.
fn start_line(
    output: &mut impl Write,
    reach: &Reach,
    sources: &SourceTable,
    vertex: usize,
    node: Option<NodeId>,
) -> io::Result<Option<usize>> {
    let answer = node.and_then(|node| reach.distance(node).zip(reach.nearest(node)));
    match answer {
        Some((distance, source)) => write!(output, "{vertex},{distance},{}", sources.row(source))?,
        None => write!(output, "{vertex},,")?,
    }
    Ok(answer.map(|(_, source)| source))
}

fn end_line<'a>(
    output: &mut impl Write,
    mut cells: impl Iterator<Item = &'a str>,
) -> io::Result<()> {
    cells.try_for_each(|cell| write!(output, ",{}", csv_cell(cell)))?;
    writeln!(output)
}
