use geom::{Point2, Rect, Units};

use super::Stencil;
use crate::SpaceError;
use crate::error::{check_count, is_usable};

/// The distance between neighbouring columns and rows, in a grid's own coordinates.
///
/// Converts from one number, for square cells, and from `(x, y)`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Spacing {
    /// From one column to the next, eastward.
    pub x: f64,
    /// From one row to the next, southward. Positive.
    pub y: f64,
}

impl From<f64> for Spacing {
    fn from(both: f64) -> Self {
        Self { x: both, y: both }
    }
}

impl From<(f64, f64)> for Spacing {
    fn from((x, y): (f64, f64)) -> Self {
        Self { x, y }
    }
}

/// The size of a [`HeightGrid`](crate::HeightGrid), and where it lies.
///
/// ```
/// use graph::{GridLayout, Units};
///
/// let srtm_tile =
///     GridLayout::new(1201, 1201, 1.0 / 1200.0).with_north_west([8.0, 47.0]).with_units(Units::LON_LAT);
/// assert_eq!(srtm_tile.centre(1200, 1200), [9.0, 46.0].into());
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct GridLayout {
    columns: usize,
    rows: usize,
    spacing: Spacing,
    north_west: Point2,
    units: Units,
}

impl GridLayout {
    /// A layout in metres whose south-west point is at (0, 0).
    pub fn new(columns: usize, rows: usize, spacing: impl Into<Spacing>) -> Self {
        let spacing = spacing.into();
        let north_west = Point2::new(0.0, rows.saturating_sub(1) as f64 * spacing.y);
        Self { columns, rows, spacing, north_west, units: Units::METRES }
    }

    /// Moves the grid so that the *centre* of its north-west cell is here.
    #[must_use]
    pub fn with_north_west(self, centre: impl Into<Point2>) -> Self {
        Self { north_west: centre.into(), ..self }
    }

    /// Says what the spacing, the position and the heights are measured in.
    #[must_use]
    pub fn with_units(self, units: Units) -> Self {
        Self { units, ..self }
    }

    /// The number of cells from west to east.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The number of cells from north to south.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The size of a cell.
    pub fn spacing(&self) -> Spacing {
        self.spacing
    }

    /// What the coordinates mean.
    pub fn units(&self) -> Units {
        self.units
    }

    /// The centre of a cell.
    pub fn centre(&self, column: usize, row: usize) -> Point2 {
        self.north_west
            + Point2::new(column as f64 * self.spacing.x, -(row as f64) * self.spacing.y)
    }

    /// The rectangle through the outermost cell centres.
    pub fn bounds(&self) -> Rect {
        let east = self.columns.saturating_sub(1);
        let south = self.rows.saturating_sub(1);
        Rect { min: self.centre(0, south), max: self.centre(east, 0) }
    }

    /// The columns that go once round the globe, if it has so many. Any more repeat the first.
    pub(crate) fn columns_round_globe(&self) -> Option<usize> {
        let exact = self.units.full_turn()? / self.spacing.x;
        let columns = exact.round() as usize;
        // Files round the cell size. With under three columns, east and west would be one neighbour.
        let fits = (exact - exact.round()).abs() < 0.25 && (3..=self.columns).contains(&columns);
        fits.then_some(columns)
    }

    /// The same position, with the longitude nearest to this grid's: they run from -180 or from 0.
    pub(crate) fn in_own_longitudes(&self, mut point: Point2) -> Point2 {
        if self.units.is_lon_lat() {
            point.x -= 360.0 * ((point.x - self.bounds().centre().x) / 360.0).round();
        }
        point
    }

    /// The metres from a point of `row` to the next point east, and to the next point south.
    pub(crate) fn cell_metres(&self, row: usize) -> Spacing {
        let Spacing { x, y } = self.spacing;
        if let Some(unit) = self.units.plan_unit() {
            return Spacing { x: x * unit, y: y * unit };
        }
        let here = self.centre(0, row);
        Spacing {
            x: self.units.ground_length(here, self.centre(1, row)),
            y: self.units.ground_length(here, self.centre(0, row + 1)),
        }
    }

    pub(crate) fn check(&self) -> Result<(), SpaceError> {
        if self.columns == 0 || self.rows == 0 {
            return Err(SpaceError::Empty);
        }
        check_count(self.columns.saturating_mul(self.rows), "cells")?;
        check_count(Stencil::length_for(self.columns, self.rows), "cells")?;
        if !self.units.is_valid() {
            return Err(SpaceError::Units);
        }
        let Spacing { x, y } = self.spacing;
        let unit = self.units.plan_unit().unwrap_or(1.0);
        if ![x, y].iter().all(|size| (1e-15..=1e15).contains(&(size * unit))) {
            return Err(SpaceError::Spacing { x, y });
        }
        let Rect { min, max } = self.bounds();
        match [min, max].into_iter().find(|corner| !is_usable(self.units, corner.with_z(0.0))) {
            Some(corner) => Err(SpaceError::Corner { corner }),
            None => Ok(()),
        }
    }
}
