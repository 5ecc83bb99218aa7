//! Paths: sections 3.5.2 and 3.5.3 of the thesis.
//!
//! 1. Climb from both ends to the root, and find the door at which the two climbs meet best.
//! 2. Go down from it to each end. At each node, the next hops of its matrix split a step into steps
//!    across its children, and at a leaf into steps across cells.
//! 3. Walk across each room, round its corners (`route`).
//!
//! Each hop was stored with the distance that it gives, so the steps add up to the distance.

use rustc_hash::FxHashMap;

use super::cells::{INWARD, NONE, OUTWARD, Port};
use super::distance::Reach;
use super::{Route, VipTree};
use crate::{DoorId, Spot};

/// A door of a node that is above both ends. The least is the shortest, and then the highest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Meeting {
    /// The length by way of it. Floats that are not negative order as their bits do.
    length_bits: u64,
    /// How far the node is below the root.
    depth: usize,
    door: usize,
}

/// Where the ascents from the two ends meet best.
fn best_meeting(up: &[(u32, Reach)], down: &[(u32, Reach)]) -> Option<Meeting> {
    let from_the_root = up.iter().rev().zip(down.iter().rev());
    let shared = from_the_root.take_while(|(up, down)| up.0 == down.0);
    let meetings = shared.enumerate().flat_map(|(depth, ((_, outward), (_, inward)))| {
        let lengths = outward.iter().zip(inward).map(|(there, on)| (there + on).to_bits());
        lengths.enumerate().map(move |(door, length_bits)| Meeting { length_bits, depth, door })
    });
    meetings.min()
}

/// Each cell that a path crosses, with the door that it leaves by.
pub(super) type Steps = Vec<(u32, DoorId)>;

/// Over links that cost nothing, a way that comes back to a door ties with one that does not.
fn without_loops(steps: Steps) -> Steps {
    let last: FxHashMap<DoorId, usize> = steps.iter().map(|step| step.1).zip(0..).collect();
    let next = |&at: &usize| Some(last[&steps.get(at)?.1] + 1);
    std::iter::successors(Some(0), next).filter_map(|at| steps.get(at).copied()).collect()
}

impl VipTree {
    /// A shortest path, in time proportional to its doors and to the tree's height. `None` if there
    /// is none, or a spot is from another venue.
    pub fn path(&self, from: Spot, to: Spot) -> Option<Route> {
        let length = self.distance(from, to)?;
        let up = self.ascent(from, OUTWARD);
        let down = self.ascent(to, INWARD);
        let meeting = best_meeting(&up, &down);
        let by_hubs = meeting.map_or(f64::INFINITY, |meeting| f64::from_bits(meeting.length_bits));

        let steps = self.steps_in_leaf(from, to, by_hubs).or_else(|| {
            let Meeting { depth, door, .. } = meeting?;
            let mut steps = Steps::new();
            self.join(from, &up[..up.len() - depth], door, OUTWARD, &mut steps);
            self.join(to, &down[..down.len() - depth], door, INWARD, &mut steps);
            Some(steps)
        })?;
        Some(self.draw([from, to], &without_loops(steps), length))
    }

    /// The steps of the shortest path that stays in one leaf, if it is no longer than `limit`.
    fn steps_in_leaf(&self, from: Spot, to: Spot, limit: f64) -> Option<Steps> {
        let leaf = self.leaf_of_room[from.room.index()];
        if leaf != self.leaf_of_room[to.room.index()] {
            return None;
        }
        let search = self.search_toward(from, OUTWARD, |room| room == to.room.get());
        let arrival = self.arrive(from, &search, to);
        if arrival.distance > limit {
            return None;
        }
        let ports = &self.cells.cells[to.room.index()].ports;
        let mut door = arrival.port.map_or(NONE, |port| ports[port as usize].local);
        let mut steps = Steps::new();
        while let Some(hop) = search.hops.get(door as usize) {
            steps.push((hop.cell, self.leaves[leaf as usize].doors[door as usize]));
            door = hop.door;
        }
        steps.reverse();
        Some(steps)
    }

    /// Each node from a spot's leaf to the root, with the distances inside it to its doors.
    fn ascent(&self, spot: Spot, way: usize) -> Vec<(u32, Reach)> {
        let leaf = (self.cells.cells[spot.room.index()].leaf, self.reach_access(spot, way));
        let above = |(node, reach): &(u32, Reach)| {
            let parent = self.parents[*node as usize];
            (parent != NONE).then(|| (parent, self.climb(*node, reach, way)))
        };
        std::iter::successors(Some(leaf), above).collect()
    }

    /// Adds the steps between a spot and a door of the last node of its ascent, as they are walked.
    fn join(
        &self,
        spot: Spot,
        ascent: &[(u32, Reach)],
        door: usize,
        way: usize,
        steps: &mut Steps,
    ) {
        let [.., (child, reach), (node, _)] = ascent else {
            return self.join_in_leaf(spot, door, way, steps);
        };
        let exits =
            self.nodes[*child as usize].in_parent.iter().map(|&exit| exit as usize).enumerate();
        let length = |&(at, exit): &(usize, usize)| {
            (reach[at] + self.nodes[*node as usize].between(exit, door, way)).to_bits()
        };
        let Some((at, exit)) = exits.min_by_key(length) else { return };
        if way == INWARD {
            self.unpack(*node, door, exit, steps);
        }
        self.join(spot, &ascent[..ascent.len() - 1], at, way, steps);
        if way == OUTWARD {
            self.unpack(*node, exit, door, steps);
        }
    }

    fn join_in_leaf(&self, spot: Spot, access: usize, way: usize, steps: &mut Steps) {
        let room = &self.cells.cells[spot.room.index()];
        let shape = self.venue.interior(spot.room);
        let matrix = &self.leaves[room.leaf as usize].distances[way];
        let width = self.nodes[room.leaf as usize].doors.len();
        let ports = room.superior[way].iter().map(|&port| &room.ports[port as usize]);
        let length_by = |port: &Port| {
            let onward = matrix[port.local as usize * width + access];
            shape.distance(&port.sight, spot.point) + onward
        };
        let Some(port) = ports.min_by_key(|port| length_by(port).to_bits()) else { return };
        steps.extend((way == OUTWARD).then_some((spot.room.get(), port.door)));
        self.follow_hops(room.leaf, port.local, access, way, steps);
    }

    /// Adds the steps from a door of a leaf to an access door, or from the access door to it.
    fn follow_hops(&self, leaf: u32, mut door: u32, access: usize, way: usize, steps: &mut Steps) {
        let first = steps.len();
        let width = self.nodes[leaf as usize].doors.len();
        let leaf = &self.leaves[leaf as usize];
        loop {
            let hop = leaf.hops[way][door as usize * width + access];
            if hop.door == NONE {
                break;
            }
            // Inward, the hops are followed against the direction of travel.
            let exit = if way == OUTWARD { hop.door } else { door };
            steps.push((hop.cell, leaf.doors[exit as usize]));
            door = hop.door;
        }
        if way == INWARD {
            steps[first..].reverse();
        }
    }

    /// Adds the steps between two doors of a node.
    fn unpack(&self, id: u32, mut from: usize, to: usize, steps: &mut Steps) {
        let node = &self.nodes[id as usize];
        if node.children.is_empty() {
            return self.follow_hops(id, from as u32, to, OUTWARD, steps);
        }
        for _ in &node.doors {
            let (next, child) = node.hops[from * node.doors.len() + to];
            let Some(below) = self.nodes.get(child as usize).filter(|_| from != to) else { return };
            let [a, b] = [from as u32, next]
                .map(|door| below.in_parent.iter().position(|&other| other == door).unwrap_or(0));
            self.unpack(child, a, b, steps);
            from = next as usize;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tree::samples::{corridor, middle_of};

    #[test]
    fn a_path_across_many_nodes_lists_each_door_in_turn() {
        let tree = VipTree::builder(corridor(40)).build().unwrap();
        let [west, east] = [0, 39].map(|room| middle_of(&tree, room));
        let doors =
            |from, to| tree.path(from, to).unwrap().doors().to_vec().into_iter().map(DoorId::get);
        assert!(doors(west, east).eq(0..39));
        assert!(doors(east, west).eq((0..39).rev()));
    }

    #[test]
    fn a_loop_back_to_a_door_is_cut_out() {
        let [a, b, c] = [0, 1, 2].map(DoorId::new);
        assert_eq!(without_loops(vec![(5, a), (6, b), (7, a), (8, c)]), [(5, a), (8, c)]);
    }
}
