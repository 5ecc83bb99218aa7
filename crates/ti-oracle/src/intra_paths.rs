//! Intra-paths: from a point to the endpoints around it (section 5.1.2 of the paper, components 3
//! and 4).
//!
//! The paper stores the paths from each site to the points of its cell, and finds those from a point
//! to its cell's boundary at each query. Here both sorts are stored, and exact:
//!
//! 1. Share the boundary points out among a few groups, each spread over the whole space.
//! 2. Search from each group at once. Every point gets a path to the nearest of each group, so to
//!    several boundary points around it.
//! 3. Search from all the sites at once. Every point gets a path to its nearest site, which also
//!    serves as the belonging point map table.
//!
//! The searches do not stop at a cell's boundary, so a path is the shortest even where it must leave
//! its cell.

use certified::{AccessPlan, interleaved_groups};

use crate::cells::Partition;

/// The boundary points that each point has an intra-path to.
const BOUNDARY_POINTS_A_POINT: usize = 6;

/// The groups of [endpoints](Partition::endpoints) that are searched from.
pub(crate) fn plan(partition: &Partition) -> AccessPlan {
    let boundary_points: Vec<u32> = partition.boundary_points().collect();
    let mut groups = interleaved_groups(&boundary_points, BOUNDARY_POINTS_A_POINT);
    groups.push(partition.sites().collect());
    AccessPlan::new(&groups)
}
