//! What the layers say about one pair of places.

use certified::Certificate;
use graph::{NodeId, Place, Point3};
use ssad::GeodesicSurface;

use super::portals::Portals;

/// From an end's corner to a portal, or nowhere.
#[derive(Clone, Copy)]
struct Hop {
    /// As in [`Witness`].
    name: Option<(usize, u32)>,
    lands_at: usize,
    /// With the leg to the corner.
    length: f64,
}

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
#[derive(Clone, Copy)]
pub(super) struct Witness {
    /// Its first and last vertex.
    pub ends: [usize; 2],
    /// For either end, a layer and the portal there that it goes to first. From there on, the two share
    /// a portal.
    pub hops: [Option<(usize, u32)>; 2],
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
                let witness = Witness { ends: [start, end], hops: [None; 2] };
                certificate.offer(first + table.upper_bound(start, end) + last, witness);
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
                certificate.raise(self.lower_bound([start, end], enough) - legs);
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

    /// Where no shared portal is near the line between two corners, some portal of each often is, and
    /// those two share others. Each corner comes with its leg.
    fn offer_hops(&self, mut corners: [(usize, f64); 2], certificate: &mut Certificate<Witness>) {
        // So that both directions get one answer.
        let is_reversed = corners[0].0 > corners[1].0;
        corners.sort_by_key(|corner| corner.0);
        let points = self.survey.surface.points();
        let is_promising = |a: &Hop, b: &Hop, certificate: &Certificate<Witness>| {
            let least = a.length + b.length + points[a.lands_at].distance(points[b.lands_at]);
            least <= certificate.lower() * (1.0 + self.epsilon)
        };
        let stays = corners.map(|(lands_at, length)| Hop { name: None, lands_at, length });
        let [firsts, lasts] = [0, 1].map(|end| {
            let (corner, leg) = corners[end];
            let hops = self.table.leaders_of(corner).map(|(layer, portal, length)| Hop {
                name: Some((layer, portal)),
                lands_at: portal as usize,
                length: leg + length,
            });
            Vec::from_iter(hops.filter(|hop| is_promising(hop, &stays[1 - end], certificate)))
        });

        let from_first = firsts.iter().map(|first| [first, &stays[1]]);
        let from_last = lasts.iter().map(|last| [&stays[0], last]);
        let from_both = firsts.iter().flat_map(|first| lasts.iter().map(move |last| [first, last]));
        for [first, last] in from_first.chain(from_last).chain(from_both) {
            if certificate.holds(self.epsilon) {
                break;
            }
            if is_promising(first, last, certificate) {
                let mut witness =
                    Witness { ends: corners.map(|corner| corner.0), hops: [first.name, last.name] };
                if is_reversed {
                    witness.ends.reverse();
                    witness.hops.reverse();
                }
                let between = self.table.upper_bound(first.lands_at, last.lands_at);
                certificate.offer(first.length + last.length + between, witness);
            }
        }
    }
}
