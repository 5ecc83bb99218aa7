//! Stored distances and paths from every node.
//!
//! A *layer* is a set of *leaders*, and one search from all of them at once. It leaves each node
//! with its nearest leader and the distance to it, so it is a Voronoi diagram of the graph. A layer
//! of one leader is a landmark.
//!
//! Each layer bounds a pair's distance both ways:
//!
//! - Two nodes with the same leader are joined through it.
//! - No two nodes are closer than the difference of their distances, whatever their leaders. If they
//!   were, the further one would have a shorter path to a leader by way of the nearer one.
//!
//! On a directed space each layer is searched twice, for the paths to its leaders and for those from
//! them. A pair is then joined by one of each, and only one sign of each difference is a bound.

mod paths;
mod row;
mod row_numbers;
mod scales;
mod table;

pub use self::paths::{LeaderPaths, StoredLayers};
pub use self::scales::leaders_at_every_scale;
pub use self::table::{Layer, LeaderTable};
