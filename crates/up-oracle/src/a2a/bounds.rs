//! What the layers say about one pair of places.

use certified::Certificate;
use graph::{NodeId, Place, Point3};
use ssad::GeodesicSurface;

use super::portals::Portals;

/// The vertices that a place's stored paths start from, each with the straight leg to it.
struct Corners {
    legs: [(usize, f64); 3],
    count: usize,
}

impl Corners {
    fn of(surface: &GeodesicSurface, place: Place, position: Point3) -> Option<Self> {
        let (vertices, _) = surface.support(place)?;
        let leg =
            |vertex: u32| (vertex as usize, position.distance(surface.points()[vertex as usize]));
        Some(Self { legs: vertices.map(leg), count: if place.node().is_some() { 1 } else { 3 } })
    }

    fn nearest(&self) -> (usize, f64) {
        let closer =
            |best: (usize, f64), &leg: &(usize, f64)| if leg.1 < best.1 { leg } else { best };
        self.legs().iter().fold(self.legs[0], closer)
    }

    fn legs(&self) -> &[(usize, f64)] {
        &self.legs[..self.count]
    }
}

/// Names a stored path.
pub(super) struct Witness {
    /// Its first and last vertex.
    pub ends: [usize; 2],
    /// The portals that it goes to first, each with its layer. From there on, the two ends share one.
    pub hops: Vec<(usize, u32)>,
    /// Whether it runs from the query's goal to its start.
    pub is_reversed: bool,
}

impl Portals {
    /// `None` if there is known to be no path.
    pub(super) fn certificate(&self, from: Place, to: Place) -> Option<Certificate<Witness>> {
        let surface = &self.survey.surface;
        let table = &self.table;
        let (from_position, from_piece) = surface.locate(from)?;
        let (to_position, to_piece) = surface.locate(to)?;
        if from_piece != to_piece {
            return None;
        }
        let starts = Corners::of(surface, from, from_position)?;
        let ends = Corners::of(surface, to, to_position)?;

        let mut certificate = Certificate::at_least(from_position.distance(to_position));
        for &(start, first) in starts.legs() {
            for &(end, last) in ends.legs() {
                let witness = Witness { ends: [start, end], hops: Vec::new(), is_reversed: false };
                certificate.offer(first + table.upper_bound(start, end) + last, witness);
            }
        }
        let pairs = starts.legs().iter().flat_map(|a| ends.legs().iter().map(move |b| [*a, *b]));
        for (tried, [(start, first), (end, last)]) in pairs.enumerate() {
            let Some(limit) = certificate.search_limit(self.epsilon) else { break };
            // A geodesic need not pass any corner, so the legs count against the bound.
            let legs = first + last;
            let between = self.lower_bound([start, end], limit * (1.0 + 1e-12) + legs);
            certificate.raise(between - legs);
            // No other corners make up more than twice these legs. Both directions try the same first.
            if tried == 0 && self.upkeep.is_some() && between + legs < limit {
                break;
            }
        }
        // Hops would change the answers that an index of format 1 was stored with.
        if self.upkeep.is_some() && !certificate.holds(self.epsilon) {
            self.offer_hops([starts.nearest(), ends.nearest()], &mut certificate);
        }
        Some(certificate)
    }

    /// What keeps the exact search for a path to `to` narrow.
    pub(super) fn guide(&self, to: Place) -> Option<impl Fn(NodeId) -> f64> {
        let surface = &self.survey.surface;
        let (position, _) = surface.locate(to)?;
        let (corner, leg) = Corners::of(surface, to, position)?.nearest();
        Some(move |vertex: NodeId| self.lower_bound([vertex.index(), corner], f64::MAX) - leg)
    }

    /// A length that no path between two vertices is below. It need not rise above `enough`.
    fn lower_bound(&self, [start, end]: [usize; 2], enough: f64) -> f64 {
        match self.floor() {
            Some(floor) => floor.lower_bound([start, end], enough, self.survey.surface.points()),
            None => self.table.lower_bound(start, end),
        }
    }
}
