use std::sync::Arc;

use graph::{Place, Space};
use ssad::PoiSet;

use super::RcOracle;
use super::hub::Hub;

#[derive(serde::Serialize, serde::Deserialize)]
pub(super) struct Stored {
    space: Space,
    epsilon: f64,
    pois: Vec<Place>,
    hubs: Arc<[Hub]>,
}

impl From<RcOracle> for Stored {
    fn from(oracle: RcOracle) -> Self {
        let pois = oracle.pois().to_vec();
        Self { space: oracle.space, epsilon: oracle.epsilon, pois, hubs: oracle.hubs }
    }
}

impl TryFrom<Stored> for RcOracle {
    type Error = &'static str;

    fn try_from(Stored { space, epsilon, pois, hubs }: Stored) -> Result<Self, Self::Error> {
        let is_sound = certified::is_valid_epsilon(epsilon)
            && hubs.len() == certified::way_count(&space) * pois.len()
            && hubs.iter().all(|hub| hub.is_sound(pois.len()));
        match PoiSet::new(&space, &pois) {
            Ok(pois) if is_sound => Ok(Self::assemble(space, epsilon, pois, hubs)),
            _ => Err("the stored RC-Oracle is inconsistent"),
        }
    }
}
