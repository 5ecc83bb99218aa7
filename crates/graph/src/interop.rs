//! Conversion from and to petgraph.

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{EdgeRef, GraphProp, IntoEdgeReferences, NodeIndexable};

use crate::error::check_count;
use crate::{Graph, NodeId, Space, SpaceError};

impl Graph {
    /// Copies any petgraph graph, directed or not. A node keeps its index as its [`NodeId`].
    ///
    /// ```
    /// use petgraph::{graph::UnGraph, visit::EdgeRef};
    ///
    /// let trails = UnGraph::<(), u32>::from_edges([(0, 1, 400), (1, 2, 250)]);
    /// let graph = graph::Graph::from_petgraph(&trails, |edge| f64::from(*edge.weight()))?;
    /// assert!(graph.is_undirected());
    /// # Ok::<(), graph::SpaceError>(())
    /// ```
    ///
    /// # Errors
    /// Names the first edge with a negative or non-finite length.
    pub fn from_petgraph<G>(
        source: G,
        mut length: impl FnMut(G::EdgeRef) -> f64,
    ) -> Result<Self, SpaceError>
    where
        G: IntoEdgeReferences + NodeIndexable + GraphProp,
    {
        check_count(source.node_bound(), "nodes")?;
        let id = |node| NodeId::new(source.to_index(node) as u32);
        let edges = source
            .edge_references()
            .map(|edge| (id(edge.source()), id(edge.target()), length(edge)));
        if source.is_directed() {
            Self::from_arcs(source.node_bound(), edges)
        } else {
            Self::from_edges(source.node_bound(), edges)
        }
    }
}

impl Space {
    /// The point graph as a petgraph graph, with two arcs for each two-way edge.
    ///
    /// A node's index is its [`NodeId`]'s number. Numbers that a grid leaves unused become nodes
    /// without arcs.
    pub fn to_petgraph(&self) -> DiGraph<(), f64> {
        let mut copy = DiGraph::with_capacity(self.node_bound(), 0);
        for _ in 0..self.node_bound() {
            copy.add_node(());
        }
        for from in self.nodes() {
            self.for_each_arc(from, |to, length| {
                copy.add_edge(NodeIndex::new(from.index()), NodeIndex::new(to.index()), length);
            });
        }
        copy
    }
}
