//! Routes that a driver can follow: the build's steps in order, and the queries.

use std::ops::ControlFlow;
use std::sync::Arc;

use graph::junctions::{JunctionGraph, Leg, Spot, StateId};
use graph::{Cancelled, NodeId, Oracle, Progress, Reporter, RoadMap, RoadPath, RoadPoint};

use crate::hierarchy::{Budget, Hierarchies, customise};
use crate::table::{Width, vectorised};
use crate::tree::Dissection;
use crate::{LabelError, WeightError};

/// Evaluates the same expression for a hierarchy of either width.
macro_rules! with_hierarchy {
    ($router:expr, $hierarchy:ident => $body:expr) => {
        match &$router.hierarchy {
            Width::Narrow($hierarchy) => $body,
            Width::Wide($hierarchy) => $body,
        }
    };
}

/// Exact distances and paths between any two places on a [`RoadMap`], by its rules.
///
/// Only junctions have labels, and a distance takes a fraction of a microsecond. Where the labels
/// would pass their memory, only the highest junctions keep theirs, and a query climbs to those in a
/// few microseconds. The answers are the same. It is immutable, `Sync`, and cheap to clone.
///
/// ```
/// use distance_labels::Router;
/// use graph::{Graph, NodeId, RoadMap, RoadNetwork, RoadPoint, TurnRestriction};
///
/// let [a, b, c, d] = [0, 1, 2, 3].map(NodeId::new);
/// let streets = Graph::from_edges(4, [(a, b, 100.0), (b, c, 50.0), (b, d, 20.0)])?;
/// let no_left_turn = TurnRestriction::forbid([a, b, c]);
/// let map = RoadMap::builder(RoadNetwork::new(streets)?).restrictions([no_left_turn]).build()?;
/// let router = Router::builder(map).build()?;
///
/// // It has to turn round at the dead end.
/// let kerb = RoadPoint::between(a, b, 0.25);
/// assert_eq!(router.distance(kerb, c), Some(75.0 + 20.0 + 20.0 + 50.0));
/// assert!(router.path(kerb, c).unwrap().nodes().eq([b, d, b, c]));
///
/// assert_eq!(router.with_weights([(b, d, None)])?.distance(kerb, c), None);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "Stored", into = "Stored"))]
pub struct Router {
    map: RoadMap,
    dissection: Arc<Dissection>,
    budget: Budget,
    hierarchy: Hierarchies,
}

/// The options of [`Router::builder`].
#[derive(Clone, Debug)]
#[must_use]
pub struct RouterBuilder<'a> {
    map: RoadMap,
    reporter: Reporter<'a>,
    budget: Budget,
}

impl<'a> RouterBuilder<'a> {
    /// Reports progress to `callback`, which may cancel the build.
    pub fn progress(
        self,
        callback: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'a,
    ) -> Self {
        Self { reporter: Reporter::new(callback), ..self }
    }

    /// Keeps fewer labels, so that the router [holds](Router::size_in_bytes) at most `bytes`. It fails
    /// if even the shortcuts need more: about 80 bytes a junction, or half as much again with one-way
    /// streets. A build needs about three times those for a while.
    pub fn max_memory(self, bytes: u64) -> Self {
        Self { budget: Budget { total: bytes, ..self.budget }, ..self }
    }

    /// Keeps only about as many labels as fit in `bytes`. The default is 2 GiB.
    pub fn label_memory(self, bytes: u64) -> Self {
        Self { budget: Budget { labels: bytes, ..self.budget }, ..self }
    }

    /// Builds the router on rayon's threads.
    ///
    /// # Errors
    /// See [`LabelError`].
    pub fn build(self) -> Result<Router, LabelError> {
        let Self { map, reporter, budget } = self;
        let graph = map.junctions();
        let dissection = dissect(graph, &reporter)?;
        let hierarchy = customise(graph, &dissection, budget, &reporter)?;
        Ok(Router { map, dissection: Arc::new(dissection), budget, hierarchy })
    }
}

/// A junction's states stay in one separator, so that a place's gates are hubs of each other.
fn dissect(graph: JunctionGraph<'_>, reporter: &Reporter<'_>) -> Result<Dissection, Cancelled> {
    let mut junction_of = Vec::with_capacity(graph.state_count());
    let mut first_states = vec![0];
    while junction_of.len() < graph.state_count() {
        let states = graph.states_of(StateId::new(junction_of.len() as u32));
        junction_of.resize(junction_of.len() + states.len(), first_states.len() as u32 - 1);
        first_states.push(junction_of.len() as u32);
    }
    let edges = graph.edges().map(|ends| ends.map(|state| junction_of[state.index()]));
    let states = |at: u32| first_states[at as usize]..first_states[at as usize + 1];
    Dissection::new(first_states.len() - 1, edges, states, reporter)
}

impl Router {
    /// Starts a build on `map`, which is shared, not copied.
    pub fn builder<'a>(map: impl Into<RoadMap>) -> RouterBuilder<'a> {
        RouterBuilder {
            map: map.into(),
            reporter: Reporter::default(),
            budget: Budget { total: u64::MAX, labels: 2 << 30, is_firm: true },
        }
    }

    /// The router for [new weights and closures](RoadMap::with_weights). It answers just as a new
    /// build would, and takes a small part of a build's time however many arcs change. This one can
    /// go on answering meanwhile.
    ///
    /// It keeps to the build's [`max_memory`](RouterBuilder::max_memory) unless the shortcuts alone now
    /// need more, as they can when two-way roads first get a different weight each way.
    ///
    /// # Errors
    /// A change does not fit the map.
    pub fn with_weights(
        &self,
        changes: impl IntoIterator<Item = (NodeId, NodeId, Option<f64>)>,
    ) -> Result<Self, WeightError> {
        let map = self.map.with_weights(changes)?;
        // The map's own weights may have grown too.
        let total = self.budget.total.saturating_add(self.map.size_in_bytes() as u64);
        let total = total.saturating_sub(map.size_in_bytes() as u64);
        let budget = Budget { total, is_firm: false, ..self.budget };
        let hierarchy = customise(map.junctions(), &self.dissection, budget, &Reporter::default())?;
        Ok(Self { map, budget, hierarchy, dissection: self.dissection.clone() })
    }

    /// The weight of the best route, or `None` if there is none or a place is not on the map.
    #[inline(always)]
    pub fn distance(&self, from: impl Into<RoadPoint>, to: impl Into<RoadPoint>) -> Option<f64> {
        let [from, to] = [from.into(), to.into()];
        // The usual trip on a plain graph. So short a way lets one query's reads overlap the next's.
        let ticks = match (&self.hierarchy, from.node(), to.node()) {
            (Width::Narrow(hierarchy), Some(from), Some(to))
                if self.map.junctions().are_states_nodes() && !hierarchy.has_cells() =>
            {
                hierarchy.whole_table()?.ticks(from.get(), to.get())
            }
            _ => self.ticks_between_points(from, to),
        };
        ticks.map(|ticks| self.map.junctions().length(ticks))
    }

    #[inline(never)]
    fn ticks_between_points(&self, from: RoadPoint, to: RoadPoint) -> Option<u64> {
        let graph = self.map.junctions();
        self.ticks(graph.locate(from)?, graph.locate(to)?)
    }

    /// The [`distance`](Self::distance) between two spots of its map in whole
    /// [ticks](graph::junctions), whose sums are exact.
    pub fn ticks(&self, from: Spot, to: Spot) -> Option<u64> {
        let graph = self.map.junctions();
        let exits = graph.exits(from);
        let entries = graph.entries(to);
        let by_junctions = with_hierarchy!(self, hierarchy => vectorised(
            #[inline(always)]
            || hierarchy.between(&exits, &entries),
        ));
        match (graph.direct(from, to), by_junctions) {
            (Some((_, direct)), Some(ticks)) => Some(ticks.min(direct)),
            (direct, ticks) => ticks.or(direct.map(|(_, ticks)| ticks)),
        }
    }

    /// The best route. It takes a few tens of nanoseconds for each of its nodes.
    pub fn path(&self, from: impl Into<RoadPoint>, to: impl Into<RoadPoint>) -> Option<RoadPath> {
        self.path_by_way_of(from, [to.into()])
    }

    /// The best route that stops at each of `places` in turn. It may turn round at a stop.
    pub fn path_by_way_of(
        &self,
        from: impl Into<RoadPoint>,
        places: impl IntoIterator<Item = RoadPoint>,
    ) -> Option<RoadPath> {
        self.map.junctions().path_by_legs(from.into(), places, |from, to| self.leg(from, to))
    }

    /// The links of the best route between two spots of its map.
    pub fn leg(&self, from: Spot, to: Spot) -> Option<Leg> {
        let graph = self.map.junctions();
        let exits = graph.exits(from);
        let entries = graph.entries(to);
        let direct = graph.direct(from, to).map(|(link, ticks)| (vec![link], ticks));
        let by_junctions = with_hierarchy!(self, hierarchy => hierarchy.route(&exits, &entries));
        let (links, ticks) = direct.into_iter().chain(by_junctions).min_by_key(|way| way.1)?;
        Some(graph.leg(from, to, links, ticks))
    }

    /// The map, with the present weights.
    #[inline]
    pub fn map(&self) -> &RoadMap {
        &self.map
    }

    /// The labels and shortcuts themselves. See [`table`](crate::table).
    #[inline]
    pub fn hierarchy(&self) -> &Hierarchies {
        &self.hierarchy
    }

    /// The share of the junctions that have labels of their own, from 0 to 1.
    pub fn labelled_share(&self) -> f64 {
        if !with_hierarchy!(self, hierarchy => hierarchy.has_cells()) {
            return 1.0;
        }
        let labelled = with_hierarchy!(self, hierarchy => hierarchy.labelled_count());
        labelled as f64 / self.order().len().max(1) as f64
    }

    /// The memory that it holds or has mapped beyond its map.
    pub fn size_in_bytes(&self) -> usize {
        self.dissection.size_in_bytes() + with_hierarchy!(self, it => it.size_in_bytes())
    }

    /// The states, each after all its hubs.
    pub(crate) fn order(&self) -> &[u32] {
        &self.dissection.order
    }
}

impl Oracle for Router {
    type Source = RoadPoint;
    type Target = RoadPoint;
    type Path = RoadPath;

    #[inline]
    fn distance(&self, from: RoadPoint, to: RoadPoint) -> Option<f64> {
        self.distance(from, to)
    }

    fn path(&self, from: RoadPoint, to: RoadPoint) -> Option<RoadPath> {
        self.path(from, to)
    }
}

#[cfg(feature = "serde")]
#[derive(serde::Serialize, serde::Deserialize)]
struct Stored {
    map: RoadMap,
    dissection: Arc<Dissection>,
    budget: Budget,
    hierarchy: Hierarchies,
}

#[cfg(feature = "serde")]
impl From<Router> for Stored {
    fn from(Router { map, dissection, budget, hierarchy }: Router) -> Self {
        Self { map, dissection, budget, hierarchy }
    }
}

#[cfg(feature = "serde")]
impl TryFrom<Stored> for Router {
    type Error = &'static str;

    fn try_from(
        Stored { map, dissection, budget, hierarchy }: Stored,
    ) -> Result<Self, Self::Error> {
        let router = Self { map, dissection, budget, hierarchy };
        let graph = router.map.junctions();
        let mut is_ranked = vec![false; graph.state_count()];
        let is_new = |&state: &u32| {
            is_ranked.get_mut(state as usize).is_some_and(|seen| !std::mem::replace(seen, true))
        };
        let is_sound = router.order().len() == graph.state_count()
            && router.order().iter().all(is_new)
            && with_hierarchy!(router, hierarchy => hierarchy.fits(graph));
        is_sound.then_some(router).ok_or(crate::table::INCONSISTENT)
    }
}
