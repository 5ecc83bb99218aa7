//! A seeded country: towns of many sizes, joined by main roads, with bends in every street.

use graph::{Graph, NodeId, Point2, RoadNetwork, Units};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::roads::{AVENUE, BLOCK, town};

/// The share of the nodes that are crossings of a town's grid. A tenth of those have only two
/// streets, which leaves about four shape points for each junction.
const CROSSINGS: f64 = 0.222;
/// The crossings of an average town.
const MEAN_TOWN: f64 = 3600.0;
/// A town's size falls with its rank to this power.
const RANK_POWER: f64 = -0.6;
/// A main road has as many bends as this many streets.
const MAIN_ROAD_BENDS: usize = 30;

/// A street or a main road, before it is bent.
struct Road {
    ends: [u32; 2],
    is_two_way: bool,
    /// Its share of the shape points.
    bends: usize,
}

/// A town's square of crossings, numbered row by row from `first`.
#[derive(Clone, Copy)]
struct Town {
    first: usize,
    side: usize,
}

impl Town {
    /// Where avenue number `avenue` of `count` meets its far or near edge, going east or north.
    fn gate(self, is_eastward: bool, is_far: bool, avenue: usize, count: usize) -> u32 {
        let across = (2 * avenue + 1) * self.side / (2 * count) / AVENUE * AVENUE;
        let along = if is_far { self.side - 1 } else { 0 };
        let [column, row] = if is_eastward { [along, across] } else { [across, along] };
        (self.first + row * self.side + column) as u32
    }
}

/// A country of about this many nodes, four in five of them shape points. Positions and lengths are
/// whole metres.
pub fn country(nodes: usize, seed: u64) -> RoadNetwork {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let crossings = CROSSINGS * nodes as f64;
    let side = (crossings / MEAN_TOWN).sqrt().round().max(2.0) as usize;
    let mut shares = Vec::from_iter((1..=side * side).map(|rank| (rank as f64).powf(RANK_POWER)));
    let scale = crossings / shares.iter().sum::<f64>();
    // The largest town just fits its square of the country.
    let spacing = (BLOCK * (scale.sqrt() + 8.0)).round();
    shares.shuffle(&mut random);

    let mut points = Vec::new();
    let mut roads = Vec::new();
    let mut towns = Vec::new();
    for (at, share) in shares.into_iter().enumerate() {
        let streets = town((share * scale).round() as usize, random.random());
        let town = Town { first: points.len(), side: streets.node_count().isqrt() };
        let margin = ((spacing - BLOCK * town.side as f64) / 2.0).round();
        let [x, y] = [at % side, at / side].map(|square| square as f64 * spacing + margin);
        points.extend(
            streets.positions().unwrap_or_default().iter().map(|&it| it + Point2::new(x, y)),
        );
        for (from, to, _) in streets.graph().arcs() {
            let is_two_way = streets.graph().arc_length(to, from).is_some();
            let ends = [from, to].map(|node| town.first as u32 + node.get());
            roads.extend((!is_two_way || from < to).then_some(Road { ends, is_two_way, bends: 1 }));
        }
        towns.push(town);
    }
    for (at, &town) in towns.iter().enumerate() {
        let east = towns.get(at + 1).filter(|_| (at + 1) % side > 0);
        for (neighbour, is_eastward) in [(east, true), (towns.get(at + side), false)] {
            let Some(neighbour) = neighbour else { continue };
            let count = random.random_range(1..=3);
            roads.extend((0..count).map(|road| Road {
                ends: [
                    town.gate(is_eastward, true, road, count),
                    neighbour.gate(is_eastward, false, road, count),
                ],
                is_two_way: true,
                bends: MAIN_ROAD_BENDS,
            }));
        }
    }
    bend(points, &roads, nodes, &mut random)
}

/// Adds shape points to the roads until there are about `nodes` in all.
fn bend(
    mut points: Vec<Point2>,
    roads: &[Road],
    nodes: usize,
    random: &mut ChaCha8Rng,
) -> RoadNetwork {
    let shares: usize = roads.iter().map(|road| road.bends).sum();
    let mean = nodes.saturating_sub(points.len()) as f64 / shares as f64;
    let mut arcs = Vec::new();
    for road in roads {
        let [start, end] = road.ends.map(|node| points[node as usize]);
        let count = (2.0 * mean * road.bends as f64 * random.random::<f64>()
            + random.random::<f64>()) as u32;
        let sway = 0.2 * start.distance(end) / f64::from(count + 1);
        let mut last = road.ends[0];
        for step in 1..=count + 1 {
            let next = if step > count { road.ends[1] } else { points.len() as u32 };
            if step <= count {
                let straight = start + (end - start) * (f64::from(step) / f64::from(count + 1));
                let [x, y] =
                    [straight.x, straight.y].map(|at| at + sway * random.random_range(-1.0..1.0));
                points.push(Point2::new(x.round(), y.round()));
            }
            let length = points[last as usize].distance(points[next as usize]).round();
            arcs.push((last, next, length));
            arcs.extend(road.is_two_way.then_some((next, last, length)));
            last = next;
        }
    }
    let arcs =
        arcs.into_iter().map(|(from, to, length)| (NodeId::new(from), NodeId::new(to), length));
    let network = Graph::from_arcs(points.len(), arcs).and_then(RoadNetwork::new);
    network
        .and_then(|roads| roads.with_positions(points, Units::METRES))
        .expect("a generated country is sound")
}
