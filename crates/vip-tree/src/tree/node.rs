//! The nodes' matrices and the VIP-tree's rows, made or made again: sections 3.4.1 and 3.4.2 of the
//! thesis.
//!
//! 1. A node's doors are its children's access doors. Its matrix starts as theirs, laid over each other.
//! 2. The Floyd-Warshall algorithm closes it. A path inside the node is a run of paths inside its
//!    children, from one access door to another, so the result is exact.
//! 3. From the root down, a node's rows are its parent's matrix for the parent's own hubs, and that plus
//!    the parent's rows for the hubs above.

use std::collections::BTreeSet;

use super::VipTree;
use super::cells::{INWARD, NONE, OUTWARD};
use crate::DoorId;

#[derive(Clone, Debug, Default)]
pub(super) struct Node {
    pub children: Vec<u32>,
    /// Its children's access doors: its own access doors, and then its `joints`. A leaf has only
    /// its access doors here.
    pub doors: Vec<DoorId>,
    /// The number of its own hubs: the doors that join its children and lead nowhere else.
    pub joints: usize,
    /// Where its access doors are among its parent's doors.
    pub in_parent: Vec<u32>,
    /// Between each two of its doors, inside it.
    pub distances: Vec<f64>,
    /// The same for the next door on the way, and the child that the step crosses.
    pub hops: Vec<(u32, u32)>,
    /// The joints of all the nodes above it. Every path out of it has a highest one.
    pub hubs: usize,
    /// For each way, by access door and then hub from the root down: the distance inside the hub's
    /// node. Empty in an IP-tree.
    pub rows: [Vec<f64>; 2],
}

impl Node {
    #[inline]
    pub(super) fn access(&self) -> usize {
        self.doors.len() - self.joints
    }

    /// From one of its doors to another, or the other way round for an inward search.
    #[inline]
    pub(super) fn between(&self, from: usize, to: usize, way: usize) -> f64 {
        let (row, column) = if way == OUTWARD { (from, to) } else { (to, from) };
        self.distances[row * self.doors.len() + column]
    }

    /// All that its parent depends on.
    fn seen_from_parent(&self) -> (Vec<DoorId>, Vec<f64>) {
        let rows = self.distances.chunks(self.doors.len().max(1)).take(self.access());
        (
            self.doors[..self.access()].into(),
            rows.flat_map(|row| &row[..self.access()]).copied().collect(),
        )
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        size_of::<Self>()
            + 8 * self.doors.len()
            + 16 * self.distances.len()
            + 16 * self.rows[OUTWARD].len()
    }
}

/// Lowers each of `best` to `leg` plus the same one of `onward`.
#[inline]
pub(crate) fn relax(best: &mut [f64], leg: f64, onward: &[f64]) {
    for (best, onward) in best.iter_mut().zip(onward) {
        *best = if leg + onward < *best { leg + onward } else { *best };
    }
}

/// Turns a square matrix of arcs into one of shortest paths, each with its first hop.
fn floyd_warshall(count: usize, distances: &mut [f64], hops: &mut [(u32, u32)]) {
    for by in 0..count {
        let onward = distances[by * count..][..count].to_vec();
        for (row, hops) in distances.chunks_mut(count).zip(hops.chunks_mut(count)) {
            let leg = row[by];
            if leg.is_infinite() {
                continue;
            }
            let first_hop = hops[by];
            for to in 0..count {
                if leg + onward[to] < row[to] {
                    row[to] = leg + onward[to];
                    hops[to] = first_hop;
                }
            }
        }
    }
}

impl VipTree {
    /// Measures these leaves again, then the nodes above for as long as anything differs, and then the
    /// rows of all that is below those.
    pub(super) fn refresh<E>(
        &mut self,
        mut waiting: BTreeSet<u32>,
        step: impl Fn() -> Result<(), E>,
    ) -> Result<(), E> {
        let mut stale = BTreeSet::new();
        while let Some(node) = waiting.pop_first() {
            let before = self.nodes[node as usize].seen_from_parent();
            if (node as usize) < self.leaves.len() {
                self.measure_leaf(node);
            } else {
                self.measure_node(node);
                stale.extend(&self.nodes[node as usize].children);
            }
            if self.nodes[node as usize].seen_from_parent() != before
                && self.parents[node as usize] != NONE
            {
                waiting.insert(self.parents[node as usize]);
            }
            step()?;
        }
        while let Some(node) = stale.pop_last() {
            self.fill_rows(node);
            stale.extend(&self.nodes[node as usize].children);
        }
        Ok(())
    }

    /// The lowest node that is at or above both.
    #[inline]
    pub(super) fn common_ancestor(&self, mut a: u32, mut b: u32) -> u32 {
        while a != b {
            // A node is numbered before its parent, so the lesser is not above the other.
            let lesser = a.min(b);
            b = a.max(b);
            a = self.parents[lesser as usize];
        }
        a
    }

    fn measure_node(&mut self, id: u32) {
        let children = std::mem::take(&mut self.nodes[id as usize].children);
        // Doors sort by this key, which puts the joints last.
        let key = |&door: &DoorId| {
            let lowest_holder =
                self.cells.leaves_of(door).reduce(|a, b| self.common_ancestor(a, b));
            (lowest_holder == Some(id), door)
        };
        let keys_of = |&child: &u32| {
            let child = &self.nodes[child as usize];
            Vec::from_iter(child.doors[..child.access()].iter().map(key))
        };
        let keys_by_child: Vec<_> = children.iter().map(keys_of).collect();
        let mut doors = keys_by_child.concat();
        doors.sort_unstable();
        doors.dedup();

        let count = doors.len();
        let mut distances = vec![f64::INFINITY; count * count];
        let mut hops = vec![(NONE, NONE); count * count];
        for (&child, keys) in children.iter().zip(keys_by_child) {
            let below = &mut self.nodes[child as usize];
            below.in_parent =
                keys.iter().map(|key| doors.partition_point(|door| door < key) as u32).collect();
            for (a, &from) in below.in_parent.iter().enumerate() {
                for (b, &to) in below.in_parent.iter().enumerate() {
                    let pair = from as usize * count + to as usize;
                    let distance = below.between(a, b, OUTWARD);
                    if distance < distances[pair] {
                        distances[pair] = distance;
                        hops[pair] = (to, child);
                    }
                }
            }
        }
        floyd_warshall(count, &mut distances, &mut hops);

        let node = &mut self.nodes[id as usize];
        node.children = children;
        node.distances = distances;
        node.hops = hops;
        node.joints = doors.iter().filter(|&&(is_joint, _)| is_joint).count();
        node.doors = doors.iter().map(|&(_, door)| door).collect();
    }

    /// From its parent's rows and matrix.
    fn fill_rows(&mut self, id: u32) {
        let (lower, higher) = self.nodes.split_at_mut(self.parents[id as usize] as usize);
        let node = &mut lower[id as usize];
        let parent = &higher[0];
        node.hubs = parent.hubs + parent.joints;
        for way in [OUTWARD, INWARD].into_iter().filter(|_| self.is_vivid) {
            node.rows[way].clear();
            node.rows[way].resize(node.in_parent.len() * node.hubs, f64::INFINITY);
            for (row, &door) in node.rows[way].chunks_mut(node.hubs.max(1)).zip(&node.in_parent) {
                let (above, joints) = row.split_at_mut(parent.hubs);
                for (exit, onward) in parent.rows[way].chunks(parent.hubs.max(1)).enumerate() {
                    relax(above, parent.between(door as usize, exit, way), onward);
                }
                for (joint, distance) in (parent.access()..).zip(joints) {
                    *distance = parent.between(door as usize, joint, way);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::tree::samples::corridor;
    use crate::{DoorId, VipTree};

    #[test]
    fn a_repair_leaves_the_matrices_and_rows_of_a_new_build() {
        let mut tree = VipTree::builder(corridor(40)).build().unwrap();
        for door in [3, 17, 18, 30].map(DoorId::new) {
            tree.close_door(door).unwrap();
            let built = VipTree::builder(tree.venue()).build().unwrap();
            for (repaired, built) in tree.nodes.iter().zip(&built.nodes) {
                assert_eq!(repaired.distances, built.distances);
                assert_eq!(repaired.rows, built.rows);
            }
        }
    }
}
