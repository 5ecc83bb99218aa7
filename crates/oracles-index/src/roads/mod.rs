//! `in-path` and `in-path-blocks`: exact answers on roads.

mod oracle;

use std::any::Any;

use graph::{Neighbour, NodeId, Path, PoiId, RoadNetwork};
use inpath_oracle::BlockOracle;
use oracles_io::places::PoiFile;
use oracles_io::plot::Map;
use oracles_io::sql::Export;
use serde::{Deserialize, Serialize};

use self::oracle::{Inputs, RoadOracle};
use crate::answers::{CoordinateSystem, Facts, Route};
use crate::catalogue::Catalogue;
use crate::changes::Changes;
use crate::endpoint::{Address, Anchor, End};
use crate::engine::{CANNOT_EXPORT, Captioned, Engine, Maker, finish_map};
use crate::error::{Error, Result};
use crate::job::Job;
use crate::memory::Footprint;
use crate::reading::{address_of, locate_each, warn_of_lon_lat};
use crate::recipe::Recipe;
use crate::requests::{InPath, Nearest};
use crate::streets::{self, NOTHING_TO_DRAW, Streets, road_bytes};

#[derive(Clone, Serialize, Deserialize)]
struct RoadIndex<O> {
    streets: Streets,
    catalogue: Catalogue,
    oracle: O,
}

pub(crate) fn maker<O: RoadOracle>() -> Maker {
    Maker::of::<RoadIndex<O>>(build::<O>)
}

fn build<O: RoadOracle>(recipe: &Recipe, job: &mut Job<'_>) -> Result<Box<dyn Engine>> {
    let read = streets::read(&recipe.input, recipe, job)?;
    let roads = &read.network;
    let streets = Streets { numbers: read.numbers, cost: read.cost };
    let memory = job.limits.memory.afford("the road network", road_bytes(roads))?;
    let tagged = read.pois.map(|file| job.work(|job| keep_near_roads(&streets, roads, file, job)));
    let given = recipe.read_pois(is_lon_lat(roads), job)?;

    let mut catalogue = Catalogue::default();
    let oracle = job.work(|job| {
        let mut pois = Vec::new();
        for file in tagged.iter().chain([&given]) {
            catalogue.add(file)?;
            pois.extend(locate_pois(&streets, roads, file, job)?);
        }
        O::build(Inputs { roads, pois: &pois, detour: recipe.detour, memory }, job)
    })?;
    Ok(Box::new(RoadIndex { streets, catalogue, oracle }))
}

fn locate_pois(
    streets: &Streets,
    roads: &RoadNetwork,
    file: &PoiFile,
    job: &mut Job<'_>,
) -> Result<Vec<NodeId>> {
    let nodes = locate_each(file, |address| streets.locate(roads, address, job.limits.snap))?;
    warn_of_lon_lat(file, is_lon_lat(roads), job);
    Ok(nodes)
}

/// Drops, with a warning, the tagged POIs that are too far from any road. A map has such features,
/// and its user cannot be asked to edit them out.
fn keep_near_roads(
    streets: &Streets,
    roads: &RoadNetwork,
    mut file: PoiFile,
    job: &mut Job<'_>,
) -> PoiFile {
    let before = file.pois.len();
    file.pois.retain(|poi| {
        address_of(poi).and_then(|address| streets.locate(roads, address, job.limits.snap)).is_ok()
    });
    let far = before - file.pois.len();
    let name = file.name.display();
    if before == 0 {
        job.warn(format_args!("{name}: no node or way has the tags of `poi_tags()`"));
    } else if far > 0 {
        job.warn(format_args!(
            "{name}: {far} POIs are left out, being further from a road than `max_snap()`"
        ));
    }
    file
}

fn is_lon_lat(roads: &RoadNetwork) -> bool {
    roads.units().is_some_and(|units| units.is_lon_lat())
}

fn node(end: End) -> Result<NodeId> {
    end.node().ok_or_else(Error::lost_poi)
}

impl<O: RoadOracle> RoadIndex<O> {
    fn roads(&self) -> &RoadNetwork {
        self.oracle.labels().roads()
    }

    fn blocks(&self) -> Option<&BlockOracle> {
        self.typed().downcast_ref()
    }

    /// Roads without positions have no line, so their routes list the vertices instead.
    fn describe(&self, path: Path) -> Route {
        let numbers =
            || path.nodes().filter_map(|node| self.streets.numbers.number(node)).collect();
        let vertices = path.points().is_empty().then(numbers);
        Route { vertices, ..Route::new(path.length(), path.points()) }
    }
}

impl<O: RoadOracle> Engine for RoadIndex<O> {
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
        if let Some(blocks) = self.blocks() {
            let pairs: usize =
                self.catalogue.iter().map(|(poi, _)| blocks.block_pairs(poi).count()).sum();
            facts.push(("detour", blocks.detour().to_string()));
            facts.push(("block pairs", pairs.to_string()));
        }
        facts
    }

    fn typed(&self) -> &dyn Any {
        &self.oracle
    }

    fn size_in_bytes(&self) -> u64 {
        road_bytes(self.roads()) + self.oracle.size_in_bytes() as u64
    }

    fn footprint(&self) -> Footprint {
        Footprint::of_look_ups(road_bytes(self.roads()) + self.catalogue.size_in_bytes())
    }

    fn locate(&self, address: Address<'_>, max_snap: Option<f64>) -> Result<End> {
        let node = self.streets.locate(self.roads(), address, max_snap)?;
        Ok(End::at(Anchor::Place(node.into())))
    }

    fn locate_poi(&self, poi: PoiId) -> Result<End> {
        let node = self.oracle.poi(poi).ok_or_else(Error::lost_poi)?;
        Ok(End { anchor: Anchor::Place(node.into()), poi: Some(poi) })
    }

    fn distance(&self, from: End, to: End) -> Result<Option<f64>> {
        Ok(self.oracle.labels().distance(node(from)?, node(to)?))
    }

    fn route(&self, from: End, to: End) -> Result<Option<Route>> {
        Ok(self.oracle.labels().path(node(from)?, node(to)?).map(|path| self.describe(path)))
    }

    fn route_via(&self, from: End, stop: End, to: End) -> Result<Option<Route>> {
        let path = self.oracle.labels().path_through(node(from)?, node(stop)?, node(to)?);
        Ok(path.map(|path| self.describe(path)))
    }

    fn nearest(&self, from: End, wanted: &Nearest<'_>) -> Result<Vec<Neighbour>> {
        let from = node(from)?;
        let pois =
            || (0..self.oracle.id_count() as u32).map(|number| self.oracle.poi(PoiId::new(number)));
        self.catalogue.nearest(wanted, |count| {
            Ok(self.oracle.labels().nearest_within(from, pois(), count, wanted.radius))
        })
    }

    fn check_detour(&self, wanted: &InPath<'_>) -> Result<()> {
        self.oracle.choose_detour(wanted.detour).map(drop)
    }

    fn in_path(&self, from: End, to: End, wanted: &InPath<'_>) -> Result<Vec<(PoiId, f64)>> {
        let detour = self.oracle.choose_detour(wanted.detour)?;
        Ok(self.oracle.hits(node(from)?, node(to)?, detour))
    }

    fn draw(&self, title: &str, routes: &[Captioned<'_>]) -> Result<String> {
        let map = Map::roads(self.roads()).ok_or(NOTHING_TO_DRAW)?;
        let position = |poi| self.roads().positions()?.get(self.oracle.poi(poi)?.index()).copied();
        Ok(finish_map(map, title, &self.catalogue, position, routes))
    }

    fn update(&mut self, changes: &Changes<'_>, job: &mut Job<'_>) -> Result<()> {
        if changes.surface.is_some() {
            return Err(Error::Unsupported(
                "new roads need a new build; an update takes `add_pois()` and `remove_pois()`",
            ));
        }
        let pois = changes.read_pois(&self.catalogue, is_lon_lat(self.roads()), job)?;
        job.work(|job| {
            pois.record(&mut self.catalogue, job)?;
            pois.removed.iter().try_for_each(|&poi| self.oracle.remove_poi(poi))?;
            let Some(file) = &pois.added else { return Ok(()) };
            let nodes = locate_pois(&self.streets, self.roads(), file, job)?;
            nodes.into_iter().try_for_each(|node| self.oracle.add_poi(node))
        })
    }

    fn export(&self, path: &std::path::Path, is_database: bool) -> Result<()> {
        let describe =
            |poi| (self.catalogue.id(poi).unwrap_or_default(), self.catalogue.category(poi));
        let export =
            Export::new(self.blocks().ok_or(CANNOT_EXPORT)?, &self.streets.numbers, &describe);
        if !is_database {
            return Ok(export.to_csv(path)?);
        }
        #[cfg(feature = "sqlite")]
        return Ok(export.to_sqlite(path)?);
        #[cfg(not(feature = "sqlite"))]
        Err(Error::Unsupported("a database needs the feature `sqlite` of oracles-index"))
    }
}
