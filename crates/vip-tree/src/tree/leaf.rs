//! Leaves, and the matrix between the doors of each and its access doors: section 3.4.1 of the thesis.
//!
//! 1. A leaf's doors are numbered, its access doors first.
//! 2. One search inside the leaf from each access door, and one back to it, fill the matrices.
//! 3. The doors by which those searches entered a room are its *superior doors*.
//!
//! A shortest path from a point to an access door leaves the point's room by some door, and from there
//! on it may as well be the path that the search found. So only superior doors need to be tried.

use super::VipTree;
use super::cells::{Cells, INWARD, NONE, OUTWARD};
use super::leaf_search::{Hop, LeafSearch};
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

impl VipTree {
    /// Numbers a leaf's doors, and finds its access doors, its matrices and its rooms' superior doors.
    pub(super) fn measure_leaf(&mut self, leaf: u32) {
        let cells = std::mem::take(&mut self.leaves[leaf as usize].cells);
        let (doors, access) = list_doors(&self.cells, leaf, &cells);
        for (local, &door) in (0..).zip(&doors) {
            mark_ports(&mut self.cells, leaf, door, local);
        }
        self.nodes[leaf as usize].doors = doors[..access].into();
        self.leaves[leaf as usize] = Leaf { cells, doors, ..Leaf::default() };

        for way in [OUTWARD, INWARD] {
            let search = |door| LeafSearch::from_door(self, leaf, door, 1 - way);
            let searches: Vec<_> = (0..access as u32).map(search).collect();
            let own = &mut self.leaves[leaf as usize];
            let matrix = (0..own.doors.len()).flat_map(|door| {
                searches.iter().map(move |search| (search.distances[door], search.hops[door]))
            });
            (own.distances[way], own.hops[way]) = matrix.unzip();

            for &cell in &own.cells {
                self.cells.cells[cell as usize].superior[way].clear();
            }
            for entry in searches.iter().flat_map(|search| &search.entries) {
                let superior = &mut self.cells.cells[entry.cell as usize].superior[way];
                if !superior.contains(&entry.port) {
                    superior.push(entry.port);
                }
            }
            self.fill_sole_doors(leaf, way);
        }
        self.nodes[leaf as usize].distances =
            self.leaves[leaf as usize].distances[OUTWARD][..access * access].into();
    }
}

/// The doors of a leaf's cells, with the access doors first; and the number of those.
fn list_doors(all: &Cells, leaf: u32, cells: &[u32]) -> (Vec<DoorId>, usize) {
    let is_inner = |door| all.leaves_of(door).all(|other| other == leaf);
    let ports = cells.iter().flat_map(|&cell| &all.cells[cell as usize].ports);
    let mut doors: Vec<_> = ports.map(|port| (is_inner(port.door), port.door)).collect();
    doors.sort_unstable();
    doors.dedup();
    let access = doors.partition_point(|&(is_inner, _)| !is_inner);
    (doors.iter().map(|&(_, door)| door).collect(), access)
}

/// Tells a door's ports in a leaf its number there, and what lies beyond it.
fn mark_ports(all: &mut Cells, leaf: u32, door: DoorId, local: u32) {
    let sides = &all.doorways[door.index()].sides;
    let inside =
        sides.iter().map(|side| side.0).filter(|&cell| all.cells[cell as usize].leaf == leaf);
    let (dead_ends, others): (Vec<u32>, Vec<u32>) =
        inside.partition(|&cell| all.cells[cell as usize].ports.len() == 1);
    for &(cell, port) in sides {
        if all.cells[cell as usize].leaf == leaf {
            let port = &mut all.cells[cell as usize].ports[port as usize];
            port.local = local;
            // The way out of a dead end leads on too.
            port.leads_on = others.len() > 1 || dead_ends.len() > 1 || dead_ends == [cell];
            port.dead_end = dead_ends.first().copied().unwrap_or(NONE);
        }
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tree::samples::corridor;

    #[test]
    fn a_matrix_has_the_way_along_the_corridor_to_each_access_door() {
        let tree = VipTree::builder(corridor(30)).build().unwrap();
        for (leaf, node) in tree.leaves.iter().zip(&tree.nodes) {
            assert!((1..=2).contains(&node.doors.len()));
            let pairs = leaf
                .doors
                .iter()
                .flat_map(|door| node.doors.iter().map(move |access| (door, access)));
            let along =
                Vec::from_iter(pairs.map(|(a, b)| 2.0 * f64::from(a.get().abs_diff(b.get()))));
            assert_eq!(leaf.distances, [along.clone(), along]);
        }
    }

    #[test]
    fn a_room_has_a_superior_door_toward_each_access_door() {
        let tree = VipTree::builder(corridor(30)).build().unwrap();
        for room in &tree.cells.cells {
            let access = tree.nodes[room.leaf as usize].doors.len();
            assert_eq!(room.superior.each_ref().map(|doors| doors.len()), [access; 2]);
        }
    }
}
