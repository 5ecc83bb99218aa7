#![doc = include_str!("../README.md")]
//!
//! | Type | Build | A query | For |
//! |---|---|---|---|
//! | [`InPathRouter`] | Seconds for a city, minutes for a country | About a microsecond | Nearly everything: turn restrictions, places along arcs, new weights |
//! | [`InPathOracle`] | Seconds for a city | Under a microsecond | The nodes of a plain graph |
//! | [`BlockOracle`] | Seconds for each POI in a town | A look-up for each POI | Answering from SQL |
//! | [`DualDijkstra`] | None | Milliseconds | A few trips |
//!
//! # The paper
//!
//! The problem, the dual search and the blocks are from Ghosh, Sankaranarayanan, Khatter and Samet,
//! *In-Path Oracles for Road Networks*. Its claim that blocks take linear space does not hold, so
//! the first two answer from distance labels instead.

/// Evaluates the same expression for either side of a `Width`.
macro_rules! either_width {
    ($width:expr, $inner:pat => $body:expr) => {
        match $width {
            Width::Narrow($inner) => $body,
            Width::Wide($inner) => $body,
        }
    };
}

mod avoiding;
mod blocks;
mod deferred;
mod detour;
mod dual;
mod error;
mod hubs;
mod labels;
mod options;
mod router;
mod rows;
mod sort;

pub use blocks::{BlockOracle, BlockOracleBuilder, BlockPair};
pub use detour::{Detour, Hit, Request};
pub use dual::DualDijkstra;
pub use error::InPathError;
pub use labels::{InPathOracle, InPathOracleBuilder};
pub use router::{InPathRouter, InPathRouterBuilder, Stop};
pub use {distance_labels, graph, ssad};

/// The trips that one task of a batch answers.
const BATCH: usize = 4096;
/// The memory that rows may take, unless a build says otherwise.
const ROW_MEMORY: u64 = 768 << 20;
