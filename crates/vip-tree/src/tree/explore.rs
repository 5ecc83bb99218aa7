//! Rooms in order of their distance from a spot: the best-first search of the thesis's section 3.5.4.
//!
//! 1. *Leave* the spot's leaf, and then each node above it, measuring to the doors of its parent.
//! 2. *Enter* each child of that parent that the guide wants, and so on down to the leaves.
//! 3. *Visit* each wanted room of an entered leaf, by its superior doors.
//!
//! Meanwhile a search of the spot's own leaf finds the ways that never leave it.
//!
//! A task's key is the distance to the nearest of its doors. Every path that it leads to passes one of
//! them, so no room that is still to come is nearer than the least key.

use graph::large::prefetch;
use ssad::Queue;

use super::cells::{INWARD, NONE, OUTWARD};
use super::distance::{Reach, least_sum};
use super::leaf_search::LeafSearch;
use super::node::relax;
use super::visit::Visit;
use super::{TreeNodeId, VipTree};
use crate::{RoomId, Spot};

/// Tells an [`Explorer`] which parts of the venue are worth a visit.
pub trait Guide {
    /// Whether any room below a node is wanted.
    fn wants_node(&self, node: TreeNodeId) -> bool;
    /// The wanted rooms of a leaf. Any that are not in that leaf are ignored.
    fn rooms_of(&self, leaf: TreeNodeId) -> impl Iterator<Item = RoomId>;
    /// Whether a room is wanted. It may be asked about rooms that do not exist.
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
        let id = (bits << 2 >> 34) as u32;
        let start = bits as u32;
        match bits >> 62 {
            0 => Self::Leave { node: id, start },
            1 => Self::Enter { node: id, start },
            _ => Self::Room { room: RoomId::new(id), start },
        }
    }
}

/// A best-first search for the rooms that a [`Guide`] wants.
///
/// A room may be visited more than once, by different doors. The distance to a point is the least
/// over the visits, and is final once it is no more than [`least`](Self::least).
#[derive(Debug)]
pub struct Explorer<'a> {
    tree: &'a VipTree,
    /// Packed tasks.
    tasks: Queue<f64, u64>,
    distances: Vec<f64>,
    /// In the spot's own leaf, if that is wanted.
    search: Option<LeafSearch>,
}

impl<'a> Explorer<'a> {
    /// Starts at a spot. From one of another venue it finds nothing. The way that stays inside the
    /// spot's own room is left to the caller.
    pub fn new(tree: &'a VipTree, from: Spot, guide: &impl Guide) -> Self {
        let mut explorer = Self {
            tree,
            tasks: Queue::with_capacity(256),
            distances: Vec::with_capacity(2048),
            search: None,
        };
        let Some(leaf) = tree.leaf_at(&from) else { return explorer };
        if guide.wants_node(TreeNodeId::new(leaf)) {
            let wanted = |cell| guide.wants_room(RoomId::new(cell));
            explorer.search = Some(LeafSearch::from_spot(tree, from, OUTWARD, wanted));
        }
        explorer.queue(tree.reach_access(from, OUTWARD), |start| Task::Leave { node: leaf, start });
        explorer
    }

    /// No visit that is still to come is nearer than this. It is infinite once the search is over.
    #[inline]
    pub fn least(&self) -> f64 {
        let inside = self.search.as_ref().map_or(f64::INFINITY, |search| {
            search.entries.last().map_or(search.least(), |entry| entry.distance)
        });
        inside.min(self.tasks.least_key())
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

    /// Takes one step, which may be to visit a room. `None` means only that this step was not: the
    /// search goes on while [`least`](Self::least) is finite. Give it the same guide each time.
    pub fn advance(&mut self, guide: &impl Guide) -> Option<Visit<'a>> {
        let tree = self.tree;
        if let Some(search) = &mut self.search {
            if let Some(entry) = search.entries.pop() {
                let ways = [(entry.port, entry.distance)].into_iter();
                return Some(Visit::by_ports(tree, RoomId::new(entry.cell), ways));
            }
            if search.least() <= self.tasks.least_key() {
                let wanted = |cell| guide.wants_room(RoomId::new(cell));
                search.step(tree, &wanted);
                // The cells after the rooms are links.
                let rooms = tree.leaf_of_room.len() as u32;
                search.entries.retain(|entry| entry.cell < rooms && wanted(entry.cell));
                return None;
            }
        }
        let (_, task) = self.tasks.pop()?;
        match Task::unpack(task) {
            Task::Room { room, start } => return Some(self.visit(room, start)),
            Task::Leave { node, start } => self.leave(node, start, guide),
            Task::Enter { node, start } if (node as usize) < tree.leaves.len() => {
                self.enter_leaf(node, start, guide);
            }
            Task::Enter { node, start } => self.enter(node, start, guide),
        }
        None
    }

    #[inline]
    fn visit(&self, room: RoomId, start: u32) -> Visit<'a> {
        match self.tree.sole_doors[INWARD][room.index()].get() {
            Some((door, inside)) => {
                Visit::by_door(room, door, least_sum(self.to_access(room, start), inside))
            }
            None => Visit::by_ports(self.tree, room, self.entries(room, start)),
        }
    }

    fn leave(&mut self, node: u32, start: u32, guide: &impl Guide) {
        let tree = self.tree;
        let parent = tree.parents[node as usize];
        if parent == NONE {
            return;
        }
        let inside = &self.distances[start as usize..];
        let reach = tree.climb(node, inside, OUTWARD);
        // Coming back in matters only where going round is shorter.
        let mut own_doors = tree.nodes[node as usize].in_parent.iter().zip(inside);
        let is_shorter = own_doors.any(|(&door, &inside)| reach[door as usize] < inside);
        self.fan_out(parent, &reach, |child| {
            (child != node || is_shorter) && guide.wants_node(TreeNodeId::new(child))
        });
        let exits = &reach[..tree.nodes[parent as usize].access()];
        self.queue(exits.iter().copied(), |start| Task::Leave { node: parent, start });
    }

    fn enter(&mut self, id: u32, start: u32, guide: &impl Guide) {
        let node = &self.tree.nodes[id as usize];
        let to_access = &self.distances[start as usize..][..node.access()];
        let mut reach: Reach = smallvec::smallvec![f64::INFINITY; node.doors.len()];
        for (&leg, onward) in to_access.iter().zip(node.distances.chunks(node.doors.len())) {
            relax(&mut reach, leg, onward);
        }
        self.fan_out(id, &reach, |child| guide.wants_node(TreeNodeId::new(child)));
    }

    fn enter_leaf(&mut self, leaf: u32, start: u32, guide: &impl Guide) {
        let tree = self.tree;
        let sole_doors = &tree.sole_doors[INWARD];
        let rooms = || guide.rooms_of(TreeNodeId::new(leaf));
        for sole_door in rooms().filter_map(|room| sole_doors.get(room.index())) {
            prefetch(std::slice::from_ref(sole_door));
        }
        for room in rooms().filter(|room| tree.leaf_of_room.get(room.index()) == Some(&leaf)) {
            let least = match sole_doors[room.index()].get() {
                Some((_, inside)) => least_sum(self.to_access(room, start), inside),
                None => self.entries(room, start).map(|way| way.1).fold(f64::INFINITY, f64::min),
            };
            self.push(least, Task::Room { room, start });
        }
    }

    fn fan_out(&mut self, node: u32, reach: &[f64], wants: impl Fn(u32) -> bool) {
        let nodes = &self.tree.nodes;
        for &child in nodes[node as usize].children.iter().filter(|&&child| wants(child)) {
            let to_access =
                nodes[child as usize].in_parent.iter().map(|&door| reach[door as usize]);
            self.queue(to_access, |start| Task::Enter { node: child, start });
        }
    }

    #[inline]
    fn to_access(&self, room: RoomId, start: u32) -> &[f64] {
        let leaf = self.tree.leaf_of_room[room.index()];
        &self.distances[start as usize..][..self.tree.nodes[leaf as usize].doors.len()]
    }

    /// The distance to each of a room's superior doors, given those to its leaf's access doors.
    fn entries(&self, room: RoomId, start: u32) -> impl Iterator<Item = (u32, f64)> + '_ {
        let to_access = self.to_access(room, start);
        let room = &self.tree.cells.cells[room.index()];
        let matrix = &self.tree.leaves[room.leaf as usize].distances[INWARD];
        room.superior[INWARD].iter().map(move |&port| {
            let inside = &matrix[room.ports[port as usize].local as usize * to_access.len()..];
            (port, least_sum(to_access, inside))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tree::samples::{corridor, middle_of};

    /// Wants everything, and names rooms that are in other leaves or do not exist.
    struct Careless;

    impl Guide for Careless {
        fn wants_node(&self, _: TreeNodeId) -> bool {
            true
        }

        fn rooms_of(&self, _: TreeNodeId) -> impl Iterator<Item = RoomId> {
            (0..50).map(RoomId::new)
        }

        fn wants_room(&self, _: RoomId) -> bool {
            true
        }
    }

    #[test]
    fn rooms_come_nearest_first_even_with_a_careless_guide() {
        let tree = VipTree::builder(corridor(30)).build().unwrap();
        let mut explorer = Explorer::new(&tree, middle_of(&tree, 0), &Careless);
        let mut rooms = Vec::new();
        while explorer.least().is_finite() {
            let Some(visit) = explorer.advance(&Careless) else { continue };
            let room = visit.room().get();
            assert_eq!(visit.distance_to(middle_of(&tree, room).point), 2.0 * f64::from(room));
            rooms.push(room);
        }
        assert_eq!(rooms, Vec::from_iter(1..30));
    }
}
