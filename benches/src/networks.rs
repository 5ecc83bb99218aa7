//! Road networks made from others.

use graph::{Graph, NodeId, RoadNetwork};
use petgraph::graph::DiGraph;

/// `roads` with these arcs in place of its own.
pub fn with_arcs(
    roads: &RoadNetwork,
    arcs: impl IntoIterator<Item = (NodeId, NodeId, f64)>,
) -> RoadNetwork {
    let network = RoadNetwork::new(Graph::from_arcs(roads.node_count(), arcs).unwrap()).unwrap();
    let positions = roads.positions().unwrap().iter().copied();
    network.with_positions(positions, roads.units().unwrap()).unwrap()
}

/// The same roads, with a way back along each one-way street.
pub fn two_way(roads: &RoadNetwork) -> RoadNetwork {
    let graph = roads.graph();
    let one_way = graph.arcs().filter(|&(from, to, _)| graph.arc_length(to, from).is_none());
    let ways_back = one_way.map(|(from, to, length)| (to, from, length));
    with_arcs(roads, graph.arcs().chain(ways_back))
}

/// The roads among `members`, which are numbered in their order.
pub fn part(roads: &RoadNetwork, members: &[NodeId]) -> RoadNetwork {
    let mut numbers = vec![None; roads.node_count()];
    for (number, member) in (0..).zip(members) {
        numbers[member.index()] = Some(NodeId::new(number));
    }
    let renumbered = |(from, to, length): (NodeId, NodeId, f64)| {
        Some((numbers[from.index()]?, numbers[to.index()]?, length))
    };
    let arcs = roads.graph().arcs().filter_map(renumbered);
    let network = RoadNetwork::new(Graph::from_arcs(members.len(), arcs).unwrap()).unwrap();
    let positions = members.iter().map(|node| roads.positions().unwrap()[node.index()]);
    network.with_positions(positions, roads.units().unwrap()).unwrap()
}

/// The largest part in which every trip is possible.
pub fn connected(roads: &RoadNetwork) -> RoadNetwork {
    let arcs = roads.graph().arcs().map(|(from, to, _)| (from.get(), to.get()));
    let parts = petgraph::algo::kosaraju_scc(&DiGraph::<(), ()>::from_edges(arcs));
    let largest = parts.into_iter().max_by_key(Vec::len).expect("there are roads");
    let mut members = Vec::from_iter(largest.iter().map(|node| NodeId::new(node.index() as u32)));
    members.sort_unstable();
    part(roads, &members)
}
