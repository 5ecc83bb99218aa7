//! The geometry in a cell of a table: WKT, or the hexadecimal WKB that PostGIS prints.

use std::str::FromStr;

use graph::Point2;
use wkt::Wkt;
use wkt::types::{LineString, Point, Polygon};

use super::wkb::from_wkb;
use super::{DEEPEST, Geometry, Line, Wanted};
use crate::table::quote;

/// The names of a column of geometries.
pub(crate) const NAMES: &[&str] = &[
    "wkt",
    "geometry",
    "geom",
    "the_geom",
    "geom_way",
    "wkt_geom",
    "geom_wkt",
    "geometry_wkt",
    "wkt_geometry",
    "shape_wkt",
    "linestring",
    "wkb_geometry",
    "st_astext",
];

const KINDS: [&str; 7] = [
    "POINT",
    "LINESTRING",
    "POLYGON",
    "MULTIPOINT",
    "MULTILINESTRING",
    "MULTIPOLYGON",
    "GEOMETRYCOLLECTION",
];

pub(crate) fn parse(cell: &str, wanted: Wanted) -> Result<Geometry, String> {
    let upper = cell.to_ascii_uppercase();
    let geometry = match upper.as_str() {
        "" | "NAN" | "NA" | "NONE" | "NULL" => Some(Geometry::default()),
        hex if hex.starts_with(['0', '\\']) => {
            from_hex(hex).and_then(|bytes| from_wkb(&bytes, wanted).ok())
        }
        text => from_wkt(text, wanted),
    };
    let what = if wanted == Wanted::Lines { "a line" } else { "a geometry" };
    geometry
        .filter(|geometry| geometry.positions().all(Point2::is_finite))
        .ok_or_else(|| format!("{} is not {what} in WKT or WKB", quote(cell)))
}

/// PostgreSQL puts `\x` before bytes, and SQL Server `0x`.
fn from_hex(hex: &str) -> Option<Vec<u8>> {
    let digits = hex.strip_prefix("\\X").or(hex.strip_prefix("0X")).unwrap_or(hex);
    let byte = |pair: &[u8]| u8::from_str_radix(str::from_utf8(pair).ok()?, 16).ok();
    digits.as_bytes().chunks_exact(2).map(byte).collect()
}

fn from_wkt(text: &str, wanted: Wanted) -> Option<Geometry> {
    let (srid, text) = match text.strip_prefix("SRID=").and_then(|rest| rest.split_once(';')) {
        Some((code, text)) => (Some(code.parse().ok()?), text.trim_start()),
        None => (None, text),
    };
    let kind = KINDS.into_iter().find(|kind| text.starts_with(kind))?;
    if wanted == Wanted::Lines && !text.contains("LINESTRING") {
        return Some(Geometry::default());
    }
    if !is_one_shallow_geometry(text) {
        return None;
    }
    // PostGIS writes heights without announcing them.
    let announced = ["", " Z ", " ZM "].map(|axes| [kind, axes, &text[kind.len()..]]);
    let parsed = announced.iter().find_map(|parts| Wkt::<f64>::from_str(&parts.concat()).ok())?;
    let mut geometry = Geometry { srid, ..Geometry::default() };
    add(&parsed, &mut geometry);
    Some(geometry)
}

/// The parser would follow brackets until the stack ran out, and drop whatever follows the last.
fn is_one_shallow_geometry(text: &str) -> bool {
    let mut depth = 0usize;
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            b'(' if depth == DEEPEST => return false,
            b'(' => depth += 1,
            b')' if depth <= 1 => return at + 1 == text.len(),
            b')' => depth -= 1,
            _ => {}
        }
    }
    true
}

fn add(parsed: &Wkt<f64>, geometry: &mut Geometry) {
    let line = |line: &LineString<f64>| -> Line {
        line.coords().iter().map(|point| Point2::new(point.x, point.y)).collect()
    };
    let rings = |polygon: &Polygon<f64>| polygon.rings().iter().map(line).collect();
    match parsed {
        Wkt::Point(single) => add_point(single, geometry),
        Wkt::MultiPoint(many) => many.points().iter().for_each(|point| add_point(point, geometry)),
        Wkt::LineString(single) => geometry.lines.push(line(single)),
        Wkt::MultiLineString(many) => geometry.lines.extend(many.line_strings().iter().map(line)),
        Wkt::Polygon(single) => geometry.polygons.push(rings(single)),
        Wkt::MultiPolygon(many) => geometry.polygons.extend(many.polygons().iter().map(rings)),
        Wkt::GeometryCollection(members) => {
            members.geometries().iter().for_each(|member| add(member, geometry));
        }
    }
}

fn add_point(point: &Point<f64>, geometry: &mut Geometry) {
    if let Some(at) = point.coord() {
        geometry.points.push(Point2::new(at.x, at.y));
        geometry.height = at.z;
    }
}
