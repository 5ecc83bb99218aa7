//! `up` and `up-a2a`: across the faces of a surface that changes.

use std::any::Any;
use std::sync::OnceLock;

use graph::{Neighbour, NodeId, Path, Place, PoiId, Space, TriangleMesh};
use serde::{Deserialize, Serialize};
use up_oracle::{UpA2aOracle, UpOracle, Update};

use super::marked::{MarkedPois, mark};
use super::oracle::{Inputs, NOWHERE, OnProgress, Resurvey, Stop, SurfaceOracle};
use super::poi_finder::PoiFinder;
use crate::answers::Facts;
use crate::error::{Error, Result};
use crate::kind::Kind;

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

fn searches(update: &Update) -> [(&'static str, usize); 2] {
    [
        ("searches of the whole surface", update.sweeps),
        ("searches between two POIs", update.pair_searches),
    ]
}

/// A position on closed ground has no path, whichever POI it is, and nor has an id that is unknown.
fn poi_of(stop: Stop) -> Result<PoiId> {
    if stop.place == NOWHERE { Ok(PoiId::new(u32::MAX)) } else { stop.known_poi() }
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
    const MOST_COMPARED: usize = usize::MAX;

    fn build(inputs: Inputs<'_>) -> Result<Self> {
        let builder = UpOracle::builder(&inputs.space.to_mesh().map_err(Error::oracle)?)
            .epsilon(inputs.recipe.epsilon())
            .layers(inputs.recipe.layers.unwrap_or(0))
            .max_memory(inputs.memory)
            .progress(inputs.progress);
        let markers = inputs.pois.iter().map(|&place| mark(&inputs.whole, place));
        let markers = markers.collect::<Result<Vec<_>>>()?;
        let oracle = builder.build_marked(&markers).map_err(Error::oracle)?;
        Ok(Self { oracle, places: OnceLock::new(), finder: PoiFinder::default() })
    }

    fn pois(&self) -> &[Place] {
        let place = |number| self.oracle.poi(PoiId::new(number)).unwrap_or(NOWHERE);
        self.places.get_or_init(|| (0..self.oracle.id_count() as u32).map(place).collect())
    }

    fn unread_bytes(&self) -> usize {
        self.oracle.table_size_in_bytes()
    }

    fn level_count(&self) -> Option<usize> {
        Some(self.oracle.exact_radii().len())
    }

    fn may_search(&self) -> bool {
        false
    }

    fn identify(&self, place: Place) -> Result<Option<PoiId>> {
        if place == NOWHERE {
            return Ok(None);
        }
        self.finder.require(place, self.space(), self.pois(), [Kind::Up, Kind::UpA2a]).map(Some)
    }

    fn distance(&self, from: Stop, to: Stop) -> Result<Option<f64>> {
        Ok(self.oracle.distance(poi_of(from)?, poi_of(to)?))
    }

    fn path(&self, from: Stop, to: Stop) -> Result<Option<Path>> {
        Ok(self.oracle.path(poi_of(from)?, poi_of(to)?))
    }

    fn nearest(&self, from: Stop, count: usize, radius: f64) -> Result<Vec<Neighbour>> {
        Ok(self.oracle.nearest_within(poi_of(from)?, count, radius))
    }

    fn more_facts(&self) -> Facts {
        super::compact::level_facts(self.oracle.exact_radii())
    }

    fn resurvey(&mut self, mesh: &TriangleMesh, progress: OnProgress<'_>) -> Result<Resurvey> {
        let update =
            self.oracle_mut().update_with_progress(mesh, progress).map_err(Error::oracle)?;
        Ok(Resurvey::new(&update, &searches(&update)))
    }

    fn add_poi(&mut self, whole: &Space, place: Place) -> Result<()> {
        self.oracle_mut().add_marked_poi(mark(whole, place)?).map(drop).map_err(Error::oracle)
    }

    fn remove_poi(&mut self, poi: PoiId) -> Result<()> {
        self.oracle_mut().remove_poi(poi).map_err(Error::oracle)
    }
}

/// `up-a2a`.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct AnyPair {
    oracle: UpA2aOracle,
    pois: MarkedPois,
}

impl SurfaceOracle for AnyPair {
    pass_on_facts!();

    fn build(inputs: Inputs<'_>) -> Result<Self> {
        let builder = UpA2aOracle::builder(&inputs.space.to_mesh().map_err(Error::oracle)?)
            .epsilon(inputs.recipe.epsilon())
            .max_memory(inputs.memory)
            .progress(inputs.progress);
        let oracle = builder.build().map_err(Error::oracle)?;
        Ok(Self { oracle, pois: MarkedPois::new(&inputs.whole, &inputs.pois)? })
    }

    fn pois(&self) -> &[Place] {
        self.pois.places(self.oracle.surface())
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

    fn resurvey(&mut self, mesh: &TriangleMesh, progress: OnProgress<'_>) -> Result<Resurvey> {
        let update = self.oracle.update_with_progress(mesh, progress).map_err(Error::oracle)?;
        self.pois.forget_places();
        let [sweeps, pairs] = searches(&update);
        Ok(Resurvey::new(&update, &[sweeps, pairs, ("mended paths", update.mended_paths)]))
    }

    fn add_poi(&mut self, whole: &Space, place: Place) -> Result<()> {
        self.pois.add(whole, place)
    }

    fn remove_poi(&mut self, poi: PoiId) -> Result<()> {
        self.pois.remove(poi)
    }
}
