//! The door graph, left implicit: a *cell* is a room or a link, and joins each two of its doors.

use std::sync::Arc;

use geom::Sight;
use smallvec::SmallVec;

use crate::{Access, DoorId, Link, RoomId, Venue};

/// No cell, door or node.
pub(super) const NONE: u32 = u32::MAX;

/// Along the arcs, or against them. Indexes whatever is kept for both.
pub(super) const OUTWARD: usize = 0;
pub(super) const INWARD: usize = 1;

/// Rooms come first, in their own order.
#[derive(Clone, Debug, Default)]
pub(super) struct Cell {
    pub ports: Vec<Port>,
    /// `None` for a room.
    pub link_length: Option<f64>,
    pub leaf: u32,
    /// Whether a route may not use it at all.
    pub is_shut: bool,
    /// Whether a route may only start or end in it.
    pub is_end_only: bool,
    /// For each way, the ports that the best paths to the leaf's access doors leave by.
    pub superior: [SmallVec<[u32; 4]>; 2],
}

/// One side of a door.
#[derive(Clone, Debug)]
pub(super) struct Port {
    pub door: DoorId,
    /// The door's position among its leaf's.
    pub local: u32,
    /// Whether one may go from the cell to the door, and from the door into the cell, were it open.
    allows: [bool; 2],
    is_closed: bool,
    /// Whether it leads on to another door in the leaf. Most lead only to a dead end.
    pub leads_on: bool,
    /// The cell beyond it, if that has no other door, or else `NONE`.
    pub dead_end: u32,
    pub sight: Sight,
}

impl Port {
    fn new(door: DoorId, allows: [bool; 2], sight: Sight) -> Self {
        Self { door, local: 0, allows, is_closed: false, leads_on: false, dead_end: NONE, sight }
    }

    /// Whether a search that goes this way may leave the cell by it. It may enter by those that one
    /// going the other way may leave by.
    #[inline]
    pub(super) fn lets_out(&self, way: usize) -> bool {
        self.allows[way] && !self.is_closed
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Doorway {
    /// Each cell that the door has a port in, and which port.
    pub sides: SmallVec<[(u32, u32); 2]>,
}

#[derive(Clone, Debug)]
pub(super) struct Cells {
    pub cells: Vec<Cell>,
    /// By door.
    pub doorways: Vec<Doorway>,
    /// The ids of the links, which are the last cells. One that was removed keeps its cell.
    link_ids: Arc<[String]>,
}

impl Cells {
    /// All are open, until they are told the [`Access`].
    pub(super) fn new(venue: &Venue) -> Self {
        let mut all = Self {
            cells: vec![Cell::default(); venue.rooms().len()],
            doorways: Vec::new(),
            link_ids: venue.links().iter().map(|link| link.id.clone()).collect(),
        };
        venue.doors().for_each(|(id, _)| all.add_ports(venue, id));
        all.doorways.resize(venue.door_count(), Doorway::default());
        for link in venue.links() {
            let cell = all.cells.len();
            all.cells.push(Cell { link_length: Some(link.length.abs()), ..Cell::default() });
            for (end, door) in
                link.doors.iter().filter_map(|door| venue.door_named(door)).enumerate()
            {
                let allows = [1, 0].map(|only| !link.is_one_way || end == only);
                // Nothing is measured across a link.
                all.attach(cell, Port::new(door, allows, Sight::default()));
            }
        }
        all.cells.iter_mut().for_each(|cell| cell.ports.shrink_to_fit());
        all
    }

    /// Gives a door of the venue its ports in its rooms.
    pub(super) fn add_ports(&mut self, venue: &Venue, id: DoorId) {
        let Some(door) = venue.door(id) else { return };
        self.doorways.resize(id.index() + 1, Doorway::default());
        for (side, room) in venue.rooms_at(door).enumerate() {
            let sight = venue.interior(room).sight(venue.project(door.position));
            let allows = [side == 0, side > 0].map(|is_allowed| is_allowed || !door.is_one_way);
            self.attach(room.index(), Port::new(id, allows, sight));
        }
    }

    fn attach(&mut self, cell: usize, port: Port) {
        self.doorways[port.door.index()]
            .sides
            .push((cell as u32, self.cells[cell].ports.len() as u32));
        let ports = &mut self.cells[cell].ports;
        // Most cells have one port, and a vector's first push makes room for four.
        ports.reserve_exact(usize::from(ports.is_empty()));
        ports.push(port);
    }

    /// The link that a cell is, unless it is a room or was removed.
    pub(super) fn link<'a>(&self, venue: &'a Venue, cell: u32) -> Option<&'a Link> {
        venue.link_named(&self.link_ids[(cell as usize).checked_sub(venue.rooms().len())?])
    }

    /// Opens and closes everything, as the venue and the access have it.
    pub(super) fn admit_all(&mut self, venue: &Venue, access: Access) {
        for (cell, room) in self.cells.iter_mut().zip(venue.rooms()) {
            cell.is_shut = !access.enters(room);
            cell.is_end_only = !access.crosses(room);
        }
        (0..self.doorways.len() as u32)
            .for_each(|door| self.admit(venue, access, DoorId::new(door)));
    }

    /// Opens or closes each side of a door.
    pub(super) fn admit(&mut self, venue: &Venue, access: Access, id: DoorId) {
        let sides = &self.doorways[id.index()].sides;
        let is_link = |cell: u32| cell as usize >= venue.rooms().len();
        let is_there = |side: &&(u32, u32)| !is_link(side.0) || self.link(venue, side.0).is_some();
        let count = sides.iter().filter(is_there).count();
        let is_passed = venue.door(id).is_some_and(|door| access.passes(door, count, venue));
        for &(cell, port) in sides {
            if is_link(cell) {
                let is_taken = self.link(venue, cell).is_some_and(|link| access.takes(link));
                self.cells[cell as usize].is_shut = !is_taken;
            }
            let cell = &mut self.cells[cell as usize];
            cell.ports[port as usize].is_closed = cell.is_shut || !is_passed;
        }
    }

    /// The length across a cell, between two places at or in it.
    #[inline]
    pub(super) fn across(&self, venue: &Venue, cell: u32, from: &Sight, to: &Sight) -> f64 {
        let room = || venue.interior(RoomId::new(cell)).distance_between(from, to);
        self.cells[cell as usize].link_length.unwrap_or_else(room)
    }

    /// The leaves that a door is in, perhaps with repeats.
    pub(super) fn leaves_of(&self, door: DoorId) -> impl Iterator<Item = u32> + '_ {
        self.doorways[door.index()].sides.iter().map(|side| self.cells[side.0 as usize].leaf)
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        let ports: usize = self.cells.iter().map(|cell| size_of_val(&*cell.ports)).sum();
        ports + size_of_val(&*self.cells) + size_of_val(&*self.doorways)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tree::samples::corridor;
    use crate::{Door, Mode, VenueBuilder};

    #[test]
    fn stairs_are_shut_at_both_ends_and_leave_their_doors_open() {
        let doors = [("foot", 0.0, "0"), ("head", 4.0, "1")]
            .map(|(id, x, room)| Door::new(id, 0, [x, 1.0], [room]));
        let parts = doors.into_iter().fold(VenueBuilder::from(corridor(2)), VenueBuilder::door);
        let venue =
            parts.link(Link::new("up", Mode::Stairs, ["foot", "head"], 1.0)).build().unwrap();
        let mut cells = Cells::new(&venue);
        for is_step_free in [true, false] {
            cells.admit_all(&venue, Access::default().step_free(is_step_free));
            let open =
                |cell: &Cell| cell.ports.iter().filter(|port| port.lets_out(OUTWARD)).count();
            assert!(cells.cells.iter().map(open).eq([2, 2, if is_step_free { 0 } else { 2 }]));
        }
    }
}
