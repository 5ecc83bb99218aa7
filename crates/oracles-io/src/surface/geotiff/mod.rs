//! GeoTIFF: the first band of the full-resolution image.
//!
//! The `tiff` crate reads the tags. Strips and tiles are decoded here, since it knows neither LERC,
//! LZMA, masks nor samples of odd sizes, and needs a C compiler for ZSTD.

mod blocks;
mod compression;
mod image;
mod lerc;
mod placement;
mod samples;
mod tags;

use tiff::tags::Tag;

use self::blocks::Plane;
use self::image::Image;
use self::placement::Placement;
use self::samples::Number;
use self::tags::Tiff;
use super::Source;
use super::crs::{Declared, GeoKeys};
use super::encoding::{Encoding, parse_number};
use super::raster::{Raster, Rows};
use super::sidecars::{self, Pam};
use crate::Error;
use crate::source::{NamedFile, quoted};

const GDAL_METADATA: Tag = Tag::Unknown(42112);
/// Values of `PhotometricInterpretation`. Which end is white matters only for display.
const GREY: [u32; 2] = [0, 1];
const PALETTE: u32 = 3;

pub(super) fn open<'a>(source: &'a Source) -> Result<Raster<'a>, Error> {
    let pam = Pam::beside(source)?;
    source.guarded(|| {
        let mut tiff = Tiff::open(source)?;
        let images = tiff.choose_images()?;
        tiff.go_to(images.full)?;
        refuse_pictures(&mut tiff)?;
        let keys = tiff.geo_keys()?;
        let placement = Placement::read(&mut tiff, &keys, &pam)?;
        let metadata = tiff.text(GDAL_METADATA)?.unwrap_or_default();
        let declared = declared(source, &keys, &metadata, &pam)?;
        let image = Image::read(&mut tiff)?;
        let encoding = encoding(&mut tiff, image.number, &metadata, &keys, &pam)?;

        let size = (image.columns, image.rows);
        let rows = first_band(source, image, encoding.no_data);
        let mut stored_rows = match images.mask {
            Some(mask) => {
                tiff.go_to(mask)?;
                let mut mask = Plane::new(mask_image(&mut tiff, size)?, 0, 0.0);
                with_holes(rows, Box::new(move |row, values| mask.read(source, row, 0, values)))
            }
            None => sidecars::masked(source, size, rows)?,
        };
        let Placement { layout, south_up, east_first } = placement;
        let rows = Box::new(move |row, values: &mut Vec<f64>| {
            stored_rows(if south_up { layout.rows() - 1 - row } else { row }, values)?;
            if east_first {
                values.reverse();
            }
            Ok(())
        });
        Ok(Raster { layout, declared, encoding, rows })
    })
}

/// `rows` with the holes of a `.msk` file, which is a TIFF of their size.
pub(super) fn with_mask_file<'a>(
    source: &'a Source,
    file: NamedFile,
    size: (usize, usize),
    rows: Rows<'a>,
) -> Result<Rows<'a>, Error> {
    let mask = source.sibling(&file)?;
    let image = mask.guarded(|| mask_image(&mut Tiff::open(&mask)?, size))?;
    let length = mask.length;
    let mut plane = Plane::new(image, 0, 0.0);
    let mask_rows = move |row, values: &mut Vec<f64>| {
        plane.read(&source.sibling_of_length(&file, length), row, 0, values)
    };
    Ok(with_holes(rows, Box::new(mask_rows)))
}

fn mask_image(tiff: &mut Tiff, (columns, rows): (usize, usize)) -> Result<Image, Error> {
    let mask = Image::read(tiff)?;
    if (mask.columns, mask.rows) != (columns, rows) {
        return Err(tiff.source.invalid(format!(
            "the mask is {} by {} cells, and its raster {columns} by {rows}",
            mask.columns, mask.rows
        )));
    }
    Ok(mask)
}

/// `rows`, with holes where `mask` is zero.
fn with_holes<'a>(mut rows: Rows<'a>, mut mask: Rows<'a>) -> Rows<'a> {
    let mut opacities = Vec::new();
    Box::new(move |row, values| {
        rows(row, values)?;
        opacities.clear();
        mask(row, &mut opacities)?;
        make_holes(values, &opacities);
        Ok(())
    })
}

fn make_holes(values: &mut [f64], opacities: &[f64]) {
    for (value, _) in values.iter_mut().zip(opacities).filter(|cell| *cell.1 == 0.0) {
        *value = f64::NAN;
    }
}

/// The stored rows of the first band, with holes where an alpha band is zero.
fn first_band<'a>(source: &'a Source, image: Image, no_data: Option<f64>) -> Rows<'a> {
    let bands = image.bands - usize::from(image.alpha.is_some());
    if bands > 1 {
        let values = source.options.values();
        source.warn(format!("it has {bands} bands, and the first is read as {values}"));
    }
    let (alpha, number) = (image.alpha, image.number);
    let mut alpha_plane =
        alpha.filter(|_| image.interleaved == 1).map(|band| Plane::new(image.clone(), band, 0.0));
    let mut plane = Plane::new(image, 0, if no_data.is_some() { f64::NAN } else { 0.0 });
    let mut opacities = Vec::new();
    Box::new(move |row, values| {
        plane.read(source, row, 0, values)?;
        if let Some(no_data) = no_data {
            number.clear_rounded(no_data, values);
        }
        opacities.clear();
        match (&mut alpha_plane, alpha) {
            (Some(own), _) => own.read(source, row, 0, &mut opacities)?,
            (None, Some(band)) => plane.read(source, row, band, &mut opacities)?,
            (None, None) => {}
        }
        make_holes(values, &opacities);
        Ok(())
    })
}

fn refuse_pictures(tiff: &mut Tiff) -> Result<(), Error> {
    let source = tiff.source;
    // GDAL leaves a raster grey if its palette is added later.
    if tiff.has(Tag::ColorMap) && source.options.friction_on.is_some() {
        return Err(source.unsupported(
            "its cells are classes with a palette, not friction; give each class its friction \
             first, as `gdal_calc` can",
        ));
    }
    let is_grey = match tiff.number(Tag::PhotometricInterpretation)? {
        // GDAL gives a palette of greys to its copy of a raster in which zero is white.
        Some(PALETTE) => {
            let palette: Vec<u16> = tiff.integers(Tag::ColorMap)?;
            let (red, others) = palette.split_at(palette.len() / 3);
            !red.is_empty() && others == [red, red].concat()
        }
        kind => kind.is_some_and(|kind| GREY.contains(&kind)),
    };
    if !is_grey {
        let values = source.options.values();
        return Err(source.unsupported(format!("this is a picture, not a raster of {values}")));
    }
    Ok(())
}

/// As in GDAL, the `.aux.xml` file overrules the tags.
fn declared(source: &Source, keys: &GeoKeys, metadata: &str, pam: &Pam) -> Result<Declared, Error> {
    let own = keys.declared();
    let own_height_unit = own.height_unit;
    let declared = match pam.declared(source) {
        Some(declared) => declared.or_else(|| Ok(own))?,
        None => own,
    };
    let mut declared = declared.or_else(|| Declared::beside(source))?;
    let system_unit = declared.height_unit.or(own_height_unit);
    let band_unit = band_item(metadata, "unittype").and_then(crate::units::length_named);
    let band_unit = pam.height_unit(source).or(band_unit);
    // A band's "ft" does not say which foot, and the system does.
    let differs = |unit: &f64| system_unit.is_none_or(|of| (unit - of).abs() > 1e-5);
    declared.height_unit = band_unit.filter(differs).or(system_unit);
    Ok(declared)
}

fn encoding(
    tiff: &mut Tiff,
    stored_as: Number,
    metadata: &str,
    keys: &GeoKeys,
    pam: &Pam,
) -> Result<Encoding, Error> {
    let source = tiff.source;
    let number = |what: &str, text: Option<&str>| {
        let fault = |text| source.invalid(format!("the {what} {} is not a number", quoted(text)));
        text.map(|text| parse_number(text).ok_or_else(|| fault(text))).transpose()
    };
    let own_no_data = number("no-data value", tiff.text(Tag::GdalNodata)?.as_deref())?;
    let no_data = pam.no_data.or(own_no_data).map(|value| stored_as.round(value));
    let mut encoding = Encoding::plain(no_data);
    encoding.overruled_no_data = own_no_data.filter(|_| pam.no_data.is_some());

    // With a vertical system, the third pixel scale and the tie point apply to heights.
    let (cell, tie) = (tiff.reals(Tag::ModelPixelScaleTag)?, tiff.reals(Tag::ModelTiepointTag)?);
    if let (&[_, _, scale], &[_, _, stored, _, _, height]) = (&*cell, &*tie)
        && scale != 0.0
        && keys.has_vertical_system()
    {
        (encoding.scale, encoding.offset) = (scale, height - stored * scale);
    }
    encoding.scale = number("scale", band_item(metadata, "scale"))?.unwrap_or(encoding.scale);
    encoding.offset = number("offset", band_item(metadata, "offset"))?.unwrap_or(encoding.offset);
    pam.apply_scale(&mut encoding);
    Ok(encoding)
}

/// The first band's value in GDAL's `<Item name="SCALE" sample="0" role="scale">0.1</Item>`.
fn band_item<'a>(metadata: &'a str, role: &str) -> Option<&'a str> {
    let role = format!("role=\"{role}\"");
    let mut items = metadata.split("<Item").filter_map(|item| item.split_once('>'));
    let (_, content) =
        items.find(|(tag, _)| tag.contains(&role) && tag.contains("sample=\"0\""))?;
    content.split('<').next()
}
