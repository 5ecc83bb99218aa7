//! `rc-a2p-smcon`, `rc-a2p-smque` and `ti`: between any place and a POI, either way round.

use anyhow::{Context, Result};
use graph::{Neighbour, Path, Place, PoiId, Space};
use serde::{Deserialize, Serialize};

use super::Kind;
use super::surface::{self, Job, Oracle, PoiFinder, Router, Spot, point_graph_facts};

#[derive(Serialize, Deserialize)]
struct ToPoi<O> {
    oracle: O,
    #[serde(skip)]
    finder: PoiFinder,
}

impl<O> ToPoi<O>
where
    Self: Oracle,
{
    /// A pair as a place and a POI, and whether that turned it round.
    fn orient(&self, from: Spot, to: Spot) -> Result<(Place, PoiId, bool)> {
        let find = |spot| self.finder.find(spot, self.space(), self.pois());
        let forward = find(to).map(|poi| (from.place, poi, false));
        forward.or_else(|| Some((to.place, find(from)?, true))).with_context(|| {
            format!(
                "neither end is a POI, and a `{}` index answers only to or from one; give an id, \
                 or build a kind that answers any pair, such as `ti-a2a`",
                Self::NAME
            )
        })
    }
}

macro_rules! kind {
    ($kind:ident, $name:literal, $oracle:ty, $about:literal) => {
        pub(super) const $kind: Kind = surface::kind::<ToPoi<$oracle>>($about, &["--pois"]);

        impl Oracle for ToPoi<$oracle> {
            const NAME: &'static str = $name;

            point_graph_facts!();

            fn build(job: Job<'_>) -> Result<Self> {
                let oracle = surface::builder!($oracle, job).build(&job.pois)?;
                Ok(Self { oracle, finder: PoiFinder::default() })
            }

            fn pois(&self) -> &[Place] {
                self.oracle.pois()
            }
        }

        impl Router for &ToPoi<$oracle> {
            fn distance(&mut self, from: Spot, to: Spot) -> Result<Option<f64>> {
                let (place, poi, _) = self.orient(from, to)?;
                Ok(self.oracle.distance(place, poi))
            }

            fn path(&mut self, from: Spot, to: Spot) -> Result<Option<Path>> {
                let (place, poi, is_turned) = self.orient(from, to)?;
                let path = self.oracle.path(place, poi);
                Ok(if is_turned { path.map(Path::reversed) } else { path })
            }

            fn nearest(&mut self, from: Spot, count: usize, radius: f64) -> Result<Vec<Neighbour>> {
                Ok(self.oracle.nearest_within(from.place, count, radius))
            }
        }
    };
}

kind!(SMCON, "rc-a2p-smcon", rc_oracle::SmConOracle, "Any place to a POI, by a short search");
kind!(SMQUE, "rc-a2p-smque", rc_oracle::SmQueOracle, "Any place to a POI, by look-up");
kind!(TI, "ti", ti_oracle::TiOracle, "Any place to a POI, from a small index (TI-Oracle)");
