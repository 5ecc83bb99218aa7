#![doc = include_str!("../README.md")]

mod certificate;
mod error;
mod index;
mod leaders;
mod path_tree;
mod proximity;
mod rounding;
mod sampling;
mod settings;
mod steps;
mod transit;
mod ways;

pub use certificate::{Bounds, Certificate};
pub use error::BuildError;
pub use index::{CertifiedIndex, FallbackSearch};
pub use leaders::{Layer, LeaderPaths, LeaderTable, StoredLayers, leaders_at_every_scale};
pub use path_tree::{PathTree, Tracer};
pub use proximity::nearest_by_lower_bound;
pub use rounding::{rounded_up, safe_difference};
pub use sampling::{
    in_kd_order, interleaved_groups, rough_coordinates, sample_nodes, sample_pairs,
};
pub use settings::{BuildSettings, is_valid_epsilon};
pub use steps::PackedSteps;
pub use transit::{
    AccessLeg, AccessPaths, AccessPlan, ExactRows, ExactTable, HubTable, TransitEnd, TransitRoute,
    TransitTable,
};
pub use ways::{BothWays, Way, way_count};
pub use {graph, ssad};
