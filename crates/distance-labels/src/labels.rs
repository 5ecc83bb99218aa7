//! Labels for every node of a plain network: the build's steps in order, and the queries.

use std::ops::ControlFlow;
use std::sync::Arc;

use graph::{Neighbour, NodeId, Oracle, Path, PoiId, Progress, Reporter, RoadNetwork};

use crate::contract::{Contraction, Road};
use crate::error::LabelError;
use crate::fill::{Layout, Size};
use crate::table::{Address, Direction, MOST_HUBS, Tables, Width, Word};
use crate::tree::Dissection;
use crate::walk::walk;

/// Exact distances between any two nodes of a road network, in a fraction of a microsecond.
///
/// The network is cut in two at a few nodes, again and again, and each node keeps its distances to
/// the cuts above it. That suits graphs with small cuts, as roads have: a city takes about 600 bytes
/// a node, and twice that with one-way streets. It is immutable, `Sync`, and cheap to clone.
///
/// ```
/// use graph::{Graph, NodeId, RoadNetwork};
///
/// let [a, b, c] = [0, 1, 2].map(NodeId::new);
/// let roads = RoadNetwork::new(Graph::from_arcs(3, [(a, b, 0.1), (b, c, 0.2)])?)?;
/// let labels = distance_labels::DistanceLabels::builder(&roads).build()?;
/// assert_eq!((labels.distance(a, c), labels.distance(c, a)), (Some(0.3), None));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(
    feature = "serde",
    serde(try_from = "(RoadNetwork, Tables)", into = "(RoadNetwork, Tables)")
)]
pub struct DistanceLabels {
    roads: RoadNetwork,
    tables: Tables,
}

/// The options of [`DistanceLabels::builder`].
#[derive(Clone, Debug)]
#[must_use]
pub struct DistanceLabelsBuilder<'a> {
    roads: RoadNetwork,
    reporter: Reporter<'a>,
    max_memory: u64,
}

impl<'a> DistanceLabelsBuilder<'a> {
    /// Reports progress to `callback`, which may cancel the build.
    pub fn progress(
        self,
        callback: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'a,
    ) -> Self {
        Self { reporter: Reporter::new(callback), ..self }
    }

    /// Fails, before the labels are made, if they would take more than `bytes`.
    pub fn max_memory(self, bytes: u64) -> Self {
        Self { max_memory: bytes, ..self }
    }

    /// Builds the labels on rayon's threads.
    ///
    /// # Errors
    /// See [`LabelError`].
    pub fn build(self) -> Result<DistanceLabels, LabelError> {
        let roads = self.roads;
        let edges = roads.graph().arcs().map(|(from, to, _)| [from.get(), to.get()]);
        let dissection =
            Dissection::new(roads.node_count(), edges, |node| node..node + 1, &self.reporter)?;
        let separators = dissection.separators().ok_or(LabelError::Damaged)?;

        let is_symmetric = roads.graph().is_undirected();
        let size = Size::of(&separators, 0);
        let afford = |word_size: usize| {
            let needed = size.bytes(word_size, is_symmetric);
            let fits = needed <= self.max_memory && size.most_hubs <= MOST_HUBS;
            fits.then_some(()).ok_or(LabelError::Memory { needed, limit: self.max_memory })
        };
        afford(size_of::<u32>())?;

        // Only the shortcuts can tell whether narrow words will do. Paths here do not unpack them.
        let arcs = roads.graph().arcs().map(|(from, to, length)| Road {
            from: from.get(),
            to: to.get(),
            ticks: roads.ticks(length),
            link: 0,
        });
        let order = &dissection.order;
        let contraction = Contraction { order, separators: &separators, is_symmetric };
        let shortcuts = contraction.run(arcs, u64::MAX, &self.reporter)?.shortcuts;
        let layout = Layout::new(order, &separators, 0);
        let tables = if shortcuts.longest(order) < u64::from(u32::FAR) {
            Width::Narrow(Arc::new(layout.fill(&shortcuts)))
        } else {
            afford(size_of::<u64>())?;
            Width::Wide(Arc::new(layout.fill(&shortcuts)))
        };
        Ok(DistanceLabels { roads, tables })
    }
}

impl DistanceLabels {
    /// Starts a build on `roads`, which are shared, not copied.
    pub fn builder<'a>(roads: impl Into<RoadNetwork>) -> DistanceLabelsBuilder<'a> {
        DistanceLabelsBuilder {
            roads: roads.into(),
            reporter: Reporter::default(),
            max_memory: u64::MAX,
        }
    }

    /// The length of the shortest path, or `None` if there is none or a node is unknown.
    #[inline]
    pub fn distance(&self, from: NodeId, to: NodeId) -> Option<f64> {
        self.ticks(from, to).map(|ticks| self.roads.length(ticks))
    }

    /// The [`distance`](Self::distance) in whole [ticks](RoadNetwork::ticks), whose sums are exact.
    #[inline]
    pub fn ticks(&self, from: NodeId, to: NodeId) -> Option<u64> {
        match &self.tables {
            Width::Narrow(table) => table.ticks(from.get(), to.get()),
            Width::Wide(table) => table.ticks(from.get(), to.get()),
        }
    }

    /// A shortest path. It takes a distance query or two for each of its nodes.
    pub fn path(&self, from: NodeId, to: NodeId) -> Option<Path> {
        let (nodes, ticks) = self.nodes_between(from, to)?;
        Some(self.roads.path(&nodes, self.roads.length(ticks)))
    }

    /// How much longer the shortest route is if it must pass `stop`.
    pub fn extra(&self, from: NodeId, stop: NodeId, to: NodeId) -> Option<f64> {
        let through = self.ticks(from, stop)? + self.ticks(stop, to)?;
        Some(self.roads.length(through.checked_sub(self.ticks(from, to)?)?))
    }

    /// The shortest route that passes `stop`.
    pub fn path_through(&self, from: NodeId, stop: NodeId, to: NodeId) -> Option<Path> {
        let (mut nodes, there) = self.nodes_between(from, stop)?;
        let (rest, onward) = self.nodes_between(stop, to)?;
        nodes.extend(&rest[1..]);
        Some(self.roads.path(&nodes, self.roads.length(there + onward)))
    }

    /// The `k` nearest of `pois` that are at most `radius` away, nearest first and ties by id, which
    /// is a position in that list. It takes one distance query for each.
    pub fn nearest_within(
        &self,
        from: NodeId,
        pois: impl IntoIterator<Item = impl Into<Option<NodeId>>>,
        k: usize,
        radius: f64,
    ) -> Vec<Neighbour> {
        let found = (0..).zip(pois).filter_map(|(id, poi)| {
            Some(Neighbour::new(PoiId::new(id), self.distance(from, poi.into()?)?))
        });
        let mut found: Vec<_> = found.filter(|near| near.distance <= radius).collect();
        Neighbour::keep_nearest(&mut found, k);
        found
    }

    /// The nodes of a shortest path, and its ticks.
    fn nodes_between(&self, from: NodeId, to: NodeId) -> Option<(Vec<NodeId>, u64)> {
        match &self.tables {
            Width::Narrow(table) => walk(&self.roads, table, from, to),
            Width::Wide(table) => walk(&self.roads, table, from, to),
        }
    }

    /// The network that the labels were built on.
    pub fn roads(&self) -> &RoadNetwork {
        &self.roads
    }

    /// The separator that a node is in, unless it is unknown. Nodes that are sorted by address are
    /// near their neighbours in the network.
    pub fn address(&self, node: NodeId) -> Option<Address> {
        Some(match &self.tables {
            Width::Narrow(table) => table.label(node, Direction::Outward)?.address(),
            Width::Wide(table) => table.label(node, Direction::Outward)?.address(),
        })
    }

    /// The labels themselves. See [`table`](crate::table).
    pub fn tables(&self) -> &Tables {
        &self.tables
    }

    /// The memory that the labels hold beyond the network.
    pub fn size_in_bytes(&self) -> usize {
        match &self.tables {
            Width::Narrow(table) => table.size_in_bytes(),
            Width::Wide(table) => table.size_in_bytes(),
        }
    }
}

impl Oracle for DistanceLabels {
    type Source = NodeId;
    type Target = NodeId;
    type Path = Path;

    #[inline]
    fn distance(&self, from: NodeId, to: NodeId) -> Option<f64> {
        self.distance(from, to)
    }

    fn path(&self, from: NodeId, to: NodeId) -> Option<Path> {
        self.path(from, to)
    }
}

#[cfg(feature = "serde")]
impl From<DistanceLabels> for (RoadNetwork, Tables) {
    fn from(labels: DistanceLabels) -> Self {
        (labels.roads, labels.tables)
    }
}

#[cfg(feature = "serde")]
impl TryFrom<(RoadNetwork, Tables)> for DistanceLabels {
    type Error = &'static str;

    fn try_from((roads, tables): (RoadNetwork, Tables)) -> Result<Self, Self::Error> {
        let labelled = match &tables {
            Width::Narrow(table) => table.node_count(),
            Width::Wide(table) => table.node_count(),
        };
        (labelled == roads.node_count())
            .then_some(Self { roads, tables })
            .ok_or(crate::table::INCONSISTENT)
    }
}
