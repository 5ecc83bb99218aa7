//! The IP-tree and the VIP-tree: chapter 3 of Shao's thesis, *Efficient Query Processing in Indoor
//! Venues*.
//!
//! 1. Rooms and links become *cells*, which doors join (`cells`).
//! 2. Cells are gathered into leaves, and leaves into a tree (`shape`). A door that leads out of a
//!    node is one of its *access doors*.
//! 3. Each leaf measures between its doors and its access doors (`leaf`). Each higher node measures
//!    among its children's access doors, from their matrices alone (`node`).
//! 4. The VIP-tree adds, for each access door, a row of distances to every *hub* above it: a door that
//!    joins two children of a node, and does not lead out of that node.
//!
//! Queries are in `distance`, `steps` and `route`, `explore` and `visit`.
//!
//! The invariant is that a node's matrix holds the shortest paths that stay inside the node. It depends
//! only on what is below, so a door's change is repaired by measuring upward from its leaves.

mod builder;
mod cells;
mod changes;
mod distance;
mod explore;
mod leaf;
mod leaf_search;
mod node;
mod route;
#[cfg(test)]
mod samples;
mod shape;
mod sole_door;
mod steps;
mod visit;

use std::sync::{Arc, OnceLock};

use geom::{Point2, Sight};
use graph::{Matrix, Oracle};
use rayon::prelude::*;

pub use self::builder::VipTreeBuilder;
use self::cells::{Cells, NONE};
pub(crate) use self::distance::{Targets, least_sum};
pub use self::explore::{Explorer, Guide};
use self::leaf::Leaf;
use self::node::Node;
pub(crate) use self::node::relax;
pub use self::route::{Leg, Ride, Route, Waypoint};
use self::sole_door::SoleDoor;
pub use self::visit::{Origin, Visit};
use crate::{Access, LocateError, RoomId, Spot, Venue};

/// A matrix with fewer sources or more targets than these asks for each pair on its own, since the
/// targets' labels would not be used enough, or would take too much memory.
const FEWEST_SOURCES: usize = 8;
const MOST_TARGETS: usize = 1 << 15;

graph::typed_id! {
    /// A node of a [`VipTree`], from 0 to its [`node_count`](VipTree::node_count).
    TreeNodeId
}

/// Exact distances and paths in a venue, in metres. It is `Sync`, and queries take `&self`.
///
/// Doors can be closed, opened, added and removed without a rebuild, and links closed and opened. What
/// is stored of it is the venue, since the tree is made again in about the time that reading it would take.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "builder::Stored", into = "builder::Stored"))]
pub struct VipTree {
    venue: Venue,
    access: Access,
    is_vivid: bool,
    cells: Cells,
    /// The leaves are also the first nodes.
    leaves: Vec<Leaf>,
    nodes: Vec<Node>,
    parents: Arc<[u32]>,
    leaf_of_room: Arc<[u32]>,
    /// For each way, by room.
    sole_doors: [Vec<SoleDoor>; 2],
    /// The same tree for each other access, once it has been asked for.
    others: [OnceLock<Box<Self>>; Access::COUNT],
}

impl VipTree {
    /// The venue, with its doors as they are now.
    pub fn venue(&self) -> &Venue {
        &self.venue
    }

    /// Whether stairs, steps and escalators are left out.
    pub fn is_step_free(&self) -> bool {
        self.access.is_step_free()
    }

    /// What its routes may use.
    pub fn access(&self) -> Access {
        self.access
    }

    /// Whether a route may start or end at a spot: it is in this venue, and not among steps if those
    /// are left out.
    #[inline]
    pub fn admits(&self, spot: Spot) -> bool {
        self.venue.contains(spot)
            && !(self.access.is_step_free() && self.cells.cells[spot.room.index()].is_shut)
    }

    /// See [`Venue::locate`].
    #[inline]
    pub fn locate(&self, position: impl Into<Point2>, level: i32) -> Result<Spot, LocateError> {
        self.venue.locate(position, level)
    }

    /// The number of nodes. Each is numbered before its parent, so the root is the last.
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// The node above this one. `None` for the root, and for a node that does not exist.
    pub fn parent(&self, node: TreeNodeId) -> Option<TreeNodeId> {
        let parent = *self.parents.get(node.index())?;
        (parent != NONE).then_some(TreeNodeId::new(parent))
    }

    /// The leaf that a room is in, which no change to a door alters. `None` if there is no such room.
    #[inline]
    pub fn leaf_of(&self, room: RoomId) -> Option<TreeNodeId> {
        self.leaf_of_room.get(room.index()).copied().map(TreeNodeId::new)
    }

    /// Where a room's doors are, ready for measuring in its [shape](Venue::shape). Closed and removed
    /// doors are included. A room that does not exist has none.
    #[inline]
    pub fn doors_of(&self, room: RoomId) -> impl Iterator<Item = &Sight> {
        let rooms = &self.cells.cells[..self.leaf_of_room.len()];
        let ports = rooms.get(room.index()).map_or(&[][..], |room| &room.ports);
        ports.iter().map(|port| &port.sight)
    }

    /// Each node's parent, which is past the end for the root; and each room's leaf.
    pub(crate) fn skeleton(&self) -> [Arc<[u32]>; 2] {
        [self.parents.clone(), self.leaf_of_room.clone()]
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
        let others =
            self.others.iter().filter_map(OnceLock::get).map(|other| other.size_in_bytes());
        parts.chain(others).sum::<usize>()
            + self.cells.size_in_bytes()
            + 2 * size_of_val(&*self.sole_doors[0])
    }
}

impl Oracle for VipTree {
    type Source = Spot;
    type Target = Spot;
    type Path = Route;

    #[inline]
    fn distance(&self, from: Spot, to: Spot) -> Option<f64> {
        Self::distance(self, from, to)
    }

    fn path(&self, from: Spot, to: Spot) -> Option<Route> {
        Self::path(self, from, to)
    }

    /// Each spot's distances to its hubs are found once, and not for every pair.
    fn matrix(&self, sources: &[Spot], targets: &[Spot]) -> Matrix {
        if sources.len() < FEWEST_SOURCES || targets.len() > MOST_TARGETS {
            let distance = |row: usize, column: usize| self.distance(sources[row], targets[column]);
            return Matrix::from_fn(sources.len(), targets.len(), distance);
        }
        let prepared = Targets::new(self, targets.iter().copied());
        let rows: Vec<_> = sources.par_iter().map(|&from| prepared.distances_from(from)).collect();
        Matrix::from_rows(targets.len(), rows.into_iter().map(|row| row.into_iter().map(Some)))
    }
}
