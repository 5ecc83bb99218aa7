//! RC-Oracle: distances, paths and nearest neighbours among points of interest (POIs) on a
//! terrain, point cloud, mesh or undirected graph, each within 1+ε of the shortest.
//!
//! ```
//! use graph::{HeightGrid, PoiId};
//! use rc_oracle::RcOracle;
//!
//! let terrain = HeightGrid::new(50, 40, 30.0, (0..2000).map(|cell| f64::from(cell % 50) * 40.0))?;
//! let pois = [terrain.snap([0.0, 0.0])?, terrain.snap([0.0, 600.0])?, terrain.snap([900.0, 0.0])?];
//! let oracle = RcOracle::builder(&terrain).epsilon(0.1).build(&pois)?;
//!
//! let [hut, lake, summit] = [0, 1, 2].map(PoiId::new);
//! assert!(oracle.distance(hut, summit).is_some_and(|metres| (1500.0..=1650.0).contains(&metres)));
//! assert_eq!(oracle.nearest(hut, 2)[1].id, lake);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # The paper
//!
//! The oracle is from Yan and Wong's *Proximity Queries on Point Clouds using Rapid Construction
//! Path Oracle*. As there, POIs take turns as the source of a search, and a pair is answered by a
//! stored path or by two that meet at an earlier source. The paper decides which paths to leave
//! out from straight-line distances alone, and ends up storing most of them. Here a pair is left
//! out once it is *certified*: two stored paths join it within 1+ε of a lower bound, which is the
//! best of the straight line, the grid's flat distance, and the triangle inequality at every
//! earlier source. The paper's endpoint table is implicit: a query takes the best source that both
//! POIs have a path to.

mod error;
mod pois;
mod settings;
mod steps;

pub use error::BuildError;
pub use pois::{RcOracle, RcOracleBuilder};
