//! What a file says of its coordinate system.

use crate::json::{self, Value};

/// In every case, x is the easting or the longitude.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Stated {
    /// WKT without an SRID, a shapefile without a `.prj`, or a GeoPackage's undefined system.
    Nothing,
    /// GeoJSON with `"planar": true`.
    Planar,
    /// GeoJSON without a `crs`. Programs write such files in any system.
    LonLatByDefault,
    /// GPX and KML, which can hold nothing else.
    Wgs84,
    /// The name in GeoJSON's `crs`, `EPSG:n` for a code, or a definition such as a `.prj` has.
    Named(String),
}

impl Stated {
    /// From the members of a GeoJSON object.
    pub(crate) fn of_geojson(object: &Value) -> Self {
        let crs = &object["crs"];
        let names = [crs, &crs["properties"]["name"], &crs["properties"]["code"]];
        let stated = match names.into_iter().find_map(json::scalar) {
            Some(code) if code.parse::<u32>().is_ok() => Self::Named(format!("EPSG:{code}")),
            Some(name) => Self::Named(name),
            None => Self::LonLatByDefault,
        };
        if object["planar"] == true { stated.as_planar() } else { stated }
    }

    /// PostGIS writes 0 for none.
    pub(crate) fn of_srid(srid: Option<u32>) -> Self {
        match srid {
            Some(code @ 1..) => Self::Named(format!("EPSG:{code}")),
            _ => Self::Nothing,
        }
    }

    /// What holds if the coordinates are said to be planar. Programs call any GeoJSON lon/lat, so
    /// whoever says otherwise knows better.
    pub(crate) fn as_planar(&self) -> Self {
        if self.is_lon_lat() && *self != Self::Wgs84 { Self::Planar } else { self.clone() }
    }
}
