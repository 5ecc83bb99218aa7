//! Every search against an independent slow one.

mod geodesics;
mod labels;
mod meshes;
mod point_graph;
mod strangers;
