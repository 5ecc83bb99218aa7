//! A place as a file, or someone at a keyboard, names it.

use graph::Point2;

/// A place as a file names it.
#[derive(Clone, Debug, PartialEq)]
pub enum Site {
    /// A POI's id.
    Id(String),
    /// A node's number in a road file, or a vertex's position from 0 in a mesh or point file.
    /// A negative number, as map editors give to new nodes, is held as `i64 as u64`.
    Vertex(u64),
    /// Coordinates.
    Position(Position),
}

/// The coordinates of a [`Site`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Position {
    /// Finite, with easting or longitude first.
    pub point: Point2,
    /// The level indoors, as it was written.
    pub level: Option<String>,
    /// Whether the file calls these longitude and latitude.
    pub is_lon_lat: bool,
}

impl Site {
    /// The place at these coordinates.
    pub fn at(point: impl Into<Point2>) -> Self {
        Self::Position(Position { point: point.into(), level: None, is_lon_lat: false })
    }

    /// The place at these coordinates, on a level of a building.
    pub fn on_level(point: impl Into<Point2>, level: i32) -> Self {
        let level = Some(level.to_string());
        Self::Position(Position { point: point.into(), level, is_lon_lat: false })
    }

    /// Its coordinates, if that is how it is given.
    pub fn point(&self) -> Option<Point2> {
        match self {
            Self::Position(at) => Some(at.point),
            _ => None,
        }
    }

    /// The place that someone typed: `x,y`, `x,y,level` or `vertex=N`, and otherwise an id.
    pub fn parse(typed: &str) -> Self {
        let typed = typed.trim();
        if let Some(vertex) = typed.strip_prefix("vertex=").and_then(parse_vertex) {
            return Self::Vertex(vertex);
        }
        let mut parts = typed.splitn(3, ',').map(str::trim);
        let mut number = || parts.next()?.parse().ok().filter(|value: &f64| value.is_finite());
        match number().zip(number()) {
            Some(point) => {
                let level = parts.next().map(String::from);
                Self::Position(Position { point: point.into(), level, is_lon_lat: false })
            }
            None => Self::Id(typed.into()),
        }
    }
}

/// The number of a vertex, as [`Site::Vertex`] holds it.
pub(crate) fn parse_vertex(digits: &str) -> Option<u64> {
    digits.parse().ok().or_else(|| digits.parse().ok().map(i64::cast_unsigned))
}
