use graph::{Neighbour, NodeId, Path, Place, Space};

use crate::Sweep;
use crate::wave::Wave;

/// Exact searches on a space's point graph. Keep one for each thread.
///
/// It holds 8 bytes a node on a grid and 12 elsewhere. Each search takes time in proportion to the
/// nodes that it visits, clearing up included, and allocates only the [`Path`]s that it returns
/// once its lists have grown. Lengths are in metres. A place that is not in the space is
/// unreachable.
#[derive(Clone, Debug)]
pub struct Search {
    pub(crate) space: Space,
    pub(crate) wave: Wave,
    /// The sources that lie inside faces.
    face_sources: Vec<Place>,
    /// Nodes that a goal-directed search has put off.
    pub(crate) deferred: Vec<u32>,
    pub(crate) found: Vec<Neighbour>,
}

/// The end of the best path so far to a place.
#[derive(Clone, Copy)]
pub(crate) struct Arrival {
    pub(crate) distance: f64,
    /// The place just before, or the place itself if it is a node.
    via: Place,
}

impl Search {
    /// Sets aside the memory to search `space`, which is shared, not copied.
    pub fn new(space: impl Into<Space>) -> Self {
        let space = space.into();
        let wave = Wave::new(&space);
        Self { space, wave, face_sources: Vec::new(), deferred: Vec::new(), found: Vec::new() }
    }

    /// The space that is searched.
    pub fn space(&self) -> &Space {
        &self.space
    }

    /// The visits to nodes in all of its searches so far: a measure of work that, unlike time, is the
    /// same on every run.
    pub fn nodes_visited(&self) -> u64 {
        self.wave.visits()
    }

    /// Starts a search from one place. It goes only as far as the [`Sweep`] is told to.
    pub fn sweep(&mut self, from: impl Into<Place>) -> Sweep<'_> {
        self.sweep_from_all([from])
    }

    /// Starts a search from several places at once: each distance is to the nearest of them.
    pub fn sweep_from_all(
        &mut self,
        sources: impl IntoIterator<Item = impl Into<Place>>,
    ) -> Sweep<'_> {
        self.restart(sources.into_iter().map(Into::into));
        Sweep::new(self)
    }

    pub(crate) fn restart(&mut self, sources: impl IntoIterator<Item = Place>) {
        self.face_sources.clear();
        self.wave.restart(sources.into_iter().flat_map(|source| {
            if source.node().is_none() && self.space.contains(source) {
                self.face_sources.push(source);
            }
            self.space.anchors(source)
        }));
    }

    /// How the best path so far reaches `place`. Its distance is infinite if none does.
    #[inline]
    pub(crate) fn arrival(&self, place: Place) -> Arrival {
        let distances = self.wave.distances();
        let mut best = Arrival { distance: f64::INFINITY, via: place };
        if let Some(node) = place.node() {
            if self.space.takes(node) {
                best.distance = distances.get(node.index()).copied().unwrap_or(f64::INFINITY);
            }
            return best;
        }
        let straight = self.face_sources.iter().filter_map(|&source| {
            Some(Arrival { distance: self.space.within_face(source, place)?, via: source })
        });
        let anchored = self.space.anchors(place).into_iter().map(|(node, leg)| Arrival {
            distance: distances[node.index()] + leg,
            via: node.into(),
        });
        straight.chain(anchored).fold(best, |a, b| if b.distance < a.distance { b } else { a })
    }

    /// The nodes of the best path so far to `place`, from its end back to its start.
    pub(crate) fn nodes_back_from(&self, place: Place) -> impl Iterator<Item = NodeId> + '_ {
        let last = self.arrival(place).via.node();
        std::iter::successors(last, |&node| self.wave.predecessor(&self.space, node))
    }

    /// The best path so far to a place that has been reached.
    pub(crate) fn trace(&self, to: Place) -> Path {
        let Arrival { distance, via } = self.arrival(to);
        let mut places = vec![to, via];
        places.extend(self.nodes_back_from(to).map(Place::from));
        if let Some(first) = places.last().and_then(|place| place.node()) {
            let start = (first, self.wave.distances()[first.index()]);
            // The path starts inside a face if that source's leg gave the first node its distance.
            let is_source = |place: &&Place| self.space.anchors(**place).contains(&start);
            places.extend(self.face_sources.iter().find(is_source));
        }
        places.reverse();
        Path::new(&self.space, places, distance)
    }
}
