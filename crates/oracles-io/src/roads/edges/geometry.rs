//! The line in a cell of a table: WKT, or the hexadecimal WKB that PostGIS prints.

use std::str::FromStr;

use graph::Point2;
use wkt::Wkt;
use wkt::types::LineString;

use crate::source::quoted;

/// The names of a column of geometries.
pub(super) const NAMES: &[&str] = &[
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

#[derive(Default)]
pub(super) struct Geometry {
    /// In plan. There are none in an empty cell, a point or a polygon.
    pub lines: Vec<Vec<Point2>>,
    /// The code of its coordinate system, if it has one.
    pub srid: Option<u32>,
}

pub(super) fn parse(cell: &str) -> Result<Geometry, String> {
    let upper = cell.to_ascii_uppercase();
    let geometry = match upper.as_str() {
        "" | "NAN" | "NA" | "NONE" | "NULL" => Some(Geometry::default()),
        hex if hex.starts_with('0') => from_wkb(hex),
        text => from_wkt(text),
    };
    let is_finite = |it: &Geometry| it.lines.iter().flatten().all(|point| point.is_finite());
    geometry
        .filter(is_finite)
        .ok_or_else(|| format!("{} is not a line in WKT or WKB", quoted(cell)))
}

fn from_wkt(text: &str) -> Option<Geometry> {
    let (srid, text) = match text.strip_prefix("SRID=").and_then(|rest| rest.split_once(';')) {
        Some((code, text)) => (Some(code.parse().ok()?), text.trim_start()),
        None => (None, text),
    };
    // Others are never parsed, since collections can nest until the stack runs out.
    let others = ["POINT", "MULTIPOINT", "POLYGON", "MULTIPOLYGON", "GEOMETRYCOLLECTION"];
    if others.iter().any(|kind| text.starts_with(kind)) {
        return Some(Geometry::default());
    }
    let kind = ["LINESTRING", "MULTILINESTRING"].into_iter().find(|kind| text.starts_with(kind))?;
    // PostGIS writes heights without announcing them.
    let announced = ["", " Z ", " ZM "].map(|axes| [kind, axes, &text[kind.len()..]]);
    let parsed = announced.iter().find_map(|parts| Wkt::<f64>::from_str(&parts.concat()).ok())?;
    let in_plan = |line: &LineString<f64>| -> Vec<Point2> {
        line.coords().iter().map(|point| Point2::new(point.x, point.y)).collect()
    };
    let lines = match parsed {
        Wkt::LineString(line) => vec![in_plan(&line)],
        Wkt::MultiLineString(lines) => lines.line_strings().iter().map(in_plan).collect(),
        _ => return None,
    };
    Some(Geometry { lines, srid })
}

fn from_wkb(hex: &str) -> Option<Geometry> {
    const LINE: u32 = 2;
    const LINES: u32 = 5;
    let mut wkb = Wkb { hex, is_little_endian: true, extra_axes: 0, srid: None };
    let lines = match wkb.header()? {
        LINE => vec![wkb.line()?],
        LINES => {
            let count = wkb.integer()?;
            let part = |_| wkb.header().filter(|&kind| kind == LINE).and_then(|_| wkb.line());
            (0..count).map(part).collect::<Option<_>>()?
        }
        1..=7 => Vec::new(),
        _ => return None,
    };
    Some(Geometry { lines, srid: wkb.srid })
}

/// What is left of a geometry, and what its headers have said.
struct Wkb<'a> {
    hex: &'a str,
    is_little_endian: bool,
    extra_axes: u32,
    srid: Option<u32>,
}

impl Wkb<'_> {
    /// Returns the kind of geometry. ISO marks further axes by thousands, and PostGIS by high bits.
    fn header(&mut self) -> Option<u32> {
        const HAS_Z_OR_M: u32 = 0xc000_0000;
        const HAS_SRID: u32 = 0x2000_0000;
        self.is_little_endian = self.bytes()? == [1];
        let flagged = self.integer()?;
        let code = flagged & !(HAS_Z_OR_M | HAS_SRID);
        self.extra_axes = (flagged & HAS_Z_OR_M).count_ones() + (code / 1000).count_ones();
        if flagged & HAS_SRID != 0 {
            self.srid = Some(self.integer()?);
        }
        Some(code % 1000)
    }

    fn line(&mut self) -> Option<Vec<Point2>> {
        (0..self.integer()?).map(|_| self.point()).collect()
    }

    fn point(&mut self) -> Option<Point2> {
        let point = Point2::new(self.real()?, self.real()?);
        for _ in 0..self.extra_axes {
            self.real()?;
        }
        Some(point)
    }

    fn integer(&mut self) -> Option<u32> {
        self.bytes().map(u32::from_be_bytes)
    }

    fn real(&mut self) -> Option<f64> {
        self.bytes().map(f64::from_be_bytes)
    }

    /// The most significant first.
    fn bytes<const N: usize>(&mut self) -> Option<[u8; N]> {
        let mut bytes = [0; N];
        for byte in &mut bytes {
            let (digits, rest) = self.hex.split_at_checked(2)?;
            *byte = u8::from_str_radix(digits, 16).ok()?;
            self.hex = rest;
        }
        if self.is_little_endian {
            bytes.reverse();
        }
        Some(bytes)
    }
}
