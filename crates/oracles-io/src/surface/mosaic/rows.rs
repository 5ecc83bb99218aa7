//! Joins the tiles' rows, and counts the cells in which they disagree.

use std::collections::BTreeMap;

use super::layout::Placed;
use super::tile::open;
use crate::Error;
use crate::surface::Source;
use crate::surface::raster::Raster;

/// Overlapping cells agree if they differ by this share or less, as a number and its `f32` do.
const ROUNDING: f64 = 1e-6;

/// The mosaic's rows, from the north.
pub(super) struct Rows<'a> {
    sources: &'a [Source<'a>],
    placed: &'a [Placed],
    /// The tiles that no row has reached, the northmost last.
    waiting: Vec<usize>,
    /// Those that this row crosses, in the order in which they were given.
    open: BTreeMap<usize, Raster<'a>>,
    columns: usize,
    tile_row: Vec<f64>,
    /// The count of values that mark holes undeclared, and one of them.
    strays: (u64, f64),
    disagreements: u64,
    worst: Option<Disagreement>,
}

struct Disagreement {
    difference: f64,
    tile: usize,
    column: usize,
    row: usize,
    /// The tile whose value is kept.
    kept: usize,
}

impl<'a> Rows<'a> {
    pub(super) fn new(sources: &'a [Source<'a>], placed: &'a [Placed], columns: usize) -> Self {
        let mut waiting: Vec<usize> = (0..placed.len()).collect();
        waiting.sort_by_key(|&tile| std::cmp::Reverse(placed[tile].top));
        Self {
            sources,
            placed,
            waiting,
            open: BTreeMap::new(),
            columns,
            tile_row: Vec::new(),
            strays: (0, 0.0),
            disagreements: 0,
            worst: None,
        }
    }

    pub(super) fn read(&mut self, row: usize, values: &mut Vec<f64>) -> Result<(), Error> {
        while let Some(tile) = self.waiting.pop_if(|&mut tile| self.placed[tile].top == row) {
            self.open.insert(tile, open(&self.sources[tile])?);
        }
        values.resize(self.columns, f64::NAN);
        let mut owners = vec![0; self.columns];
        for (&tile, raster) in &mut self.open {
            let Placed { left, top, .. } = self.placed[tile];
            let is_height = self.sources[tile].options.friction_on.is_none();
            self.tile_row.clear();
            (raster.rows)(row - top, &mut self.tile_row)?;
            for (column, &stored) in (left..self.columns).zip(&self.tile_row) {
                let Some(value) = raster.encoding.decode(stored) else { continue };
                let difference = (values[column] - value).abs();
                if is_height && raster.encoding.is_stray_marker(stored) {
                    self.strays = (self.strays.0 + 1, stored);
                } else if values[column].is_nan() {
                    values[column] = value;
                    owners[column] = tile;
                } else if difference > ROUNDING * value.abs() {
                    self.disagreements += 1;
                    if self.worst.as_ref().is_none_or(|worst| difference > worst.difference) {
                        let (kept, column, row) = (owners[column], column - left, row - top);
                        self.worst = Some(Disagreement { difference, tile, column, row, kept });
                    }
                }
            }
        }
        self.open.retain(|&tile, _| row + 1 < self.placed[tile].top + self.placed[tile].rows);
        Ok(())
    }

    pub(super) fn warn(&self, whole: &Source) {
        if let (count @ 1.., stray) = self.strays {
            whole.warn(format!("{count} cells with values such as {stray:?} are taken as holes"));
        }
        if let Some(Disagreement { difference, tile, column, row, kept }) = self.worst {
            whole.warn(format!(
                "tiles disagree in {} cells where they overlap, and the one given first is used; \
                 the most is {}, between {} and column {column}, row {row} of {}",
                self.disagreements,
                difference as f32,
                self.sources[kept].path.display(),
                self.sources[tile].path.display(),
            ));
        }
    }
}
