//! The least cost from the nearest of several places to every node.
//!
//! 1. Sweep from all the sources at once, as far as the limit.
//! 2. Go on until the next nodes beyond the limit are settled too, so that a contour at the limit
//!    has a cost on both of its sides.
//! 3. Give each node the source that its shortest path starts at. On the point graph, walk back
//!    until a node has one, and hand it to all that were passed: each node is passed once.

use graph::{NodeId, Place, Space};
use rustc_hash::FxHashSet;

use crate::{Geodesics, Search, Sweep};

const NO_SOURCE: u32 = u32::MAX;

/// The exact distance or cost between every node of a space and the nearest of some sources, and
/// which source that is.
///
/// It takes one search, and holds 12 bytes a node. A source may be inside a mesh's face. One that is
/// not in the space reaches nothing. Of sources at one place the first is the nearest, and any other
/// tie goes the same way on every run.
///
/// ```
/// use graph::{CostModel, CostSurface, HeightGrid};
/// use ssad::Reach;
///
/// // A slope of 5% rises eastward, with a hut at each end.
/// let ramp = HeightGrid::new(11, 1, 100.0, (0..11).map(|cell| 5.0 * f64::from(cell)))?;
/// let huts = [ramp.snap([0.0, 0.0])?, ramp.snap([1000.0, 0.0])?];
/// let walk = CostSurface::new(&ramp, &CostModel::walking_time())?;
/// let middle = ramp.node(5, 0).ok_or("a hole")?;
///
/// // The middle is soonest reached from above, and soonest left downward.
/// let rescue = Reach::outward(&walk, huts, f64::INFINITY);
/// assert_eq!((rescue.distance(middle), rescue.nearest(middle)), (Some(300.0), Some(1)));
/// assert_eq!(Reach::inward(&walk, huts, f64::INFINITY).nearest(middle), Some(0));
/// assert_eq!(Reach::outward(&walk, huts, 250.0).distance(middle), None);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Reach {
    space: Space,
    sources: Vec<Place>,
    limit: f64,
    /// By node. Infinite where the search did not come.
    distances: Vec<f64>,
    /// By node, as positions among the sources.
    nearest: Vec<u32>,
}

impl Reach {
    /// From the nearest of `sources` to each node that is within `limit`, on the point graph.
    pub fn outward(
        space: impl Into<Space>,
        sources: impl IntoIterator<Item = impl Into<Place>>,
        limit: f64,
    ) -> Self {
        Search::new(space).reach(sources, limit)
    }

    /// From each node to the nearest of `sources`. Otherwise as [`outward`](Self::outward), from
    /// which it differs only where the two ways do.
    pub fn inward(
        space: impl Into<Space>,
        sources: impl IntoIterator<Item = impl Into<Place>>,
        limit: f64,
    ) -> Self {
        let space = space.into();
        let reach = Self::outward(space.reversed(), sources, limit);
        Self { space, ..reach }
    }

    /// The space whose nodes these are.
    pub fn space(&self) -> &Space {
        &self.space
    }

    /// The sources, as they were given.
    pub fn sources(&self) -> &[Place] {
        &self.sources
    }

    /// The greatest distance that counts as reached. It may be infinite.
    pub fn limit(&self) -> f64 {
        self.limit
    }

    /// The distance between a node and its nearest source. `None` if there is no path within the limit.
    #[inline]
    pub fn distance(&self, node: NodeId) -> Option<f64> {
        self.settled(node).filter(|&distance| distance <= self.limit)
    }

    /// As [`distance`](Self::distance), and also for the nodes beyond the limit that the search
    /// settled. Those include each one with a path that is next to a source or to a node within it.
    #[inline]
    pub fn settled(&self, node: NodeId) -> Option<f64> {
        let distance = *self.distances.get(node.index())?;
        (distance.is_finite() && self.space.takes(node)).then_some(distance)
    }

    /// The position among the [`sources`](Self::sources) of the one that a node's distance is to.
    #[inline]
    pub fn nearest(&self, node: NodeId) -> Option<usize> {
        self.distance(node)?;
        let source = self.nearest[node.index()];
        (source != NO_SOURCE).then_some(source as usize)
    }

    /// Each node that is reached, in order, with its distance.
    pub fn iter(&self) -> impl Iterator<Item = (NodeId, f64)> + Clone + '_ {
        let nodes = (0..self.distances.len() as u32).map(|number| self.space.node_id(number));
        nodes.filter_map(|node| Some((node, self.distance(node)?)))
    }

    /// The greatest distance of a node that is reached, if any is.
    pub fn farthest(&self) -> Option<f64> {
        self.iter().map(|(_, distance)| distance).reduce(f64::max)
    }

    /// With nothing reached yet.
    fn new(space: &Space, sources: impl IntoIterator<Item = impl Into<Place>>, limit: f64) -> Self {
        Self {
            space: space.clone(),
            sources: sources.into_iter().map(Into::into).collect(),
            limit,
            distances: graph::large::filled(space.node_bound(), f64::INFINITY),
            nearest: graph::large::filled(space.node_bound(), NO_SOURCE),
        }
    }

    /// Copies what a sweep has settled.
    fn record(&mut self, distance: impl Fn(NodeId) -> Option<f64>) {
        for (number, slot) in (0..).zip(&mut self.distances) {
            *slot = distance(NodeId::new(number)).unwrap_or(f64::INFINITY);
        }
    }

    /// The nodes that are not settled, though one arc from a source or from a node that is reached.
    fn fringe(&self) -> Vec<NodeId> {
        let anchors = self.sources.iter().flat_map(|&source| self.space.anchors(source));
        let mut fringe: Vec<NodeId> = anchors.map(|(node, _)| node).collect();
        for (node, _) in self.iter() {
            self.space.for_each_arc(node, |head, _| {
                if self.settled(head).is_none() {
                    fringe.push(head);
                }
            });
        }
        fringe
    }

    fn find_nearest(&mut self, sweep: &Sweep<'_>) {
        for (source, &place) in (0..).zip(&self.sources) {
            for (node, leg) in self.space.anchors(place) {
                let nearest = &mut self.nearest[node.index()];
                if *nearest == NO_SOURCE && self.distances[node.index()] == leg {
                    *nearest = source;
                }
            }
        }
        let mut passed = Vec::new();
        for start in (0..self.distances.len() as u32).map(NodeId::new) {
            if self.distance(start).is_none() {
                continue;
            }
            let mut node = start;
            while self.nearest[node.index()] == NO_SOURCE {
                let Some(before) = sweep.predecessor(node) else { break };
                passed.push(node.index());
                node = before;
            }
            let source = self.nearest[node.index()];
            passed.drain(..).for_each(|node| self.nearest[node] = source);
        }
    }
}

impl Search {
    /// As [`Reach::outward`], in this search's memory.
    pub fn reach(
        &mut self,
        sources: impl IntoIterator<Item = impl Into<Place>>,
        limit: f64,
    ) -> Reach {
        let mut reach = Reach::new(self.space(), sources, limit);
        let mut sweep = self.sweep_from_all(reach.sources.iter().copied());
        sweep.reach_radius(limit);
        reach.record(|node| sweep.distance(node));
        if !sweep.is_finished() {
            sweep.reach(reach.fringe());
            reach.record(|node| sweep.distance(node));
        }
        reach.find_nearest(&sweep);
        reach
    }
}

impl Geodesics {
    /// The geodesic distance from the nearest of `sources` to each vertex that is within `limit`
    /// metres. The way back is as long.
    pub fn reach(
        &mut self,
        sources: impl IntoIterator<Item = impl Into<Place>>,
        limit: f64,
    ) -> Reach {
        let mut reach = Reach::new(self.surface().space(), sources, limit);
        // Between two sources at one place, rounding would choose.
        let mut seen = FxHashSet::default();
        let is_first_there = |&source: &usize| {
            let support = self.surface().support(reach.sources[source]);
            support
                .is_some_and(|(corners, weights)| seen.insert((corners, weights.map(f64::to_bits))))
        };
        let distinct: Vec<usize> = (0..reach.sources.len()).filter(is_first_there).collect();

        let mut sweep = self.sweep_from_all(distinct.iter().map(|&at| reach.sources[at]), None);
        sweep.reach_radius(limit);
        reach.record(|vertex| sweep.distance(vertex));
        if !sweep.is_finished() {
            for vertex in reach.fringe() {
                while sweep.distance(vertex).is_none() && !sweep.is_finished() {
                    sweep.reach_radius(sweep.radius());
                }
            }
            reach.record(|vertex| sweep.distance(vertex));
        }
        for (vertex, nearest) in (0..).map(NodeId::new).zip(&mut reach.nearest) {
            *nearest = sweep.nearest_source(vertex).map_or(NO_SOURCE, |at| distinct[at] as u32);
        }
        reach
    }
}

impl std::fmt::Debug for Reach {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = formatter.debug_struct("Reach");
        fields.field("sources", &self.sources).field("limit", &self.limit).finish_non_exhaustive()
    }
}
