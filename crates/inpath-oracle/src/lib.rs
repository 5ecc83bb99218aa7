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
mod deferred;
mod detour;
mod dual;
mod error;
mod labels;
mod options;

pub use blocks::{BlockOracle, BlockOracleBuilder, BlockPair};
pub use detour::{Detour, Hit, Request};
pub use dual::DualDijkstra;
pub use error::InPathError;
pub use labels::{InPathOracle, InPathOracleBuilder};
pub use {distance_labels, graph, ssad};
