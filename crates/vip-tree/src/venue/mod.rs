//! The venue: rooms, doors and links.

mod builder;
mod carve;
mod clutter;
mod locator;
mod parts;
mod passages;
mod sightlines;
mod spot;
mod storey;

use std::sync::Arc;

use geom::{Interior, Point2, Polygon, Projection, Rect, Units};
use rustc_hash::FxHashMap;

pub use self::builder::VenueBuilder;
pub use self::clutter::Flaw;
use self::clutter::Furnishing;
use self::locator::Locator;
pub use self::parts::{Door, Link, Mode, Obstacle, Room};
use self::passages::Passages;
use self::spot::Fingerprint;
pub use self::spot::Spot;
pub use self::storey::Storey;
use crate::LocateError;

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
    /// Copies share them until one changes.
    passages: Arc<Passages>,
}

/// The part of a venue that never changes.
#[derive(Debug)]
pub(crate) struct Floors {
    projection: Projection,
    bounds: Rect,
    rooms: Vec<Room>,
    room_ids: FxHashMap<String, u32>,
    obstacles: Vec<Obstacle>,
    /// The rooms' floors, in metres.
    shapes: Vec<Interior>,
    furnishings: Vec<Option<Box<Furnishing>>>,
    fingerprints: Vec<Fingerprint>,
    locator: Locator,
}

impl Floors {
    fn furnishing(&self, room: RoomId) -> Option<&Furnishing> {
        self.furnishings[room.index()].as_deref()
    }

    /// A room with nothing cut out of it but its own holes, in metres.
    fn drawn(&self, room: RoomId) -> &Polygon {
        let drawn = self.furnishing(room).and_then(|furnishing| furnishing.drawn.as_ref());
        drawn.unwrap_or(self.shapes[room.index()].polygon())
    }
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
        self.locate_on(position, level.into(), limit)
    }

    /// As [`locate_within`](Self::locate_within), on a level that may be a mezzanine.
    #[inline]
    pub fn locate_on(
        &self,
        position: impl Into<Point2>,
        storey: Storey,
        limit: f64,
    ) -> Result<Spot, LocateError> {
        let position = position.into();
        self.spot_at(position, storey)
            .map_or_else(|| self.locate_outside(position, storey, limit), Ok)
    }

    /// As [`locate`](Self::locate), without the time that it takes to explain a miss.
    #[inline]
    pub fn spot_at(&self, position: Point2, storey: Storey) -> Option<Spot> {
        let floors = &*self.floors;
        let point = floors.projection.project(position);
        let room = floors.locator.find(&floors.shapes, point, storey)?;
        Some(floors.spot(RoomId::new(room), point, position))
    }

    /// The spot that stands for a room as a place to go to, about in its middle. `None` if there is
    /// no such room.
    pub fn middle_of(&self, room: RoomId) -> Option<Spot> {
        let point = self.shape(room)?.polygon().middle();
        Some(self.floors.spot(room, point, self.floors.projection.unproject(point)))
    }

    #[cold]
    fn locate_outside(
        &self,
        position: Point2,
        storey: Storey,
        limit: f64,
    ) -> Result<Spot, LocateError> {
        self.units().admits(position).then_some(()).ok_or(LocateError::Impossible(position))?;
        let given = self.project(position);
        let rooms =
            (0..).map(RoomId::new).zip(self.rooms()).filter(|(_, room)| room.storey() == storey);
        let spots = rooms.map(|(room, _)| {
            self.floors.spot(room, self.interior(room).polygon().nearest(given), position)
        });
        let nearest = spots.min_by_key(|spot| spot.point.distance(given).to_bits());
        let spot = nearest.ok_or(LocateError::unknown(storey))?;
        match spot.point.distance(given) {
            distance if distance <= limit => Ok(spot),
            distance => {
                let room = self.rooms()[spot.room.index()].id.clone();
                Err(LocateError::outside(position, storey, room, distance))
            }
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

    /// A room's floor on the venue's plane, in metres, which measures the walks inside it. `None`
    /// if there is no such room.
    #[inline]
    pub fn shape(&self, room: RoomId) -> Option<&Interior> {
        self.floors.shapes.get(room.index())
    }

    /// The rooms, by id.
    pub fn rooms(&self) -> &[Room] {
        &self.floors.rooms
    }

    /// The obstacles that it was given.
    pub fn obstacles(&self) -> &[Obstacle] {
        &self.floors.obstacles
    }

    /// What is odd about its rooms, in their order. Show these to whoever drew it.
    pub fn flaws(&self) -> impl Iterator<Item = (RoomId, Flaw)> {
        let furnished = (0..).map(RoomId::new).zip(&self.floors.furnishings);
        furnished.flat_map(|(room, furnishing)| {
            furnishing.iter().flat_map(|it| &it.flaws).map(move |&flaw| (room, flaw))
        })
    }

    /// The room that has this text id.
    pub fn room_named(&self, id: &str) -> Option<RoomId> {
        self.floors.room_ids.get(id).copied().map(RoomId::new)
    }

    /// What the coordinates mean.
    pub fn units(&self) -> Units {
        self.floors.projection.units()
    }

    /// The extent of the rooms in plan.
    pub fn bounds(&self) -> Rect {
        self.floors.bounds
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

    /// An inward corner of a room's floor, in the venue's own coordinates.
    pub(crate) fn position_of_corner(&self, room: RoomId, corner: Point2) -> Option<Point2> {
        let at = self.interior(room).polygon().inward_corners().position(|it| it == corner)?;
        self.floors.furnishing(room)?.corners.get(at).copied()
    }

    /// About how much memory it holds.
    pub fn size_in_bytes(&self) -> usize {
        let corners: usize = self.rooms().iter().flat_map(|room| &room.rings).map(Vec::len).sum();
        let sightlines = self.floors.shapes.iter().filter_map(Interior::sightlines);
        // Floors that are alike share theirs.
        let sightlines = sightlines.map(|lines| (Arc::as_ptr(lines), lines.size_in_bytes()));
        48 * corners
            + 390 * self.rooms().len()
            + 290 * self.door_count()
            + FxHashMap::from_iter(sightlines).values().sum::<usize>()
            + self.floors.locator.size_in_bytes()
    }
}
