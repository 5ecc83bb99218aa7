//! How steep the ground is at a point, as a rise over a run.

use geom::Point2;

use crate::{HeightGrid, NodeId, Space};

pub(super) fn gradient_at(ground: &Space, node: NodeId) -> f64 {
    match ground {
        Space::Grid(grid) => grid.cell(node).map_or(0.0, |(column, row)| horn(grid, column, row)),
        Space::Mesh(mesh) => {
            // Of the vertices at one position, the first has the edges.
            let copies = mesh.graph().arcs_from(node).filter(|&(_, length)| length == 0.0);
            let first = copies.map(|(copy, _)| copy.get()).fold(node.get(), u32::min);
            best_fitting_plane(ground, ground.node_id(first))
        }
        _ => best_fitting_plane(ground, node),
    }
}

/// Horn's method (*Hill shading and the reflectance map*, 1981). As in GDAL, the ground is continued
/// straight past the raster's edge, and a hole is taken to be level with the middle cell.
fn horn(grid: &HeightGrid, column: usize, row: usize) -> f64 {
    let layout = grid.layout();
    let last_column = layout.columns() as isize - 1;
    let last_row = layout.rows() as isize - 1;
    let period = grid.stencil().columns_round_globe().map(|columns| columns as isize);
    let metres = |column: isize, row: isize| {
        let column = period.map_or(column, |period| column.rem_euclid(period));
        let node = grid.node(usize::try_from(column).ok()?, usize::try_from(row).ok()?)?;
        Some(grid.stencil().heights()[node.index()])
    };
    let continued = |edge: Option<f64>, inside: Option<f64>| Some(2.0 * edge? - inside?);

    let column = column as isize;
    let row = row as isize;
    let middle = metres(column, row).unwrap_or(0.0);
    let is_outer_row = row == 0 || row == last_row;
    let height = |east: isize, south: isize| {
        let is_beyond_columns = period.is_none() && !(0..=last_column).contains(&(column + east));
        // At a corner GDAL continues only the rows.
        let east = if is_beyond_columns && is_outer_row { 0 } else { east };
        let found = if !(0..=last_row).contains(&(row + south)) {
            continued(metres(column + east, row), metres(column + east, row - south))
        } else if is_beyond_columns && !is_outer_row {
            continued(metres(column, row + south), metres(column - east, row + south))
        } else {
            metres(column + east, row + south)
        };
        found.unwrap_or(middle)
    };
    let column_sum = |east| height(east, -1) + 2.0 * height(east, 0) + height(east, 1);
    let row_sum = |south| height(-1, south) + 2.0 * height(0, south) + height(1, south);
    let cell = layout.cell_metres(row as usize);
    let eastward = (column_sum(1) - column_sum(-1)) / (8.0 * cell.x);
    let southward = (row_sum(1) - row_sum(-1)) / (8.0 * cell.y);
    eastward.hypot(southward)
}

/// The gradient that comes closest, by least squares, to the slope toward each neighbour.
fn best_fitting_plane(ground: &Space, node: NodeId) -> f64 {
    let Some(points) = ground.metric_points() else { return 0.0 };
    // The normal equations: a symmetric matrix and its right-hand side.
    let [mut xx, mut xy, mut yy] = [0.0; 3];
    let mut pull = Point2::default();
    ground.for_each_arc(node, |neighbour, _| {
        let offset = points[neighbour.index()] - points[node.index()];
        let run = offset.xy().length();
        if run > 0.0 {
            let direction = offset.xy() * run.recip();
            xx += direction.x * direction.x;
            xy += direction.x * direction.y;
            yy += direction.y * direction.y;
            pull = pull + direction * (offset.z / run);
        }
    });
    let neighbours = xx + yy;
    let determinant = xx * yy - xy * xy;
    if determinant <= 1e-6 * neighbours * neighbours {
        // The neighbours are on one line, so only the slope along it is known.
        return pull.length() / neighbours.max(1.0);
    }
    (yy * pull.x - xy * pull.y).hypot(xx * pull.y - xy * pull.x) / determinant
}
