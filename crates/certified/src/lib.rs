#![doc = include_str!("../README.md")]

mod certificate;
mod error;
mod index;
mod leaders;
mod proximity;
mod sampling;
mod settings;
mod steps;
mod transit;

pub use certificate::{Bounds, Certificate};
pub use error::BuildError;
pub use index::{CertifiedIndex, FallbackSearch};
pub use leaders::{Layer, LeaderPaths, LeaderTable, StoredLayers, leaders_at_every_scale};
pub use proximity::nearest_by_lower_bound;
pub use sampling::{in_kd_order, interleaved_groups, rough_coordinates};
pub use settings::{BuildSettings, is_valid_epsilon};
pub use steps::PackedSteps;
pub use transit::{AccessPaths, AccessPlan, TransitRoute, TransitTable};
pub use {graph, ssad};
