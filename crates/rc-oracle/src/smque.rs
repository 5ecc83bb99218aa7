//! RC-Oracle-A2P-SmQue (section 4.2.3 of the paper): from any place to a POI, by look-up.
//!
//! The paper stores a path from each POI to most points. Here the POIs are transit nodes:
//!
//! 1. Share the POIs out among a few dozen groups, each spread over the whole space.
//! 2. Build an RC-Oracle between the POIs, with a finer ε.
//! 3. Store each point's path to the nearest POI of each group.
//! 4. At a query, take such a path that leads toward the goal, and look up the rest.
//!
//! [`AccessPaths`] gives true bounds whichever it takes, so [`CertifiedIndex`] keeps the guarantee.

use std::ops::ControlFlow;

use certified::{
    AccessPaths, AccessPlan, BuildError, BuildSettings, Certificate, CertifiedIndex,
    FallbackSearch, TransitEnd, TransitRoute, in_kd_order, interleaved_groups,
};
use graph::{Neighbour, Oracle, Path, Place, PoiId, Progress, Reporter, Space};
use ssad::PoiSet;

use crate::RcOracle;

/// RC-Oracle-A2P-SmQue: answers from any place to a POI, within 1+ε, with a *sm*all *que*ry time.
///
/// Each point keeps paths to a few dozen POIs, most of them its nearest. A query takes one that
/// lies toward the goal, and looks up the rest of the way. That costs about 180 bytes a point at
/// ε = 0.25, and 270 at 0.1. A directed space takes twice that.
///
/// The oracle is immutable, `Sync`, and cheap to clone.
///
/// ```
/// # use graph::{HeightGrid, PoiId};
/// # let terrain = HeightGrid::new(100, 20, 10.0, [0.0; 2000])?;
/// let huts = [terrain.snap([900.0, 0.0])?, terrain.snap([0.0, 150.0])?];
/// let oracle = rc_oracle::SmQueOracle::builder(&terrain).epsilon(0.1).build(&huts)?;
///
/// let hiker = terrain.snap([0.0, 0.0])?;
/// assert_eq!(oracle.distance(hiker, PoiId::new(0)), Some(900.0));
/// assert_eq!(oracle.nearest(hiker, 1)[0].id, PoiId::new(1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct SmQueOracle(Tables);

/// The options of [`SmQueOracle::builder`].
#[derive(Clone, Debug)]
#[must_use]
pub struct SmQueOracleBuilder<'a> {
    settings: BuildSettings<'a>,
}

impl<'a> SmQueOracleBuilder<'a> {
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

    /// Builds the oracle for `pois`, which may coincide, on rayon's threads. It takes the time of
    /// a few hundred searches of the whole space.
    ///
    /// # Errors
    /// See [`BuildError`].
    pub fn build(self, pois: &[impl Into<Place> + Copy]) -> Result<SmQueOracle, BuildError> {
        let settings = &self.settings;
        let pois = PoiSet::new(&settings.space, pois)?;
        settings.check()?;
        // Enough that some POI of each point lies close to its line to any goal.
        let groups = (12.0 / settings.epsilon.sqrt()).clamp(8.0, 64.0) as usize;
        let ids = 0..pois.places().len() as u32;
        let ordered = in_kd_order(&settings.space, ids, |id| pois.places()[id as usize]);
        let plan = AccessPlan::new(&interleaved_groups(&ordered, groups));

        let between = RcOracle::build(&plan.table_settings(settings), pois)?;
        let access = AccessPaths::build(settings, plan, &between)?;
        let fallback = FallbackSearch::new(&settings.space, settings.epsilon);
        Ok(SmQueOracle(Tables { fallback, access, between }))
    }
}

impl SmQueOracle {
    /// Starts a build on `space`, which is shared, not copied.
    pub fn builder<'a>(space: impl Into<Space>) -> SmQueOracleBuilder<'a> {
        SmQueOracleBuilder { settings: BuildSettings::new(space) }
    }

    /// The distance in metres, from the shortest on the point graph to 1+ε times that. `None` if no
    /// path joins the two, or either is unknown.
    ///
    /// It joins two stored paths. Where that proves too little a search decides:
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
        self.0.nearest_within(from.into(), self.0.between.poi_set(), k, radius, |id| id)
    }

    /// The POIs, by id.
    pub fn pois(&self) -> &[Place] {
        self.0.between.pois()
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
        self.0.access.size_in_bytes() + self.0.between.size_in_bytes()
    }
}

impl Oracle for SmQueOracle {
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
struct Tables {
    fallback: FallbackSearch,
    access: AccessPaths,
    between: RcOracle,
}

impl Tables {
    #[inline]
    fn between_ends(&self, from: TransitEnd, to: TransitEnd) -> Certificate<TransitRoute> {
        self.access.certificate(&self.between, from, to, self.fallback.epsilon())
    }
}

impl CertifiedIndex for Tables {
    type Target = PoiId;
    type Witness = TransitRoute;
    const QUERY_COST: usize = 20;

    fn fallback(&self) -> &FallbackSearch {
        &self.fallback
    }

    #[inline]
    fn locate(&self, goal: PoiId) -> Option<Place> {
        self.between.pois().get(goal.index()).copied()
    }

    fn certificate(&self, from: Place, _: Place, goal: PoiId) -> Certificate<TransitRoute> {
        self.between_ends(TransitEnd::Place(from), TransitEnd::Node(goal))
    }

    fn certificate_from(&self, start: PoiId, _: Place, to: Place) -> Certificate<TransitRoute> {
        self.between_ends(TransitEnd::Node(start), TransitEnd::Place(to))
    }

    fn trace(&self, route: TransitRoute, places: &mut Vec<Place>) -> Option<()> {
        self.access.trace(&self.between, route, places)
    }
}

/// With ε first, and the number of POIs last.
#[cfg(feature = "serde")]
type Stored = ((f64, RcOracle, std::sync::Arc<certified::StoredLayers>), usize);

#[cfg(feature = "serde")]
impl From<Tables> for Stored {
    fn from(Tables { fallback, access, between }: Tables) -> Self {
        let count = between.pois().len();
        ((fallback.epsilon(), between, access.stored()), count)
    }
}

#[cfg(feature = "serde")]
impl TryFrom<Stored> for Tables {
    type Error = &'static str;

    fn try_from(((epsilon, between, layers), count): Stored) -> Result<Self, Self::Error> {
        let access = AccessPaths::open(between.space(), layers, &between)
            .filter(|_| certified::is_valid_epsilon(epsilon) && count == between.pois().len())
            .ok_or("the stored RC-Oracle-A2P-SmQue is inconsistent")?;
        Ok(Self { fallback: FallbackSearch::new(between.space(), epsilon), access, between })
    }
}
