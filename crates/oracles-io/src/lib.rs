//! Every file format that the oracles read or write, each behind a feature.

mod error;
#[cfg(feature = "surface")]
pub mod surface;
#[cfg(feature = "table")]
pub mod table;
#[cfg(feature = "text")]
pub mod text;

pub use error::{Error, Location};
