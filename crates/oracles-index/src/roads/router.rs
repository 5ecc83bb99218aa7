//! The engine of `in-path`: routes that a driver can follow, between places anywhere along roads.

use std::any::Any;
use std::sync::Arc;

use graph::{
    Array, Barrier, Blockage, Neighbour, NodeId, PoiId, Point2, Rect, RoadMap, RoadPath, RoadPoint,
};
use inpath_oracle::{InPathError, InPathOracle, InPathRouter};
use oracles_io::plot::Map;
use serde::{Deserialize, Serialize};
use ssad::AvoidingRouter;

use super::{NEW_ROADS, pois};
use crate::answers::{Facts, Route};
use crate::avoid::Diversion;
use crate::catalogue::Catalogue;
use crate::changes::Changes;
use crate::endpoint::{Address, Anchor, End, Snapping};
use crate::engine::{Captioned, Engine, Layout, finish_map};
use crate::error::{Error, Result};
use crate::job::Job;
use crate::memory::Footprint;
use crate::placing::Plan;
use crate::recipe::Recipe;
use crate::requests::{InPath, Nearest};
use crate::streets::{self, Driving, NOTHING_TO_DRAW, OnRoad, Role, Streets, road_point};

/// What opening an index derives for each POI.
const PRIVATE_BYTES_A_POI: u64 = 96;
/// A warning about stranded POIs names this many.
const NAMED: usize = 3;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct RouterIndex {
    driving: Driving,
    catalogue: Catalogue,
    /// By POI, the metres that snapping moved it. Not a number where that is unknown.
    moved: Array<f64>,
    oracle: InPathRouter,
}

pub(super) fn build(recipe: &Recipe, job: &mut Job<'_>) -> Result<Box<dyn Engine>> {
    let mut file = streets::read(&recipe.input, recipe, job)?;
    let tagged = file.pois.take();
    let made = job.work(|job| Driving::new(file, recipe.max_size, job));
    let (driving, map) = made.map_err(|fault| fault.about(recipe.input.display()))?;
    let snapping = job.limits.snap;
    let locate = |address: Address<'_>| driving.locate(&map, address, snapping, Role::Poi);
    let base = Plan::flat(map.units(), &driving.streets.crs).map(map.bounds());
    let (catalogue, places) = pois::gather(tagged, recipe, base.as_ref(), &locate, job)?;
    warn_of_stranded(&catalogue, 0, &places, job);

    let others = catalogue.size_in_bytes() + PRIVATE_BYTES_A_POI * places.len() as u64;
    let room = driving.room_beside(&map, others, job)?;
    let oracle = job.work(|job| {
        let builder = InPathRouter::builder(&map).max_memory(room.bytes).progress(job.progress());
        builder.build(places.iter().map(|place| place.point)).map_err(|fault| match fault {
            InPathError::Memory { needed, limit } => room.too_small(needed, limit),
            other => Error::oracle(other),
        })
    })?;
    let moved = places.iter().map(|place| place.moved).collect();
    Ok(Box::new(RouterIndex { driving, catalogue, moved, oracle }))
}

/// `places` are those of the POIs from number `first` on.
fn warn_of_stranded(catalogue: &Catalogue, first: usize, places: &[OnRoad], job: &mut Job<'_>) {
    let stranded = (first as u32..).zip(places).filter(|(_, place)| place.is_stranded);
    let ids = Vec::from_iter(stranded.filter_map(|(poi, _)| catalogue.id(PoiId::new(poi))));
    if !ids.is_empty() {
        job.warn(format_args!(
            "{} POIs are on pieces of road that trips on the rest cannot both reach and leave, and \
             no better road is near: {:?}{}",
            ids.len(),
            &ids[..ids.len().min(NAMED)],
            if ids.len() > NAMED { " and others" } else { "" }
        ));
    }
}

impl RouterIndex {
    /// The same roads and POIs as an index from format 1 has.
    pub(super) fn from_nodes(
        streets: &Streets,
        catalogue: &Catalogue,
        old: &InPathOracle,
        job: &Job<'_>,
    ) -> Result<Self> {
        let (driving, map) = Driving::on_nodes(streets, old.roads())?;
        let room = driving.room_beside(&map, catalogue.size_in_bytes(), job)?;
        // A removed POI keeps its number, so it is put somewhere and removed again.
        let ids = || (0..old.id_count() as u32).map(PoiId::new);
        let nodes = ids().map(|poi| old.poi(poi).unwrap_or(NodeId::new(0)));
        let builder = InPathRouter::builder(map).max_memory(room.bytes).progress(job.progress());
        let mut oracle = builder.build(nodes).map_err(Error::oracle)?;
        for poi in ids().filter(|&poi| old.poi(poi).is_none()) {
            oracle.remove_poi(poi).map_err(Error::oracle)?;
        }
        let moved = ids().map(|_| f64::NAN).collect();
        Ok(Self { driving, catalogue: catalogue.clone(), moved, oracle })
    }

    fn roads(&self) -> &RoadMap {
        self.oracle.map()
    }

    /// Roads without positions have no line, so their routes list the vertices instead.
    fn describe(&self, path: RoadPath) -> Route {
        let numbers = &self.driving.streets.numbers;
        let vertices = || path.nodes().filter_map(|node| numbers.number(node)).collect();
        let points = Vec::from_iter(path.points().iter().map(|point| point.with_z(0.0)));
        let route = Route {
            vertices: points.is_empty().then(vertices),
            ..Route::new(path.distance(), points)
        };
        self.driving.measure(self.roads(), &path, route)
    }

    fn draw_with(
        &self,
        title: &str,
        routes: &[Captioned<'_>],
        avoided: &[Barrier],
    ) -> Result<String> {
        let mut map = Map::roads(self.roads().network()).ok_or(NOTHING_TO_DRAW)?;
        map.add_avoided(avoided);
        let position = |poi| self.roads().position(self.oracle.poi(poi)?);
        Ok(finish_map(map, title, &self.catalogue, position, routes))
    }
}

impl Engine for RouterIndex {
    fn catalogue(&self) -> &Catalogue {
        &self.catalogue
    }

    fn plan(&self) -> Plan {
        Plan::flat(self.roads().units(), &self.driving.streets.crs)
    }

    fn bounds(&self) -> Option<Rect> {
        self.roads().bounds()
    }

    fn facts(&self) -> Facts {
        let mut facts = self.driving.facts(self.roads());
        let labelled = 100.0 * self.oracle.router().labelled_share();
        facts.push(("junctions with labels", format!("{labelled:.1}%")));
        facts
    }

    fn typed(&self) -> &dyn Any {
        &self.oracle
    }

    fn layout(&self) -> Layout {
        Layout::Second
    }

    fn size_in_bytes(&self) -> u64 {
        self.driving.size_in_bytes(self.roads()) + self.oracle.size_in_bytes() as u64
    }

    fn footprint(&self) -> Footprint {
        let pois = PRIVATE_BYTES_A_POI * self.oracle.id_count() as u64;
        Footprint::of_look_ups(pois + self.catalogue.size_in_bytes())
    }

    fn locate(&self, address: Address<'_>, snapping: Snapping) -> Result<End> {
        Ok(End::at(self.driving.locate(self.roads(), address, snapping, Role::TripEnd)?.anchor()))
    }

    fn locate_poi(&self, poi: PoiId) -> Result<End> {
        let point = self.oracle.poi(poi).ok_or_else(Error::lost_poi)?;
        let moved = self.moved.get(poi.index()).copied().filter(|metres| !metres.is_nan());
        Ok(End { anchor: Anchor::Road { point, moved }, poi: Some(poi) })
    }

    fn position_on_roads(&self, point: RoadPoint) -> Option<Point2> {
        self.roads().position(point)
    }

    fn distance(&self, from: End, to: End) -> Result<Option<f64>> {
        Ok(self.oracle.distance(road_point(from)?, road_point(to)?))
    }

    fn route(&self, from: End, to: End) -> Result<Option<Route>> {
        Ok(self.oracle.path(road_point(from)?, road_point(to)?).map(|path| self.describe(path)))
    }

    fn route_via(&self, from: End, stop: End, to: End) -> Result<Option<Route>> {
        let places = [road_point(stop)?, road_point(to)?];
        let path = self.oracle.router().path_by_way_of(road_point(from)?, places);
        Ok(path.map(|path| self.describe(path)))
    }

    fn nearest(&self, from: End, wanted: &Nearest<'_>) -> Result<Vec<Neighbour>> {
        let from = road_point(from)?;
        self.catalogue
            .nearest(wanted, |count| Ok(self.oracle.nearest_within(from, count, wanted.radius)))
    }

    fn check_detour(&self, wanted: &InPath<'_>) -> Result<()> {
        wanted.detour.map(drop).ok_or(Error::NoDetour)
    }

    fn in_path(&self, from: End, to: End, wanted: &InPath<'_>) -> Result<Vec<(PoiId, f64)>> {
        let detour = wanted.detour.ok_or(Error::NoDetour)?;
        let hits = self.oracle.in_path(road_point(from)?, road_point(to)?, detour);
        Ok(hits.into_iter().map(|hit| (hit.id, hit.extra)).collect())
    }

    fn draw(&self, title: &str, routes: &[Captioned<'_>]) -> Result<String> {
        self.draw_with(title, routes, &[])
    }

    fn is_on_roads(&self) -> bool {
        true
    }

    fn diversion(self: Arc<Self>, shapes: &[Barrier]) -> Result<Box<dyn Diversion>> {
        let router = AvoidingRouter::new(self.oracle.router(), shapes).map_err(Error::oracle)?;
        Ok(Box::new(Diverted { index: self, router }))
    }

    fn for_new_weights(&self, _: &mut Job<'_>) -> Result<Option<Box<dyn Engine>>> {
        Ok(None)
    }

    fn update(&mut self, changes: &Changes<'_>, job: &mut Job<'_>) -> Result<()> {
        if changes.surface.is_some() {
            return Err(NEW_ROADS);
        }
        let weights = self.driving.read_weights(self.oracle.map(), changes, job)?;
        let pois = changes.read_pois(&self.catalogue, self.plan().is_lon_lat(), job)?;
        job.work(|job| {
            if let Some(weights) = weights {
                self.oracle =
                    self.oracle.with_weights(weights.arcs()).map_err(|it| weights.blame(it))?;
                self.driving.check_size(self.size_in_bytes(), job);
            }
            pois.record(&mut self.catalogue, job)?;
            for &poi in &pois.removed {
                self.oracle.remove_poi(poi).map_err(Error::oracle)?;
            }
            let Some(file) = &pois.added else { return Ok(()) };
            let snapping = job.limits.snap;
            let locate = |address: Address<'_>| {
                self.driving.locate(self.roads(), address, snapping, Role::Poi)
            };
            let places = pois::locate(file, self.map().as_ref(), &locate, job)?;
            warn_of_stranded(&self.catalogue, self.oracle.id_count(), &places, job);
            self.moved =
                self.moved.iter().copied().chain(places.iter().map(|it| it.moved)).collect();
            self.oracle
                .add_pois(places.iter().map(|place| (place.point, None)))
                .map_err(Error::oracle)
        })
    }
}

struct Diverted {
    index: Arc<RouterIndex>,
    router: AvoidingRouter,
}

impl Diversion for Diverted {
    fn node_count(&self) -> usize {
        self.router.map().junctions().state_count()
    }

    fn blockage(&self, end: End) -> Option<Blockage> {
        self.router.blockage(end.road_point()?)
    }

    fn distance(&self, from: End, to: End) -> Result<Option<f64>> {
        Ok(self.router.distance(road_point(from)?, road_point(to)?))
    }

    fn distances(&self, from: End, targets: &[End]) -> Result<Vec<Option<f64>>> {
        Ok(self.router.distances(road_point(from)?, &streets::road_points(targets)?))
    }

    fn route(&self, from: End, to: End) -> Result<Option<Route>> {
        let path = self.router.path(road_point(from)?, road_point(to)?);
        Ok(path.map(|path| self.index.describe(path)))
    }

    fn route_via(&self, from: End, stop: End, to: End) -> Result<Option<Route>> {
        let places = [road_point(stop)?, road_point(to)?];
        let path = self.router.path_by_way_of(road_point(from)?, places);
        Ok(path.map(|path| self.index.describe(path)))
    }

    fn in_path(&self, from: End, to: End, wanted: &InPath<'_>) -> Result<Vec<(PoiId, f64)>> {
        let detour = wanted.detour.ok_or(Error::NoDetour)?;
        let oracle = &self.index.oracle;
        let hits =
            oracle.in_path_avoiding(&self.router, road_point(from)?, road_point(to)?, detour);
        Ok(hits.into_iter().map(|hit| (hit.id, hit.extra)).collect())
    }

    fn draw(&self, title: &str, routes: &[Captioned<'_>], shapes: &[Barrier]) -> Result<String> {
        self.index.draw_with(title, routes, shapes)
    }
}
