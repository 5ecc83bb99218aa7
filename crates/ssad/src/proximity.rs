//! Nearest and range queries, by one search.
//!
//! 1. Run the wave from the start. Each node that it expands offers a distance to the POIs at it.
//! 2. Once `k` POIs have offers, shrink the radius to the k-th best.
//! 3. Stop when the front passes the radius.
//!
//! Every later offer would be beyond the front, so none could join the answers or improve one.

use graph::{Neighbour, NodeId, Place};

use crate::{PoiSet, Search};

impl Search {
    /// The `k` POIs nearest to `from`, nearest first and ties by id; fewer if fewer can be
    /// reached. A POI at `from` itself comes first, at distance 0.
    pub fn nearest(&mut self, from: impl Into<Place>, pois: &PoiSet, k: usize) -> &[Neighbour] {
        self.nearest_within(from, pois, k, f64::INFINITY)
    }

    /// Every POI at most `radius` metres from `from`, nearest first.
    pub fn within(&mut self, from: impl Into<Place>, pois: &PoiSet, radius: f64) -> &[Neighbour] {
        self.nearest_within(from, pois, usize::MAX, radius)
    }

    /// The `k` nearest of the POIs that are at most `radius` metres away.
    pub fn nearest_within(
        &mut self,
        from: impl Into<Place>,
        pois: &PoiSet,
        k: usize,
        radius: f64,
    ) -> &[Neighbour] {
        self.nearest_within_budget(from.into(), pois, k, radius, usize::MAX).unwrap_or_default()
    }

    /// As [`nearest_within`](Self::nearest_within), but gives up with `None` once it has
    /// expanded more than `most_nodes`. That suits a caller who has another way to the answer.
    pub fn nearest_within_budget(
        &mut self,
        from: Place,
        pois: &PoiSet,
        k: usize,
        mut radius: f64,
        mut most_nodes: usize,
    ) -> Option<&[Neighbour]> {
        let k = k.min(pois.places().len());
        self.found.clear();
        if k == 0 || !pois.fits(&self.space) {
            return Some(&self.found);
        }
        self.restart([from]);
        if let Some(&(corner, _)) = self.space.anchors(from).first() {
            self.found.extend(pois.at(corner).filter_map(|(id, _)| {
                Some(Neighbour::new(id, self.space.within_face(from, pois.places()[id.index()])?))
            }));
        }

        let mut tidied = 0;
        while self.wave.front() <= radius && self.wave.front().is_finite() {
            self.wave.advance(&self.space);
            most_nodes = most_nodes.checked_sub(self.wave.batch().len())?;
            for &node in self.wave.batch() {
                for (id, leg) in pois.at(NodeId::new(node)) {
                    self.found.push(Neighbour::new(id, self.wave.distances()[node as usize] + leg));
                }
            }
            if self.found.len() >= k && self.found.len() > tidied {
                tidy(&mut self.found, k, radius);
                tidied = self.found.len();
                radius = self.found.get(k - 1).map_or(radius, |last| last.distance);
            }
        }
        tidy(&mut self.found, k, radius);
        Some(&self.found)
    }
}

/// Keeps each POI's best offer, and of those the `k` nearest within `radius`, in order.
fn tidy(found: &mut Vec<Neighbour>, k: usize, radius: f64) {
    found.retain(|offer| offer.distance <= radius);
    found.sort_unstable_by(|a, b| a.id.cmp(&b.id).then(a.by_distance(b)));
    found.dedup_by_key(|offer| offer.id);
    found.sort_unstable_by(Neighbour::by_distance);
    found.truncate(k);
}
