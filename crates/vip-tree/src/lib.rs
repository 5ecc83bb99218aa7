//! The VIP-tree: exact distances, paths, nearest objects and rounds of errands inside buildings.
//!
//! ```
//! use vip_tree::{CategoryId, Door, Objects, Room, Venue, VipTree};
//!
//! let square = |x: f64| [[[x, 0.0], [x + 6.0, 0.0], [x + 6.0, 8.0], [x, 8.0]]];
//! let venue = Venue::builder()
//!     .room(Room::new("lobby", 0, square(0.0)))
//!     .room(Room::new("canteen", 0, square(6.0)))
//!     .door(Door::new("main", 0, [6.0, 4.0], ["lobby", "canteen"]))
//!     .build()?;
//! let tree = VipTree::builder(venue).build();
//!
//! let (desk, till) = (tree.locate([3.0, 0.0], 0)?, tree.locate([9.0, 0.0], 0)?);
//! assert_eq!(tree.distance(desk, till), Some(10.0));
//!
//! let (mut objects, cafe) = (Objects::new(&tree), CategoryId::new(0));
//! let counter = objects.insert(till, Some(cafe))?;
//! assert_eq!(tree.nearest(desk, &objects, 1)[0].id, counter);
//! assert_eq!(tree.trip(desk, desk, &objects, &[cafe])?.map(|trip| trip.length), Some(20.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # The thesis
//!
//! The trees and the trip planner are from Zhou Shao's thesis on indoor query processing. Rooms are
//! gathered into leaves around hallways, and leaves into a tree, whose nodes keep the distances among
//! their children's *access doors*. There, those are distances in the whole venue. Here they are
//! distances inside the node, and a path that leaves it is found at a higher one, so a door's change
//! reaches only the nodes above it.

mod error;
mod objects;
mod tree;
mod venue;

pub use error::{LocateError, TripError, VenueError};
pub use graph::{CategoryId, Neighbour, PoiId};
pub use objects::{MOST_CATEGORIES, Nearby, Objects, Trip};
pub use tree::{Route, VipTree, VipTreeBuilder, Waypoint};
pub use venue::{Door, DoorId, Link, Mode, Room, RoomId, Spot, Venue, VenueBuilder};

/// What `kp-tree` is built on. It is no part of the API.
#[doc(hidden)]
pub mod plumbing {
    pub use crate::tree::{Explorer, Guide, Origin, Visit};
}
