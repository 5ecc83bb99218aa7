//! Marching squares, between the centres of a grid's cells.

use graph::{HeightGrid, Point2};
use ssad::Reach;

use super::rings::{Corner, Outline};

/// A border of cells without a path closes each ring, at the raster's own edge.
pub(super) fn rings_within(reach: &Reach, grid: &HeightGrid, cost: f64) -> Vec<Vec<Point2>> {
    let layout = grid.layout();
    let width = layout.columns() + 2;
    // Columns and rows count the border from here on.
    let costs_of_row = |row: usize| -> Vec<f64> {
        let node = |column: usize| grid.node(column.checked_sub(1)?, row.checked_sub(1)?);
        let cost = |column| node(column).and_then(|node| reach.settled(node));
        (0..width).map(|column| cost(column).unwrap_or(f64::INFINITY)).collect()
    };
    let to_border = Point2::new(-layout.spacing().x, layout.spacing().y);
    let corner = |column: usize, row: usize, costs: &[f64]| Corner {
        id: (row * width + column) as u32,
        position: layout.centre(column, row) + to_border,
        cost: costs[column],
    };

    let mut outline = Outline::new(cost);
    let mut north = costs_of_row(0);
    for row in 0..=layout.rows() {
        let south = costs_of_row(row + 1);
        for column in 0..width - 1 {
            let costs = [south[column], south[column + 1], north[column + 1], north[column]];
            if matches!(
                costs.map(|cost| outline.holds(cost)),
                [true, true, true, true] | [false, false, false, false]
            ) {
                continue;
            }
            outline.add_face(&[
                corner(column, row + 1, &south),
                corner(column + 1, row + 1, &south),
                corner(column + 1, row, &north),
                corner(column, row, &north),
            ]);
        }
        north = south;
    }
    outline.into_rings()
}
