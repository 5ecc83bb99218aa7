use std::sync::Arc;

use graph::{Place, PoiId};
use ssad::PoiSet;

use super::{Leg, Legs, Relay};
use crate::estimate::{Estimate, Estimator, Referee};

/// A relay whose first stations are the POIs. `COST` is its [`Estimator::QUERY_COST`].
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "Stored", into = "Stored"))]
#[doc(hidden)]
pub struct PoiRelay<const COST: usize> {
    relay: Relay,
    pois: Arc<PoiSet>,
}

impl<const COST: usize> PoiRelay<COST> {
    pub fn new(relay: Relay, pois: PoiSet) -> Self {
        Self { relay, pois: Arc::new(pois) }
    }

    pub fn pois(&self) -> &PoiSet {
        &self.pois
    }

    pub fn size_in_bytes(&self) -> usize {
        self.relay.size_in_bytes() + self.pois.size_in_bytes()
    }
}

impl<const COST: usize> Estimator<PoiId> for PoiRelay<COST> {
    type Way = [Leg; 2];
    const QUERY_COST: usize = COST;

    fn referee(&self) -> &Referee {
        &self.relay.referee
    }

    #[inline]
    fn locate(&self, goal: PoiId) -> Option<Place> {
        self.pois.places().get(goal.index()).copied()
    }

    fn estimate(&self, from: Place, to: Place, goal: PoiId) -> Estimate<Self::Way> {
        let mut firsts = Legs::new();
        self.relay.find_legs(from, to, &mut firsts);
        let last = Leg { station: goal, length: 0.0, rest: 0.0, start: None };
        self.relay.join(from, to, [&mut firsts, &mut [last]])
    }

    fn trace(&self, way: Self::Way, places: &mut Vec<Place>) -> Option<()> {
        self.relay.trace(way, places)
    }
}

/// With the number of POIs.
#[cfg(feature = "serde")]
type Stored = (Relay, usize);

#[cfg(feature = "serde")]
impl<const COST: usize> From<PoiRelay<COST>> for Stored {
    fn from(oracle: PoiRelay<COST>) -> Self {
        (oracle.relay, oracle.pois.places().len())
    }
}

#[cfg(feature = "serde")]
impl<const COST: usize> TryFrom<Stored> for PoiRelay<COST> {
    type Error = &'static str;

    fn try_from((relay, count): Stored) -> Result<Self, Self::Error> {
        let places = relay.stations.pois().get(..count);
        let pois = places.and_then(|places| PoiSet::new(&relay.referee.space, places).ok());
        Ok(Self::new(relay, pois.ok_or("the stored POIs are inconsistent")?))
    }
}
