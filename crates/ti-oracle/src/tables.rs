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

use certified::{
    BuildError, BuildSettings, Certificate, CertifiedIndex, FallbackSearch, TransitRoute,
};
use graph::{Place, PoiId};

use crate::cells::Partition;
use crate::inter_paths::InterPaths;
use crate::intra_paths::IntraPaths;

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "Stored", into = "Stored"))]
pub(crate) struct Tables {
    fallback: FallbackSearch,
    intra_paths: IntraPaths,
    inter_paths: InterPaths,
}

impl Tables {
    /// `pois` are in the space already. TI-Oracle-A2A has none.
    pub(crate) fn build(settings: &BuildSettings<'_>, pois: &[Place]) -> Result<Self, BuildError> {
        settings.check()?;
        let partition = Partition::new(&settings.space, pois);
        let plan = IntraPaths::plan(&partition);
        let inter_paths = InterPaths::build(settings, &partition, &plan)?;
        let intra_paths = IntraPaths::build(settings, plan, &inter_paths)?;
        let fallback = FallbackSearch::new(&settings.space, settings.epsilon);
        Ok(Self { fallback, intra_paths, inter_paths })
    }

    /// The POIs, then the other sites, then the boundary points.
    #[cfg(feature = "serde")]
    pub(crate) fn endpoints(&self) -> &[Place] {
        self.inter_paths.table().pois()
    }

    /// The bounds to a POI, which is an endpoint of inter-paths itself.
    #[inline]
    pub(crate) fn certificate_to_poi(&self, from: Place, poi: PoiId) -> Certificate<TransitRoute> {
        let epsilon = self.fallback.epsilon();
        self.intra_paths.paths().to_transit_node(self.inter_paths.table(), from, poi, epsilon)
    }

    pub(crate) fn size_in_bytes(&self) -> usize {
        self.intra_paths.paths().size_in_bytes() + self.inter_paths.table().size_in_bytes()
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
        self.intra_paths.paths().between(
            self.inter_paths.table(),
            from,
            to,
            self.fallback.epsilon(),
        )
    }

    fn trace(&self, route: TransitRoute, places: &mut Vec<Place>) -> Option<()> {
        self.intra_paths.paths().trace(self.inter_paths.table(), route, places)
    }
}

/// With ε first.
#[cfg(feature = "serde")]
type Stored = (f64, InterPaths, std::sync::Arc<certified::StoredLayers>);

#[cfg(feature = "serde")]
impl From<Tables> for Stored {
    fn from(tables: Tables) -> Self {
        (tables.fallback.epsilon(), tables.inter_paths, tables.intra_paths.paths().stored())
    }
}

#[cfg(feature = "serde")]
impl TryFrom<Stored> for Tables {
    type Error = &'static str;

    fn try_from((epsilon, inter_paths, layers): Stored) -> Result<Self, Self::Error> {
        let intra_paths = IntraPaths::open(layers, &inter_paths)
            .filter(|_| certified::is_valid_epsilon(epsilon))
            .ok_or("the stored TI-Oracle is inconsistent")?;
        let fallback = FallbackSearch::new(inter_paths.table().space(), epsilon);
        Ok(Self { fallback, intra_paths, inter_paths })
    }
}
