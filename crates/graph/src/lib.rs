//! The spaces that the oracles search, and the vocabulary of their answers.
//!
//! | Type | Nodes | Edges |
//! |---|---|---|
//! | [`HeightGrid`] | Raster cells that have data | The eight neighbours |
//! | [`PointCloud`] | Scattered points | Delaunay edges, or all within a radius |
//! | [`TriangleMesh`] | Vertices | Mesh edges, or eight neighbours if it lies on a grid |
//! | [`Graph`] | Numbered nodes | Any arcs with non-negative lengths |
//!
//! Each is checked once, when it is made, and is then immutable and cheap to clone. Searches and
//! oracles take any of them as a [`Space`]. Positions go in and come out in the data's own
//! coordinates; lengths are in metres, as far as its [`Units`] say. A [`RoadNetwork`] is a graph
//! with positions, whose sums are exact.
//!
//! ```
//! use graph::HeightGrid;
//!
//! let heights = [Some(10.0), Some(12.0), None, Some(11.0), Some(15.0), Some(14.0)];
//! let terrain = HeightGrid::new(3, 2, 30.0, heights)?;
//!
//! let hut = terrain.snap([28.0, 4.0])?;
//! assert_eq!(hut.node(), terrain.node(1, 1));
//! assert!(terrain.snap([500.0, 0.0]).is_err());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[cfg(feature = "serde")]
#[doc(hidden)]
pub mod bulk;
mod cloud;
mod compact;
mod embedded;
mod error;
mod grid;
mod ids;
mod interop;
#[doc(hidden)]
pub mod large;
mod lattice;
mod mesh;
mod path;
mod place;
mod pool;
mod progress;
mod roads;
mod space;

pub use cloud::PointCloud;
pub use compact::Graph;
pub use error::{SnapError, SpaceError};
pub use geom::{Point2, Point3, Rect, Units};
#[doc(hidden)]
pub use grid::Stencil;
pub use grid::{GridLayout, HeightGrid, Spacing};
pub use ids::{CategoryId, FaceId, NodeId, PoiId};
pub use mesh::TriangleMesh;
pub use path::{Neighbour, Path};
pub use place::{Anchors, FacePoint, Place};
pub use pool::Pool;
pub use progress::{Cancelled, Progress, Reporter};
pub use roads::RoadNetwork;
#[doc(hidden)]
pub use space::Arcs;
pub use space::Space;
