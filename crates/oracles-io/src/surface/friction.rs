//! A raster whose cells are friction: plain numbers, which no unit scales and which say nothing of
//! its coordinates.

use graph::{GridLayout, HeightGrid, Rect, SpaceError, Units};

use super::crs::Declared;
use super::encoding::Encoding;
use super::{Source, SurfaceFile, VertexMap};
use crate::{BaseMap, Error, Location};

/// Beyond this, a number is infinity or some type's largest value, and stands for a barrier.
const GREATEST_FRICTION: f64 = 1e15;

/// As [`assemble::raster`](super::assemble::raster), for friction on `map`.
pub(super) fn raster(
    source: &Source,
    map: &BaseMap,
    layout: GridLayout,
    declared: Declared,
    encoding: Encoding,
    mut fill_row: impl FnMut(usize, &mut Vec<f64>) -> Result<(), Error>,
) -> Result<SurfaceFile, Error> {
    let plan = declared.plan;
    let coordinates = declared.describe();
    let doubt = map.compare(&coordinates.system(plan)).map_err(|why| source.unsupported(why))?;
    doubt.into_iter().for_each(|doubt| source.warn(doubt));

    let mut barriers = 0u64;
    let mut read_row = |row: usize| {
        let mut values = Vec::new();
        fill_row(row, &mut values)?;
        let cells = values.into_iter().enumerate().map(|(column, stored)| {
            let friction = encoding.decode(stored);
            if let Some(friction) = friction.filter(|&friction| friction <= 0.0) {
                return Err(not_positive(source, &layout, [column, row], friction));
            }
            barriers += u64::from(friction > Some(GREATEST_FRICTION));
            Ok(friction.filter(|&friction| friction <= GREATEST_FRICTION))
        });
        cells.collect::<Result<Vec<_>, Error>>()
    };
    let mut failure = None;
    let rows = (0..layout.rows())
        .map_while(|row| read_row(row).map_err(|error| failure = Some(error)).ok());
    let grid = HeightGrid::with_layout(layout.with_units(units_on(map, &layout)), rows.flatten());
    let grid = failure.map_or(grid.map_err(|cause| unusable(source, cause)), Err)?;
    if barriers > 0 {
        source.warn(format_args!("{barriers} cells of friction above 1e15 are impassable"));
    }
    let warnings = source.take_warnings();
    let vertices = VertexMap::default();
    Ok(SurfaceFile { space: grid.into(), vertices, coordinates, definition: None, warnings })
}

/// The map's units, so that longitudes wrap alike. A raster that cannot be in them stays planar, and
/// is then found to miss the map.
fn units_on(map: &BaseMap, layout: &GridLayout) -> Units {
    let Rect { min, max } = layout.bounds();
    let is_possible = map.units.admits(min) && map.units.admits(max);
    if is_possible { map.units.with_height_unit(1.0) } else { Units::METRES }
}

fn not_positive(
    source: &Source,
    layout: &GridLayout,
    [column, row]: [usize; 2],
    friction: f64,
) -> Error {
    let centre = layout.centre(column, row);
    let cell = format!("column {column}, row {row} ({}, {})", centre.x, centre.y);
    let reason = format!(
        "the friction is {friction:?}; it must be positive, or the raster's no-data value where \
         the ground is impassable"
    );
    source.invalid_at(Location::Item(cell), reason)
}

fn unusable(source: &Source, cause: SpaceError) -> Error {
    match cause {
        SpaceError::Empty => source.invalid("no cell has a friction, so nothing is passable"),
        cause => source.unusable(cause),
    }
}
