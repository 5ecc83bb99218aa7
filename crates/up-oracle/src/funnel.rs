//! Pulls a path tight in its corridor: each strip of faces is laid flat, and a funnel finds the
//! shortest line through it.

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
        let (mut from, mut edge) = (start, [0; 2]);
        for (role, vertex) in corridor.entries() {
            let point = *points.get(vertex as usize)?;
            let (corners, side) =
                (edge.map(|end| points[end as usize]), usize::from(role == Role::Right));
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
                    self.gates.push([[0.0, 0.0], [corners[0].distance(point), 0.0]].map(Into::into))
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
        let (count, first) = (self.gates.len(), self.stops.len() - self.gates.len());
        if count == 0 {
            return;
        }
        let flat = |at: usize, point, side| {
            unfold(
                self.gates[at],
                self.stops[first + at].ends.map(|v| points[v as usize]),
                point,
                side,
            )
        };
        let (mut apex, goal) = (flat(0, from, -1.0), flat(count - 1, to, 1.0));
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
            (apex, done) = (corner, done + at + 1);
        }
        self.gates.clear();
    }
}

/// Where `point` lies when its triangle with an edge is laid flat, ahead of the edge (1) or behind.
fn unfold([left, right]: [Point2; 2], corners: [Point3; 2], point: Point3, side: f64) -> Point2 {
    let (edge, out, along) = (corners[1] - corners[0], point - corners[0], right - left);
    let scale = edge.dot(edge).max(f64::MIN_POSITIVE).recip();
    let (x, y) = (edge.dot(out) * scale, edge.cross(out).length() * scale * side);
    left + along * x + Point2::new(-along.y, along.x) * y
}
