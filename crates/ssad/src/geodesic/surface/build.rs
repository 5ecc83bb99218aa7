use std::f64::consts::{PI, TAU};

use graph::{Point3, TriangleMesh, large};

use super::weld::weld;
use super::{NONE, Shape, Side, Surface, next, previous};

/// A face without area is given angles of this sine, so that rays can cross it like any other.
const LEAST_SINE: f64 = 1e-12;
/// A vertex whose angles are this close to flat is flat.
const FLAT: f64 = 1e-10;
/// A sliver's width, as a share of the surface's extent. A sidestep lengthens a path by its square,
/// so this is about the root of the share that counts as a tie.
const SLIVER: f64 = 3e-7;

impl Surface {
    pub(super) fn new(mesh: &TriangleMesh) -> Self {
        let points = mesh.metric_vertices();
        let welded = weld(mesh);
        let mut sides = large::with_capacity(3 * mesh.faces().len());
        for face in mesh.faces() {
            let [a, b, c] = face.map(|vertex| welded[vertex as usize]);
            let is_kept = a != b && b != c && c != a;
            for corners in [[a, b, c], [b, c, a], [c, a, b]] {
                let start = if is_kept { corners[0] } else { NONE };
                sides.push(side(corners.map(|v| points[v as usize]), start, sides.len() as u32));
            }
        }
        let (shapes, turns, islands, corner_starts, corners) = Default::default();
        let space = mesh.into();
        let mesh = mesh.clone();
        let mut surface = Self {
            mesh,
            space,
            sides,
            welded,
            shapes,
            turns,
            islands,
            sliver_width: 0.0,
            sliver_count: 0,
            corner_starts,
            corners,
        };
        surface.list_corners();
        if surface.drop_repeated_faces() {
            surface.list_corners();
        }
        surface.link_twins();
        let vertices = 0..points.len() as u32;
        (surface.shapes, surface.turns) = vertices.map(|vertex| surface.classify(vertex)).unzip();
        surface.islands = surface.find_islands();
        surface.with_slivers_counted()
    }

    /// What [`new`](Self::new) gives, measuring only the faces that have moved. `None` unless `mesh` is
    /// joined up as this one's is.
    pub(super) fn moved_to(&self, mesh: &TriangleMesh) -> Option<Self> {
        let welded = (mesh.faces() == self.mesh.faces()).then(|| weld(mesh))?;
        if welded != self.welded {
            return None;
        }
        let mut surface = Self {
            mesh: mesh.clone(),
            space: mesh.into(),
            sides: large::copied(&self.sides),
            welded,
            shapes: self.shapes.clone(),
            turns: self.turns.clone(),
            islands: self.islands.clone(),
            corner_starts: self.corner_starts.clone(),
            corners: self.corners.clone(),
            ..*self
        };
        let points = mesh.metric_vertices();
        let has_moved = |&vertex: &u32| self.point(vertex) != points[vertex as usize];
        let mut is_reshaped = vec![false; points.len()];
        let moved = (0..points.len() as u32).filter(has_moved);
        for &corner in moved.flat_map(|vertex| self.corners_at(vertex)) {
            for number in [corner, next(corner), previous(corner)] {
                let Side { start, twin, .. } = *self.side(number);
                let corners = [number, next(number), previous(number)];
                let corners = corners.map(|side| points[self.side(side).start as usize]);
                surface.sides[number as usize] = side(corners, start, twin);
                is_reshaped[start as usize] = true;
            }
        }
        for vertex in (0..points.len()).filter(|&vertex| is_reshaped[vertex]) {
            (surface.shapes[vertex], surface.turns[vertex]) = surface.classify(vertex as u32);
        }
        Some(surface.with_slivers_counted())
    }

    fn with_slivers_counted(mut self) -> Self {
        self.sliver_width = SLIVER * self.extent();
        self.sliver_count = self.count_slivers();
        self
    }

    /// The furthest that a face's corner is from the first one, in a straight line.
    fn extent(&self) -> f64 {
        let used = (0..self.welded.len() as u32).filter(|&v| !self.corners_at(v).is_empty());
        let mut points = used.map(|vertex| self.point(vertex));
        let first = points.next().unwrap_or_default();
        points.map(|point| point.distance(first)).fold(0.0, f64::max)
    }

    fn count_slivers(&self) -> u32 {
        let firsts = (0..self.sides.len() as u32).step_by(3);
        let kept = firsts.filter(|&first| self.side(first).start != NONE);
        kept.filter(|&first| (first..first + 3).any(|side| self.is_sliver(side))).count() as u32
    }

    /// A counting sort of the sides by their start.
    fn list_corners(&mut self) {
        let kept = || (0..).zip(&self.sides).filter(|(_, side)| side.start != NONE);
        let mut starts = vec![0; self.welded.len() + 2];
        kept().for_each(|(_, side)| starts[side.start as usize + 2] += 1);
        (1..starts.len()).for_each(|vertex| starts[vertex] += starts[vertex - 1]);
        self.corners = vec![0; starts[starts.len() - 1] as usize];
        for (number, side) in kept() {
            let free = &mut starts[side.start as usize + 1];
            self.corners[*free as usize] = number;
            *free += 1;
        }
        self.corner_starts = starts;
    }

    /// Windows would double at each step across a doubled sheet.
    fn drop_repeated_faces(&mut self) -> bool {
        let mut faces = Vec::new();
        let mut repeats = Vec::new();
        for vertex in 0..self.welded.len() as u32 {
            faces.clear();
            for &corner in self.corners_at(vertex) {
                let [b, c] = self.ends(next(corner));
                faces.extend((vertex < b.min(c)).then_some((b.min(c), b.max(c), corner / 3)));
            }
            faces.sort_unstable();
            let same = faces.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1));
            repeats.extend(same.flat_map(|faces| &faces[1..]).map(|face| face.2 as usize));
        }
        for face in &repeats {
            self.sides[3 * face..][..3].iter_mut().for_each(|side| side.start = NONE);
        }
        !repeats.is_empty()
    }

    fn link_twins(&mut self) {
        let mut edges = Vec::new();
        for vertex in 0..self.welded.len() as u32 {
            edges.clear();
            for &corner in self.corners_at(vertex) {
                let [b, c] = self.ends(next(corner));
                let both = [(b, corner), (c, previous(corner))];
                edges.extend(both.into_iter().filter(|&(other, _)| other > vertex));
            }
            edges.sort_unstable();
            for ring in edges.chunk_by(|a, b| a.0 == b.0) {
                for (this, following) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                    self.sides[this.1 as usize].twin = following.1;
                }
            }
        }
    }

    fn classify(&self, vertex: u32) -> (Shape, f64) {
        let corners = self.corners_at(vertex);
        let turn = total_angle(corners.iter().map(|&corner| self.side(corner)));
        let edges = || corners.iter().flat_map(|&corner| [corner, previous(corner)]);
        if edges().any(|edge| self.branches(edge)) {
            return (Shape::Tangled, turn);
        }
        // Starting from a rim, if there is one, a single fan comes to every corner.
        let rim = edges().find(|&edge| self.side(edge).twin == edge);
        let first = rim.or(corners.first().copied()).map(|edge| match self.side(edge).start {
            start if start == vertex => (edge, true),
            _ => (next(edge), false),
        });
        let onward = |&(corner, is_from_own): &(u32, bool)| {
            let edge = if is_from_own { previous(corner) } else { corner };
            self.corner_beyond(vertex, edge).filter(|&step| Some(step) != first)
        };
        let shape = match rim {
            _ if std::iter::successors(first, onward).count() < corners.len() => Shape::Tangled,
            Some(_) if turn > PI + FLAT => Shape::Rim,
            None if turn > TAU + FLAT => Shape::Saddle,
            None if turn > TAU - FLAT => Shape::Flat,
            None if turn < PI / 2.0 => Shape::Spike,
            _ => Shape::Plain,
        };
        (shape, turn)
    }

    fn find_islands(&self) -> Vec<u32> {
        let mut islands = vec![NONE; self.welded.len()];
        let mut open = Vec::new();
        for seed in 0..islands.len() as u32 {
            open.push(seed);
            while let Some(vertex) = open.pop() {
                if islands[vertex as usize] == NONE {
                    islands[vertex as usize] = seed;
                    let around = self.corners_at(vertex).iter().flat_map(|&c| self.ends(next(c)));
                    open.extend(around.filter(|&other| islands[other as usize] == NONE));
                }
            }
        }
        islands
    }
}

/// The sum of some corners' angles, by turning through each. An arctangent for each would take longer.
fn total_angle<'a>(corners: impl Iterator<Item = &'a Side>) -> f64 {
    let (mut x, mut y, mut whole_turns) = (1.0_f64, 0.0_f64, 0);
    for &Side { cos, sin, .. } in corners {
        let was_past_half = y < 0.0;
        (x, y) = (x * cos - y * sin, x * sin + y * cos);
        whole_turns += u32::from(was_past_half && y >= 0.0);
    }
    TAU * f64::from(whole_turns + u32::from(y < 0.0)) + y.atan2(x)
}

/// Angles come from the edges' own vectors. From lengths alone, a needle's would be noise.
fn side([here, ahead, behind]: [Point3; 3], start: u32, twin: u32) -> Side {
    let unit = |edge: Point3| edge * edge.length().max(f64::MIN_POSITIVE).recip();
    let along = unit(ahead - here);
    let across = unit(behind - here);
    let cos = along.dot(across);
    let sin = along.cross(across).length().max(LEAST_SINE);
    Side { length: here.distance(ahead), cos, sin, start, twin }
}

#[cfg(test)]
mod tests {
    use testkit::Quarry;

    use super::*;

    #[test]
    fn a_surface_that_is_moved_is_the_one_that_would_be_made() {
        let mut moves = 0;
        for seed in 0..20 {
            let random = &mut testkit::random(seed);
            let mut quarry = Quarry::new(random, 12);
            let mut surface = Surface::new(&quarry.mesh());
            for _ in 0..5 {
                quarry.change(random);
                let made = Surface::new(&quarry.mesh());
                if let Some(moved) = surface.moved_to(&made.mesh) {
                    assert_eq!(format!("{moved:?}"), format!("{made:?}"));
                    moves += 1;
                }
                surface = made;
            }
        }
        assert!((10..100).contains(&moves), "{moves} of 100 changes only moved vertices");
    }
}
