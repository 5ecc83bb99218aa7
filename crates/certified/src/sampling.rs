//! Even samples of a space.
//!
//! In the order of a k-d tree's leaves, each half, quarter and so on is a compact region. So every
//! n-th place makes an even sample. Nothing here affects a guarantee, only how often it is met
//! without a search.

use std::f32::consts::FRAC_1_SQRT_2;

use graph::{NodeId, Place, Space};
use ssad::Search;

/// Runs this short are left in any order.
const LEAF: usize = 4;
/// Halves this long are worth a thread each.
const PARALLEL: usize = 10_000;

/// `items`, each of which is at some `place` in `space`, as the leaves of a k-d tree.
pub fn in_kd_order<T: Copy + Send>(
    space: &Space,
    items: impl IntoIterator<Item = T>,
    place: impl Fn(T) -> Place,
) -> Vec<T> {
    let coordinates = rough_coordinates(space);
    let mut located: Vec<_> =
        items.into_iter().map(|item| (coordinates(place(item)), item)).collect();
    split(&mut located);
    located.into_iter().map(|(_, item)| item).collect()
}

/// Shares `ordered` out in turn among at most `count` groups, none of them empty. If it is
/// [in k-d order](in_kd_order), each group is spread over the whole space.
///
/// ```
/// assert_eq!(certified::interleaved_groups(&[7, 8, 9], 2), [vec![7, 9], vec![8]]);
/// ```
pub fn interleaved_groups(ordered: &[u32], count: usize) -> Vec<Vec<u32>> {
    let group = |first: usize| ordered[first..].iter().copied().step_by(count).collect();
    (0..count.min(ordered.len())).map(group).collect()
}

/// `count` nodes at random, which may repeat, and are the same for the same `seed`. It takes one pass over
/// the space's nodes.
pub fn sample_nodes(space: &Space, count: usize, seed: u64) -> Vec<NodeId> {
    let node_count = space.node_count() as u64;
    let mut state = seed.wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mut draw = |position: usize| {
        // Knuth's linear congruential generator, whose high bits are the good ones.
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (((state >> 32) * node_count) >> 32, position)
    };
    let mut ranks: Vec<(u64, usize)> =
        (0..if node_count == 0 { 0 } else { count }).map(&mut draw).collect();
    ranks.sort_unstable();

    let mut sample = vec![NodeId::new(0); ranks.len()];
    let mut waiting = ranks.into_iter().peekable();
    for (rank, node) in (0..).zip(space.nodes()) {
        while let Some((_, position)) = waiting.next_if(|&(drawn, _)| drawn == rank) {
            sample[position] = node;
        }
    }
    sample
}

/// `count` pairs of [random nodes](sample_nodes).
pub fn sample_pairs(space: &Space, count: usize, seed: u64) -> Vec<[Place; 2]> {
    let nodes = sample_nodes(space, 2 * count, seed);
    let (starts, goals) = nodes.split_at(nodes.len() / 2);
    starts.iter().zip(goals).map(|(&start, &goal)| [start.into(), goal.into()]).collect()
}

/// Halves `items` across their longest axis, and then each half.
fn split<T: Send>(items: &mut [([f32; 3], T)]) {
    if items.len() <= LEAF {
        return;
    }
    let mut least = [f32::MAX; 3];
    let mut most = [f32::MIN; 3];
    // A sample is enough to see which way the region is long.
    for (point, _) in items.iter().step_by((items.len() / 64) | 1) {
        for axis in 0..3 {
            least[axis] = least[axis].min(point[axis]);
            most[axis] = most[axis].max(point[axis]);
        }
    }
    let extent = |axis: usize| most[axis] - least[axis];
    let axis = (0..3).max_by(|&a, &b| extent(a).total_cmp(&extent(b))).unwrap_or(0);
    let middle = items.len() / 2;
    items.select_nth_unstable_by(middle, |a, b| a.0[axis].total_cmp(&b.0[axis]));
    let (low, high) = items.split_at_mut(middle);
    if middle > PARALLEL {
        rayon::join(|| split(low), || split(high));
    } else {
        split(low);
        split(high);
    }
}

/// Gives each place of `space` three coordinates, in about metres, that are close for close places.
///
/// A bare graph has no positions, so there they are the distances from three far-apart nodes, which
/// cost a search each.
pub fn rough_coordinates(space: &Space) -> impl Fn(Place) -> [f32; 3] + '_ {
    let embedding = space.bounds().is_none().then(|| landmark_embedding(space));
    move |place| match (&embedding, place.node()) {
        (Some(embedding), Some(node)) => embedding.get(node.index()).copied().unwrap_or_default(),
        _ => rough_position(space, place),
    }
}

/// Roughly where a place is, in metres from some origin. Zero on a bare graph.
#[inline]
pub(crate) fn rough_position(space: &Space, place: Place) -> [f32; 3] {
    if let (Some(stencil), Some(node)) = (space.stencil(), place.node()) {
        let (column, row) = stencil.padded_cell(node.get());
        let east = stencil.flat_distance(column, 0);
        let south = stencil.flat_distance(0, row);
        return [east as f32, south as f32, 0.0];
    }
    // Offsets from one point keep their precision among large map coordinates.
    let origin = space.metric_points().and_then(<[_]>::first);
    let offset = space.metric_position(place).zip(origin).map(|(point, &origin)| point - origin);
    <[f64; 3]>::from(offset.unwrap_or_default()).map(|metres| metres as f32)
}

/// A guess at the distance between two [`rough_position`]s, for choosing what to try first.
#[inline]
pub(crate) fn rough_distance(space: &Space, from: [f32; 3], to: [f32; 3]) -> f32 {
    let [x, y, z] = [0, 1, 2].map(|axis| (from[axis] - to[axis]).abs());
    match space.ground() {
        // The octile distance: the longer side, and 0.414 of the shorter.
        Space::Grid(_) => FRAC_1_SQRT_2 * (x + y) + (1.0 - FRAC_1_SQRT_2) * (x - y).abs(),
        _ => (x * x + y * y + z * z).sqrt(),
    }
}

/// Each node's distances from three landmarks, each as far as can be from those before it.
fn landmark_embedding(space: &Space) -> Vec<[f32; 3]> {
    let mut search = Search::new(space);
    let mut embedding = vec![[f32::MAX; 3]; space.node_bound()];
    let remoteness = |distances: [f32; 3]| distances.into_iter().fold(f32::MAX, f32::min).to_bits();
    for axis in 0..3 {
        let landmark = space.nodes().max_by_key(|node| remoteness(embedding[node.index()]));
        let mut sweep = search.sweep_from_all(landmark);
        sweep.finish();
        for node in space.nodes() {
            embedding[node.index()][axis] = sweep.distance(node).map_or(f32::MAX, |d| d as f32);
        }
    }
    embedding
}

#[cfg(test)]
mod tests {
    use graph::{Graph, NodeId};

    use super::*;

    #[test]
    fn each_half_of_the_order_is_one_stretch_of_a_bare_line() {
        // Stop `n` along the line is node `7n mod 32`, so the ids say nothing of the order.
        let node = |stop: u32| NodeId::new(stop * 7 % 32);
        let edges = (1..32).map(|stop| (node(stop - 1), node(stop), 1.0));
        let line = Space::from(Graph::from_edges(32, edges).unwrap());
        let shuffled = (0..32).map(|n| n * 11 % 32);
        let stops = in_kd_order(&line, shuffled, |stop| node(stop).into());
        let is_low = |half: &[u32]| half.iter().all(|&stop| stop < 16);
        assert!(stops.chunks(16).any(is_low), "{stops:?}");
    }
}
