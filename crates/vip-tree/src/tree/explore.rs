//! Rooms in order of their distance from a spot, by a best-first walk up and down the tree.

use graph::large::prefetch;

use super::VipTree;
use super::agenda::Agenda;
use super::cells::{INWARD, OUTWARD};
use super::distance::least_sum;
use super::leaf_search::LeafSearch;
use super::node::relax;
use super::shape::NONE;
use super::visit::Visit;
use crate::{RoomId, Spot};

/// Says which parts of the venue are worth a visit.
pub trait Guide {
    /// Whether any room below a node is wanted.
    fn wants_node(&self, node: u32) -> bool;
    /// The wanted rooms of a leaf.
    fn rooms_of(&self, leaf: u32) -> impl Iterator<Item = RoomId>;
    /// It may be asked about rooms that do not exist.
    fn wants_room(&self, room: RoomId) -> bool;
}

/// Distances to a node's access doors are a stretch of the explorer's `distances`, from this start.
#[derive(Clone, Copy)]
enum Task {
    Leave { node: u32, start: u32 },
    Enter { node: u32, start: u32 },
    Room { room: RoomId, start: u32 },
}

impl Task {
    /// No venue that fits in memory has 2³⁰ rooms.
    #[inline]
    fn pack(self) -> u64 {
        let (kind, id, start) = match self {
            Self::Leave { node, start } => (0, node, start),
            Self::Enter { node, start } => (1, node, start),
            Self::Room { room, start } => (2, room.get(), start),
        };
        kind << 62 | u64::from(id) << 32 | u64::from(start)
    }

    #[inline]
    fn unpack(bits: u64) -> Self {
        let (id, start) = ((bits << 2 >> 34) as u32, bits as u32);
        match bits >> 62 {
            0 => Self::Leave { node: id, start },
            1 => Self::Enter { node: id, start },
            _ => Self::Room { room: RoomId::new(id), start },
        }
    }
}

/// The walk. A room may come up again, by ways that leave its part of the tree.
pub struct Explorer<'a> {
    tree: &'a VipTree,
    tasks: Agenda,
    distances: Vec<f64>,
    /// In the spot's own leaf, if that is wanted.
    search: Option<LeafSearch>,
}

impl<'a> Explorer<'a> {
    /// The straight way inside the spot's own room is left to the caller.
    pub fn new(tree: &'a VipTree, from: Spot, guide: &impl Guide) -> Self {
        let mut explorer = Self {
            tree,
            tasks: Agenda::with_capacity(256),
            distances: Vec::with_capacity(2048),
            search: None,
        };
        let Some(leaf) = tree.leaf_of(from) else { return explorer };
        let wanted = |cell| guide.wants_room(RoomId::new(cell));
        explorer.search = guide.wants_node(leaf).then(|| LeafSearch::from_spot(tree, from, wanted));
        explorer.queue(tree.reach_access(from, OUTWARD), |start| Task::Leave { node: leaf, start });
        explorer
    }

    /// No room that is still to come is nearer than this.
    #[inline]
    pub fn least(&self) -> f64 {
        let inside = self.search.as_ref().map_or(f64::INFINITY, |search| {
            search.entries.last().map_or(search.least(), |entry| entry.2)
        });
        inside.min(self.tasks.least())
    }

    fn queue(&mut self, distances: impl IntoIterator<Item = f64>, task: impl FnOnce(u32) -> Task) {
        let start = self.distances.len();
        self.distances.extend(distances);
        let bits = self.distances[start..].iter().map(|distance| distance.to_bits());
        let least = f64::from_bits(bits.fold(f64::INFINITY.to_bits(), u64::min));
        self.push(least, task(start as u32));
    }

    #[inline]
    fn push(&mut self, least: f64, task: Task) {
        if least.is_finite() {
            self.tasks.push(least, task.pack());
        }
    }

    /// Does the nearest task, which may be to visit a room.
    pub fn advance(&mut self, guide: &impl Guide) -> Option<Visit<'a>> {
        let (tree, least_task) = (self.tree, self.tasks.least());
        if let Some(search) = &mut self.search {
            let wanted = |cell| guide.wants_room(RoomId::new(cell));
            if search.entries.is_empty() && search.least() <= least_task {
                search.step(tree, &wanted);
                search.entries.retain(|entry| wanted(entry.0));
                return None;
            } else if let Some((room, port, distance)) = search.entries.pop() {
                return Some(Visit::by_ports(
                    tree,
                    RoomId::new(room),
                    [(port, distance)].into_iter(),
                ));
            }
        }
        match Task::unpack(self.tasks.pop()?) {
            Task::Room { room, start } => {
                if let Some((door, inside)) = tree.porches[INWARD][room.index()].get() {
                    let behind = least_sum(self.to_access(room, start), inside);
                    return Some(Visit::by_door(room, door, behind));
                }
                return Some(Visit::by_ports(tree, room, self.entries(room, start)));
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
                guide
                    .rooms_of(node)
                    .for_each(|room| prefetch(&tree.porches[INWARD][room.index()..][..1]));
                for room in guide.rooms_of(node) {
                    let least = match tree.porches[INWARD][room.index()].get() {
                        Some((_, inside)) => least_sum(self.to_access(room, start), inside),
                        None => self
                            .entries(room, start)
                            .map(|entry| entry.1)
                            .fold(f64::INFINITY, f64::min),
                    };
                    self.push(least, Task::Room { room, start });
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

    #[inline]
    fn to_access(&self, room: RoomId, start: u32) -> &[f64] {
        let leaf = self.tree.leaf_of_room[room.index()];
        &self.distances[start as usize..][..self.tree.nodes[leaf as usize].doors.len()]
    }

    /// The distance to each of a room's superior doors, given those to its leaf's access doors.
    fn entries(&self, room: RoomId, start: u32) -> impl Iterator<Item = (u32, f64)> + '_ {
        let (tree, access, room) =
            (self.tree, self.to_access(room, start), &self.tree.cells.cells[room.index()]);
        room.superior[INWARD].iter().map(move |&port| {
            let inside = &tree.leaves[room.leaf as usize].distances[INWARD]
                [room.ports[port as usize].local as usize * access.len()..];
            (port, least_sum(access, inside))
        })
    }
}
