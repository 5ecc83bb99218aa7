use std::sync::OnceLock;

use graph::{NodeId, PointCloud, Space};

/// Translates between a point's or vertex's position in its file, from 0, and its node.
///
/// The two differ where a cloud turns out to be a grid, and where only the ground points of a
/// LiDAR file are kept. A raster has no vertices: its map is empty, as is the default one.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
pub struct VertexMap {
    /// The number of points in the file.
    count: usize,
    /// The positions of the points that were kept, ascending; empty if all were.
    #[serde(with = "graph::bulk")]
    kept: Vec<u32>,
    /// The node of each kept point; empty if they are numbered in order.
    #[serde(with = "graph::bulk")]
    nodes: Vec<u32>,
    /// Indexes into `nodes`, in order of node.
    #[serde(skip)]
    by_node: OnceLock<Vec<u32>>,
}

impl VertexMap {
    /// The map in which each of `count` vertices is the node of the same number.
    pub fn identity(count: usize) -> Self {
        Self { count, ..Self::default() }
    }

    pub(super) fn keeping(count: usize, kept: Vec<u32>) -> Self {
        Self { kept: if kept.len() == count { Vec::new() } else { kept }, ..Self::identity(count) }
    }

    pub(super) fn with_nodes(self, nodes: Vec<NodeId>) -> Self {
        Self { nodes: nodes.into_iter().map(NodeId::get).collect(), ..self }
    }

    /// The map onto [`Space::to_mesh`](graph::Space::to_mesh) of the space that this one is onto. A
    /// cloud's triangles use only the lowest point at a position, so those above it go to that one.
    #[must_use]
    pub fn onto_mesh(self, space: &Space) -> Self {
        let nodes = match space.ground() {
            Space::Cloud(cloud) => lowered(cloud),
            _ => {
                let moved = |&node: &u32| space.place_on_mesh(NodeId::new(node).into())?.node();
                self.nodes.iter().map(|node| moved(node).map_or(u32::MAX, NodeId::get)).collect()
            }
        };
        Self { nodes, by_node: OnceLock::new(), ..self }
    }

    /// The number of points or vertices in the file, kept or not.
    pub fn len(&self) -> usize {
        self.count
    }

    /// Whether the file has no numbered points, as with a raster.
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// The node of a vertex, or `None` if there is no such vertex or it was left out.
    pub fn node(&self, vertex: usize) -> Option<NodeId> {
        let vertex = u32::try_from(vertex).ok().filter(|_| vertex < self.count)?;
        let rank = match &*self.kept {
            [] => vertex,
            kept => kept.binary_search(&vertex).ok()? as u32,
        };
        match &*self.nodes {
            [] => Some(NodeId::new(rank)),
            nodes => nodes.get(rank as usize).copied().map(NodeId::new),
        }
    }

    /// The vertex at a node; of several, a cloud's lowest, or else the first.
    /// Takes O(log n), after a first call that may take O(n log n).
    pub fn vertex(&self, node: NodeId) -> Option<usize> {
        let rank = if self.nodes.is_empty() { node.index() } else { self.rank_of(node)? };
        match &*self.kept {
            [] => (rank < self.count).then_some(rank),
            kept => kept.get(rank).map(|&vertex| vertex as usize),
        }
    }

    fn rank_of(&self, node: NodeId) -> Option<usize> {
        let node_of = |rank: &u32| self.nodes[*rank as usize];
        let ranks = self.by_node.get_or_init(|| {
            let mut ranks: Vec<u32> = (0..self.nodes.len() as u32).collect();
            ranks.sort_unstable_by_key(|rank| (node_of(rank), node_of(rank) != *rank, *rank));
            ranks
        });
        let first = ranks.get(ranks.partition_point(|rank| node_of(rank) < node.get()))?;
        (node_of(first) == node.get()).then_some(*first as usize)
    }
}

/// The node of each point on the cloud's triangles; empty if each keeps its own.
fn lowered(cloud: &PointCloud) -> Vec<u32> {
    let points = cloud.points();
    // The triangles take points at one position in space as one already.
    let node = |(point, lowest): (u32, NodeId)| {
        if points[point as usize].z > points[lowest.index()].z { lowest.get() } else { point }
    };
    let nodes: Vec<u32> = (0..).zip(cloud.lowest_points()).map(node).collect();
    if nodes.iter().copied().eq(0..nodes.len() as u32) { Vec::new() } else { nodes }
}
