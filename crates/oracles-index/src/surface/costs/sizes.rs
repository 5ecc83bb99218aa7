//! About how much memory costs take, before they are allocated.

use graph::{Arcs, Space};

/// The most that pricing `ground` holds at once.
pub(super) fn pricing_bytes(ground: &Space) -> u64 {
    const OBSTACLE_AND_FRICTION: u64 = 1 + 8;
    // Steps that are listed are gathered first, and then sorted into their graph.
    let copies = if ground.stencil().is_some() { 1 } else { 4 };
    OBSTACLE_AND_FRICTION * ground.node_bound() as u64 + copies * step_bytes(ground)
}

/// What the first search against the arcs adds, where the two ways differ.
pub(in crate::surface) fn reversed_bytes(space: &Space) -> u64 {
    if space.is_undirected() { 0 } else { step_bytes(space) }
}

fn step_bytes(space: &Space) -> u64 {
    let bytes = match space.arcs() {
        Arcs::Listed(graph) => 4 * graph.node_count() + 12 * graph.arc_count(),
        _ => size_of::<[f32; 8]>() * space.node_bound(),
    };
    bytes as u64
}
