//! RC-Oracle-A2P-SmCon (sections 4.2.2 and 4.4 of the paper): RC-Oracle's own index, entered by a
//! short search.
//!
//! 1. Search from the start to its nearest POI, and look up the rest of the way from there.
//! 2. If that is not certified, search on to the next few POIs, and look those up too.
//!
//! Let the search's leg be `a`, and the POI be from `lower` to `upper` away from the goal. Then
//! `a + upper` is a real path, and by the triangle inequality no path is below `lower − a`. With
//! both bounds true, [`CertifiedIndex`] keeps the guarantee. Unlike the paper's Algorithm 2, a query
//! adds nothing to the index.

use std::ops::ControlFlow;

use certified::{
    BuildError, BuildSettings, Certificate, CertifiedIndex, FallbackSearch, TransitTable,
};
use graph::{Neighbour, Oracle, Path, Place, PoiId, Progress, Reporter, Space};

use crate::{RcOracle, RcOracleBuilder};

/// The search for a POI to go by covers at most this share of the way. A wider one would cost as
/// much as heading for the goal.
const REACH: f64 = 0.25;
/// How many of the nearest POIs are tried, in turn.
const TRIES: [usize; 2] = [1, 4];

/// RC-Oracle-A2P-SmCon: answers from any place to a POI, within 1+ε, with the *sm*all
/// *con*struction time and size of an [`RcOracle`], which `From` turns into one.
///
/// A query searches to the nearest few POIs and looks up the rest of the way, so its time goes as
/// the points for each POI. For the way back, see [`Path::reversed`](graph::Path::reversed).
///
/// The oracle is immutable, `Sync`, and cheap to clone.
///
/// ```
/// # use graph::{HeightGrid, PoiId};
/// # let terrain = HeightGrid::new(100, 20, 10.0, [0.0; 2000])?;
/// let huts = [terrain.snap([50.0, 0.0])?, terrain.snap([800.0, 0.0])?];
/// let oracle = rc_oracle::SmConOracle::builder(&terrain).epsilon(0.1).build(&huts)?;
///
/// let hiker = terrain.snap([0.0, 0.0])?;
/// assert_eq!(oracle.distance(hiker, PoiId::new(1)), Some(800.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(from = "RcOracle", into = "RcOracle"))]
pub struct SmConOracle(Tables);

/// The options of [`SmConOracle::builder`].
#[derive(Clone, Debug)]
#[must_use]
pub struct SmConOracleBuilder<'a> {
    settings: BuildSettings<'a>,
}

impl<'a> SmConOracleBuilder<'a> {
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

    /// Builds the oracle for `pois`, as [`RcOracleBuilder::build`] does.
    ///
    /// # Errors
    /// See [`BuildError`].
    pub fn build(self, pois: &[impl Into<Place> + Copy]) -> Result<SmConOracle, BuildError> {
        RcOracleBuilder::from(self.settings).build(pois).map(SmConOracle::from)
    }
}

impl SmConOracle {
    /// Starts a build on `space`, which is shared, not copied.
    pub fn builder<'a>(space: impl Into<Space>) -> SmConOracleBuilder<'a> {
        SmConOracleBuilder { settings: BuildSettings::new(space) }
    }

    /// The distance in metres, from the shortest on the point graph to 1+ε times that. `None` if no
    /// path joins the two, or either is unknown.
    ///
    /// It searches to a near POI and looks up the rest. Where that proves too little a search decides:
    /// for close pairs, and for far ones too on hard ground such as a maze.
    #[inline]
    pub fn distance(&self, from: impl Into<Place>, to: PoiId) -> Option<f64> {
        self.0.distance(from.into(), to)
    }

    /// A path whose length is [`distance`](Self::distance), which may be rounded up by less than a
    /// millionth. It takes further time in proportion to its steps.
    pub fn path(&self, from: impl Into<Place>, to: PoiId) -> Option<Path> {
        self.0.path(from.into(), to)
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
        self.0.nearest_within(from.into(), self.0.between.poi_set(), k, radius, |id| id)
    }

    /// The POIs, by id.
    pub fn pois(&self) -> &[Place] {
        self.0.between.pois()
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
        self.0.between.size_in_bytes()
    }
}

impl Oracle for SmConOracle {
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

impl From<RcOracle> for SmConOracle {
    fn from(between: RcOracle) -> Self {
        Self(Tables { fallback: FallbackSearch::new(between.space(), between.epsilon()), between })
    }
}

impl From<SmConOracle> for RcOracle {
    fn from(oracle: SmConOracle) -> Self {
        oracle.0.between
    }
}

#[derive(Clone, Debug)]
struct Tables {
    fallback: FallbackSearch,
    between: RcOracle,
}

impl CertifiedIndex for Tables {
    type Target = PoiId;
    /// The start, the POI that the path goes by, and the goal.
    type Witness = (Place, PoiId, PoiId);
    /// Each query is a search already, so one search for all the POIs always wins.
    const QUERY_COST: usize = usize::MAX;

    fn fallback(&self) -> &FallbackSearch {
        &self.fallback
    }

    fn locate(&self, goal: PoiId) -> Option<Place> {
        self.between.pois().get(goal.index()).copied()
    }

    fn certificate(&self, from: Place, to: Place, goal: PoiId) -> Certificate<Self::Witness> {
        let straight = self.fallback.space().lower_bound(from, to);
        let mut certificate = Certificate::at_least(straight);
        // A bare graph gives no bound, and no goal-directed search to fall back on either.
        let reach = if straight > 0.0 { REACH * straight } else { f64::INFINITY };
        self.fallback.with_search(|search| {
            let mut tried = 0;
            for count in TRIES {
                let found = search.nearest_within(from, self.between.poi_set(), count, reach);
                for &Neighbour { id, distance: leg, .. } in found.iter().skip(tried) {
                    let rest = self.between.bounds(id, goal);
                    certificate.raise(rest.lower - leg);
                    certificate.offer(leg + rest.upper, (from, id, goal));
                }
                if found.len() < count || certificate.holds(self.fallback.epsilon()) {
                    break;
                }
                tried = count;
            }
        });
        certificate
    }

    fn trace(&self, (from, by, goal): Self::Witness, places: &mut Vec<Place>) -> Option<()> {
        let entry = self.locate(by)?;
        let leg = self.fallback.with_search(|search| search.path(from, entry))?;
        places.extend(leg.places());
        self.between.append_path(by, goal, places).map(drop)
    }
}
