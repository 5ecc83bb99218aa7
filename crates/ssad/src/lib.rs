//! Single-source, all-destination searches: exact shortest paths with no precomputation.
//!
//! [`Search`] is FastFly, the search on the point graph from Yan and Wong's *Proximity Queries on
//! Point Clouds using Rapid Construction Path Oracle*. The paper runs Dijkstra's algorithm with a
//! heap. This one settles a whole band of distances at a time, and on a grid works out a point's
//! eight edges in vector registers, chosen at run time.
//!
//! ```
//! use graph::HeightGrid;
//! use ssad::{PoiSet, Search};
//!
//! let terrain = HeightGrid::new(50, 40, 30.0, (0..2000).map(|cell| f64::from(cell % 50) * 40.0))?;
//! let (hut, lake, summit) =
//!     (terrain.snap([0.0, 0.0])?, terrain.snap([0.0, 600.0])?, terrain.snap([900.0, 0.0])?);
//!
//! let mut search = Search::new(&terrain);
//! assert_eq!(search.distance(hut, summit), Some(1500.0));
//!
//! let pois = PoiSet::new(&terrain, &[summit, lake])?;
//! assert_eq!(search.nearest(hut, &pois, 1)[0].distance, 600.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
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
#[doc(hidden)]
pub use labels::{Address, Label, LabelTable, RUN, Width, Word, vectorised};
pub use labels::{DistanceLabels, DistanceLabelsBuilder, LabelError};
pub use poi_set::{PoiError, PoiSet};
pub use search::Search;
pub use sweep::Sweep;
