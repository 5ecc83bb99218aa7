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

use certified::{AccessPaths, AccessPlan, BuildError, BuildSettings, interleaved_groups};

use crate::cells::Partition;
use crate::inter_paths::InterPaths;

/// The boundary points that each point has an intra-path to.
const BOUNDARY_POINTS_A_POINT: usize = 6;

/// Every point's paths to a few of the [endpoints](Partition::endpoints).
#[derive(Clone, Debug)]
pub(crate) struct IntraPaths(AccessPaths);

impl IntraPaths {
    /// The groups of endpoints that are searched from.
    pub(crate) fn plan(partition: &Partition) -> AccessPlan {
        let boundary_points: Vec<u32> = partition.boundary_points().collect();
        let mut groups = interleaved_groups(&boundary_points, BOUNDARY_POINTS_A_POINT);
        groups.push(partition.sites().collect());
        AccessPlan::new(&groups)
    }

    /// Runs the searches, and a few more from landmarks that `inter_paths` has found.
    pub(crate) fn build(
        settings: &BuildSettings<'_>,
        plan: AccessPlan,
        inter_paths: &InterPaths,
    ) -> Result<Self, BuildError> {
        AccessPaths::build(settings, plan, inter_paths.table()).map(Self)
    }

    /// `None` if the stored paths do not end at the endpoints of `inter_paths`.
    #[cfg(feature = "serde")]
    pub(crate) fn open(
        stored: std::sync::Arc<certified::StoredLayers>,
        inter_paths: &InterPaths,
    ) -> Option<Self> {
        let table = inter_paths.table();
        AccessPaths::open(table.space(), stored, table).map(Self)
    }

    #[inline]
    pub(crate) fn paths(&self) -> &AccessPaths {
        &self.0
    }
}
