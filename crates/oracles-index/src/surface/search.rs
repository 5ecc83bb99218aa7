//! `search`: exact on the point graph, with no precomputation.

use std::any::Any;

use graph::{Neighbour, Path, Place, Pool, Space};
use serde::{Deserialize, Serialize};
use ssad::{PoiError, PoiSet, Search};

use super::oracle::{Inputs, Stop, SurfaceOracle};
use crate::error::{Error, Result};

/// A sweep costs about as much as this many searches that head for one target each.
const PAIRS_A_SWEEP: usize = 6;

type Stored = (Space, Vec<Place>);

#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub(crate) struct Exact {
    space: Space,
    pois: PoiSet,
    searches: Pool<Search>,
}

impl TryFrom<Stored> for Exact {
    type Error = PoiError;

    fn try_from((space, places): Stored) -> Result<Self, PoiError> {
        Ok(Self { pois: PoiSet::new(&space, &places)?, space, searches: Pool::default() })
    }
}

impl From<Exact> for Stored {
    fn from(exact: Exact) -> Self {
        (exact.space, exact.pois.places().into())
    }
}

impl Exact {
    fn search<R>(&self, work: impl FnOnce(&mut Search) -> R) -> Result<R> {
        Ok(self.searches.with(|| Search::new(&self.space), work))
    }
}

impl SurfaceOracle for Exact {
    fn build(inputs: Inputs<'_>) -> Result<Self> {
        Self::try_from((inputs.space, inputs.pois)).map_err(Error::oracle)
    }

    fn typed(&self) -> &dyn Any {
        &self.space
    }

    fn space(&self) -> &Space {
        &self.space
    }

    fn pois(&self) -> &[Place] {
        self.pois.places()
    }

    fn epsilon(&self) -> Option<f64> {
        None
    }

    fn size_in_bytes(&self) -> usize {
        50 * self.pois().len() + self.space.node_bound() / 8
    }

    fn distance(&self, from: Stop, to: Stop) -> Result<Option<f64>> {
        self.search(|search| search.distance(from.place, to.place))
    }

    fn distances(&self, from: Stop, targets: &[Stop]) -> Result<Vec<Option<f64>>> {
        let places = || targets.iter().map(|to| to.place);
        self.search(|search| {
            if targets.len() < PAIRS_A_SWEEP {
                return places().map(|to| search.distance(from.place, to)).collect();
            }
            let mut sweep = search.sweep(from.place);
            sweep.reach(places());
            places().map(|to| sweep.distance(to)).collect()
        })
    }

    fn path(&self, from: Stop, to: Stop) -> Result<Option<Path>> {
        self.search(|search| search.path(from.place, to.place))
    }

    fn nearest(&self, from: Stop, count: usize, radius: f64) -> Result<Vec<Neighbour>> {
        self.search(|search| search.nearest_within(from.place, &self.pois, count, radius).into())
    }
}
