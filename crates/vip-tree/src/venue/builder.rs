use std::sync::Arc;

use geom::{Interior, Polygon, Projection, Rect, Units};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::locator::Locator;
use super::spot::Fingerprint;
use super::{Door, Floors, Link, Room, Venue};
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

    /// Checks the parts, and prepares the rooms for walking.
    ///
    /// # Errors
    /// Names the first part at fault: see [`VenueError`].
    pub fn build(self) -> Result<Venue, VenueError> {
        let Self { units, rooms, doors, links } = self;
        units.is_valid().then_some(()).ok_or(VenueError::Units)?;
        let corners = |room: &Room| Vec::from_iter(room.rings.iter().flatten().copied());
        let outline = |room: &Room| VenueError::Outline { room: room.id.clone() };
        let is_usable = |&point: &geom::Point2| units.admits(point) && point.length() < 1e15;
        if let Some(room) = rooms
            .iter()
            .find(|room| room.rings.concat().is_empty() || !corners(room).iter().all(is_usable))
        {
            return Err(outline(room));
        }
        let bounds = Rect::around(rooms.iter().flat_map(corners)).ok_or(VenueError::Empty)?;
        let projection = Projection::new(units, bounds.centre());
        let shape = |room: &Room| {
            if corners(room).iter().any(|&corner| projection.distortion(corner) > 1e-3) {
                return Err(VenueError::TooWide { room: room.id.clone() });
            }
            let rings =
                room.rings.iter().map(|ring| ring.iter().map(|&corner| projection.project(corner)));
            Polygon::new(rings).map(Interior::new).ok_or_else(|| outline(room))
        };
        let shapes: Vec<_> = rooms.par_iter().map(shape).collect();
        let shapes: Vec<Interior> = shapes.into_iter().collect::<Result<_, _>>()?;

        let room_ids = numbered("room", rooms.iter().map(|room| &*room.id))?;
        numbered("link", links.iter().map(|link| &*link.id))?;
        let locator = Locator::new(&rooms, &shapes);
        let fingerprints =
            rooms.iter().map(|room| Fingerprint::of(room, units, bounds.centre())).collect();
        let floors =
            Arc::new(Floors { projection, bounds, rooms, room_ids, shapes, fingerprints, locator });
        let mut venue = Venue { floors, doors: Vec::new(), door_ids: FxHashMap::default(), links };
        for door in doors {
            match door {
                Some(door) => _ = venue.add_door(door)?,
                None => venue.doors.push(None),
            }
        }
        venue.links.iter().try_for_each(|link| check_link(link, &venue))?;
        Ok(venue)
    }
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
    let is_sound = link.doors[0] != link.doors[1] && (0.0..=1e15).contains(&link.length);
    is_sound.then_some(()).ok_or_else(|| VenueError::Link { link: link.id.clone() })
}

/// A venue's parts, to add to or to store.
impl From<Venue> for VenueBuilder {
    fn from(venue: Venue) -> Self {
        Self {
            units: venue.units(),
            rooms: venue.floors.rooms.clone(),
            doors: venue.doors,
            links: venue.links,
        }
    }
}

impl TryFrom<VenueBuilder> for Venue {
    type Error = VenueError;

    fn try_from(builder: VenueBuilder) -> Result<Self, VenueError> {
        builder.build()
    }
}
