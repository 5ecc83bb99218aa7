//! The grid that tiles share, and where each lies on it.

use graph::{GridLayout, Point2};

use super::tile::Tile;
use crate::Error;

/// A cell may lie this share of its size off the grid, since headers round their numbers.
const TOLERANCE: f64 = 0.02;

/// The cells of the mosaic that a tile covers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Placed {
    pub(super) left: usize,
    pub(super) top: usize,
    pub(super) columns: usize,
    pub(super) rows: usize,
}

/// The least grid that holds all the tiles. It is the same in whatever order they come.
pub(super) fn arrange(
    tiles: &[Tile],
    full_turn: Option<f64>,
) -> Result<(GridLayout, Vec<Placed>), Error> {
    tiles.iter().try_for_each(Tile::check)?;
    let firsts = first_cells(tiles, full_turn);
    let north_then_west = |&a: &usize, &b: &usize| {
        firsts[b].y.total_cmp(&firsts[a].y).then(firsts[a].x.total_cmp(&firsts[b].x))
    };
    let anchor = (0..tiles.len()).min_by(north_then_west).unwrap_or(0);
    let cell = tiles[anchor].layout.spacing();
    let anchor_name = tiles[anchor].source.path.display();
    let west = firsts.iter().map(|first| first.x).fold(f64::INFINITY, f64::min);

    let mut placed = Vec::new();
    for (Tile { source, layout }, first) in tiles.iter().zip(&firsts) {
        let (columns, rows, own) = (layout.columns(), layout.rows(), layout.spacing());
        let drift_across = (own.x / cell.x - 1.0).abs() * columns as f64;
        let drift_down = (own.y / cell.y - 1.0).abs() * rows as f64;
        if drift_across.max(drift_down) > TOLERANCE {
            return Err(source.unsupported(format!(
                "its cells are {} by {}, and those of {anchor_name} are {} by {}; put the tiles on \
                 one grid with `gdalwarp`",
                own.x, own.y, cell.x, cell.y
            )));
        }
        let across = (first.x - firsts[anchor].x) / cell.x;
        let down = (firsts[anchor].y - first.y) / cell.y;
        let [off_across, off_down] = [across, down].map(|cells| (cells - cells.round()).abs());
        if off_across.max(off_down) > TOLERANCE {
            return Err(source.unsupported(format!(
                "its cells are not aligned with those of {anchor_name}, by {off_across:.2} of a \
                 cell in x and {off_down:.2} in y; put the tiles on one grid with `gdalwarp`"
            )));
        }
        let left = ((first.x - west) / cell.x).round() as usize;
        placed.push(Placed { left, top: down.round() as usize, columns, rows });
    }

    let columns = placed.iter().map(|tile| tile.left.saturating_add(tile.columns)).max();
    let rows = placed.iter().map(|tile| tile.top.saturating_add(tile.rows)).max();
    let layout = GridLayout::new(columns.unwrap_or(0), rows.unwrap_or(0), cell);
    Ok((layout.with_north_west([west, firsts[anchor].y]), placed))
}

/// The centre of each tile's north-west cell. Tiles on both sides of the antimeridian are joined
/// there, if that is the shorter way round.
fn first_cells(tiles: &[Tile], full_turn: Option<f64>) -> Vec<Point2> {
    let with_turn = |turn: f64| -> (Vec<Point2>, f64) {
        let (mut firsts, mut west, mut east) = (Vec::new(), f64::INFINITY, f64::NEG_INFINITY);
        for tile in tiles {
            let bounds = tile.layout.bounds();
            let shift = if bounds.centre().x < 0.0 { turn } else { 0.0 };
            firsts.push(Point2::new(bounds.min.x + shift, bounds.max.y));
            west = west.min(bounds.min.x + shift);
            east = east.max(bounds.max.x + shift);
        }
        (firsts, east - west)
    };
    let (plain, plain_width) = with_turn(0.0);
    let Some(turn) = full_turn else { return plain };
    let (turned, turned_width) = with_turn(turn);
    if plain_width > turn / 2.0 && turned_width < turn / 2.0 { turned } else { plain }
}
