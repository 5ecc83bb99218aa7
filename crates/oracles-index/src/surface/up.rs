//! `up` and `up-a2a`: across the faces of a surface that changes.

use std::any::Any;
use std::sync::OnceLock;

use graph::{Neighbour, NodeId, Path, Place, PoiId, Space};
use serde::{Deserialize, Serialize};
use up_oracle::{Marker, UpA2aOracle, UpOracle, Update};

use super::oracle::{Inputs, OnProgress, Resurvey, Stop, SurfaceOracle};
use super::poi_finder::PoiFinder;
use crate::answers::Facts;
use crate::error::{Error, Result};
use crate::kind::Kind;

/// Stands for a POI that is removed or has no ground. No space has it, so it is unreachable.
const NOWHERE: Place = Place::Node(NodeId::new(u32::MAX));

/// The methods of [`SurfaceOracle`] that both kinds pass on alike.
macro_rules! pass_on_facts {
    () => {
        const IS_ON_FACES: bool = true;

        fn typed(&self) -> &dyn Any {
            &self.oracle
        }

        fn space(&self) -> &Space {
            self.oracle.surface().space()
        }

        fn faces(&self) -> Option<&ssad::GeodesicSurface> {
            Some(self.oracle.surface())
        }

        fn epsilon(&self) -> Option<f64> {
            Some(self.oracle.epsilon())
        }

        fn size_in_bytes(&self) -> usize {
            self.oracle.size_in_bytes()
        }

        fn changed_area(&self) -> Vec<[NodeId; 3]> {
            self.oracle.changed_area().collect()
        }
    };
}

fn describe(update: Update) -> Resurvey {
    let counts = vec![
        ("changed faces", update.changed_faces),
        ("added faces", update.added_faces),
        ("removed faces", update.removed_faces),
        ("searches of the whole surface", update.sweeps),
        ("searches between two POIs", update.pair_searches),
    ];
    Resurvey { counts, stranded: update.stranded }
}

/// `up`.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct BetweenPois {
    oracle: UpOracle,
    #[serde(skip)]
    places: OnceLock<Vec<Place>>,
    #[serde(skip)]
    finder: PoiFinder,
}

impl BetweenPois {
    /// The oracle, with what was derived from it forgotten.
    fn oracle_mut(&mut self) -> &mut UpOracle {
        self.places = OnceLock::new();
        self.finder = PoiFinder::default();
        &mut self.oracle
    }
}

impl SurfaceOracle for BetweenPois {
    pass_on_facts!();

    fn build(inputs: Inputs<'_>) -> Result<Self> {
        let builder = UpOracle::builder(&inputs.space.to_mesh().map_err(Error::oracle)?)
            .epsilon(inputs.recipe.epsilon())
            .layers(inputs.recipe.layers.unwrap_or(0))
            .max_memory(inputs.memory)
            .progress(inputs.progress);
        let oracle = builder.build(&inputs.pois).map_err(Error::oracle)?;
        Ok(Self { oracle, places: OnceLock::new(), finder: PoiFinder::default() })
    }

    fn pois(&self) -> &[Place] {
        let place = |number| self.oracle.poi(PoiId::new(number)).unwrap_or(NOWHERE);
        self.places.get_or_init(|| (0..self.oracle.id_count() as u32).map(place).collect())
    }

    fn may_search(&self) -> bool {
        false
    }

    fn identify(&self, place: Place) -> Result<Option<PoiId>> {
        self.finder.require(place, self.space(), self.pois(), [Kind::Up, Kind::UpA2a]).map(Some)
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

    fn more_facts(&self) -> Facts {
        let radius = self.oracle.exact_radii().last();
        Vec::from_iter(radius.map(|radius| ("exact up to", radius.to_string())))
    }

    fn resurvey(&mut self, space: &Space, progress: OnProgress<'_>) -> Result<Resurvey> {
        let mesh = space.to_mesh().map_err(Error::oracle)?;
        self.oracle_mut().update_with_progress(&mesh, progress).map(describe).map_err(Error::oracle)
    }

    fn add_poi(&mut self, place: Place) -> Result<()> {
        self.oracle_mut().add_poi(place).map(drop).map_err(Error::oracle)
    }

    fn remove_poi(&mut self, poi: PoiId) -> Result<()> {
        self.oracle_mut().remove_poi(poi).map_err(Error::oracle)
    }
}

/// `up-a2a`.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct AnyPair {
    oracle: UpA2aOracle,
    /// `None` for a POI that was removed.
    markers: Vec<Option<Marker>>,
    #[serde(skip)]
    places: OnceLock<Vec<Place>>,
}

impl SurfaceOracle for AnyPair {
    pass_on_facts!();

    fn build(inputs: Inputs<'_>) -> Result<Self> {
        let builder = UpA2aOracle::builder(&inputs.space.to_mesh().map_err(Error::oracle)?)
            .epsilon(inputs.recipe.epsilon())
            .max_memory(inputs.memory)
            .progress(inputs.progress);
        let oracle = builder.build().map_err(Error::oracle)?;
        let mut index = Self { oracle, markers: Vec::new(), places: OnceLock::new() };
        inputs.pois.iter().try_for_each(|&place| index.add_poi(place))?;
        Ok(index)
    }

    fn pois(&self) -> &[Place] {
        let place = |marker: &Option<Marker>| {
            marker.and_then(|marker| marker.on(self.oracle.surface())).unwrap_or(NOWHERE)
        };
        self.places.get_or_init(|| self.markers.iter().map(place).collect())
    }

    fn distance(&self, from: Stop, to: Stop) -> Result<Option<f64>> {
        Ok(self.oracle.distance(from.place, to.place))
    }

    fn path(&self, from: Stop, to: Stop) -> Result<Option<Path>> {
        Ok(self.oracle.path(from.place, to.place))
    }

    fn nearest(&self, from: Stop, count: usize, radius: f64) -> Result<Vec<Neighbour>> {
        Ok(self.oracle.nearest_within(from.place, self.pois(), count, radius))
    }

    fn resurvey(&mut self, space: &Space, progress: OnProgress<'_>) -> Result<Resurvey> {
        let mesh = space.to_mesh().map_err(Error::oracle)?;
        let update = self.oracle.update_with_progress(&mesh, progress).map_err(Error::oracle)?;
        self.places.take();
        let is_stranded = |poi: &PoiId| {
            self.markers[poi.index()].is_some()
                && !self.oracle.surface().has_ground(self.pois()[poi.index()])
        };
        let stranded = (0..self.markers.len() as u32).map(PoiId::new).filter(is_stranded).collect();
        Ok(Resurvey { stranded, ..describe(update) })
    }

    fn add_poi(&mut self, place: Place) -> Result<()> {
        let marker = Marker::new(self.oracle.surface().mesh(), place);
        self.markers
            .push(Some(marker.ok_or_else(|| Error::place("the POI is not on the surface"))?));
        self.places.take();
        Ok(())
    }

    fn remove_poi(&mut self, poi: PoiId) -> Result<()> {
        self.markers.get_mut(poi.index()).ok_or_else(Error::lost_poi)?.take();
        self.places.take();
        Ok(())
    }
}
