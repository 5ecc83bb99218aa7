#![doc = include_str!("../README.md")]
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
mod keywords;
mod loose;
mod rare;
mod room;
mod search;
mod shortlist;
#[cfg(feature = "serde")]
mod stored;
mod tasks;
mod terms;
mod view;

pub use error::KeywordError;
pub use index::{KpTree, KpTreeBuilder};
pub use loose::Concordance;
pub use search::Nearby;
pub use terms::Terms;
pub use view::View;
pub use {graph, vip_tree};
