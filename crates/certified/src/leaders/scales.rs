//! Leaders for pairs at every distance.
//!
//! 1. Put the nodes in k-d order, so that each equal run of them is a compact region.
//! 2. Give each layer a depth, which cuts the order into 2^depth runs.
//! 3. Take a node from the same spot in every run. The spot moves by the golden ratio from layer to
//!    layer, so that the leaders of layers at one depth interleave.

use graph::{NodeId, Space};

use super::LeaderTable;
use crate::in_kd_order;

/// The finest layers have a leader for about this many nodes. Closer pairs are quick to search.
const FINEST_CELL: usize = 100;
const GOLDEN_STEP: f64 = 0.618_033_988_749_895;

/// The numbers of the leaders among `nodes`, for at most this many layers. The first layers have one
/// leader, and the last one for about every hundred nodes.
pub fn leaders_at_every_scale(
    space: &Space,
    nodes: impl IntoIterator<Item = NodeId>,
    layers: usize,
) -> Vec<Vec<u32>> {
    let numbers = nodes.into_iter().map(NodeId::get);
    let ordered = in_kd_order(space, numbers, |number| NodeId::new(number).into());
    let depths = (ordered.len() / FINEST_CELL).clamp(1, LeaderTable::MOST_LEADERS).ilog2() + 1;
    let leaders_of = |layer: usize| {
        // Far pairs are the most common and the dearest to search, so coarse layers get more.
        let depth = (layer as f64 / layers as f64).powf(1.5) * f64::from(depths);
        let runs = 1 << depth as u32;
        let spot = (0.5 + layer as f64 * GOLDEN_STEP).fract();
        let leader = |run: u32| {
            let position = (f64::from(run) + spot) / f64::from(runs) * ordered.len() as f64;
            ordered[(position as usize).min(ordered.len() - 1)]
        };
        (0..runs).map(leader).collect()
    };
    (0..layers.min(ordered.len())).map(leaders_of).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn layers_run_from_one_leader_to_one_for_each_hundred_nodes() {
        let space = Space::from(graph::HeightGrid::new(40, 40, 1.0, [0.0; 1600]).unwrap());
        let layers = leaders_at_every_scale(&space, space.nodes(), 20);
        let sizes: Vec<usize> = layers.iter().map(Vec::len).collect();
        assert!(sizes.is_sorted() && sizes[0] == 1 && sizes[19] == 16, "{sizes:?}");
        assert!(leaders_at_every_scale(&space, [], 20).is_empty());
    }
}
