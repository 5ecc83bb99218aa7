//! Venues whose distances are plain to see, for the unit tests.

use crate::{Door, Room, Spot, Venue, VipTree};

/// Squares of 2 m in a row, named by number. The door "to 1" is halfway up the wall after room 0.
pub(super) fn corridor(rooms: u32) -> Venue {
    let mut parts = Venue::builder();
    for room in 0..rooms {
        let x = 2.0 * f64::from(room);
        let outline = [[x, 0.0], [x + 2.0, 0.0], [x + 2.0, 2.0], [x, 2.0]];
        parts = parts.room(Room::new(room.to_string(), 0, [outline]));
        if room > 0 {
            let sides = [room - 1, room].map(|side| side.to_string());
            parts = parts.door(Door::new(format!("to {room}"), 0, [x, 1.0], sides));
        }
    }
    parts.build().unwrap()
}

/// The middle of one of a corridor's rooms.
pub(super) fn middle_of(tree: &VipTree, room: u32) -> Spot {
    tree.locate([2.0 * f64::from(room) + 1.0, 1.0], 0).unwrap()
}
