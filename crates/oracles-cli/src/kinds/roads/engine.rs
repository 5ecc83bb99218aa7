//! The two in-path engines, behind one face.

use anyhow::{Context, Result, ensure};
use graph::{NodeId, PoiId, RoadNetwork};
use inpath_oracle::{BlockOracle, Detour, InPathOracle};
use serde::Serialize;
use serde::de::DeserializeOwned;
use ssad::DistanceLabels;

use crate::BadUsage;
use crate::console::Bar;

pub(in crate::kinds) struct Job<'a> {
    pub roads: &'a RoadNetwork,
    pub pois: &'a [NodeId],
    pub detour: Option<Detour>,
    /// What `--max-memory` leaves, if it was given.
    pub memory: Option<u64>,
    pub bar: &'a Bar,
}

pub(in crate::kinds) trait Engine:
    Serialize + DeserializeOwned + Sync + 'static
{
    const NAME: &'static str;

    fn build(job: Job<'_>) -> Result<Self>;
    fn labels(&self) -> &DistanceLabels;
    fn poi(&self, id: PoiId) -> Option<NodeId>;
    fn id_count(&self) -> usize;
    /// The detour to answer for, given the one that was asked.
    fn detour(&self, asked: Option<Detour>) -> Result<Detour>;
    /// Each in-path POI by id, with its extra length.
    fn in_path(&self, from: NodeId, to: NodeId, detour: Detour) -> Vec<(PoiId, f64)>;
    fn add_poi(&mut self, node: NodeId) -> Result<PoiId>;
    fn remove_poi(&mut self, id: PoiId) -> Result<()>;
    fn size_in_bytes(&self) -> usize;

    fn blocks(&self) -> Option<&BlockOracle> {
        None
    }
}

/// The methods that both oracles have under the same names.
macro_rules! alike {
    () => {
        fn labels(&self) -> &DistanceLabels {
            self.labels()
        }

        fn poi(&self, id: PoiId) -> Option<NodeId> {
            self.poi(id)
        }

        fn id_count(&self) -> usize {
            self.id_count()
        }

        fn remove_poi(&mut self, id: PoiId) -> Result<()> {
            Ok(self.remove_poi(id)?)
        }

        fn size_in_bytes(&self) -> usize {
            self.size_in_bytes()
        }
    };
}

impl Engine for InPathOracle {
    const NAME: &'static str = "in-path";

    alike!();

    fn build(job: Job<'_>) -> Result<Self> {
        let memory = job.memory.unwrap_or_else(crate::settings::machine_memory);
        Ok(Self::builder(job.roads)
            .max_memory(memory)
            .progress(job.bar.callback())
            .build(job.pois)?)
    }

    fn detour(&self, asked: Option<Detour>) -> Result<Detour> {
        Ok(asked.ok_or_else(|| BadUsage("give --detour, such as 10% or 500".into()))?)
    }

    fn in_path(&self, from: NodeId, to: NodeId, detour: Detour) -> Vec<(PoiId, f64)> {
        self.in_path(from, to, detour).into_iter().map(|hit| (hit.id, hit.extra)).collect()
    }

    fn add_poi(&mut self, node: NodeId) -> Result<PoiId> {
        Ok(self.add_poi(node, None)?)
    }
}

impl Engine for BlockOracle {
    const NAME: &'static str = "in-path-blocks";

    alike!();

    fn build(job: Job<'_>) -> Result<Self> {
        let builder = Self::builder(job.roads, job.detour.context("blocks need a detour")?);
        let builder =
            job.memory.into_iter().fold(builder, |builder, bytes| builder.max_memory(bytes));
        Ok(builder.progress(job.bar.callback()).build(job.pois)?)
    }

    fn detour(&self, asked: Option<Detour>) -> Result<Detour> {
        let own = self.detour();
        ensure!(
            asked.is_none_or(|asked| asked == own),
            "the blocks were built for a detour of {own}; the kind `in-path` answers for any"
        );
        Ok(own)
    }

    fn in_path(&self, from: NodeId, to: NodeId, _: Detour) -> Vec<(PoiId, f64)> {
        let extra = |id| self.labels().extra(from, self.poi(id)?, to);
        self.in_path(from, to).into_iter().filter_map(|id| Some((id, extra(id)?))).collect()
    }

    fn add_poi(&mut self, node: NodeId) -> Result<PoiId> {
        Ok(self.add_poi(node)?)
    }

    fn blocks(&self) -> Option<&BlockOracle> {
        Some(self)
    }
}
