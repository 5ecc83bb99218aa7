use std::sync::{Arc, OnceLock};

use crate::error::{LONGEST_ARC, check_count};
use crate::{Array, NodeId, SpaceError};

/// A directed graph in compressed rows: 4 bytes a node and 12 an arc.
///
/// Lengths may be zero. Of parallel arcs only the shortest is kept, and self arcs are dropped,
/// since no shortest path uses the others.
///
/// ```
/// use graph::{Graph, NodeId};
///
/// let [a, b, c] = [0, 1, 2].map(NodeId::new);
/// let graph = Graph::from_arcs(3, [(a, b, 2.0), (b, c, 1.5), (a, b, 7.0)])?;
/// assert_eq!(graph.arcs_from(a).collect::<Vec<_>>(), [(b, 2.0)]);
/// assert!(!graph.is_undirected());
/// # Ok::<(), graph::SpaceError>(())
/// ```
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "Arc<Rows>", into = "Arc<Rows>"))]
pub struct Graph {
    rows: Arc<Rows>,
}

/// Each node's arcs, in order of their heads. What is derived from them waits until it is asked
/// for, so that a stored graph opens at once.
#[derive(Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Rows {
    starts: Array<u32>,
    heads: Array<u32>,
    lengths: Array<f64>,
    #[cfg_attr(feature = "serde", serde(skip))]
    is_undirected: OnceLock<bool>,
    #[cfg_attr(feature = "serde", serde(skip))]
    max_degree: OnceLock<usize>,
    #[cfg_attr(feature = "serde", serde(skip))]
    short_arc: OnceLock<f64>,
    #[cfg_attr(feature = "serde", serde(skip))]
    reversed: OnceLock<Graph>,
}

impl Graph {
    /// A graph of one-way arcs `(from, to, length)` among nodes `0..node_count`.
    ///
    /// # Errors
    /// Names the first arc with an unknown node, or a negative or non-finite length.
    pub fn from_arcs(
        node_count: usize,
        arcs: impl IntoIterator<Item = (NodeId, NodeId, f64)>,
    ) -> Result<Self, SpaceError> {
        Self::build(node_count, arcs, false)
    }

    /// A graph of two-way edges. Otherwise as [`from_arcs`](Self::from_arcs).
    pub fn from_edges(
        node_count: usize,
        edges: impl IntoIterator<Item = (NodeId, NodeId, f64)>,
    ) -> Result<Self, SpaceError> {
        Self::build(node_count, edges, true)
    }

    fn build(
        nodes: usize,
        arcs: impl IntoIterator<Item = (NodeId, NodeId, f64)>,
        both_ways: bool,
    ) -> Result<Self, SpaceError> {
        check_count(nodes, "nodes")?;
        let numbered = |(from, to, length): (NodeId, NodeId, f64)| (from.get(), to.get(), length);
        let arcs: Vec<_> = arcs.into_iter().map(numbered).collect();
        check_count(arcs.len() << usize::from(both_ways), "arcs")?;
        let mut ends = vec![0u32; nodes + 1];
        for (arc, &(from, to, length)) in arcs.iter().enumerate() {
            if from.max(to) as usize >= nodes {
                return Err(SpaceError::ArcNode { arc, node: from.max(to), nodes });
            }
            if !(0.0..=LONGEST_ARC).contains(&length) {
                return Err(SpaceError::ArcLength { arc, length });
            }
            ends[from as usize + 1] += 1;
            ends[to as usize + 1] += u32::from(both_ways);
        }
        for node in 0..nodes {
            ends[node + 1] += ends[node];
        }

        // A counting sort by tail, after which `ends[node]` has moved from its row's start to its end.
        let mut sorted = vec![(0, 0.0); ends[nodes] as usize];
        for (from, to, length) in arcs {
            for (tail, head) in [(from, to), (to, from)].into_iter().take(1 + both_ways as usize) {
                sorted[ends[tail as usize] as usize] = (head, length.abs());
                ends[tail as usize] += 1;
            }
        }

        let mut starts = vec![0];
        let mut heads = Vec::new();
        let mut lengths = Vec::new();
        let mut start = 0;
        for (tail, &end) in (0..).zip(&ends[..nodes]) {
            let row = &mut sorted[start..end as usize];
            row.sort_unstable_by_key(|&(head, length)| (head, length.to_bits()));
            let shortest_to_each = row.chunk_by(|a, b| a.0 == b.0).map(|parallel| parallel[0]);
            for (head, length) in shortest_to_each.filter(|&(head, _)| head != tail) {
                heads.push(head);
                lengths.push(length);
            }
            starts.push(heads.len() as u32);
            start = end as usize;
        }
        heads.shrink_to_fit();
        lengths.shrink_to_fit();
        let rows = Rows {
            starts: starts.into(),
            heads: heads.into(),
            lengths: lengths.into(),
            is_undirected: if both_ways { true.into() } else { OnceLock::new() },
            ..Rows::default()
        };
        Ok(Self { rows: Arc::new(rows) })
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.rows.starts.len() - 1
    }

    /// The number of arcs. A two-way edge is two.
    pub fn arc_count(&self) -> usize {
        self.rows.heads.len()
    }

    /// Whether every arc has a twin of the same length in the other direction. The first call may
    /// look at every arc.
    pub fn is_undirected(&self) -> bool {
        let has_twin = |(from, to, length)| self.arc_length(to, from) == Some(length);
        *self.rows.is_undirected.get_or_init(|| self.arcs().all(has_twin))
    }

    /// The graph with each arc turned round. The first call makes it, unless it is the same.
    pub fn reversed(&self) -> &Self {
        if self.is_undirected() {
            return self;
        }
        self.rows.reversed.get_or_init(|| {
            let arcs = self.arcs().map(|(from, to, length)| (to, from, length));
            Self::from_arcs(self.node_count(), arcs).expect("the same arcs were sound before")
        })
    }

    /// The head and length of each arc out of `node`, in order of heads.
    #[inline]
    pub fn arcs_from(&self, node: NodeId) -> impl ExactSizeIterator<Item = (NodeId, f64)> + '_ {
        let (heads, lengths) = self.row(node);
        heads.iter().zip(lengths).map(|(&head, &length)| (NodeId::new(head), length))
    }

    /// Every arc, as `(from, to, length)`.
    pub fn arcs(&self) -> impl Iterator<Item = (NodeId, NodeId, f64)> + '_ {
        (0..self.node_count() as u32)
            .map(NodeId::new)
            .flat_map(|from| self.arcs_from(from).map(move |(to, length)| (from, to, length)))
    }

    /// The length of the arc between two nodes, if there is one.
    pub fn arc_length(&self, from: NodeId, to: NodeId) -> Option<f64> {
        let (heads, lengths) = self.row(from);
        heads.binary_search(&to.get()).ok().map(|slot| lengths[slot])
    }

    /// About the lower quartile of the arcs' lengths, which sets the width of a search's buckets.
    pub(crate) fn short_arc(&self) -> f64 {
        *self.rows.short_arc.get_or_init(|| {
            let stride = self.arc_count() / 4096 + 1;
            lower_quartile(self.lengths().iter().copied().step_by(stride).collect())
        })
    }

    /// A node's *neighbours* are the heads of its arcs, and then in a directed graph the tails of those
    /// into it.
    #[inline]
    pub(crate) fn neighbour_at(&self, node: NodeId, position: usize) -> Option<u32> {
        let heads = self.row(node).0;
        let tail = || self.reversed().row(node).0.get(position - heads.len());
        heads.get(position).or_else(tail).copied()
    }

    /// The first position of a [neighbour](Self::neighbour_at).
    #[inline]
    pub(crate) fn neighbour_position(&self, node: NodeId, neighbour: NodeId) -> Option<usize> {
        let heads = self.row(node).0;
        let find = |row: &[u32]| row.binary_search(&neighbour.get()).ok();
        find(heads).or_else(|| Some(heads.len() + find(self.reversed().row(node).0)?))
    }

    /// No node has more [neighbours](Self::neighbour_at).
    #[inline]
    pub(crate) fn most_neighbours(&self) -> usize {
        self.max_degree() + if self.is_undirected() { 0 } else { self.reversed().max_degree() }
    }

    #[inline]
    fn max_degree(&self) -> usize {
        *self.rows.max_degree.get_or_init(|| {
            let degrees = self.rows.starts.windows(2).map(|ends| ends[1] - ends[0]);
            degrees.max().unwrap_or(0) as usize
        })
    }

    /// The length of each of [`arcs`](Self::arcs).
    pub(crate) fn lengths(&self) -> &[f64] {
        &self.rows.lengths
    }

    /// The position among [`arcs`](Self::arcs) of the arc between two nodes, if there is one.
    #[inline]
    pub fn arc_position(&self, from: NodeId, to: NodeId) -> Option<usize> {
        self.arc_index(from.get(), to.get())
    }

    /// [`arc_position`](Self::arc_position) for nodes by their numbers.
    #[inline]
    pub(crate) fn arc_index(&self, from: u32, to: u32) -> Option<usize> {
        let slot = self.row(NodeId::new(from)).0.binary_search(&to).ok()?;
        Some(self.rows.starts[from as usize] as usize + slot)
    }

    #[inline]
    pub(crate) fn row(&self, node: NodeId) -> (&[u32], &[f64]) {
        let Rows { starts, heads, lengths, .. } = &*self.rows;
        match starts.get(node.index()..) {
            Some(&[start, end, ..]) => {
                (&heads[start as usize..end as usize], &lengths[start as usize..end as usize])
            }
            _ => (&[], &[]),
        }
    }
}

/// Zero if there is no sample.
pub(crate) fn lower_quartile(mut sample: Vec<f64>) -> f64 {
    sample.sort_unstable_by(f64::total_cmp);
    sample.get(sample.len() / 4).copied().unwrap_or(0.0)
}

#[cfg(feature = "serde")]
impl From<Graph> for Arc<Rows> {
    fn from(graph: Graph) -> Self {
        graph.rows
    }
}

#[cfg(feature = "serde")]
impl TryFrom<Arc<Rows>> for Graph {
    type Error = SpaceError;

    fn try_from(rows: Arc<Rows>) -> Result<Self, SpaceError> {
        if rows.is_sound() { Ok(Self { rows }) } else { Err(SpaceError::Corrupt { what: "graph" }) }
    }
}

#[cfg(feature = "serde")]
impl Rows {
    /// Rows are short and uneven, so a loop over each is mostly mispredicted branches. These passes
    /// go over whole arrays instead, and do not stop early, which lets most use vector code.
    fn is_sound(&self) -> bool {
        let Self { starts, heads, lengths, .. } = self;
        if !crate::bulk::are_row_starts(starts, heads.len()) || lengths.len() != heads.len() {
            return false;
        }
        let nodes = starts.len() - 1;
        let has_known_heads =
            heads.iter().copied().max().is_none_or(|head| (head as usize) < nodes);
        let is_length = |&length: &f64| (0.0..=LONGEST_ARC).contains(&length);
        let has_lengths = lengths.iter().fold(true, |all, length| all & is_length(length));
        has_known_heads && has_lengths && self.are_rows_tidy()
    }

    /// Whether each row's heads ascend, and none is its own tail. The starts must be sound.
    fn are_rows_tidy(&self) -> bool {
        const BLOCK: usize = 4096;
        let mut later_starts = self.starts[1..].iter().map(|&start| start as usize).peekable();
        let mut tail = 0;
        // Arcs are in order of tail and then head, so this number rises from each to the next.
        let mut least_next = 0_u64;
        let mut is_tidy = true;
        for (block, heads) in self.heads.chunks(BLOCK).enumerate() {
            let first = block * BLOCK;
            let mut rows_begun = [0_u32; BLOCK];
            while let Some(start) = later_starts.next_if(|&start| start < first + heads.len()) {
                rows_begun[start - first] += 1;
            }
            for (&head, &begun) in heads.iter().zip(&rows_begun) {
                tail += begun;
                let arc = u64::from(tail) << 32 | u64::from(head);
                is_tidy &= (arc >= least_next) & (head != tail);
                least_next = arc + 1;
            }
        }
        is_tidy
    }
}

#[cfg(all(test, feature = "serde"))]
mod tests {
    use super::*;

    fn loads(starts: &[u32], heads: &[u32], length: f64) -> bool {
        let rows = Rows {
            starts: starts.to_vec().into(),
            heads: heads.to_vec().into(),
            lengths: vec![length; heads.len()].into(),
            ..Rows::default()
        };
        Graph::try_from(Arc::new(rows)).is_ok()
    }

    #[test]
    fn stored_rows_must_be_as_a_build_leaves_them() {
        assert!(loads(&[0], &[], 1.0));
        assert!(loads(&[0, 0, 2, 2, 3], &[0, 3, 1], 0.0));
        assert!(!loads(&[0, 0, 2, 2, 3], &[3, 0, 1], 1.0), "out of order");
        assert!(!loads(&[0, 0, 2, 2, 3], &[3, 3, 1], 1.0), "parallel arcs");
        assert!(!loads(&[0, 0, 2, 2, 3], &[0, 3, 3], 1.0), "a self arc");
        assert!(!loads(&[0, 0, 2, 2, 3], &[0, 4, 1], 1.0), "an unknown head");
        assert!(!loads(&[0, 2, 0, 2, 3], &[0, 3, 1], 1.0), "rows that overlap");
        assert!(!loads(&[0, 0, 2, 2, 3], &[0, 3, 1], f64::NAN));
    }

    #[test]
    fn a_self_arc_is_found_far_into_a_large_graph() {
        let starts: Vec<u32> = (0..=10_000).collect();
        let mut heads: Vec<u32> = (1..10_000).chain([0]).collect();
        assert!(loads(&starts, &heads, 1.0));
        heads[8192] = 8192;
        assert!(!loads(&starts, &heads, 1.0));
    }
}
