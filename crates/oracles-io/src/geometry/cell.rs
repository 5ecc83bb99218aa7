//! The geometry in a cell of a table: WKT, or the hexadecimal WKB that PostGIS prints.

use std::str::FromStr;

use graph::Point2;
use wkt::Wkt;
use wkt::types::{LineString, Polygon};

use super::wkb::from_wkb;
use super::{DEEPEST, Geometry, Line};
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

const LINE_KINDS: [&str; 2] = ["LINESTRING", "MULTILINESTRING"];
const OTHER_KINDS: [&str; 5] =
    ["POINT", "MULTIPOINT", "POLYGON", "MULTIPOLYGON", "GEOMETRYCOLLECTION"];

/// Which geometries are read. Any other counts as empty, whatever is in it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Wanted {
    Lines,
    All,
}

pub(crate) fn parse(cell: &str, wanted: Wanted) -> Result<Geometry, String> {
    let upper = cell.to_ascii_uppercase();
    let geometry = match upper.as_str() {
        "" | "NAN" | "NA" | "NONE" | "NULL" => Some(Geometry::default()),
        hex if hex.starts_with('0') => from_wkb(hex, wanted),
        text => from_wkt(text, wanted),
    };
    let what = if wanted == Wanted::Lines { "a line" } else { "a geometry" };
    geometry
        .filter(|geometry| geometry.corners().all(Point2::is_finite))
        .ok_or_else(|| format!("{} is not {what} in WKT or WKB", quote(cell)))
}

fn from_wkt(text: &str, wanted: Wanted) -> Option<Geometry> {
    let (srid, text) = match text.strip_prefix("SRID=").and_then(|rest| rest.split_once(';')) {
        Some((code, text)) => (Some(code.parse().ok()?), text.trim_start()),
        None => (None, text),
    };
    let kind = LINE_KINDS.into_iter().chain(OTHER_KINDS).find(|kind| text.starts_with(kind))?;
    if wanted == Wanted::Lines && OTHER_KINDS.contains(&kind) {
        return Some(Geometry::default());
    }
    if wanted == Wanted::All && !is_one_shallow_geometry(text) {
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
        Wkt::Point(_) | Wkt::MultiPoint(_) => geometry.has_points = true,
        Wkt::LineString(single) => geometry.lines.push(line(single)),
        Wkt::MultiLineString(many) => geometry.lines.extend(many.line_strings().iter().map(line)),
        Wkt::Polygon(single) => geometry.polygons.push(rings(single)),
        Wkt::MultiPolygon(many) => geometry.polygons.extend(many.polygons().iter().map(rings)),
        Wkt::GeometryCollection(members) => {
            members.geometries().iter().for_each(|member| add(member, geometry));
        }
    }
}
