//! The engine of every kind that has a surface.

use std::any::Any;
use std::sync::Arc;

use graph::{Neighbour, NodeId, Place, PoiId, Pool, Rect, Space};
use oracles_io::BaseMap;
use oracles_io::CostUnit;
use oracles_io::places::PoiFile;
use oracles_io::plot::Map;
use serde::{Deserialize, Serialize};
use ssad::Search;

use super::costs::{self, reversed_bytes};
use super::distortion;
use super::ground::{Ground, Spot, is_lon_lat, search_bytes, snapping_bytes, space_bytes};
use super::oracle::{Inputs, Stop, SurfaceOracle, guarantee};
use super::routes::{add_routes, route};
use crate::answers::{Facts, Route};
use crate::catalogue::Catalogue;
use crate::changes::Changes;
use crate::endpoint::{AMBIGUOUS, Address, Anchor, End, Snapping};
use crate::engine::{Captioned, Engine, Maker, NO_LEVELS, finish_map, no_such_level};
use crate::error::{Error, Result};
use crate::job::{Job, some_of};
use crate::memory::Footprint;
use crate::placing::{Plan, locate_each};
use crate::reach::Reaching;
use crate::recipe::Recipe;
use crate::requests::Nearest;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct SurfaceIndex<O> {
    pub(super) ground: Ground,
    catalogue: Catalogue,
    pub(super) oracle: O,
    #[serde(skip)]
    searches: Pool<Search>,
}

pub(crate) fn maker<O: SurfaceOracle>() -> Maker {
    Maker::of::<SurfaceIndex<O>>(build::<O>)
}

fn build<O: SurfaceOracle>(recipe: &Recipe, job: &mut Job<'_>) -> Result<Box<dyn Engine>> {
    let (mut space, mut ground) = job.read(|job| Ground::read(recipe, O::IS_ON_FACES, job))?;
    if O::IS_ON_FACES {
        space = ground.closed.apply(space, &ground.coordinates, recipe, job)?;
    }
    #[cfg(feature = "point-clouds")]
    if !O::IS_ON_FACES {
        space = costs::apply(space, &ground.coordinates, recipe, job)?;
    }
    let held = space_bytes(&space) + reversed_bytes(&space) + ground.closed.size_in_bytes(&space);
    let memory = job.limits.memory.afford("the surface", held)?.for_build();
    let file = recipe.read_pois(is_lon_lat(&space), job)?;
    let mut catalogue = Catalogue::default();
    catalogue.add(&file)?;

    let oracle = job.work(|job| {
        let pois = locate_pois(&ground, &space, &file, job)?;
        let whole = ground.closed.whole(&space)?.clone();
        O::build(Inputs { space, whole, pois, recipe, memory, progress: &job.progress() })
    })?;
    let index = SurfaceIndex { ground, catalogue, oracle, searches: Pool::default() };
    index.warn_of_closed_pois(&file, job);
    Ok(Box::new(index))
}

/// Their places are on the whole surface, of which `space` is the open part.
fn locate_pois(
    ground: &Ground,
    space: &Space,
    file: &PoiFile,
    job: &mut Job<'_>,
) -> Result<Vec<Place>> {
    let map = BaseMap::of_surface(space, &ground.coordinates);
    let limit = job.limits.snap.limit;
    let spots = locate_each(file, map.as_ref(), job, |at| ground.locate(space, at, limit))?;
    let ambiguous = file.pois.iter().zip(&spots).filter(|(_, spot)| spot.is_ambiguous);
    if let Some(listed) = some_of(ambiguous.map(|(poi, _)| format!("{:?}", poi.id))) {
        job.warn(format_args!("{}: for {listed}, {AMBIGUOUS}", file.name.display()));
    }
    let places: Vec<Place> = spots.iter().map(|spot| spot.place).collect();
    costs::warn_of_pois(space, map.as_ref(), file, &places, job);
    Ok(places)
}

fn stop(end: End) -> Result<Stop> {
    Ok(Stop { place: end.place().ok_or_else(Error::lost_poi)?, poi: end.poi })
}

impl<O: SurfaceOracle> SurfaceIndex<O> {
    /// Where an address is on the oracle's own space.
    fn spot(&self, address: Address<'_>, snapping: Snapping) -> Result<Spot> {
        let spot = self.ground.locate(self.oracle.space(), address, snapping.limit)?;
        let Some(open) = self.oracle.faces() else { return Ok(spot) };
        Ok(Spot { place: self.ground.closed.on_open(open, spot.place)?, ..spot })
    }

    pub(super) fn is_stranded(&self, poi: PoiId) -> bool {
        self.oracle.pois().get(poi.index()).is_some_and(|&place| !self.has_ground(place))
    }

    /// Of those of a file that has just been added.
    fn warn_of_closed_pois(&self, file: &PoiFile, job: &mut Job<'_>) {
        if self.ground.closed.is_empty() {
            return;
        }
        let is_stranded =
            |id: &str| self.catalogue.get(id).is_some_and(|poi| self.is_stranded(poi));
        let stranded = file.pois.iter().filter(|poi| is_stranded(&poi.id));
        if let Some(listed) = some_of(stranded.map(|poi| format!("{:?}", poi.id))) {
            job.warn(format_args!(
                "{}: these POIs are on closed faces, and are unreachable until an update opens those: \
                 {listed}. With `max_snap()`, a position is moved to the nearest open ground",
                file.name.display()
            ));
        }
    }
}

impl<O: SurfaceOracle> Engine for SurfaceIndex<O> {
    fn catalogue(&self) -> &Catalogue {
        &self.catalogue
    }

    fn plan(&self) -> Plan {
        let units = self.oracle.space().units();
        Plan { units, crs: self.ground.coordinates.crs(), has_heights: true }
    }

    fn names_its_system(&self) -> bool {
        self.ground.coordinates.name().is_some() || self.ground.definition.is_some()
    }

    fn bounds(&self) -> Option<Rect> {
        self.oracle.space().bounds()
    }

    fn facts(&self) -> Facts {
        let in_plane = guarantee(self.oracle.epsilon(), O::IS_ON_FACES);
        let on_globe = distortion::qualify(in_plane, self.oracle.space().distortion());
        let mut facts = vec![("guarantee", on_globe)];
        facts.extend(self.oracle.more_facts());
        facts.extend(self.ground.facts(self.oracle.space()));
        facts.push(("size beyond the surface", format!("{} bytes", self.oracle.size_in_bytes())));
        facts
    }

    fn typed(&self) -> &dyn Any {
        self.oracle.typed()
    }

    fn size_in_bytes(&self) -> u64 {
        let space = self.oracle.space();
        space_bytes(space)
            + self.ground.closed.size_in_bytes(space)
            + self.oracle.size_in_bytes() as u64
    }

    fn footprint(&self) -> Footprint {
        let space = self.oracle.space();
        // What an oracle on the point graph adds is mapped; one on faces derives much of it.
        let derived = match space.ground() {
            _ if O::IS_ON_FACES => self.size_in_bytes() - self.oracle.unread_bytes() as u64,
            Space::Grid(grid) if grid.is_stored_in_place() => 0,
            _ => space_bytes(space),
        };
        let private = derived + snapping_bytes(space) + self.catalogue.size_in_bytes();
        if !self.oracle.may_search() {
            return Footprint::of_look_ups(private);
        }
        let private = private + reversed_bytes(space);
        let query = search_bytes(space, O::IS_ON_FACES);
        // A search across faces toward a far goal leaves windows waiting all along its way.
        let long_query = if O::IS_ON_FACES { 6 * query } else { query };
        Footprint { private, query, long_query }
    }

    fn locate(&self, address: Address<'_>, snapping: Snapping) -> Result<End> {
        let spot = self.spot(address, snapping)?;
        let poi = self.oracle.identify(spot.place).map_err(|fault| match fault {
            Error::Place(why) if spot.is_ambiguous => Error::Place(format!("{why}; {AMBIGUOUS}")),
            other => other,
        })?;
        Ok(End { anchor: spot.into(), poi })
    }

    fn locate_anywhere(&self, address: Address<'_>, snapping: Snapping) -> Result<End> {
        let spot = self.spot(address, snapping)?;
        Ok(End { anchor: spot.into(), poi: self.oracle.identify(spot.place).unwrap_or(None) })
    }

    fn reaching(&self) -> Option<&dyn Reaching> {
        Some(self)
    }

    fn locate_poi(&self, poi: PoiId) -> Result<End> {
        let place = self.oracle.pois().get(poi.index()).ok_or_else(Error::lost_poi)?;
        Ok(End { anchor: Anchor::Place { place: *place, is_ambiguous: false }, poi: Some(poi) })
    }

    fn is_isolated(&self, end: End) -> bool {
        end.place().is_some_and(|place| costs::is_isolated(self.oracle.space(), place))
    }

    fn obstacle(&self, end: End) -> Option<String> {
        let is_stranded = O::IS_ON_FACES && !self.has_ground(end.place()?);
        is_stranded.then(|| self.ground.closed.explain())
    }

    /// The table has every pair's own path, which is as good as any level's.
    fn at_level(self: Arc<Self>, level: usize) -> Result<Arc<dyn Engine>> {
        match self.oracle.level_count().ok_or(NO_LEVELS)? {
            count if level > count => Err(no_such_level(level, count)),
            _ => Ok(self),
        }
    }

    fn distance(&self, from: End, to: End) -> Result<Option<f64>> {
        self.oracle.distance(stop(from)?, stop(to)?)
    }

    fn distances(&self, from: End, targets: &[End]) -> Result<Vec<Option<f64>>> {
        let targets: Vec<Stop> = targets.iter().map(|&to| stop(to)).collect::<Result<_>>()?;
        self.oracle.distances(stop(from)?, &targets)
    }

    fn route(&self, from: End, to: End) -> Result<Option<Route>> {
        Ok(route(self.oracle.path(stop(from)?, stop(to)?)?, self.oracle.space()))
    }

    fn nearest(&self, from: End, wanted: &Nearest<'_>) -> Result<Vec<Neighbour>> {
        let from = stop(from)?;
        self.catalogue.nearest(wanted, |count| self.oracle.nearest(from, count, wanted.radius))
    }

    fn route_to_neighbour(&self, from: End, neighbour: Neighbour) -> Result<Option<Route>> {
        /// Stored lengths are rounded up by less than this.
        const ROUNDING: f64 = 1.000_001;
        let from = stop(from)?;
        let to = stop(self.locate_poi(neighbour.id)?)?;
        let stored = self.oracle.path(from, to)?;
        let is_longer =
            stored.as_ref().is_some_and(|path| path.length() > neighbour.distance * ROUNDING);
        if O::IS_ON_FACES || !is_longer {
            return Ok(route(stored, self.oracle.space()));
        }
        // An any-point oracle found this neighbour by an exact search, which beat its stored path.
        let new_search = || Search::new(self.oracle.space());
        let exact = self.searches.with(new_search, |search| search.path(from.place, to.place));
        Ok(route(exact, self.oracle.space()))
    }

    fn draw(&self, title: &str, routes: &[Captioned<'_>]) -> Result<String> {
        let space = self.oracle.space();
        let mut map =
            Map::relief(space).ok_or(Error::Unsupported("the index has no coordinates to draw"))?;
        if !self.ground.coordinates.in_metres() {
            map.set_unit_unknown();
        }
        let corners =
            |face: [NodeId; 3]| face.map(|corner| space.position(corner).unwrap_or_default().xy());
        let changed = self.oracle.changed_area().into_iter().map(corners);
        map.add_area("Changed in the last update", changed);
        let position =
            |poi: PoiId| Some(space.position(*self.oracle.pois().get(poi.index())?)?.xy());
        let cost_unit = space.costs().map(|_| CostUnit::of(space, true));
        add_routes(&mut map, routes, space.units().unwrap_or_default(), cost_unit);
        Ok(finish_map(map, title, &self.catalogue, position, &[]))
    }

    /// The new ground first, then POIs out, and then POIs in.
    fn update(&mut self, changes: &Changes<'_>, job: &mut Job<'_>) -> Result<()> {
        let pois = changes.read_pois(&self.catalogue, is_lon_lat(self.oracle.space()), job)?;
        if let Some(path) = &changes.surface {
            self.resurvey(path, changes, job)?;
        }
        job.work(|job| {
            pois.record(&mut self.catalogue, job)?;
            pois.removed.iter().try_for_each(|&poi| self.oracle.remove_poi(poi))?;
            let Some(file) = &pois.added else { return Ok(()) };
            let places = locate_pois(&self.ground, self.oracle.space(), file, job)?;
            let whole = self.ground.closed.whole(self.oracle.space())?.clone();
            places.into_iter().try_for_each(|place| self.oracle.add_poi(&whole, place))?;
            self.warn_of_closed_pois(file, job);
            Ok(())
        })
    }

    #[cfg(feature = "changing-terrain")]
    fn compact(&self) -> Result<Box<dyn Engine>> {
        let oracle = self.typed().downcast_ref::<up_oracle::UpOracle>();
        Ok(Box::new(super::compact::Compact {
            coordinates: self.ground.coordinates.clone(),
            units: self.oracle.space().units().unwrap_or_default(),
            catalogue: self.catalogue.clone().into(),
            oracle: oracle.ok_or(crate::engine::CANNOT_COMPACT)?.compact(),
            distortion: self.oracle.space().distortion(),
        }))
    }
}
