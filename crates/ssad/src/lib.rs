#![doc = include_str!("../README.md")]
//!
//! [`Geodesics`] finds shortest paths across the faces of a mesh, rather than along its edges.
//! [`DistanceLabels`] index a road network, for exact distances with no search at all.
//! [`Dijkstra`], [`AStar`] and their [`Queue`] search any other graph, whose arcs the caller keeps.

mod dijkstra;
mod geodesic;
mod labels;
mod one_pair;
mod poi_set;
mod proximity;
mod queue;
mod search;
mod sweep;
mod wave;

pub use dijkstra::{AStar, Dijkstra, PathTree, Settled};
pub use geodesic::{GeodesicSurface, GeodesicSweep, GeodesicTargets, Geodesics};
pub use graph;
#[doc(hidden)]
pub use labels::{Address, Label, LabelTable, RUN, Width, Word, vectorised};
pub use labels::{DistanceLabels, DistanceLabelsBuilder, LabelError};
pub use poi_set::{PoiError, PoiSet};
pub use queue::{Cost, Queue, Ranked, Unranked};
pub use search::Search;
pub use sweep::Sweep;
