//! Every search against an independent slow one.

mod point_graph;
