use super::{GridLayout, HeightGrid};
use crate::{Array, SpaceError};

/// A grid's heights in metres, without the border. NaN marks a hole.
#[derive(serde::Serialize, serde::Deserialize)]
pub(super) enum Stored {
    /// Chosen when it loses nothing, as with most rasters.
    Narrow(GridLayout, Array<f32>),
    Wide(GridLayout, Array<f64>),
}

impl From<HeightGrid> for Stored {
    fn from(grid: HeightGrid) -> Self {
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
        }
    }
}

fn open(layout: GridLayout, heights: &[impl Into<f64> + Copy]) -> Result<HeightGrid, SpaceError> {
    // Checked first, since the border alone of a very wide grid takes gigabytes.
    if layout.columns().checked_mul(layout.rows()) != Some(heights.len()) {
        return Err(SpaceError::Corrupt { what: "grid" });
    }
    let with_data = |height: f64| (!height.is_nan()).then_some(height);
    HeightGrid::from_metres(layout, heights.iter().map(|&height| height.into()).map(with_data))
}
