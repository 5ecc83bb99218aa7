//! A venue with its POIs, and the places in it.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use graph::PoiId;
use graph::format::since_format_2;
use oracles_io::BaseMap;
use oracles_io::crs::Crs;
use oracles_io::places::PoiFile;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use vip_tree::{LocateError, RoomId, Spot, Storey, Venue, VipTree};

use crate::catalogue::{Catalogue, folded};
use crate::endpoint::{Address, Level};
use crate::error::{Error, Result};
use crate::job::Job;
use crate::placing::locate_each;
use crate::recipe::Recipe;

/// A room that a query finds has a POI's number from here on.
const FIRST_ROOM: u32 = 1 << 31;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Building {
    pub catalogue: Catalogue,
    pub tree: Arc<VipTree>,
    /// By POI, removed ones too.
    pub spots: Vec<Spot>,
    #[serde(deserialize_with = "since_format_2")]
    details: BTreeMap<PoiId, Details>,
    #[serde(deserialize_with = "since_format_2")]
    pub crs: Option<Crs>,
    /// By name, [`folded`].
    #[serde(skip)]
    rooms: OnceLock<FxHashMap<String, Vec<RoomId>>>,
}

/// What a venue's file said of a POI that the catalogue does not hold.
#[derive(Clone, Serialize, Deserialize)]
struct Details {
    name: Option<String>,
    also_at: Vec<Spot>,
}

pub(super) fn number_of_room(room: RoomId) -> PoiId {
    PoiId::new(FIRST_ROOM + room.get())
}

pub(super) fn room_of_number(poi: PoiId) -> Option<RoomId> {
    poi.get().checked_sub(FIRST_ROOM).map(RoomId::new)
}

impl Building {
    pub(super) fn new(recipe: &Recipe, job: &mut Job<'_>) -> Result<Self> {
        let read =
            job.read(|job| recipe.reading.read_venue_within(&recipe.input, job.limits.memory.0))?;
        job.warn_of_each(&read.warnings);
        let spare = job
            .limits
            .memory
            .afford("the venue with its tree", 3 * read.venue.size_in_bytes() as u64)?;
        let given = recipe.read_pois(read.venue.units().is_lon_lat(), job)?;

        job.work(|job| {
            let limit = job.limits.snap.limit;
            let mut catalogue = Catalogue::default();
            let mut spots = Vec::new();
            let map = BaseMap::new(read.venue.units(), read.venue.bounds()).crs(read.crs.clone());
            let own = PoiFile::new(&recipe.input, read.objects);
            for (file, map) in [(own, None), (given, Some(&map))] {
                spots.extend(locate_each(&file, map, job, |at| locate(&read.venue, at, limit))?);
                catalogue.add(&file)?;
            }
            let mut details = BTreeMap::new();
            for (id, more) in read.details {
                let also_at = more.also_at.iter().map(|&(point, storey)| {
                    read.venue.locate_on(point, storey, limit.unwrap_or(0.0))
                });
                let also_at = also_at.collect::<Result<_, _>>().map_err(|fault| {
                    misplaced(fault).about(format_args!("{}: POI {id:?}", recipe.input.display()))
                })?;
                details.insert(catalogue.find(&id)?, Details { name: more.name, also_at });
            }
            let builder = VipTree::builder(read.venue)
                .step_free(recipe.is_step_free)
                .max_memory(spare.for_build());
            let tree = Arc::new(builder.progress(job.progress()).build().map_err(Error::oracle)?);
            Ok(Self { catalogue, tree, spots, details, crs: read.crs, rooms: OnceLock::new() })
        })
    }

    pub(super) fn map(&self) -> BaseMap {
        let venue = self.tree.venue();
        BaseMap::new(venue.units(), venue.bounds()).crs(self.crs.clone())
    }

    /// A POI's places after its first.
    pub(super) fn also_at(&self, poi: PoiId) -> impl Iterator<Item = Spot> {
        self.details.get(&poi).into_iter().flat_map(|details| &details.also_at).copied()
    }

    pub(super) fn name(&self, poi: PoiId) -> Option<&str> {
        self.details.get(&poi)?.name.as_deref()
    }

    /// The room that has this id, or else this name in any letter case.
    pub(super) fn find_room(&self, text: &str) -> Result<Option<RoomId>> {
        let venue = self.tree.venue();
        if let Some(room) = venue.room_named(text) {
            return Ok(Some(room));
        }
        let by_name = self.rooms.get_or_init(|| {
            let mut by_name = FxHashMap::<_, Vec<_>>::default();
            for (id, room) in (0..).map(RoomId::new).zip(venue.rooms()) {
                room.names
                    .iter()
                    .for_each(|name| by_name.entry(folded(name)).or_default().push(id));
            }
            by_name.values_mut().for_each(Vec::dedup);
            by_name
        });
        let rooms = by_name.get(&folded(text)).map_or(&[][..], Vec::as_slice);
        if rooms.len() < 2 {
            return Ok(rooms.first().copied());
        }
        let some = rooms.iter().take(5).map(|room| &venue.rooms()[room.index()]);
        let some =
            Vec::from_iter(some.map(|room| format!("{:?} on level {}", room.id, room.storey())));
        let count = rooms.len();
        Err(Error::Place(format!(
            "{count} rooms are called {text:?}; give an id, such as {}",
            some.join(" or ")
        )))
    }
}

pub(super) fn locate(venue: &Venue, address: Address<'_>, max_snap: Option<f64>) -> Result<Spot> {
    let Address::Position { point, level, .. } = address else {
        return Err(Error::place(
            "a place in a venue is x,y,level, a POI's id, or a room's id or name",
        ));
    };
    let storey = match level {
        Level::Number(number) => Storey::new(number)
            .ok_or_else(|| Error::Place(format!("the venue has no level {number}")))?,
        // A spreadsheet may have written `2` as `2.0` or `2,0`.
        Level::Text(text) => text
            .replace(',', ".")
            .parse()
            .ok()
            .and_then(Storey::new)
            .ok_or_else(|| Error::Place(format!("the level must be a number, not {text:?}")))?,
        Level::Unstated => {
            only_level(venue).ok_or_else(|| Error::place("the place needs a level"))?
        }
    };
    venue.locate_on(point, storey, max_snap.unwrap_or(0.0)).map_err(misplaced)
}

fn misplaced(fault: LocateError) -> Error {
    match fault {
        LocateError::Outside { .. } | LocateError::OutsideMezzanine { .. } => {
            Error::Place(format!("{fault}; `max_snap()` allows that"))
        }
        _ => Error::place(fault),
    }
}

fn only_level(venue: &Venue) -> Option<Storey> {
    let first = venue.rooms().first()?.storey();
    venue.rooms().iter().all(|room| room.storey() == first).then_some(first)
}
