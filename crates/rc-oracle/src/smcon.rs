//! RC-Oracle-A2P-SmCon: RC-Oracle's index, entered by a short search.

use graph::{Neighbour, Place, PoiId};
use ssad::PoiSet;

use crate::estimate::{Estimate, Estimator, Referee};
use crate::{BuildError, RcOracle};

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
pub struct SmConOracle(Entrance);

crate::builder!(SmConOracleBuilder for SmConOracle);
crate::to_poi_queries!(SmConOracle);

impl SmConOracleBuilder<'_> {
    /// Builds the oracle for `pois`, as [`RcOracleBuilder::build`](crate::RcOracleBuilder::build)
    /// does.
    ///
    /// # Errors
    /// See [`BuildError`].
    pub fn build(self, pois: &[impl Into<Place> + Copy]) -> Result<SmConOracle, BuildError> {
        Ok(RcOracle::build(&self.0, PoiSet::new(&self.0.space, pois)?)?.into())
    }
}

impl From<RcOracle> for SmConOracle {
    fn from(between: RcOracle) -> Self {
        Self(Entrance { referee: Referee::new(between.space(), between.epsilon()), between })
    }
}

impl From<SmConOracle> for RcOracle {
    fn from(oracle: SmConOracle) -> Self {
        oracle.0.between
    }
}

#[derive(Clone, Debug)]
struct Entrance {
    referee: Referee,
    between: RcOracle,
}

impl Entrance {
    fn pois(&self) -> &PoiSet {
        self.between.poi_set()
    }

    fn size_in_bytes(&self) -> usize {
        self.between.size_in_bytes()
    }
}

impl Estimator<PoiId> for Entrance {
    /// The start, the POI that the path goes by, and the goal.
    type Way = (Place, PoiId, PoiId);
    /// Each query is a search already, so one search for all the POIs always wins.
    const QUERY_COST: usize = usize::MAX;

    fn referee(&self) -> &Referee {
        &self.referee
    }

    fn locate(&self, goal: PoiId) -> Option<Place> {
        self.between.pois().get(goal.index()).copied()
    }

    fn estimate(&self, from: Place, to: Place, goal: PoiId) -> Estimate<Self::Way> {
        let mut estimate = Estimate::at_least(self.referee.space.lower_bound(from, to));
        // A bare graph gives no bound, and no goal-directed search to fall back on either.
        let reach = if estimate.lower > 0.0 { REACH * estimate.lower } else { f64::INFINITY };
        self.referee.search(|search| {
            let mut tried = 0;
            for count in TRIES {
                let found = search.nearest_within(from, self.pois(), count, reach);
                for &Neighbour { id, distance: leg, .. } in found.iter().skip(tried) {
                    let (lower, upper) = self.between.bounds(id, goal);
                    estimate.raise(lower - leg);
                    estimate.offer(leg + upper, (from, id, goal));
                }
                if found.len() < count || estimate.is_certified(self.referee.epsilon) {
                    break;
                }
                tried = count;
            }
        });
        estimate
    }

    fn trace(&self, (from, by, goal): Self::Way, places: &mut Vec<Place>) -> Option<()> {
        let entry = self.locate(by)?;
        places.extend(self.referee.search(|search| search.path(from, entry))?.places());
        self.between.append_path(by, goal, places).map(drop)
    }
}
