//! Finds the faces that lie over given points in plan. Only the points go into a search tree, so a few
//! of them on a large surface cost one quick pass over its faces.

use geom::{Point2, Point3, Rect};
use rayon::prelude::*;
use rstar::primitives::GeomWithData;
use rstar::{AABB, RTree};

/// The number of each point that is on a face or within `margin` of it, with the face's height there.
pub(super) fn heights_over(
    points: impl Iterator<Item = (u32, Point2)>,
    vertices: &[Point3],
    faces: &[[u32; 3]],
    margin: f64,
) -> Vec<(u32, f64)> {
    let entry = |(number, point): (u32, Point2)| GeomWithData::new(<[f64; 2]>::from(point), number);
    let tree = &RTree::bulk_load(points.map(entry).collect());
    let over_face = |face: &[u32; 3]| {
        let corners = face.map(|corner| vertices[corner as usize]);
        let [a, b, c] = corners.map(Point3::xy);
        let Rect { min, max } =
            Rect::of_segment([a, b]).union(Rect::of_segment([c, c])).grown(margin);
        let near = tree.locate_in_envelope_intersecting(AABB::from_corners(min.into(), max.into()));
        near.filter_map(move |point| {
            let weights = weights_in([a, b, c], (*point.geom()).into(), margin)?;
            Some((point.data, (0..3).map(|at| weights[at] * corners[at].z).sum()))
        })
    };
    faces.par_iter().flat_map_iter(over_face).collect()
}

/// The weights of a triangle's corners at a point that is in it, or within `margin` of it. A point
/// so near to a corner is at that corner.
fn weights_in(triangle: [Point2; 3], point: Point2, margin: f64) -> Option<[f64; 3]> {
    let [a, b, c] = triangle.map(|corner| corner - point);
    if let Some(corner) = [a, b, c].iter().position(|corner| corner.dot(*corner) <= margin * margin)
    {
        return Some(std::array::from_fn(|at| f64::from(at == corner)));
    }
    let turn = (b - a).cross(c - a);
    let mut areas = [0.0; 3];
    for (area, [from, to]) in areas.iter_mut().zip([[b, c], [c, a], [a, b]]) {
        let signed = from.cross(to) * turn.signum();
        if signed < 0.0 && -signed > margin * from.distance(to) {
            return None;
        }
        *area = signed.max(0.0);
    }
    let total: f64 = areas.iter().sum();
    (turn != 0.0 && total > 0.0).then(|| areas.map(|area| area / total))
}
