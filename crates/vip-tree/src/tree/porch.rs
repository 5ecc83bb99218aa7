//! Most rooms are convex, and have one door that matters. All that a query needs of such a room is
//! copied into one cache line.

use geom::Point2;

use super::VipTree;
use crate::RoomId;

/// The most access doors that a porch has room for.
const WIDTH: usize = 6;

/// One room, one way.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(super) struct Porch {
    door: Point2,
    /// Between the door and each access door.
    distances: [f64; WIDTH],
}

impl Porch {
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
    pub(super) fn fill_porches(&mut self, leaf: u32, way: usize) {
        let (own, width) = (&self.leaves[leaf as usize], self.nodes[leaf as usize].doors.len());
        for &id in &own.cells {
            let Some(porch) = self.porches[way].get_mut(id as usize) else { continue };
            let room = &self.cells.cells[id as usize];
            *porch = Porch::NONE;
            if let [port] = room.superior[way][..]
                && width <= WIDTH
                && self.venue.shape(RoomId::new(id)).polygon().is_convex()
            {
                let port = &room.ports[port as usize];
                porch.door = port.sight.position();
                porch.distances[..width]
                    .copy_from_slice(&own.distances[way][port.local as usize * width..][..width]);
            }
        }
    }
}
