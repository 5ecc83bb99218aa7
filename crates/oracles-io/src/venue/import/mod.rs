//! A venue being pieced together from someone else's format. It is worked on in metres.

// The two formats share these helpers, of which a build with one uses only some.
#![cfg_attr(not(all(feature = "imdf", feature = "indoorgml")), allow(dead_code))]

mod report;
mod shafts;
mod shapes;

use std::path::Path;

use geom::{Point2, Polygon, Projection, Rect, Units};
use vip_tree::{Door, Link, Mode, Room, Venue};

pub(super) use self::report::Report;
pub(super) use self::shapes::Rings;
#[cfg(feature = "indoorgml")]
pub(super) use self::shapes::footprint;
use super::VenueFile;
use crate::places::Poi;
use crate::{Error, Location};

/// A door may be this many metres from its rooms.
pub(super) const DOOR_REACH: f64 = 0.5;

pub(super) struct Space {
    /// In the file's coordinates.
    pub room: Room,
    pub polygon: Polygon,
    /// What sort of shaft it is, if it is one.
    pub shaft: Option<Mode>,
    /// Whether the file links it to another level.
    pub is_linked: bool,
    /// The door that links start from.
    landing: Option<usize>,
}

pub(super) struct Draft {
    pub projection: Projection,
    pub spaces: Vec<Space>,
    /// Each with its spaces.
    pub doors: Vec<(Door, Vec<usize>)>,
    /// Each with its doors.
    links: Vec<(Link, [usize; 2])>,
    pub report: Report,
}

impl Draft {
    /// For rooms that are around these points.
    pub(super) fn new(units: Units, points: impl Iterator<Item = Point2>) -> Self {
        let centre = Rect::around(points.filter(|&point| units.admits(point)))
            .map_or(Point2::default(), Rect::centre);
        let (spaces, doors, links, report) = Default::default();
        Self { projection: Projection::new(units, centre), spaces, doors, links, report }
    }

    pub(super) fn in_metres(&self, rings: &Rings) -> Rings {
        let ring = |ring: &Vec<Point2>| {
            ring.iter().map(|&corner| self.projection.project(corner)).collect()
        };
        rings.iter().map(ring).collect()
    }

    pub(super) fn in_own_units(&self, rings: &Rings) -> Rings {
        let ring = |ring: &Vec<Point2>| {
            ring.iter().map(|&corner| self.projection.unproject(corner)).collect()
        };
        rings.iter().map(ring).collect()
    }

    /// `None` if the rings, which are in the file's coordinates, are not a possible shape.
    pub(super) fn polygon(&self, rings: &Rings) -> Option<Polygon> {
        let is_usable =
            |&corner: &Point2| self.projection.units().admits(corner) && corner.length() < 1e15;
        rings.iter().flatten().all(is_usable).then(|| Polygon::new(self.in_metres(rings)))?
    }

    pub(super) fn add_space(&mut self, room: Room, shaft: Option<Mode>) -> Option<usize> {
        let Some(polygon) = self.polygon(&room.rings) else {
            self.report.add("skipped spaces with no area, or an impossible corner", &room.id);
            return None;
        };
        self.spaces.push(Space { room, polygon, shaft, is_linked: false, landing: None });
        Some(self.spaces.len() - 1)
    }

    /// How far a point is outside a space.
    pub(super) fn gap(&self, space: usize, point: Point2) -> f64 {
        self.spaces[space].polygon.nearest(point).distance(point)
    }

    pub(super) fn add_door(&mut self, id: String, point: Point2, spaces: Vec<usize>) -> usize {
        let (level, rooms) = (
            self.spaces[spaces[0]].room.level,
            spaces.iter().map(|&space| &self.spaces[space].room.id),
        );
        self.doors.push((Door::new(id, level, self.projection.unproject(point), rooms), spaces));
        self.doors.len() - 1
    }

    /// Lets people through a door between two spaces only out of this one.
    pub(super) fn restrict(&mut self, door: usize, from: usize) {
        let (door, spaces) = &mut self.doors[door];
        if spaces[0] != from {
            spaces.reverse();
            door.rooms.reverse();
        }
        door.is_one_way = true;
    }

    /// The door inside a space that its links start from: the one that it has, or else one at `point`
    /// if that is inside, or else one in its middle.
    pub(super) fn landing(&mut self, space: usize, point: Option<Point2>) -> usize {
        self.spaces[space].landing.unwrap_or_else(|| {
            let (id, point) =
                (format!("{}/landing", self.spaces[space].room.id), self.inside(space, point));
            let door = self.add_door(id, point, vec![space]);
            *self.spaces[space].landing.insert(door)
        })
    }

    /// `point` if it is in a space, and otherwise a point that is.
    pub(super) fn inside(&self, space: usize, point: Option<Point2>) -> Point2 {
        let Space { room, polygon, .. } = &self.spaces[space];
        let middle = || shapes::middle(&self.in_metres(&room.rings));
        point
            .filter(|&point| polygon.contains(point))
            .or_else(middle)
            .unwrap_or(polygon.edges()[0][0])
    }

    /// A link costs its length in plan, and for each level the walk that the climb or wait is worth.
    pub(super) fn add_link(&mut self, id: String, mode: Mode, ends: [usize; 2], is_one_way: bool) {
        let [from, to] = ends.map(|door| &self.doors[door].0);
        let a_level = match mode {
            Mode::Lift => 6.0,
            Mode::Escalator => 8.0,
            _ => 10.0,
        };
        let across =
            self.projection.project(from.position).distance(self.projection.project(to.position));
        let mut link = Link::new(
            id,
            mode,
            [&from.id, &to.id],
            across + a_level * f64::from(from.level.abs_diff(to.level)),
        );
        link.is_one_way = is_one_way;
        self.links.extend((ends[0] != ends[1]).then_some((link, ends)));
    }

    pub(super) fn finish(mut self, name: &Path, objects: Vec<Poi>) -> Result<VenueFile, Error> {
        self.join_shafts();
        let (parts, mut builder) =
            (self.describe_parts(), Venue::builder().units(self.projection.units()));
        builder = self.spaces.into_iter().fold(builder, |builder, space| builder.room(space.room));
        builder = self.doors.into_iter().fold(builder, |builder, door| builder.door(door.0));
        builder = self.links.into_iter().fold(builder, |builder, link| builder.link(link.0));
        let mut lines = self.report.lines();
        let venue = builder.build().map_err(|fault| {
            let reason = [fault.to_string()]
                .into_iter()
                .chain(lines.iter().filter(|line| line.starts_with("skipped")).cloned());
            Error::Invalid {
                file: name.into(),
                at: Location::File,
                reason: Vec::from_iter(reason).join("; "),
            }
        })?;
        let counts =
            [venue.rooms().len(), venue.doors().count(), venue.links().len(), objects.len()];
        lines.insert(
            0,
            format!(
                "imported {} rooms, {} doors, {} links and {} objects",
                counts[0], counts[1], counts[2], counts[3]
            ),
        );
        let warnings = lines.iter().chain(&parts).map(|line| format!("{}: {line}", name.display()));
        Ok(VenueFile { venue, objects, warnings: warnings.collect() })
    }
}
