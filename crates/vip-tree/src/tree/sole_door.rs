//! Most rooms are convex, and have one superior door. All that a query needs of such a room is copied
//! into one cache line.

use geom::Point2;

use super::VipTree;
use crate::RoomId;

/// The most access doors that fit in the cache line.
const WIDTH: usize = 6;

/// A convex room's only superior door, for one way.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(super) struct SoleDoor {
    door: Point2,
    /// Between the door and each access door.
    distances: [f64; WIDTH],
}

impl SoleDoor {
    /// For a room that is not of this sort.
    pub(super) const NONE: Self =
        Self { door: Point2::new(f64::NAN, 0.0), distances: [f64::INFINITY; WIDTH] };

    /// The door, and its distances: infinite past the leaf's last access door.
    #[inline]
    pub(super) fn get(&self) -> Option<(Point2, &[f64])> {
        (!self.door.x.is_nan()).then_some((self.door, &self.distances))
    }
}

impl VipTree {
    /// Copies from a leaf that has just been measured.
    pub(super) fn fill_sole_doors(&mut self, leaf: u32, way: usize) {
        let own = &self.leaves[leaf as usize];
        let width = self.nodes[leaf as usize].doors.len();
        for &id in &own.cells {
            let Some(sole_door) = self.sole_doors[way].get_mut(id as usize) else { continue };
            let room = &self.cells.cells[id as usize];
            *sole_door = SoleDoor::NONE;
            if let [port] = room.superior[way][..]
                && width <= WIDTH
                && self.venue.interior(RoomId::new(id)).polygon().is_convex()
            {
                let port = &room.ports[port as usize];
                sole_door.door = port.sight.position();
                sole_door.distances[..width]
                    .copy_from_slice(&own.distances[way][port.local as usize * width..][..width]);
            }
        }
    }
}
