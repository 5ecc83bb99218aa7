#![doc = include_str!("../README.md")]
//!
//! [`Geodesics`] finds shortest paths across the faces of a mesh, rather than along its edges.
//! [`DistanceLabels`] index a road network, for exact distances with no search at all.

mod geodesic;
mod labels;
mod one_pair;
mod poi_set;
mod proximity;
mod search;
mod sweep;
mod wave;

pub use geodesic::{GeodesicSurface, GeodesicSweep, GeodesicTargets, Geodesics};
pub use graph;
#[doc(hidden)]
pub use labels::{Address, Label, LabelTable, RUN, Width, Word, vectorised};
pub use labels::{DistanceLabels, DistanceLabelsBuilder, LabelError};
pub use poi_set::{PoiError, PoiSet};
pub use search::Search;
pub use sweep::Sweep;
