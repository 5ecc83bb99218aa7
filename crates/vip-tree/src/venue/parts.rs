//! What a venue is described by. Parts name each other by their text ids.

use graph::Point2;
#[cfg(feature = "serde")]
use graph::format::since_format_2;

use super::Storey;

/// A space on one level. One can walk anywhere in it, but for its holes, any [`Obstacle`], and any
/// smaller room that is drawn inside it.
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
    /// The hundredths of a level by which it is above `level`. See [`Storey`].
    #[cfg_attr(feature = "serde", serde(default, deserialize_with = "since_format_2"))]
    pub mezzanine: u8,
    /// Whether it is, or has, stairs, steps or an escalator.
    #[cfg_attr(feature = "serde", serde(default, deserialize_with = "since_format_2"))]
    pub has_steps: bool,
    /// Whether it is for staff, so that a visitor may only start or end in it.
    #[cfg_attr(feature = "serde", serde(default, deserialize_with = "since_format_2"))]
    pub is_restricted: bool,
    /// What people call it. The first is for showing.
    #[cfg_attr(feature = "serde", serde(default, deserialize_with = "since_format_2"))]
    pub names: Vec<String>,
    /// What sort of room it is.
    #[cfg_attr(feature = "serde", serde(default, deserialize_with = "since_format_2"))]
    pub category: Option<String>,
}

impl Room {
    /// A room with an outline and then any holes.
    pub fn new(
        id: impl Into<String>,
        level: i32,
        rings: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<Point2>>>,
    ) -> Self {
        Self {
            id: id.into(),
            level,
            rings: collect_rings(rings),
            mezzanine: 0,
            has_steps: false,
            is_restricted: false,
            names: Vec::new(),
            category: None,
        }
    }

    /// Its level, with any mezzanine.
    pub fn storey(&self) -> Storey {
        Storey::of_parts(self.level, self.mezzanine)
    }

    /// Moves it to a level, which may be a mezzanine.
    #[must_use]
    pub fn on(self, storey: Storey) -> Self {
        Self { level: storey.level(), mezzanine: storey.mezzanine(), ..self }
    }
}

fn collect_rings(
    rings: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<Point2>>>,
) -> Vec<Vec<Point2>> {
    rings.into_iter().map(|ring| ring.into_iter().map(Into::into).collect()).collect()
}

/// Something that nobody walks through, in whichever rooms it stands: a desk, a void or a wall.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Obstacle {
    /// What messages call it.
    pub id: String,
    /// Its level.
    pub storey: Storey,
    /// Its outline and then any holes; or for a wall, its lines.
    pub rings: Vec<Vec<Point2>>,
    /// Whether it is lines without thickness.
    pub is_wall: bool,
}

impl Obstacle {
    /// An obstacle with an outline and then any holes.
    pub fn new(
        id: impl Into<String>,
        storey: impl Into<Storey>,
        rings: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<Point2>>>,
    ) -> Self {
        Self { id: id.into(), storey: storey.into(), rings: collect_rings(rings), is_wall: false }
    }

    /// A wall along some lines.
    pub fn wall(
        id: impl Into<String>,
        storey: impl Into<Storey>,
        lines: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<Point2>>>,
    ) -> Self {
        Self { is_wall: true, ..Self::new(id, storey, lines) }
    }
}

/// A point at which one passes between rooms, or between a room and a [`Link`].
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
    /// The ids of its rooms. Only a [junction](Self::junction) has none.
    pub rooms: Vec<String>,
    /// Whether it leads only from the first room to the others.
    pub is_one_way: bool,
    /// Whether nobody can pass for now.
    pub is_closed: bool,
    /// The hundredths of a level by which it is above `level`. See [`Storey`].
    #[cfg_attr(feature = "serde", serde(default, deserialize_with = "since_format_2"))]
    pub mezzanine: u8,
    /// Whether it has a step, or is otherwise not for a wheelchair.
    #[cfg_attr(feature = "serde", serde(default, deserialize_with = "since_format_2"))]
    pub has_steps: bool,
    /// Whether it is for staff or emergencies.
    #[cfg_attr(feature = "serde", serde(default, deserialize_with = "since_format_2"))]
    pub is_restricted: bool,
    /// Whether it is in no room, and only joins links.
    #[cfg_attr(feature = "serde", serde(default, deserialize_with = "since_format_2"))]
    pub is_junction: bool,
    /// The id of a wide opening, of whose doors it is one.
    #[cfg_attr(feature = "serde", serde(default, deserialize_with = "since_format_2"))]
    pub part_of: Option<String>,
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
            mezzanine: 0,
            has_steps: false,
            is_restricted: false,
            is_junction: false,
            part_of: None,
        }
    }

    /// A point in no room at which links meet, as footways do.
    pub fn junction(id: impl Into<String>, level: i32, position: impl Into<Point2>) -> Self {
        Self { is_junction: true, ..Self::new(id, level, position, [""; 0]) }
    }

    /// Its level, with any mezzanine.
    pub fn storey(&self) -> Storey {
        Storey::of_parts(self.level, self.mezzanine)
    }

    /// Moves it to a level, which may be a mezzanine.
    #[must_use]
    pub fn on(self, storey: Storey) -> Self {
        Self { level: storey.level(), mezzanine: storey.mezzanine(), ..self }
    }

    /// Makes it lead only from its first room to the others.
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
    /// Step-free.
    Ramp,
    /// A walk indoors where no room is drawn, taken to be step-free.
    Walk,
}

impl Mode {
    /// Every mode.
    pub const ALL: &[Self] =
        &[Self::Stairs, Self::Lift, Self::Escalator, Self::Outdoor, Self::Ramp, Self::Walk];

    /// Whether it has no steps.
    pub fn is_step_free(self) -> bool {
        !matches!(self, Self::Stairs | Self::Escalator)
    }

    /// Its name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Stairs => "stairs",
            Self::Lift => "lift",
            Self::Escalator => "escalator",
            Self::Outdoor => "outdoor",
            Self::Ramp => "ramp",
            Self::Walk => "walk",
        }
    }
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
    /// Whether it is out of service.
    #[cfg_attr(feature = "serde", serde(default, deserialize_with = "since_format_2"))]
    pub is_closed: bool,
    /// Whether it is not for a wheelchair, whatever its mode.
    #[cfg_attr(feature = "serde", serde(default, deserialize_with = "since_format_2"))]
    pub has_steps: bool,
    /// Whether it is for staff or emergencies.
    #[cfg_attr(feature = "serde", serde(default, deserialize_with = "since_format_2"))]
    pub is_restricted: bool,
    /// The id of a lift, a staircase or a footway, of whose links it is one.
    #[cfg_attr(feature = "serde", serde(default, deserialize_with = "since_format_2"))]
    pub part_of: Option<String>,
    /// The points that it is drawn through, from the first door to the second.
    #[cfg_attr(feature = "serde", serde(default, deserialize_with = "since_format_2"))]
    pub bends: Vec<Point2>,
}

impl Link {
    /// A two-way link.
    pub fn new(
        id: impl Into<String>,
        mode: Mode,
        doors: [impl Into<String>; 2],
        length: f64,
    ) -> Self {
        Self {
            id: id.into(),
            mode,
            doors: doors.map(Into::into),
            length,
            is_one_way: false,
            is_closed: false,
            has_steps: false,
            is_restricted: false,
            part_of: None,
            bends: Vec::new(),
        }
    }

    /// Whether a wheelchair can take it.
    pub fn is_step_free(&self) -> bool {
        self.mode.is_step_free() && !self.has_steps
    }

    /// Makes it lead only from its first door to its second.
    #[must_use]
    pub fn one_way(self) -> Self {
        Self { is_one_way: true, ..self }
    }
}
