//! `in-path` and `in-path-blocks`: exact answers on roads.

mod engine;
mod solver;
pub(super) mod streets;

use std::path::Path;

use anyhow::{Context, Result, ensure};
use graph::{PoiId, RoadNetwork};
use inpath_oracle::{BlockOracle, Detour, InPathOracle};
use oracles_io::index;
use oracles_io::plot::Map;
use oracles_io::sql::Export;
use serde::{Deserialize, Serialize};

use self::engine::{Engine, Job};
use self::solver::RoadSolver;
pub(super) use self::streets::RoadOptions;
use self::streets::Streets;
use super::{
    CANNOT_EXPORT, Catalogue, CoordinateSystem, Edits, Facts, Index, Kind, Recipe, Route, Solver,
};
use crate::console::{Bar, Stats, timed};
use crate::settings::Settings;

pub(super) const IN_PATH: Kind =
    kind::<InPathOracle>("Exact distances, paths and in-path POIs on roads", &["--pois"]);
pub(super) const IN_PATH_BLOCKS: Kind = kind::<BlockOracle>(
    "In-path POIs at one detour, as block pairs that SQL can query",
    &["--pois", "--detour"],
);

const fn kind<E: Engine>(about: &'static str, needs: &'static [&'static str]) -> Kind {
    let takes = &["--profile", "--cost", "--units"];
    Kind {
        name: E::NAME,
        about,
        needs,
        takes,
        build: Some(build::<E>),
        open: |file| Ok(Box::new(file.load::<RoadIndex<E>>(E::NAME)?)),
    }
}

#[derive(Serialize, Deserialize)]
struct RoadIndex<E> {
    streets: Streets,
    catalogue: Catalogue,
    engine: E,
}

fn build<E: Engine>(recipe: &Recipe, settings: &Settings) -> Result<Stats> {
    let mut stats = Stats::default();
    let read = timed(&mut stats.load, || streets::read(&recipe.input, recipe, settings))?;
    let (roads, streets) = (&read.network, Streets { numbers: read.numbers, cost: read.cost });
    let spare = settings.spare_memory("the roads", road_bytes(roads))?;
    let file = match read.pois {
        Some(mut tagged) => {
            timed(&mut stats.work, || {
                streets.keep_reachable(roads, &mut tagged, settings.max_snap)
            });
            tagged
        }
        None => {
            let file = timed(&mut stats.load, || {
                recipe.reading.pois(recipe.pois.as_deref(), is_lon_lat(roads), settings)
            });
            file?.context("roads need POIs")?
        }
    };
    let engine = timed(&mut stats.work, || {
        let pois = &streets.locate_all(roads, &file, settings.max_snap)?;
        let (detour, memory) = (recipe.roads.detour, settings.max_memory.map(|_| spare));
        E::build(Job { roads, pois, detour, memory, bar: &Bar::new() })
    })?;
    stats.rows = file.pois.len() as u64;
    index::save(
        &recipe.output,
        E::NAME,
        &RoadIndex { streets, catalogue: Catalogue::new(file.pois), engine },
    )?;
    Ok(stats)
}

impl<E: Engine> RoadIndex<E> {
    fn roads(&self) -> &RoadNetwork {
        self.engine.labels().roads()
    }
}

impl<E: Engine> Index for RoadIndex<E> {
    fn catalogue(&self) -> &Catalogue {
        &self.catalogue
    }

    fn coordinates(&self) -> CoordinateSystem {
        CoordinateSystem { is_lon_lat: is_lon_lat(self.roads()), epsg: None, has_heights: false }
    }

    fn facts(&self) -> Facts {
        let places = match self.roads().units() {
            Some(units) if units.is_lon_lat() => "lon,lat in degrees, or vertex",
            Some(_) => "planar x,y, or vertex",
            None => "vertex only",
        };
        let mut facts = vec![
            ("guarantee", "exact".into()),
            ("units", self.streets.unit().into()),
            ("places", places.into()),
            ("nodes", self.roads().node_count().to_string()),
            ("arcs", self.roads().graph().arc_count().to_string()),
        ];
        if let Some(blocks) = self.engine.blocks() {
            let pairs: usize = self.catalogue.ids().map(|id| blocks.block_pairs(id).count()).sum();
            facts.extend([
                ("detour", blocks.detour().to_string()),
                ("block pairs", pairs.to_string()),
            ]);
        }
        facts
    }

    fn size_in_bytes(&self) -> u64 {
        road_bytes(self.roads()) + self.engine.size_in_bytes() as u64
    }

    fn solver_bytes(&self) -> u64 {
        0
    }

    fn solver<'a>(&'a self, settings: &'a Settings) -> Box<dyn Solver + 'a> {
        Box::new(RoadSolver { index: self, max_snap: settings.max_snap })
    }

    fn draw(&self, title: &str, routes: &[(u64, Route)]) -> Result<String> {
        let map = Map::roads(self.roads()).context("the roads have no coordinates to draw")?;
        let position = |id: PoiId| {
            Some(self.roads().positions()?.get(self.engine.poi(id)?.index())?.with_z(0.0))
        };
        Ok(super::finish_map(map, title, (&self.catalogue, &position), routes))
    }

    fn detour(&self, asked: Option<Detour>) -> Result<Detour> {
        self.engine.detour(asked)
    }

    fn update(
        &mut self,
        edits: &Edits,
        path: &Path,
        settings: &Settings,
        stats: &mut Stats,
    ) -> Result<Facts> {
        ensure!(
            edits.changes.surface.is_none(),
            "new roads need a new build; an update takes --add-pois and --remove-pois"
        );
        let (streets, roads) = (&self.streets, self.engine.labels().roads().clone());
        let change = edits.poi_change(&self.catalogue, is_lon_lat(&roads), settings)?;
        let facts = timed(&mut stats.work, || {
            change.apply(&mut self.catalogue, &mut self.engine, E::remove_poi, |engine, file| {
                let nodes = streets.locate_all(&roads, file, settings.max_snap)?;
                nodes.into_iter().try_for_each(|node| engine.add_poi(node).map(drop))
            })
        })?;
        Ok(index::save(path, E::NAME, self).map(|()| facts)?)
    }

    fn export(&self, path: &Path, is_database: bool) -> Result<()> {
        let describe = |id| (self.catalogue.name(id), self.catalogue.category(id));
        let export = Export::new(
            self.engine.blocks().context(CANNOT_EXPORT)?,
            &self.streets.numbers,
            &describe,
        );
        Ok(if is_database { export.to_sqlite(path) } else { export.to_csv(path) }?)
    }
}

fn is_lon_lat(roads: &RoadNetwork) -> bool {
    roads.units().is_some_and(|units| units.is_lon_lat())
}

/// About how much memory a network holds, with its search tree.
fn road_bytes(roads: &RoadNetwork) -> u64 {
    (80 * roads.node_count() + 24 * roads.graph().arc_count()) as u64
}
