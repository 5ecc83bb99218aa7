use std::sync::Arc;

use super::{GridLayout, HeightGrid, Stencil};
use crate::error::LARGEST_COORDINATE;
use crate::{Array, SpaceError};

/// Fewer cells are unpacked in a few milliseconds, so a smaller file is worth more than mapping.
const LEAST_MAPPED_CELLS: usize = 1 << 20;
const CORRUPT: SpaceError = SpaceError::Corrupt { what: "grid" };

/// A grid's heights in metres. NaN marks a hole.
#[derive(serde::Serialize, serde::Deserialize)]
pub(super) enum Stored {
    /// Chosen when it loses nothing, as with most rasters.
    Narrow(GridLayout, Array<f32>),
    Wide(GridLayout, Array<f64>),
    /// With the border, just as searches read them, so that they can stay in a mapped file.
    Padded(GridLayout, Array<f64>),
    /// The same, and joined round the globe. The others never are, whatever their extent, since the
    /// paths that are stored with them were found without the join.
    Joined(GridLayout, Array<f64>),
}

impl HeightGrid {
    /// Whether its heights stay in the file when a stored index is mapped. A small grid's are copied.
    pub fn is_stored_in_place(&self) -> bool {
        self.layout.columns() * self.layout.rows() >= LEAST_MAPPED_CELLS
            || self.stencil.columns_round_globe().is_some()
    }
}

impl From<HeightGrid> for Stored {
    fn from(grid: HeightGrid) -> Self {
        if grid.stencil.columns_round_globe().is_some() {
            return Self::Joined(grid.layout, grid.stencil.array().clone());
        }
        if grid.is_stored_in_place() {
            return Self::Padded(grid.layout, grid.stencil.array().clone());
        }
        let heights = (0..grid.layout.rows()).flat_map(|row| {
            &grid.stencil.heights()[grid.stencil.node(0, row).index()..][..grid.layout.columns()]
        });
        if heights.clone().all(|&height| height.is_nan() || f64::from(height as f32) == height) {
            Self::Narrow(grid.layout, heights.map(|&height| height as f32).collect())
        } else {
            Self::Wide(grid.layout, heights.copied().collect())
        }
    }
}

impl TryFrom<Stored> for HeightGrid {
    type Error = SpaceError;

    fn try_from(stored: Stored) -> Result<Self, SpaceError> {
        match stored {
            Stored::Narrow(layout, heights) => open(layout, &heights),
            Stored::Wide(layout, heights) => open(layout, &heights),
            Stored::Padded(layout, heights) => open_in_place(layout, heights, None),
            Stored::Joined(layout, heights) => {
                open_in_place(layout, heights, Some(layout.columns_round_globe().ok_or(CORRUPT)?))
            }
        }
    }
}

fn open(layout: GridLayout, heights: &[impl Into<f64> + Copy]) -> Result<HeightGrid, SpaceError> {
    // Checked first, since the border alone of a very wide grid takes gigabytes.
    if layout.columns().checked_mul(layout.rows()) != Some(heights.len()) {
        return Err(CORRUPT);
    }
    let with_data = |height: f64| (!height.is_nan()).then_some(height);
    let metres = heights.iter().map(|&height| height.into()).map(with_data);
    HeightGrid::from_metres(layout, metres, None)
}

fn open_in_place(
    layout: GridLayout,
    heights: Array<f64>,
    period: Option<usize>,
) -> Result<HeightGrid, SpaceError> {
    layout.check()?;
    let columns = layout.columns();
    if heights.len() != Stencil::length_for(columns, layout.rows()) {
        return Err(CORRUPT);
    }
    // A height in the border would lead a search off the grid.
    let is_border = |run: &[f64]| run.iter().all(|height| height.is_nan());
    let stride = Stencil::stride_for(columns);
    let (north, rest) = heights.split_at(stride + 1);
    let (rows, south) = rest.split_at(layout.rows() * stride);
    let mut is_sound = is_border(north) && is_border(south);
    let mut node_count = 0;
    for row in rows.chunks_exact(stride) {
        let (cells, east) = row.split_at(period.unwrap_or(columns));
        let usable = cells.iter().filter(|height| height.abs() <= LARGEST_COORDINATE).count();
        let holes = cells.iter().filter(|height| height.is_nan()).count();
        is_sound &= usable + holes == cells.len() && is_border(east);
        node_count += usable;
    }
    if !is_sound || node_count == 0 {
        return Err(CORRUPT);
    }
    let stencil = Arc::new(Stencil::of_padded(&layout, heights, period));
    Ok(HeightGrid { layout, node_count, stencil })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn padded_heights_open_only_with_an_empty_border() {
        for columns in [1, 2, 5] {
            let heights = (0..3 * columns).map(|cell| (cell != 1).then_some(cell as f64));
            let grid = HeightGrid::new(columns, 3, 10.0, heights).unwrap();
            let padded = grid.stencil.array();
            let opened = open_in_place(grid.layout, padded.clone(), None).unwrap();
            assert!(opened.heights().eq(grid.heights()));
            assert_eq!(opened.node_count(), grid.node_count());

            let cells = (0..3 * columns).map(|at| grid.stencil.node(at % columns, at / columns));
            let cells: Vec<usize> = cells.map(|node| node.index()).collect();
            for at in 0..padded.len() {
                let opens_with = |height| {
                    let mut changed = padded.clone();
                    changed.make_mut()[at] = height;
                    open_in_place(grid.layout, changed, None).is_ok()
                };
                assert_eq!(opens_with(7.0), cells.contains(&at), "{columns} columns, at {at}");
                assert!(!opens_with(f64::INFINITY));
            }
            assert!(open_in_place(grid.layout, padded[1..].to_vec().into(), None).is_err());
        }
    }
}
