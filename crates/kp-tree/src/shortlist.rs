//! The best few objects so far, for a search that knows how many it needs.

use graph::Neighbour;

/// An insertion reads the whole list, so a search for more than this keeps its finds in the heap.
const LONGEST: usize = 32;

pub(crate) struct Shortlist {
    /// Nearest first, and ties by id.
    best: Vec<Neighbour>,
    places: usize,
}

impl Shortlist {
    /// `None` unless this number of places suits one.
    pub(crate) fn new(places: usize) -> Option<Self> {
        (1..=LONGEST).contains(&places).then(|| Self { best: Vec::with_capacity(places), places })
    }

    /// Returns the distance beyond which nothing can get in. An object may be offered again, by
    /// another way.
    pub(crate) fn offer(&mut self, found: Neighbour) -> f64 {
        let same = self.best.iter().position(|kept| kept.id == found.id);
        if same.is_none() && self.best.len() < self.places {
            self.best.push(found);
        }
        let mut at = same.unwrap_or(self.best.len() - 1);
        if found.by_distance(&self.best[at]).is_le() {
            while at > 0 && found.by_distance(&self.best[at - 1]).is_lt() {
                self.best[at] = self.best[at - 1];
                at -= 1;
            }
            self.best[at] = found;
        }
        self.best.get(self.places - 1).map_or(f64::INFINITY, |last| last.distance)
    }

    pub(crate) fn into_vec(self) -> Vec<Neighbour> {
        self.best
    }
}
