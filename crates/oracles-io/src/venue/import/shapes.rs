//! Unions, overlaps and differences of rooms, in metres.

use geo::{Area, BooleanOps, InteriorPoint, Orient, orient::Direction};
use geom::{Point2, Polygon};

use super::Draft;
use super::sketch::in_metres;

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

/// What is left of a shape without some others.
pub(crate) fn without(shape: &Rings, others: &[Rings]) -> Vec<Rings> {
    let others = Vec::from_iter(others.iter().map(to_geo));
    pieces(to_geo(shape).difference(&geo::unary_union(&others)))
}

impl Draft {
    /// The area that two spaces share in plan, and a point of it.
    pub(super) fn overlap(&self, spaces: [usize; 2]) -> (f64, Option<Point2>) {
        let [a, b] =
            spaces.map(|it| to_geo(&in_metres(&self.projection, &self.spaces[it].room.rings)));
        let shared = a.intersection(&b);
        let area = shared.unsigned_area();
        let middle = pieces(shared).first().and_then(|piece| to_geo(piece).interior_point());
        (area, middle.map(|point| point.x_y().into()))
    }
}
