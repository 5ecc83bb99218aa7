//! Rings as people draw them, made into polygons whose rims do not cross.

use geo::{BooleanOps, Intersects};
use geom::{Point2, Polygon, Rect};

use super::zone::{Rings, rings_of};
use super::{bounds_of, envelope, plant};

/// Edges are boxed in runs of this many, to find those that may meet.
const RUN: usize = 12;

/// A repair rounds to about 2⁻³⁰ of the size, and leaves slivers that thin along a spike with no width.
const THINNEST: f64 = 4e-9;

/// The polygons of the ground that is inside an odd number of the rings, and whether the rings were
/// at fault. The rings may be off by `sag`, so a repair leaves nothing that thin.
pub(super) fn polygons(mut rings: Rings, sag: f64) -> (Vec<Polygon>, bool) {
    for ring in &mut rings {
        ring.dedup();
        if ring.len() > 1 && ring.first() == ring.last() {
            ring.pop();
        }
    }
    rings.retain(|ring| ring.len() > 2);
    let (does_touch, does_cross) = contacts(&rings);
    let is_at_fault = does_cross || !are_holes_in_place(&rings);
    if !(is_at_fault || does_touch) {
        return (Polygon::new(rings).into_iter().collect(), false);
    }
    let size = |rect: Rect| rect.min.distance(rect.max);
    let thinnest = sag + THINNEST * Rect::around(rings.concat()).map_or(0.0, size);
    let mut rings = rings.iter().map(|ring| ring.iter().map(|at| [at.x, at.y]).collect());
    let whole =
        geo::Polygon::new(rings.next().unwrap_or(geo::LineString(Vec::new())), rings.collect());
    let parts = whole.union(&geo::MultiPolygon(Vec::new()));
    let parts = parts.iter().filter_map(|part| Polygon::new(rings_of(part)));
    (parts.filter(|part| part.area() > thinnest * size(part.bounds())).collect(), is_at_fault)
}

/// Whether two rings touch, which is allowed; and whether two cross, or one meets itself.
fn contacts(rings: &Rings) -> (bool, bool) {
    let edge =
        |(ring, at): (usize, usize)| [at, (at + 1) % rings[ring].len()].map(|at| rings[ring][at]);
    let mut does_touch = false;
    let mut does_cross = false;
    let mut test = |a: (usize, usize), b: (usize, usize)| {
        let are_neighbours = a.0 == b.0 && [1, rings[a.0].len() - 1].contains(&a.1.abs_diff(b.1));
        let line = |[from, to]: [Point2; 2]| geo::Line::new([from.x, from.y], [to.x, to.y]);
        if a < b && !are_neighbours && line(edge(a)).intersects(&line(edge(b))) {
            let straddles = |[from, to]: [Point2; 2], ends: [Point2; 2]| {
                ends.iter().map(|&end| (to - from).cross(end - from)).product::<f64>() < 0.0
            };
            does_touch = true;
            does_cross |=
                a.0 == b.0 || (straddles(edge(a), edge(b)) && straddles(edge(b), edge(a)));
        }
    };
    let all = (0..rings.len()).flat_map(|ring| (0..rings[ring].len()).map(move |at| (ring, at)));
    let all = Vec::from_iter(all.map(|id| (id, Rect::of_segment(edge(id)))));
    let runs = all.chunk_by(|a, b| a.0.0 == b.0.0).flat_map(|ring| ring.chunks(RUN));
    let runs = Vec::from_iter(runs);
    let boxes = runs.iter().filter_map(|run| run.iter().map(|edge| edge.1).reduce(Rect::union));
    let tree = plant((0..).zip(boxes));
    let pairs = tree.intersection_candidates_with_other_tree(&tree);
    for (own, other) in pairs.filter(|(own, other)| own.data <= other.data) {
        for &(a, bounds) in runs[own.data as usize].iter().filter(|it| it.1.meets(bounds_of(other)))
        {
            let near = runs[other.data as usize].iter().filter(|it| it.1.meets(bounds));
            near.for_each(|&(b, _)| test(a, b));
        }
    }
    (does_touch, does_cross)
}

/// Whether each hole is in the outline and in no other hole, given that no rings cross.
fn are_holes_in_place(rings: &Rings) -> bool {
    if rings.len() < 2 {
        return true;
    }
    let filled: Vec<_> = rings.iter().map(|ring| Polygon::new([ring.iter().copied()])).collect();
    let boxes = (0..).zip(&filled).filter_map(|(at, ring)| Some((at, ring.as_ref()?.bounds())));
    let tree = plant(boxes);
    (1..rings.len()).all(|hole| {
        let point = (rings[hole][0] + rings[hole][1]) * 0.5;
        let near = tree.locate_in_envelope_intersecting(envelope(Rect { min: point, max: point }));
        let holds = |ring: &Polygon| ring.contains(point);
        near.map(|leaf| leaf.data as usize)
            .filter(|&ring| ring != hole && filled[ring].as_ref().is_some_and(holds))
            .eq([0])
    })
}
