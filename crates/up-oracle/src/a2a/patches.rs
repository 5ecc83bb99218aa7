//! A set of vertices, as the connected pieces that it falls into.

use graph::Point3;
use ssad::GeodesicSurface;

const OUTSIDE: u32 = u32::MAX;

pub(super) struct Patches {
    /// Each vertex's position in `list`.
    numbers: Vec<u32>,
    pub list: Vec<Patch>,
}

/// Vertices that edges join. A face with a corner that is in no patch is *outside*.
#[derive(Default)]
pub(super) struct Patch {
    /// The first is the lowest.
    pub vertices: Vec<u32>,
    /// The vertices outside that share an edge with them.
    pub ring: Vec<u32>,
    /// The edges and lone vertices by which outside faces touch it.
    pub rim: Vec<[u32; 2]>,
}

impl Patches {
    pub(super) fn new(surface: &GeodesicSurface, is_inside: impl Fn(u32) -> bool) -> Self {
        let mut numbers = vec![OUTSIDE; surface.points().len()];
        let mut list = Vec::new();
        for first in (0..numbers.len() as u32).filter(|&vertex| is_inside(vertex)) {
            if numbers[first as usize] != OUTSIDE {
                continue;
            }
            let number = list.len() as u32;
            numbers[first as usize] = number;
            let mut patch = Patch { vertices: vec![first], ..Patch::default() };
            let mut done = 0;
            while let Some(&vertex) = patch.vertices.get(done) {
                done += 1;
                for [a, b] in surface.far_sides(vertex) {
                    for (neighbour, third) in [(a, b), (b, a)] {
                        if !is_inside(neighbour) {
                            let other_end = if is_inside(third) { third } else { vertex };
                            patch.ring.push(neighbour);
                            patch.rim.push([vertex.min(other_end), vertex.max(other_end)]);
                        } else if numbers[neighbour as usize] == OUTSIDE {
                            numbers[neighbour as usize] = number;
                            patch.vertices.push(neighbour);
                        }
                    }
                }
            }
            list.push(patch.without_repeats());
        }
        Self { numbers, list }
    }

    /// The number of the patch that a vertex is in.
    #[inline]
    pub(super) fn of(&self, vertex: u32) -> Option<usize> {
        let number = self.numbers[vertex as usize];
        (number != OUTSIDE).then_some(number as usize)
    }
}

impl Patch {
    fn without_repeats(mut self) -> Self {
        self.ring.sort_unstable();
        self.ring.dedup();
        self.rim.sort_unstable();
        self.rim.dedup();
        let mut ends: Vec<u32> =
            self.rim.iter().filter(|[a, b]| a != b).flatten().copied().collect();
        ends.sort_unstable();
        self.rim.retain(|[a, b]| a != b || ends.binary_search(a).is_err());
        self
    }
}

/// An unused vertex reaches nothing, and of those at one position only one is searched.
pub(super) fn is_searched(surface: &GeodesicSurface, vertex: u32) -> bool {
    surface.far_sides(vertex).next().is_some()
}

/// All that is within a distance of a point.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Ball {
    centre: Point3,
    radius: f64,
}

impl Ball {
    /// One that holds all of `points`, of which there is at least one.
    pub(super) fn around(points: impl Iterator<Item = Point3> + Clone) -> Self {
        let sum = points.clone().fold(Point3::default(), |sum, point| sum + point);
        let centre = sum * (points.clone().count() as f64).recip();
        Self { centre, radius: points.map(|point| point.distance(centre)).fold(0.0, f64::max) }
    }

    /// No way from `point` into the ball is shorter.
    #[inline]
    pub(super) fn distance(self, point: Point3) -> f64 {
        (point.distance(self.centre) - self.radius).max(0.0)
    }

    /// No way between two points that meets the ball is shorter. It is 0 only if both are in it.
    #[inline]
    pub(super) fn detour(self, ends: [Point3; 2]) -> f64 {
        let [first, last] = ends.map(|end| self.centre - end);
        let [before, after] = [first.length(), last.length()];
        let legs = (before - self.radius).max(0.0) + (after - self.radius).max(0.0);
        if before.min(after) <= self.radius {
            return legs;
        }
        // The length by way of a point is convex in that point, so it lies above its tangent at the centre.
        let slope = (2.0 + 2.0 * first.dot(last) / (before * after)).max(0.0).sqrt();
        legs.max(before + after - self.radius * (slope + 1e-7))
    }
}
