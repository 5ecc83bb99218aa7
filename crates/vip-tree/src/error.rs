use graph::{Cancelled, CategoryId, PoiId, Point2};

use crate::{DoorId, MOST_CATEGORIES, Storey};

/// Why a venue, its tree or its objects were not made or changed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum VenueError {
    #[error("the venue has no rooms")]
    Empty,
    #[error("a unit of length must be a positive, finite number of metres")]
    Units,
    #[error("two of the {what}s have the id {id:?}")]
    Duplicate { what: &'static str, id: String },
    #[error("room {room:?} has no area, or a corner that is not a possible position")]
    Outline { room: String },
    #[error(
        "room {room:?} is too far from the others for one plane; if the coordinates are not degrees, say so"
    )]
    TooWide { room: String },
    #[error("door {door:?} leads to the unknown room {room:?}")]
    UnknownRoom { door: String, room: String },
    #[error("door {door:?} needs rooms that differ: at least one, and two if it is one-way")]
    RoomCount { door: String },
    #[error("door {door:?} is {distance:.2} m from room {room:?}, and may be 0.5 m at most")]
    OffItsRoom { door: String, room: String, distance: f64 },
    #[error(
        "door {door:?} is on level {level}, but its room {room:?} is not; join levels with a link"
    )]
    OtherLevel { door: String, room: String, level: i32 },
    #[error("link {link:?} leads to the unknown door {door:?}")]
    UnknownDoor { link: String, door: String },
    #[error("link {link:?} must join two different doors, with a length from 0 to 1e15")]
    Link { link: String },
    #[error("there is no door {0}")]
    UnknownDoorId(DoorId),
    #[error("the spot is not in this venue")]
    ForeignSpot,
    #[error("there is no object {0}")]
    UnknownPoi(PoiId),
    #[error("the build was cancelled")]
    Cancelled,
    #[error("obstacle {obstacle:?} has no corners, or one that is not a possible position")]
    Obstacle { obstacle: String },
    #[error("room {room:?} is on a mezzanine of more than 99 hundredths")]
    Mezzanine { room: String },
    #[error(
        "door {door:?} is on level {storey}, but its room {room:?} is not; join levels with a link"
    )]
    OtherMezzanine { door: String, room: String, storey: Storey },
    #[error("junction {door:?} is not at a possible position")]
    Junction { door: String },
    #[error("link {link:?} has a bend that is not a possible position")]
    Bend { link: String },
    #[error("no link has the id {0:?}")]
    UnknownLink(String),
    #[error(
        "the ways round the corners of the rooms need more memory than `max_memory()` or the machine allows; room {room:?} has {corners} corners"
    )]
    TooManyCorners { room: String, corners: usize },
}

impl VenueError {
    pub(crate) fn other_level(door: String, room: String, storey: Storey) -> Self {
        match storey.mezzanine() {
            0 => Self::OtherLevel { door, room, level: storey.level() },
            _ => Self::OtherMezzanine { door, room, storey },
        }
    }
}

impl From<Cancelled> for VenueError {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

/// A position is in no room.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum LocateError {
    #[error("({}, {}) on level {level} is in no room; the nearest is {room:?}, {distance:.3} m away", .point.x, .point.y)]
    Outside { point: Point2, level: i32, room: String, distance: f64 },
    #[error("the venue has no level {0}")]
    UnknownLevel(i32),
    #[error("({}, {}) is not a possible position in these coordinates", .0.x, .0.y)]
    Impossible(Point2),
    #[error("({}, {}) on level {storey} is in no room; the nearest is {room:?}, {distance:.3} m away", .point.x, .point.y)]
    OutsideMezzanine { point: Point2, storey: Storey, room: String, distance: f64 },
    #[error("the venue has no level {0}")]
    UnknownMezzanine(Storey),
}

impl LocateError {
    pub(crate) fn outside(point: Point2, storey: Storey, room: String, distance: f64) -> Self {
        match storey.mezzanine() {
            0 => Self::Outside { point, level: storey.level(), room, distance },
            _ => Self::OutsideMezzanine { point, storey, room, distance },
        }
    }

    pub(crate) fn unknown(storey: Storey) -> Self {
        match storey.mezzanine() {
            0 => Self::UnknownLevel(storey.level()),
            _ => Self::UnknownMezzanine(storey),
        }
    }
}

/// Why a trip was not planned.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TripError {
    /// No object has this category.
    #[error("no object has the category {0}")]
    UnknownCategory(CategoryId),
    /// This many categories were asked for, in any order.
    #[error("a trip in any order can visit at most {MOST_CATEGORIES} categories, not {0}")]
    TooManyCategories(usize),
}
