//! The RC and TI kinds, which answer on the point graph within 1+ε.

use std::any::Any;
use std::sync::OnceLock;

use graph::{Neighbour, Path, Place, PoiId, Space};
use rc_oracle::{RcA2aOracle, RcOracle, SmConOracle, SmQueOracle};
use serde::{Deserialize, Serialize};
use ssad::{PoiError, PoiSet};
use ti_oracle::{TiA2aOracle, TiOracle};

use super::oracle::{Inputs, Stop, SurfaceOracle};
use super::poi_finder::PoiFinder;
use crate::answers::Facts;
use crate::error::{Error, Result};
use crate::kind::Kind;

/// An oracle's builder, with the options of some [`Inputs`].
macro_rules! builder {
    ($oracle:ty, $inputs:ident) => {
        <$oracle>::builder(&$inputs.space)
            .epsilon($inputs.recipe.epsilon())
            .max_memory($inputs.memory)
            .progress($inputs.progress)
    };
}

/// The methods of [`SurfaceOracle`] that each of these oracles has under the same name.
macro_rules! pass_on_facts {
    () => {
        fn typed(&self) -> &dyn Any {
            &self.oracle
        }

        fn space(&self) -> &Space {
            self.oracle.space()
        }

        fn epsilon(&self) -> Option<f64> {
            Some(self.oracle.epsilon())
        }

        fn size_in_bytes(&self) -> usize {
            self.oracle.size_in_bytes()
        }
    };
}

/// The random queries behind the share that `info` gives.
const TRIAL_QUERIES: usize = 2000;

fn search_facts(share: f64) -> Facts {
    let percent = 100.0 * share;
    vec![("random pairs that need a search", format!("{percent:.2}% of {TRIAL_QUERIES}"))]
}

/// `rc`.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct BetweenPois {
    oracle: RcOracle,
    #[serde(skip)]
    finder: PoiFinder,
}

impl SurfaceOracle for BetweenPois {
    pass_on_facts!();

    fn build(inputs: Inputs<'_>) -> Result<Self> {
        let oracle = builder!(RcOracle, inputs).build(&inputs.pois).map_err(Error::oracle)?;
        Ok(Self { oracle, finder: PoiFinder::default() })
    }

    fn pois(&self) -> &[Place] {
        self.oracle.pois()
    }

    fn may_search(&self) -> bool {
        false
    }

    fn identify(&self, place: Place) -> Result<Option<PoiId>> {
        self.finder.require(place, self.space(), self.pois(), [Kind::Rc, Kind::Ti]).map(Some)
    }

    fn distance(&self, from: Stop, to: Stop) -> Result<Option<f64>> {
        Ok(self.oracle.distance(from.known_poi()?, to.known_poi()?))
    }

    fn path(&self, from: Stop, to: Stop) -> Result<Option<Path>> {
        Ok(self.oracle.path(from.known_poi()?, to.known_poi()?))
    }

    fn nearest(&self, from: Stop, count: usize, radius: f64) -> Result<Vec<Neighbour>> {
        Ok(self.oracle.nearest_within(from.known_poi()?, count, radius))
    }
}

/// `rc-a2p-smcon`, `rc-a2p-smque` and `ti`: between any place and a POI, either way round.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct ToPoi<O> {
    oracle: O,
    #[serde(skip)]
    finder: PoiFinder,
}

/// A pair as these oracles take it.
struct Oriented {
    place: Place,
    poi: PoiId,
    /// Whether the POI is the start.
    is_reversed: bool,
}

fn orient(from: Stop, to: Stop, kind: Kind) -> Result<Oriented> {
    match (from.poi, to.poi) {
        (_, Some(poi)) => Ok(Oriented { place: from.place, poi, is_reversed: false }),
        (Some(poi), None) => Ok(Oriented { place: to.place, poi, is_reversed: true }),
        (None, None) => Err(Error::Place(format!(
            "neither end is a POI, and a `{kind}` index answers only to or from one; give an id, \
             or build a kind that answers any pair, such as `ti-a2a`"
        ))),
    }
}

macro_rules! to_poi {
    ($oracle:ty, $kind:expr) => {
        impl SurfaceOracle for ToPoi<$oracle> {
            pass_on_facts!();

            fn build(inputs: Inputs<'_>) -> Result<Self> {
                let oracle = builder!($oracle, inputs).build(&inputs.pois);
                Ok(Self { oracle: oracle.map_err(Error::oracle)?, finder: PoiFinder::default() })
            }

            fn pois(&self) -> &[Place] {
                self.oracle.pois()
            }

            fn more_facts(&self) -> Facts {
                search_facts(self.oracle.search_share(TRIAL_QUERIES))
            }

            fn identify(&self, place: Place) -> Result<Option<PoiId>> {
                Ok(self.finder.find(place, self.space(), self.pois()))
            }

            fn distance(&self, from: Stop, to: Stop) -> Result<Option<f64>> {
                let pair = orient(from, to, $kind)?;
                Ok(match pair.is_reversed {
                    true => self.oracle.distance_from_poi(pair.poi, pair.place),
                    false => self.oracle.distance(pair.place, pair.poi),
                })
            }

            fn path(&self, from: Stop, to: Stop) -> Result<Option<Path>> {
                let pair = orient(from, to, $kind)?;
                Ok(match pair.is_reversed {
                    true => self.oracle.path_from_poi(pair.poi, pair.place),
                    false => self.oracle.path(pair.place, pair.poi),
                })
            }

            fn nearest(&self, from: Stop, count: usize, radius: f64) -> Result<Vec<Neighbour>> {
                Ok(self.oracle.nearest_within(from.place, count, radius))
            }
        }
    };
}

to_poi!(SmConOracle, Kind::RcA2pSmCon);
to_poi!(SmQueOracle, Kind::RcA2pSmQue);
to_poi!(TiOracle, Kind::Ti);

/// `rc-a2a` and `ti-a2a`. The POIs are only objects for nearest queries, and names for places.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct AnyPair<O> {
    oracle: O,
    pois: Vec<Place>,
    #[serde(skip)]
    objects: OnceLock<Result<PoiSet, PoiError>>,
}

macro_rules! any_pair {
    ($oracle:ty) => {
        impl SurfaceOracle for AnyPair<$oracle> {
            pass_on_facts!();

            fn build(inputs: Inputs<'_>) -> Result<Self> {
                let oracle = builder!($oracle, inputs).build().map_err(Error::oracle)?;
                Ok(Self { oracle, pois: inputs.pois, objects: OnceLock::new() })
            }

            fn pois(&self) -> &[Place] {
                &self.pois
            }

            fn more_facts(&self) -> Facts {
                search_facts(self.oracle.search_share(TRIAL_QUERIES))
            }

            fn distance(&self, from: Stop, to: Stop) -> Result<Option<f64>> {
                Ok(self.oracle.distance(from.place, to.place))
            }

            fn path(&self, from: Stop, to: Stop) -> Result<Option<Path>> {
                Ok(self.oracle.path(from.place, to.place))
            }

            fn nearest(&self, from: Stop, count: usize, radius: f64) -> Result<Vec<Neighbour>> {
                let objects = self.objects.get_or_init(|| PoiSet::new(self.space(), &self.pois));
                let objects = objects.as_ref().map_err(|_| Error::lost_poi())?;
                Ok(self.oracle.nearest_within(from.place, objects, count, radius))
            }
        }
    };
}

any_pair!(RcA2aOracle);
any_pair!(TiA2aOracle);
