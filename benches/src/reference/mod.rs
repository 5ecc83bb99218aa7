//! Slow answers, by plain methods that share no search with the oracles.

pub mod detours;
pub mod discs;
pub mod door_graph;
pub mod errands;
mod frontier;
pub mod point_graph;
pub mod steiner;
