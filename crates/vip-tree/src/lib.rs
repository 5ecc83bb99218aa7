#![doc = include_str!("../README.md")]
//!
//! # The thesis
//!
//! The trees and the trip planner are from Zhou Shao's thesis on indoor query processing. Rooms are
//! gathered into leaves around hallways, and leaves into a tree, whose nodes keep the distances among
//! their children's *access doors*. There, those are distances in the whole venue. Here they are
//! distances inside the node, and a path that leaves it is found at a higher one, so a door's change
//! reaches only the nodes above it.
//!
//! [`VipTree`] is a [`graph::Oracle`]. The module [`search`] is for building other indexes on it.

mod access;
mod error;
mod objects;
pub mod search;
mod tree;
mod venue;

pub use access::Access;
pub use error::{LocateError, TripError, VenueError};
pub use objects::{MOST_CATEGORIES, Nearby, Objects, Order, Trip};
pub use tree::{Leg, Ride, Route, VipTree, VipTreeBuilder, Waypoint};
pub use venue::{
    Door, DoorId, Flaw, Link, Mode, Obstacle, Room, RoomId, Spot, Storey, Venue, VenueBuilder,
};
pub use {geom, graph};
