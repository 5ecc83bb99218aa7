//! Leaves, and the matrix between the doors of each and its access doors.

use super::VipTree;
use super::cells::{INWARD, OUTWARD};
use super::leaf_search::LeafSearch;
use super::shape::NONE;
use crate::DoorId;

#[derive(Clone, Debug, Default)]
pub(super) struct Leaf {
    pub cells: Vec<u32>,
    /// The access doors first, in the node's order.
    pub doors: Vec<DoorId>,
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

impl VipTree {
    /// Numbers a leaf's doors, and finds its access doors, its matrices and its rooms' superior doors.
    pub(super) fn measure_leaf(&mut self, leaf: u32) {
        let (all, cells) = (&mut self.cells, std::mem::take(&mut self.leaves[leaf as usize].cells));
        let ports = cells.iter().flat_map(|&cell| &all.cells[cell as usize].ports);
        let mut doors: Vec<_> = ports
            .map(|port| (all.leaves_of(port.door).all(|other| other == leaf), port.door))
            .collect();
        doors.sort_unstable();
        doors.dedup();
        for (local, &(_, door)) in (0..).zip(&doors) {
            let sides = &all.hinges[door.index()].sides;
            let inside = sides
                .iter()
                .map(|side| side.0)
                .filter(|&cell| all.cells[cell as usize].leaf == leaf);
            let (dead_ends, others): (Vec<u32>, Vec<u32>) =
                inside.partition(|&cell| all.cells[cell as usize].ports.len() == 1);
            for &(cell, port) in sides {
                if all.cells[cell as usize].leaf == leaf {
                    let port = &mut all.cells[cell as usize].ports[port as usize];
                    // The way out of a dead end leads on too.
                    (port.local, port.leads_on) =
                        (local, others.len() > 1 || dead_ends.len() > 1 || dead_ends == [cell]);
                    port.dead_end = dead_ends.first().copied().unwrap_or(NONE);
                }
            }
        }
        let (access, doors) = (
            doors.partition_point(|door| !door.0),
            Vec::from_iter(doors.iter().map(|door| door.1)),
        );
        self.nodes[leaf as usize].doors = doors[..access].into();
        self.leaves[leaf as usize] = Leaf { cells, doors, ..Leaf::default() };

        for way in [OUTWARD, INWARD] {
            let search = |door| LeafSearch::from_door(self, leaf, door, 1 - way);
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
            self.fill_porches(leaf, way);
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
        4 * self.cells.len() + 4 * self.doors.len() + 32 * self.distances[OUTWARD].len()
    }
}
