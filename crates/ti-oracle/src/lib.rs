#![doc = include_str!("../README.md")]
//!
//! # The paper
//!
//! The oracles are from Yan and Wong's *Proximity Queries on Point Clouds using Rapid Construction
//! Path Oracle*. A Voronoi diagram cuts the space into *partition cells*. *Intra-paths* lead from a
//! point to its site and to *boundary points*, and an RC-Oracle holds the *inter-paths* among those.
//!
//! The paper searches the start's cell at each query, and tries every pair of boundary points. Here
//! an even sample of the boundary points serves, and each point's intra-paths to a few near ones are
//! stored. A query tries the most promising, and answers once it has a lower bound within 1+ε.
//! Otherwise, mostly for close pairs, a search decides. So the guarantee holds even where a
//! shortest path leaves its cell, or holes cut a cell in two.

mod cells;

use graph::Place;
pub use rc_oracle::BuildError;
use rc_oracle::parts::{PoiRelay, Relay, Settings};
use ssad::PoiSet;
pub use {graph, ssad};

use self::cells::Partition;

/// TI-Oracle: answers from any place to a POI, within 1+ε.
///
/// It has sites of its own where there are no POIs, so its speed does not depend on how they are
/// spread. For the way back, see [`Path::reversed`](graph::Path::reversed).
///
/// The oracle is immutable, `Sync`, and cheap to clone.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct TiOracle(PoiRelay<60>);

rc_oracle::builder!(TiOracleBuilder for TiOracle);
rc_oracle::to_poi_queries!(TiOracle);

impl TiOracleBuilder<'_> {
    /// Builds the oracle for `pois`, which may coincide, on rayon's threads. It takes the time of a
    /// few hundred searches of the whole space.
    ///
    /// # Errors
    /// See [`BuildError`].
    pub fn build(self, pois: &[impl Into<Place> + Copy]) -> Result<TiOracle, BuildError> {
        let pois = PoiSet::new(&self.0.space, pois)?;
        Ok(TiOracle(PoiRelay::new(relay(&self.0, pois.places())?, pois)))
    }
}

/// TI-Oracle-A2A: answers between any two places, within 1+ε. It picks about √N sites among the
/// N points.
///
/// The oracle is immutable, `Sync`, and cheap to clone.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct TiA2aOracle(Relay);

rc_oracle::builder!(TiA2aOracleBuilder for TiA2aOracle);
rc_oracle::any_pair_queries!(TiA2aOracle);

impl TiA2aOracleBuilder<'_> {
    /// Builds the oracle on rayon's threads, in the time of a few hundred searches of the space.
    ///
    /// # Errors
    /// See [`BuildError`].
    pub fn build(self) -> Result<TiA2aOracle, BuildError> {
        relay(&self.0, &[]).map(TiA2aOracle)
    }
}

fn relay(settings: &Settings<'_>, pois: &[Place]) -> Result<Relay, BuildError> {
    settings.check()?;
    let Partition { stations, groups } = Partition::new(&settings.space, pois);
    Relay::build(settings, &stations, groups)
}
