//! `geodesic`: exact across the faces, with no precomputation.

use std::any::Any;
use std::sync::OnceLock;

use graph::{Neighbour, Path, Place, PoiId, Pool, Space, TriangleMesh};
use serde::{Deserialize, Serialize};
use ssad::{GeodesicSurface, GeodesicTargets, Geodesics};
use up_oracle::Update;

use super::marked::MarkedPois;
use super::oracle::{Inputs, OnProgress, Resurvey, Stop, SurfaceOracle};
use crate::error::{Error, Result};

/// A sweep costs about as much as this many searches that head for one target each.
const PAIRS_A_SWEEP: usize = 10;

#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub(crate) struct Exact {
    surface: GeodesicSurface,
    pois: MarkedPois,
    targets: OnceLock<Targets>,
    searches: Pool<Geodesics>,
}

#[derive(Serialize, Deserialize)]
struct Stored {
    mesh: TriangleMesh,
    /// The POIs of format 1.
    places: Vec<Place>,
    #[serde(deserialize_with = "graph::format::since_format_2")]
    pois: Option<MarkedPois>,
}

impl TryFrom<Stored> for Exact {
    type Error = Error;

    fn try_from(Stored { mesh, places, pois }: Stored) -> Result<Self> {
        let surface = GeodesicSurface::new(&mesh);
        let pois = pois.map_or_else(|| MarkedPois::new(surface.space(), &places), Ok)?;
        Ok(Self::new(surface, pois))
    }
}

impl From<Exact> for Stored {
    fn from(exact: Exact) -> Self {
        Self { mesh: exact.surface.mesh().clone(), places: Vec::new(), pois: Some(exact.pois) }
    }
}

/// Those of some places that are on the surface, for a sweep to look out for.
#[derive(Clone)]
struct Targets {
    goals: GeodesicTargets,
    /// The position of each among all the places.
    positions: Vec<u32>,
}

impl Targets {
    fn among(places: &[Place], surface: &GeodesicSurface) -> Self {
        let present = (0..).zip(places).filter(|&(_, &place)| surface.space().contains(place));
        let (positions, places): (Vec<u32>, Vec<Place>) = present.unzip();
        let goals = GeodesicTargets::new(surface, &places).expect("they are on the surface");
        Self { goals, positions }
    }
}

impl Exact {
    fn new(surface: GeodesicSurface, pois: MarkedPois) -> Self {
        Self { surface, pois, targets: OnceLock::new(), searches: Pool::default() }
    }

    /// The POIs, with what was derived from them forgotten.
    fn pois_mut(&mut self) -> &mut MarkedPois {
        self.targets.take();
        &mut self.pois
    }

    fn search<R>(&self, work: impl FnOnce(&mut Geodesics) -> R) -> Result<R> {
        Ok(self.searches.with(|| Geodesics::new(&self.surface), work))
    }
}

impl SurfaceOracle for Exact {
    const IS_ON_FACES: bool = true;

    fn build(inputs: Inputs<'_>) -> Result<Self> {
        let mesh = inputs.space.to_mesh().map_err(Error::oracle)?;
        Ok(Self::new(GeodesicSurface::new(&mesh), MarkedPois::new(&inputs.whole, &inputs.pois)?))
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
        self.pois.places(&self.surface)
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
        let Targets { goals, positions } = Targets::among(&places, &self.surface);
        let numbers = || (0..positions.len() as u32).map(PoiId::new);
        self.search(|search| {
            let mut sweep = search.sweep_from_all([from.place], Some(&goals));
            sweep.reach(numbers());
            let mut distances = vec![None; places.len()];
            for (goal, &position) in numbers().zip(&positions) {
                distances[position as usize] = sweep.target_distance(goal);
            }
            distances
        })
    }

    fn path(&self, from: Stop, to: Stop) -> Result<Option<Path>> {
        self.search(|search| search.path(from.place, to.place))
    }

    fn nearest(&self, from: Stop, count: usize, radius: f64) -> Result<Vec<Neighbour>> {
        let Targets { goals, positions } =
            self.targets.get_or_init(|| Targets::among(self.pois(), &self.surface));
        let mut found: Vec<Neighbour> =
            self.search(|search| search.nearest_within(from.place, goals, count, radius).into())?;
        for neighbour in &mut found {
            neighbour.id = PoiId::new(positions[neighbour.id.index()]);
        }
        Ok(found)
    }

    fn resurvey(&mut self, mesh: &TriangleMesh, _: OnProgress<'_>) -> Result<Resurvey> {
        let (update, surface) = Update::between(&self.surface, mesh).map_err(Error::oracle)?;
        self.pois.forget_places();
        *self = Self::new(surface, std::mem::take(&mut self.pois));
        Ok(Resurvey::new(&update, &[]))
    }

    fn add_poi(&mut self, whole: &Space, place: Place) -> Result<()> {
        self.pois_mut().add(whole, place)
    }

    fn remove_poi(&mut self, poi: PoiId) -> Result<()> {
        self.pois_mut().remove(poi)
    }
}
