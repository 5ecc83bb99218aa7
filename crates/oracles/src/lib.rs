//! Shortest-path oracles with stated guarantees. This crate re-exports the others, each behind a
//! feature that is on by default.
//!
//! | Feature | Module | Holds |
//! |---|---|---|
//! | `geom` | `geom` | Points, units and projections |
//! | `graph` | `graph` | Height grids, point clouds, meshes and graphs |
//! | `ssad` | `ssad` | Exact searches with no precomputation |
//! | `rc-oracle` | `rc_oracle` | Distances and paths between POIs or any places, within 1+ε |
//! | `ti-oracle` | `ti_oracle` | The same from any place, from a small index |
//! | `up-oracle` | `up_oracle` | Distances across the faces of terrain that changes |
//! | `inpath-oracle` | `inpath_oracle` | The POIs within a detour of a trip by road |
//! | `vip-tree` | `vip_tree` | Exact routes, nearest objects and trips in buildings |
//! | `kp-tree` | `kp_tree` | The nearest objects in a building that have some keywords |
//! | `safezone` | `safezone` | Lowest-cost paths through safe and preferred zones |
//! | `io` | `io` | File formats, stored indexes and maps |
//!
//! The `serde` feature, which `io` implies, makes spaces and indexes serialisable. The `sqlite`
//! feature is off by default: it adds export to SQLite, and needs a C compiler.
//!
//! ```
//! # #[cfg(feature = "rc-oracle")] {
//! use oracles::graph::{HeightGrid, PoiId};
//! use oracles::rc_oracle::RcOracle;
//!
//! let terrain = HeightGrid::new(3, 1, 30.0, [0.0, 40.0, 0.0])?;
//! let pois = [terrain.snap([0.0, 0.0])?, terrain.snap([60.0, 0.0])?];
//! let oracle = RcOracle::builder(&terrain).epsilon(0.0).build(&pois)?;
//! assert_eq!(oracle.distance(PoiId::new(0), PoiId::new(1)), Some(100.0));
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[cfg(feature = "geom")]
pub use geom;
#[cfg(feature = "graph")]
pub use graph;
#[cfg(feature = "inpath-oracle")]
pub use inpath_oracle;
#[cfg(feature = "kp-tree")]
pub use kp_tree;
#[cfg(feature = "io")]
pub use oracles_io as io;
#[cfg(feature = "rc-oracle")]
pub use rc_oracle;
#[cfg(feature = "safezone")]
pub use safezone;
#[cfg(feature = "ssad")]
pub use ssad;
#[cfg(feature = "ti-oracle")]
pub use ti_oracle;
#[cfg(feature = "up-oracle")]
pub use up_oracle;
#[cfg(feature = "vip-tree")]
pub use vip_tree;

#[cfg(all(doctest, feature = "rc-oracle"))]
#[doc = include_str!("../../../README.md")]
struct ReadmeExamples;
