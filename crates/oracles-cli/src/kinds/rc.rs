//! `rc`: RC-Oracle, from POI to POI.

use std::sync::OnceLock;

use anyhow::{Result, anyhow};
use graph::{Neighbour, Path, Place, PoiId, Space};
use rc_oracle::RcOracle;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::Kind;
use super::surface::{self, Job, Oracle, Router, Spot};

pub(super) const RC: Kind = Kind {
    name: PoiToPoi::NAME,
    about: "POI to POI on a surface, by look-up (RC-Oracle)",
    needs: &["--pois"],
    takes: &["--epsilon", "--radius", "--units"],
    build: surface::build::<PoiToPoi>,
    open: surface::open::<PoiToPoi>,
};

/// A node, or a face and the bits of its weights.
type PlaceKey = (u32, Option<[u64; 3]>);

#[derive(Serialize, Deserialize)]
struct PoiToPoi {
    oracle: RcOracle,
    #[serde(skip)]
    by_place: OnceLock<FxHashMap<Option<PlaceKey>, PoiId>>,
}

impl PoiToPoi {
    /// The POI that was named, or else the first that is exactly there.
    fn poi(&self, spot: Spot) -> Result<PoiId> {
        let found = spot.poi.or_else(|| {
            let by_place = self.by_place.get_or_init(|| {
                let pois = self.pois().iter().enumerate().rev();
                pois.map(|(index, &place)| (key(place), PoiId::new(index as u32))).collect()
            });
            by_place.get(&Some(key(spot.place)?)).copied()
        });
        found.ok_or_else(|| {
            let at = self.space().position(spot.place).unwrap_or_default();
            anyhow!(
                "there is no POI at ({}, {}), and an `rc` index answers only between POIs; give \
                 an id, or build a kind that answers from any point, such as `search`",
                at.x,
                at.y
            )
        })
    }
}

fn key(place: Place) -> Option<PlaceKey> {
    match place {
        Place::Face(point) => Some((point.face().get(), Some(point.weights().map(f64::to_bits)))),
        _ => Some((place.node()?.get(), None)),
    }
}

impl Oracle for PoiToPoi {
    const NAME: &'static str = "rc";

    fn build(job: Job<'_>) -> Result<Self> {
        let oracle = RcOracle::builder(&job.space)
            .epsilon(job.recipe.epsilon())
            .max_memory(job.memory)
            .progress(job.bar.callback())
            .build(&job.pois)?;
        Ok(Self { oracle, by_place: OnceLock::new() })
    }

    fn space(&self) -> &Space {
        self.oracle.space()
    }

    fn pois(&self) -> &[Place] {
        self.oracle.pois()
    }

    fn guarantee(&self) -> String {
        match self.oracle.epsilon() {
            0.0 => "exact on the point graph (epsilon = 0)".into(),
            epsilon => {
                format!("within 1+ε of the shortest on the point graph (epsilon = {epsilon})")
            }
        }
    }

    fn size_in_bytes(&self) -> usize {
        self.oracle.size_in_bytes()
    }

    fn router_bytes(&self) -> usize {
        0
    }

    fn router(&self) -> impl Router {
        self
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
