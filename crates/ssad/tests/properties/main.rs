//! Every search against an independent slow one.

mod avoiding;
mod geodesics;
mod meshes;
mod point_graph;
mod reach;
mod strangers;
