//! `indoor`: exact answers in buildings.

mod doors;
mod objects;

use std::any::Any;
use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use graph::{Neighbour, PoiId, Point3, Units};
use oracles_io::places::PoiFile;
use oracles_io::plot::FloorPlans;
use serde::{Deserialize, Serialize};
use vip_tree::{LocateError, Spot, Venue, VipTree};

use self::objects::{ByCategory, ByKeyword};
use crate::answers::{CoordinateSystem, Facts, Route};
use crate::catalogue::Catalogue;
use crate::changes::Changes;
use crate::endpoint::{Address, Anchor, End, Level, Snapping};
use crate::engine::{Captioned, Engine, Maker, caption};
use crate::error::{Error, Result};
use crate::job::Job;
use crate::memory::Footprint;
use crate::reading::locate_each;
use crate::recipe::Recipe;
use crate::requests::{Errands, Nearest};

#[derive(Clone, Serialize, Deserialize)]
struct Indoor {
    catalogue: Catalogue,
    tree: Arc<VipTree>,
    /// By POI, removed ones too.
    spots: Vec<Spot>,
    #[serde(skip)]
    derived: Derived,
}

/// Each is built by the first query that needs it.
#[derive(Clone, Default)]
struct Derived {
    by_category: OnceLock<Option<ByCategory>>,
    by_keyword: OnceLock<Option<ByKeyword>>,
}

pub(crate) fn maker() -> Maker {
    Maker::of::<Indoor>(build)
}

fn build(recipe: &Recipe, job: &mut Job<'_>) -> Result<Box<dyn Engine>> {
    let read = job.read(|_| recipe.reading.read_venue(&recipe.input))?;
    job.warn_of_each(&read.warnings);
    job.limits.memory.afford("the venue with its tree", 3 * read.venue.size_in_bytes() as u64)?;
    let given = recipe.read_pois(read.venue.units().is_lon_lat(), job)?;

    job.work(|job| {
        let mut catalogue = Catalogue::default();
        let mut spots = Vec::new();
        for file in [PoiFile::new(&recipe.input, read.objects), given] {
            spots.extend(locate_each(&file, |address| {
                locate(&read.venue, address, job.limits.snap.limit)
            })?);
            catalogue.add(&file)?;
        }
        let builder = VipTree::builder(read.venue).step_free(recipe.is_step_free);
        let tree = Arc::new(builder.progress(job.progress()).build().map_err(Error::oracle)?);
        Ok(Box::new(Indoor { catalogue, tree, spots, derived: Derived::default() }) as _)
    })
}

fn locate(venue: &Venue, address: Address<'_>, max_snap: Option<f64>) -> Result<Spot> {
    let Address::Position { point, level, .. } = address else {
        return Err(Error::place("a place in a venue is x,y,level or a POI's id"));
    };
    let level = match level {
        Level::Number(level) => level,
        Level::Text(text) => parse_level(text).ok_or_else(|| {
            Error::Place(format!("the level must be a whole number, not {text:?}"))
        })?,
        Level::Unstated => {
            only_level(venue).ok_or_else(|| Error::place("the place needs a level"))?
        }
    };
    venue.locate_within(point, level, max_snap.unwrap_or(0.0)).map_err(|fault| match fault {
        LocateError::Outside { .. } => Error::Place(format!("{fault}; `max_snap()` allows that")),
        _ => Error::place(fault),
    })
}

/// A spreadsheet may have written `2` as `2.0` or `2,0`.
fn parse_level(text: &str) -> Option<i32> {
    let number: f64 = text.replace(',', ".").parse().ok()?;
    Some(number as i32).filter(|&level| f64::from(level) == number)
}

fn only_level(venue: &Venue) -> Option<i32> {
    let first = venue.rooms().first().map_or(0, |room| room.level);
    venue.rooms().iter().all(|room| room.level == first).then_some(first)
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
    fn by_category(&self) -> Result<&ByCategory> {
        let build = || ByCategory::new(&self.tree, &self.catalogue, &self.spots);
        self.derived.by_category.get_or_init(build).as_ref().ok_or_else(Error::lost_poi)
    }

    fn by_keyword(&self) -> Result<&ByKeyword> {
        let build =
            || apart_from_queries(|| ByKeyword::new(&self.tree, &self.catalogue, &self.spots));
        self.derived.by_keyword.get_or_init(build).as_ref().ok_or_else(Error::lost_poi)
    }

    /// With the level third.
    fn position(&self, poi: PoiId) -> Option<Point3> {
        let spot = self.spots.get(poi.index())?;
        let room = self.tree.venue().rooms().get(spot.room().index())?;
        Some(spot.position().with_z(room.level.into()))
    }
}

impl Engine for Indoor {
    fn catalogue(&self) -> &Catalogue {
        &self.catalogue
    }

    fn coordinates(&self) -> CoordinateSystem {
        let is_lon_lat = self.tree.venue().units().is_lon_lat();
        CoordinateSystem { is_lon_lat, epsg: None, has_heights: true }
    }

    fn facts(&self) -> Facts {
        let venue = self.tree.venue();
        let guarantee =
            if self.tree.is_step_free() { "exact, without stairs or escalators" } else { "exact" };
        let units = if venue.units() == Units::METRES {
            "the input's own, taken to be metres"
        } else {
            "metres"
        };
        let places = if venue.units().is_lon_lat() { "lon,lat,level" } else { "x,y,level" };
        let levels: BTreeSet<i32> = venue.rooms().iter().map(|room| room.level).collect();
        let closed = venue.doors().filter(|(_, door)| door.is_closed);
        vec![
            ("guarantee", guarantee.into()),
            ("units", units.into()),
            ("places", places.into()),
            ("levels", Vec::from_iter(levels.iter().map(i32::to_string)).join(" ")),
            ("rooms", venue.rooms().len().to_string()),
            ("doors", venue.doors().count().to_string()),
            ("closed doors", closed.count().to_string()),
            ("links", venue.links().len().to_string()),
        ]
    }

    fn typed(&self) -> &dyn Any {
        &*self.tree
    }

    fn size_in_bytes(&self) -> u64 {
        let building = self.tree.size_in_bytes() + self.tree.venue().size_in_bytes();
        (building + 200 * self.spots.len()) as u64
    }

    fn footprint(&self) -> Footprint {
        Footprint::of_look_ups(self.size_in_bytes() + self.catalogue.size_in_bytes())
    }

    fn locate(&self, address: Address<'_>, snapping: Snapping) -> Result<End> {
        Ok(End::at(Anchor::Spot(locate(self.tree.venue(), address, snapping.limit)?)))
    }

    fn locate_poi(&self, poi: PoiId) -> Result<End> {
        let stored = self.spots.get(poi.index());
        let spot = stored.and_then(|&spot| self.tree.venue().adopt(spot));
        let spot = spot.ok_or_else(Error::lost_poi)?;
        Ok(End { anchor: Anchor::Spot(spot), poi: Some(poi) })
    }

    fn distance(&self, from: End, to: End) -> Result<Option<f64>> {
        Ok(self.tree.distance(spot(from)?, spot(to)?))
    }

    fn route(&self, from: End, to: End) -> Result<Option<Route>> {
        let Some(route) = self.tree.path(spot(from)?, spot(to)?) else { return Ok(None) };
        let points = route.points().iter().map(|point| point.position.with_z(point.level.into()));
        let doors = route.doors().iter().filter_map(|&door| self.tree.venue().door(door));
        Ok(Some(Route {
            doors: Some(doors.map(|door| door.id.to_string()).collect()),
            ..Route::new(route.length(), Vec::from_iter(points))
        }))
    }

    fn prepare_nearest(&self) -> Result<()> {
        self.by_keyword().map(drop)
    }

    fn nearest(&self, from: End, wanted: &Nearest<'_>) -> Result<Vec<Neighbour>> {
        Ok(self.by_keyword()?.nearest(spot(from)?, wanted))
    }

    fn prepare_trip(&self, errands: &Errands) -> Result<()> {
        self.by_category()?.categories(errands).map(drop)
    }

    fn trip(&self, from: End, to: End, errands: &Errands) -> Result<Option<(f64, Vec<PoiId>)>> {
        let sorted = self.by_category()?;
        let categories = sorted.categories(errands)?;
        let plan = if errands.is_in_order { VipTree::trip_in_order } else { VipTree::trip };
        let trip = plan(&self.tree, spot(from)?, spot(to)?, &sorted.objects, &categories);
        Ok(trip.map_err(Error::oracle)?.map(|trip| (trip.length, trip.stops)))
    }

    fn has_door(&self, id: &str) -> Option<bool> {
        Some(self.tree.venue().door_named(id).is_some())
    }

    fn draw(&self, title: &str, routes: &[Captioned<'_>]) -> Result<String> {
        let mut plans = FloorPlans::new(self.tree.venue(), title);
        for (poi, id) in self.catalogue.iter() {
            if let Some(position) = self.position(poi) {
                plans.add_poi(id, position);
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
                "new rooms need a new build; an update takes doors and POIs",
            ));
        }
        let pois = changes.read_pois(&self.catalogue, self.coordinates().is_lon_lat, job)?;
        self.derived = Derived::default();
        job.work(|job| {
            if changes.has_doors() {
                doors::apply(changes, Arc::make_mut(&mut self.tree), job)?;
            }
            pois.record(&mut self.catalogue, job)?;
            let Some(file) = &pois.added else { return Ok(()) };
            let added = locate_each(file, |address| {
                locate(self.tree.venue(), address, job.limits.snap.limit)
            })?;
            self.spots.extend(added);
            Ok(())
        })
    }
}
