//! A place as a file, or someone at a keyboard, names it.

use graph::{Point2, Point3, Units};

use crate::Frame;
use crate::crs::Crs;
use crate::table::degrees::{self, Axis};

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
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Position {
    /// Finite, with easting or longitude first.
    pub point: Point2,
    /// The level indoors, as it was written.
    pub level: Option<String>,
    /// Whether the file calls these longitude and latitude.
    pub is_lon_lat: bool,
    /// Their coordinate system, if the file or the caller names it.
    pub crs: Option<Crs>,
    /// The metres in their unit, if a table's header gives it.
    pub unit: Option<f64>,
    pub(crate) height: Option<Height>,
    /// Whether `level` is a typed third number, which on a surface is a height.
    pub(crate) is_level_typed: bool,
}

/// The third coordinate of a [`Position`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Height {
    /// The number, as it was written.
    pub value: f64,
    /// The metres in its unit, if that is stated.
    pub unit: Option<f64>,
}

impl Height {
    /// One whose unit is not stated.
    pub fn new(value: f64) -> Self {
        Self { value, unit: None }
    }

    /// Its value on a surface in `units`, when its position is in `frame`. Without a stated unit it is
    /// in the surface's own; but if the position is in another unit it is in that, and beside degrees
    /// in metres.
    pub fn on_surface(self, units: Units, frame: Frame<'_>) -> f64 {
        let plan_unit = match frame {
            Frame::Own => units.plan_unit(),
            Frame::InUnit(metres) => Some(metres),
            Frame::LonLat => None,
            Frame::Stated(crs) => crs.units().unwrap_or(units).plan_unit(),
        };
        let implied = (plan_unit != units.plan_unit()).then(|| plan_unit.unwrap_or(1.0));
        self.unit.or(implied).map_or(self.value, |unit| self.value * unit / units.height_unit())
    }
}

/// A level is the same whether it was typed or read.
impl PartialEq for Position {
    fn eq(&self, other: &Self) -> bool {
        let Self { point, level, is_lon_lat, crs, unit, height, is_level_typed: _ } = self;
        (point, level, height) == (&other.point, &other.level, &other.height)
            && (is_lon_lat, crs, unit) == (&other.is_lon_lat, &other.crs, &other.unit)
    }
}

impl Position {
    pub(crate) fn new(point: Point2) -> Self {
        Self {
            point,
            level: None,
            is_lon_lat: false,
            crs: None,
            unit: None,
            height: None,
            is_level_typed: false,
        }
    }

    /// Its `z`, the third coordinate of its geometry, or the third number that was typed.
    pub fn height(&self) -> Option<Height> {
        let typed = || self.level.as_deref().filter(|_| self.is_level_typed)?.parse().ok();
        self.height.or_else(|| typed().map(Height::new)).filter(|it| it.value.is_finite())
    }

    /// The same place at `point`, on a map in `units`.
    pub(crate) fn moved_to(&self, point: Point2, units: Units) -> Self {
        let height = self.height().map(|it| Height::new(it.on_surface(units, self.frame())));
        Self { level: self.level.clone(), height, ..Self::new(point) }
    }

    /// What its coordinates are, for [`BaseMap::place`](crate::BaseMap::place).
    pub fn frame(&self) -> Frame<'_> {
        match (&self.crs, self.unit) {
            (Some(crs), _) => Frame::Stated(crs),
            (None, _) if self.is_lon_lat => Frame::LonLat,
            (None, Some(metres)) => Frame::InUnit(metres),
            (None, None) => Frame::Own,
        }
    }
}

impl Site {
    /// The place at these coordinates.
    pub fn at(point: impl Into<Point2>) -> Self {
        Self::Position(Position::new(point.into()))
    }

    /// The place at these coordinates in space, for a surface that lies over itself.
    pub fn at_3d(point: impl Into<Point3>) -> Self {
        let point = point.into();
        Self::Position(Position { height: Some(Height::new(point.z)), ..Position::new(point.xy()) })
    }

    /// The place at this longitude and latitude, as a GPS gives them.
    pub fn lon_lat(point: impl Into<Point2>) -> Self {
        Self::Position(Position { is_lon_lat: true, ..Position::new(point.into()) })
    }

    /// Says that its coordinates are in `crs`, unless they are lon/lat or have a system already.
    pub fn assume_crs(&mut self, crs: &Crs) {
        let Self::Position(at) = self else { return };
        if at.crs.is_some() || at.is_lon_lat {
            return;
        }
        let units = crs.units().unwrap_or_default();
        if let Some(metres) = at.unit.take() {
            // A unit of length shows that these are not that system's degrees.
            if units.is_lon_lat() {
                at.unit = Some(metres);
                return;
            }
            if let Some(height) = &mut at.height {
                height.unit.get_or_insert(metres);
            }
            at.point = at.point * (metres / units.plan_unit().unwrap_or(1.0));
        }
        at.is_lon_lat = units.is_lon_lat();
        at.crs = Some(crs.clone());
    }

    /// The place at these coordinates, on a level of a building.
    pub fn on_level(point: impl Into<Point2>, level: i32) -> Self {
        let level = Some(level.to_string());
        Self::Position(Position { level, ..Position::new(point.into()) })
    }

    /// Its coordinates, if that is how it is given.
    pub fn point(&self) -> Option<Point2> {
        match self {
            Self::Position(at) => Some(at.point),
            _ => None,
        }
    }

    /// The place that someone typed: `x,y`, `x,y,z`, `x,y,level`, degrees such as `46.5N,7.9E` in either order,
    /// or `vertex=N`; and otherwise an id.
    pub fn parse(typed: &str) -> Self {
        let typed = typed.trim();
        if let Some(vertex) = typed.strip_prefix("vertex=").and_then(parse_vertex) {
            return Self::Vertex(vertex);
        }
        let mut parts = typed.splitn(3, ',').map(str::trim);
        let position = parts.next().zip(parts.next()).and_then(parse_pair);
        let level = parts.next().map(String::from);
        match position {
            Some(at) => Self::Position(Position { level, is_level_typed: true, ..at }),
            None => Self::Id(typed.into()),
        }
    }
}

fn parse_pair((first, second): (&str, &str)) -> Option<Position> {
    let number = |text: &str| text.parse().ok().filter(|value: &f64| value.is_finite());
    if let Some(point) = number(first).zip(number(second)) {
        return Some(Position::new(point.into()));
    }
    let (first, second) = degrees::read(first).zip(degrees::read(second))?;
    let point = match first.axis.zip(second.axis)? {
        (Axis::Longitude, Axis::Latitude) => Point2::new(first.degrees, second.degrees),
        (Axis::Latitude, Axis::Longitude) => Point2::new(second.degrees, first.degrees),
        _ => return None,
    };
    Some(Position { is_lon_lat: true, ..Position::new(point) })
}

/// The number of a vertex, as [`Site::Vertex`] holds it.
pub(crate) fn parse_vertex(digits: &str) -> Option<u64> {
    digits.parse().ok().or_else(|| digits.parse().ok().map(i64::cast_unsigned))
}
