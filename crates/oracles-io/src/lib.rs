#![doc = include_str!("../README.md")]

#[cfg(feature = "crs")]
#[cfg_attr(not(all(feature = "shapes", feature = "surface")), allow(dead_code))]
mod base_map;
mod cost_unit;
#[cfg(feature = "costs")]
pub mod costs;
#[cfg(feature = "crs")]
pub mod crs;
mod error;
#[cfg(feature = "features")]
#[cfg_attr(not(all(feature = "default", feature = "geopackage")), allow(dead_code, unused_imports))]
mod features;
#[cfg(feature = "features")]
#[cfg_attr(not(feature = "default"), allow(dead_code, unused_imports))]
mod geometry;
#[cfg(feature = "index")]
pub mod index;
#[cfg(feature = "features")]
#[cfg_attr(not(all(feature = "imdf", feature = "shapes", feature = "zones")), allow(dead_code))]
mod json;
mod measure;
#[cfg(feature = "output")]
pub mod output;
#[cfg(feature = "places")]
pub mod places;
#[cfg(feature = "plot")]
pub mod plot;
#[cfg(feature = "reach")]
pub mod reach;
#[cfg(feature = "results")]
pub mod results;
#[cfg(feature = "roads")]
pub mod roads;
#[cfg(feature = "shapes")]
pub mod shapes;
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
#[cfg(any(feature = "crs", feature = "table"))]
#[cfg_attr(not(feature = "table"), allow(dead_code))]
mod units;
#[cfg(feature = "venue")]
pub mod venue;
#[cfg(feature = "zones")]
pub mod zones;

#[cfg(feature = "crs")]
pub use base_map::{BaseMap, Frame, Guess};
pub use cost_unit::CostUnit;
pub use error::{Error, Location};
pub use graph;
pub use measure::Cost;
