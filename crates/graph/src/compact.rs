use std::sync::Arc;

use crate::error::{LONGEST_ARC, check_count};
use crate::{NodeId, SpaceError};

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
    undirected: bool,
    max_degree: usize,
    short_arc: f64,
}

/// Each node's arcs, in order of their heads.
#[derive(Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Rows {
    #[cfg_attr(feature = "serde", serde(with = "crate::bulk"))]
    starts: Vec<u32>,
    #[cfg_attr(feature = "serde", serde(with = "crate::bulk"))]
    heads: Vec<u32>,
    #[cfg_attr(feature = "serde", serde(with = "crate::bulk"))]
    lengths: Vec<f64>,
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

        let mut rows = Rows { starts: vec![0], heads: Vec::new(), lengths: Vec::new() };
        let mut start = 0;
        for (tail, &end) in (0..).zip(&ends[..nodes]) {
            let row = &mut sorted[start..end as usize];
            row.sort_unstable_by_key(|&(head, length)| (head, length.to_bits()));
            for parallel in row.chunk_by(|a, b| a.0 == b.0).filter(|arcs| arcs[0].0 != tail) {
                rows.heads.push(parallel[0].0);
                rows.lengths.push(parallel[0].1);
            }
            rows.starts.push(rows.heads.len() as u32);
            start = end as usize;
        }
        rows.heads.shrink_to_fit();
        rows.lengths.shrink_to_fit();
        Ok(Self::from_rows(Arc::new(rows), both_ways))
    }

    fn from_rows(rows: Arc<Rows>, known_undirected: bool) -> Self {
        let degrees = rows.starts.windows(2).map(|pair| (pair[1] - pair[0]) as usize);
        let stride = rows.lengths.len() / 4096 + 1;
        let mut sample: Vec<f64> = rows.lengths.iter().copied().step_by(stride).collect();
        sample.sort_unstable_by(f64::total_cmp);
        let mut graph = Self {
            max_degree: degrees.max().unwrap_or(0),
            short_arc: sample.get(sample.len() / 4).copied().unwrap_or(0.0),
            undirected: known_undirected,
            rows,
        };
        graph.undirected = known_undirected
            || graph.arcs().all(|(from, to, length)| graph.arc_length(to, from) == Some(length));
        graph
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.rows.starts.len() - 1
    }

    /// The number of arcs. A two-way edge is two.
    pub fn arc_count(&self) -> usize {
        self.rows.heads.len()
    }

    /// Whether every arc has a twin of the same length in the other direction.
    pub fn is_undirected(&self) -> bool {
        self.undirected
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

    /// The lower quartile of the arcs' lengths, or 0 if there are none.
    pub(crate) fn short_arc(&self) -> f64 {
        self.short_arc
    }

    pub(crate) fn max_degree(&self) -> usize {
        self.max_degree
    }

    #[inline]
    pub(crate) fn row(&self, node: NodeId) -> (&[u32], &[f64]) {
        let Rows { starts, heads, lengths } = &*self.rows;
        match starts.get(node.index()..) {
            Some(&[start, end, ..]) => {
                (&heads[start as usize..end as usize], &lengths[start as usize..end as usize])
            }
            _ => (&[], &[]),
        }
    }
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
        let Rows { starts, heads, lengths } = &*rows;
        let is_tidy = |(tail, row): (u32, &[u32])| {
            let row = &heads[row[0] as usize..row[1] as usize];
            row.is_sorted_by(|left, right| left < right) && !row.contains(&tail)
        };
        let sound = crate::bulk::are_row_starts(starts, heads.len())
            && lengths.len() == heads.len()
            && (0..).zip(starts.windows(2)).all(is_tidy)
            && heads.iter().all(|&head| (head as usize) < starts.len() - 1)
            && lengths.iter().all(|length| (0.0..=LONGEST_ARC).contains(length));
        if sound {
            Ok(Self::from_rows(rows, false))
        } else {
            Err(SpaceError::Corrupt { what: "graph" })
        }
    }
}
