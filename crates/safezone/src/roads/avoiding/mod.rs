//! Lowest-cost routes round shapes that are given with a query.

mod nodes;
mod router;

pub use self::nodes::AvoidingRoadZoneOracle;
pub use self::router::AvoidingZoneRouter;
