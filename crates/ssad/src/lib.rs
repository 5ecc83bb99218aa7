#![doc = include_str!("../README.md")]
//!
//! [`Geodesics`] finds shortest paths across the faces of a mesh, rather than along its edges.
//! [`Reach`] is the least cost from the nearest of several places to every node.
//! [`DistanceLabels`] are re-exported from the crate `distance-labels`.
//! [`AvoidingRouter`] and [`AvoidingLabels`] use labels to guide a search round shapes to avoid.
//! [`Dijkstra`], [`AStar`] and their [`Queue`] search any other graph, whose arcs the caller keeps.

mod avoiding;
mod bidirectional;
mod dijkstra;
mod geodesic;
mod one_pair;
mod poi_set;
mod proximity;
mod queue;
mod reach;
mod search;
mod sweep;
mod wave;

pub use avoiding::{AvoidingLabels, AvoidingRouter, OneToMany};
pub use bidirectional::{Guided, Heading, bidirectional_a_star};
pub use dijkstra::{AStar, Dijkstra, PathTree, Settled};
pub use distance_labels::{DistanceLabels, DistanceLabelsBuilder, LabelError};
#[doc(hidden)]
pub use geodesic::{Gate, Leg, Sight, Stretch};
pub use geodesic::{GeodesicSurface, GeodesicSweep, GeodesicTargets, Geodesics};
pub use graph;
pub use poi_set::{PoiError, PoiSet};
pub use queue::{Cost, Queue, Ranked, Unranked};
pub use reach::Reach;
pub use search::Search;
pub use sweep::Sweep;
