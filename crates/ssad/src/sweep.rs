use graph::{NodeId, Path, Place};

use crate::Search;

/// A search under way, which can be asked about what it has settled and then taken further.
///
/// ```
/// # use graph::HeightGrid;
/// # let terrain = HeightGrid::new(100, 1, 10.0, [0.0; 100])?;
/// let (camp, far) = (terrain.snap([0.0, 0.0])?, terrain.snap([800.0, 0.0])?);
/// let mut search = ssad::Search::new(&terrain);
/// let mut sweep = search.sweep(camp);
///
/// assert_eq!(sweep.reach_radius(100.0).distance(far), None);
/// assert_eq!(sweep.reach([far]).distance(far), Some(800.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Sweep<'a> {
    search: &'a mut Search,
}

impl<'a> Sweep<'a> {
    pub(crate) fn new(search: &'a mut Search) -> Self {
        Self { search }
    }

    /// Goes on until each target is settled, or known to be unreachable.
    pub fn reach(&mut self, targets: impl IntoIterator<Item = impl Into<Place>>) -> &mut Self {
        for target in targets {
            let target = target.into();
            if self.search.space.contains(target) {
                while self.search.arrival(target).distance > self.radius() {
                    self.advance();
                }
            }
        }
        self
    }

    /// Goes on until everything within `radius` metres is settled.
    pub fn reach_radius(&mut self, radius: f64) -> &mut Self {
        while self.radius() <= radius && !self.is_finished() {
            self.advance();
        }
        self
    }

    /// Goes on until everything that can be reached is settled.
    pub fn finish(&mut self) -> &mut Self {
        self.reach_radius(f64::INFINITY)
    }

    fn advance(&mut self) {
        self.search.wave.advance(&self.search.space);
    }

    /// How far the search has come: everything nearer is settled. Infinite once it is finished.
    #[inline]
    pub fn radius(&self) -> f64 {
        self.search.wave.front()
    }

    /// Whether nothing is left to reach.
    pub fn is_finished(&self) -> bool {
        self.radius().is_infinite()
    }

    /// Whether the search so far rules out every path to `to` of some sort, such as those below a length.
    /// It does if each node at its edge, and `to` itself, `is_hopeless` with the best length so far.
    ///
    /// A shortest path to `to` passes one of those nodes at just that length. So with a lower bound on the
    /// rest of the way, this proves a lower bound on the whole.
    #[inline]
    pub fn rules_out(&self, to: NodeId, mut is_hopeless: impl FnMut(NodeId, f64) -> bool) -> bool {
        let Search { space, wave, .. } = &*self.search;
        is_hopeless(to, self.search.arrival(to.into()).distance)
            && wave.open().all(|(node, distance)| is_hopeless(space.node_id(node), distance))
            && wave.parked().all(|(node, distance)| is_hopeless(space.node_id(node), distance))
    }

    /// For each id below [`Space::node_bound`](graph::Space::node_bound): the distance of a settled node,
    /// and otherwise the radius.
    pub fn lower_bounds(&self) -> impl ExactSizeIterator<Item = f64> + '_ {
        let radius = self.radius();
        let distances = self.search.wave.distances().iter();
        distances.map(move |&distance| if distance < radius { distance } else { radius })
    }

    /// The exact distance to a settled place. `None` if it is unreachable, or not settled yet.
    #[inline]
    pub fn distance(&self, to: impl Into<Place>) -> Option<f64> {
        let distance = self.search.arrival(to.into()).distance;
        (distance <= self.radius() && distance.is_finite()).then_some(distance)
    }

    /// A shortest path from the nearest source to a settled place.
    pub fn path(&self, to: impl Into<Place>) -> Option<Path> {
        let to = to.into();
        self.distance(to).map(|_| self.search.trace(to))
    }

    /// The node before a settled one on its shortest path. `None` where the path starts, and for a
    /// node that is not settled.
    #[inline]
    pub fn predecessor(&self, node: NodeId) -> Option<NodeId> {
        self.distance(node)?;
        self.search.wave.predecessor(&self.search.space, node)
    }

    /// The nodes of [`path`](Self::path) from its end back to its start, found one at a time.
    pub fn nodes_back_from(&self, to: impl Into<Place>) -> impl Iterator<Item = NodeId> + '_ {
        let to = to.into();
        self.distance(to).map(|_| self.search.nodes_back_from(to)).into_iter().flatten()
    }
}
