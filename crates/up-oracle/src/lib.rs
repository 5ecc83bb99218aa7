#![doc = include_str!("../README.md")]
//!
//! | Type | Is |
//! |---|---|
//! | [`UpOracle`] | Every pair of POIs with its path, and what updates need |
//! | [`CompactOracle`] | A small copy for queries only, with no mesh |
//! | [`UpA2aOracle`] | Between any two places. An update mends only the paths that a change touches |
//! | [`Spanner`] | HGSpan alone, on any metric |
//!
//! # The paper
//!
//! The oracle is from Yan, Wong and Jensen's *An Efficiently Updatable Path Oracle for Terrain
//! Surfaces*. The paper searches again from every POI whose paths it cannot prove unchanged, which
//! is most of them. Here each pair keeps a path and a lower bound. An update pulls the path tight
//! over the new ground, lowers the bound by what a way through the change could save, and searches
//! only where the two are then more than 1+ε apart. Rows of the POI-to-vertex table remember which
//! survey they belong to, so any number of updates in a row stay sound.

mod a2a;
mod compact;
mod corridor;
mod error;
mod funnel;
mod marker;
mod pois;
mod spanner;
#[cfg(feature = "serde")]
mod stored;
mod survey;

pub use a2a::{UpA2aOracle, UpA2aOracleBuilder};
pub use certified::BuildError;
pub use compact::{CompactOracle, Route};
pub use error::{SpannerError, UpdateError};
pub use marker::Marker;
pub use pois::{UpOracle, UpOracleBuilder};
pub use spanner::Spanner;
pub use survey::Update;
pub use {graph, ssad};
