//! Distances from the outskirts of the surface, which bound far pairs better than a layer's do.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use certified::rounded_up;
use graph::{NodeId, Point3};
use ssad::{GeodesicSurface, Geodesics};

use super::patches::is_searched;

/// Any few steps of this share of a turn are spread evenly.
const GOLDEN_STEP: f64 = 0.618_033_988_749_895;

/// For each vertex, its distance from the landmark of this number in its own piece of the surface.
pub(super) fn distances(search: &mut Geodesics, number: usize) -> Vec<f32> {
    let surface = search.surface().clone();
    let mut sweep = search.sweep_from_all(landmarks(&surface, number), None);
    sweep.finish();
    let vertices = (0..surface.points().len() as u32).map(NodeId::new);
    vertices.map(|vertex| rounded_up(sweep.distance(vertex).unwrap_or(f64::INFINITY))).collect()
}

/// The vertex of each piece that is nearest to a point outside the surface.
fn landmarks(surface: &GeodesicSurface, number: usize) -> Vec<NodeId> {
    let vertices = (0..surface.points().len() as u32).filter(|&at| is_searched(surface, at));
    let located = |vertex: NodeId| Some((vertex, surface.locate(vertex.into())?));
    let vertices = vertices.map(NodeId::new).filter_map(located);
    let angle = TAU * GOLDEN_STEP * number as f64;
    let beacon = on_circle_around(vertices.clone().map(|(_, (point, _))| point), angle);
    let mut nearest = BTreeMap::new();
    for (vertex, (point, piece)) in vertices {
        let distance = point.distance(beacon);
        let best = nearest.entry(piece).or_insert((vertex, distance));
        if distance < best.1 {
            *best = (vertex, distance);
        }
    }
    nearest.into_values().map(|(vertex, _)| vertex).collect()
}

/// The circle lies along the two longest sides of their box, since z need not be up.
fn on_circle_around(points: impl Iterator<Item = Point3>, angle: f64) -> Point3 {
    let mut ranges = [[f64::INFINITY, f64::NEG_INFINITY]; 3];
    for point in points {
        for (range, at) in ranges.iter_mut().zip(<[f64; 3]>::from(point)) {
            *range = [range[0].min(at), range[1].max(at)];
        }
    }
    let sides = ranges.map(|[low, high]| high - low);
    let mut axes = [0, 1, 2];
    axes.sort_by(|&a, &b| sides[b].total_cmp(&sides[a]));
    let radius = Point3::from(sides).length() / 2.0;
    let mut point = ranges.map(|[low, high]| low.midpoint(high));
    point[axes[0]] += radius * angle.cos();
    point[axes[1]] += radius * angle.sin();
    point.into()
}
