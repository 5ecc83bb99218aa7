//! Slow answers, by plain methods that share no search with the oracles.

pub(crate) mod detours;
pub(crate) mod discs;
pub(crate) mod door_graph;
pub(crate) mod errands;
mod frontier;
pub(crate) mod point_graph;
pub(crate) mod steiner;
