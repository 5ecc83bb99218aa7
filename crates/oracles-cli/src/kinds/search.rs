//! `search`: exact on the point graph, with no precomputation.

use anyhow::Result;
use graph::{Neighbour, Path, Place, Space};
use serde::{Deserialize, Serialize};
use ssad::{PoiError, PoiSet, Search};

use super::Kind;
use super::surface::{self, Job, Oracle, Router, Spot};

pub(super) const SEARCH: Kind = Kind {
    name: Plain::NAME,
    about: "Any place to any place on a surface, by a search for each query",
    needs: &[],
    takes: &["--pois", "--radius", "--units"],
    build: Some(surface::build::<Plain>),
    open: surface::open::<Plain>,
};

type Stored = (Space, Vec<Place>);

#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
struct Plain {
    space: Space,
    pois: PoiSet,
}

impl TryFrom<Stored> for Plain {
    type Error = PoiError;

    fn try_from((space, places): Stored) -> Result<Self, PoiError> {
        Ok(Self { pois: PoiSet::new(&space, &places)?, space })
    }
}

impl From<Plain> for Stored {
    fn from(plain: Plain) -> Self {
        (plain.space, plain.pois.places().into())
    }
}

impl Oracle for Plain {
    const NAME: &'static str = "search";

    fn build(job: Job<'_>) -> Result<Self> {
        Ok((job.space, job.pois).try_into()?)
    }

    fn space(&self) -> &Space {
        &self.space
    }

    fn pois(&self) -> &[Place] {
        self.pois.places()
    }

    fn guarantee(&self) -> String {
        "exact on the point graph".into()
    }

    fn size_in_bytes(&self) -> usize {
        50 * self.pois().len() + self.space.node_bound() / 8
    }

    fn router_bytes(&self) -> usize {
        surface::search_bytes(&self.space)
    }

    fn router(&self) -> impl Router {
        Searcher { search: Search::new(&self.space), pois: &self.pois }
    }
}

struct Searcher<'a> {
    search: Search,
    pois: &'a PoiSet,
}

impl Router for Searcher<'_> {
    fn distance(&mut self, from: Spot, to: Spot) -> Result<Option<f64>> {
        Ok(self.search.distance(from.place, to.place))
    }

    fn path(&mut self, from: Spot, to: Spot) -> Result<Option<Path>> {
        Ok(self.search.path(from.place, to.place))
    }

    fn nearest(&mut self, from: Spot, count: usize, radius: f64) -> Result<Vec<Neighbour>> {
        Ok(self.search.nearest_within(from.place, self.pois, count, radius).into())
    }
}
