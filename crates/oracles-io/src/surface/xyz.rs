//! Points as a table: `x y z` on each line, or columns that a header names.

use std::io::BufRead;

use graph::Units;

use super::assemble::{Points, ignore_classes};
use super::crs::Declared;
use super::encoding::Encoding;
use super::{Source, SurfaceFile};
use crate::Error;
use crate::table::axes::{Axes, LAT, LON, X, Y, Z};
use crate::table::{Header, Table};
use crate::text::Text;

pub(super) fn read(source: &Source) -> Result<SurfaceFile, Error> {
    ignore_classes(source);
    let mut text = source.text()?;
    let promised = take_count(&mut text)?;
    skip_column_numbers(source, &mut text)?;
    let is_planar = |header: &Header| header.has(X) && header.has(Y);
    let accepts = |header: &Header| {
        header.has(Z) && (is_planar(header) || (header.has(LON) && header.has(LAT)))
    };
    let wanted = "x, y and z (or lon, lat and z)";
    let mut table = Table::with_default_header(text, wanted, accepts, &["x", "y", "z"])?;
    let in_degrees = !is_planar(table.header());
    let (x, y) = if in_degrees { (LON, LAT) } else { (X, Y) };
    let axes = Axes::new(table.header(), [table.require(x)?, table.require(y)?], in_degrees);
    let z = table.require(Z)?;

    let mut declared = Declared::beside(source)?;
    let says_degrees = |declared: &Declared| declared.plan.is_some_and(Units::is_lon_lat);
    if axes.is_lon_lat {
        declared =
            Some(declared.or_given(source)).filter(says_degrees).unwrap_or_else(Declared::wgs84);
    }
    if let Some(unit) = axes.unit {
        declared.plan = Some(Units::planar(unit));
    }
    declared.height_unit = table.header().length_unit(z).or(declared.height_unit);
    let mut declared = declared.or_given(source);
    let mut on_globe = declared.units(source)?.is_some_and(Units::is_lon_lat);

    let (mut points, mut holes) = (Points::default(), 0u64);
    while let Some(row) = table.next_row()? {
        let (position, is_angle) = axes.read(row)?;
        if is_angle && declared.plan.is_none() {
            declared = declared.or_else(|| Ok(Declared::wgs84()))?;
            on_globe = true;
        }
        // A row that ends early is cut short, which is not the same as having no height.
        let height = if row.has(z) && row.is_missing(z) { f64::NAN } else { row.number(z)? };
        let point = position.with_z(height);
        if on_globe && !Units::LON_LAT.admits(point.xy()) {
            let swapped = Units::LON_LAT.admits([point.y, point.x].into());
            let hint = if swapped { "; are longitude and latitude swapped?" } else { "" };
            return Err(
                row.invalid(format!("({}, {}) is not on the globe{hint}", point.x, point.y))
            );
        }
        let is_hole = height.is_nan() || Encoding::plain(None).is_stray_marker(point.z);
        holes += u64::from(is_hole);
        points.push(source, (!is_hole).then_some(point))?;
    }
    if let Some(promised) = promised.filter(|&promised| promised != points.seen()) {
        let found = points.seen();
        return Err(
            source.invalid(format!("the first line promises {promised} points, not {found}"))
        );
    }
    if holes > 0 {
        source.warn(format!(
            "{holes} points with a no-data height, such as -9999 or NaN, are left out"
        ));
    }
    points.finish(source, declared)
}

/// The number of points, if the first line is just that.
fn take_count(text: &mut Text) -> Result<Option<u64>, Error> {
    let first = text.peek()?.split(['\n', '\r']).next().unwrap_or_default();
    let (count, length) = (first.trim().parse().ok(), first.len());
    text.consume(if count.is_some() { length } else { 0 });
    Ok(count)
}

/// pandas heads the columns of an array `0,1,2`, which could be a point. Above fractions it is not.
fn skip_column_numbers(source: &Source, text: &mut Text) -> Result<(), Error> {
    let opening = text.peek()?;
    let first = opening.split(['\n', '\r']).next().unwrap_or_default();
    let cells = first.split([',', ';', '\t', ' ']).zip(0..);
    if first.len() < "0,1,2".len()
        || !cells.into_iter().all(|(cell, number)| cell == number.to_string())
    {
        return Ok(());
    }
    let length = first.len();
    let second = opening[length..].split(['\n', '\r']).find(|line| !line.is_empty());
    match second
        .is_some_and(|line| line.contains('.') || (first.contains(';') && line.contains(',')))
    {
        true => text.consume(length),
        false => source.warn("the first line is read as a point; if it is a header, make it x,y,z"),
    }
    Ok(())
}
