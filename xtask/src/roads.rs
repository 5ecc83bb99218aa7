//! Seeded road networks.

use graph::{Graph, NodeId, Point2, RoadNetwork, Units};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The metres between junctions.
pub(crate) const BLOCK: f64 = 120.0;
/// Every this many streets is an avenue, which is whole and two-way.
pub(crate) const AVENUE: usize = 8;
/// Every this many streets crosses the river that runs down the middle.
const BRIDGE: usize = 3 * AVENUE;

/// A town of about this many junctions, on a bent grid with gaps, one-way streets and a river.
/// Positions and lengths are whole metres.
pub fn town(nodes: usize, seed: u64) -> RoadNetwork {
    let (side, mut random) = (nodes.isqrt().max(2), ChaCha8Rng::seed_from_u64(seed));
    let junction = |at: usize| {
        let [x, y] =
            [at % side, at / side].map(|street| street as f64 + random.random_range(0.0..0.5));
        Point2::new(
            (BLOCK * (x + 1.5 * (y / 9.0).sin())).round(),
            (BLOCK * (y + (x / 7.0).cos())).round(),
        )
    };
    let points: Vec<Point2> = (0..side * side).map(junction).collect();
    let mut arcs = Vec::new();
    for (at, is_eastward) in (0..points.len()).flat_map(|at| [(at, true), (at, false)]) {
        let (street, along, next) = if is_eastward {
            (at / side, at % side, at + 1)
        } else {
            (at % side, at / side, at + side)
        };
        let is_avenue = street.is_multiple_of(AVENUE);
        let is_cut_by_river = is_eastward && along == side / 2 && !street.is_multiple_of(BRIDGE);
        if along + 1 == side || is_cut_by_river || (!is_avenue && random.random_bool(0.22)) {
            continue;
        }
        let [a, b] = if street % 2 == 0 { [at, next] } else { [next, at] }
            .map(|node| NodeId::new(node as u32));
        let length = points[at].distance(points[next]).round();
        arcs.push((a, b, length));
        arcs.extend((is_avenue || random.random_bool(0.85)).then_some((b, a, length)));
    }
    let network = Graph::from_arcs(points.len(), arcs).and_then(RoadNetwork::new);
    network
        .and_then(|roads| roads.with_positions(points, Units::METRES))
        .expect("a generated town is sound")
}

/// `count` nodes, with every node equally likely.
pub fn nodes(roads: &RoadNetwork, count: usize, seed: u64) -> Vec<NodeId> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    (0..count).map(|_| NodeId::new(random.random_range(0..roads.node_count() as u32))).collect()
}

/// `count` trips between such nodes.
pub fn trips(roads: &RoadNetwork, count: usize, seed: u64) -> Vec<(NodeId, NodeId)> {
    nodes(roads, 2 * count, seed).chunks(2).map(|ends| (ends[0], ends[1])).collect()
}
