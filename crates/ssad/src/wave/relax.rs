//! Expands a batch of nodes, on any processor.

use graph::{Graph, NodeId, Stencil, large};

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
    lengths: impl Fn(u32) -> [f64; 8],
    batch: &[u32],
    band: Band,
    distances: &mut [f64],
    open: &mut NodeList,
) {
    open.make_room(8 * batch.len());
    let slots = &mut open.slots[..];
    let mut len = open.len;
    for &node in batch {
        let here = distances[node as usize];
        let least = f64::from_bits(here.to_bits() + 1);
        // A NaN length, toward a hole, fails every comparison.
        let offers = lengths(node).map(|length| here + length);
        for (neighbour, new) in stencil.neighbours(node).into_iter().zip(offers) {
            let new = if new < least { least } else { new };
            let old = distances[neighbour as usize];
            distances[neighbour as usize] = if new < old { new } else { old };
            slots[len] = neighbour;
            len += usize::from((new < old) & band.excludes(old));
        }
    }
    open.len = len;
}

/// The nearer neighbour that gives `node` its distance, or `node` itself at a source. `lengths_in` are
/// those of the steps from each neighbour.
#[inline(always)]
pub(super) fn grid_parent(
    stencil: &Stencil,
    lengths_in: [f64; 8],
    distances: &[f64],
    node: u32,
) -> u32 {
    let here = distances[node as usize];
    let around = stencil.around(distances, node);
    let mut best = f64::INFINITY.to_bits();
    let mut best_slot = 8;
    for slot in 0..8 {
        // The bits of a NaN, where there is no step, are above those of infinity.
        let through = (around[slot] + lengths_in[slot]).to_bits();
        let is_better = (around[slot] < here) & (through < best);
        (best, best_slot) =
            std::hint::select_unpredictable(is_better, (through, slot), (best, best_slot));
    }
    if best_slot < 8 { stencil.neighbour(node, best_slot) } else { node }
}

/// The costs of the steps into a node, from each neighbour.
#[inline]
pub(super) fn costs_in(stencil: &Stencil, costs: &[[f32; 8]], node: u32) -> [f64; 8] {
    let neighbours = stencil.neighbours(node);
    std::array::from_fn(|slot| costs[neighbours[slot] as usize][Stencil::opposite(slot)].into())
}

/// Asks for the values round where a path will be soon, if it goes on as it did in this step. Each step
/// back along a path must otherwise wait for memory.
#[inline(always)]
pub(super) fn prefetch_onward<T>(stencil: &Stencil, values: &[T], [from, to]: [u32; 2]) {
    const STEPS_AHEAD: u32 = 4;
    let ahead = to.wrapping_add(to.wrapping_sub(from).wrapping_mul(STEPS_AHEAD)) as usize;
    for middle in [ahead.wrapping_sub(stencil.stride()), ahead, ahead + stencil.stride()] {
        let row = values.get(middle.wrapping_sub(1)..middle.wrapping_add(2));
        large::prefetch(row.unwrap_or_default());
    }
}
