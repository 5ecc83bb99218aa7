//! Well-known binary, as ISO and PostGIS have it.

use graph::Point2;

use super::{DEEPEST, Geometry, Line, Wanted};

const POINT: u32 = 1;
const LINE: u32 = 2;
const POLYGON: u32 = 3;
const POINTS: u32 = 4;
const LINES: u32 = 5;
const POLYGONS: u32 = 6;
const COLLECTION: u32 = 7;
const ARCS: u32 = 8;
// Layers that may hold arcs use these types for straight shapes too.
const COMPOUND_CURVE: u32 = 9;
const CURVE_POLYGON: u32 = 10;
const CURVES: u32 = 11;
const SURFACES: u32 = 12;

const HAS_ARCS: &str =
    "it has circular arcs; `ogr2ogr -nlt CONVERT_TO_LINEAR` turns them into straight segments";

pub(crate) fn from_wkb(bytes: &[u8], wanted: Wanted) -> Result<Geometry, String> {
    let mut wkb = Wkb {
        bytes,
        is_little_endian: true,
        extra_axes: 0,
        has_z: false,
        srid: None,
        has_arcs: false,
    };
    match wkb.geometry(wanted) {
        Some(geometry) => geometry.finite(),
        None if wkb.has_arcs => Err(HAS_ARCS.into()),
        None => Err("the geometry is not valid WKB of points, lines or polygons".into()),
    }
}

/// What is left of a geometry, and what its headers have said.
struct Wkb<'a> {
    bytes: &'a [u8],
    is_little_endian: bool,
    extra_axes: u32,
    /// Whether the first of those is a height, and no measure.
    has_z: bool,
    srid: Option<u32>,
    has_arcs: bool,
}

impl Wkb<'_> {
    fn geometry(&mut self, wanted: Wanted) -> Option<Geometry> {
        let mut geometry = Geometry::default();
        let kind = self.header()?;
        let has_no_line =
            [POINT, POINTS, POLYGON, POLYGONS, CURVE_POLYGON, SURFACES].contains(&kind);
        if !(wanted == Wanted::Lines && has_no_line) {
            self.add(kind, 0, &mut geometry)?;
        }
        Some(Geometry { srid: self.srid, ..geometry })
    }

    /// Returns the kind of geometry. ISO marks further axes by thousands, and PostGIS by high bits.
    fn header(&mut self) -> Option<u32> {
        const HAS_Z_OR_M: u32 = 0xc000_0000;
        const HAS_Z: u32 = 0x8000_0000;
        const HAS_SRID: u32 = 0x2000_0000;
        self.is_little_endian = self.bytes()? == [1];
        let flagged = self.integer()?;
        let code = flagged & !(HAS_Z_OR_M | HAS_SRID);
        self.extra_axes = (flagged & HAS_Z_OR_M).count_ones() + (code / 1000).count_ones();
        self.has_z = flagged & HAS_Z != 0 || (code / 1000) % 2 == 1;
        if flagged & HAS_SRID != 0 {
            self.srid = Some(self.integer()?);
        }
        self.has_arcs |= code % 1000 == ARCS;
        Some(code % 1000)
    }

    /// Reads what follows the header of a geometry that is within `depth` others.
    fn add(&mut self, kind: u32, depth: usize, geometry: &mut Geometry) -> Option<()> {
        match kind {
            POINT => {
                let (point, height) = self.point()?;
                // That is how an empty point is written.
                if !(point.x.is_nan() && point.y.is_nan()) {
                    geometry.points.push(point);
                    geometry.height = height;
                }
            }
            LINE | COMPOUND_CURVE => geometry.lines.push(self.curve(kind)?),
            POLYGON | CURVE_POLYGON => {
                let rings = (0..self.integer()?).map(|_| {
                    let ring_kind = if kind == POLYGON { LINE } else { self.header()? };
                    self.curve(ring_kind)
                });
                geometry.polygons.push(rings.collect::<Option<_>>()?);
            }
            POINTS | LINES | POLYGONS | COLLECTION | CURVES | SURFACES if depth < DEEPEST => {
                // A plain multiple's code is its members' and three.
                let belongs = |member: &u32| kind >= COLLECTION || member + 3 == kind;
                for _ in 0..self.integer()? {
                    let member = self.header().filter(belongs)?;
                    self.add(member, depth + 1, geometry)?;
                }
            }
            _ => return None,
        }
        Some(())
    }

    fn curve(&mut self, kind: u32) -> Option<Line> {
        match kind {
            LINE => (0..self.integer()?).map(|_| Some(self.point()?.0)).collect(),
            COMPOUND_CURVE => {
                let mut joined = Line::new();
                for _ in 0..self.integer()? {
                    self.header().filter(|&part| part == LINE)?;
                    joined.extend(self.curve(LINE)?);
                }
                joined.dedup();
                Some(joined)
            }
            _ => None,
        }
    }

    /// With its height.
    fn point(&mut self) -> Option<(Point2, Option<f64>)> {
        let point = Point2::new(self.real()?, self.real()?);
        let height = if self.has_z { Some(self.real()?) } else { None };
        for _ in u32::from(self.has_z)..self.extra_axes {
            self.real()?;
        }
        Some((point, height))
    }

    fn integer(&mut self) -> Option<u32> {
        self.bytes().map(u32::from_be_bytes)
    }

    fn real(&mut self) -> Option<f64> {
        self.bytes().map(f64::from_be_bytes)
    }

    /// The most significant first.
    fn bytes<const N: usize>(&mut self) -> Option<[u8; N]> {
        let (&(mut bytes), rest) = self.bytes.split_first_chunk::<N>()?;
        self.bytes = rest;
        if self.is_little_endian {
            bytes.reverse();
        }
        Some(bytes)
    }
}
