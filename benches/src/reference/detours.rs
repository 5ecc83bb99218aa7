//! The definition of in-path, on whole searches by petgraph's Dijkstra.

use graph::{NodeId, RoadNetwork};
use petgraph::algo::dijkstra;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{EdgeRef, Reversed};
use rayon::prelude::*;

/// For each trip, whether each POI is in-path. Lengths must be whole numbers, so that ties are exact,
/// and every trip must be possible.
pub fn in_path(
    roads: &RoadNetwork,
    trips: &[(NodeId, NodeId)],
    pois: &[NodeId],
    percent: u32,
) -> Vec<Vec<bool>> {
    let arcs = roads.graph().arcs().map(|(from, to, length)| (from.get(), to.get(), length as u64));
    let graph = DiGraph::<(), u64>::from_edges(arcs);
    let index = |node: NodeId| NodeIndex::new(node.index());
    let judge = |&(from, to): &(NodeId, NodeId)| {
        let there = dijkstra(&graph, index(from), None, |arc| *arc.weight());
        let onward = dijkstra(Reversed(&graph), index(to), None, |arc| *arc.weight());
        let limit = u64::from(100 + percent) * there[&index(to)];
        let is_in_path = |&poi| 100 * (there[&index(poi)] + onward[&index(poi)]) <= limit;
        pois.iter().map(is_in_path).collect()
    };
    trips.par_iter().map(judge).collect()
}
