#![doc = include_str!("../README.md")]
//!
//! | Oracle | Where | α = 0 | α > 0 |
//! |---|---|---|---|
//! | [`ZoneOracle`] | The plane | Exact | Within 1+ε of the best line |
//! | [`ZoneRouter`] | Anywhere along roads, by their turn restrictions | Exact | Exact |
//! | [`RoadZoneOracle`] | The nodes of a plain network, with a quicker build and slower queries | Exact | Exact |
//!
//! Each is a [`graph::Oracle`]. On roads α may also be above 1, or [close](Zone::CLOSED) a zone, and
//! [`AvoidingZoneRouter`] and [`AvoidingRoadZoneOracle`] keep off shapes that are given with a query.
//!
//! # The paper
//!
//! The problems and HyperEdges are from Aljubayrin, Qi, Jensen, Zhang, He and Li, *Finding lowest-cost
//! paths in settings with safe and preferred zones*. It calls a query among safe zones SPSZ, and one
//! among preferred zones SPPZ.

mod error;
mod plane;
mod roads;
mod route;
mod work;
mod zones;

pub use error::ZoneError;
pub use geom::Disc;
pub use graph;
pub use plane::{ZoneOracle, ZoneOracleBuilder, through_disc};
pub use roads::avoiding::{AvoidingRoadZoneOracle, AvoidingZoneRouter};
pub use roads::router::{ZoneRouter, ZoneRouterBuilder};
pub use roads::{RoadZoneOracle, RoadZoneOracleBuilder};
pub use route::{Leg, Route};
pub use zones::{Zone, ZoneId, Zones};

/// No piece, group, patch, sample or gate, in a table where an `Option` would take twice the room.
const NONE: u32 = u32::MAX;

/// Defines the options of a builder that has the fields `alpha` and `work`.
macro_rules! build_options {
    () => {
        /// The cost of a metre inside a zone that has no α of its own: from 0, the default, to 1. On
        /// roads it may be up to [`Zone::MOST_ALPHA`](crate::Zone::MOST_ALPHA), or
        /// [`Zone::CLOSED`](crate::Zone::CLOSED).
        pub fn alpha(self, alpha: f64) -> Self {
            Self { alpha, ..self }
        }

        /// Gives up as soon as the index is seen to need more than this many bytes.
        pub fn max_memory(self, bytes: u64) -> Self {
            Self { work: $crate::work::Work { max_memory: bytes, ..self.work }, ..self }
        }

        /// Reports progress to `callback`, which may cancel the build.
        pub fn progress(
            self,
            callback: impl Fn(graph::Progress) -> std::ops::ControlFlow<()> + Send + Sync + 'a,
        ) -> Self {
            let reporter = graph::Reporter::new(callback);
            Self { work: $crate::work::Work { reporter, ..self.work }, ..self }
        }
    };
}
use build_options;
