//! Spots, and how a venue tells its own from those of another.
//!
//! A spot names its room by number, and every venue has a room 0. So it also carries a fingerprint
//! of that room, which a query compares with the room's own. The fingerprint depends on nothing but
//! the room and its coordinate system, so it holds in a copy of the venue, and whatever the doors do.

use std::hash::{Hash, Hasher};
use std::num::NonZeroU32;

use geom::{Point2, Units};
use rustc_hash::FxHasher;

use super::{Floors, Room, RoomId};

/// The metres by which a text format may have moved a stored spot.
const ROUNDING: f64 = 1e-6;

/// A point in a room, from [`Venue::locate`](crate::Venue::locate).
///
/// It is valid in every venue that has the same room under the same [`RoomId`]: in clones and stored
/// copies, and after doors change. Any other venue answers with `None`, nothing, or an error. See
/// [`Venue::contains`](crate::Venue::contains).
#[derive(Clone, Copy)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Spot {
    pub(crate) room: RoomId,
    /// In metres, and in the room.
    pub(crate) point: Point2,
    pub(super) position: Point2,
    /// That of its room. It is not stored, so a spot that was loaded has none.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(super) fingerprint: Option<Fingerprint>,
}

impl Spot {
    /// The room that it is in.
    pub fn room(self) -> RoomId {
        self.room
    }

    /// The position that it was located from, in the venue's own coordinates.
    pub fn position(self) -> Point2 {
        self.position
    }

    /// Where it is on the plane of [`Venue::shape`](crate::Venue::shape), which is in metres.
    #[inline]
    pub fn in_metres(self) -> Point2 {
        self.point
    }
}

/// A spot equals its stored copy.
impl PartialEq for Spot {
    fn eq(&self, other: &Self) -> bool {
        self.room == other.room && self.point == other.point && self.position == other.position
    }
}

impl std::fmt::Debug for Spot {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Spot")
            .field("room", &self.room)
            .field("point", &self.point)
            .field("position", &self.position)
            .finish()
    }
}

/// A hash of a room's name, level and outline, and of how it is laid on the plane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Fingerprint(NonZeroU32);

impl Fingerprint {
    /// `centre` is that of the venue's projection.
    pub(super) fn of(room: &Room, units: Units, centre: Point2) -> Self {
        let mut hasher = FxHasher::default();
        (&room.id, room.storey(), units.is_lon_lat()).hash(&mut hasher);
        match units.plan_unit() {
            Some(unit) => leading_bits(unit).hash(&mut hasher),
            None => [centre.x, centre.y].map(leading_bits).hash(&mut hasher),
        }
        for corner in room.rings.iter().flatten() {
            hasher.write_u64(leading_bits(corner.x));
            hasher.write_u64(leading_bits(corner.y));
        }
        let hash = hasher.finish();
        let folded = (hash ^ hash >> 32) as u32;
        Self(NonZeroU32::new(folded).unwrap_or(NonZeroU32::MIN))
    }
}

/// A number to about ten digits, since a text format may change its last bit, or a zero's sign.
fn leading_bits(number: f64) -> u64 {
    const DROPPED: u32 = 20;
    (number + 0.0).to_bits().wrapping_add(1 << (DROPPED - 1)) >> DROPPED
}

impl Floors {
    #[inline]
    pub(super) fn spot(&self, room: RoomId, point: Point2, position: Point2) -> Spot {
        Spot { room, point, position, fingerprint: Some(self.fingerprints[room.index()]) }
    }

    /// See [`Venue::contains`](crate::Venue::contains).
    #[inline]
    pub(crate) fn contains(&self, spot: &Spot) -> bool {
        let Some(&own) = self.fingerprints.get(spot.room.index()) else { return false };
        match spot.fingerprint {
            Some(fingerprint) => fingerprint == own,
            None => self.could_have_located(spot),
        }
    }

    /// See [`Venue::adopt`](crate::Venue::adopt).
    #[inline]
    pub(crate) fn adopt(&self, spot: Spot) -> Option<Spot> {
        self.contains(&spot).then(|| self.spot(spot.room, spot.point, spot.position))
    }

    /// Whether the spot's point is the one of its room that is nearest to its position.
    #[cold]
    fn could_have_located(&self, spot: &Spot) -> bool {
        let floor = self.shapes[spot.room.index()].polygon();
        let storey = self.rooms[spot.room.index()].storey();
        let given = self.projection.project(spot.position);
        let moved = given.distance(spot.point);
        let tolerance = ROUNDING + 2.0 * floor.tolerance();
        let is_found = || self.locator.find(&self.shapes, given, storey) == Some(spot.room.get());
        if moved <= tolerance && is_found() {
            return true;
        }
        // The first release located spots in rooms as they were drawn.
        [floor, self.drawn(spot.room)].into_iter().any(|polygon| {
            let gap_to_room = |point: Point2| polygon.nearest(point).distance(point);
            gap_to_room(spot.point) <= tolerance && (moved - gap_to_room(given)).abs() <= tolerance
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fingerprint_ignores_the_last_bit_and_notices_a_millimetre() {
        let of = |x: f64| {
            let room = Room::new("hall", 0, [[[x, 0.0], [9.0, 0.0], [0.0, 9.0]]]);
            Fingerprint::of(&room, Units::METRES, Point2::default())
        };
        assert_eq!(of(0.0), of(-0.0));
        assert_eq!([of(2_f64.next_down()), of(2_f64.next_up())], [of(2.0); 2]);
        assert_ne!(of(500_000.0), of(500_000.001));
    }
}
