//! TI-Oracle (section 5.2.1 of the paper): the [tables](crate::tables), whose first sites are the
//! POIs.

use std::ops::ControlFlow;
use std::sync::Arc;

use certified::{
    BuildError, BuildSettings, Certificate, CertifiedIndex, FallbackSearch, TransitRoute,
};
use graph::{Neighbour, Oracle, Path, Place, PoiId, Progress, Reporter, Space};
use ssad::{PoiSet, Search};

use crate::tables::Tables;

/// TI-Oracle: answers from any place to a POI, within 1+ε.
///
/// It has sites of its own where there are no POIs, so its speed does not depend on how they are
/// spread.
///
/// The oracle is immutable, `Sync`, and cheap to clone.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct TiOracle(ToPois);

/// The options of [`TiOracle::builder`].
#[derive(Clone, Debug)]
#[must_use]
pub struct TiOracleBuilder<'a> {
    settings: BuildSettings<'a>,
}

impl<'a> TiOracleBuilder<'a> {
    /// Allows answers up to `1 + epsilon` times the shortest. The default is 0.1, and 0 means exact.
    pub fn epsilon(mut self, epsilon: f64) -> Self {
        self.settings.epsilon = epsilon;
        self
    }

    /// Reports progress to `callback`, which may cancel the build.
    pub fn progress(
        mut self,
        callback: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'a,
    ) -> Self {
        self.settings.reporter = Reporter::new(callback);
        self
    }

    /// Fails, as early as can be known, rather than use more than about `bytes` beyond the space.
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.settings.max_memory = bytes;
        self
    }

    /// Builds the oracle for `pois`, which may coincide, on rayon's threads. It takes the time of a
    /// few hundred searches of the whole space, and up to a few thousand on hard ground, such as a
    /// maze or a surface with costs.
    ///
    /// # Errors
    /// See [`BuildError`].
    pub fn build(self, pois: &[impl Into<Place> + Copy]) -> Result<TiOracle, BuildError> {
        let pois = PoiSet::new(&self.settings.space, pois)?;
        let tables = Tables::build(&self.settings, pois.places())?;
        Ok(TiOracle(ToPois { tables, pois: Arc::new(pois) }))
    }
}

impl TiOracle {
    /// Starts a build on `space`, which is shared, not copied.
    pub fn builder<'a>(space: impl Into<Space>) -> TiOracleBuilder<'a> {
        TiOracleBuilder { settings: BuildSettings::new(space) }
    }

    /// The distance in metres, from the shortest on the point graph to 1+ε times that. `None` if no
    /// path joins the two, or either is unknown.
    ///
    /// It joins an intra-path to an inter-path. Where that proves too little a search decides:
    /// mostly for close pairs. [`search_share`](Self::search_share) says how often.
    #[inline]
    pub fn distance(&self, from: impl Into<Place>, to: PoiId) -> Option<f64> {
        self.0.distance(from.into(), to)
    }

    /// A path whose length is [`distance`](Self::distance), which may be rounded up by less than a
    /// millionth. It takes further time in proportion to its steps.
    pub fn path(&self, from: impl Into<Place>, to: PoiId) -> Option<Path> {
        self.0.path(from.into(), to)
    }

    /// As [`distance`](Self::distance), from a POI to a place. It differs only on a directed space.
    #[inline]
    pub fn distance_from_poi(&self, from: PoiId, to: impl Into<Place>) -> Option<f64> {
        self.0.distance_from(from, to.into())
    }

    /// A path whose length is [`distance_from_poi`](Self::distance_from_poi).
    pub fn path_from_poi(&self, from: PoiId, to: impl Into<Place>) -> Option<Path> {
        self.0.path_from(from, to.into())
    }

    /// The `k` nearest POIs, nearest first and ties by id; fewer if fewer can be reached. Each
    /// rank's distance is within 1+ε of that rank's true one.
    ///
    /// It runs the plain search where that is quicker, so a distance here may be below
    /// [`distance`](Self::distance).
    pub fn nearest(&self, from: impl Into<Place>, k: usize) -> Vec<Neighbour> {
        self.nearest_within(from, k, f64::INFINITY)
    }

    /// Some POIs at most `radius` metres away, nearest first: among them, all that are truly
    /// within `radius / (1+ε)`.
    pub fn within(&self, from: impl Into<Place>, radius: f64) -> Vec<Neighbour> {
        self.nearest_within(from, usize::MAX, radius)
    }

    /// The first `k` of [`within`](Self::within).
    pub fn nearest_within(&self, from: impl Into<Place>, k: usize, radius: f64) -> Vec<Neighbour> {
        self.0.nearest_within(from.into(), &self.0.pois, k, radius, |id| id)
    }

    /// The POIs, by id.
    pub fn pois(&self) -> &[Place] {
        self.0.pois.places()
    }

    /// The share of `count` seeded random queries, from any point to a POI, that the index cannot answer
    /// without a search.
    pub fn search_share(&self, count: usize) -> f64 {
        let pois = self.pois().len().max(1);
        self.0.search_share(count, |number, _| PoiId::new((number % pois) as u32))
    }

    /// The space that the oracle was built on.
    pub fn space(&self) -> &Space {
        self.0.fallback().space()
    }

    /// The ε of the guarantee.
    pub fn epsilon(&self) -> f64 {
        self.0.fallback().epsilon()
    }

    /// The memory that the oracle holds beyond its space. Queries that search also borrow an
    /// [`ssad::Search`], of which it keeps one for each thread that is asking at once.
    pub fn size_in_bytes(&self) -> usize {
        self.0.tables.size_in_bytes() + self.0.pois.size_in_bytes()
    }
}

impl Oracle for TiOracle {
    type Source = Place;
    type Target = PoiId;
    type Path = Path;

    #[inline]
    fn distance(&self, from: Place, to: PoiId) -> Option<f64> {
        Self::distance(self, from, to)
    }

    fn path(&self, from: Place, to: PoiId) -> Option<Path> {
        Self::path(self, from, to)
    }
}

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "Stored", into = "Stored"))]
struct ToPois {
    tables: Tables,
    pois: Arc<PoiSet>,
}

impl CertifiedIndex for ToPois {
    type Target = PoiId;
    type Witness = TransitRoute;
    const QUERY_COST: usize = 60;

    #[inline]
    fn fallback(&self) -> &FallbackSearch {
        self.tables.fallback()
    }

    #[inline]
    fn locate(&self, poi: PoiId) -> Option<Place> {
        self.pois.places().get(poi.index()).copied()
    }

    fn certificate(&self, from: Place, to: Place, poi: PoiId) -> Certificate<TransitRoute> {
        self.tables.between([from, to], [None, Some(poi)])
    }

    fn certificate_from(&self, poi: PoiId, from: Place, to: Place) -> Certificate<TransitRoute> {
        self.tables.between([from, to], [Some(poi), None])
    }

    fn search_within(&self, search: &mut Search, ends: [Place; 2], limit: f64) -> Option<f64> {
        self.tables.search_within(search, ends, limit)
    }

    fn trace(&self, route: TransitRoute, places: &mut Vec<Place>) -> Option<()> {
        self.tables.trace(route, places)
    }
}

/// With the number of POIs.
#[cfg(feature = "serde")]
type Stored = (Tables, usize);

#[cfg(feature = "serde")]
impl From<ToPois> for Stored {
    fn from(ToPois { tables, pois }: ToPois) -> Self {
        (tables, pois.places().len())
    }
}

#[cfg(feature = "serde")]
impl TryFrom<Stored> for ToPois {
    type Error = &'static str;

    fn try_from((tables, count): Stored) -> Result<Self, Self::Error> {
        const FAULT: &str = "the stored POIs are inconsistent";
        let places = tables.pois_first().get(..count).ok_or(FAULT)?;
        let pois = PoiSet::new(tables.fallback().space(), places).map_err(|_| FAULT)?;
        Ok(Self { tables, pois: Arc::new(pois) })
    }
}
