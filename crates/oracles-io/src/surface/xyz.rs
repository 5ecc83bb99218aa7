//! Points as a table: `x y z` on each line, or columns that a header names.

use std::io::BufRead;

use graph::{Point3, Units};

use super::assemble::Points;
use super::crs::Declared;
use super::encoding::Encoding;
use super::{Source, SurfaceFile};
use crate::Error;
use crate::table::axes::{LAT, LON, X, Y};
use crate::table::{Header, Table};
use crate::text::Text;

const HEIGHT: &[&str] = &["z", "height", "elevation", "elev", "ele", "altitude", "alt", "h"];

pub(super) fn read(source: &Source) -> Result<SurfaceFile, Error> {
    let mut text = source.text()?;
    let promised = take_count(&mut text)?;
    let is_planar = |header: &Header| header.has(X) && header.has(Y);
    let accepts = |header: &Header| {
        header.has(HEIGHT) && (is_planar(header) || (header.has(LON) && header.has(LAT)))
    };
    let wanted = "x, y and z (or lon, lat and z)";
    let mut table = Table::with_default_header(text, wanted, accepts, &["x", "y", "z"])?;
    let in_degrees = !is_planar(table.header());
    let (x, y) = if in_degrees { (LON, LAT) } else { (X, Y) };
    let [x, y, z] = [table.require(x)?, table.require(y)?, table.require(HEIGHT)?];

    let mut declared = if in_degrees { Declared::wgs84() } else { Declared::beside(source)? };
    let unit_of = |column| unit_in_brackets(table.header().name(column));
    declared.plan = declared.plan.or(unit_of(x).map(Units::planar));
    declared.height_unit = unit_of(z).or(declared.height_unit);
    let on_globe = declared.units(source)?.is_some_and(Units::is_lon_lat);

    let (mut points, mut holes) = (Points::default(), 0u64);
    while let Some(row) = table.next_row()? {
        let point = Point3::new(row.number(x)?, row.number(y)?, row.number(z)?);
        if on_globe && !Units::LON_LAT.admits(point.xy()) {
            let swapped = Units::LON_LAT.admits([point.y, point.x].into());
            let hint = if swapped { "; are longitude and latitude swapped?" } else { "" };
            return Err(
                row.invalid(format!("({}, {}) is not on the globe{hint}", point.x, point.y))
            );
        }
        let is_hole = Encoding::plain(None).is_stray_marker(point.z);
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
        source.warn(format!("{holes} points with a no-data height, such as -9999, are left out"));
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

/// Metres in the unit of a column such as `Height (ft)`.
fn unit_in_brackets(name: &str) -> Option<f64> {
    crate::epsg::unit_named(name.split(['(', '[', ']', ')']).nth(1)?)
}
