//! A raster whose cells are friction: plain numbers, which no unit scales and which say nothing of
//! its coordinates.

use graph::{GridLayout, HeightGrid, Point2, Rect, SpaceError, Units};

use super::assemble::CELL_BYTES;
use super::crs::Declared;
use super::encoding::Encoding;
use super::{Precedent, Source, SurfaceFile, VertexMap};
use crate::crs::{Transform, are_alike_in_plan};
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
    let from_map = way_from_map(source, map, &declared)?;
    let units = match &from_map {
        Some(transform) => transform.to().units().unwrap_or_default(),
        None => map.units,
    };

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
    let grid =
        HeightGrid::with_layout(layout.with_units(possible_units(units, &layout)), rows.flatten());
    let grid = failure.map_or(grid.map_err(|cause| unusable(source, cause)), Err)?;
    if barriers > 0 {
        source.warn(format_args!("{barriers} cells of friction above 1e15 are impassable"));
    }
    let grid = match from_map {
        Some(from_map) => resampled(source, &grid, map, &from_map)?,
        None => grid,
    };
    let coordinates = declared.describe();
    let warnings = source.take_warnings();
    let vertices = VertexMap::default();
    let precedent = Precedent::of_units(map.units);
    Ok(SurfaceFile {
        space: grid.into(),
        vertices,
        coordinates,
        definition: None,
        precedent,
        warnings,
    })
}

/// The transformation from the map's coordinates to the raster's, unless they are the same.
fn way_from_map(
    source: &Source,
    map: &BaseMap,
    declared: &Declared,
) -> Result<Option<Transform>, Error> {
    if let (Some(own), Some(of_map)) = (&declared.crs, &map.crs) {
        let own =
            declared.plan.and_then(|units| own.in_units(units)).unwrap_or_else(|| own.clone());
        let transform = Transform::new(of_map, &own).map_err(|why| source.unsupported(why))?;
        return Ok((!transform.is_identity()).then_some(transform));
    }
    if declared.plan.is_none_or(|units| are_alike_in_plan(units, map.units)) {
        return Ok(None);
    }
    Err(source.unsupported(format!(
        "its coordinate system is {}, and that of the map it is laid over is {}; reproject it to that",
        declared.clone().describe(),
        map.system()
    )))
}

/// The friction on a grid in the map's coordinates: the map's own, or else one twice as fine as the
/// raster.
fn resampled(
    source: &Source,
    raster: &HeightGrid,
    map: &BaseMap,
    from_map: &Transform,
) -> Result<HeightGrid, Error> {
    let layout = map.grid.unwrap_or_else(|| {
        let centre = map.bounds.centre();
        let cell = from_map.apply(centre).map_or([f64::MAX; 2], |at| {
            let [east, north] = raster.layout().units().scale_at(at);
            [east * raster.layout().spacing().x, north * raster.layout().spacing().y]
        });
        let [_, metres] = map.units.scale_at(centre);
        let spacing = cell[0].min(cell[1]) / metres / 2.0;
        let [columns, rows] =
            [map.bounds.width(), map.bounds.height()].map(|side| (side / spacing) as usize);
        let north_west = Point2::new(map.bounds.min.x, map.bounds.max.y);
        GridLayout::new(columns.saturating_add(2), rows.saturating_add(2), spacing)
            .with_north_west(north_west)
    });
    let layout = layout.with_units(map.units.with_height_unit(1.0));
    let cells = (layout.columns() as u64).saturating_mul(layout.rows() as u64);
    source.afford(cells, "cells of friction on the map", CELL_BYTES)?;
    let centres = (0..layout.rows())
        .flat_map(|row| (0..layout.columns()).map(move |column| layout.centre(column, row)));
    let values = centres.map(|centre| value_at(raster, from_map.apply(centre).ok()?));
    let grid = HeightGrid::with_layout(layout, values).map_err(|cause| match cause {
        SpaceError::Empty => source.invalid(format!(
            "it is in {} and the map in {}, and none of its friction lies on the map",
            from_map.to(),
            from_map.from()
        )),
        cause => source.unusable(cause),
    })?;
    from_map.warning().into_iter().for_each(|warning| source.warn(warning));
    Ok(grid)
}

/// That of the cell which holds `point`.
fn value_at(raster: &HeightGrid, point: Point2) -> Option<f64> {
    let layout = raster.layout();
    let (first, spacing) = (layout.centre(0, 0), layout.spacing());
    let east = point.x - first.x + spacing.x / 2.0;
    let column = layout.units().full_turn().map_or(east, |turn| east.rem_euclid(turn)) / spacing.x;
    let row = (first.y - point.y) / spacing.y + 0.5;
    (column >= 0.0 && row >= 0.0).then(|| raster.height(column as usize, row as usize))?
}

/// These units, so that longitudes wrap. A raster that cannot be in them stays planar, and is then
/// found to miss the map.
fn possible_units(units: Units, layout: &GridLayout) -> Units {
    let Rect { min, max } = layout.bounds();
    let is_possible = units.admits(min) && units.admits(max);
    if is_possible { units.with_height_unit(1.0) } else { Units::METRES }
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
