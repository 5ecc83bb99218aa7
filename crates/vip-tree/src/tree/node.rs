//! The nodes' matrices, and the VIP-tree's rows, made or made again.

use std::collections::BTreeSet;

use super::VipTree;
use super::cells::{INWARD, OUTWARD};
use super::shape::NONE;
use crate::DoorId;

#[derive(Clone, Debug, Default)]
pub(super) struct Node {
    pub children: Vec<u32>,
    /// Its children's access doors: its own access doors, and then its `joints`. A leaf has only
    /// its access doors here.
    pub doors: Vec<DoorId>,
    /// The number of doors that join its children and lead nowhere else.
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
    fn face(&self) -> (Vec<DoorId>, Vec<f64>) {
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
pub(super) fn relax(best: &mut [f64], leg: f64, onward: &[f64]) {
    for (best, onward) in best.iter_mut().zip(onward) {
        *best = if leg + onward < *best { leg + onward } else { *best };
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
            let before = self.nodes[node as usize].face();
            if (node as usize) < self.leaves.len() {
                self.measure_leaf(node);
            } else {
                self.measure_node(node);
                stale.extend(&self.nodes[node as usize].children);
            }
            if self.nodes[node as usize].face() != before && self.parents[node as usize] != NONE {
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
            (a, b) = (self.parents[a.min(b) as usize], a.max(b));
        }
        a
    }

    fn measure_node(&mut self, id: u32) {
        let children = std::mem::take(&mut self.nodes[id as usize].children);
        let key = |&door: &DoorId| {
            (self.cells.leaves_of(door).reduce(|a, b| self.common_ancestor(a, b)) == Some(id), door)
        };
        let keys = |&child: &u32| {
            Vec::from_iter(
                self.nodes[child as usize].doors[..self.nodes[child as usize].access()]
                    .iter()
                    .map(key),
            )
        };
        let each: Vec<Vec<_>> = children.iter().map(keys).collect();
        let mut doors = each.concat();
        doors.sort_unstable();
        doors.dedup();

        let count = doors.len();
        let (mut distances, mut hops) =
            (vec![f64::INFINITY; count * count], vec![(NONE, NONE); count * count]);
        for (&child, keys) in children.iter().zip(each) {
            let below = &mut self.nodes[child as usize];
            below.in_parent =
                keys.iter().map(|key| doors.partition_point(|door| door < key) as u32).collect();
            for (a, &from) in below.in_parent.iter().enumerate() {
                for (b, &to) in below.in_parent.iter().enumerate() {
                    let (cell, distance) =
                        (from as usize * count + to as usize, below.between(a, b, OUTWARD));
                    if distance < distances[cell] {
                        (distances[cell], hops[cell]) = (distance, (to, child));
                    }
                }
            }
        }
        for by in 0..count {
            let onward = distances[by * count..][..count].to_vec();
            for (row, hops) in distances.chunks_mut(count).zip(hops.chunks_mut(count)) {
                let (leg, hop) = (row[by], hops[by]);
                for to in (0..count).take_while(|_| leg.is_finite()) {
                    if leg + onward[to] < row[to] {
                        (row[to], hops[to]) = (leg + onward[to], hop);
                    }
                }
            }
        }
        let node = &mut self.nodes[id as usize];
        (node.children, node.distances, node.hops) = (children, distances, hops);
        (node.joints, node.doors) =
            (doors.iter().filter(|door| door.0).count(), doors.iter().map(|door| door.1).collect());
    }

    /// From its parent's rows and matrix.
    fn fill_rows(&mut self, id: u32) {
        let (lower, higher) = self.nodes.split_at_mut(self.parents[id as usize] as usize);
        let (node, parent) = (&mut lower[id as usize], &higher[0]);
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
