//! A raster whose header has been read, and whose rows are still to come.

use graph::{GridLayout, Point2};

use super::crs::Declared;
use super::encoding::Encoding;
use super::{Source, SurfaceFile, assemble};
use crate::Error;

/// Appends a row's stored numbers to an empty list. NaN is a hole. Rows are asked for in order,
/// from the north, and no file is open between them.
pub(super) type Rows<'a> = Box<dyn FnMut(usize, &mut Vec<f64>) -> Result<(), Error> + 'a>;

pub(super) struct Raster<'a> {
    pub(super) layout: GridLayout,
    pub(super) declared: Declared,
    pub(super) encoding: Encoding,
    pub(super) rows: Rows<'a>,
}

impl Raster<'_> {
    pub(super) fn read(self, source: &Source) -> Result<SurfaceFile, Error> {
        assemble::raster(source, self.layout, self.declared, self.encoding, self.rows)
    }
}

/// The centre of the first stored cell, and the moves to the next column and the next row.
#[derive(Clone, Copy)]
pub(super) struct Transform {
    pub(super) first: Point2,
    pub(super) across: Point2,
    pub(super) down: Point2,
}

impl Transform {
    /// From the outer corner of the first stored cell.
    pub(super) fn from_corner(corner: Point2, across: Point2, down: Point2) -> Self {
        Self { first: corner + (across + down) * 0.5, across, down }
    }
}
