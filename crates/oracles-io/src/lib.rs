#![doc = include_str!("../README.md")]

mod cost_unit;
#[cfg(any(feature = "json", feature = "surface"))]
#[cfg_attr(not(feature = "surface"), allow(dead_code))]
mod epsg;
mod error;
#[cfg(feature = "index")]
pub mod index;
#[cfg(feature = "json")]
#[cfg_attr(not(all(feature = "imdf", feature = "zones")), allow(dead_code))]
mod json;
mod measure;
#[cfg(feature = "output")]
pub mod output;
#[cfg(feature = "places")]
pub mod places;
#[cfg(feature = "plot")]
pub mod plot;
#[cfg(feature = "results")]
pub mod results;
#[cfg(feature = "roads")]
pub mod roads;
#[cfg(any(feature = "roads", feature = "surface"))]
mod source;
#[cfg(feature = "sql")]
pub mod sql;
#[cfg(feature = "surface")]
pub mod surface;
#[cfg(feature = "table")]
pub mod table;
#[cfg(feature = "text")]
pub mod text;
#[cfg(feature = "venue")]
pub mod venue;
#[cfg(feature = "zones")]
pub mod zones;

pub use cost_unit::CostUnit;
pub use error::{Error, Location};
pub use graph;
pub use measure::Cost;
