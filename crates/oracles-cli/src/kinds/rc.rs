//! `rc`: RC-Oracle, from POI to POI.

use anyhow::{Context, Result};
use graph::{Neighbour, Path, Place, PoiId, Space};
use rc_oracle::RcOracle;
use serde::{Deserialize, Serialize};

use super::Kind;
use super::surface::{self, Job, Oracle, PoiFinder, Router, Spot, point_graph_facts};

pub(super) const RC: Kind =
    surface::kind::<PoiToPoi>("POI to POI on a surface, by look-up (RC-Oracle)", &["--pois"]);

#[derive(Serialize, Deserialize)]
struct PoiToPoi {
    oracle: RcOracle,
    #[serde(skip)]
    finder: PoiFinder,
}

impl PoiToPoi {
    fn poi(&self, spot: Spot) -> Result<PoiId> {
        self.finder.find(spot, self.pois()).with_context(|| {
            let at = self.space().position(spot.place).unwrap_or_default();
            format!(
                "there is no POI at ({}, {}), and an `rc` index answers only between POIs; give \
                 an id, or build a kind that answers from any point, such as `ti`",
                at.x, at.y
            )
        })
    }
}

impl Oracle for PoiToPoi {
    const NAME: &'static str = "rc";

    point_graph_facts!(router_bytes: |_| 0);

    fn build(job: Job<'_>) -> Result<Self> {
        let oracle = surface::builder!(RcOracle, job).build(&job.pois)?;
        Ok(Self { oracle, finder: PoiFinder::default() })
    }

    fn pois(&self) -> &[Place] {
        self.oracle.pois()
    }
}

impl Router for &PoiToPoi {
    fn distance(&mut self, from: Spot, to: Spot) -> Result<Option<f64>> {
        Ok(self.oracle.distance(self.poi(from)?, self.poi(to)?))
    }

    fn path(&mut self, from: Spot, to: Spot) -> Result<Option<Path>> {
        Ok(self.oracle.path(self.poi(from)?, self.poi(to)?))
    }

    fn nearest(&mut self, from: Spot, count: usize, radius: f64) -> Result<Vec<Neighbour>> {
        Ok(self.oracle.nearest_within(self.poi(from)?, count, radius))
    }
}
