//! Dijkstra's algorithm among a leaf's doors.
//!
//! A path never does better by crossing one room twice in a row, so a door leads only into its other
//! cells. A hallway is then crossed just from the few doors that one comes in by.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use geom::Sight;
use graph::large::prefetch;

use super::VipTree;
use super::cells::OUTWARD;
use super::leaf::Hop;
use super::shape::NONE;
use crate::Spot;

/// It reaches the doors that lead on, and those of the dead ends that are `wanted`.
#[derive(Debug)]
pub(super) struct LeafSearch {
    leaf: u32,
    way: usize,
    pub distances: Vec<f64>,
    /// Toward the start.
    pub hops: Vec<Hop>,
    /// Each time that a cell was entered: the cell, the port, and the distance.
    pub entries: Vec<(u32, u32, f64)>,
    open: BinaryHeap<Reverse<(u64, u32)>>,
}

impl LeafSearch {
    fn new(tree: &VipTree, leaf: u32, way: usize) -> Self {
        let doors = tree.leaves[leaf as usize].doors.len();
        let (distances, hops) =
            (vec![f64::INFINITY; doors], vec![Hop { cell: NONE, door: NONE }; doors]);
        Self {
            leaf,
            way,
            distances,
            hops,
            entries: Vec::with_capacity(16),
            open: BinaryHeap::with_capacity(64),
        }
    }

    /// A whole search, to every door.
    pub(super) fn from_door(tree: &VipTree, leaf: u32, door: u32, way: usize) -> Self {
        let mut search = Self::new(tree, leaf, way);
        search.distances[door as usize] = 0.0;
        search.open.push(Reverse((0, door)));
        search.finish(tree, |_| true)
    }

    /// A search that has reached the doors of the spot's room.
    pub(super) fn from_spot(tree: &VipTree, from: Spot, wanted: impl Fn(u32) -> bool) -> Self {
        let mut search = Self::new(tree, tree.cells.cells[from.room.index()].leaf, OUTWARD);
        let sight = tree.venue.shape(from.room).sight(from.point);
        search.cross(tree, Hop { cell: from.room.get(), door: NONE }, &sight, 0.0, &wanted);
        search
    }

    pub(super) fn finish(mut self, tree: &VipTree, wanted: impl Fn(u32) -> bool) -> Self {
        while !self.open.is_empty() {
            self.step(tree, &wanted);
        }
        self
    }

    /// No entry that is still to come is nearer than this.
    #[inline]
    pub(super) fn least(&self) -> f64 {
        self.open.peek().map_or(f64::INFINITY, |door| f64::from_bits(door.0.0))
    }

    /// Goes through the nearest door.
    pub(super) fn step(&mut self, tree: &VipTree, wanted: &impl Fn(u32) -> bool) {
        let Some(Reverse((bits, door))) = self.open.pop() else { return };
        let (behind, came_by) = (self.distances[door as usize], self.hops[door as usize].cell);
        let id = tree.leaves[self.leaf as usize].doors[door as usize];
        let sides = tree.cells.hinges[id.index()].sides.iter();
        for &(cell, at) in sides.filter(|side| bits == behind.to_bits() && side.0 != came_by) {
            let entered = &tree.cells.cells[cell as usize];
            if entered.leaf == self.leaf && entered.ports[at as usize].lets_out(1 - self.way) {
                self.entries.push((cell, at, behind));
                self.cross(
                    tree,
                    Hop { cell, door },
                    &entered.ports[at as usize].sight,
                    behind,
                    wanted,
                );
            }
        }
    }

    #[inline]
    fn cross(
        &mut self,
        tree: &VipTree,
        hop: Hop,
        from: &Sight,
        behind: f64,
        wanted: &impl Fn(u32) -> bool,
    ) {
        let ports = tree.cells.cells[hop.cell as usize].ports.iter();
        for port in ports.filter(|port| port.leads_on || wanted(port.dead_end)) {
            let best = &mut self.distances[port.local as usize];
            if behind < *best && port.lets_out(self.way) {
                let distance = behind + tree.cells.across(&tree.venue, hop.cell, from, port);
                if distance < *best {
                    (*best, self.hops[port.local as usize]) = (distance, hop);
                    self.open.push(Reverse((distance.to_bits(), port.local)));
                    prefetch(&tree.cells.hinges[port.door.index()..][..1]);
                }
            }
        }
    }
}
