//! The POI-to-POI oracle.

mod certify;
mod hub;
mod labels;
mod nearest;
mod order;
mod path_tree;
#[cfg(feature = "serde")]
mod stored;

use std::sync::Arc;

use graph::{Neighbour, Path, Place, PoiId, Space};
use ssad::PoiSet;

use self::hub::Hub;
use self::labels::Labels;
use crate::BuildError;
use crate::settings::Settings;

/// Answers between POIs, each at least the shortest distance on the space's point graph and at
/// most 1+ε times it. Lengths are in metres.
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
    /// One for each POI, in the order that they were processed.
    hubs: Arc<[Hub]>,
    labels: Arc<Labels>,
}

crate::builder!(RcOracleBuilder for RcOracle);

impl RcOracleBuilder<'_> {
    /// Builds the oracle for `pois`, which may coincide, on rayon's threads.
    ///
    /// It takes a few dozen searches of the whole space at ε = 0.25, about twice that at 0.1, and
    /// one for each POI at 0. A further cost is quadratic in the POIs, and shows past about 10,000.
    ///
    /// # Errors
    /// See [`BuildError`].
    pub fn build(self, pois: &[impl Into<Place> + Copy]) -> Result<RcOracle, BuildError> {
        RcOracle::build(&self.0, PoiSet::new(&self.0.space, pois)?)
    }
}

impl RcOracle {
    pub(crate) fn build(settings: &Settings<'_>, pois: PoiSet) -> Result<Self, BuildError> {
        settings.check()?;
        let hubs = certify::find_hubs(settings, pois.places())?;
        Ok(Self::assemble(settings.space.clone(), settings.epsilon, pois, hubs.into()))
    }

    fn assemble(space: Space, epsilon: f64, pois: PoiSet, hubs: Arc<[Hub]>) -> Self {
        let labels = Arc::new(Labels::new(&hubs));
        Self { space, epsilon, pois: Arc::new(pois), hubs, labels }
    }

    /// The distance between two POIs, or `None` if no path joins them. It merges two lists of a
    /// few dozen entries, and does not allocate.
    #[inline]
    pub fn distance(&self, from: PoiId, to: PoiId) -> Option<f64> {
        Some(self.labels.distance(from, to)).filter(|distance| distance.is_finite())
    }

    /// A lower bound on the true distance, and [`distance`](Self::distance). Both are infinite if
    /// there is no path.
    #[inline]
    pub(crate) fn bounds(&self, from: PoiId, to: PoiId) -> (f64, f64) {
        let (lower, upper) = self.labels.bounds(from, to);
        (lower.max(upper / (1.0 + self.epsilon)), upper)
    }

    /// A path whose length is [`distance`](Self::distance), in time proportional to its steps.
    pub fn path(&self, from: PoiId, to: PoiId) -> Option<Path> {
        let mut places = Vec::new();
        let length = self.append_path(from, to, &mut places)?;
        Some(Path::new(&self.space, places, length))
    }

    /// Adds the places of a path to `places`, and returns its length.
    pub(crate) fn append_path(
        &self,
        from: PoiId,
        to: PoiId,
        places: &mut Vec<Place>,
    ) -> Option<f64> {
        let meeting = self.labels.meeting(from, to)?;
        let hub = &self.hubs[meeting.hub];
        hub.append_way_in(&self.space, self.pois(), meeting.members[0], places)?;
        let turn = places.len();
        hub.append_way_in(&self.space, self.pois(), meeting.members[1], places)?;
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
        nearest::nearest(&self.hubs, self.labels.of(from), k.min(self.hubs.len()), radius)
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

    /// The POIs in the order that they were sources, which starts with far-apart ones on the rim.
    pub(crate) fn sources(&self) -> impl Iterator<Item = PoiId> + '_ {
        self.hubs.iter().map(|hub| hub.source)
    }

    /// The ε of the guarantee.
    pub fn epsilon(&self) -> f64 {
        self.epsilon
    }

    /// The memory that the oracle holds beyond its space.
    pub fn size_in_bytes(&self) -> usize {
        let hubs: usize = self.hubs.iter().map(Hub::size_in_bytes).sum();
        hubs + self.labels.size_in_bytes() + self.pois.size_in_bytes()
    }
}
