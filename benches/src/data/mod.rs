//! Every real input of the benchmarks, with the generated one that stands in for it.
//!
//! A stand-in is of about the same size. docs/benchmarks.md says where each real file comes from.

mod indoor;
mod roads;
mod terrain;
mod zones;

pub use indoor::{BUILDING, PRODUCTS, Products};
pub use roads::{CITY, DISTRICT, EXTRACTS};
pub use terrain::{HILLS, MAZE, MESH, MOUNTAINS};
pub use zones::{CITY_WITH_ZONES, HOLED_SQUARE, PARKS, TOWNS};
