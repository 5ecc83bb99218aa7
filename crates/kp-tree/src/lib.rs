//! The KP-tree: the nearest objects in a venue that have all of some keywords, by exact distance.
//!
//! ```
//! use kp_tree::KpTree;
//! use vip_tree::{Room, Venue, VipTree};
//!
//! let floor = [[[0.0, 0.0], [30.0, 0.0], [30.0, 20.0], [0.0, 20.0]]];
//! let tree = VipTree::builder(Venue::builder().room(Room::new("shop", 0, floor)).build()?).build();
//! let at = |x| tree.locate([x, 5.0], 0);
//! let (shopper, shelves) = (at(1.0)?, [(at(4.0)?, "Whole Milk"), (at(9.0)?, "Organic Almond Milk")]);
//!
//! let index = KpTree::builder(tree).build(shelves)?;
//! let found = index.nearest(shopper, "milk, organic", 5);
//! assert_eq!((found.len(), found[0].id.index(), found[0].distance), (1, 1, 8.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # The thesis
//!
//! This is chapter 5 of Zhou Shao's thesis on indoor query processing. Each node of the VIP-tree, and
//! of each room's KP-tree, has a summary of the keywords below it. Here rooms and objects are numbered
//! in the order of those trees, so a node is a range of numbers, and one sorted list for each keyword
//! is the summary of every node at once. It is also the posting list that serves a rare word.

mod error;
mod holders;
mod index;
mod rare;
mod room;
mod search;
#[cfg(feature = "serde")]
mod stored;
mod terms;

pub use error::KeywordError;
pub use graph::{Neighbour, PoiId};
pub use index::{KpTree, KpTreeBuilder};
pub use search::Nearby;
pub use terms::Terms;
