//! What the layers say about one pair of places.

use certified::Certificate;
use graph::{Place, Point3};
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

    fn legs(&self) -> &[(usize, f64)] {
        &self.legs[..self.count]
    }
}

impl Portals {
    /// The witness is the stored path's first and last vertex. `None` if there is known to be no path.
    pub(super) fn certificate(&self, from: Place, to: Place) -> Option<Certificate<[usize; 2]>> {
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
                certificate.offer(first + table.upper_bound(start, end) + last, [start, end]);
            }
        }
        for &(start, first) in starts.legs() {
            for &(end, last) in ends.legs() {
                let Some(limit) = certificate.search_limit(self.epsilon) else {
                    return Some(certificate);
                };
                // A geodesic need not pass any corner, so the legs count against the bound.
                let legs = first + last;
                let enough = limit * (1.0 + 1e-12) + legs;
                let between = match self.floor() {
                    Some(floor) => floor.lower_bound([start, end], enough, surface.points()),
                    None => table.lower_bound(start, end),
                };
                certificate.raise(between - legs);
            }
        }
        Some(certificate)
    }
}
