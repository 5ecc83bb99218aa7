//! Costs on a surface: applying the options, putting places on what is passable, and describing both.

#[cfg(feature = "point-clouds")]
mod model;
mod places;
#[cfg(feature = "point-clouds")]
mod pricing;
mod report;
mod sizes;

pub(super) use self::places::{is_isolated, nearest_joined, warn_of_pois};
#[cfg(feature = "point-clouds")]
pub(super) use self::pricing::apply;
pub(super) use self::report::{facts, unit_name};
pub(super) use self::sizes::reversed_bytes;
