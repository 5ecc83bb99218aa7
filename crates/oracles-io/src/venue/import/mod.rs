//! A venue being pieced together from someone else's format. It is worked on in metres.
//!
//! The rooms and obstacles come first, as a [`Sketch`]. Once their floors are known it is a [`Draft`],
//! which takes doors, links and objects.

// The formats share these helpers, of which a build with one uses only some.
#![cfg_attr(
    not(all(feature = "imdf", feature = "indoorgml", feature = "osm-indoor")),
    allow(dead_code, unused_imports)
)]

mod doors;
mod links;
mod parts;
mod shafts;
mod shapes;
mod sketch;

use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use geom::{Point2, Polygon, Projection};
use vip_tree::{Door, Link, Obstacle, RoomId, Storey, Venue, VenueBuilder};

pub(super) use self::doors::{DOOR_REACH, NARROWEST, Stretch};
pub(super) use self::links::climb;
pub(super) use self::shapes::{Rings, footprint, without};
pub(super) use self::sketch::{Sketch, Space};
use super::{ObjectDetails, Report, VenueFile, object};
use crate::places::Poi;
use crate::{Error, Location};

/// An object that has to be moved onto a floor is put this many metres in from its edge.
const CLEARANCE: f64 = 0.05;

pub(super) struct Draft {
    pub projection: Projection,
    pub spaces: Vec<Space>,
    obstacles: Vec<Obstacle>,
    /// The spaces as rooms in metres, without doors.
    plan: Venue,
    /// Each with its spaces.
    pub doors: Vec<(Door, Vec<usize>)>,
    pub links: Vec<Link>,
    /// The ids that doors have, and those that links have.
    taken: [HashSet<String>; 2],
    /// For each shaft that is drawn on one level and serves others, its junction on each of those.
    stops: BTreeMap<usize, BTreeMap<Storey, usize>>,
    objects: Vec<Poi>,
    details: BTreeMap<String, ObjectDetails>,
    pub report: Report,
}

/// What a file says of an object, but for where it is.
pub(super) struct Listing {
    pub id: String,
    /// The first is for showing.
    pub names: Vec<String>,
    pub category: Option<String>,
    /// More words to find it by.
    pub words: Vec<String>,
    pub source: Location,
}

/// `id`, with a number after it if it is taken.
pub(super) fn unique(taken: &mut HashSet<String>, id: String) -> String {
    let numbered = (2..).map(|number| format!("{id}/{number}"));
    let free = [id.clone()].into_iter().chain(numbered).find(|free| !taken.contains(free));
    let id = free.unwrap_or(id);
    taken.insert(id.clone());
    id
}

/// An error for a venue that is refused, with what was skipped, since that may be the cause.
pub(super) fn refusal(name: &Path, fault: impl ToString, report: &Report) -> Error {
    let skipped = report.lines().into_iter().filter(|line| line.starts_with("skipped"));
    let reason = Vec::from_iter([fault.to_string()].into_iter().chain(skipped)).join("; ");
    Error::Invalid { file: name.into(), at: Location::File, reason }
}

impl Draft {
    /// The part of a space that one can walk on.
    pub(super) fn floor(&self, space: usize) -> &Polygon {
        self.plan.shape(RoomId::new(space as u32)).expect("each space is a room").polygon()
    }

    /// The space on whose floor a point is.
    pub(super) fn space_at(&self, point: Point2, storey: Storey) -> Option<usize> {
        Some(self.plan.spot_at(point, storey)?.room().index())
    }

    /// How far a point is from a space's floor.
    pub(super) fn gap(&self, space: usize, point: Point2) -> f64 {
        self.floor(space).nearest(point).distance(point)
    }

    /// The point of a space's floor that is nearest to `point` and clear of its edge.
    pub(super) fn inside(&self, space: usize, point: Point2) -> Point2 {
        let floor = self.floor(space);
        let edge = floor.nearest(point);
        let around = [
            [1.0, 0.0],
            [0.0, 1.0],
            [-1.0, 0.0],
            [0.0, -1.0],
            [1.0, 1.0],
            [1.0, -1.0],
            [-1.0, 1.0],
            [-1.0, -1.0],
        ];
        let nudged = around.into_iter().map(|way| edge + Point2::from(way) * CLEARANCE);
        let is_clear = |&point: &Point2| {
            floor.contains(point) && floor.nearest_on_rim(point).distance(point) > 1e-4
        };
        [point].into_iter().chain(nudged).find(is_clear).unwrap_or_else(|| floor.middle())
    }

    /// Adds an object that is in each of these spaces, at or near a position in the file's coordinates,
    /// or else in the middle. Says whether that moved it.
    pub(super) fn add_object(
        &mut self,
        listing: Listing,
        given: Option<Point2>,
        spaces: &[usize],
    ) -> bool {
        let point = given.map(|given| self.projection.project(given));
        let mut places = spaces.iter().map(|&space| {
            let inside = self.inside(space, point.unwrap_or_else(|| self.floor(space).middle()));
            let position = given.filter(|_| Some(inside) == point);
            let position = position.unwrap_or_else(|| self.projection.unproject(inside));
            (position, self.spaces[space].room.storey())
        });
        let Some(first) = places.next() else { return false };
        let Listing { id, names, category, words, source } = listing;
        let details = ObjectDetails { name: names.first().cloned(), also_at: places.collect() };
        let mut labels = Vec::new();
        for label in names.into_iter().chain(words).chain(category.clone()) {
            labels.extend((!labels.contains(&label)).then_some(label));
        }
        let keywords = (!labels.is_empty()).then(|| labels.join("; "));
        let bare = object(id.clone(), first, self.projection.units(), source);
        self.objects.push(Poi { category, keywords, ..bare });
        self.details.insert(id, details);
        given != Some(first.0)
    }

    pub(super) fn finish(mut self, name: &Path) -> Result<VenueFile, Error> {
        self.join_stops();
        let mut builder = Venue::builder().units(self.projection.units());
        builder = self.spaces.into_iter().map(|space| space.room).fold(builder, VenueBuilder::room);
        builder = self.obstacles.into_iter().fold(builder, VenueBuilder::obstacle);
        builder = self.doors.into_iter().map(|door| door.0).fold(builder, VenueBuilder::door);
        builder = self.links.into_iter().fold(builder, VenueBuilder::link);
        let venue = builder.build().map_err(|fault| refusal(name, fault, &self.report))?;
        let summary = format!(
            "imported {} rooms, {} doors, {} links and {} objects",
            venue.rooms().len(),
            venue.doors().filter(|(_, door)| !door.is_junction).count(),
            venue.links().len(),
            self.objects.len()
        );
        let lines = [summary].into_iter().chain(self.report.lines()).chain(parts::describe(&venue));
        let warnings = lines.map(|line| format!("{}: {line}", name.display())).collect();
        Ok(VenueFile { venue, objects: self.objects, details: self.details, crs: None, warnings })
    }
}
