#![doc = include_str!("../README.md")]
//!
//! | Oracle | Where | α = 0 | α > 0 |
//! |---|---|---|---|
//! | [`ZoneOracle`] | The plane | Exact | A real line, never worse than the straight one; in tests within 1% of the best |
//! | [`RoadZoneOracle`] | Directed roads | Exact | Exact |

mod error;
mod plane;
mod queue;
mod roads;
mod route;
mod work;
mod zones;

pub use error::ZoneError;
pub use geom::Disc;
pub use graph;
pub use plane::{ZoneOracle, ZoneOracleBuilder, through_disc};
pub use roads::{RoadZoneOracle, RoadZoneOracleBuilder};
pub use route::{Leg, Route};
pub use zones::{Zone, ZoneId, Zones};

/// Defines the options of a builder that has the fields `alpha` and `work`.
macro_rules! build_options {
    () => {
        /// The cost of a metre inside a zone that has no α of its own: from 0, the default, to 1.
        pub fn alpha(self, alpha: f64) -> Self {
            Self { alpha, ..self }
        }

        /// Gives up as soon as the zone graph is seen to need more than this many bytes.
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
