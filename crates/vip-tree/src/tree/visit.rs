//! The ways from a spot into one room.

use geom::{Interior, Point2, Sight};
use smallvec::SmallVec;

use super::VipTree;
use super::cells::{INWARD, OUTWARD};
use super::distance::{Reach, least_sum};
use super::leaf_search::LeafSearch;
use crate::{RoomId, Spot};

/// A room that has been reached, by some of its doors.
#[derive(Clone, Debug)]
pub struct Visit<'a> {
    room: RoomId,
    ways: SmallVec<[Way<'a>; 2]>,
}

#[derive(Clone, Copy, Debug)]
struct Way<'a> {
    door: Point2,
    behind: f64,
    /// Only for a room that has corners to go round.
    sight: Option<(&'a Interior, &'a Sight)>,
}

impl<'a> Visit<'a> {
    /// Into a convex room, by one door that is this far away.
    #[inline]
    pub(super) fn by_door(room: RoomId, door: Point2, behind: f64) -> Self {
        Self { room, ways: smallvec::smallvec![Way { door, behind, sight: None }] }
    }

    pub(super) fn by_ports(
        tree: &'a VipTree,
        room: RoomId,
        entries: impl Iterator<Item = (u32, f64)>,
    ) -> Self {
        let (shape, ports) = (tree.venue.shape(room), &tree.cells.cells[room.index()].ports);
        let ways = entries.filter(|entry| entry.1.is_finite()).map(|(port, behind)| {
            let sight = &ports[port as usize].sight;
            Way {
                door: sight.position(),
                behind,
                sight: (!shape.polygon().is_convex()).then_some((shape, sight)),
            }
        });
        Self { room, ways: ways.collect() }
    }

    /// The room.
    pub fn room(&self) -> RoomId {
        self.room
    }

    /// Each door, in metres, and the distance to it.
    #[inline]
    pub fn doors(&self) -> impl Iterator<Item = (Point2, f64)> + '_ {
        self.ways.iter().map(|way| (way.door, way.behind))
    }

    /// The length of the best of these ways on to a point of the room, in metres.
    #[inline]
    pub fn distance_to(&self, point: Point2) -> f64 {
        let ways = self.ways.iter().map(|way| match way.sight {
            Some((shape, sight)) => way.behind + shape.distance(sight, point),
            None => way.behind + way.door.distance(point),
        });
        ways.fold(f64::INFINITY, f64::min)
    }
}

/// A spot from which a few rooms are measured, each on its own. It pays only for what they need.
#[derive(Debug)]
pub struct Origin<'a> {
    tree: &'a VipTree,
    from: Spot,
    leaf: u32,
    label: Option<Reach>,
    search: Option<LeafSearch>,
}

impl<'a> Origin<'a> {
    /// `None` for a spot of another venue.
    pub fn new(tree: &'a VipTree, from: Spot) -> Option<Self> {
        Some(Self { tree, from, leaf: tree.leaf_of(from)?, label: None, search: None })
    }

    /// Every way into a room that can be best, but for the straight one inside the spot's own.
    /// `wanted` must hold for all the rooms that will be asked about.
    pub fn visit(&mut self, room: RoomId, wanted: impl Fn(RoomId) -> bool) -> Visit<'a> {
        let (tree, leaf) = (self.tree, self.tree.leaf_of_room[room.index()]);
        // In a convex room with one door, no way out and back in can be shorter.
        if room == self.from.room
            && tree.doors_of(room).nth(1).is_none()
            && tree.venue.shape(room).polygon().is_convex()
        {
            return Visit { room, ways: SmallVec::new() };
        }
        let whole = || tree.label(self.from, OUTWARD, tree.nodes[self.leaf as usize].hubs);
        let (label, shared) =
            (&*self.label.get_or_insert_with(whole), tree.shared_hubs(self.leaf, leaf));
        let (label, node) = (&label[..shared], &tree.nodes[leaf as usize]);
        let (cell, width) = (&tree.cells.cells[room.index()], node.doors.len());
        // The distance to a door that is at these distances from the leaf's access doors.
        let by_hubs = |reach: &[f64]| {
            if !tree.is_vivid {
                return least_sum(label, &tree.label_of(leaf, reach, INWARD, shared));
            }
            let rows = node.rows[INWARD].chunks(node.hubs.max(1)).zip(reach);
            rows.map(|(row, leg)| least_sum(label, row) + leg).fold(f64::INFINITY, f64::min)
        };
        let porch = tree.porches[INWARD][room.index()].get();
        if let Some((door, reach)) = porch.filter(|_| leaf != self.leaf) {
            return Visit::by_door(room, door, by_hubs(&reach[..width]));
        }
        let over = cell.superior[INWARD].iter().map(|&port| {
            let inside = &tree.leaves[leaf as usize].distances[INWARD];
            (port, by_hubs(&inside[cell.ports[port as usize].local as usize * width..][..width]))
        });
        let search = || tree.search_toward(self.from, |cell| wanted(RoomId::new(cell)));
        let entries = if leaf == self.leaf {
            &self.search.get_or_insert_with(search).entries[..]
        } else {
            &[]
        };
        let inside =
            entries.iter().filter(|entry| entry.0 == room.get()).map(|entry| (entry.1, entry.2));
        Visit::by_ports(tree, room, over.chain(inside))
    }
}
