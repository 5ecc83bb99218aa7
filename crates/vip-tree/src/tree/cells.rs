//! The door graph, left implicit: a *cell* is a room or a link, and joins each two of its doors.

use geom::Sight;
use smallvec::SmallVec;

use crate::{DoorId, Mode, RoomId, Venue};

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
    fn new(door: DoorId, allows: [bool; 2], is_closed: bool, sight: Sight) -> Self {
        Self { door, local: 0, allows, is_closed, leads_on: false, dead_end: NONE, sight }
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
}

impl Cells {
    pub(super) fn new(venue: &Venue, is_step_free: bool) -> Self {
        let mut all =
            Self { cells: vec![Cell::default(); venue.rooms().len()], doorways: Vec::new() };
        venue.doors().for_each(|(id, _)| all.add_ports(venue, id));
        all.doorways.resize(venue.door_count(), Doorway::default());
        for link in venue
            .links()
            .iter()
            .filter(|link| !is_step_free || !matches!(link.mode, Mode::Stairs | Mode::Escalator))
        {
            let cell = all.cells.len();
            all.cells.push(Cell { link_length: Some(link.length.abs()), ..Cell::default() });
            for (end, door) in
                link.doors.iter().filter_map(|door| venue.door_named(door)).enumerate()
            {
                let (room, port) = all.doorways[door.index()].sides[0];
                let allows = [1, 0].map(|only| !link.is_one_way || end == only);
                all.attach(
                    cell,
                    Port { allows, ..all.cells[room as usize].ports[port as usize].clone() },
                );
            }
        }
        all.cells.iter_mut().for_each(|cell| cell.ports.shrink_to_fit());
        all
    }

    /// Gives a door of the venue its ports in its rooms.
    pub(super) fn add_ports(&mut self, venue: &Venue, id: DoorId) {
        let Some(door) = venue.door(id) else { return };
        self.doorways.resize(id.index() + 1, Doorway::default());
        for (side, room) in door.rooms.iter().filter_map(|room| venue.room_named(room)).enumerate()
        {
            let sight = venue.interior(room).sight(venue.project(door.position));
            let allows = [0, 1].map(|only| !door.is_one_way || side == only);
            self.attach(room.index(), Port::new(id, allows, door.is_closed, sight));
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

    pub(super) fn set_closed(&mut self, door: DoorId, is_closed: bool) {
        for &(cell, port) in &self.doorways[door.index()].sides {
            self.cells[cell as usize].ports[port as usize].is_closed = is_closed;
        }
    }

    /// The length across a cell, between two of its ports.
    #[inline]
    pub(super) fn across(&self, venue: &Venue, cell: u32, from: &Sight, to: &Port) -> f64 {
        let room = || venue.interior(RoomId::new(cell)).distance_between(from, &to.sight);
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
