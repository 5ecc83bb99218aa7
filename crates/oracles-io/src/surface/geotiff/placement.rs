//! Where a GeoTIFF's cells lie, as GDAL places them.

use graph::{GridLayout, Point2};
use tiff::tags::Tag;

use super::tags::Tiff;
use crate::Error;
use crate::surface::Source;
use crate::surface::crs::GeoKeys;
use crate::surface::raster::Transform;
use crate::surface::sidecars::Pam;

/// A skew that moves no cell by more than this share of its size is rounding.
const NEGLIGIBLE_SKEW: f64 = 1e-3;
const WORLD_FILES: [&str; 4] = ["tfw", "tifw", "tiffw", "wld"];
const CONTROL_POINTS: &str = "the raster is placed by control points; rectify it with `gdalwarp`";

pub(super) struct Placement {
    pub(super) layout: GridLayout,
    pub(super) south_up: bool,
    pub(super) east_first: bool,
}

impl Placement {
    /// As in GDAL, a `.aux.xml` file comes first, then the tags, and then a world file.
    pub(super) fn read(tiff: &mut Tiff, keys: &GeoKeys, pam: &Pam) -> Result<Self, Error> {
        let source = tiff.source;
        let (columns, rows) = tiff.size()?;
        let (last_column, last_row) = (f64::from(columns) - 1.0, f64::from(rows) - 1.0);
        let stated = match pam.transform {
            None if pam.has_control_points => return Err(source.unsupported(CONTROL_POINTS)),
            None => from_tags(tiff, keys)?,
            transform => transform,
        };
        let Transform { first, across, down } = match stated {
            Some(transform) => transform,
            None => from_world_file(source)?.unwrap_or_else(|| {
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
        _ => return Err(tiff.source.unsupported(CONTROL_POINTS)),
    };
    let [origin, across, down] = [origin, across, down].map(Point2::from);
    Ok(Some(match keys.pixel_is_point() {
        true => Transform { first: origin, across, down },
        false => Transform::from_corner(origin, across, down),
    }))
}

fn from_world_file(source: &Source) -> Result<Option<Transform>, Error> {
    for extension in WORLD_FILES {
        let Some(text) = source.sidecar(extension)? else { continue };
        let words = text.trim_end_matches('\u{1a}').split_whitespace();
        let numbers: Result<Vec<f64>, _> =
            words.map(|word| word.replace(',', ".").parse()).collect();
        let Ok(&[across_x, across_y, down_x, down_y, x, y]) = numbers.as_deref() else {
            let reason = format!("the .{extension} file beside it must hold six numbers");
            return Err(source.invalid(reason));
        };
        let [first, across, down] =
            [[x, y], [across_x, across_y], [down_x, down_y]].map(Point2::from);
        return Ok(Some(Transform { first, across, down }));
    }
    Ok(None)
}
