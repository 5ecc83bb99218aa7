//! Turns that may not be made.

use crate::NodeId;

/// A rule about a run of three or more nodes, each the neighbour of the one before.
///
/// A turn at a junction is a run of three. A longer one is OpenStreetMap's restriction via ways,
/// such as a ban on turning round through the gap in a dual carriageway.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct TurnRestriction {
    nodes: Vec<NodeId>,
    is_only_way: bool,
}

impl TurnRestriction {
    /// No route passes all of these nodes in a row. `[a, b, a]` forbids turning round at `b`.
    pub fn forbid(nodes: impl IntoIterator<Item = NodeId>) -> Self {
        Self { nodes: nodes.into_iter().collect(), is_only_way: false }
    }

    /// A route that goes from the first of these nodes to the second must follow the rest, for as
    /// long as it goes on. Where several begin with the same two nodes, it may follow any of them.
    pub fn only(nodes: impl IntoIterator<Item = NodeId>) -> Self {
        Self { nodes: nodes.into_iter().collect(), is_only_way: true }
    }

    /// The run.
    pub fn nodes(&self) -> &[NodeId] {
        &self.nodes
    }

    /// Whether the run is the [only](Self::only) way on, and not a forbidden one.
    pub fn is_only_way(&self) -> bool {
        self.is_only_way
    }
}
