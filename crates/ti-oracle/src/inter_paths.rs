//! Inter-paths: from one cell to another (section 5.1.2 of the paper, components 5 and 6).
//!
//! As in the paper, they are an RC-Oracle whose POIs are the boundary points. Its path map table is
//! the inter-path map table, and its endpoint map table the inter-endpoint map table. Here the sites
//! are among its POIs too, so a path to one of the caller's POIs needs no last intra-path.
//!
//! Its ε is finer than the whole oracle's, since the intra-paths at both ends add their own detours.

use certified::{AccessPlan, BuildError, BuildSettings};
use rc_oracle::{RcOracle, RcOracleBuilder};

use crate::cells::Partition;

/// Paths between the [endpoints](Partition::endpoints), whose positions are their ids.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub(crate) struct InterPaths(RcOracle);

impl InterPaths {
    /// Fails early if the `intra_paths` that are planned would not fit in memory beside these.
    pub(crate) fn build(
        settings: &BuildSettings<'_>,
        partition: &Partition,
        intra_paths: &AccessPlan,
    ) -> Result<Self, BuildError> {
        let builder = RcOracleBuilder::from(intra_paths.table_settings(settings));
        builder.build(partition.endpoints()).map(Self)
    }

    #[inline]
    pub(crate) fn table(&self) -> &RcOracle {
        &self.0
    }
}
