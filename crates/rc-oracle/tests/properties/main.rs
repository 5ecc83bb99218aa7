//! Every oracle's guarantee, checked for every pair against petgraph's Dijkstra.

mod any_point;
mod pois;
