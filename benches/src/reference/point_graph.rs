//! Exact distances on a surface's point graph, by petgraph's Dijkstra.

use graph::{Place, Space};
use petgraph::graph::NodeIndex;
use rayon::prelude::*;

/// A row for each source. All the places must be nodes, and connected.
pub fn distances(space: &Space, sources: &[Place], targets: &[Place]) -> Vec<Vec<f64>> {
    let graph = space.to_petgraph();
    let index = |place: &Place| NodeIndex::new(place.node().unwrap().index());
    let row = |source| {
        let reached = petgraph::algo::dijkstra(&graph, index(source), None, |arc| *arc.weight());
        targets.iter().map(|target| reached[&index(target)]).collect()
    };
    sources.par_iter().map(row).collect()
}
