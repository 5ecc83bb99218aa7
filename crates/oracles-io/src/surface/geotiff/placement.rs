//! Where a GeoTIFF's cells lie, as GDAL places them.

use graph::{GridLayout, Point2};
use tiff::tags::Tag;

use super::{GeoKeys, Tiff, explain};
use crate::Error;

/// A skew that moves no cell by more than this share of its size is rounding.
const NEGLIGIBLE_SKEW: f64 = 1e-3;

pub(super) struct Placement {
    pub(super) layout: GridLayout,
    pub(super) south_up: bool,
    pub(super) east_first: bool,
}

/// The centre of the first stored cell, and the moves to the next column and the next row.
struct Transform {
    first: Point2,
    across: Point2,
    down: Point2,
}

impl Placement {
    pub(super) fn read(tiff: &mut Tiff, keys: &GeoKeys) -> Result<Self, Error> {
        let source = tiff.source;
        let (columns, rows) = tiff.decoder.dimensions().map_err(|error| explain(source, error))?;
        let (last_column, last_row) = (f64::from(columns) - 1.0, f64::from(rows) - 1.0);
        let Transform { first, across, down } = match from_tags(tiff, keys)? {
            Some(transform) => transform,
            None => from_world_file(tiff)?.unwrap_or_else(|| {
                source.warn("it has no position or cell size, so its cells are 1 by 1 from (0, 0)");
                let first = Point2::new(0.5, last_row + 0.5);
                Transform { first, across: Point2::new(1.0, 0.0), down: Point2::new(0.0, -1.0) }
            }),
        };
        if (across.y * last_column).abs() > NEGLIGIBLE_SKEW * down.y.abs()
            || (down.x * last_row).abs() > NEGLIGIBLE_SKEW * across.x.abs()
        {
            return Err(
                source.unsupported("the raster is rotated; turn it north-up with `gdalwarp`")
            );
        }
        let last = first + Point2::new(across.x * last_column, down.y * last_row);
        let layout =
            GridLayout::new(columns as usize, rows as usize, (across.x.abs(), down.y.abs()))
                .with_north_west([first.x.min(last.x), first.y.max(last.y)]);
        Ok(Self { layout, south_up: down.y > 0.0, east_first: across.x < 0.0 })
    }
}

fn from_tags(tiff: &mut Tiff, keys: &GeoKeys) -> Result<Option<Transform>, Error> {
    let cell = tiff.reals(Tag::ModelPixelScaleTag)?;
    let ties = tiff.reals(Tag::ModelTiepointTag)?;
    let matrix = tiff.reals(Tag::ModelTransformationTag)?;
    let (origin, across, down) = match (&*cell, &*ties, &*matrix) {
        (&[width, depth, ..], &[column, row, _, x, y, ..], _) if width != 0.0 && depth != 0.0 => {
            if depth < 0.0 {
                tiff.source.warn("its cell height is negative; as in GDAL, north is still up");
            }
            let origin = [x - column * width, y + row * depth.abs()];
            (origin, [width, 0.0], [0.0, -depth.abs()])
        }
        (_, _, &[across_x, down_x, _, x, across_y, down_y, _, y, ..]) => {
            ([x, y], [across_x, across_y], [down_x, down_y])
        }
        (&[width, depth, ..], [], _) => ([0.0, 0.0], [width, 0.0], [0.0, -depth.abs()]),
        (_, [], _) => return Ok(None),
        _ => {
            let reason = "the raster is placed by control points; rectify it with `gdalwarp`";
            return Err(tiff.source.unsupported(reason));
        }
    };
    let [origin, across, down] = [origin, across, down].map(Point2::from);
    let to_centre = if keys.pixel_is_point() { 0.0 } else { 0.5 };
    Ok(Some(Transform { first: origin + (across + down) * to_centre, across, down }))
}

fn from_world_file(tiff: &Tiff) -> Result<Option<Transform>, Error> {
    let Some(text) = tiff.source.sidecar("tfw")? else { return Ok(None) };
    let numbers: Result<Vec<f64>, _> =
        text.split_whitespace().map(|word| word.replace(',', ".").parse()).collect();
    let Ok(&[across_x, across_y, down_x, down_y, x, y]) = numbers.as_deref() else {
        return Err(tiff.source.invalid("the .tfw file beside it must hold six numbers"));
    };
    let [first, across, down] = [[x, y], [across_x, across_y], [down_x, down_y]].map(Point2::from);
    Ok(Some(Transform { first, across, down }))
}
