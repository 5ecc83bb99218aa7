#![doc = include_str!("../README.md")]
//!
//! Three adaptations answer from places that are not POIs, with the same guarantee:
//!
//! | Type | Answers | A query is |
//! |---|---|---|
//! | [`SmConOracle`] | Any place to a POI | A short search, on RC-Oracle's own index |
//! | [`SmQueOracle`] | Any place to a POI | A look-up |
//! | [`RcA2aOracle`] | Any place to any place | A look-up |
//!
//! # The paper
//!
//! The oracles are from section 4 of *Efficient Path Oracles for Proximity Queries on Point Clouds*,
//! an anonymous manuscript of 2024 for ACM Transactions on Database Systems.
//!
//! As there, POIs take turns as the source of a search, and a pair is answered by a
//! stored path or by two that meet at an earlier source. The paper decides which paths to leave
//! out from straight-line distances alone, and ends up storing most of them. Here a pair is left
//! out once it is *certified*: two stored paths join it within 1+ε of a lower bound, which is the
//! best of the straight line, the grid's flat distance, and the triangle inequality at every
//! earlier source. The paper's endpoint table is implicit: a query takes the best source that both
//! POIs have a path to.
//!
//! The paper's adaptations store a path for most pairs, or add to the index as they answer. These
//! store a fixed number of paths for each point, and check the certificate at query time. Pairs
//! that fail it get a search, which stops as soon as it proves the stored path good enough. On open
//! terrain those are mostly close pairs. On hard ground, such as a maze, far pairs fail it too, and
//! their searches are slow; `ti-oracle` suits such ground better.

mod a2a;
mod pois;
mod smcon;
mod smque;

pub use a2a::{RcA2aOracle, RcA2aOracleBuilder};
pub use certified::BuildError;
pub use pois::{RcOracle, RcOracleBuilder};
pub use smcon::{SmConOracle, SmConOracleBuilder};
pub use smque::{SmQueOracle, SmQueOracleBuilder};
pub use {graph, ssad};
