//! Distances across a mesh's faces, on a graph of its vertices and of points along its edges.

use std::collections::HashMap;

use graph::{NodeId, Point3, TriangleMesh};

use super::frontier::Frontier;

const POINTS_AN_EDGE: u32 = 7;
/// On terrain, a distance here is no more than this share above the geodesic. It is never below.
pub const SLACK: f64 = 0.02;

/// From one vertex to every point. The vertices come first, in their order.
pub fn distances(mesh: &TriangleMesh, from: NodeId) -> Vec<f64> {
    let (points, faces) = subdivide(mesh);
    let mut faces_at = vec![Vec::new(); points.len()];
    for face in &faces {
        face.iter().for_each(|&point| faces_at[point].push(face));
    }
    let mut frontier = Frontier::new(points.len());
    frontier.offer(from.index(), 0.0);
    while let Some((here, cost)) = frontier.take() {
        for &next in faces_at[here].iter().copied().flatten() {
            frontier.offer(next, cost + points[here].distance(points[next]));
        }
    }
    frontier.into_costs()
}

/// All the points, and those on the rim of each face.
fn subdivide(mesh: &TriangleMesh) -> (Vec<Point3>, Vec<Vec<usize>>) {
    let mut points = mesh.metric_vertices().to_vec();
    let mut first_on_edge = HashMap::new();
    let mut faces = Vec::new();
    for face in mesh.faces() {
        let [a, b, c] = face.map(|vertex| vertex as usize);
        let mut rim = vec![a, b, c];
        for (one, other) in [(a, b), (b, c), (c, a)] {
            let first =
                *first_on_edge.entry((one.min(other), one.max(other))).or_insert_with(|| {
                    let (first, start, end) = (points.len(), points[one], points[other]);
                    let shares =
                        (1..=POINTS_AN_EDGE).map(|at| at as f64 / (POINTS_AN_EDGE + 1) as f64);
                    points.extend(shares.map(|share| start + (end - start) * share));
                    first
                });
            rim.extend(first..first + POINTS_AN_EDGE as usize);
        }
        faces.push(rim);
    }
    (points, faces)
}
