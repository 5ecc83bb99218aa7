//! `geodesic`: exact across the faces, with no precomputation.

use std::any::Any;

use graph::{Neighbour, Path, Place, PoiId, Pool, Space, TriangleMesh};
use serde::{Deserialize, Serialize};
use ssad::{GeodesicSurface, GeodesicTargets, Geodesics, PoiError};

use super::oracle::{Inputs, Stop, SurfaceOracle};
use crate::error::{Error, Result};

/// A sweep costs about as much as this many searches that head for one target each.
const PAIRS_A_SWEEP: usize = 10;

type Stored = (TriangleMesh, Vec<Place>);

#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub(crate) struct Exact {
    surface: GeodesicSurface,
    pois: GeodesicTargets,
    searches: Pool<Geodesics>,
}

impl TryFrom<Stored> for Exact {
    type Error = PoiError;

    fn try_from((mesh, places): Stored) -> Result<Self, PoiError> {
        let surface = GeodesicSurface::new(&mesh);
        Ok(Self {
            pois: GeodesicTargets::new(&surface, &places)?,
            surface,
            searches: Pool::default(),
        })
    }
}

impl From<Exact> for Stored {
    fn from(exact: Exact) -> Self {
        (exact.surface.mesh().clone(), exact.pois.places().into())
    }
}

impl Exact {
    fn search<R>(&self, work: impl FnOnce(&mut Geodesics) -> R) -> Result<R> {
        Ok(self.searches.with(|| Geodesics::new(&self.surface), work))
    }
}

impl SurfaceOracle for Exact {
    const IS_ON_FACES: bool = true;

    fn build(inputs: Inputs<'_>) -> Result<Self> {
        let mesh = inputs.space.to_mesh().map_err(Error::oracle)?;
        Self::try_from((mesh, inputs.pois)).map_err(Error::oracle)
    }

    fn typed(&self) -> &dyn Any {
        &self.surface
    }

    fn space(&self) -> &Space {
        self.surface.space()
    }

    fn faces(&self) -> Option<&GeodesicSurface> {
        Some(&self.surface)
    }

    fn pois(&self) -> &[Place] {
        self.pois.places()
    }

    fn epsilon(&self) -> Option<f64> {
        None
    }

    fn size_in_bytes(&self) -> usize {
        self.surface.size_in_bytes()
    }

    fn distance(&self, from: Stop, to: Stop) -> Result<Option<f64>> {
        self.search(|search| search.distance(from.place, to.place))
    }

    fn distances(&self, from: Stop, targets: &[Stop]) -> Result<Vec<Option<f64>>> {
        let places: Vec<Place> = targets.iter().map(|to| to.place).collect();
        if places.len() < PAIRS_A_SWEEP {
            return self.search(|search| {
                places.iter().map(|&to| search.distance(from.place, to)).collect()
            });
        }
        let goals = GeodesicTargets::new(&self.surface, &places).map_err(Error::oracle)?;
        let numbers = || (0..places.len() as u32).map(PoiId::new);
        self.search(|search| {
            let mut sweep = search.sweep_from_all([from.place], Some(&goals));
            sweep.reach(numbers());
            numbers().map(|goal| sweep.target_distance(goal)).collect()
        })
    }

    fn path(&self, from: Stop, to: Stop) -> Result<Option<Path>> {
        self.search(|search| search.path(from.place, to.place))
    }

    fn nearest(&self, from: Stop, count: usize, radius: f64) -> Result<Vec<Neighbour>> {
        self.search(|search| search.nearest_within(from.place, &self.pois, count, radius).into())
    }
}
