//! TI-Oracle-A2A (section 5.2.2 of the paper): the [tables](crate::tables), with no POIs among the
//! sites.

use std::ops::ControlFlow;

use certified::{BuildError, BuildSettings, CertifiedIndex};
use graph::{Neighbour, Oracle, Path, Place, Progress, Reporter, Space};
use ssad::PoiSet;

use crate::tables::Tables;

/// TI-Oracle-A2A: answers between any two places, within 1+ε. It picks about √N sites among the
/// N points, and up to 2,048 on hard ground.
///
/// The oracle is immutable, `Sync`, and cheap to clone.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct TiA2aOracle(Tables);

/// The options of [`TiA2aOracle::builder`].
#[derive(Clone, Debug)]
#[must_use]
pub struct TiA2aOracleBuilder<'a> {
    settings: BuildSettings<'a>,
}

impl<'a> TiA2aOracleBuilder<'a> {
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

    /// Builds the oracle on rayon's threads, in the time of a few hundred searches of the space.
    /// On hard ground, such as a maze or a surface with costs, it may take a few thousand.
    ///
    /// # Errors
    /// See [`BuildError`].
    pub fn build(self) -> Result<TiA2aOracle, BuildError> {
        Tables::build(&self.settings, &[]).map(TiA2aOracle)
    }
}

impl TiA2aOracle {
    /// Starts a build on `space`, which is shared, not copied.
    pub fn builder<'a>(space: impl Into<Space>) -> TiA2aOracleBuilder<'a> {
        TiA2aOracleBuilder { settings: BuildSettings::new(space) }
    }

    /// The distance in metres, from the shortest on the point graph to 1+ε times that. `None` if no
    /// path joins the two, or either is unknown.
    ///
    /// It joins two intra-paths by an inter-path. Where that proves too little a search decides:
    /// mostly for close pairs. [`search_share`](Self::search_share) says how often.
    #[inline]
    pub fn distance(&self, from: impl Into<Place>, to: impl Into<Place>) -> Option<f64> {
        self.0.distance(from.into(), to.into())
    }

    /// A path whose length is [`distance`](Self::distance), which may be rounded up by less than a
    /// millionth. It takes further time in proportion to its steps.
    pub fn path(&self, from: impl Into<Place>, to: impl Into<Place>) -> Option<Path> {
        self.0.path(from.into(), to.into())
    }

    /// The `k` nearest `objects`, nearest first and ties by id; fewer if fewer can be reached. Each
    /// rank's distance is within 1+ε of that rank's true one.
    ///
    /// It runs the plain search where that is quicker, so a distance here may be below
    /// [`distance`](Self::distance).
    pub fn nearest(&self, from: impl Into<Place>, objects: &PoiSet, k: usize) -> Vec<Neighbour> {
        self.nearest_within(from, objects, k, f64::INFINITY)
    }

    /// Some `objects` at most `radius` metres away, nearest first: among them, all that are truly
    /// within `radius / (1+ε)`.
    pub fn within(&self, from: impl Into<Place>, objects: &PoiSet, radius: f64) -> Vec<Neighbour> {
        self.nearest_within(from, objects, usize::MAX, radius)
    }

    /// The first `k` of [`within`](Self::within).
    pub fn nearest_within(
        &self,
        from: impl Into<Place>,
        objects: &PoiSet,
        k: usize,
        radius: f64,
    ) -> Vec<Neighbour> {
        self.0.nearest_within(from.into(), objects, k, radius, |id| objects.places()[id.index()])
    }

    /// The share of `count` seeded random queries, between any two points, that the index cannot answer
    /// without a search.
    pub fn search_share(&self, count: usize) -> f64 {
        self.0.search_share(count, |_, place| place)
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
        self.0.size_in_bytes()
    }
}

impl Oracle for TiA2aOracle {
    type Source = Place;
    type Target = Place;
    type Path = Path;

    #[inline]
    fn distance(&self, from: Place, to: Place) -> Option<f64> {
        Self::distance(self, from, to)
    }

    fn path(&self, from: Place, to: Place) -> Option<Path> {
        Self::path(self, from, to)
    }
}
