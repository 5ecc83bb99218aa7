#![doc = include_str!("../README.md")]
//!
//! # The paper
//!
//! The oracles are from section 5 of *Efficient Path Oracles for Proximity Queries on Point Clouds*,
//! an anonymous manuscript of 2024 for ACM Transactions on Database Systems. A Voronoi diagram cuts
//! the space into *partition cells*. *Intra-paths* lead from a point to its site and to *boundary
//! points*, and an RC-Oracle holds the *inter-paths* among those.
//!
//! | In the paper | In the source |
//! |---|---|
//! | Partition cells and boundary points (5.1.1) | `cells` |
//! | The intra-path and belonging point map tables (5.1.2) | `intra_paths` |
//! | The inter-path and inter-endpoint map tables (5.1.2) | `inter_paths` |
//! | Construction (Algorithm 3) and query (Algorithm 4) | `tables` |
//!
//! The paper searches the start's cell at each query, and tries every pair of boundary points. Here
//! an even sample of the boundary points serves, and each point's intra-paths to a few near ones are
//! stored. A query tries the most promising, and answers once it has a lower bound within 1+ε.
//! Otherwise a search decides. So the guarantee holds even where a shortest path leaves its cell, or
//! holes cut a cell in two.
//!
//! It is mostly close pairs that need the search. To keep that so in a maze, on steep hills or with
//! costs, `hard_ground` spreads sites by distance over the ground, and joins every two exactly.

mod a2a;
mod cells;
mod hard_ground;
mod inter_paths;
mod intra_paths;
mod pois;
mod tables;

pub use a2a::{TiA2aOracle, TiA2aOracleBuilder};
pub use certified::BuildError;
pub use pois::{TiOracle, TiOracleBuilder};
pub use {graph, ssad};
