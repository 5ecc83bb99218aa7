//! RC-Oracle-A2P-SmQue: a relay whose stations are the POIs themselves.

use graph::Place;
use ssad::PoiSet;

use crate::BuildError;
use crate::locality::{deal, in_local_order};
use crate::relay::{PoiRelay, Relay};

/// RC-Oracle-A2P-SmQue: answers from any place to a POI, within 1+ε, with a *sm*all *que*ry time.
///
/// Each point keeps paths to a few dozen POIs, most of them its nearest. A query takes one that
/// lies toward the goal, and looks up the rest of the way. That costs about 180 bytes a point at
/// ε = 0.25, and 270 at 0.1. For the way back, see [`Path::reversed`](graph::Path::reversed).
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
pub struct SmQueOracle(PoiRelay<20>);

crate::builder!(SmQueOracleBuilder for SmQueOracle);
crate::to_poi_queries!(SmQueOracle);

impl SmQueOracleBuilder<'_> {
    /// Builds the oracle for `pois`, which may coincide, on rayon's threads. It takes the time of
    /// a few hundred searches of the whole space.
    ///
    /// # Errors
    /// See [`BuildError`].
    pub fn build(self, pois: &[impl Into<Place> + Copy]) -> Result<SmQueOracle, BuildError> {
        let (settings, pois) = (&self.0, PoiSet::new(&self.0.space, pois)?);
        settings.check()?;
        // Enough that some leader of each point lies close to its line to any goal.
        let layers = (12.0 / settings.epsilon.sqrt()).clamp(8.0, 64.0) as usize;
        let ids = 0..pois.places().len() as u32;
        let ordered = in_local_order(&settings.space, ids, |id| pois.places()[id as usize]);
        let relay = Relay::build(settings, pois.places(), deal(&ordered, layers))?;
        Ok(SmQueOracle(PoiRelay::new(relay, pois)))
    }
}
