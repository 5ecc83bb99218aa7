//! Places at random nodes. They are all different, until every node has been taken.

use std::collections::HashSet;

use graph::{NodeId, Place, Space};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A cluster's standard deviation, as a share of the space's width and height.
const CLUSTER_SPREAD: f64 = 0.02;
/// After this many draws fall on taken nodes or in holes, a cluster spills over to anywhere.
const MOST_MISSES: usize = 32;

/// `count` places, with every node equally likely. A longer list starts with the shorter one.
///
/// # Panics
/// If the space has no nodes.
pub fn uniform(space: &Space, count: usize, seed: u64) -> Vec<Place> {
    let mut draw = Draw::new(space, seed);
    (0..count).map(|_| draw.anywhere().into()).collect()
}

/// `count` places in about √count / 2 tight clusters, as huts gather in valleys. In a space
/// without coordinates they are uniform.
///
/// # Panics
/// If the space has no nodes.
pub fn clustered(space: &Space, count: usize, seed: u64) -> Vec<Place> {
    let mut draw = Draw::new(space, seed);
    let centres: Vec<_> = (0..count.isqrt().div_ceil(2)).map(|_| draw.any_node()).collect();
    let near = |&centre| {
        (0..MOST_MISSES).find_map(|_| draw.near(centre)).unwrap_or_else(|| draw.anywhere()).into()
    };
    centres.iter().cycle().take(count).map(near).collect()
}

struct Draw<'a> {
    space: &'a Space,
    random: ChaCha8Rng,
    taken: HashSet<NodeId>,
}

impl<'a> Draw<'a> {
    fn new(space: &'a Space, seed: u64) -> Self {
        Self { space, random: ChaCha8Rng::seed_from_u64(seed), taken: HashSet::new() }
    }

    fn any_node(&mut self) -> NodeId {
        loop {
            let node = NodeId::new(self.random.random_range(0..self.space.node_bound() as u32));
            if self.space.contains(node) {
                return node;
            }
        }
    }

    fn anywhere(&mut self) -> NodeId {
        if self.taken.len() == self.space.node_count() {
            self.taken.clear();
        }
        loop {
            let node = self.any_node();
            if self.taken.insert(node) {
                return node;
            }
        }
    }

    fn near(&mut self, centre: NodeId) -> Option<NodeId> {
        let (centre, bounds) = (self.space.position(centre)?, self.space.bounds()?);
        let x = centre.x + bell(&mut self.random) * CLUSTER_SPREAD * bounds.width();
        let y = centre.y + bell(&mut self.random) * CLUSTER_SPREAD * bounds.height();
        let anchors = self.space.anchors(self.space.snap([x, y]).ok()?);
        let &(node, _) = anchors.iter().min_by(|a, b| a.1.total_cmp(&b.1))?;
        self.taken.insert(node).then_some(node)
    }
}

/// Nearly normal, with variance 1, and the same on every platform.
pub(crate) fn bell(random: &mut ChaCha8Rng) -> f64 {
    (0..3).map(|_| random.random_range(-1.0..1.0)).sum()
}
