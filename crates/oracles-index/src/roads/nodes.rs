//! The engines that know only nodes: `in-path-blocks`, and `in-path` as format 1 stored it.

use std::any::Any;
use std::sync::Arc;

use graph::{Barrier, Blockage, Neighbour, Path, PoiId, Point2, Rect, RoadNetwork, RoadPoint};
use inpath_oracle::{BlockOracle, InPathOracle};
use oracles_io::plot::Map;
use oracles_io::sql::Export;
use serde::{Deserialize, Serialize};
use ssad::AvoidingLabels;

use super::oracle::RoadOracle;
use super::router::RouterIndex;
use super::{NEW_ROADS, pois};
use crate::answers::{Facts, Route};
use crate::avoid::Diversion;
use crate::catalogue::Catalogue;
use crate::changes::Changes;
use crate::endpoint::{Address, Anchor, End, Snap, Snapping};
use crate::engine::{CANNOT_EXPORT, CANNOT_REWEIGH, Captioned, Engine, finish_map};
use crate::error::{Error, Result};
use crate::job::Job;
use crate::memory::Footprint;
use crate::placing::Plan;
use crate::recipe::Recipe;
use crate::requests::{InPath, Nearest};
use crate::streets::{self, NOTHING_TO_DRAW, Streets, node, road_bytes};

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct RoadIndex<O> {
    streets: Streets,
    catalogue: Catalogue,
    oracle: O,
}

pub(super) fn build_blocks(recipe: &Recipe, job: &mut Job<'_>) -> Result<Box<dyn Engine>> {
    let read = streets::read(&recipe.input, recipe, job)?;
    if !read.details.restrictions.is_empty() {
        job.warn(format_args!(
            "{}: blocks ignore its {} turn restrictions; the kind `in-path` keeps to them",
            recipe.input.display(),
            read.details.restrictions.len()
        ));
    }
    let roads = &read.network;
    let streets = Streets { numbers: read.numbers, cost: read.cost, crs: read.crs };
    let memory = job.limits.memory.afford("the road network", road_bytes(roads))?;
    let snapping = job.limits.snap;
    let locate = |address: Address<'_>| Ok(streets.locate(roads, address, snapping)?.0);
    let base = Plan::flat(roads.units(), &streets.crs).map(roads.bounds());
    let (catalogue, pois) = pois::gather(read.pois, recipe, base.as_ref(), &locate, job)?;

    let oracle = job.work(|job| {
        let mut builder = BlockOracle::builder(roads, recipe.detour.ok_or(Error::NoDetour)?);
        // Without a limit it keeps its own, which is lower than the machine's memory.
        if let Some(bytes) = memory.0 {
            builder = builder.max_memory(bytes);
        }
        builder.progress(job.progress()).build(&pois).map_err(Error::oracle)
    })?;
    Ok(Box::new(RoadIndex { streets, catalogue, oracle }))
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

    fn draw_with(
        &self,
        title: &str,
        routes: &[Captioned<'_>],
        avoided: &[Barrier],
    ) -> Result<String> {
        let mut map = Map::roads(self.roads()).ok_or(NOTHING_TO_DRAW)?;
        map.add_avoided(avoided);
        let position = |poi| self.roads().positions()?.get(self.oracle.poi(poi)?.index()).copied();
        Ok(finish_map(map, title, &self.catalogue, position, routes))
    }
}

impl<O: RoadOracle> Engine for RoadIndex<O> {
    fn catalogue(&self) -> &Catalogue {
        &self.catalogue
    }

    fn plan(&self) -> Plan {
        Plan::flat(self.roads().units(), &self.streets.crs)
    }

    fn bounds(&self) -> Option<Rect> {
        self.roads().bounds()
    }

    fn facts(&self) -> Facts {
        let mut facts = self.streets.facts(self.roads().units(), Snap::Node);
        facts.push(("nodes", self.roads().node_count().to_string()));
        facts.push(("arcs", self.roads().graph().arc_count().to_string()));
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

    fn locate(&self, address: Address<'_>, snapping: Snapping) -> Result<End> {
        self.streets.locate(self.roads(), address, snapping).map(streets::at_node)
    }

    fn locate_poi(&self, poi: PoiId) -> Result<End> {
        let node = self.oracle.poi(poi).ok_or_else(Error::lost_poi)?;
        Ok(End { anchor: Anchor::Road { point: node.into(), moved: None }, poi: Some(poi) })
    }

    fn position_on_roads(&self, point: RoadPoint) -> Option<Point2> {
        self.roads().positions()?.get(point.node()?.index()).copied()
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
        self.draw_with(title, routes, &[])
    }

    fn is_on_roads(&self) -> bool {
        true
    }

    fn diversion(self: Arc<Self>, shapes: &[Barrier]) -> Result<Box<dyn Diversion>> {
        let labels = AvoidingLabels::new(self.oracle.labels(), shapes).map_err(Error::oracle)?;
        Ok(Box::new(Diverted { index: self, labels }))
    }

    fn for_new_weights(&self, job: &mut Job<'_>) -> Result<Option<Box<dyn Engine>>> {
        let oracle: &InPathOracle = self.typed().downcast_ref().ok_or(CANNOT_REWEIGH)?;
        let engine =
            job.work(|job| RouterIndex::from_nodes(&self.streets, &self.catalogue, oracle, job))?;
        Ok(Some(Box::new(engine)))
    }

    fn update(&mut self, changes: &Changes<'_>, job: &mut Job<'_>) -> Result<()> {
        if changes.surface.is_some() {
            return Err(NEW_ROADS);
        }
        let pois = changes.read_pois(&self.catalogue, self.plan().is_lon_lat(), job)?;
        job.work(|job| {
            pois.record(&mut self.catalogue, job)?;
            pois.removed.iter().try_for_each(|&poi| self.oracle.remove_poi(poi))?;
            let Some(file) = &pois.added else { return Ok(()) };
            let snapping = job.limits.snap;
            let locate =
                |address: Address<'_>| Ok(self.streets.locate(self.roads(), address, snapping)?.0);
            let nodes = pois::locate(file, self.map().as_ref(), &locate, job)?;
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

struct Diverted<O> {
    index: Arc<RoadIndex<O>>,
    labels: AvoidingLabels,
}

impl<O: RoadOracle> Diversion for Diverted<O> {
    fn node_count(&self) -> usize {
        self.index.roads().node_count()
    }

    fn blockage(&self, end: End) -> Option<Blockage> {
        self.labels.blockage(end.node()?)
    }

    fn distance(&self, from: End, to: End) -> Result<Option<f64>> {
        Ok(self.labels.distance(node(from)?, node(to)?))
    }

    fn route(&self, from: End, to: End) -> Result<Option<Route>> {
        Ok(self.labels.path(node(from)?, node(to)?).map(|path| self.index.describe(path)))
    }

    fn route_via(&self, from: End, stop: End, to: End) -> Result<Option<Route>> {
        let path = self.labels.path_through(node(from)?, node(stop)?, node(to)?);
        Ok(path.map(|path| self.index.describe(path)))
    }

    fn in_path(&self, from: End, to: End, wanted: &InPath<'_>) -> Result<Vec<(PoiId, f64)>> {
        let oracle = &self.index.oracle;
        let detour = oracle.choose_detour(wanted.detour)?;
        let hits = oracle.hits_avoiding(&self.labels, [node(from)?, node(to)?], detour);
        Ok(hits.into_iter().map(|hit| (hit.id, hit.extra)).collect())
    }

    fn draw(&self, title: &str, routes: &[Captioned<'_>], shapes: &[Barrier]) -> Result<String> {
        self.index.draw_with(title, routes, shapes)
    }
}
