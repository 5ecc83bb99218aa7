//! What both engines' builders are told, and the labels that both start from.

use distance_labels::DistanceLabels;
use graph::{NodeId, Reporter, RoadNetwork};

use crate::InPathError;
use crate::error::check_pois;

#[derive(Clone, Debug)]
pub(crate) struct Options<'a> {
    roads: RoadNetwork,
    pub reporter: Reporter<'a>,
    pub max_memory: u64,
}

impl Options<'_> {
    pub(crate) fn new(roads: RoadNetwork, max_memory: u64) -> Self {
        Self { roads, reporter: Reporter::default(), max_memory }
    }

    /// Checks the POIs first, since that is quick and the labels are not.
    pub(crate) fn build_labels(&self, pois: &[NodeId]) -> Result<DistanceLabels, InPathError> {
        check_pois(&self.roads, 0, pois)?;
        let builder = DistanceLabels::builder(&self.roads).max_memory(self.max_memory);
        Ok(builder.progress(self.reporter.callback()).build()?)
    }
}
