//! Leaves: a search inside one, and the matrix between its doors and its access doors.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use geom::Sight;

use super::VipTree;
use super::cells::{INWARD, OUTWARD, Port};
use super::shape::NONE;
use crate::DoorId;

#[derive(Clone, Debug, Default)]
pub(super) struct Leaf {
    pub cells: Vec<u32>,
    /// The access doors first, in the node's order.
    pub doors: Vec<DoorId>,
    /// Whether each door leads on to another in the leaf. Most lead only to a dead end.
    leads_on: Vec<bool>,
    /// For each way, by door and then access door: the distance inside the leaf, to the access door
    /// or from it.
    pub distances: [Vec<f64>; 2],
    /// The same for the next hop toward the access door.
    pub hops: [Vec<Hop>; 2],
}

/// One step of a path: across a cell, to a door of the leaf.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hop {
    pub cell: u32,
    /// `NONE` where the path ends.
    pub door: u32,
}

/// Dijkstra's algorithm among a leaf's doors.
///
/// A path never does better by crossing one room twice in a row, so a door leads only into its other
/// cells. A hallway is then crossed just from the few doors that one comes in by.
pub(super) struct LeafSearch {
    pub distances: Vec<f64>,
    /// Toward the start.
    pub hops: Vec<Hop>,
    /// Each time that a cell was entered: the cell, the port, and the distance.
    pub entries: Vec<(u32, u32, f64)>,
    open: BinaryHeap<Reverse<(u64, u32)>>,
}

pub(super) enum Start<'a> {
    Door(u32),
    Inside { room: u32, sight: &'a Sight },
}

impl VipTree {
    /// Reaches the doors that lead on, and those that are `wanted`.
    pub(super) fn search_leaf(
        &self,
        leaf: u32,
        start: Start<'_>,
        way: usize,
        wanted: impl Fn(&Port) -> bool,
    ) -> LeafSearch {
        let (all, doors, leads_on) =
            (&self.cells, &self.leaves[leaf as usize].doors, &self.leaves[leaf as usize].leads_on);
        let (distances, hops) =
            (vec![f64::INFINITY; doors.len()], vec![Hop { cell: NONE, door: NONE }; doors.len()]);
        let mut search =
            LeafSearch { distances, hops, entries: Vec::new(), open: BinaryHeap::new() };
        let cross = |search: &mut LeafSearch, hop: Hop, from: &Sight, behind: f64| {
            let ports = &all.cells[hop.cell as usize].ports;
            // The way out of a dead end that one starts in leads on too.
            for port in ports
                .iter()
                .filter(|port| leads_on[port.local as usize] || ports.len() == 1 || wanted(port))
            {
                let best = &mut search.distances[port.local as usize];
                if behind < *best && all.lets_out(port, way) {
                    let distance = behind + all.across(&self.venue, hop.cell, from, port);
                    if distance < *best {
                        (*best, search.hops[port.local as usize]) = (distance, hop);
                        search.open.push(Reverse((distance.to_bits(), port.local)));
                    }
                }
            }
        };
        match start {
            Start::Inside { room, sight } => {
                cross(&mut search, Hop { cell: room, door: NONE }, sight, 0.0)
            }
            Start::Door(door) => {
                search.distances[door as usize] = 0.0;
                search.open.push(Reverse((0, door)));
            }
        }
        while let Some(Reverse((bits, door))) = search.open.pop() {
            let (behind, came_by) =
                (search.distances[door as usize], search.hops[door as usize].cell);
            let sides = all.hinges[doors[door as usize].index()].sides.iter();
            for &(cell, at) in sides.filter(|side| bits == behind.to_bits() && side.0 != came_by) {
                let port = &all.cells[cell as usize].ports[at as usize];
                if all.cells[cell as usize].leaf == leaf && all.lets_out(port, 1 - way) {
                    search.entries.push((cell, at, behind));
                    cross(&mut search, Hop { cell, door }, &port.sight, behind);
                }
            }
        }
        search
    }

    /// Numbers a leaf's doors, and finds its access doors, its matrices and its rooms' superior doors.
    pub(super) fn measure_leaf(&mut self, leaf: u32) {
        let (all, cells) = (&mut self.cells, std::mem::take(&mut self.leaves[leaf as usize].cells));
        let ports = cells.iter().flat_map(|&cell| &all.cells[cell as usize].ports);
        let mut doors: Vec<_> = ports
            .map(|port| (all.leaves_of(port.door).all(|other| other == leaf), port.door))
            .collect();
        doors.sort_unstable();
        doors.dedup();
        let mut leads_on = Vec::new();
        for (local, &(_, door)) in (0..).zip(&doors) {
            let mut ways_on = 0;
            for &(cell, port) in &all.hinges[door.index()].sides {
                let cell = &mut all.cells[cell as usize];
                if cell.leaf == leaf {
                    cell.ports[port as usize].local = local;
                    ways_on += usize::from(cell.ports.len() > 1);
                }
            }
            leads_on.push(ways_on > 1);
        }
        let (access, doors) = (
            doors.partition_point(|door| !door.0),
            Vec::from_iter(doors.iter().map(|door| door.1)),
        );
        self.nodes[leaf as usize].doors = doors[..access].into();
        self.leaves[leaf as usize] = Leaf { cells, doors, leads_on, ..Leaf::default() };

        for way in [OUTWARD, INWARD] {
            let search = |door| self.search_leaf(leaf, Start::Door(door), 1 - way, |_| true);
            let searches: Vec<_> = (0..access as u32).map(search).collect();
            let own = &mut self.leaves[leaf as usize];
            let entries = || {
                (0..own.doors.len()).flat_map(|door| {
                    searches.iter().map(move |search| (search.distances[door], search.hops[door]))
                })
            };
            (own.distances[way], own.hops[way]) = entries().unzip();

            // The doors that those searches entered a room by are all that its paths need.
            own.cells
                .iter()
                .for_each(|&cell| self.cells.cells[cell as usize].superior[way].clear());
            for &(cell, port, _) in searches.iter().flat_map(|search| &search.entries) {
                let superior = &mut self.cells.cells[cell as usize].superior[way];
                if !superior.contains(&port) {
                    superior.push(port);
                }
            }
        }
        self.nodes[leaf as usize].distances =
            self.leaves[leaf as usize].distances[OUTWARD][..access * access].into();
    }
}

impl Leaf {
    pub(super) fn of(cells: Vec<u32>) -> Self {
        Self { cells, ..Self::default() }
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        4 * self.cells.len() + 5 * self.doors.len() + 32 * self.distances[OUTWARD].len()
    }
}
