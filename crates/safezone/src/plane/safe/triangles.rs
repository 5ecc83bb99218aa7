//! Lines inside a polygon. They keep clear of the rim, so that other software also finds them inside.
//!
//! 1. Cut the polygon into triangles, by a constrained Delaunay triangulation.
//! 2. Find a *sleeve* of triangles from one point to the other, by A*.
//! 3. Pull the line tight through the sides that they share, by the funnel algorithm.

use geom::{Point2, Polygon, foot, morton};
use spade::{ConstrainedDelaunayTriangulation, Triangulation};
use ssad::AStar;

use super::{funnel, tier};
use crate::work::Rows;

/// A line passes a corner at this share of the room that there is.
const CLEARANCE: f64 = 0.02;
/// Up to this many corners, the order of insertion makes no difference to the time.
const FEW_CORNERS: usize = 256;

#[derive(Debug)]
pub(super) struct Triangles {
    points: Vec<Point2>,
    /// Each one's corners, anticlockwise.
    corners: Vec<[u32; 3]>,
    /// The triangles beyond each one's sides.
    neighbours: Rows<u32>,
    /// The triangles at each point.
    fans: Rows<u32>,
}

impl Triangles {
    pub(super) fn new(polygon: &Polygon) -> Self {
        let mesh = triangulate(polygon);
        let points: Vec<_> =
            mesh.vertices().map(|at| Point2::new(at.position().x, at.position().y)).collect();
        let inner = mesh
            .inner_faces()
            .filter(|face| polygon.contains(Point2::new(face.center().x, face.center().y)));
        let inner = Vec::from_iter(inner);
        let mut numbers = vec![None; mesh.num_all_faces()];
        for (triangle, face) in (0..).zip(&inner) {
            numbers[face.index()] = Some(triangle);
        }
        let sides = (0..).zip(&inner).flat_map(|(triangle, face)| {
            face.adjacent_edges().map(|side| Some((triangle, numbers[side.rev().face().index()]?)))
        });
        let neighbours = Rows::group(inner.len(), sides.flatten());
        let corners: Vec<_> =
            inner.iter().map(|face| face.vertices().map(|at| at.index() as u32)).collect();
        let fans =
            (0..).zip(&corners).flat_map(|(triangle, corners)| corners.map(|at| (at, triangle)));
        Self { fans: Rows::group(points.len(), fans), points, corners, neighbours }
    }

    fn triangle(&self, triangle: u32) -> [Point2; 3] {
        self.corners[triangle as usize].map(|at| self.points[at as usize])
    }

    fn middle(&self, triangle: u32) -> Point2 {
        let [a, b, c] = self.triangle(triangle);
        a + ((b - a) + (c - a)) * (1.0 / 3.0)
    }

    /// The triangles that `point` is in, or as near to as any, in order.
    fn at(&self, point: Point2, tolerance: f64) -> Vec<u32> {
        let distance = |triangle: u32| {
            let [a, b, c] = self.triangle(triangle);
            let sides = [[a, b], [b, c], [c, a]];
            if sides.iter().all(|&[from, to]| (to - from).cross(point - from) > 0.0) {
                return 0.0;
            }
            sides
                .iter()
                .map(|&side| foot(side, point).distance(point))
                .fold(f64::INFINITY, f64::min)
        };
        let distances: Vec<f64> = (0..self.corners.len() as u32).map(distance).collect();
        let least = distances.iter().copied().fold(f64::INFINITY, f64::min);
        (0..).zip(distances).filter(|it| it.1 <= least + tolerance).map(|it| it.0).collect()
    }

    /// The points between `from` and `to` of a line that stays inside.
    pub(super) fn bends(&self, polygon: &Polygon, from: Point2, to: Point2) -> Vec<Point2> {
        let is_on_rim =
            |at: Point2| polygon.nearest_on_rim(at).distance(at) <= 1e3 * polygon.tolerance();
        if from == to || (polygon.is_convex() && !is_on_rim((from + to) * 0.5)) {
            return Vec::new();
        }
        let sleeve = self.sleeve(from, to, polygon.tolerance());
        let gates: Vec<[Point2; 2]> =
            sleeve.windows(2).map(|pair| self.gate(pair[0], pair[1])).collect();
        let mut line = vec![from];
        let mut done = 0;
        for (corner, gate) in funnel::corners(from, &gates, to) {
            // Only within one triangle can the line lie along the rim.
            let middle = (line[line.len() - 1] + corner) * 0.5;
            if let Some(&triangle) = sleeve.get(done).filter(|_| gate == done && is_on_rim(middle))
            {
                line.push(middle + (self.middle(triangle) - middle) * CLEARANCE);
            }
            line.push(corner);
            done = gate + 1;
        }
        line[1..line.len() - 1].to_vec()
    }

    /// The left and right ends of the way from one triangle to the next.
    fn gate(&self, before: u32, after: u32) -> [Point2; 2] {
        let own = self.corners[before as usize];
        let next = self.corners[after as usize];
        let is_shared = |at: usize| next.contains(&own[at % 3]);
        let right = (0..3).find(|&at| is_shared(at) && !is_shared(at + 2)).unwrap_or(0);
        let left = if is_shared(right + 1) { (right + 1) % 3 } else { right };
        let [left, right] = [left, right].map(|at| self.points[own[at] as usize]);
        [left + (right - left) * CLEARANCE, right + (left - right) * CLEARANCE]
    }

    /// Triangles from one point to the other. Each shares a side with the next, or just a corner where
    /// the polygon is pinched.
    fn sleeve(&self, from: Point2, to: Point2, tolerance: f64) -> Vec<u32> {
        let mut search = AStar::new(self.corners.len());
        let goals = self.at(to, tolerance);
        for may_squeeze in [false, true] {
            search.clear();
            // Each fan is tried once, since one may hold most of the triangles.
            let mut is_tried = vec![!may_squeeze; self.points.len()];
            for triangle in self.at(from, tolerance) {
                search.relax(triangle, 0.0, None, || Some(0.0));
            }
            while let Some(here) = search.settle() {
                if goals.binary_search(&here.node).is_ok() {
                    let mut sleeve: Vec<u32> = search.tree().trail(here.node).collect();
                    sleeve.reverse();
                    return sleeve;
                }
                let own = self.corners[here.node as usize].into_iter();
                let untried =
                    own.filter(|&at| !std::mem::replace(&mut is_tried[at as usize], true));
                let squeezes = untried.flat_map(|corner| self.fans.row(corner));
                for &other in self.neighbours.row(here.node).iter().chain(squeezes) {
                    let middle = self.middle(other);
                    let length = here.cost + self.middle(here.node).distance(middle);
                    let key = || Some(length + middle.distance(to));
                    search.relax(other, length, Some(here.node), key);
                }
            }
        }
        Vec::new()
    }
}

fn triangulate(polygon: &Polygon) -> ConstrainedDelaunayTriangulation<spade::Point2<f64>> {
    let edges = polygon.edges();
    let mut order = Vec::from_iter(0..edges.len());
    if edges.len() > FEW_CORNERS {
        // In the order of a smooth rim, each corner can flip most of the mesh. Scattered samples flip
        // few sides, and the Morton order within each keeps the walk to the next corner short.
        let bounds = polygon.bounds();
        let scale = f64::from(u32::MAX) / bounds.width().max(bounds.height());
        order.sort_by_cached_key(|&at| {
            let cell = (edges[at][0] - bounds.min) * scale;
            (tier(at as u32), morton([cell.x as u32, cell.y as u32]))
        });
    }
    let mut mesh = ConstrainedDelaunayTriangulation::new();
    let mut vertices = vec![None; edges.len()];
    for at in order {
        let Point2 { x, y } = edges[at][0];
        vertices[at] = mesh.insert(spade::mitigate_underflow([x, y].into())).ok();
    }
    let mut rest = &vertices[..];
    for ring in polygon.rings().filter_map(|ring| rest.split_off(..ring.len())) {
        let ends = ring.iter().zip(ring.iter().cycle().skip(1));
        for (a, b) in ends.filter_map(|(a, b)| a.zip(*b)).filter(|(a, b)| a != b) {
            mesh.try_add_constraint(a, b);
        }
    }
    mesh
}
