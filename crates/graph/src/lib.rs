#![doc = include_str!("../README.md")]

mod array;
#[cfg(feature = "serde")]
pub mod bulk;
mod cloud;
mod compact;
mod embedded;
mod error;
mod grid;
mod ids;
mod interop;
pub mod large;
mod lattice;
mod mesh;
mod oracle;
mod path;
mod place;
mod pool;
mod progress;
mod roads;
mod space;

pub use array::{Array, SharedBytes};
pub use cloud::PointCloud;
pub use compact::Graph;
pub use error::{SnapError, SpaceError};
pub use geom::{Point2, Point3, Rect, Units};
#[doc(hidden)]
pub use grid::Stencil;
pub use grid::{GridLayout, HeightGrid, Spacing};
pub use ids::{CategoryId, FaceId, NodeId, PoiId};
pub use mesh::TriangleMesh;
pub use oracle::{Matrix, Oracle, Polyline};
pub use path::{Neighbour, Path};
pub use place::{Anchors, FacePoint, Place};
pub use pool::Pool;
pub use progress::{Cancelled, Progress, Reporter};
pub use roads::RoadNetwork;
#[doc(hidden)]
pub use space::Arcs;
pub use space::Space;
