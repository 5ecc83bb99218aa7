//! RC-Oracle-A2P-SmCon (sections 4.2.2 and 4.4 of the paper): RC-Oracle's own index, entered by a
//! short search.
//!
//! 1. Search from the start to its nearest POI, and look up the rest of the way from there.
//! 2. If that is not certified, search on to the next few POIs, and look those up too.
//!
//! Let the search's leg be `a`, and the POI be from `lower` to `upper` away from the goal. Then
//! `a + upper` is a real path, and by the triangle inequality no path is below `lower − a`. On a
//! directed space that bound takes a second search, for a leg that runs the other way. With
//! both bounds true, [`CertifiedIndex`] keeps the guarantee. Unlike the paper's Algorithm 2, a query
//! adds nothing to the index.

use std::ops::ControlFlow;

use certified::{
    AccessLeg, BothWays, BuildError, BuildSettings, Certificate, CertifiedIndex, FallbackSearch,
    HubTable, TransitTable, Way,
};
use graph::{Neighbour, Oracle, Path, Place, PoiId, Progress, Reporter, Space};
use smallvec::SmallVec;

use crate::{RcOracle, RcOracleBuilder};

/// The search for a POI to go by covers at most this share of the way. A wider one would cost as
/// much as heading for the goal.
const REACH: f64 = 0.25;
/// How many of the nearest POIs are tried, in turn.
const TRIES: [usize; 2] = [1, 4];

type Legs = SmallVec<[AccessLeg; TRIES[1]]>;

/// RC-Oracle-A2P-SmCon: answers from any place to a POI, within 1+ε, with the *sm*all
/// *con*struction time and size of an [`RcOracle`], which `From` turns into one.
///
/// A query searches to the nearest few POIs and looks up the rest of the way, so its time goes as
/// the points for each POI.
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
    /// without a search toward the goal.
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
        let space = between.space();
        let searches =
            BothWays::new(space, |way| FallbackSearch::new(way.searched(space), between.epsilon()));
        Self(Tables { searches, between })
    }
}

impl From<SmConOracle> for RcOracle {
    fn from(oracle: SmConOracle) -> Self {
        oracle.0.between
    }
}

#[derive(Clone, Debug)]
struct Tables {
    /// For paths out of a query's place, and into it.
    searches: BothWays<FallbackSearch>,
    between: RcOracle,
}

/// A path between a place and a POI, by way of a POI near the place.
#[derive(Clone, Copy)]
struct ByWayOf {
    place: Place,
    near: PoiId,
    poi: PoiId,
    /// Seen from the place.
    way: Way,
}

impl Tables {
    /// Sets `legs` to the paths that run this way between a place and its nearest POIs.
    fn find_legs(&self, place: Place, way: Way, count: usize, reach: f64, legs: &mut Legs) {
        self.searches[way].with_search(|search| {
            let found = search.nearest_within(place, self.between.poi_set(), count, reach);
            *legs = found.iter().map(|near| AccessLeg::new(near.id, near.distance)).collect();
        });
    }

    /// Bounds the distance from `place` to `poi`, or if the way is inward, back.
    fn certify(&self, place: Place, poi: PoiId, way: Way) -> Certificate<ByWayOf> {
        let space = self.searches[way].space();
        let epsilon = self.between.epsilon();
        let straight = space.lower_bound(place, self.between.pois()[poi.index()]);
        let mut certificate = Certificate::at_least(straight);
        // A bare graph gives no bound, and no goal-directed search to fall back on either. With costs
        // the bound may be far too low to judge the reach by.
        let is_telling = straight > 0.0 && space.costs().is_none();
        let reach = if is_telling { REACH * straight } else { f64::INFINITY };

        let mut legs = Legs::new();
        let mut tried = 0;
        for count in TRIES {
            self.find_legs(place, way, count, reach, &mut legs);
            for leg in legs.iter().skip(tried) {
                let near = leg.transit_node;
                let rest = match way {
                    Way::Outward => self.between.bounds(near, poi),
                    Way::Inward => self.between.bounds(poi, near),
                };
                certificate.offer(leg.length + rest.upper, ByWayOf { place, near, poi, way });
                if self.searches.is_symmetric() {
                    certificate.raise(rest.lower - leg.length);
                }
            }
            let are_all_tried = legs.len() < count;
            if !self.searches.is_symmetric()
                && let Some(enough) = certificate.search_limit(epsilon)
            {
                // The lower bound needs legs that run the other way.
                self.find_legs(place, way.opposite(), count, reach, &mut legs);
                let own = [AccessLeg::new(poi, 0.0)];
                certificate.raise(match way {
                    Way::Outward => self.between.lower_bound(&legs, &own, enough),
                    Way::Inward => self.between.lower_bound(&own, &legs, enough),
                });
            }
            if are_all_tried || certificate.holds(epsilon) {
                break;
            }
            tried = count;
        }
        certificate
    }
}

impl CertifiedIndex for Tables {
    type Target = PoiId;
    type Witness = ByWayOf;
    /// Each query is a search already, so one search for all the POIs always wins.
    const QUERY_COST: usize = usize::MAX;

    fn fallback(&self) -> &FallbackSearch {
        &self.searches[Way::Outward]
    }

    fn locate(&self, goal: PoiId) -> Option<Place> {
        self.between.pois().get(goal.index()).copied()
    }

    fn certificate(&self, from: Place, _: Place, goal: PoiId) -> Certificate<ByWayOf> {
        self.certify(from, goal, Way::Outward)
    }

    fn certificate_from(&self, start: PoiId, _: Place, to: Place) -> Certificate<ByWayOf> {
        self.certify(to, start, Way::Inward)
    }

    fn trace(
        &self,
        ByWayOf { place, near, poi, way }: ByWayOf,
        places: &mut Vec<Place>,
    ) -> Option<()> {
        let entry = self.locate(near)?;
        let leg = self.searches[way].with_search(|search| search.path(place, entry))?;
        match way {
            Way::Outward => {
                places.extend(leg.places());
                self.between.append_path(near, poi, places)?;
            }
            Way::Inward => {
                self.between.append_path(poi, near, places)?;
                places.extend(leg.places().iter().rev());
            }
        }
        Some(())
    }
}
