use std::sync::Arc;

use geom::{Interior, Point2, Polygon, Projection, Rect, Units};
#[cfg(feature = "serde")]
use graph::format::since_format_2;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::clutter::Plan;
use super::locator::Locator;
use super::sightlines::{self, Kept};
use super::spot::Fingerprint;
use super::{Door, Floors, Link, Obstacle, Passages, Room, Venue};
use crate::VenueError;

/// The parts of a [`Venue`], in any order. They are checked together, by [`build`](Self::build).
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[must_use]
pub struct VenueBuilder {
    units: Units,
    rooms: Vec<Room>,
    /// `None` keeps the place of a door that was removed.
    doors: Vec<Option<Door>>,
    links: Vec<Link>,
    #[cfg_attr(feature = "serde", serde(default, deserialize_with = "since_format_2"))]
    obstacles: Vec<Obstacle>,
    #[cfg_attr(feature = "serde", serde(default, deserialize_with = "since_format_2"))]
    sightlines: Vec<Kept>,
}

impl VenueBuilder {
    /// Says what the coordinates mean. The default is metres.
    pub fn units(self, units: Units) -> Self {
        Self { units, ..self }
    }

    /// Adds a room, with the next [`RoomId`](crate::RoomId).
    pub fn room(mut self, room: Room) -> Self {
        self.rooms.push(room);
        self
    }

    /// Adds a door, with the next [`DoorId`](crate::DoorId).
    pub fn door(mut self, door: Door) -> Self {
        self.doors.push(Some(door));
        self
    }

    /// Adds stairs, a lift, an escalator or an outdoor walk.
    pub fn link(mut self, link: Link) -> Self {
        self.links.push(link);
        self
    }

    /// Adds something that nobody walks through.
    pub fn obstacle(mut self, obstacle: Obstacle) -> Self {
        self.obstacles.push(obstacle);
        self
    }

    /// Checks the parts, and prepares the rooms for walking.
    ///
    /// # Errors
    /// Names the first part at fault: see [`VenueError`].
    pub fn build(self) -> Result<Venue, VenueError> {
        let Self { units, rooms, doors, links, obstacles, sightlines } = self;
        let floors = Floors::new(units, rooms, obstacles)?;
        sightlines::restore(&floors.shapes, &sightlines);
        let link_ids = numbered("link", links.iter().map(|link| &*link.id))?;
        let passages = Passages { links, link_ids, ..Passages::default() };
        let mut venue = Venue { floors: Arc::new(floors), passages: Arc::new(passages) };
        for door in doors {
            match door {
                Some(door) => _ = venue.add_door(door)?,
                None => Arc::make_mut(&mut venue.passages).doors.push(None),
            }
        }
        venue.links().iter().try_for_each(|link| check_link(link, &venue))?;
        Ok(venue)
    }
}

impl Floors {
    fn new(units: Units, rooms: Vec<Room>, obstacles: Vec<Obstacle>) -> Result<Self, VenueError> {
        units.is_valid().then_some(()).ok_or(VenueError::Units)?;
        let outline = |room: &Room| VenueError::Outline { room: room.id.clone() };
        let are_usable = |rings: &[Vec<Point2>]| {
            rings.first().is_some_and(|ring| !ring.is_empty())
                && rings.iter().flatten().all(|&corner| is_usable(corner, units))
        };
        if let Some(room) = rooms.iter().find(|room| !are_usable(&room.rings)) {
            return Err(outline(room));
        }
        if let Some(obstacle) = obstacles.iter().find(|obstacle| !are_usable(&obstacle.rings)) {
            return Err(VenueError::Obstacle { obstacle: obstacle.id.clone() });
        }
        if let Some(room) = rooms.iter().find(|room| room.mezzanine > 99) {
            return Err(VenueError::Mezzanine { room: room.id.clone() });
        }
        let corners = || rooms.iter().flat_map(|room| &room.rings).flatten().copied();
        let bounds = Rect::around(corners()).ok_or(VenueError::Empty)?;
        let projection = Projection::new(units, bounds.centre());
        if corners().any(|corner| projection.distortion(corner) > 1e-3) {
            return Err(VenueError::TooWide { room: stray(&rooms, units).id.clone() });
        }
        let draw = |room: &Room| {
            let rings =
                room.rings.iter().map(|ring| ring.iter().map(|&corner| projection.project(corner)));
            Polygon::new(rings).ok_or_else(|| outline(room))
        };
        let drawn: Vec<_> = rooms.par_iter().map(draw).collect();
        let drawn: Vec<Polygon> = drawn.into_iter().collect::<Result<_, _>>()?;
        let room_ids = numbered("room", rooms.iter().map(|room| &*room.id))?;

        let plan = Plan::new(&projection, &rooms, &drawn, &obstacles);
        let furnish = |room| {
            let (floor, furnishing) = plan.furnish(room);
            (floor.map(Box::new), furnishing)
        };
        let (carved, furnishings): (Vec<_>, Vec<_>) =
            (0..rooms.len()).into_par_iter().map(furnish).unzip();
        drop(plan);
        let areas = Vec::from_iter(drawn.iter().map(Polygon::area));
        let floors =
            carved.into_iter().zip(drawn).map(|(carved, drawn)| carved.map_or(drawn, |it| *it));
        let shapes = Vec::from_iter(floors.map(Interior::new));
        let locator = Locator::new(&rooms, &shapes, &areas);
        let fingerprints =
            rooms.iter().map(|room| Fingerprint::of(room, units, bounds.centre())).collect();
        Ok(Self {
            projection,
            bounds,
            rooms,
            obstacles,
            room_ids,
            shapes,
            furnishings,
            fingerprints,
            locator,
        })
    }
}

pub(super) fn is_usable(point: Point2, units: Units) -> bool {
    units.admits(point) && point.length() < 1e15
}

/// The room that reaches furthest from the median room. The middle of the bounds would not do, since a
/// stray room draws that toward itself.
fn stray(rooms: &[Room], units: Units) -> &Room {
    let median = |axis: fn(Point2) -> f64| {
        let mut values = Vec::from_iter(rooms.iter().map(|room| axis(room.rings[0][0])));
        *values.select_nth_unstable_by((rooms.len() - 1) / 2, f64::total_cmp).1
    };
    let projection = Projection::new(units, Point2::new(median(|at| at.x), median(|at| at.y)));
    let reach = |room: &&Room| {
        let corners = room.rings.iter().flatten();
        corners.map(|&corner| projection.distortion(corner)).fold(0.0, f64::max).to_bits()
    };
    rooms.iter().max_by_key(reach).expect("a venue with bounds has a room")
}

fn numbered<'a>(
    what: &'static str,
    ids: impl Iterator<Item = &'a str>,
) -> Result<FxHashMap<String, u32>, VenueError> {
    let mut numbers = FxHashMap::default();
    for (number, id) in (0..).zip(ids) {
        if numbers.insert(id.to_owned(), number).is_some() {
            return Err(VenueError::Duplicate { what, id: id.into() });
        }
    }
    Ok(numbers)
}

fn check_link(link: &Link, venue: &Venue) -> Result<(), VenueError> {
    if let Some(door) = link.doors.iter().find(|door| venue.door_named(door).is_none()) {
        return Err(VenueError::UnknownDoor { link: link.id.clone(), door: door.clone() });
    }
    if !link.bends.iter().all(|&bend| is_usable(bend, venue.units())) {
        return Err(VenueError::Bend { link: link.id.clone() });
    }
    let is_sound = link.doors[0] != link.doors[1] && (0.0..=1e15).contains(&link.length);
    is_sound.then_some(()).ok_or_else(|| VenueError::Link { link: link.id.clone() })
}

/// A venue's parts, to add to or to store.
impl From<Venue> for VenueBuilder {
    fn from(venue: Venue) -> Self {
        let Passages { doors, links, .. } = Arc::unwrap_or_clone(venue.passages);
        Self {
            units: venue.floors.projection.units(),
            rooms: venue.floors.rooms.clone(),
            doors,
            links,
            obstacles: venue.floors.obstacles.clone(),
            sightlines: sightlines::keep(&venue.floors.shapes),
        }
    }
}

impl TryFrom<VenueBuilder> for Venue {
    type Error = VenueError;

    fn try_from(builder: VenueBuilder) -> Result<Self, VenueError> {
        builder.build()
    }
}
