//! One file of a mosaic.

use graph::{GridLayout, Space, SpaceError};

use crate::Error;
use crate::surface::Source;
use crate::surface::crs::Declared;
use crate::surface::encoding::Encoding;
use crate::surface::format::{self, Reader};
use crate::surface::raster::Raster;

pub(super) struct Tile<'a> {
    pub(super) source: &'a Source<'a>,
    pub(super) layout: GridLayout,
}

impl Tile<'_> {
    /// The rest is checked when the mosaic becomes a grid.
    pub(super) fn check(&self) -> Result<(), Error> {
        let (cell, corner) = (self.layout.spacing(), self.layout.centre(0, 0));
        if ![cell.x, cell.y].iter().all(|size| size.is_normal() && *size > 0.0) {
            return Err(self.source.unusable(SpaceError::Spacing { x: cell.x, y: cell.y }));
        }
        if !corner.is_finite() {
            return Err(self.source.invalid("its position is not finite"));
        }
        Ok(())
    }
}

pub(super) fn open<'a>(source: &'a Source) -> Result<Raster<'a>, Error> {
    let read_points = match format::reader_for(source)? {
        Reader::Raster(open) => return open(source),
        Reader::Points(read) => read,
    };
    // Many surveys publish their tiles as tables of points on a grid.
    let file = read_points(source)?;
    let Space::Grid(grid) = file.space else {
        return Err(source.unsupported(format!(
            "only rasters can be joined into one surface, and this is a mesh or scattered points; \
             give {} alone, or merge the files first",
            source.path.display()
        )));
    };
    file.warnings.iter().for_each(|warning| source.pass_on(warning));
    let layout = *grid.layout();
    let mut declared = file.coordinates.crs().map(Declared::of).unwrap_or_default();
    declared.definition = file.definition;
    if file.coordinates.in_metres() {
        declared.plan = Some(layout.units());
        declared.height_unit = Some(layout.units().height_unit());
    }
    let rows = Box::new(move |row, values: &mut Vec<f64>| {
        let heights = (0..layout.columns()).map(|column| grid.height(column, row));
        values.extend(heights.map(|height| height.unwrap_or(f64::NAN)));
        Ok(())
    });
    Ok(Raster { layout, declared, encoding: Encoding::plain(None), rows })
}
