//! The IP-tree and the VIP-tree.

mod agenda;
mod builder;
mod cells;
mod distance;
mod explore;
mod leaf;
mod leaf_search;
mod node;
mod porch;
mod route;
mod shape;
mod visit;

use std::convert::Infallible;
use std::sync::Arc;

use geom::{Point2, Sight};

pub use self::agenda::Agenda;
pub use self::builder::VipTreeBuilder;
use self::cells::Cells;
pub(crate) use self::distance::Gathering;
pub use self::explore::{Explorer, Guide};
use self::leaf::Leaf;
use self::node::Node;
use self::porch::Porch;
pub use self::route::{Route, Waypoint};
pub use self::visit::{Origin, Visit};
use crate::{Door, DoorId, LocateError, RoomId, Spot, Venue, VenueError};

/// Exact distances and paths in a venue, in metres. It is `Sync`, and queries take `&self`.
///
/// Doors can be closed, opened, added and removed without a rebuild. What is stored of it is the
/// venue, since the tree is made again in about the time that reading it would take.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "builder::Stored", into = "builder::Stored"))]
pub struct VipTree {
    venue: Venue,
    is_step_free: bool,
    is_vivid: bool,
    cells: Cells,
    /// The leaves are also the first nodes.
    leaves: Vec<Leaf>,
    nodes: Vec<Node>,
    parents: Arc<[u32]>,
    leaf_of_room: Arc<[u32]>,
    /// For each way, by room.
    porches: [Vec<Porch>; 2],
}

impl VipTree {
    /// The venue, with its doors as they are now.
    pub fn venue(&self) -> &Venue {
        &self.venue
    }

    /// Whether stairs and escalators are left out.
    pub fn is_step_free(&self) -> bool {
        self.is_step_free
    }

    /// See [`Venue::locate`].
    #[inline]
    pub fn locate(&self, position: impl Into<Point2>, level: i32) -> Result<Spot, LocateError> {
        self.venue.locate(position, level)
    }

    /// Stops anyone from passing a door, or using its links, until it is opened.
    ///
    /// # Errors
    /// The door is unknown or removed.
    pub fn close_door(&mut self, door: DoorId) -> Result<(), VenueError> {
        self.venue.door_mut(door)?.is_closed = true;
        self.rehang(door, true);
        Ok(())
    }

    /// Undoes [`close_door`](Self::close_door).
    ///
    /// # Errors
    /// The door is unknown or removed.
    pub fn open_door(&mut self, door: DoorId) -> Result<(), VenueError> {
        self.venue.door_mut(door)?.is_closed = false;
        self.rehang(door, false);
        Ok(())
    }

    /// Adds a door to the venue's rooms, with the next id.
    ///
    /// # Errors
    /// As [`VenueBuilder::build`](crate::VenueBuilder::build) for a door.
    pub fn add_door(&mut self, door: Door) -> Result<DoorId, VenueError> {
        let (is_closed, id) = (door.is_closed, self.venue.add_door(door)?);
        self.cells.hang(&self.venue, id);
        self.rehang(id, is_closed);
        Ok(id)
    }

    /// Removes a door and its links for good. The others keep their ids.
    ///
    /// # Errors
    /// The door is unknown or removed.
    pub fn remove_door(&mut self, door: DoorId) -> Result<(), VenueError> {
        self.venue.remove_door(door).map(|()| self.rehang(door, true))
    }

    fn rehang(&mut self, door: DoorId, is_closed: bool) {
        self.cells.set_closed(door, is_closed);
        let Ok(()) = self.refresh(self.cells.leaves_of(door).collect(), || Ok::<_, Infallible>(()));
    }

    /// Each node's parent, which is past the end for the root; and each room's leaf.
    #[doc(hidden)]
    pub fn skeleton(&self) -> [Arc<[u32]>; 2] {
        [self.parents.clone(), self.leaf_of_room.clone()]
    }

    /// The doors of a room, closed and removed ones too.
    #[doc(hidden)]
    pub fn doors_of(&self, room: RoomId) -> impl Iterator<Item = &Sight> {
        self.cells.cells[room.index()].ports.iter().map(|port| &port.sight)
    }

    pub(crate) fn has_shape(&self, parents: &Arc<[u32]>) -> bool {
        Arc::ptr_eq(&self.parents, parents)
    }

    /// About how much memory the tree holds beyond its venue.
    pub fn size_in_bytes(&self) -> usize {
        let parts = self
            .leaves
            .iter()
            .map(Leaf::size_in_bytes)
            .chain(self.nodes.iter().map(Node::size_in_bytes));
        parts.sum::<usize>() + self.cells.size_in_bytes() + 2 * size_of_val(&*self.porches[0])
    }
}
