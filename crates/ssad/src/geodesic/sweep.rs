use graph::{NodeId, Path, Place, PoiId};

use super::front::Run;
use super::labels::{Arrival, Labels};

/// A geodesic search under way, which can be asked about what it has settled and then taken further.
pub struct GeodesicSweep<'a>(pub(super) Run<'a>);

impl GeodesicSweep<'_> {
    /// Goes on until each of these targets is settled, or known to be unreachable.
    pub fn reach(&mut self, targets: impl IntoIterator<Item = PoiId>) -> &mut Self {
        for target in targets {
            if self.may_reach(target) {
                while self.0.front.targets.distances[target.index()] > self.radius() {
                    self.0.advance();
                }
            }
        }
        self
    }

    /// Whether a target is on the same piece of the surface as some source.
    pub(super) fn may_reach(&self, target: PoiId) -> bool {
        let Run { front, surface, targets, .. } = &self.0;
        let spot = targets.spots.get(target.index()).copied().flatten();
        let mut sources = front.sources.iter().filter_map(|source| source.1);
        spot.is_some_and(|spot| sources.any(|from| surface.island(from) == surface.island(spot)))
    }

    /// Goes on until everything within `radius` metres is settled.
    pub fn reach_radius(&mut self, radius: f64) -> &mut Self {
        while self.radius() <= radius && !self.is_finished() {
            self.0.advance();
        }
        self
    }

    /// Goes on until everything that can be reached is settled.
    pub fn finish(&mut self) -> &mut Self {
        self.reach_radius(f64::INFINITY)
    }

    /// How far the search has come: everything nearer is settled. Infinite once it is finished.
    #[inline]
    pub fn radius(&self) -> f64 {
        self.0.front.queue.least()
    }

    /// Whether nothing is left to reach.
    pub fn is_finished(&self) -> bool {
        self.radius().is_infinite()
    }

    /// The distance to a settled vertex. `None` if it is unreachable, or not settled yet.
    #[inline]
    pub fn distance(&self, vertex: NodeId) -> Option<f64> {
        self.vertex(vertex).map(|label| label.0)
    }

    /// A shortest path from the nearest source to a settled vertex.
    pub fn path(&self, vertex: NodeId) -> Option<Path> {
        self.vertex(vertex).map(|label| self.trace(label, vertex.into()))
    }

    /// The position in the list of sources of the one nearest to a settled vertex.
    pub fn nearest_source(&self, vertex: NodeId) -> Option<usize> {
        let (_, arrival) = self.vertex(vertex)?;
        Some(self.0.front.origins[arrival.origin as usize].source as usize)
    }

    /// The distance to a settled target. `None` if it is unreachable, or not settled yet.
    pub fn target_distance(&self, target: PoiId) -> Option<f64> {
        self.settled(&self.0.front.targets, target.index()).map(|label| label.0)
    }

    /// A shortest path from the nearest source to a settled target.
    pub fn target_path(&self, target: PoiId) -> Option<Path> {
        let label = self.settled(&self.0.front.targets, target.index())?;
        Some(self.trace(label, self.0.targets.places()[target.index()]))
    }

    #[inline]
    pub(super) fn vertex(&self, vertex: NodeId) -> Option<(f64, &Arrival)> {
        self.settled(&self.0.front.vertices, self.0.surface.weld(vertex)? as usize)
    }

    #[inline]
    fn settled<'a>(&self, labels: &'a Labels, item: usize) -> Option<(f64, &'a Arrival)> {
        let distance = *labels.distances.get(item)?;
        (distance <= self.radius() && distance.is_finite())
            .then(|| (distance, &labels.arrivals[item]))
    }

    fn trace(&self, (length, arrival): (f64, &Arrival), end: Place) -> Path {
        let mut places = vec![end];
        self.0.front.trace(self.0.surface, *arrival, length, &mut places);
        places.reverse();
        Path::new(&self.0.surface.space, places, length)
    }
}

impl std::fmt::Debug for GeodesicSweep<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("GeodesicSweep").field("radius", &self.radius()).finish()
    }
}
