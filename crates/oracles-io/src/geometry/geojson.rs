//! A GeoJSON geometry.

use super::{Geometry, Wanted};
use crate::json::{self, Value};

/// Null is an empty geometry. The parser of JSON has limited how deep collections nest.
pub(crate) fn from_geojson(value: &Value, wanted: Wanted) -> Result<Geometry, String> {
    let mut geometry = Geometry::default();
    add(value, wanted, &mut geometry)?;
    Ok(geometry)
}

fn add(value: &Value, wanted: Wanted, geometry: &mut Geometry) -> Result<(), String> {
    let kind = value["type"].as_str();
    let may_have_lines =
        matches!(kind, Some("LineString" | "MultiLineString" | "GeometryCollection"));
    if value.is_null() || wanted == Wanted::Lines && !may_have_lines {
        return Ok(());
    }
    let kind = kind.ok_or("the geometry has no `type`")?;
    let misshapen = || format!("the coordinates are not those of a {kind}");
    let coordinates = &value["coordinates"];
    match kind {
        "Point" if coordinates.as_array().is_some_and(Vec::is_empty) => {}
        "Point" => {
            let point = json::position(coordinates);
            geometry.points.push(point.ok_or("the coordinates are not two numbers")?);
            geometry.height = json::number(&coordinates[2]);
        }
        "MultiPoint" => {
            geometry.points.extend(json::line(coordinates).ok_or_else(misshapen)?);
            geometry.height = json::number(&coordinates[0][2]).or(geometry.height);
        }
        "LineString" | "MultiLineString" => {
            let lines = json::lines_of(value);
            geometry.lines.extend(lines.ok_or("the coordinates are not those of a line")?);
        }
        "Polygon" | "MultiPolygon" => {
            geometry.polygons.extend(json::polygons_of(value).ok_or_else(misshapen)?);
        }
        "GeometryCollection" => {
            let members = value["geometries"].as_array();
            let members = members.ok_or("the GeometryCollection has no list of `geometries`")?;
            members.iter().try_for_each(|member| add(member, wanted, geometry))?;
        }
        _ => return Err(format!("{} is not a type of geometry", crate::table::quote(kind))),
    }
    Ok(())
}
