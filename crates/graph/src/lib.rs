#![doc = include_str!("../README.md")]

mod array;
mod avoided;
#[cfg(feature = "serde")]
pub mod bulk;
mod cloud;
mod coincident;
mod compact;
mod cost;
mod embedded;
mod error;
#[cfg(feature = "serde")]
pub mod format;
mod grid;
mod ids;
mod interop;
pub mod large;
mod lattice;
mod layers;
mod mesh;
mod node;
mod oracle;
mod path;
mod pieces;
mod place;
mod pool;
mod profile;
mod progress;
mod road_map;
mod roads;
mod space;
mod terrain;

pub use array::{Array, SharedBytes};
pub use avoided::{AvoidError, Avoided, Blockage};
pub use cloud::{Gap, PointCloud};
pub use compact::Graph;
pub use cost::{
    Barrier, CostError, CostMeasure, CostModel, CostSummary, CostSurface, Obstacle, SlopeTable,
};
pub use error::{SnapError, SpaceError};
pub use geom::{Point2, Point3, Rect, Units};
pub use grid::{GridLayout, HeightGrid, Spacing, Stencil};
pub use ids::{CategoryId, FaceId, PoiId};
pub use layers::PlanSnap;
pub use mesh::TriangleMesh;
pub use node::NodeId;
pub use oracle::{Matrix, Oracle, Polyline};
pub use path::{Neighbour, Path};
pub use place::{Anchors, FacePoint, Place};
pub use pool::Pool;
pub use profile::{Profile, Station};
pub use progress::{Cancelled, Progress, Reporter};
pub use road_map::{
    ArcPart, RoadMap, RoadMapBuilder, RoadPath, RoadPoint, Snapped, TurnRestriction, junctions,
};
pub use roads::RoadNetwork;
pub use space::{Arcs, Numbering, Space};
pub use terrain::{Closures, Fit, GroundLimits, Sampling, Surveyed, Terrain, TerrainError};
