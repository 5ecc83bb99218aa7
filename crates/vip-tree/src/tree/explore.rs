//! Rooms in order of their distance from a spot, by a best-first walk up and down the tree.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use smallvec::SmallVec;

use super::VipTree;
use super::cells::{INWARD, OUTWARD};
use super::node::relax;
use super::shape::NONE;
use crate::{RoomId, Spot};

/// Says which parts of the venue are worth a visit.
pub(crate) trait Guide {
    fn wants_node(&self, node: u32) -> bool;
    /// The wanted rooms of a leaf.
    fn rooms_of(&self, leaf: u32) -> impl Iterator<Item = RoomId>;
    fn wants_room(&self, room: RoomId) -> bool;
}

/// A room, and each port that it was entered by with the distance to it. A room may come up again,
/// by ways that leave its part of the tree.
pub(crate) struct Visit {
    room: RoomId,
    entries: SmallVec<[(u32, f64); 4]>,
}

/// Distances to a node's access doors are a stretch of the explorer's `distances`, from this start.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Task {
    Leave {
        node: u32,
        start: u32,
    },
    Enter {
        node: u32,
        start: u32,
    },
    Room {
        room: RoomId,
        start: u32,
    },
    /// One of the entries of the search in the spot's own leaf.
    Near {
        room: RoomId,
        port: u32,
    },
}

pub(crate) struct Explorer<'a> {
    tree: &'a VipTree,
    tasks: BinaryHeap<Reverse<(u64, Task)>>,
    distances: Vec<f64>,
}

impl<'a> Explorer<'a> {
    /// The straight way inside the spot's own room is left to the caller.
    pub(crate) fn new(tree: &'a VipTree, from: Spot, guide: &impl Guide) -> Self {
        let mut explorer =
            Self { tree, tasks: BinaryHeap::with_capacity(64), distances: Vec::with_capacity(256) };
        let Some(leaf) = tree.leaf_of(from) else { return explorer };
        if guide.wants_node(leaf) {
            let wants = |cell: u32| {
                (cell as usize) < tree.venue.rooms().len() && guide.wants_room(RoomId::new(cell))
            };
            for (cell, port, distance) in
                tree.search_toward(from, wants).entries.into_iter().filter(|entry| wants(entry.0))
            {
                explorer.tasks.push(Reverse((
                    distance.to_bits(),
                    Task::Near { room: RoomId::new(cell), port },
                )));
            }
        }
        explorer.queue(tree.reach_access(from, OUTWARD), |start| Task::Leave { node: leaf, start });
        explorer
    }

    /// No room that is still to come is nearer than this.
    #[inline]
    pub(crate) fn least(&self) -> f64 {
        self.tasks.peek().map_or(f64::INFINITY, |task| f64::from_bits(task.0.0))
    }

    fn queue(&mut self, distances: impl IntoIterator<Item = f64>, task: impl FnOnce(u32) -> Task) {
        let start = self.distances.len();
        self.distances.extend(distances);
        let least = self.distances[start..].iter().copied().fold(f64::INFINITY, f64::min);
        self.tasks
            .extend(least.is_finite().then(|| Reverse((least.to_bits(), task(start as u32)))));
    }

    /// Does the nearest task, which may be to visit a room.
    pub(crate) fn advance(&mut self, guide: &impl Guide) -> Option<Visit> {
        let (tree, Reverse((bits, task))) = (self.tree, self.tasks.pop()?);
        match task {
            Task::Near { room, port } => {
                return Some(Visit {
                    room,
                    entries: [(port, f64::from_bits(bits))].into_iter().collect(),
                });
            }
            Task::Room { room, start } => {
                return Some(Visit { room, entries: self.entries(room, start).collect() });
            }
            Task::Leave { node, start } if tree.parents[node as usize] != NONE => {
                let (parent, own) =
                    (tree.parents[node as usize], &tree.nodes[node as usize].in_parent);
                let reach = tree.climb(node, &self.distances[start as usize..], OUTWARD);
                // Coming back in matters only where going round is shorter.
                let is_shorter = own
                    .iter()
                    .zip(&self.distances[start as usize..])
                    .any(|(&door, &inside)| reach[door as usize] < inside);
                self.fan_out(parent, &reach, |child| {
                    (child != node || is_shorter) && guide.wants_node(child)
                });
                self.queue(
                    reach[..tree.nodes[parent as usize].access()].iter().copied(),
                    |start| Task::Leave { node: parent, start },
                );
            }
            Task::Leave { .. } => {}
            Task::Enter { node, start } if (node as usize) < tree.leaves.len() => {
                for room in guide.rooms_of(node) {
                    let least = self
                        .entries(room, start)
                        .map(|entry| entry.1)
                        .fold(f64::INFINITY, f64::min);
                    self.tasks.extend(
                        least
                            .is_finite()
                            .then(|| Reverse((least.to_bits(), Task::Room { room, start }))),
                    );
                }
            }
            Task::Enter { node: id, start } => {
                let node = &tree.nodes[id as usize];
                let mut reach: super::distance::Reach =
                    smallvec::smallvec![f64::INFINITY; node.doors.len()];
                for (&leg, onward) in self.distances[start as usize..][..node.access()]
                    .iter()
                    .zip(node.distances.chunks(node.doors.len()))
                {
                    relax(&mut reach, leg, onward);
                }
                self.fan_out(id, &reach, |child| guide.wants_node(child));
            }
        }
        None
    }

    fn fan_out(&mut self, node: u32, reach: &[f64], wants: impl Fn(u32) -> bool) {
        let nodes = &self.tree.nodes;
        for &child in nodes[node as usize].children.iter().filter(|&&child| wants(child)) {
            let doors = nodes[child as usize].in_parent.iter();
            self.queue(doors.map(|&door| reach[door as usize]), |start| Task::Enter {
                node: child,
                start,
            });
        }
    }

    /// The distance to each of a room's superior doors, given those to its leaf's access doors.
    fn entries(&self, room: RoomId, start: u32) -> impl Iterator<Item = (u32, f64)> + '_ {
        let (tree, room) = (self.tree, &self.tree.cells.cells[room.index()]);
        let access =
            &self.distances[start as usize..][..tree.nodes[room.leaf as usize].doors.len()];
        room.superior[INWARD].iter().map(move |&port| {
            let inside = &tree.leaves[room.leaf as usize].distances[INWARD]
                [room.ports[port as usize].local as usize * access.len()..];
            (port, access.iter().zip(inside).map(|(a, b)| a + b).fold(f64::INFINITY, f64::min))
        })
    }
}

impl Visit {
    pub(crate) fn room(&self) -> RoomId {
        self.room
    }

    /// The length of the best of these ways on to a spot of the room.
    #[inline]
    pub(crate) fn distance_to(&self, tree: &VipTree, spot: Spot) -> f64 {
        let (shape, ports) =
            (tree.venue.shape(self.room), &tree.cells.cells[self.room.index()].ports);
        let ways = self.entries.iter().map(|&(port, behind)| {
            behind + shape.distance(&ports[port as usize].sight, spot.point)
        });
        ways.fold(f64::INFINITY, f64::min)
    }
}
