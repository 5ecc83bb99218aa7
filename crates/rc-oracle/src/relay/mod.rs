//! Paths in three parts: from a place to a *station* by [`Layers`], between stations by an
//! [`RcOracle`], and from a station to the goal.

mod to_poi;

use std::sync::Arc;

use graph::{NodeId, Place, PoiId};
use smallvec::SmallVec;
use ssad::PoiSet;

pub use self::to_poi::PoiRelay;
use crate::estimate::{Estimate, Estimator, Referee};
use crate::layers::{Layers, MOST_LEADERS};
use crate::locality::{guess, sketch};
use crate::settings::Settings;
use crate::{BuildError, RcOracle};

/// Layers that each have one station on the rim as leader, and so bound far pairs from below.
const LANDMARKS: usize = 4;
/// The share of ε that paths between stations may use up.
const STATIONS_SHARE: f64 = 0.5;
/// A finer ε between stations costs much and certifies few more pairs.
const FINEST_EPSILON: f64 = 0.02;
/// The pairs of stations that a query tries before it searches.
const TRIES: usize = 4;

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "Stored", into = "Stored"))]
#[doc(hidden)]
pub struct Relay {
    referee: Referee,
    stations: RcOracle,
    /// Roughly where each station is.
    sketches: Arc<[[f32; 3]]>,
    layers: Layers,
}

/// A stored path between one end of a query and a station.
#[derive(Clone, Copy, Debug)]
pub struct Leg {
    station: PoiId,
    length: f64,
    /// A guess at the distance from the station to the query's other end.
    rest: f64,
    /// The layer and node that it starts from, unless the end is the station itself.
    start: Option<(u32, NodeId)>,
}

type Legs = SmallVec<[Leg; 64]>;

impl Relay {
    /// Builds a layer for each of `groups`, whose members are positions in `stations`.
    pub fn build(
        settings: &Settings<'_>,
        stations: &[Place],
        groups: Vec<Vec<u32>>,
    ) -> Result<Self, BuildError> {
        let space = &settings.space;
        let mut groups: Vec<Vec<u32>> =
            groups.iter().flat_map(|group| group.chunks(MOST_LEADERS)).map(Vec::from).collect();
        let landmarks = if groups.iter().all(|group| group.len() == 1) { 0 } else { LANDMARKS };
        let between = Settings {
            epsilon: (STATIONS_SHARE * settings.epsilon).max(FINEST_EPSILON),
            reserved: Layers::build_bytes(space, groups.len() + landmarks),
            ..settings.clone()
        };
        let oracle = RcOracle::build(&between, PoiSet::new(space, stations)?)?;
        groups.extend(oracle.sources().take(landmarks).map(|id| vec![id.get()]));
        let layers = Layers::build(settings, groups, |id| stations[id as usize])?;
        Ok(Self::assemble(settings.epsilon, oracle, layers))
    }

    fn assemble(epsilon: f64, stations: RcOracle, layers: Layers) -> Self {
        let space = stations.space();
        let sketches = stations.pois().iter().map(|&station| sketch(space, station)).collect();
        Self { referee: Referee::new(space, epsilon), stations, sketches, layers }
    }

    pub fn size_in_bytes(&self) -> usize {
        self.stations.size_in_bytes() + size_of_val(&*self.sketches) + self.layers.size_in_bytes()
    }

    #[inline]
    fn station(&self, id: PoiId) -> Place {
        self.stations.pois()[id.index()]
    }

    /// Adds the stored paths from `end`, for a query whose other end is `other`.
    #[inline]
    fn find_legs(&self, end: Place, other: Place, legs: &mut Legs) {
        let space = &self.referee.space;
        let other = sketch(space, other);
        for (node, first) in space.anchors(end) {
            self.layers.leaders_of(node).for_each(|(layer, leader, distance)| {
                let (station, start) = (PoiId::new(leader), Some((layer as u32, node)));
                let rest = guess(space, self.sketches[station.index()], other).into();
                legs.push(Leg { station, length: first + distance, rest, start });
            });
        }
    }

    /// Tries stations that lie toward the other end, for a short path, and then stations that lie
    /// behind, for a tight lower bound, until the two agree.
    #[inline]
    fn join(&self, from: Place, to: Place, mut legs: [&mut [Leg]; 2]) -> Estimate<[Leg; 2]> {
        let mut estimate = Estimate::at_least(self.referee.space.lower_bound(from, to));
        let settles = |estimate: &mut Estimate<_>, [first, last]: [Option<Leg>; 2]| {
            let (Some(first), Some(last)) = (first, last) else { return false };
            let (lower, upper) = self.stations.bounds(first.station, last.station);
            estimate.raise(lower - first.length - last.length);
            estimate.offer(first.length + upper + last.length, [first, last]);
            estimate.is_certified(self.referee.epsilon)
        };
        for tried in 0..TRIES {
            let ahead = legs.each_mut().map(|legs| next_best(legs, tried));
            if settles(&mut estimate, ahead) {
                break;
            }
            if tried == 0 {
                estimate.raise(self.layers.lower_bound(from, to));
                let behind = || legs.each_ref().map(|legs| least_by(legs, |l| l.length - l.rest));
                if estimate.is_certified(self.referee.epsilon)
                    || settles(&mut estimate, behind().map(|best| Some(best?.1)))
                {
                    break;
                }
            }
        }
        estimate
    }
}

#[inline]
fn least_by(legs: &[Leg], key: impl Fn(&Leg) -> f64) -> Option<(usize, Leg)> {
    let (mut best, mut least) = (0, f64::INFINITY);
    for (position, key) in legs.iter().map(key).enumerate() {
        (best, least) =
            std::hint::select_unpredictable(key < least, (position, key), (best, least));
    }
    Some((best, *legs.get(best)?))
}

/// The most promising leg after the first `tried`, which it joins. The best of all, if none is left.
#[inline]
fn next_best(legs: &mut [Leg], tried: usize) -> Option<Leg> {
    let untried = legs.get(tried..).unwrap_or_default();
    let Some((position, leg)) = least_by(untried, |leg| leg.length + leg.rest) else {
        return legs.first().copied();
    };
    legs.swap(tried, tried + position);
    Some(leg)
}

impl Estimator<Place> for Relay {
    type Way = [Leg; 2];
    const QUERY_COST: usize = 150;

    fn referee(&self) -> &Referee {
        &self.referee
    }

    fn locate(&self, goal: Place) -> Option<Place> {
        Some(goal)
    }

    fn estimate(&self, from: Place, to: Place, _: Place) -> Estimate<Self::Way> {
        let (mut firsts, mut lasts) = (Legs::new(), Legs::new());
        self.find_legs(from, to, &mut firsts);
        self.find_legs(to, from, &mut lasts);
        self.join(from, to, [&mut firsts, &mut lasts])
    }

    fn trace(&self, [first, last]: Self::Way, places: &mut Vec<Place>) -> Option<()> {
        if let Some((layer, node)) = first.start {
            self.layers.climb(layer as usize, node, self.station(first.station), places)?;
        }
        self.stations.append_path(first.station, last.station, places)?;
        last.start.map_or(Some(()), |(layer, node)| {
            self.layers.descend(layer as usize, self.station(last.station), node, places)
        })
    }
}

#[cfg(feature = "serde")]
type Stored = (f64, RcOracle, Arc<crate::layers::Table>);

#[cfg(feature = "serde")]
impl From<Relay> for Stored {
    fn from(relay: Relay) -> Self {
        (relay.referee.epsilon, relay.stations, relay.layers.table)
    }
}

#[cfg(feature = "serde")]
impl TryFrom<Stored> for Relay {
    type Error = &'static str;

    fn try_from((epsilon, stations, table): Stored) -> Result<Self, Self::Error> {
        let is_station = |leader| (leader as usize) < stations.pois().len();
        let layers = Layers::open(stations.space(), table, is_station)
            .filter(|_| crate::settings::is_epsilon(epsilon))
            .ok_or("the stored paths to stations are inconsistent")?;
        Ok(Self::assemble(epsilon, stations, layers))
    }
}
