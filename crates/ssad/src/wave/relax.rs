//! Expands a batch of nodes, on any processor.

use graph::{Graph, NodeId, Stencil};

use super::{Band, NodeList};

pub(super) fn listed(
    graph: &Graph,
    batch: &[u32],
    band: Band,
    distances: &mut [f64],
    parents: &mut [u32],
    open: &mut NodeList,
) {
    for &node in batch {
        let here = distances[node as usize];
        let arcs = graph.arcs_from(NodeId::new(node));
        open.make_room(arcs.len());
        let slots = &mut open.slots[..];
        let mut len = open.len;
        for (head, length) in arcs {
            let old = distances[head.index()];
            let new = here + length;
            let improves = new < old;
            let parent = &mut parents[head.index()];
            *parent = std::hint::select_unpredictable(improves, node, *parent);
            distances[head.index()] = if improves { new } else { old };
            slots[len] = head.get();
            len += usize::from(improves & band.excludes(old));
        }
        open.len = len;
    }
}

/// Every step adds at least one unit in the last place, even where rounding would lose it (as
/// between the points of a row at the pole), so that distances always fall toward the source.
pub(super) fn grid(
    stencil: &Stencil,
    batch: &[u32],
    band: Band,
    distances: &mut [f64],
    open: &mut NodeList,
) {
    open.make_room(8 * batch.len());
    let slots = &mut open.slots[..];
    let mut len = open.len;
    let offsets = stencil.offsets();
    for &node in batch {
        let here = distances[node as usize];
        let least = f64::from_bits(here.to_bits() + 1);
        // A NaN length, toward a hole, fails every comparison.
        let offers = stencil.lengths(node).map(|length| here + length);
        for (offset, new) in offsets.into_iter().zip(offers) {
            let neighbour = node.wrapping_add(offset);
            let new = if new < least { least } else { new };
            let old = distances[neighbour as usize];
            distances[neighbour as usize] = if new < old { new } else { old };
            slots[len] = neighbour;
            len += usize::from((new < old) & band.excludes(old));
        }
    }
    open.len = len;
}

/// The nearer neighbour that gives `node` its distance, or `node` itself at a source.
#[inline]
pub(super) fn grid_parent(stencil: &Stencil, distances: &[f64], node: u32) -> u32 {
    let here = distances[node as usize];
    let around = stencil.around(distances, node);
    let lengths = stencil.lengths(node);
    let mut best = u64::MAX;
    let mut best_offset = 0;
    for (slot, offset) in stencil.offsets().into_iter().enumerate() {
        let through = (around[slot] + lengths[slot]).to_bits();
        let is_better = (around[slot] < here) & (through < best);
        (best, best_offset) =
            std::hint::select_unpredictable(is_better, (through, offset), (best, best_offset));
    }
    node.wrapping_add(best_offset)
}
