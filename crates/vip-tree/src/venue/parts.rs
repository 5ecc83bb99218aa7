//! What a venue is described by. Parts name each other by their text ids.

use graph::Point2;

/// A space on one level, anywhere in which one can walk.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Room {
    /// Unique among the rooms.
    pub id: String,
    /// Its floor.
    pub level: i32,
    /// Its outline, which may be concave, and then any pillars or other holes.
    pub rings: Vec<Vec<Point2>>,
}

impl Room {
    /// A room with an outline and then any holes.
    pub fn new(
        id: impl Into<String>,
        level: i32,
        rings: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<Point2>>>,
    ) -> Self {
        let rings = rings.into_iter().map(|ring| ring.into_iter().map(Into::into).collect());
        Self { id: id.into(), level, rings: rings.collect() }
    }
}

/// A point at which one passes between two rooms, or between a room and a [`Link`].
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Door {
    /// Unique among the doors.
    pub id: String,
    /// That of its rooms.
    pub level: i32,
    /// At most 0.5 m from each of its rooms.
    pub position: Point2,
    /// The ids of one room or two.
    pub rooms: Vec<String>,
    /// Whether it leads only from the first room to the second.
    pub is_one_way: bool,
    /// Whether nobody can pass for now.
    pub is_closed: bool,
}

impl Door {
    /// An open, two-way door.
    pub fn new(
        id: impl Into<String>,
        level: i32,
        position: impl Into<Point2>,
        rooms: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        let rooms = rooms.into_iter().map(Into::into).collect();
        Self {
            id: id.into(),
            level,
            position: position.into(),
            rooms,
            is_one_way: false,
            is_closed: false,
        }
    }

    /// Makes it lead only from its first room to its second.
    #[must_use]
    pub fn one_way(self) -> Self {
        Self { is_one_way: true, ..self }
    }
}

/// What a [`Link`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Mode {
    /// Not step-free.
    Stairs,
    /// Step-free.
    Lift,
    /// Not step-free.
    Escalator,
    /// A walk between buildings, taken to be step-free.
    Outdoor,
}

/// A way between two doors that is not through a room.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Link {
    /// Unique among the links.
    pub id: String,
    /// What it is.
    pub mode: Mode,
    /// The ids of its doors.
    pub doors: [String; 2],
    /// What it costs, in metres of walking. It may be 0.
    pub length: f64,
    /// Whether it leads only from the first door to the second.
    pub is_one_way: bool,
}

impl Link {
    /// A two-way link.
    pub fn new(
        id: impl Into<String>,
        mode: Mode,
        doors: [impl Into<String>; 2],
        length: f64,
    ) -> Self {
        Self { id: id.into(), mode, doors: doors.map(Into::into), length, is_one_way: false }
    }

    /// Makes it lead only from its first door to its second.
    #[must_use]
    pub fn one_way(self) -> Self {
        Self { is_one_way: true, ..self }
    }
}
