//! Every file format that the oracles read or write, each behind a feature.

mod error;

pub use error::{Error, Location};
