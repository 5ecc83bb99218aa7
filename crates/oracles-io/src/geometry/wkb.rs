//! Well-known binary, in hexadecimal.

use graph::Point2;

use super::{DEEPEST, Geometry, Wanted};

const POINT: u32 = 1;
const LINE: u32 = 2;
const POLYGON: u32 = 3;
const POINTS: u32 = 4;
const LINES: u32 = 5;
const COLLECTION: u32 = 7;

pub(super) fn from_wkb(hex: &str, wanted: Wanted) -> Option<Geometry> {
    let mut wkb = Wkb { hex, is_little_endian: true, extra_axes: 0, srid: None };
    let mut geometry = Geometry::default();
    let kind = wkb.header().filter(|kind| (POINT..=COLLECTION).contains(kind))?;
    if wanted == Wanted::All || [LINE, LINES].contains(&kind) {
        wkb.add(kind, 0, &mut geometry)?;
    }
    Some(Geometry { srid: wkb.srid, ..geometry })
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

    /// Reads what follows the header of a geometry that is within `depth` others.
    fn add(&mut self, kind: u32, depth: usize, geometry: &mut Geometry) -> Option<()> {
        match kind {
            POINT => geometry.has_points = self.point().map(|_| true)?,
            LINE => geometry.lines.push(self.line()?),
            POLYGON => {
                let rings = (0..self.integer()?).map(|_| self.line());
                geometry.polygons.push(rings.collect::<Option<_>>()?);
            }
            POINTS..=COLLECTION if depth < DEEPEST => {
                // A multiple's code is its members' and three.
                let belongs = |member: &u32| kind == COLLECTION || member + 3 == kind;
                for _ in 0..self.integer()? {
                    let member = self.header().filter(belongs)?;
                    self.add(member, depth + 1, geometry)?;
                }
            }
            _ => return None,
        }
        Some(())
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
