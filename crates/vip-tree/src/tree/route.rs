//! A path as a line, and as legs for giving directions.

use geom::Point2;
use graph::Polyline;
#[cfg(feature = "serde")]
use graph::format::since_format_2;

use super::VipTree;
use super::steps::Steps;
use crate::{Door, DoorId, Link, Mode, RoomId, Spot, Storey};

/// A path through a venue.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Route {
    length: f64,
    doors: Vec<DoorId>,
    points: Vec<Waypoint>,
    #[cfg_attr(feature = "serde", serde(default, deserialize_with = "since_format_2"))]
    legs: Vec<Leg>,
}

/// A stretch of a [`Route`]: a walk on one level, or a ride on a link. Its two points have its levels.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Leg {
    /// The position of its first point among the route's.
    pub from: usize,
    /// The position of its last point.
    pub to: usize,
    /// Its share of the route's length.
    pub length: f64,
    /// `None` for a walk through rooms.
    pub ride: Option<Ride>,
}

/// The link that a [`Leg`] takes.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Ride {
    /// Its id, or that of the whole that it is [part of](Link::part_of).
    pub link: String,
    /// What it is.
    pub mode: Mode,
}

/// A point of a [`Route`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Waypoint {
    /// In the venue's own coordinates.
    pub position: Point2,
    /// Its floor.
    pub level: i32,
    /// The door that is here, if the point is not a corner or an end.
    pub door: Option<DoorId>,
    /// The hundredths of a level by which it is above `level`. See [`Storey`].
    #[cfg_attr(feature = "serde", serde(default, deserialize_with = "since_format_2"))]
    pub mezzanine: u8,
}

impl Waypoint {
    fn new(position: Point2, storey: Storey, door: Option<DoorId>) -> Self {
        Self { position, level: storey.level(), door, mezzanine: storey.mezzanine() }
    }

    /// Its level, with any mezzanine.
    pub fn storey(&self) -> Storey {
        Storey::of_parts(self.level, self.mezzanine)
    }
}

impl Route {
    /// The length in metres, with each link at its own length.
    pub fn length(&self) -> f64 {
        self.length
    }

    /// The doors that it passes, in order.
    pub fn doors(&self) -> &[DoorId] {
        &self.doors
    }

    /// Its ends, its doors and the corners that it goes round, in order. A link is one straight step,
    /// unless it has bends.
    pub fn points(&self) -> &[Waypoint] {
        &self.points
    }

    /// Its walks and rides, in order. Links of one lift or staircase that follow each other are one
    /// ride. A route that the first release stored has none.
    pub fn legs(&self) -> &[Leg] {
        &self.legs
    }
}

/// Its plan has the points of all its floors.
impl Polyline for Route {
    fn distance(&self) -> f64 {
        self.length
    }

    fn plan(&self) -> impl Iterator<Item = Point2> {
        self.points.iter().map(|point| point.position)
    }
}

#[cfg(feature = "geo-types")]
impl From<&Route> for geo_types::LineString {
    fn from(route: &Route) -> Self {
        route.to_line_string()
    }
}

impl VipTree {
    /// The route that takes these steps.
    pub(super) fn draw(&self, [from, to]: [Spot; 2], steps: &Steps, length: f64) -> Route {
        let storey_of = |spot: Spot| self.venue.rooms()[spot.room.index()].storey();
        let mut points = Vec::with_capacity(steps.len() + 2);
        points.push(Waypoint::new(from.position(), storey_of(from), None));
        let mut route =
            Route { length, doors: Vec::with_capacity(steps.len()), points, legs: Vec::new() };
        let mut here = from.point;
        for (at, &(cell, id)) in steps.iter().enumerate() {
            let Some(door) = self.venue.door(id) else { continue };
            let there = self.venue.project(door.position);
            let link = self.cells.link(&self.venue, cell);
            let length = match link {
                Some(link) => route.ride(link, door),
                None => self.walk(RoomId::new(cell), [here, there], &mut route),
            };
            here = there;

            // A path along a wall may only brush a door, at no cost.
            let next_cell = steps.get(at + 1).map_or(to.room.get(), |next| next.0);
            let passed = (next_cell != cell && !door.is_junction).then_some(id);
            route.doors.extend(passed);
            route.arrive(Waypoint::new(door.position, door.storey(), passed), length, link);
        }
        let length = self.walk(to.room, [here, to.point], &mut route);
        route.arrive(Waypoint::new(to.position(), storey_of(to), None), length, None);
        route
    }

    /// Adds the corners that the walk across a room goes round, and returns its length.
    fn walk(&self, room: RoomId, [from, to]: [Point2; 2], route: &mut Route) -> f64 {
        let shape = self.venue.interior(room);
        let (length, bends) = shape.walk(&shape.sight(from), &shape.sight(to));
        let corners =
            bends.into_iter().filter_map(|bend| self.venue.position_of_corner(room, bend));
        let storey = || self.venue.rooms()[room.index()].storey();
        route.points.extend(corners.map(|corner| Waypoint::new(corner, storey(), None)));
        length
    }
}

impl Route {
    /// Adds the bends of a link that is taken to this door, and returns its length.
    fn ride(&mut self, link: &Link, to: &Door) -> f64 {
        let first = self.points.len();
        let storey = self.points[first - 1].storey();
        self.points.extend(link.bends.iter().map(|&bend| Waypoint::new(bend, storey, None)));
        if link.doors[0] == to.id {
            self.points[first..].reverse();
        }
        link.length
    }

    /// Ends a step at this point. It goes on the last leg if that is on foot too, or the same ride.
    fn arrive(&mut self, point: Waypoint, length: f64, link: Option<&Link>) {
        let ride = link.map(|link| (link.part_of.as_ref().unwrap_or(&link.id), link.mode));
        let to = self.points.len();
        self.points.push(point);
        match self.legs.last_mut() {
            Some(last) if last.ride.as_ref().map(|ride| (&ride.link, ride.mode)) == ride => {
                last.to = to;
                last.length += length;
            }
            last => {
                let from = last.map_or(0, |last| last.to);
                let ride = ride.map(|(link, mode)| Ride { link: link.clone(), mode });
                self.legs.push(Leg { from, to, length, ride });
            }
        }
    }
}
