//! Round shapes, between the nodes of a plain network.

use distance_labels::DistanceLabels;
use graph::{AvoidError, Avoided, Barrier, Blockage, NodeId, Oracle, Path};

use crate::{Guided, Heading, bidirectional_a_star};

/// As an [`AvoidingRouter`](crate::AvoidingRouter), for [`DistanceLabels`]. An arc is tested against the
/// shapes when a search comes to it.
#[derive(Clone, Debug)]
pub struct AvoidingLabels {
    labels: DistanceLabels,
    avoided: Avoided,
}

impl AvoidingLabels {
    /// `shapes` are in the network's own coordinates.
    ///
    /// # Errors
    /// The network has no positions, or a shape has an impossible one.
    pub fn new(labels: &DistanceLabels, shapes: &[Barrier]) -> Result<Self, AvoidError> {
        Ok(Self { avoided: Avoided::on_network(labels.roads(), shapes)?, labels: labels.clone() })
    }

    /// The labels, whose distances are lower bounds.
    pub fn labels(&self) -> &DistanceLabels {
        &self.labels
    }

    /// Why no route starts or ends at a node, if the shapes are the cause.
    pub fn blockage(&self, node: NodeId) -> Option<Blockage> {
        let position = *self.labels.roads().positions()?.get(node.index())?;
        self.avoided.covering(position).map(Blockage::Inside)
    }

    /// The length of the shortest path that touches no shape. `None` if there is none, or a node is
    /// unknown.
    pub fn distance(&self, from: NodeId, to: NodeId) -> Option<f64> {
        self.ticks(from, to).map(|ticks| self.labels.roads().length(ticks))
    }

    /// The [`distance`](Self::distance) in whole [ticks](graph::RoadNetwork::ticks).
    pub fn ticks(&self, from: NodeId, to: NodeId) -> Option<u64> {
        self.nodes_between(from, to).map(|(ticks, _)| ticks)
    }

    /// The path that [`distance`](Self::distance) measures.
    pub fn path(&self, from: NodeId, to: NodeId) -> Option<Path> {
        let roads = self.labels.roads();
        let (ticks, nodes) = self.nodes_between(from, to)?;
        Some(roads.path(&nodes, roads.length(ticks)))
    }

    /// The shortest such path that passes `stop`.
    pub fn path_through(&self, from: NodeId, stop: NodeId, to: NodeId) -> Option<Path> {
        let roads = self.labels.roads();
        let (there, mut nodes) = self.nodes_between(from, stop)?;
        let (onward, rest) = self.nodes_between(stop, to)?;
        nodes.extend(&rest[1..]);
        Some(roads.path(&nodes, roads.length(there.saturating_add(onward))))
    }

    /// For an arc that has an end outside the shapes.
    #[inline]
    fn is_open(&self, arc: [NodeId; 2]) -> bool {
        let positions = self.labels.roads().positions().unwrap_or_default();
        self.avoided.crossing(arc.map(|node| positions[node.index()])).is_none()
    }

    fn nodes_between(&self, from: NodeId, to: NodeId) -> Option<(u64, Vec<NodeId>)> {
        if self.blockage(from).or(self.blockage(to)).is_some() {
            return None;
        }
        let best = Vec::from_iter(self.labels.path(from, to)?.nodes());
        if best.windows(2).all(|arc| self.is_open([arc[0], arc[1]])) {
            return Some((self.labels.ticks(from, to)?, best));
        }
        let mut trip = Trip { avoiding: self, from, to };
        let (ticks, nodes) =
            bidirectional_a_star(&mut trip, [(from.get(), 0)], [(to.get(), 0)], None)?;
        Some((ticks, nodes.into_iter().map(NodeId::new).collect()))
    }
}

struct Trip<'a> {
    avoiding: &'a AvoidingLabels,
    from: NodeId,
    to: NodeId,
}

impl Guided for Trip<'_> {
    fn node_count(&self) -> usize {
        self.avoiding.labels.roads().node_count()
    }

    fn arcs(&self, heading: Heading, node: u32, arcs: &mut Vec<(u32, u64)>) {
        let roads = self.avoiding.labels.roads();
        let graph = if heading == Heading::Forward { roads.graph() } else { roads.reversed() };
        let node = NodeId::new(node);
        let open = graph.arcs_from(node).filter(|&(next, _)| self.avoiding.is_open([node, next]));
        arcs.extend(open.map(|(next, length)| (next.get(), roads.ticks(length))));
    }

    fn bound(&mut self, heading: Heading, node: u32) -> Option<u64> {
        match heading {
            Heading::Forward => self.avoiding.labels.ticks(NodeId::new(node), self.to),
            Heading::Backward => self.avoiding.labels.ticks(self.from, NodeId::new(node)),
        }
    }
}

impl Oracle for AvoidingLabels {
    type Source = NodeId;
    type Target = NodeId;
    type Path = Path;

    fn distance(&self, from: NodeId, to: NodeId) -> Option<f64> {
        self.distance(from, to)
    }

    fn path(&self, from: NodeId, to: NodeId) -> Option<Path> {
        self.path(from, to)
    }
}
