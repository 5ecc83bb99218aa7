//! Inter-paths: from one cell to another (section 5.1.2 of the paper, components 5 and 6).
//!
//! As in the paper, they are an RC-Oracle whose POIs are the boundary points. Its path map table is
//! the inter-path map table, and its endpoint map table the inter-endpoint map table. Here the sites
//! are among its POIs too, so a path to one of the caller's POIs needs no last intra-path.
//!
//! Its ε is finer than the whole oracle's, since the intra-paths at both ends add their own detours.

use std::sync::Arc;

use certified::{AccessPlan, BuildError, BuildSettings, ExactTable};
use graph::Place;
use rc_oracle::{RcOracle, RcOracleBuilder};

use crate::cells::Partition;

#[derive(Clone, Debug)]
pub(crate) enum InterPaths {
    /// Between the [endpoints](Partition::endpoints), whose positions are their ids.
    Hubs(RcOracle),
    /// Between the sites of [hard ground](crate::hard_ground). The POIs are not among those.
    Exact { table: Arc<ExactTable>, pois: Arc<[Place]> },
}

impl InterPaths {
    /// Fails early if the `intra_paths` that are planned would not fit in memory beside these.
    pub(crate) fn between_endpoints(
        settings: &BuildSettings<'_>,
        partition: &Partition,
        intra_paths: &AccessPlan,
    ) -> Result<RcOracle, BuildError> {
        RcOracleBuilder::from(intra_paths.table_settings(settings)).build(partition.endpoints())
    }

    pub(crate) fn size_in_bytes(&self) -> usize {
        match self {
            Self::Hubs(table) => table.size_in_bytes(),
            Self::Exact { table, pois } => table.size_in_bytes() + size_of_val(&**pois),
        }
    }
}
