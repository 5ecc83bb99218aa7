//! `indoor`: exact answers in buildings.

mod building;
mod directory;
mod doors;

use std::any::Any;
use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use graph::{Neighbour, PoiId, Rect, Units};
use oracles_io::plot::FloorPlans;
use serde::{Deserialize, Serialize};
use vip_tree::{Access, Order, Room, Spot, Storey, VipTree};

use self::building::{Building, locate, room_of_number};
use self::directory::Directory;
use crate::answers::{Facts, IndoorLeg, Route};
use crate::catalogue::Catalogue;
use crate::changes::Changes;
use crate::endpoint::{Address, Anchor, End, Snapping};
use crate::engine::{Captioned, Engine, Maker, caption};
use crate::error::{Error, Result};
use crate::job::Job;
use crate::memory::Footprint;
use crate::placing::{Plan, locate_each};
use crate::recipe::Recipe;
use crate::requests::{Errands, Nearest};

/// Its copies for each access share all else.
#[derive(Clone, Serialize, Deserialize)]
struct Indoor {
    building: Arc<Building>,
    /// It is built by the first query that needs it.
    #[serde(skip)]
    directory: Arc<OnceLock<Option<Directory>>>,
    /// `None` for that of the build.
    #[serde(skip)]
    access: Option<Access>,
}

pub(crate) fn maker() -> Maker {
    Maker::of::<Indoor>(build)
}

fn build(recipe: &Recipe, job: &mut Job<'_>) -> Result<Box<dyn Engine>> {
    let building = Arc::new(Building::new(recipe, job)?);
    Ok(Box::new(Indoor { building, directory: Arc::default(), access: None }))
}

fn spot(end: End) -> Result<Spot> {
    end.spot().ok_or_else(Error::lost_poi)
}

/// Runs a parallel build for a `OnceLock`. A rayon thread that waits for such a build takes other
/// queries meanwhile, and one of those could ask for the same lock; so it gets threads of its own.
fn apart_from_queries<T: Send>(build: impl FnOnce() -> T + Send) -> T {
    let pool = rayon::current_thread_index().and_then(|_| {
        rayon::ThreadPoolBuilder::new().num_threads(rayon::current_num_threads()).build().ok()
    });
    let Some(pool) = pool else { return build() };
    let outcome = std::thread::scope(|scope| scope.spawn(|| pool.install(build)).join());
    outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

impl Indoor {
    #[inline]
    fn tree(&self) -> &VipTree {
        let own = &*self.building.tree;
        self.access.map_or(own, |access| own.with_access(access))
    }

    fn directory(&self) -> Result<&Directory> {
        let build = || apart_from_queries(|| Directory::new(&self.building));
        self.directory.get_or_init(build).as_ref().ok_or_else(Error::lost_poi)
    }

    fn room_of(&self, spot: Spot) -> Option<&Room> {
        self.tree().venue().rooms().get(spot.room().index())
    }

    /// The best of the answers between two ends, since a POI may have several places.
    #[inline]
    fn best<T>(
        &self,
        [from, to]: [End; 2],
        answer: impl Fn(Spot, Spot) -> Option<T>,
        length: impl Fn(&T) -> f64,
    ) -> Result<Option<T>> {
        let others = |end: End| end.poi.into_iter().flat_map(|poi| self.building.also_at(poi));
        let [start, end] = [spot(from)?, spot(to)?];
        if others(from).next().or(others(to).next()).is_none() {
            return Ok(answer(start, end));
        }
        let starts = [start].into_iter().chain(others(from));
        let pairs = starts
            .flat_map(|start| [end].into_iter().chain(others(to)).map(move |end| (start, end)));
        Ok(pairs
            .filter_map(|(start, end)| answer(start, end))
            .min_by(|a, b| length(a).total_cmp(&length(b))))
    }

    fn with_names(&self, route: &vip_tree::Route) -> Route {
        let points = route.points();
        let level = |at: usize| points[at].storey().number();
        let doors = route.doors().iter().filter_map(|&door| self.tree().venue().door(door));
        let legs = route.legs().iter().map(|leg| IndoorLeg {
            from: leg.from,
            to: leg.to,
            length: leg.length,
            from_level: level(leg.from),
            to_level: level(leg.to),
            link: leg.ride.as_ref().map(|ride| ride.link.clone()),
            mode: leg.ride.as_ref().map(|ride| ride.mode.name().into()),
        });
        let line = points.iter().enumerate().map(|(at, point)| point.position.with_z(level(at)));
        Route {
            doors: Some(
                doors.map(|door| door.part_of.as_ref().unwrap_or(&door.id).clone()).collect(),
            ),
            indoor_legs: Some(legs.collect()),
            ..Route::new(route.length(), Vec::from_iter(line))
        }
    }
}

impl Engine for Indoor {
    fn catalogue(&self) -> &Catalogue {
        &self.building.catalogue
    }

    fn plan(&self) -> Plan {
        // The third coordinate is a level, which no unit scales.
        let units = self.tree().venue().units().with_height_unit(1.0);
        Plan { units: Some(units), crs: self.building.crs.clone(), has_heights: true }
    }

    fn bounds(&self) -> Option<Rect> {
        Some(self.tree().venue().bounds())
    }

    fn facts(&self) -> Facts {
        let venue = self.tree().venue();
        let guarantee = if self.tree().is_step_free() {
            "exact, without stairs or escalators"
        } else {
            "exact"
        };
        let units = if venue.units() == Units::METRES && self.building.crs.is_none() {
            "the input's own, taken to be metres"
        } else {
            "metres"
        };
        let places = if venue.units().is_lon_lat() { "lon,lat,level" } else { "x,y,level" };
        let levels: BTreeSet<Storey> = venue.rooms().iter().map(Room::storey).collect();
        let closed = venue.doors().filter(|(_, door)| door.is_closed);
        vec![
            ("guarantee", guarantee.into()),
            ("units", units.into()),
            ("places", places.into()),
            ("levels", Vec::from_iter(levels.iter().map(Storey::to_string)).join(" ")),
            ("rooms", venue.rooms().len().to_string()),
            ("doors", venue.doors().filter(|(_, door)| !door.is_junction).count().to_string()),
            ("closed doors", closed.count().to_string()),
            ("links", venue.links().len().to_string()),
            (
                "closed links",
                venue.links().iter().filter(|link| link.is_closed).count().to_string(),
            ),
        ]
    }

    fn typed(&self) -> &dyn Any {
        self.tree()
    }

    fn size_in_bytes(&self) -> u64 {
        let Building { tree, spots, .. } = &*self.building;
        (tree.size_in_bytes() + tree.venue().size_in_bytes() + 200 * spots.len()) as u64
    }

    fn footprint(&self) -> Footprint {
        Footprint::of_look_ups(self.size_in_bytes() + self.catalogue().size_in_bytes())
    }

    fn locate(&self, address: Address<'_>, snapping: Snapping) -> Result<End> {
        Ok(End::at(Anchor::Spot(locate(self.tree().venue(), address, snapping.limit)?)))
    }

    fn locate_poi(&self, poi: PoiId) -> Result<End> {
        let venue = self.tree().venue();
        let spot = match room_of_number(poi) {
            Some(room) => venue.middle_of(room),
            None => self.building.spots.get(poi.index()).and_then(|&spot| venue.adopt(spot)),
        };
        Ok(End { anchor: Anchor::Spot(spot.ok_or_else(Error::lost_poi)?), poi: Some(poi) })
    }

    fn locate_id(&self, id: &str) -> Result<End> {
        if let Some(poi) = self.catalogue().get(id) {
            return self.locate_poi(poi);
        }
        match self.building.find_room(id)?.and_then(|room| self.tree().venue().middle_of(room)) {
            Some(spot) => Ok(End::at(Anchor::Spot(spot))),
            None => self.locate_poi(self.catalogue().find(id)?),
        }
    }

    fn id_of(&self, poi: PoiId) -> Option<&str> {
        match room_of_number(poi) {
            Some(room) => Some(&self.tree().venue().rooms().get(room.index())?.id),
            None => self.catalogue().id(poi),
        }
    }

    fn check_category(&self, name: &str) -> Result<()> {
        match self.catalogue().find_category(name) {
            Err(fault) if !self.directory()?.has_room_of(name) => Err(fault),
            _ => Ok(()),
        }
    }

    fn obstacle(&self, end: End) -> Option<String> {
        let spot = end.spot().filter(|&spot| !self.tree().admits(spot))?;
        Some(format!("is in {:?}, which is not step-free", self.room_of(spot)?.id))
    }

    fn distance(&self, from: End, to: End) -> Result<Option<f64>> {
        self.best([from, to], |from, to| self.tree().distance(from, to), |&distance| distance)
    }

    fn route(&self, from: End, to: End) -> Result<Option<Route>> {
        let route =
            self.best([from, to], |from, to| self.tree().path(from, to), vip_tree::Route::length)?;
        Ok(route.map(|route| self.with_names(&route)))
    }

    fn prepare_nearest(&self, wanted: &Nearest<'_>) -> Result<()> {
        let directory = self.directory()?;
        if wanted.is_loose {
            directory.prepare_loose();
        }
        Ok(())
    }

    fn nearest(&self, from: End, wanted: &Nearest<'_>) -> Result<Vec<Neighbour>> {
        let directory = self.directory()?;
        let find = |spot| directory.nearest(self.tree().access(), spot, wanted);
        let mut found = find(spot(from)?);
        for other in from.poi.into_iter().flat_map(|poi| self.building.also_at(poi)) {
            found.extend(find(other));
            found.sort_by(Neighbour::by_distance);
            let mut seen = BTreeSet::new();
            found.retain(|near| seen.insert(near.id));
            found.truncate(wanted.count);
        }
        Ok(found)
    }

    fn prepare_trip(&self, errands: &Errands) -> Result<()> {
        self.directory()?.candidates(errands).map(drop)
    }

    fn trip(&self, from: End, to: End, errands: &Errands) -> Result<Option<(f64, Vec<PoiId>)>> {
        let groups = self.directory()?.candidates(errands)?;
        let order = if errands.is_in_order { Order::Fixed } else { Order::Any };
        let plan = |from, to| self.tree().trip_among(from, to, groups.clone(), order).transpose();
        let trip =
            self.best([from, to], plan, |trip| trip.as_ref().map_or(0.0, |trip| trip.length))?;
        Ok(trip.transpose().map_err(Error::oracle)?.map(|trip| (trip.length, trip.stops)))
    }

    fn has_door(&self, id: &str) -> Option<bool> {
        Some(self.tree().venue().doors_named(id).next().is_some())
    }

    fn has_link(&self, id: &str) -> bool {
        self.tree().venue().links_named(id).next().is_some()
    }

    fn access(&self) -> Option<Access> {
        Some(self.tree().access())
    }

    fn with_access(&self, access: Access) -> Result<Box<dyn Engine>> {
        // Now, rather than in the first query.
        self.building.tree.with_access(access);
        Ok(Box::new(Self { access: Some(access), ..self.clone() }))
    }

    fn draw(&self, title: &str, routes: &[Captioned<'_>]) -> Result<String> {
        let building = &self.building;
        let mut plans = FloorPlans::new(self.tree().venue(), title);
        for (poi, id) in self.catalogue().iter() {
            // An id that a program gave says less than a category does.
            let is_made_up = id.contains('/') || (id.len() >= 32 && id.contains('-'));
            let category = self.catalogue().category(poi).filter(|_| is_made_up);
            for spot in
                building.spots.get(poi.index()).copied().into_iter().chain(building.also_at(poi))
            {
                let Some(room) = self.room_of(spot) else { continue };
                let position = spot.position().with_z(room.storey().number());
                plans.add_poi(building.name(poi).or(category).unwrap_or(id), position);
            }
        }
        for (name, route) in routes {
            plans.add_path(&caption(name, route), route.points.iter().copied());
        }
        Ok(plans.to_svg())
    }

    fn update(&mut self, changes: &Changes<'_>, job: &mut Job<'_>) -> Result<()> {
        if changes.surface.is_some() {
            return Err(Error::Unsupported(
                "new rooms need a new build; an update takes doors, links and POIs",
            ));
        }
        let pois = changes.read_pois(self.catalogue(), self.plan().is_lon_lat(), job)?;
        let map = self.building.map();
        self.directory = Arc::default();
        let building = Arc::make_mut(&mut self.building);
        job.work(|job| {
            if changes.has_doors() {
                doors::apply(changes, Arc::make_mut(&mut building.tree), &map, job)?;
            }
            pois.record(&mut building.catalogue, job)?;
            let Some(file) = &pois.added else { return Ok(()) };
            let venue = building.tree.venue();
            let limit = job.limits.snap.limit;
            building
                .spots
                .extend(locate_each(file, Some(&map), job, |at| locate(venue, at, limit))?);
            Ok(())
        })
    }
}
