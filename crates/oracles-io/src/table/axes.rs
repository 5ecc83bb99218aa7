//! What people call the columns of a position.

pub(crate) const X: &[&str] = &["x", "easting", "east", "x_coord", "point_x"];
pub(crate) const Y: &[&str] = &["y", "northing", "north", "y_coord", "point_y"];
pub(crate) const LON: &[&str] = &["lon", "longitude", "lng", "long"];
pub(crate) const LAT: &[&str] = &["lat", "latitude"];
