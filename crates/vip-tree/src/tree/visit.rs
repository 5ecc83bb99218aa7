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
    fn none(room: RoomId) -> Self {
        Self { room, ways: SmallVec::new() }
    }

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
        let shape = tree.venue.interior(room);
        let ports = &tree.cells.cells[room.index()].ports;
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

    /// The length of the best of these ways on to a point, which must be in the room. Both are in
    /// metres. It is infinite if there is no way.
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
    way: usize,
    label: Option<Reach>,
    search: Option<LeafSearch>,
}

impl<'a> Origin<'a> {
    /// `None` for a spot of another venue.
    pub fn new(tree: &'a VipTree, from: Spot) -> Option<Self> {
        Some(Self {
            tree,
            from,
            leaf: tree.leaf_at(&from)?,
            way: OUTWARD,
            label: None,
            search: None,
        })
    }

    /// As [`new`](Self::new), to measure from the rooms to the spot.
    pub fn inward(tree: &'a VipTree, to: Spot) -> Option<Self> {
        Some(Self { way: INWARD, ..Self::new(tree, to)? })
    }

    /// Every way into a room that can be best, but for the one that stays inside the spot's own. A
    /// room that does not exist has none.
    ///
    /// The spot's leaf is searched only once, so `wanted` must hold, from the first call on, for all
    /// the rooms that will be asked about.
    pub fn visit(&mut self, room: RoomId, wanted: impl Fn(RoomId) -> bool) -> Visit<'a> {
        let tree = self.tree;
        let Some(&leaf) = tree.leaf_of_room.get(room.index()) else { return Visit::none(room) };
        // In a convex room with one door, no way out and back in can be shorter.
        if room == self.from.room
            && tree.doors_of(room).nth(1).is_none()
            && tree.venue.interior(room).polygon().is_convex()
        {
            return Visit::none(room);
        }
        let way = self.way;
        let back = 1 - way;
        let shared = tree.shared_hubs(self.leaf, leaf);
        let whole_label = || tree.label(self.from, way, tree.nodes[self.leaf as usize].hubs);
        let label = &self.label.get_or_insert_with(whole_label)[..shared];
        let node = &tree.nodes[leaf as usize];
        let width = node.doors.len();
        // The distance to a door that is at these distances from the leaf's access doors.
        let by_hubs = |reach: &[f64]| {
            if !tree.is_vivid {
                return least_sum(label, &tree.label_of(leaf, reach, back, shared));
            }
            let rows = node.rows[back].chunks(node.hubs.max(1)).zip(reach);
            rows.map(|(row, leg)| least_sum(label, row) + leg).fold(f64::INFINITY, f64::min)
        };
        let sole_door = tree.sole_doors[back][room.index()].get();
        if let Some((door, reach)) = sole_door.filter(|_| leaf != self.leaf) {
            return Visit::by_door(room, door, by_hubs(&reach[..width]));
        }

        let cell = &tree.cells.cells[room.index()];
        let matrix = &tree.leaves[leaf as usize].distances[back];
        let from_outside = cell.superior[back].iter().map(|&port| {
            let door = cell.ports[port as usize].local as usize;
            (port, by_hubs(&matrix[door * width..][..width]))
        });
        let search = || tree.search_toward(self.from, way, |cell| wanted(RoomId::new(cell)));
        let entries = if leaf == self.leaf {
            &self.search.get_or_insert_with(search).entries[..]
        } else {
            &[]
        };
        let from_inside = entries
            .iter()
            .filter(|entry| entry.cell == room.get())
            .map(|entry| (entry.port, entry.distance));
        Visit::by_ports(tree, room, from_outside.chain(from_inside))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Door;
    use crate::tree::samples::{corridor, middle_of};

    #[test]
    fn an_origin_measures_along_one_way_doors_or_against_them() {
        let mut tree = VipTree::builder(corridor(30)).build().unwrap();
        tree.remove_door(tree.venue.door_named("to 15").unwrap()).unwrap();
        tree.add_door(Door::new("gate", 0, [30.0, 1.0], ["14", "15"]).one_way()).unwrap();
        let spot = middle_of(&tree, 16);
        let mut origins =
            [Origin::new(&tree, spot), Origin::inward(&tree, spot)].map(Option::unwrap);
        for room in (0..30).filter(|&room| room != 16) {
            let point = middle_of(&tree, room).point;
            let found = origins
                .each_mut()
                .map(|it| it.visit(RoomId::new(room), |_| true).distance_to(point));
            let along = point.distance(spot.point);
            assert_eq!(
                found,
                [if room < 15 { f64::INFINITY } else { along }, along],
                "room {room}"
            );
        }
    }
}
