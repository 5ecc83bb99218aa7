//! Who is walking.

use crate::{Door, Link, Room, Venue};

/// Which parts of a venue a route may use. The default is a visitor who can take steps. See
/// [`VipTree::with_access`](crate::VipTree::with_access).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Access {
    is_step_free: bool,
    uses_restricted: bool,
}

impl Access {
    /// The number of choices.
    pub(crate) const COUNT: usize = 4;

    /// Leaves out stairs and escalators, and every room, door and link that has steps. A place in
    /// such a room then has no route at all.
    pub fn step_free(self, is_step_free: bool) -> Self {
        Self { is_step_free, ..self }
    }

    /// Lets routes through restricted rooms, doors and links. Otherwise a route may only start or end
    /// in a restricted room, by any of that room's doors.
    pub fn restricted(self, uses_restricted: bool) -> Self {
        Self { uses_restricted, ..self }
    }

    /// Whether steps are left out.
    pub fn is_step_free(self) -> bool {
        self.is_step_free
    }

    /// Whether restricted parts may be passed.
    pub fn uses_restricted(self) -> bool {
        self.uses_restricted
    }

    pub(crate) fn index(self) -> usize {
        usize::from(self.is_step_free) + 2 * usize::from(self.uses_restricted)
    }

    /// Whether a route may start or end in a room.
    pub(crate) fn enters(self, room: &Room) -> bool {
        !(self.is_step_free && room.has_steps)
    }

    pub(crate) fn crosses(self, room: &Room) -> bool {
        self.enters(room) && (self.uses_restricted || !room.is_restricted)
    }

    pub(crate) fn takes(self, link: &Link) -> bool {
        !link.is_closed
            && (link.is_step_free() || !self.is_step_free)
            && (self.uses_restricted || !link.is_restricted)
    }

    /// `sides` is the number of the door's rooms and links.
    pub(crate) fn passes(self, door: &Door, sides: usize, venue: &Venue) -> bool {
        // With at most one public side, all who pass it start or end in a restricted room.
        let serves_only_ends = || {
            let rooms = venue.rooms_at(door).map(|room| &venue.rooms()[room.index()]);
            let restricted = rooms.filter(|room| room.is_restricted).count();
            restricted > 0 && sides <= restricted + 1
        };
        let is_barred = door.is_closed || (self.is_step_free && door.has_steps);
        !is_barred && (self.uses_restricted || !door.is_restricted || serves_only_ends())
    }
}
