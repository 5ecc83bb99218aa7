//! `up` and `up-a2a`: across the faces of a surface that changes.

use std::sync::OnceLock;

use anyhow::{Context, Result};
use graph::{Neighbour, NodeId, Path, Place, PoiId, Space};
use serde::{Deserialize, Serialize};
use up_oracle::{CompactOracle, Marker, UpA2aOracle, UpOracle, Update};

use super::Kind;
use super::surface::{self, Job, Oracle, PoiFinder, Router, Spot, between_pois};
use crate::console::Bar;

pub(super) const UP: Kind = Kind {
    takes: &["--epsilon", "--layers", "--units"],
    ..surface::kind::<PoiToPoi>("POI to POI across the faces, updatable (UP-Oracle)", &["--pois"])
};
pub(super) const UP_A2A: Kind = Kind {
    takes: &["--pois", "--epsilon", "--units"],
    ..surface::kind::<AnyPair>("Any place to any place across the faces, updatable", &[])
};

/// Stands for a POI that is removed or has no ground. No space has it, so it is unreachable.
const NOWHERE: Place = Place::Node(NodeId::new(u32::MAX));

/// The methods of [`Oracle`] that both kinds pass on alike.
macro_rules! shared {
    () => {
        const IS_ON_FACES: bool = true;

        fn space(&self) -> &Space {
            self.oracle.surface().space()
        }

        fn guarantee(&self) -> String {
            surface::guarantee(self.oracle.epsilon(), "across the faces")
        }

        fn size_in_bytes(&self) -> usize {
            self.oracle.size_in_bytes()
        }

        fn router(&self) -> impl Router {
            self
        }

        fn changed_area(&self) -> Vec<[NodeId; 3]> {
            self.oracle.changed_area().collect()
        }
    };
}

#[derive(Serialize, Deserialize)]
struct PoiToPoi {
    oracle: UpOracle,
    #[serde(skip)]
    places: OnceLock<Vec<Place>>,
    #[serde(skip)]
    finder: PoiFinder,
}

impl PoiToPoi {
    fn edit(&mut self) -> &mut UpOracle {
        (self.places, self.finder) = Default::default();
        &mut self.oracle
    }
}

impl Oracle for PoiToPoi {
    const NAME: &'static str = "up";

    shared!();

    fn build(job: Job<'_>) -> Result<Self> {
        let builder = surface::builder!(UpOracle, job, &job.space.to_mesh()?);
        let oracle = builder.layers(job.recipe.layers.unwrap_or(0)).build(&job.pois)?;
        Ok(Self { oracle, places: OnceLock::new(), finder: PoiFinder::default() })
    }

    fn pois(&self) -> &[Place] {
        let place = |id| self.oracle.poi(PoiId::new(id)).unwrap_or(NOWHERE);
        self.places.get_or_init(|| (0..self.oracle.id_count() as u32).map(place).collect())
    }

    fn router_bytes(&self) -> usize {
        0
    }

    fn more_facts(&self) -> super::Facts {
        Vec::from_iter(
            self.oracle.exact_radii().last().map(|radius| ("exact up to", radius.to_string())),
        )
    }

    fn update(&mut self, space: &Space, bar: &Bar) -> Result<Update> {
        Ok(self.edit().update_with_progress(&space.to_mesh()?, bar.callback())?)
    }

    fn add_poi(&mut self, place: Place) -> Result<()> {
        Ok(self.edit().add_poi(place).map(drop)?)
    }

    fn remove_poi(&mut self, id: PoiId) -> Result<()> {
        Ok(self.edit().remove_poi(id)?)
    }

    fn compact(&self) -> Option<CompactOracle> {
        Some(self.oracle.compact())
    }
}

between_pois!(PoiToPoi, "up-a2a");

#[derive(Serialize, Deserialize)]
struct AnyPair {
    oracle: UpA2aOracle,
    /// `None` for a POI that was removed.
    markers: Vec<Option<Marker>>,
    #[serde(skip)]
    places: OnceLock<Vec<Place>>,
}

impl Oracle for AnyPair {
    const NAME: &'static str = "up-a2a";

    shared!();

    fn build(job: Job<'_>) -> Result<Self> {
        let oracle = surface::builder!(UpA2aOracle, job, &job.space.to_mesh()?).build()?;
        let mut index = Self { oracle, markers: Vec::new(), places: OnceLock::new() };
        job.pois.iter().try_for_each(|&place| index.add_poi(place))?;
        Ok(index)
    }

    fn pois(&self) -> &[Place] {
        let place =
            |marker: &Option<Marker>| marker.and_then(|marker| marker.on(self.oracle.surface()));
        self.places
            .get_or_init(|| self.markers.iter().map(|m| place(m).unwrap_or(NOWHERE)).collect())
    }

    fn router_bytes(&self) -> usize {
        surface::geodesic_bytes(self.space())
    }

    fn update(&mut self, space: &Space, bar: &Bar) -> Result<Update> {
        let mut update = self.oracle.update_with_progress(&space.to_mesh()?, bar.callback())?;
        self.places.take();
        let is_stranded = |&id: &usize| {
            self.markers[id].is_some() && !self.oracle.surface().has_ground(self.pois()[id])
        };
        update.stranded =
            (0..self.markers.len()).filter(is_stranded).map(|id| PoiId::new(id as u32)).collect();
        Ok(update)
    }

    fn add_poi(&mut self, place: Place) -> Result<()> {
        let marker = Marker::new(self.oracle.surface().mesh(), place);
        self.markers.push(Some(marker.context("the POI is not on the surface")?));
        self.places.take();
        Ok(())
    }

    fn remove_poi(&mut self, id: PoiId) -> Result<()> {
        self.markers.get_mut(id.index()).context("the index is damaged: a POI is lost")?.take();
        self.places.take();
        Ok(())
    }
}

impl Router for &AnyPair {
    fn distance(&mut self, from: Spot, to: Spot) -> Result<Option<f64>> {
        Ok(self.oracle.distance(from.place, to.place))
    }

    fn path(&mut self, from: Spot, to: Spot) -> Result<Option<Path>> {
        Ok(self.oracle.path(from.place, to.place))
    }

    fn nearest(&mut self, from: Spot, count: usize, radius: f64) -> Result<Vec<Neighbour>> {
        Ok(self.oracle.nearest_within(from.place, self.pois(), count, radius))
    }
}
