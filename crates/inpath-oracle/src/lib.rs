#![doc = include_str!("../README.md")]
//!
//! | Type | Build | A query | For |
//! |---|---|---|---|
//! | [`InPathOracle`] | Seconds for a city | Under a microsecond | Nearly everything |
//! | [`BlockOracle`] | Seconds for each POI in a town | A look-up for each POI | Answering from SQL |
//! | [`DualDijkstra`] | None | Milliseconds | A few trips |
//!
//! # The paper
//!
//! The problem, the dual search and the blocks are from Ghosh, Sankaranarayanan, Khatter and Samet,
//! *In-Path Oracles for Road Networks*. Its claim that blocks take linear space does not hold, so
//! [`InPathOracle`] answers from distance labels instead.

mod blocks;
mod detour;
mod dual;
mod error;
mod labels;

pub use blocks::{BlockOracle, BlockOracleBuilder, BlockPair};
pub use detour::{Detour, Hit, Request};
pub use dual::DualDijkstra;
pub use error::InPathError;
pub use labels::{InPathOracle, InPathOracleBuilder};
pub use {graph, ssad};

/// Defines the options that a builder passes on to its field `labels`.
macro_rules! label_options {
    ($memory:literal) => {
        /// Reports progress to `callback`, which may cancel the build.
        pub fn progress(
            self,
            callback: impl Fn(graph::Progress) -> std::ops::ControlFlow<()> + Send + Sync + 'a,
        ) -> Self {
            Self { labels: self.labels.progress(callback), ..self }
        }

        #[doc = $memory]
        pub fn max_memory(self, bytes: u64) -> Self {
            Self { labels: self.labels.max_memory(bytes), ..self }
        }
    };
}
use label_options;
