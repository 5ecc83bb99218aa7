//! The two in-path oracles on nodes, behind one face.

use graph::{NodeId, PoiId};
use inpath_oracle::{BlockOracle, Detour, Hit, InPathOracle};
use serde::Serialize;
use serde::de::DeserializeOwned;
use ssad::{AvoidingLabels, DistanceLabels};

use crate::error::{Error, Result};

pub(crate) trait RoadOracle:
    Clone + Serialize + DeserializeOwned + Send + Sync + 'static
{
    fn labels(&self) -> &DistanceLabels;
    fn poi(&self, poi: PoiId) -> Option<NodeId>;
    fn id_count(&self) -> usize;
    fn size_in_bytes(&self) -> usize;
    /// The detour to answer for, given the one that was asked.
    fn choose_detour(&self, asked: Option<Detour>) -> Result<Detour>;
    /// Each in-path POI in order of number, with its extra length.
    fn hits(&self, from: NodeId, to: NodeId, detour: Detour) -> Vec<(PoiId, f64)>;
    fn hits_avoiding(&self, by: &AvoidingLabels, ends: [NodeId; 2], detour: Detour) -> Vec<Hit>;
    fn add_poi(&mut self, node: NodeId) -> Result<()>;
    fn remove_poi(&mut self, poi: PoiId) -> Result<()>;
}

/// The methods that both oracles have under the same names.
macro_rules! pass_on {
    () => {
        fn labels(&self) -> &DistanceLabels {
            self.labels()
        }

        fn poi(&self, poi: PoiId) -> Option<NodeId> {
            self.poi(poi)
        }

        fn id_count(&self) -> usize {
            self.id_count()
        }

        fn size_in_bytes(&self) -> usize {
            self.size_in_bytes()
        }

        fn remove_poi(&mut self, poi: PoiId) -> Result<()> {
            self.remove_poi(poi).map_err(Error::oracle)
        }
    };
}

impl RoadOracle for InPathOracle {
    pass_on!();

    fn choose_detour(&self, asked: Option<Detour>) -> Result<Detour> {
        asked.ok_or(Error::NoDetour)
    }

    fn hits(&self, from: NodeId, to: NodeId, detour: Detour) -> Vec<(PoiId, f64)> {
        self.in_path(from, to, detour).into_iter().map(|hit| (hit.id, hit.extra)).collect()
    }

    fn hits_avoiding(
        &self,
        by: &AvoidingLabels,
        [from, to]: [NodeId; 2],
        detour: Detour,
    ) -> Vec<Hit> {
        self.in_path_avoiding(by, from, to, detour)
    }

    fn add_poi(&mut self, node: NodeId) -> Result<()> {
        self.add_poi(node, None).map(drop).map_err(Error::oracle)
    }
}

impl RoadOracle for BlockOracle {
    pass_on!();

    fn choose_detour(&self, asked: Option<Detour>) -> Result<Detour> {
        let own = self.detour();
        match asked {
            Some(other) if other != own => Err(Error::BadOption {
                option: "detour",
                reason: format!(
                    "cannot be {other}: the blocks were built for a detour of {own}; the kind \
                     `in-path` answers for any"
                ),
            }),
            _ => Ok(own),
        }
    }

    fn hits(&self, from: NodeId, to: NodeId, _: Detour) -> Vec<(PoiId, f64)> {
        let extra = |poi| self.labels().extra(from, self.poi(poi)?, to);
        self.in_path(from, to).into_iter().filter_map(|poi| Some((poi, extra(poi)?))).collect()
    }

    fn hits_avoiding(&self, by: &AvoidingLabels, [from, to]: [NodeId; 2], _: Detour) -> Vec<Hit> {
        self.in_path_avoiding(by, from, to)
    }

    fn add_poi(&mut self, node: NodeId) -> Result<()> {
        self.add_poi(node).map(drop).map_err(Error::oracle)
    }
}
