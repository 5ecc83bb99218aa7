//! A place as a caller names it, and as an index has located it.

use graph::{NodeId, Place, PoiId, Point2, Point3, RoadPoint};
use oracles_io::crs::Crs;
use oracles_io::places::{Height, Site};
use oracles_io::{Frame, Guess};
use serde::{Deserialize, Serialize};

use crate::placing::Given;

/// Where a query starts or ends. Queries take anything that converts into one:
///
/// | From | Means |
/// |---|---|
/// | `&str` | A POI's id; or, if no POI has it, `x,y`, `x,y,z`, `x,y,level` or `vertex=N`, or a room's id or name |
/// | `[f64; 2]`, `(f64, f64)`, [`Point2`], a `geo-types` point | Coordinates in the index's own system, with easting or longitude first |
/// | `[f64; 3]`, [`Point3`] | The same [with a height](Self::with_height), or indoors a level |
/// | [`PoiId`] | A POI by its number |
/// | [`&Site`](Site) | A place from a file, which is transformed if it is in another system |
/// | [`Located`] | A place that this index has located already |
#[derive(Clone, Copy, Debug)]
pub struct Endpoint<'a>(pub(crate) Naming<'a>);

#[derive(Clone, Copy, Debug)]
pub(crate) enum Naming<'a> {
    Typed(&'a str),
    Id(&'a str),
    Poi(PoiId),
    Given(Given<'a>),
    Located(Located),
}

/// A place that is no POI, in the index's own coordinates.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Address<'a> {
    Vertex(u64),
    /// With whether its numbers were said to be lon/lat, though the index is planar.
    Position {
        point: Point2,
        height: Option<f64>,
        level: Level<'a>,
        is_lon_lat: bool,
    },
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Level<'a> {
    Unstated,
    Number(f64),
    /// Only a venue reads it, so elsewhere it may be anything.
    Text(&'a str),
}

impl<'a> Endpoint<'a> {
    /// The POI with this id, and never coordinates.
    pub fn id(id: &'a str) -> Self {
        Self(Naming::Id(id))
    }

    /// A node's number in a road file, or a vertex's position from 0 in a mesh or point file.
    pub fn vertex(number: u64) -> Self {
        Self(Naming::Given(Given::Vertex(number)))
    }

    /// Coordinates on a level of a building, which may be a mezzanine such as 0.5.
    pub fn on_level(point: impl Into<Point2>, level: impl Into<f64>) -> Self {
        Self::position(point.into(), Level::Number(level.into()), Frame::Own)
    }

    /// Longitude and latitude as a GPS gives them, whatever the index's own coordinates are.
    pub fn lon_lat(point: impl Into<Point2>) -> Self {
        Self::position(point.into(), Level::Unstated, Frame::LonLat)
    }

    /// Coordinates in this system, with easting or longitude first.
    pub fn in_crs(point: impl Into<Point2>, crs: &'a Crs) -> Self {
        Self::position(point.into(), Level::Unstated, Frame::Stated(crs))
    }

    /// Coordinates in space, in the index's own system. See [`with_height`](Self::with_height).
    pub fn in_space(point: impl Into<Point3>) -> Self {
        let point = point.into();
        Self::position(point.xy(), Level::Number(point.z), Frame::Own).with_height(point.z)
    }

    /// Gives numeric coordinates a height, which [chooses the place](graph::Space::snap_with_height)
    /// on a surface that is closed, overhangs, or has Y up. Ordinary terrain has no use for it, and
    /// nor has an id or a vertex.
    #[must_use]
    pub fn with_height(mut self, z: f64) -> Self {
        if let Naming::Given(Given::Position { height, .. }) = &mut self.0 {
            *height = Some(Height::new(z));
        }
        self
    }

    fn position(point: Point2, level: Level<'a>, frame: Frame<'a>) -> Self {
        Self(Naming::Given(Given::Position { point, height: None, level, frame }))
    }
}

impl From<Point3> for Endpoint<'_> {
    fn from(point: Point3) -> Self {
        Self::in_space(point)
    }
}

impl From<[f64; 3]> for Endpoint<'_> {
    fn from(point: [f64; 3]) -> Self {
        Self::in_space(point)
    }
}

impl<'a> From<&'a str> for Endpoint<'a> {
    fn from(typed: &'a str) -> Self {
        Self(Naming::Typed(typed))
    }
}

impl<'a> From<&'a String> for Endpoint<'a> {
    fn from(typed: &'a String) -> Self {
        Self(Naming::Typed(typed))
    }
}

impl<'a> From<&'a Site> for Endpoint<'a> {
    fn from(site: &'a Site) -> Self {
        match site {
            Site::Id(id) => Self::id(id),
            Site::Vertex(number) => Self::vertex(*number),
            Site::Position(at) => Self(Naming::Given(Given::Position {
                point: at.point,
                height: at.height(),
                level: at.level.as_deref().map_or(Level::Unstated, Level::Text),
                frame: at.frame(),
            })),
        }
    }
}

impl From<PoiId> for Endpoint<'_> {
    fn from(poi: PoiId) -> Self {
        Self(Naming::Poi(poi))
    }
}

impl From<Located> for Endpoint<'_> {
    fn from(located: Located) -> Self {
        Self(Naming::Located(located))
    }
}

macro_rules! endpoint_from_point {
    ($($point:ty),+) => {$(
        impl From<$point> for Endpoint<'_> {
            fn from(point: $point) -> Self {
                Self::position(point.into(), Level::Unstated, Frame::Own)
            }
        }
    )+};
}

endpoint_from_point!([f64; 2], (f64, f64), Point2);
#[cfg(feature = "geo-types")]
endpoint_from_point!(geo_types::Coord, geo_types::Point);

/// What a position is moved to on roads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Snap {
    /// The nearest point of the nearest arc.
    #[default]
    Arc,
    /// The nearest node.
    Node,
}

/// How the caller wants positions put on an index, where they have said.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Snapping {
    /// In metres.
    pub(crate) limit: Option<f64>,
    pub(crate) to: Option<Snap>,
}

/// A place that has been put on an index, by [`Index::locate`](crate::Index::locate).
///
/// Queries about it skip the snapping, and it gives what the [typed oracle](crate::Index::oracle)
/// takes. Any other index refuses it, as does the same one after an update.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Located {
    pub(crate) end: End,
    /// Of the index that located it.
    pub(crate) edition: u64,
    pub(crate) guess: Option<Guess>,
    pub(crate) is_level_ignored: bool,
}

/// One end of a query, in its oracle's terms.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct End {
    pub(crate) anchor: Anchor,
    pub(crate) poi: Option<PoiId>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Anchor {
    /// On a surface, with whether its position fits another layer as well.
    Place { place: Place, is_ambiguous: bool },
    /// With the metres that snapping moved it, if they are known.
    Road { point: RoadPoint, moved: Option<f64> },
    #[cfg(feature = "indoor")]
    Spot(vip_tree::Spot),
    /// In the open plane, among zones.
    Point(Point2),
    /// A POI of an index that has no surface.
    Nowhere,
}

impl End {
    pub(crate) fn at(anchor: Anchor) -> Self {
        Self { anchor, poi: None }
    }

    pub(crate) fn place(self) -> Option<Place> {
        match self.anchor {
            Anchor::Place { place, .. } => Some(place),
            Anchor::Road { point, .. } => point.node().map(Place::from),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn road_point(self) -> Option<RoadPoint> {
        if let Anchor::Road { point, .. } = self.anchor { Some(point) } else { None }
    }

    pub(crate) fn node(self) -> Option<NodeId> {
        self.place()?.node()
    }

    pub(crate) fn point(self) -> Option<Point2> {
        if let Anchor::Point(point) = self.anchor { Some(point) } else { None }
    }

    #[cfg(feature = "indoor")]
    pub(crate) fn spot(self) -> Option<vip_tree::Spot> {
        if let Anchor::Spot(spot) = self.anchor { Some(spot) } else { None }
    }
}

impl Located {
    /// The POI that was named. On a kind that answers only about POIs, also one that was found by
    /// its position.
    pub fn poi(self) -> Option<PoiId> {
        self.end.poi
    }

    /// Its place on a surface, or its node on roads.
    pub fn place(self) -> Option<Place> {
        self.end.place()
    }

    /// Its place on roads.
    pub fn road_point(self) -> Option<RoadPoint> {
        self.end.road_point()
    }

    /// Its node, if it is at one.
    pub fn node(self) -> Option<NodeId> {
        self.end.node()
    }

    /// Its spot in a venue.
    #[cfg(feature = "indoor")]
    pub fn spot(self) -> Option<vip_tree::Spot> {
        self.end.spot()
    }

    /// Its point among zones in the plane.
    pub fn point(self) -> Option<Point2> {
        self.end.point()
    }

    /// The first of its [`warnings`](Self::warnings).
    pub fn warning(self) -> Option<&'static str> {
        self.warnings().next()
    }

    /// What had to be assumed, or left out, to locate it.
    pub fn warnings(self) -> impl Iterator<Item = &'static str> {
        let is_ambiguous = matches!(self.end.anchor, Anchor::Place { is_ambiguous: true, .. });
        self.guess
            .map(Guess::warning)
            .into_iter()
            .chain(self.is_level_ignored.then_some(LEVEL_IGNORED))
            .chain(is_ambiguous.then_some(AMBIGUOUS))
    }
}

pub(crate) const AMBIGUOUS: &str = "two coordinates fit several places where the surface lies \
     over itself, and on a mesh the highest is taken; give z, as a column or a third number";

pub(crate) const LEVEL_IGNORED: &str = "this index has no levels, so a place's level or third \
     number is not used; where roads lie over each other, give a vertex";
