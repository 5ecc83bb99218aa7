//! How well each chain is joined to the rest, which decides whether places should be put on it.
//!
//! A *component* is a set of states that can all reach each other. Real maps have small ones beside
//! the main one: a car park whose gate is missing, or a one-way stub at the border.

use petgraph::graph::{DiGraph, NodeIndex};

use super::chains::Chains;
use crate::roads::is_scrap;

/// A component with this many nodes is a network in its own right, such as an island's.
const LARGE: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Standing {
    /// In the largest component, or in one that is large too.
    Connected,
    /// In a small component, or in none.
    Stranded,
    /// Stranded, and tiny beside the largest component.
    Scrap,
}

/// The standing of each chain. Closures count for nothing, since they come and go.
pub(super) fn of_each(chains: &Chains) -> Vec<Standing> {
    let passages = |chain| {
        let links = super::chains::Chain::links(&chain);
        links.flat_map(move |link| chains.passages(&chain, link))
    };
    let mut graph =
        DiGraph::<(), ()>::with_capacity(chains.state_count(), 2 * chains.chain_count());
    (0..chains.state_count()).for_each(|_| _ = graph.add_node(()));
    for [from, to] in chains.iter().flat_map(passages) {
        graph.add_edge(NodeIndex::new(from.index()), NodeIndex::new(to.index()), ());
    }
    let components = petgraph::algo::kosaraju_scc(&graph);
    drop(graph);
    let mut component_of = vec![0; chains.state_count()];
    for (component, states) in components.iter().enumerate() {
        states.iter().for_each(|state| component_of[state.index()] = component);
    }

    // The components in which a chain is part of a round trip.
    let round_trips = |chain| {
        let ends = passages(chain).map(|ends| ends.map(|state| component_of[state.index()]));
        ends.filter(|[from, to]| from == to).map(|[component, _]| component)
    };
    let mut sizes = vec![1; components.len()];
    for chain in chains.iter() {
        if let Some(component) = round_trips(chain).next() {
            sizes[component] += chain.segments().len();
        }
    }
    let largest = sizes.iter().copied().max().unwrap_or(0);
    let standing = |chain| match round_trips(chain).map(|it| sizes[it]).max().unwrap_or(1) {
        size if size >= LARGE || 2 * size >= largest => Standing::Connected,
        size if is_scrap(size, largest) => Standing::Scrap,
        _ => Standing::Stranded,
    };
    chains.iter().map(standing).collect()
}
