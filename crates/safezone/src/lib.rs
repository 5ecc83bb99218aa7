//! Lowest-cost paths where travel costs 1 a metre, but only α inside a zone. With α = 0 the zones are
//! *safe*, and a path has the least distance outside them; otherwise they are *preferred*.
//!
//! ```
//! use safezone::{Units, Zone, ZoneOracle, Zones};
//!
//! let park = Zone::polygon([[[60.0, -10.0], [90.0, -10.0], [90.0, 10.0], [60.0, 10.0]]]);
//! let zones = Zones::new([Zone::disc([30.0, 0.0], 20.0), park], Units::METRES)?;
//! let oracle = ZoneOracle::builder(&zones).build()?;
//!
//! let route = oracle.path([0.0, 0.0], [100.0, 0.0])?;
//! assert_eq!(route.cost(), 30.0);
//! assert_eq!(route.legs().iter().filter(|leg| leg.zone.is_some()).count(), 2);
//! # Ok::<(), safezone::ZoneError>(())
//! ```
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
pub use geom::{Disc, Point2, Units};
pub use graph::{NodeId, RoadNetwork};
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
