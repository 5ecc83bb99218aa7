//! RC-Oracle between POIs (sections 4.2.1 and 4.3 of the paper).
//!
//! Each POI is the source of one search, which leaves a *hub*: exact paths to some later POIs. A
//! POI's *label* lists the hubs that have a path to it. A query merges two labels, and takes the
//! shortest way through a hub that is in both.
//!
//! - [`order`] chooses whose turn it is.
//! - [`certify`] is the construction, and says why the guarantee holds.
//! - [`known`] bounds the distances for it, in [`tiles`] of POIs, and [`potentials`] cuts its searches
//!   short where there are costs.
//! - [`hub`] is the paper's path map table.
//! - [`labels`] does the work of its endpoint map table.
//! - [`nearest`] is the proximity query of section 4.5.
//! - [`transit`] serves the any-point oracles.

mod certify;
mod hub;
mod known;
mod labels;
mod nearest;
mod order;
mod potentials;
#[cfg(feature = "serde")]
mod stored;
mod tiles;
mod transit;

use std::ops::ControlFlow;
use std::sync::Arc;

use certified::{BothWays, BuildError, BuildSettings, Way};
use graph::{Neighbour, Oracle, Path, Place, PoiId, Pool, Progress, Reporter, Space};
use ssad::PoiSet;

use self::hub::Hub;
use self::labels::Labels;

/// Answers between POIs, each at least the shortest distance on the space's point graph and at
/// most 1+ε times it. Lengths are in metres, or on a [`CostSurface`](graph::CostSurface) they are costs.
/// Where the two ways differ, the build and the size are about double.
///
/// A POI's id is its position in the list that the oracle was built from. An unknown id is
/// unreachable. The oracle is immutable, and cheap to clone.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "stored::Stored", into = "stored::Stored"))]
pub struct RcOracle {
    space: Space,
    epsilon: f64,
    pois: Arc<PoiSet>,
    /// One for each POI, in the order that they were processed: outward, and then any inward.
    hubs: Arc<[Hub]>,
    labels: Arc<BothWays<Labels>>,
    /// A number for each hub, while many labels are joined at once.
    scratch: Pool<Vec<f64>>,
}

/// For an oracle that has an RC-Oracle inside it.
impl<'a> From<BuildSettings<'a>> for RcOracleBuilder<'a> {
    fn from(settings: BuildSettings<'a>) -> Self {
        Self { settings }
    }
}

/// The options of [`RcOracle::builder`].
#[derive(Clone, Debug)]
#[must_use]
pub struct RcOracleBuilder<'a> {
    settings: BuildSettings<'a>,
}

impl<'a> RcOracleBuilder<'a> {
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

    /// Builds the oracle for `pois`, which may coincide, on rayon's threads.
    ///
    /// It takes a few dozen searches of the whole space at ε = 0.25, about twice that at 0.1, and
    /// one for each POI at 0. A further cost is quadratic in the POIs, and shows past about 20,000.
    /// With costs it borrows up to 96 bytes a point to search less, if the memory limit allows.
    ///
    /// # Errors
    /// See [`BuildError`].
    pub fn build(self, pois: &[impl Into<Place> + Copy]) -> Result<RcOracle, BuildError> {
        RcOracle::build(&self.settings, PoiSet::new(&self.settings.space, pois)?)
    }
}

impl RcOracle {
    /// Starts a build on `space`, which is shared, not copied.
    pub fn builder<'a>(space: impl Into<Space>) -> RcOracleBuilder<'a> {
        RcOracleBuilder { settings: BuildSettings::new(space) }
    }

    pub(crate) fn build(settings: &BuildSettings<'_>, pois: PoiSet) -> Result<Self, BuildError> {
        settings.check()?;
        let hubs = certify::find_hubs(settings, pois.places())?;
        Ok(Self::assemble(settings.space.clone(), settings.epsilon, pois, hubs.into()))
    }

    fn assemble(space: Space, epsilon: f64, pois: PoiSet, hubs: Arc<[Hub]>) -> Self {
        let count = pois.places().len();
        let labels = BothWays::new(&space, |way| Labels::new(hubs_of(&hubs, count, way)));
        let scratch = Pool::default();
        Self { space, epsilon, pois: Arc::new(pois), hubs, labels: Arc::new(labels), scratch }
    }

    fn hubs(&self, way: Way) -> &[Hub] {
        hubs_of(&self.hubs, self.pois().len(), way)
    }

    /// The distance between two POIs, or `None` if no path joins them. It merges two lists of a
    /// few dozen entries, and does not allocate.
    #[inline]
    pub fn distance(&self, from: PoiId, to: PoiId) -> Option<f64> {
        let distance = self.labels[Way::Inward].distance(from, &self.labels[Way::Outward], to);
        distance.is_finite().then_some(distance)
    }

    /// A path whose length is [`distance`](Self::distance), in time proportional to its steps.
    pub fn path(&self, from: PoiId, to: PoiId) -> Option<Path> {
        let mut places = Vec::new();
        let length = self.trace(from, to, &mut places)?;
        Some(Path::new(&self.space, places, length))
    }

    /// Adds the places of the path, both ends included, and returns its length.
    fn trace(&self, from: PoiId, to: PoiId, places: &mut Vec<Place>) -> Option<f64> {
        let meeting = self.labels[Way::Inward].meeting(from, &self.labels[Way::Outward], to)?;
        let [way_in, way_out] = [Way::Inward, Way::Outward].map(|way| &self.hubs(way)[meeting.hub]);
        way_in.append_way_in(&self.space, self.pois(), meeting.members[0], places)?;
        let turn = places.len();
        way_out.append_way_in(&self.space, self.pois(), meeting.members[1], places)?;
        places[turn..].reverse();
        Some(meeting.distance)
    }

    /// The `k` POIs nearest by [`distance`](Self::distance), nearest first and ties by id; fewer
    /// if fewer can be reached. `from` itself counts, at distance 0.
    ///
    /// Each rank's distance is within 1+ε of that rank's true one. The time is about proportional
    /// to `k`.
    pub fn nearest(&self, from: PoiId, k: usize) -> Vec<Neighbour> {
        self.nearest_within(from, k, f64::INFINITY)
    }

    /// The POIs whose [`distance`](Self::distance) is at most `radius`, nearest first. That takes
    /// in all that are truly within `radius / (1+ε)`, and none that is beyond `radius`.
    pub fn within(&self, from: PoiId, radius: f64) -> Vec<Neighbour> {
        self.nearest_within(from, usize::MAX, radius)
    }

    /// The first `k` of [`within`](Self::within).
    pub fn nearest_within(&self, from: PoiId, k: usize, radius: f64) -> Vec<Neighbour> {
        let label = self.labels[Way::Inward].of(from);
        nearest::nearest(self.hubs(Way::Outward), label, k.min(self.pois().len()), radius)
    }

    /// The space that the oracle was built on.
    pub fn space(&self) -> &Space {
        &self.space
    }

    /// The POIs, by id.
    pub fn pois(&self) -> &[Place] {
        self.pois.places()
    }

    pub(crate) fn poi_set(&self) -> &PoiSet {
        &self.pois
    }

    /// The ε of the guarantee.
    pub fn epsilon(&self) -> f64 {
        self.epsilon
    }

    /// The memory that the oracle holds beyond its space.
    pub fn size_in_bytes(&self) -> usize {
        let hubs: usize = self.hubs.iter().map(Hub::size_in_bytes).sum();
        let labels: usize = self.labels.iter().map(|(_, labels)| labels.size_in_bytes()).sum();
        hubs + labels + self.pois.size_in_bytes()
    }
}

/// The first `count` of `hubs` are outward, and the last are inward. They may be the same ones.
fn hubs_of(hubs: &[Hub], count: usize, way: Way) -> &[Hub] {
    match way {
        Way::Outward => &hubs[..count],
        Way::Inward => &hubs[hubs.len() - count..],
    }
}

impl Oracle for RcOracle {
    type Source = PoiId;
    type Target = PoiId;
    type Path = Path;

    #[inline]
    fn distance(&self, from: PoiId, to: PoiId) -> Option<f64> {
        Self::distance(self, from, to)
    }

    fn path(&self, from: PoiId, to: PoiId) -> Option<Path> {
        Self::path(self, from, to)
    }
}
