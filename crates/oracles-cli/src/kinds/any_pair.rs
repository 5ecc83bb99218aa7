//! `rc-a2a` and `ti-a2a`: between any two places.

use anyhow::Result;
use graph::{Neighbour, Path, Place, Space};
use serde::{Deserialize, Serialize};
use ssad::PoiSet;

use super::Kind;
use super::surface::{self, Job, Oracle, Router, Spot, point_graph_facts};

/// The POIs are only objects for nearest queries, and names for places.
#[derive(Serialize, Deserialize)]
struct AnyPair<O> {
    oracle: O,
    pois: Vec<Place>,
    #[serde(skip)]
    objects: std::sync::OnceLock<Result<PoiSet, ssad::PoiError>>,
}

macro_rules! kind {
    ($kind:ident, $name:literal, $oracle:ty, $about:literal) => {
        pub(super) const $kind: Kind = surface::kind::<AnyPair<$oracle>>($about, &[]);

        impl Oracle for AnyPair<$oracle> {
            const NAME: &'static str = $name;

            point_graph_facts!();

            fn build(job: Job<'_>) -> Result<Self> {
                let oracle = surface::builder!($oracle, job).build()?;
                Ok(Self { oracle, pois: job.pois, objects: Default::default() })
            }

            fn pois(&self) -> &[Place] {
                &self.pois
            }
        }

        impl Router for &AnyPair<$oracle> {
            fn distance(&mut self, from: Spot, to: Spot) -> Result<Option<f64>> {
                Ok(self.oracle.distance(from.place, to.place))
            }

            fn path(&mut self, from: Spot, to: Spot) -> Result<Option<Path>> {
                Ok(self.oracle.path(from.place, to.place))
            }

            fn nearest(&mut self, from: Spot, count: usize, radius: f64) -> Result<Vec<Neighbour>> {
                let objects = self.objects.get_or_init(|| PoiSet::new(self.space(), &self.pois));
                let objects = objects.as_ref().map_err(Clone::clone)?;
                Ok(self.oracle.nearest_within(from.place, objects, count, radius))
            }
        }
    };
}

kind!(RC_A2A, "rc-a2a", rc_oracle::RcA2aOracle, "Any place to any place, by look-up");
kind!(TI_A2A, "ti-a2a", ti_oracle::TiA2aOracle, "Any place to any place, from a small index");
