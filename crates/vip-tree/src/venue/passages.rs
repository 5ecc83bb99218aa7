//! A venue's doors and links, which can change.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::builder::is_usable;
use super::{Door, DoorId, Link, RoomId, Venue};
use crate::VenueError;

/// The metres that a door may be from its rooms, and a millimetre for rounding.
const DOOR_REACH: f64 = 0.501;

#[derive(Clone, Debug, Default)]
pub(super) struct Passages {
    /// `None` keeps the place of a door that was removed.
    pub doors: Vec<Option<Door>>,
    pub door_ids: FxHashMap<String, DoorId>,
    pub links: Vec<Link>,
    pub link_ids: FxHashMap<String, u32>,
}

impl Venue {
    /// The doors that are not removed.
    pub fn doors(&self) -> impl Iterator<Item = (DoorId, &Door)> {
        (0..)
            .zip(&self.passages.doors)
            .filter_map(|(id, door)| Some((DoorId::new(id), door.as_ref()?)))
    }

    /// A door, unless it is unknown or removed.
    pub fn door(&self, id: DoorId) -> Option<&Door> {
        self.passages.doors.get(id.index())?.as_ref()
    }

    /// The door that has this text id.
    pub fn door_named(&self, id: &str) -> Option<DoorId> {
        self.passages.door_ids.get(id).copied()
    }

    /// The doors that have this text id or are [part of](Door::part_of) it. That looks at every door.
    pub fn doors_named<'a>(&'a self, id: &'a str) -> impl Iterator<Item = DoorId> {
        let is_named = move |door: &Door| door.id == id || door.part_of.as_deref() == Some(id);
        self.doors().filter(move |(_, door)| is_named(door)).map(|(id, _)| id)
    }

    /// The links.
    pub fn links(&self) -> &[Link] {
        &self.passages.links
    }

    /// The link that has this text id.
    pub fn link_named(&self, id: &str) -> Option<&Link> {
        self.links().get(*self.passages.link_ids.get(id)? as usize)
    }

    /// The links that have this text id or are [part of](Link::part_of) it. That looks at every link.
    pub fn links_named<'a>(&'a self, id: &'a str) -> impl Iterator<Item = &'a Link> {
        self.links().iter().filter(move |link| link.id == id || link.part_of.as_deref() == Some(id))
    }

    /// The rooms that a door opens into, in the order of its own. Where a room that it names has another
    /// drawn over it at that place, it is the other.
    pub fn rooms_at<'a>(&'a self, door: &'a Door) -> impl Iterator<Item = RoomId> {
        let point = move || self.project(door.position);
        let gap =
            move |room: RoomId| self.interior(room).polygon().nearest(point()).distance(point());
        let mut taken = Vec::new();
        door.rooms.iter().filter_map(|room| self.room_named(room)).map(move |room| {
            let inner = self.floors.furnishing(room).map_or(&[][..], |it| &it.inner);
            if inner.is_empty() || gap(room) <= DOOR_REACH {
                return room;
            }
            let others = inner.iter().copied().filter(|other| {
                !taken.contains(other) && !door.rooms.contains(&self.rooms()[other.index()].id)
            });
            let nearest = others.min_by_key(|&other| gap(other).to_bits());
            let cover = nearest.filter(|&other| gap(other) <= DOOR_REACH);
            taken.extend(cover);
            cover.unwrap_or(room)
        })
    }

    pub(crate) fn door_count(&self) -> usize {
        self.passages.doors.len()
    }

    pub(crate) fn add_door(&mut self, door: Door) -> Result<DoorId, VenueError> {
        self.check_door(&door)?;
        let passages = Arc::make_mut(&mut self.passages);
        let id = DoorId::new(passages.doors.len() as u32);
        passages.door_ids.insert(door.id.clone(), id);
        passages.doors.push(Some(door));
        Ok(id)
    }

    fn check_door(&self, door: &Door) -> Result<(), VenueError> {
        let name = || door.id.clone();
        if self.door_named(&door.id).is_some() {
            return Err(VenueError::Duplicate { what: "door", id: name() });
        }
        let rooms = &door.rooms;
        let are_enough = match door.is_junction {
            true => rooms.is_empty() && !door.is_one_way,
            false => rooms.len() > usize::from(door.is_one_way),
        };
        if !are_enough || (1..rooms.len()).any(|at| rooms[..at].contains(&rooms[at])) {
            return Err(VenueError::RoomCount { door: name() });
        }
        if door.is_junction && !is_usable(door.position, self.units()) {
            return Err(VenueError::Junction { door: name() });
        }
        for room in rooms {
            let id = self
                .room_named(room)
                .ok_or_else(|| VenueError::UnknownRoom { door: name(), room: room.clone() })?;
            if self.rooms()[id.index()].storey() != door.storey() {
                return Err(VenueError::other_level(name(), room.clone(), door.storey()));
            }
            let point = self.project(door.position);
            let floor = self.interior(id).polygon();
            let gaps =
                [floor, self.floors.drawn(id)].map(|shape| shape.nearest(point).distance(point));
            let distance = gaps[0].min(gaps[1]);
            if distance.is_nan() || distance > DOOR_REACH {
                return Err(VenueError::OffItsRoom { door: name(), room: room.clone(), distance });
            }
        }
        Ok(())
    }

    pub(crate) fn door_mut(&mut self, id: DoorId) -> Result<&mut Door, VenueError> {
        let door = Arc::make_mut(&mut self.passages).doors.get_mut(id.index());
        door.and_then(Option::as_mut).ok_or(VenueError::UnknownDoorId(id))
    }

    pub(crate) fn link_mut(&mut self, id: &str) -> Option<&mut Link> {
        let passages = Arc::make_mut(&mut self.passages);
        passages.links.get_mut(*passages.link_ids.get(id)? as usize)
    }

    /// Its links go with it.
    pub(crate) fn remove_door(&mut self, id: DoorId) -> Result<(), VenueError> {
        let Passages { doors, door_ids, links, link_ids } = Arc::make_mut(&mut self.passages);
        let door = doors.get_mut(id.index()).and_then(Option::take);
        let door = door.ok_or(VenueError::UnknownDoorId(id))?;
        door_ids.remove(&door.id);
        links.retain(|link| !link.doors.contains(&door.id));
        if links.len() < link_ids.len() {
            *link_ids = links.iter().map(|link| link.id.clone()).zip(0..).collect();
        }
        Ok(())
    }
}
