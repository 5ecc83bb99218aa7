//! What both oracles store, and how they answer.
//!
//! The construction, in place of the paper's Algorithm 3:
//!
//! 1. Cut the space into [cells](crate::cells), and find their boundary points.
//! 2. Build the [inter-paths](crate::inter_paths) among those and the sites.
//! 3. Store each point's [intra-paths](crate::intra_paths).
//!
//! A query, in place of Algorithm 4:
//!
//! 1. Take an intra-path from each end that leads toward the other. A POI needs none.
//! 2. Join the two by an inter-path.
//! 3. Until a lower bound is within 1+ε, try a few other intra-paths, and then search.
//!
//! The joined path is a real one, so it is an upper bound. The inter-path's lower bound, less both
//! intra-paths, is a lower bound by the triangle inequality. [`certified::AccessPaths`] works out the
//! two, and [`CertifiedIndex`] gives no answer that they or a search have not proved.
//!
//! On [hard ground](crate::hard_ground) the sites and the inter-paths are made another way.

#[cfg(feature = "serde")]
mod stored;

use std::sync::Arc;

use certified::{
    AccessPaths, BuildError, BuildSettings, Certificate, CertifiedIndex, FallbackSearch,
    TransitEnd, TransitRoute,
};
use graph::{Place, PoiId};
use ssad::Search;

use crate::cells::Partition;
use crate::inter_paths::InterPaths;
use crate::{hard_ground, intra_paths};

#[derive(Clone, Debug)]
pub(crate) struct Tables {
    fallback: FallbackSearch,
    intra_paths: AccessPaths,
    inter_paths: InterPaths,
}

impl Tables {
    /// `pois` are in the space already. TI-Oracle-A2A has none.
    pub(crate) fn build(settings: &BuildSettings<'_>, pois: &[Place]) -> Result<Self, BuildError> {
        settings.check()?;
        // A build that cannot fit fails before the first search.
        settings.check_memory(0)?;
        let fallback = FallbackSearch::new(&settings.space, settings.epsilon);
        if hard_ground::is_hard(&settings.space, settings.epsilon) {
            let (table, intra_paths) = hard_ground::build(settings)?;
            let inter_paths = InterPaths::Exact { table: Arc::new(table), pois: pois.into() };
            return Ok(Self { fallback, intra_paths, inter_paths });
        }
        let partition = Partition::new(&settings.space, pois);
        let plan = intra_paths::plan(&partition);
        let table = InterPaths::between_endpoints(settings, &partition, &plan)?;
        let intra_paths = AccessPaths::build(settings, plan, &table)?;
        Ok(Self { fallback, intra_paths, inter_paths: InterPaths::Hubs(table) })
    }

    /// The POIs, and perhaps other places after them.
    #[cfg(feature = "serde")]
    pub(crate) fn pois_first(&self) -> &[Place] {
        match &self.inter_paths {
            InterPaths::Hubs(table) => table.pois(),
            InterPaths::Exact { pois, .. } => pois,
        }
    }

    /// The bounds between two places, each of which may be known as a POI.
    #[inline]
    pub(crate) fn between(
        &self,
        ends: [Place; 2],
        pois: [Option<PoiId>; 2],
    ) -> Certificate<TransitRoute> {
        let epsilon = self.fallback.epsilon();
        match &self.inter_paths {
            InterPaths::Hubs(table) => {
                let end =
                    |at: usize| pois[at].map_or(TransitEnd::Place(ends[at]), TransitEnd::Node);
                self.intra_paths.certificate(table, end(0), end(1), epsilon)
            }
            InterPaths::Exact { table, .. } => table.certificate(&self.intra_paths, ends, epsilon),
        }
    }

    pub(crate) fn size_in_bytes(&self) -> usize {
        self.intra_paths.size_in_bytes() + self.inter_paths.size_in_bytes()
    }
}

impl CertifiedIndex for Tables {
    type Target = Place;
    type Witness = TransitRoute;
    const QUERY_COST: usize = 150;

    #[inline]
    fn fallback(&self) -> &FallbackSearch {
        &self.fallback
    }

    #[inline]
    fn locate(&self, target: Place) -> Option<Place> {
        Some(target)
    }

    fn certificate(&self, from: Place, to: Place, _: Place) -> Certificate<TransitRoute> {
        self.between([from, to], [None, None])
    }

    fn search_within(&self, search: &mut Search, ends: [Place; 2], limit: f64) -> Option<f64> {
        match &self.inter_paths {
            InterPaths::Hubs(_) => search.distance_within(ends[0], ends[1], limit),
            InterPaths::Exact { table, .. } => {
                table.search_within(&self.intra_paths, search, ends, limit)
            }
        }
    }

    fn trace(&self, route: TransitRoute, places: &mut Vec<Place>) -> Option<()> {
        match &self.inter_paths {
            InterPaths::Hubs(table) => self.intra_paths.trace(table, route, places),
            InterPaths::Exact { table, .. } => self.intra_paths.trace(&**table, route, places),
        }
    }
}
