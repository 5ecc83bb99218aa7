//! The searches that an index of objects is built on. [`Objects`](crate::Objects) and the crate
//! `kp-tree` both use them.
//!
//! Such an index knows which rooms hold what a query wants. The tree gives it a [`Visit`] for each:
//! the doors by which the room is reached, with their distances. The index measures the rest.
//!
//! | The wanted rooms are | Use | It gives |
//! |---|---|---|
//! | Many | [`Explorer`], with a [`Guide`] | Rooms as they are reached, skipping whole subtrees |
//! | Few | [`Origin`] | Whichever room is asked for |
//!
//! Neither covers the walk that stays in the start's own room, which
//! [`Venue::shape`](crate::Venue::shape) measures. Points are in metres, as
//! [`Spot::in_metres`](crate::Spot::in_metres) gives them.
//!
//! ```
//! use vip_tree::search::Origin;
//! use vip_tree::{Door, Room, Venue, VipTree};
//!
//! let square = |x: f64| [[[x, 0.0], [x + 6.0, 0.0], [x + 6.0, 8.0], [x, 8.0]]];
//! let venue = Venue::builder()
//!     .room(Room::new("lobby", 0, square(0.0)))
//!     .room(Room::new("canteen", 0, square(6.0)))
//!     .door(Door::new("main", 0, [6.0, 4.0], ["lobby", "canteen"]));
//! let tree = VipTree::builder(venue.build()?).build()?;
//! let desk = tree.locate([3.0, 0.0], 0)?;
//! let till = tree.locate([9.0, 0.0], 0)?;
//!
//! let mut origin = Origin::new(&tree, desk).expect("the desk is in this venue");
//! let visit = origin.visit(till.room(), |room| room == till.room());
//! assert_eq!(visit.distance_to(till.in_metres()), 10.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub use crate::tree::{Explorer, Guide, Origin, TreeNodeId, Visit};
