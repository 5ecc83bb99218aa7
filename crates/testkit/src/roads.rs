//! Small road networks with whole weights, and all their distances by Floyd and Warshall's method.

use graph::{Graph, NodeId, RoadNetwork, Units};
use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::Random;

/// A network, and the truth about it.
pub struct Town {
    /// Perhaps one-way, in pieces, with zero, huge, parallel and self arcs and coincident positions.
    pub roads: RoadNetwork,
    /// Lengths are whole numbers of this fraction of a unit.
    pub parts: u64,
    /// The distance in parts between each two nodes.
    pub distances: Vec<Vec<Option<u64>>>,
}

impl Town {
    /// Of up to about `side`² nodes.
    pub fn new(random: &mut Random, side: u32) -> Self {
        let (columns, rows) = (random.random_range(1..=side), random.random_range(1..=side));
        let (count, parts) = (columns * rows, *[1, 1, 10].choose(random).unwrap());
        let [missing, one_way, huge] = [[0.0, 0.1, 0.5], [0.0, 0.2, 1.0], [0.0, 0.0, 0.05]]
            .map(|odds| *odds.choose(random).unwrap());
        let (longest, mut arcs) = (*[3, 10, 500].choose(random).unwrap(), Vec::new());
        for node in 0..count {
            let anywhere =
                if random.random_bool(0.1) { random.random_range(0..count) } else { count };
            for other in
                [node + 1, node + columns, anywhere].into_iter().filter(|&other| other < count)
            {
                let ticks = match random.random_bool(huge) {
                    true => *[1 << 29, u64::from(u32::MAX), 1 << 44].choose(random).unwrap(),
                    false => random.random_range(0..longest),
                };
                let mut both = [(node, other, ticks), (other, node, ticks)];
                both.rotate_left(random.random_range(0..2));
                let kept = if random.random_bool(missing) {
                    0
                } else {
                    2 - usize::from(random.random_bool(one_way))
                };
                arcs.extend(&both[..kept]);
            }
        }

        let apart = |a: u32| (0..count).map(|b| (a == b).then_some(0)).collect();
        let mut distances: Vec<Vec<Option<u64>>> = (0..count).map(apart).collect();
        let improve = |best: &mut Option<u64>, ticks: Option<u64>| {
            *best = ticks.into_iter().chain(*best).min()
        };
        arcs.iter().for_each(|&(a, b, ticks)| {
            improve(&mut distances[a as usize][b as usize], Some(ticks))
        });
        for by in 0..count as usize {
            let onward = distances[by].clone();
            for (leg, row) in distances.iter_mut().filter_map(|row| Some((row[by]?, row))) {
                row.iter_mut()
                    .zip(&onward)
                    .for_each(|(best, rest)| improve(best, rest.map(|rest| leg + rest)));
            }
        }

        let arcs = arcs
            .iter()
            .map(|&(a, b, ticks)| (NodeId::new(a), NodeId::new(b), ticks as f64 / parts as f64));
        let mut roads = RoadNetwork::new(Graph::from_arcs(count as usize, arcs).unwrap()).unwrap();
        if let Some(crowding) = [None, Some(1), Some(3)].choose(random).unwrap() {
            let position =
                |node: u32| [node % columns, node / columns].map(|at| f64::from(at / crowding));
            roads = roads.with_positions((0..count).map(position), Units::METRES).unwrap();
        }
        Self { roads, parts, distances }
    }

    /// Every node.
    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + Clone + use<> {
        (0..self.distances.len() as u32).map(NodeId::new)
    }

    /// The distance in the network's unit.
    pub fn distance(&self, from: NodeId, to: NodeId) -> Option<f64> {
        self.distances[from.index()][to.index()].map(|ticks| ticks as f64 / self.parts as f64)
    }
}
