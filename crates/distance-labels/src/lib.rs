#![doc = include_str!("../README.md")]
//!
//! # The method
//!
//! These are hub labels on a nested dissection, after the hierarchical cut labelling (HC2L) of
//! Farhan, Koehler, Ohms and Wang. Here the graph may be directed, and the labels are filled from a
//! contraction hierarchy. A build has three steps, and a query one.
//!
//! 1. **Separate.** A few nodes, a *separator*, cut the network in two. Each half is cut again, which
//!    gives a binary tree of separators. A node's *hubs* are the nodes of the separators from the
//!    root down to itself, and a hub ranks higher the earlier it comes.
//! 2. **Contract.** From the lowest node up, each is bypassed by *shortcuts* among its higher
//!    neighbours. Those that are on no shortest path are dropped.
//! 3. **Label.** From the highest node down, each gets the length of its shortest climb by
//!    shortcuts to each of its hubs, and of the shortest descent from each.
//! 4. **Ask.** The distance from `s` to `t` is the least, over the hubs that they share, of the climb
//!    from `s` plus the descent to `t`.
//!
//! # Why it is exact
//!
//! Take a shortest path from `s` to `t`, and its highest node `h`. No arc joins the two halves of a
//! separator, so a path that meets nothing above `h` stays in the part of the network that `h`'s
//! separator cuts. So `h` is a hub of both ends. The path reaches `h` through lower nodes only, so
//! contraction has left a climb of the same length, and likewise a descent: the sum at `h` is the
//! distance. Every other sum is the length of some real path, so none is less. Lengths are whole
//! [ticks](graph::RoadNetwork::ticks), so nothing is rounded on the way.
//!
//! # Two indexes
//!
//! [`DistanceLabels`] does just that, for the nodes of a plain network. A [`Router`] does it for the
//! [junctions](graph::junctions) of a map, and keeps the shortcuts. They spell out its paths, and
//! stand in for the labels of the lowest vertices when memory is short. Only step 1 is slow, and it
//! does not depend on the weights, so new weights repeat only steps 2 and 3.
//!
//! Both answer one pair at a time. An index that compares many places at once, as `inpath-oracle`
//! does, reads the labels themselves through [`table`].

#[cfg(target_arch = "x86_64")]
mod avx2;
mod contract;
mod error;
mod fill;
mod hierarchy;
mod labels;
mod router;
mod separator;
mod shortcuts;
pub mod table;
mod tree;
mod unpack;
mod walk;
mod word;

pub use error::{LabelError, WeightError};
pub use graph;
pub use labels::{DistanceLabels, DistanceLabelsBuilder};
pub use router::{Router, RouterBuilder};
