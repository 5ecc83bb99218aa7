//! In-path oracles: which points of interest (POIs) are on the way of a trip by road?
//!
//! A POI `p` is *in-path* from `s` to `t` when `d(s,p) + d(p,t) ≤ d(s,t) + detour`. A tie counts, and
//! a trip that is impossible has none. Every answer is exact, on any directed graph.
//!
//! ```
//! use graph::{Graph, NodeId, PoiId, RoadNetwork};
//! use inpath_oracle::{Detour, InPathOracle};
//!
//! let [home, work, fuel, lake] = [0, 1, 2, 3].map(NodeId::new);
//! let streets = [(home, work, 1000.0), (home, fuel, 400.0), (fuel, work, 700.0), (work, lake, 90.0)];
//! let roads = RoadNetwork::new(Graph::from_edges(4, streets)?)?;
//! let oracle = InPathOracle::builder(&roads).build(&[fuel, lake])?;
//!
//! let hits = oracle.in_path(home, work, Detour::percent(10.0)?);
//! assert_eq!((hits.len(), hits[0].id, hits[0].extra), (1, PoiId::new(0), 100.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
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
pub use graph::CategoryId;
pub use labels::{InPathOracle, InPathOracleBuilder};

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
