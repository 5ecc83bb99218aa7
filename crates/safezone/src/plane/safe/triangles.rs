//! Lines inside a polygon. They keep clear of the rim, so that other software also finds them inside.
//!
//! 1. Cut the polygon into triangles, by a constrained Delaunay triangulation.
//! 2. Find a *sleeve* of triangles from one point to the other, by A*.
//! 3. Pull the line tight through the sides that they share, by the funnel algorithm.

use geom::{Point2, Polygon, foot, next_corner};
use spade::{ConstrainedDelaunayTriangulation, Triangulation};
use ssad::AStar;

use crate::work::Rows;

/// A line passes a corner at this share of the room that there is.
const CLEARANCE: f64 = 0.02;

#[derive(Debug)]
pub(super) struct Triangles {
    points: Vec<Point2>,
    /// Each one's corners, anticlockwise.
    corners: Vec<[u32; 3]>,
    /// The triangles at each point.
    fans: Rows<u32>,
}

impl Triangles {
    pub(super) fn new(polygon: &Polygon) -> Self {
        let mut mesh = ConstrainedDelaunayTriangulation::<spade::Point2<f64>>::new();
        let mut insert =
            |at: Point2| mesh.insert(spade::mitigate_underflow([at.x, at.y].into())).ok();
        let edges: Vec<_> =
            polygon.edges().iter().filter_map(|&[a, b]| insert(a).zip(insert(b))).collect();
        for (a, b) in edges.into_iter().filter(|(a, b)| a != b) {
            mesh.try_add_constraint(a, b);
        }
        let points: Vec<_> =
            mesh.vertices().map(|at| Point2::new(at.position().x, at.position().y)).collect();
        let inner = mesh
            .inner_faces()
            .filter(|face| polygon.contains(Point2::new(face.center().x, face.center().y)));
        let corners: Vec<_> =
            inner.map(|face| face.vertices().map(|at| at.index() as u32)).collect();
        let fans =
            (0..).zip(&corners).flat_map(|(triangle, corners)| corners.map(|at| (at, triangle)));
        Self { fans: Rows::group(points.len(), fans), points, corners }
    }

    fn triangle(&self, triangle: u32) -> [Point2; 3] {
        self.corners[triangle as usize].map(|at| self.points[at as usize])
    }

    fn middle(&self, triangle: u32) -> Point2 {
        let [a, b, c] = self.triangle(triangle);
        a + ((b - a) + (c - a)) * (1.0 / 3.0)
    }

    /// The triangles that `point` is in, or as near to as any.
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
        let mut gates: Vec<[Point2; 2]> =
            sleeve.windows(2).map(|pair| self.gate(pair[0], pair[1])).collect();
        gates.push([to; 2]);
        let mut line = vec![from];
        let mut done = 0;
        while done < gates.len() {
            let (corner, at) = next_corner(line[line.len() - 1], &gates[done..]);
            // Only within one triangle can the line lie along the rim.
            let middle = (line[line.len() - 1] + corner) * 0.5;
            if let Some(&triangle) = sleeve.get(done).filter(|_| at == 0 && is_on_rim(middle)) {
                line.push(middle + (self.middle(triangle) - middle) * CLEARANCE);
            }
            line.push(corner);
            done += at + 1;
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
            for triangle in self.at(from, tolerance) {
                search.relax(triangle, 0.0, None, || Some(0.0));
            }
            while let Some(here) = search.settle() {
                if goals.contains(&here.node) {
                    let mut sleeve: Vec<u32> = search.tree().trail(here.node).collect();
                    sleeve.reverse();
                    return sleeve;
                }
                let own = self.corners[here.node as usize];
                for &other in own.iter().flat_map(|&corner| self.fans.row(corner)) {
                    let shared = self.corners[other as usize].iter().filter(|at| own.contains(at));
                    if may_squeeze || shared.count() == 2 {
                        let middle = self.middle(other);
                        let length = here.cost + self.middle(here.node).distance(middle);
                        let key = || Some(length + middle.distance(to));
                        search.relax(other, length, Some(here.node), key);
                    }
                }
            }
        }
        Vec::new()
    }
}
