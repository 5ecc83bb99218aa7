//! Dijkstra's algorithm among a leaf's doors.
//!
//! A path never does better by crossing one room twice in a row, so a door leads only into its other
//! cells. A hallway is then crossed just from the few doors that one comes in by.

use graph::large::prefetch;
use ssad::Queue;

use super::VipTree;
use super::cells::{NONE, Port};
use crate::Spot;

/// To no more doors than this, a walk round corners is measured from the door, which keeps what it
/// finds for later queries.
const FEW_DOORS: usize = 8;

/// One step of a path: across a cell, to a door of the leaf.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hop {
    pub cell: u32,
    /// `NONE` where the path ends.
    pub door: u32,
}

/// One way into a cell.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub cell: u32,
    /// The position of its door among the cell's.
    pub port: u32,
    pub distance: f64,
}

/// It reaches the doors that lead on, and those of the dead ends that are `wanted`.
///
/// It keeps its own tree of paths beside the shared queue. A door's parent is a cell as well as a door,
/// and a search is small and made afresh. On `ssad::Dijkstra`, with a list of the cells beside it,
/// nearest queries and door updates took up to 12% more instructions.
#[derive(Debug)]
pub(super) struct LeafSearch {
    leaf: u32,
    way: usize,
    pub distances: Vec<f64>,
    /// Toward the start.
    pub hops: Vec<Hop>,
    /// Each time that a cell was entered.
    pub entries: Vec<Entry>,
    open: Queue<f64, u32>,
}

impl LeafSearch {
    fn new(tree: &VipTree, leaf: u32, way: usize) -> Self {
        let doors = tree.leaves[leaf as usize].doors.len();
        Self {
            leaf,
            way,
            distances: vec![f64::INFINITY; doors],
            hops: vec![Hop { cell: NONE, door: NONE }; doors],
            entries: Vec::with_capacity(16),
            open: Queue::with_capacity(64),
        }
    }

    /// A whole search, to every door.
    pub(super) fn from_door(tree: &VipTree, leaf: u32, door: u32, way: usize) -> Self {
        let mut search = Self::new(tree, leaf, way);
        search.distances[door as usize] = 0.0;
        search.open.push(0.0, door);
        search.finish(tree, |_| true)
    }

    /// A search that has reached the doors of the spot's room.
    pub(super) fn from_spot(
        tree: &VipTree,
        from: Spot,
        way: usize,
        wanted: impl Fn(u32) -> bool,
    ) -> Self {
        let room = &tree.cells.cells[from.room.index()];
        let mut search = Self::new(tree, room.leaf, way);
        let shape = tree.venue.interior(from.room);
        let sight = shape.sight(from.point);
        let mut needed = room.ports.iter().filter(|port| port.leads_on || wanted(port.dead_end));
        let is_from_doors = !shape.polygon().is_convex() && needed.nth(FEW_DOORS).is_none();
        let across = |port: &Port| match is_from_doors {
            true => shape.distance_between(&port.sight, &sight),
            false => shape.distance_between(&sight, &port.sight),
        };
        search.cross(tree, Hop { cell: from.room.get(), door: NONE }, across, 0.0, &wanted);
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
        self.open.least_key()
    }

    /// Goes through the nearest door.
    pub(super) fn step(&mut self, tree: &VipTree, wanted: &impl Fn(u32) -> bool) {
        let Some((distance, door)) = self.open.pop() else { return };
        if distance > self.distances[door as usize] {
            return;
        }
        let came_by = self.hops[door as usize].cell;
        let id = tree.leaves[self.leaf as usize].doors[door as usize];
        let sides = tree.cells.doorways[id.index()].sides.iter();
        for &(cell, port) in sides.filter(|side| side.0 != came_by) {
            let entered = &tree.cells.cells[cell as usize];
            if entered.leaf == self.leaf && entered.ports[port as usize].lets_out(1 - self.way) {
                self.entries.push(Entry { cell, port, distance });
                let sight = &entered.ports[port as usize].sight;
                let across = |to: &Port| tree.cells.across(&tree.venue, cell, sight, &to.sight);
                if !entered.is_end_only {
                    self.cross(tree, Hop { cell, door }, across, distance, wanted);
                }
            }
        }
    }

    #[inline]
    fn cross(
        &mut self,
        tree: &VipTree,
        hop: Hop,
        across: impl Fn(&Port) -> f64,
        behind: f64,
        wanted: &impl Fn(u32) -> bool,
    ) {
        let ports = tree.cells.cells[hop.cell as usize].ports.iter();
        for port in ports.filter(|port| port.leads_on || wanted(port.dead_end)) {
            let best = &mut self.distances[port.local as usize];
            if behind < *best && port.lets_out(self.way) {
                let distance = behind + across(port);
                if distance < *best {
                    *best = distance;
                    self.hops[port.local as usize] = hop;
                    self.open.push(distance, port.local);
                    prefetch(&tree.cells.doorways[port.door.index()..][..1]);
                }
            }
        }
    }
}
