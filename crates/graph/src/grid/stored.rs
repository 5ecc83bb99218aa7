use super::{GridLayout, HeightGrid};
use crate::SpaceError;

/// A grid's heights in metres, without the border. NaN marks a hole.
#[derive(serde::Serialize, serde::Deserialize)]
pub(super) enum Stored {
    /// Chosen when it loses nothing, as with most rasters.
    Narrow(GridLayout, #[serde(with = "crate::bulk")] Vec<f32>),
    Wide(GridLayout, #[serde(with = "crate::bulk")] Vec<f64>),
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
        let with_data = |height: f64| (!height.is_nan()).then_some(height);
        match stored {
            Stored::Narrow(layout, heights) => {
                Self::from_metres(layout, heights.into_iter().map(f64::from).map(with_data))
            }
            Stored::Wide(layout, heights) => {
                Self::from_metres(layout, heights.into_iter().map(with_data))
            }
        }
    }
}
