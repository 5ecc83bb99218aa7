//! The columns of a position: what people call them, and how they are read.

use graph::Point2;

use super::degrees::{self, Angle, Axis};
use super::{Column, Header, Row};
use crate::Error;

pub(crate) const X: &[&str] =
    &["x", "easting", "east", "x_coord", "point_x", "coord_x", "coords_x1"];
pub(crate) const Y: &[&str] =
    &["y", "northing", "north", "y_coord", "point_y", "coord_y", "coords_x2"];
pub(crate) const LON: &[&str] =
    &["lon", "longitude", "lng", "long", "lon_dd", "long_dd", "decimal_longitude"];
pub(crate) const LAT: &[&str] = &["lat", "latitude", "lat_dd", "decimal_latitude"];
pub(crate) const Z: &[&str] =
    &["z", "height", "elevation", "elev", "ele", "altitude", "alt", "h", "z_coord", "point_z"];

/// The two columns of a position, and what their names say of them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Axes {
    pub(crate) columns: [Column; 2],
    pub(crate) is_lon_lat: bool,
    /// The metres in the unit that [`read`](Self::read) gives, if the names have one.
    pub(crate) unit: Option<f64>,
    /// What turns each column's numbers into that unit, or into degrees.
    scales: [f64; 2],
}

impl Axes {
    pub(crate) fn new(header: &Header, columns: [Column; 2], is_lon_lat: bool) -> Self {
        let brackets = columns.map(|column| header.in_brackets(column).unwrap_or_default());
        let angles = brackets.each_ref().map(|unit| angle_named(unit));
        if is_lon_lat || angles.iter().any(Option::is_some) {
            let scales = angles.map(|scale| scale.unwrap_or(1.0));
            return Self { columns, is_lon_lat: true, unit: None, scales };
        }
        let units = columns.map(|column| header.length_unit(column));
        let unit = units[0].or(units[1]);
        let scales = units.map(|own| own.zip(unit).map_or(1.0, |(own, unit)| own / unit));
        Self { columns, is_lon_lat, unit, scales }
    }

    /// A row's position, and whether its columns' names or its own spelling show it to be in degrees.
    #[inline]
    pub(crate) fn read(&self, row: Row<'_>) -> Result<(Point2, bool), Error> {
        let (x, is_x_angle) = self.coordinate(row, 0, Axis::Longitude)?;
        let (y, is_y_angle) = self.coordinate(row, 1, Axis::Latitude)?;
        Ok((Point2::new(x, y), self.is_lon_lat || is_x_angle || is_y_angle))
    }

    #[inline]
    fn coordinate(&self, row: Row<'_>, index: usize, axis: Axis) -> Result<(f64, bool), Error> {
        let column = self.columns[index];
        let fault = match row.number(column) {
            // Under `°W`, some write a minus sign as well, and mean no more by it.
            Ok(number) if self.scales[index] < 0.0 => return Ok((-number.abs(), false)),
            Ok(number) => return Ok((number * self.scales[index], false)),
            Err(fault) => fault,
        };
        // In a column that may be planar, `7 57.5` is more likely a slip than an angle.
        let cell = row.text(column);
        let may_be_angle =
            self.is_lon_lat || cell.contains(|it: char| it.is_alphabetic() || it == '°');
        match degrees::read(cell).filter(|_| may_be_angle && self.unit.is_none()) {
            Some(Angle { axis: Some(own), .. }) if own != axis => {
                let other = if axis == Axis::Longitude { "latitude" } else { "longitude" };
                Err(row.bad_cell(column, &format!("is a {other}; are the two columns swapped?")))
            }
            Some(angle) => Ok((angle.degrees, true)),
            None => Err(fault),
        }
    }
}

/// The degrees east or north in a unit such as `deg`, `rad` or `°W`, in lower case.
fn angle_named(unit: &str) -> Option<f64> {
    if ["rad", "radian", "radians"].contains(&unit) {
        return Some(1f64.to_degrees());
    }
    let degrees = ["decimal degrees", "degrees", "degree", "deg", "dd", "°"];
    let rest = degrees.iter().find_map(|word| unit.strip_prefix(word));
    match rest.unwrap_or(unit).trim_start_matches([' ', '_']) {
        "w" | "west" | "s" | "south" => Some(-1.0),
        // Alone, these are also a grid's eastings and northings.
        "" | "e" | "east" | "n" | "north" => rest.map(|_| 1.0),
        _ => None,
    }
}
