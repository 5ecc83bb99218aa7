//! Exact routes on roads round shapes that are given with a query.
//!
//! 1. Every arc that touches a shape is closed.
//! 2. The labels give the best route with no arc closed. If that is still open, it is the answer.
//! 3. Otherwise a [bidirectional A*](crate::bidirectional_a_star) searches the open arcs.
//!
//! Closing arcs shortens no path, so the labels' distances are lower bounds, and they change along no arc
//! by more than its weight. A* is therefore exact. It settles only nodes by which a route with no arc
//! closed would cost less than the answer, so its work grows with the detour and not with the map.

mod labels;
mod one_to_many;
mod router;

pub use self::labels::AvoidingLabels;
pub use self::one_to_many::OneToMany;
pub use self::router::AvoidingRouter;
