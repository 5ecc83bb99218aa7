//! Seeded checks of every space against brute force.

mod bad_input;
mod costs;
mod edges;
mod globe;
mod lattices;
mod layers;
mod profiles;
mod road_maps;
mod snapping;
#[cfg(feature = "serde")]
mod stored;
mod terrains;

use graph::{NodeId, Space};

/// Every arc, as `(from, to, length)`.
fn arcs(space: &Space) -> Vec<(NodeId, NodeId, f64)> {
    let mut arcs = Vec::new();
    for from in space.nodes() {
        space.for_each_arc(from, |to, length| arcs.push((from, to, length)));
    }
    arcs
}
