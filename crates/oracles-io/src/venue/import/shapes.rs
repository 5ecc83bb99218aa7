//! Unions, overlaps and differences of rooms, in metres.

use geo::{Area, BooleanOps, InteriorPoint, Orient, orient::Direction};
use geom::{Point2, Polygon};

use super::Draft;

/// An outline, and then any holes.
pub(crate) type Rings = Vec<Vec<Point2>>;

/// A piece or hole of fewer square metres than this is an artefact of rounding.
const SLIVER: f64 = 1e-3;

fn to_geo(rings: &Rings) -> geo::Polygon {
    let mut rings = rings
        .iter()
        .map(|ring| geo::LineString::from_iter(ring.iter().map(|corner| [corner.x, corner.y])));
    geo::Polygon::new(rings.next().unwrap_or(geo::LineString(Vec::new())), rings.collect())
        .orient(Direction::Default)
}

/// The pieces that are not slivers, the largest first.
fn pieces(mut all: geo::MultiPolygon) -> Vec<Rings> {
    all.0.sort_by(|a, b| b.unsigned_area().total_cmp(&a.unsigned_area()));
    let rings = |piece: &geo::Polygon| {
        let rings = [piece.exterior()].into_iter().chain(piece.interiors());
        let rings = rings.map(|ring| {
            Vec::from_iter(ring.coords().map(|corner| Point2::new(corner.x, corner.y)))
        });
        rings
            .filter(|ring| {
                Polygon::new([ring.iter().copied()]).is_some_and(|ring| ring.area() > SLIVER)
            })
            .collect()
    };
    all.iter().filter(|piece| piece.unsigned_area() > SLIVER).map(rings).collect()
}

/// The ground that some faces cover, as its pieces, the largest first.
pub(crate) fn footprint(faces: &[Rings]) -> Vec<Rings> {
    let faces: Vec<_> =
        faces.iter().map(to_geo).filter(|face| face.unsigned_area() > 1e-6).collect();
    pieces(geo::unary_union(&faces))
}

pub(super) fn middle(rings: &Rings) -> Option<Point2> {
    to_geo(rings).interior_point().map(|point| point.x_y().into())
}

/// The area that two shapes share, and a point of it.
pub(super) fn overlap(a: &Rings, b: &Rings) -> (f64, Option<Point2>) {
    let shared = to_geo(a).intersection(&to_geo(b));
    (shared.unsigned_area(), pieces(shared).first().and_then(middle))
}

impl Draft {
    /// Cuts `obstacle`, which is in the file's coordinates, out of a space that holds most of it,
    /// unless that would leave the space in pieces. Says whether it did.
    pub(crate) fn cut_out(&mut self, space: usize, obstacle: &Rings, shape: &Polygon) -> bool {
        let own = &self.spaces[space];
        if shape.area() > 0.9 * own.polygon.area() || !own.polygon.bounds().meets(shape.bounds()) {
            return false;
        }
        let [room, obstacle] = [&own.room.rings, obstacle].map(|rings| self.in_metres(rings));
        if !middle(&obstacle).is_some_and(|point| own.polygon.contains(point))
            || overlap(&room, &obstacle).0 < 0.5 * shape.area()
        {
            return false;
        }
        let [rest] = &pieces(to_geo(&room).difference(&to_geo(&obstacle)))[..] else {
            return false;
        };
        let rings = self.in_own_units(rest);
        let Some(polygon) = self.polygon(&rings) else { return false };
        (self.spaces[space].room.rings, self.spaces[space].polygon) = (rings, polygon);
        true
    }
}
