//! A GeoJSON geometry.

use super::Geometry;
use crate::json::{self, Value};

/// Null is an empty geometry. The parser of JSON has limited how deep collections nest.
pub(crate) fn from_geojson(value: &Value) -> Result<Geometry, String> {
    let mut geometry = Geometry::default();
    add(value, &mut geometry)?;
    Ok(geometry)
}

fn add(value: &Value, geometry: &mut Geometry) -> Result<(), String> {
    let kind = match value["type"].as_str() {
        Some(kind) => kind,
        None if value.is_null() => return Ok(()),
        None => return Err("the geometry has no `type`".into()),
    };
    let misshapen = || format!("the coordinates are not those of a {kind}");
    match kind {
        "Point" | "MultiPoint" => geometry.has_points = true,
        "LineString" | "MultiLineString" => {
            geometry.lines.extend(json::lines_of(value).ok_or_else(misshapen)?);
        }
        "Polygon" | "MultiPolygon" => {
            geometry.polygons.extend(json::polygons_of(value).ok_or_else(misshapen)?);
        }
        "GeometryCollection" => {
            let members = value["geometries"].as_array();
            let members = members.ok_or("the GeometryCollection has no list of `geometries`")?;
            members.iter().try_for_each(|member| add(member, geometry))?;
        }
        _ => return Err(format!("{} is not a type of geometry", crate::table::quote(kind))),
    }
    Ok(())
}
