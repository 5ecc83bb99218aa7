//! RC-Oracle-A2A (section 4.2.4 of the paper): between any two places.
//!
//! The paper makes every point a POI. Here each point keeps a fixed number of paths:
//!
//! 1. Choose layers of leaders at every scale, from one for the whole space to many close ones.
//! 2. Store each point's path to its nearest leader in each layer.
//! 3. At a query, take the shortest way through a leader that both ends share.
//! 4. Bound the distance from below by the straight line, and if need be by the layers.
//!
//! The way is a real path and the bounds are true ones, so [`CertifiedIndex`] keeps the guarantee.

use std::ops::ControlFlow;

use certified::{
    BuildError, BuildSettings, Certificate, CertifiedIndex, FallbackSearch, LeaderPaths,
    leaders_at_every_scale,
};
use graph::{Neighbour, NodeId, Oracle, Path, Place, Progress, Reporter, Space};
use ssad::PoiSet;

/// RC-Oracle-A2A: answers between any two places by look-up, within 1+ε.
///
/// Each point keeps a path to its nearest leader in each of many layers, from one leader for the
/// whole space to one for every hundred points. A query compares the two points' rows. It is the
/// quickest kind and the largest: about 800 bytes a point at ε = 0.25, and 1,300 at 0.1.
///
/// The oracle is immutable, `Sync`, and cheap to clone.
///
/// ```
/// # use graph::HeightGrid;
/// # let terrain = HeightGrid::new(100, 20, 10.0, [0.0; 2000])?;
/// let oracle = rc_oracle::RcA2aOracle::builder(&terrain).epsilon(0.25).build()?;
///
/// let (rover, crater) = (terrain.snap([0.0, 0.0])?, terrain.snap([800.0, 0.0])?);
/// assert!(oracle.distance(rover, crater).is_some_and(|metres| (800.0..=1000.0).contains(&metres)));
///
/// let samples = ssad::PoiSet::new(&terrain, &[crater, terrain.snap([0.0, 50.0])?])?;
/// assert_eq!(oracle.nearest(rover, &samples, 1)[0].id.index(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct RcA2aOracle(Scales);

/// The options of [`RcA2aOracle::builder`].
#[derive(Clone, Debug)]
#[must_use]
pub struct RcA2aOracleBuilder<'a> {
    settings: BuildSettings<'a>,
}

impl<'a> RcA2aOracleBuilder<'a> {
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
    ///
    /// # Errors
    /// See [`BuildError`].
    pub fn build(self) -> Result<RcA2aOracle, BuildError> {
        let settings = &self.settings;
        let space = &settings.space;
        settings.check()?;
        // A leader serves a pair if it is inside an ellipse whose width goes as the root of ε.
        let wanted = (64.0 / settings.epsilon.sqrt()).clamp(32.0, 256.0) as usize;
        let layers = wanted.min(space.node_count());
        settings.check_memory(LeaderPaths::build_bytes(space, layers))?;
        let leaders = leaders_at_every_scale(space, space.nodes(), layers);
        let paths = LeaderPaths::build(settings, leaders, |node| NodeId::new(node).into())?;
        Ok(RcA2aOracle(Scales { fallback: FallbackSearch::new(space, settings.epsilon), paths }))
    }
}

impl RcA2aOracle {
    /// Starts a build on `space`, which is shared, not copied.
    pub fn builder<'a>(space: impl Into<Space>) -> RcA2aOracleBuilder<'a> {
        RcA2aOracleBuilder { settings: BuildSettings::new(space) }
    }

    /// The distance in metres, from the shortest on the point graph to 1+ε times that. `None` if no
    /// path joins the two, or either is unknown.
    ///
    /// It compares the two ends' rows. Where that proves too little a search decides:
    /// for close pairs, and for far ones too on hard ground such as a maze.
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
        self.0.paths.size_in_bytes()
    }
}

impl Oracle for RcA2aOracle {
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

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "Stored", into = "Stored"))]
struct Scales {
    fallback: FallbackSearch,
    paths: LeaderPaths,
}

impl CertifiedIndex for Scales {
    type Target = Place;
    type Witness = [NodeId; 2];
    const QUERY_COST: usize = 40;

    fn fallback(&self) -> &FallbackSearch {
        &self.fallback
    }

    fn locate(&self, target: Place) -> Option<Place> {
        Some(target)
    }

    #[inline]
    fn certificate(&self, from: Place, to: Place, _: Place) -> Certificate<Self::Witness> {
        let mut certificate = Certificate::at_least(self.fallback.space().lower_bound(from, to));
        self.paths.offer_shared_leaders(from, to, &mut certificate);
        if !certificate.holds(self.fallback.epsilon()) {
            certificate.raise(self.paths.lower_bound(from, to));
        }
        certificate
    }

    fn trace(&self, [from, to]: Self::Witness, places: &mut Vec<Place>) -> Option<()> {
        self.paths.append_through_shared_leader(from, to, places)
    }
}

#[cfg(feature = "serde")]
type Stored = (Space, f64, std::sync::Arc<certified::StoredLayers>);

#[cfg(feature = "serde")]
impl From<Scales> for Stored {
    fn from(Scales { fallback, paths }: Scales) -> Self {
        (fallback.space().clone(), fallback.epsilon(), paths.stored())
    }
}

#[cfg(feature = "serde")]
impl TryFrom<Stored> for Scales {
    type Error = &'static str;

    fn try_from((space, epsilon, layers): Stored) -> Result<Self, Self::Error> {
        let paths = LeaderPaths::open(&space, layers, |leader| space.contains(NodeId::new(leader)))
            .filter(|_| certified::is_valid_epsilon(epsilon))
            .ok_or("the stored RC-Oracle-A2A is inconsistent")?;
        Ok(Self { fallback: FallbackSearch::new(space, epsilon), paths })
    }
}
