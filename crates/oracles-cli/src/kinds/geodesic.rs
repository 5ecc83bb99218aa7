//! `geodesic`: exact across the faces, with no precomputation.

use anyhow::Result;
use graph::{Neighbour, Path, Place, Space, TriangleMesh};
use serde::{Deserialize, Serialize};
use ssad::{GeodesicSurface, GeodesicTargets, Geodesics, PoiError};

use super::Kind;
use super::surface::{self, Job, Oracle, Router, Spot};

pub(super) const GEODESIC: Kind = Kind {
    takes: &["--pois", "--units"],
    ..surface::kind::<Exact>(
        "Any place to any place across the faces, by a search for each query",
        &[],
    )
};

type Stored = (TriangleMesh, Vec<Place>);

#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
struct Exact {
    surface: GeodesicSurface,
    pois: GeodesicTargets,
}

impl TryFrom<Stored> for Exact {
    type Error = PoiError;

    fn try_from((mesh, places): Stored) -> Result<Self, PoiError> {
        let surface = GeodesicSurface::new(&mesh);
        Ok(Self { pois: GeodesicTargets::new(&surface, &places)?, surface })
    }
}

impl From<Exact> for Stored {
    fn from(exact: Exact) -> Self {
        (exact.surface.mesh().clone(), exact.pois.places().into())
    }
}

impl Oracle for Exact {
    const NAME: &'static str = "geodesic";
    const IS_ON_FACES: bool = true;

    fn build(job: Job<'_>) -> Result<Self> {
        Ok((job.space.to_mesh()?, job.pois).try_into()?)
    }

    fn space(&self) -> &Space {
        self.surface.space()
    }

    fn pois(&self) -> &[Place] {
        self.pois.places()
    }

    fn guarantee(&self) -> String {
        "exact across the faces".into()
    }

    fn size_in_bytes(&self) -> usize {
        self.surface.size_in_bytes()
    }

    fn router_bytes(&self) -> usize {
        surface::geodesic_bytes(self.space())
    }

    fn router(&self) -> impl Router {
        (Geodesics::new(&self.surface), &self.pois)
    }
}

impl Router for (Geodesics, &GeodesicTargets) {
    fn distance(&mut self, from: Spot, to: Spot) -> Result<Option<f64>> {
        Ok(self.0.distance(from.place, to.place))
    }

    fn path(&mut self, from: Spot, to: Spot) -> Result<Option<Path>> {
        Ok(self.0.path(from.place, to.place))
    }

    fn nearest(&mut self, from: Spot, count: usize, radius: f64) -> Result<Vec<Neighbour>> {
        Ok(self.0.nearest_within(from.place, self.1, count, radius).into())
    }
}
