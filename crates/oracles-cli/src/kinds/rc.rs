//! `rc`: RC-Oracle, from POI to POI.

use anyhow::Result;
use graph::{Neighbour, Path, Place, PoiId, Space};
use rc_oracle::RcOracle;
use serde::{Deserialize, Serialize};

use super::Kind;
use super::surface::{self, Job, Oracle, PoiFinder, Router, Spot, between_pois, point_graph_facts};

pub(super) const RC: Kind =
    surface::kind::<PoiToPoi>("POI to POI on a surface, by look-up (RC-Oracle)", &["--pois"]);

#[derive(Serialize, Deserialize)]
struct PoiToPoi {
    oracle: RcOracle,
    #[serde(skip)]
    finder: PoiFinder,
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

between_pois!(PoiToPoi, "ti");
