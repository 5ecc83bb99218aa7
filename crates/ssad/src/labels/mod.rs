//! Exact distance labels for directed graphs.

mod cut;
mod kernels;
mod shortcuts;
mod table;
mod tree;
mod word;

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use graph::{Cancelled, Neighbour, NodeId, Path, PoiId, Progress, Reporter, RoadNetwork};
use rustc_hash::FxHashSet;

pub use self::kernels::RUN;
use self::shortcuts::Shortcuts;
pub use self::table::{Label, LabelTable};
use self::table::{MOST_HUBS, Plan};
pub use self::tree::Address;
use self::tree::Tree;
pub use self::word::{Width, Word, vectorised};
use crate::either_width;

/// Why labels were not built.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum LabelError {
    #[error("the distance labels need about {needed} bytes of memory, and the limit is {limit}")]
    Memory { needed: u64, limit: u64 },
    #[error("the build was cancelled")]
    Cancelled,
}

impl From<Cancelled> for LabelError {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

type Tables = Width<Arc<LabelTable<u32>>, Arc<LabelTable<u64>>>;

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
/// let labels = ssad::DistanceLabels::builder(&roads).build()?;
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
    #[doc(hidden)]
    pub roads: RoadNetwork,
    #[doc(hidden)]
    pub reporter: Reporter<'a>,
    #[doc(hidden)]
    pub max_memory: u64,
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
        let (roads, placed) = (self.roads, Mutex::new(0));
        let (nodes, is_undirected) = (roads.node_count(), roads.graph().is_undirected());
        let progress = |more: usize| {
            let mut placed = placed.lock().map_err(|_| Cancelled)?;
            *placed += more;
            self.reporter.report("cutting the network", *placed, nodes)
        };
        progress(0)?;
        let tree = Tree::of(&roads, &progress)?;
        let plan = Plan::new(&tree, nodes);
        let afford = |word: u64| match plan.words as u64 * word * (2 - u64::from(is_undirected)) {
            needed if needed > self.max_memory || plan.most_hubs > MOST_HUBS => {
                Err(LabelError::Memory { needed, limit: self.max_memory })
            }
            _ => Ok(()),
        };
        afford(4)?;

        let mut ranks = vec![0; nodes];
        (0..).zip(&plan.order).for_each(|(rank, &node)| ranks[node as usize] = rank);
        let shortcuts = Shortcuts::new(&roads, &ranks);
        let tables = if shortcuts.longest() < u64::from(u32::FAR) {
            Width::Narrow(Arc::new(LabelTable::fill(plan, &tree, &shortcuts, is_undirected)))
        } else {
            afford(8)?;
            Width::Wide(Arc::new(LabelTable::fill(plan, &tree, &shortcuts, is_undirected)))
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

    #[doc(hidden)]
    #[inline]
    pub fn ticks(&self, from: NodeId, to: NodeId) -> Option<u64> {
        either_width!(&self.tables, table => vectorised(#[inline(always)] || table.between(from, to)).finite())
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
        let ((mut nodes, there), (rest, onward)) =
            (self.nodes_between(from, stop)?, self.nodes_between(stop, to)?);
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
        if k < found.len() {
            found.select_nth_unstable_by(k, Neighbour::by_distance);
            found.truncate(k);
        }
        found.sort_unstable_by(Neighbour::by_distance);
        found
    }

    /// Follows arcs that lose nothing. Only arcs of no length can lead to a dead end or a loop.
    fn nodes_between(&self, from: NodeId, to: NodeId) -> Option<(Vec<NodeId>, u64)> {
        let total = self.ticks(from, to)?;
        let (mut trail, mut tried) = (vec![(from, total)], FxHashSet::default());
        while let Some(&(node, rest)) = trail.last().filter(|step| step.0 != to) {
            let onward = self.roads.graph().arcs_from(node).find_map(|(next, length)| {
                let left = rest.checked_sub(self.roads.ticks(length))?;
                let is_new = left < rest || (next != from && !tried.contains(&next));
                (is_new && self.ticks(next, to) == Some(left)).then_some((next, left))
            });
            match onward {
                Some(step) => {
                    if step.1 == rest {
                        tried.extend([node, step.0]);
                    }
                    trail.push(step);
                }
                // Anything but a dead end among such arcs means that the index is corrupt.
                None => {
                    trail.pop();
                    trail.last().filter(|step| step.1 == rest)?;
                }
            }
        }
        Some((trail.into_iter().map(|step| step.0).collect(), total))
    }

    /// The network that the labels were built on.
    pub fn roads(&self) -> &RoadNetwork {
        &self.roads
    }

    #[doc(hidden)]
    pub fn tables(&self) -> &Tables {
        &self.tables
    }

    /// The memory that the labels hold beyond the network.
    pub fn size_in_bytes(&self) -> usize {
        either_width!(&self.tables, table => table.size_in_bytes())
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
        let is_sound = either_width!(&tables, table => table.is_sound(roads.node_count()));
        is_sound.then_some(Self { roads, tables }).ok_or("the stored labels are inconsistent")
    }
}
