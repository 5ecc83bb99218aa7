//! Pulls a path tight in its corridor, by the funnel algorithm.
//!
//! 1. Cut the corridor into strips of faces, at the vertices that the path passes.
//! 2. Lay each strip flat, so that each edge that the path crosses is a *gate* in one plane.
//! 3. Find the shortest line through the gates, corner by corner.
//! 4. Note where it crosses each gate, and measure the path through those points in space.
//!
//! Any two points in a row are on one face, so the result is a path on the surface and its length
//! an upper bound, however steps 2 and 3 are rounded.

use geom::{Point2, Point3, next_corner};

use crate::corridor::{Corridor, Role};

/// A point of a path: this share of the way between two vertices.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stop {
    pub ends: [u32; 2],
    pub share: f64,
}

/// One thread's memory for tightening paths.
#[derive(Default)]
pub(crate) struct Funnel {
    pub stops: Vec<Stop>,
    /// The left and right ends of each edge of the strip at hand, laid flat.
    gates: Vec<[Point2; 2]>,
}

impl Funnel {
    /// Fills `stops`, and returns the length from `start` by way of them to `end`. Whatever rounding
    /// does to the funnel, that is a path on the surface. `None` only if the data is corrupt.
    pub(crate) fn tighten(
        &mut self,
        corridor: &Corridor,
        points: &[Point3],
        [start, end]: [Point3; 2],
    ) -> Option<f64> {
        self.stops.clear();
        self.gates.clear();
        let mut from = start;
        let mut edge = [0; 2];
        for (role, vertex) in corridor.entries() {
            let point = *points.get(vertex as usize)?;
            let corners = edge.map(|end| points[end as usize]);
            let side = usize::from(role == Role::Right);
            match (role, self.gates.last().copied()) {
                (Role::Passed, _) => {
                    self.close(points, from, point);
                    self.stops.push(Stop { ends: [vertex; 2], share: 0.0 });
                    from = point;
                    continue;
                }
                (Role::First, _) => {
                    edge[0] = vertex;
                    continue;
                }
                (_, Some(mut gate)) => {
                    gate[side] = unfold(gate, corners, point, 1.0);
                    self.gates.push(gate);
                }
                (_, None) => {
                    // A strip's first gate fixes its plane.
                    let width = corners[0].distance(point);
                    self.gates.push([Point2::new(0.0, 0.0), Point2::new(width, 0.0)]);
                }
            }
            edge[side] = vertex;
            self.stops.push(Stop { ends: edge, share: 0.0 });
        }
        self.close(points, from, end);

        let line = self.stops.iter().map(|stop| {
            let [a, b] = stop.ends.map(|end| points[end as usize]);
            a + (b - a) * stop.share
        });
        let steps = line
            .chain([end])
            .scan(start, |last, next| Some(std::mem::replace(last, next).distance(next)));
        Some(steps.sum())
    }

    /// Sets the shares of the strip at hand, which runs between two points.
    fn close(&mut self, points: &[Point3], from: Point3, to: Point3) {
        let count = self.gates.len();
        let first = self.stops.len() - count;
        if count == 0 {
            return;
        }
        let flat = |at: usize, point, side| {
            let corners = self.stops[first + at].ends.map(|v| points[v as usize]);
            unfold(self.gates[at], corners, point, side)
        };
        let mut apex = flat(0, from, -1.0);
        let goal = flat(count - 1, to, 1.0);
        self.gates.push([goal; 2]);
        let mut done = 0;
        while done < count {
            let (corner, at) = next_corner(apex, &self.gates[done..]);
            let crossed = self.gates[done..].iter().zip(&mut self.stops[first + done..]);
            for (&[left, right], stop) in crossed.take(at + 1) {
                let way = corner - apex;
                let share = way.cross(apex - left) / way.cross(right - left);
                stop.share = match [apex, corner] {
                    ends if ends.contains(&left) => 0.0,
                    ends if ends.contains(&right) => 1.0,
                    _ if share > 0.0 => share.min(1.0),
                    _ => 0.0,
                };
            }
            apex = corner;
            done += at + 1;
        }
        self.gates.clear();
    }
}

/// Where `point` lies when its triangle with an edge is laid flat, ahead of the edge (1) or behind.
fn unfold([left, right]: [Point2; 2], corners: [Point3; 2], point: Point3, side: f64) -> Point2 {
    let edge = corners[1] - corners[0];
    let out = point - corners[0];
    let along = right - left;
    let scale = edge.dot(edge).max(f64::MIN_POSITIVE).recip();
    // Along the edge and across it, in lengths of the edge.
    let x = edge.dot(out) * scale;
    let y = edge.cross(out).length() * scale * side;
    left + along * x + Point2::new(-along.y, along.x) * y
}

#[cfg(test)]
mod tests {
    use graph::{NodeId, TriangleMesh, Units};
    use ssad::{GeodesicSurface, Geodesics};

    use super::*;

    #[test]
    fn a_path_slides_along_its_edge_when_the_ground_moves() {
        // Two faces on the edge from (0, 0) to (4, 0), folded at a right angle.
        let mut points =
            [[0.0, 0.0, 0.0], [4.0, 0.0, 0.0], [1.0, 2.0, 0.0], [1.0, 0.0, 2.0]].map(Point3::from);
        let mesh = TriangleMesh::new(points, [[0, 1, 2], [1, 0, 3]], Units::METRES).unwrap();
        let surface = GeodesicSurface::new(&mesh);
        let path = Geodesics::new(&surface).path(NodeId::new(2), NodeId::new(3)).unwrap();
        let corridor = Corridor::of(&path, &surface);
        assert!(corridor.entries().map(|entry| entry.0).eq([Role::First, Role::Right]));

        // Still straight when unfolded, and then bent round the edge's end.
        for (x, expected) in [(1.0, 4.0), (4.0, 5.0), (9.0, 13_f64.sqrt() + 29_f64.sqrt())] {
            points[3].x = x;
            let length = Funnel::default().tighten(&corridor, &points, [points[2], points[3]]);
            assert!((length.unwrap() - expected).abs() < 1e-12, "{length:?} at {x}");
        }
    }
}
