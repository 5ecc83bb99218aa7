//! The venue: rooms, doors and links.

mod builder;
mod locator;
mod parts;
mod spot;

use std::sync::Arc;

use geom::{Interior, Point2, Projection, Rect, Units};
use rustc_hash::FxHashMap;

pub use self::builder::VenueBuilder;
use self::locator::Locator;
pub use self::parts::{Door, Link, Mode, Room};
use self::spot::Fingerprint;
pub use self::spot::Spot;
use crate::{LocateError, VenueError};

/// The metres that a door may be from its rooms, and a millimetre for rounding.
const DOOR_REACH: f64 = 0.501;

graph::typed_id! {
    /// A room: its position, from 0, among those that the venue was given.
    RoomId
}

graph::typed_id! {
    /// A door: its position, from 0, among those that the venue was given. It never changes.
    DoorId
}

/// One or more buildings, checked. Lengths in it are in metres, as far as its [`Units`] say.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "VenueBuilder", into = "VenueBuilder"))]
pub struct Venue {
    floors: Arc<Floors>,
    doors: Vec<Option<Door>>,
    door_ids: FxHashMap<String, DoorId>,
    links: Vec<Link>,
}

/// The part of a venue that never changes.
#[derive(Debug)]
pub(crate) struct Floors {
    projection: Projection,
    bounds: Rect,
    rooms: Vec<Room>,
    room_ids: FxHashMap<String, u32>,
    /// In metres.
    shapes: Vec<Interior>,
    fingerprints: Vec<Fingerprint>,
    locator: Locator,
}

impl Venue {
    /// Starts an empty venue.
    pub fn builder() -> VenueBuilder {
        VenueBuilder::default()
    }

    /// The spot at a position, in constant time. Where rooms overlap or touch, it is in the smallest.
    ///
    /// # Errors
    /// It is in no room.
    #[inline]
    pub fn locate(&self, position: impl Into<Point2>, level: i32) -> Result<Spot, LocateError> {
        self.locate_within(position, level, 0.0)
    }

    /// As [`locate`](Self::locate), but a position outside moves to the nearest room that is at most
    /// `limit` metres away. That looks at every room.
    #[inline]
    pub fn locate_within(
        &self,
        position: impl Into<Point2>,
        level: i32,
        limit: f64,
    ) -> Result<Spot, LocateError> {
        let position = position.into();
        let floors = &*self.floors;
        let point = floors.projection.project(position);
        match floors.locator.find(&floors.shapes, point, level) {
            Some(room) => Ok(floors.spot(RoomId::new(room), point, position)),
            None => self.locate_outside(position, level, limit),
        }
    }

    #[cold]
    fn locate_outside(
        &self,
        position: Point2,
        level: i32,
        limit: f64,
    ) -> Result<Spot, LocateError> {
        self.units().admits(position).then_some(()).ok_or(LocateError::Impossible(position))?;
        let given = self.project(position);
        let rooms =
            (0..).map(RoomId::new).zip(self.rooms()).filter(|(_, room)| room.level == level);
        let spots = rooms.map(|(room, _)| {
            self.floors.spot(room, self.interior(room).polygon().nearest(given), position)
        });
        let nearest = spots.min_by_key(|spot| spot.point.distance(given).to_bits());
        let spot = nearest.ok_or(LocateError::UnknownLevel(level))?;
        match spot.point.distance(given) {
            distance if distance <= limit => Ok(spot),
            distance => Err(LocateError::Outside {
                point: position,
                level,
                room: self.rooms()[spot.room.index()].id.clone(),
                distance,
            }),
        }
    }

    /// Whether a spot is one of this venue's. Every query asks this of its spots.
    ///
    /// A spot remembers its room's name, level, outline and units, and the answer takes one
    /// comparison. One that came through `serde` remembers only its room's number and its place, and
    /// counts if that room holds that place.
    #[inline]
    pub fn contains(&self, spot: Spot) -> bool {
        self.floors.contains(&spot)
    }

    /// The same spot, if the venue [contains](Self::contains) it. One that came through `serde` then
    /// remembers its room again, which saves each later query a look at the room's outline.
    #[inline]
    pub fn adopt(&self, spot: Spot) -> Option<Spot> {
        self.floors.adopt(spot)
    }

    /// A room's outline on the venue's plane, in metres, which measures the walks inside it. `None`
    /// if there is no such room.
    #[inline]
    pub fn shape(&self, room: RoomId) -> Option<&Interior> {
        self.floors.shapes.get(room.index())
    }

    /// The rooms, by id.
    pub fn rooms(&self) -> &[Room] {
        &self.floors.rooms
    }

    /// The doors that are not removed.
    pub fn doors(&self) -> impl Iterator<Item = (DoorId, &Door)> {
        (0..).zip(&self.doors).filter_map(|(id, door)| Some((DoorId::new(id), door.as_ref()?)))
    }

    /// A door, unless it is unknown or removed.
    pub fn door(&self, id: DoorId) -> Option<&Door> {
        self.doors.get(id.index())?.as_ref()
    }

    /// The links.
    pub fn links(&self) -> &[Link] {
        &self.links
    }

    /// The room that has this text id.
    pub fn room_named(&self, id: &str) -> Option<RoomId> {
        self.floors.room_ids.get(id).copied().map(RoomId::new)
    }

    /// The door that has this text id.
    pub fn door_named(&self, id: &str) -> Option<DoorId> {
        self.door_ids.get(id).copied()
    }

    /// What the coordinates mean.
    pub fn units(&self) -> Units {
        self.floors.projection.units()
    }

    /// The extent of the rooms in plan.
    pub fn bounds(&self) -> Rect {
        self.floors.bounds
    }

    pub(crate) fn door_count(&self) -> usize {
        self.doors.len()
    }

    #[inline]
    pub(crate) fn project(&self, position: Point2) -> Point2 {
        self.floors.projection.project(position)
    }

    pub(crate) fn floors(&self) -> &Arc<Floors> {
        &self.floors
    }

    /// The [`shape`](Self::shape) of a room that is known to exist.
    #[inline]
    pub(crate) fn interior(&self, room: RoomId) -> &Interior {
        &self.floors.shapes[room.index()]
    }

    pub(crate) fn add_door(&mut self, door: Door) -> Result<DoorId, VenueError> {
        let name = || door.id.clone();
        match &door.rooms[..] {
            _ if self.door_ids.contains_key(&door.id) => {
                return Err(VenueError::Duplicate { what: "door", id: name() });
            }
            [_] if !door.is_one_way => {}
            [first, second] if first != second => {}
            _ => return Err(VenueError::RoomCount { door: name() }),
        }
        for room in &door.rooms {
            let id = self
                .room_named(room)
                .ok_or_else(|| VenueError::UnknownRoom { door: name(), room: room.clone() })?;
            if self.rooms()[id.index()].level != door.level {
                return Err(VenueError::OtherLevel {
                    door: name(),
                    room: room.clone(),
                    level: door.level,
                });
            }
            let point = self.project(door.position);
            let distance = self.interior(id).polygon().nearest(point).distance(point);
            if distance.is_nan() || distance > DOOR_REACH {
                return Err(VenueError::OffItsRoom { door: name(), room: room.clone(), distance });
            }
        }
        let id = DoorId::new(self.doors.len() as u32);
        self.door_ids.insert(name(), id);
        self.doors.push(Some(door));
        Ok(id)
    }

    pub(crate) fn door_mut(&mut self, id: DoorId) -> Result<&mut Door, VenueError> {
        self.doors.get_mut(id.index()).and_then(Option::as_mut).ok_or(VenueError::UnknownDoorId(id))
    }

    /// Its links go with it.
    pub(crate) fn remove_door(&mut self, id: DoorId) -> Result<(), VenueError> {
        let door = self
            .doors
            .get_mut(id.index())
            .and_then(Option::take)
            .ok_or(VenueError::UnknownDoorId(id))?;
        self.door_ids.remove(&door.id);
        self.links.retain(|link| !link.doors.contains(&door.id));
        Ok(())
    }

    /// About how much memory it holds.
    pub fn size_in_bytes(&self) -> usize {
        let corners: usize = self.rooms().iter().flat_map(|room| &room.rings).map(Vec::len).sum();
        48 * corners
            + 324 * self.rooms().len()
            + 260 * self.doors.len()
            + self.floors.locator.size_in_bytes()
    }
}
