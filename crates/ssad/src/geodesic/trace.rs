//! Finds a path again from its end. Windows are gone by then, so each straight stretch is followed
//! back as a ray, to the first vertex that it meets.

use graph::{NodeId, Place};

use super::front::Front;
use super::labels::{Arrival, OriginKind};
use super::surface::{NONE, Surface, next, previous};
use super::window::hypot;

/// A ray that passes a vertex within this share of the path's length meets it. Its own path is then
/// as good, and saves deciding which side the ray went by.
const MEETS: f64 = 1e-8;

/// A ray that is leaving a face by a side, on its way back to `(x, -depth)` in that side's frame.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ray {
    pub side: u32,
    pub at: f64,
    pub x: f64,
    pub depth: f64,
}

impl Ray {
    pub(super) fn of(Arrival { side, at, x, depth, .. }: Arrival) -> Self {
        Self { side, at, x, depth }
    }

    /// The end of its side that it meets, on a path this long.
    pub(super) fn ends_met(&self, surface: &Surface, length: f64) -> impl Iterator<Item = u32> {
        let ends = surface.ends(self.side).into_iter().zip([0.0, surface.side(self.side).length]);
        let at = self.at;
        ends.filter(move |&(_, x)| (at - x).abs() <= MEETS * length).map(|(vertex, _)| vertex)
    }

    /// Takes it over the face of `twin`, which is on the same edge. `Err` is that face's apex, if
    /// the ray meets it and `stops_at` agrees.
    pub(super) fn cross(
        self,
        surface: &Surface,
        twin: u32,
        length: f64,
        stops_at: impl Fn(u32) -> bool,
    ) -> Result<Self, u32> {
        let base = surface.side(twin);
        let is_mirrored = base.start != surface.side(self.side).start;
        let [at, x] = [self.at, self.x].map(|x| if is_mirrored { base.length - x } else { x });
        let apex = surface.apex(twin);
        let vertex = surface.side(previous(twin)).start;
        let leftward = (x - at) * apex.1 - self.depth * (apex.0 - at);
        let range = hypot(x - at, self.depth);
        let onward = (x - at) * (apex.0 - at) + self.depth * apex.1;
        let miss = leftward.abs().max(onward - range * range);
        if miss <= MEETS * length * range && stops_at(vertex) {
            return Err(vertex);
        }
        // Work from the corner that the way out shares with the way in.
        let (side, corner, at, x) = match leftward < 0.0 {
            true => (previous(twin), base, at, x),
            false => (next(twin), surface.side(next(twin)), base.length - at, base.length - x),
        };
        let reach = surface.side(side).length;
        let along = x * corner.cos + self.depth * corner.sin;
        let depth = self.depth * corner.cos - x * corner.sin;
        let at = (at * self.depth / (depth + at * corner.sin).max(f64::MIN_POSITIVE)).min(reach);
        let [at, x] = [at, along].map(|x| if leftward < 0.0 { reach - x } else { x });
        Ok(Self { side, at, x, depth })
    }
}

impl Front {
    /// Adds the places of the path that ends so and is this long, from the end back to the source.
    pub(super) fn trace(
        &self,
        surface: &Surface,
        mut arrival: Arrival,
        mut length: f64,
        places: &mut Vec<Place>,
    ) {
        // Each vertex is nearer than the last, or an origin that is older.
        for _ in 0..=surface.welded.len() {
            match self.follow(surface, arrival, length, |ray| {
                places.push(surface.place_on(ray.side, ray.at))
            }) {
                OriginKind::Vertex(vertex) => {
                    places.push(NodeId::new(vertex).into());
                    arrival = self.vertices.arrivals[vertex as usize];
                    length = self.vertices.distances[vertex as usize];
                }
                _ => break,
            }
        }
        places.push(self.sources[self.origins[arrival.origin as usize].source as usize].0);
    }

    /// Visits the edge crossings of one straight stretch, and returns where it ends.
    pub(super) fn follow(
        &self,
        surface: &Surface,
        arrival: Arrival,
        length: f64,
        mut visit: impl FnMut(Ray),
    ) -> OriginKind {
        let mut ray = Ray::of(arrival);
        let mut origin = self.origins[arrival.origin as usize].kind;
        let is_nearer = |vertex: u32| self.vertices.distances[vertex as usize] < length;
        // A ray is done when its pseudo-source is no longer beyond the side that it is on.
        while ray.side != NONE && ray.depth > 0.0 {
            let stops_at = |vertex| is_nearer(vertex) || origin == OriginKind::Vertex(vertex);
            if let Some(vertex) = ray.ends_met(surface, length).find(|&end| stops_at(end)) {
                return OriginKind::Vertex(vertex);
            }
            visit(ray);
            let mut twin = surface.side(ray.side).twin;
            if let OriginKind::Crossing { side, before } = origin
                && surface.twins(ray.side).any(|twin| twin == side)
            {
                twin = side;
                origin = self.origins[before as usize].kind;
            }
            let stops_at = |vertex| is_nearer(vertex) || origin == OriginKind::Vertex(vertex);
            match ray.cross(surface, twin, length, stops_at) {
                Ok(onward) if twin != ray.side => ray = onward,
                Ok(_) => break,
                Err(vertex) => return OriginKind::Vertex(vertex),
            }
        }
        while let OriginKind::Crossing { before, .. } = origin {
            origin = self.origins[before as usize].kind;
        }
        origin
    }
}
