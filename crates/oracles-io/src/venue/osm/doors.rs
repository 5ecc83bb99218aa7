//! Door nodes, and the open boundaries of corridors and areas.

use std::collections::{HashMap, HashSet};

use geom::{Point2, foot};
use vip_tree::Storey;

use super::spaces::Spaces;
use super::tags::Enclosure;
use super::{Place, place_of};
use crate::roads::{OsmFeature, OsmShape};
use crate::venue::Report;
use crate::venue::import::{DOOR_REACH, Draft, NARROWEST, Stretch};
use crate::venue::opening::Measured;

/// A point that is within this many metres of a wall is in it.
pub(super) const ON_A_WALL: f64 = 0.05;

pub(super) struct DoorNode<'a> {
    pub feature: &'a OsmFeature,
    pub position: Point2,
    /// Empty if it does not say.
    pub levels: Vec<Storey>,
}

impl DoorNode<'_> {
    pub(super) fn may_be_on(&self, level: Storey) -> bool {
        self.levels.is_empty() || self.levels.contains(&level)
    }
}

/// A door of the draft that came from a node.
pub(super) struct Placed<'a> {
    pub feature: &'a OsmFeature,
    pub storey: Storey,
    pub door: usize,
}

/// By place, and then from the lowest.
pub(super) type Doors<'a> = HashMap<Place, Vec<Placed<'a>>>;

/// `door=no` is a doorway with nothing in it.
pub(super) fn find<'a>(features: &'a [OsmFeature], report: &mut Report) -> Vec<DoorNode<'a>> {
    let nodes = features.iter().filter_map(|feature| {
        let OsmShape::Point(position) = feature.shape else { return None };
        let is_door = feature.get("door").is_some()
            || feature.has("entrance")
            || feature.is("indoor", &["door"])
            || feature.is("barrier", &["door"]);
        is_door.then(|| DoorNode { feature, position, levels: feature.all_levels(report) })
    });
    nodes.collect()
}

pub(super) fn add<'a>(draft: &mut Draft, nodes: &[DoorNode<'a>]) -> Doors<'a> {
    let mut doors = Doors::new();
    for &DoorNode { feature, position, ref levels } in nodes {
        let point = draft.projection.project(position);
        let levels = if levels.is_empty() {
            Vec::from_iter(likely_level(draft, point))
        } else {
            levels.clone()
        };
        let mut id = feature.id.clone();
        for storey in levels {
            let spaces = sides(draft, point, storey);
            if spaces.is_empty() {
                // Most entrances are to buildings whose insides are not mapped.
                if !feature.has("entrance") {
                    draft
                        .report
                        .add("skipped doors that touch no room of their level", &feature.id);
                }
                continue;
            }
            if id.is_empty() {
                id = format!("{}@{storey}", feature.id);
            }
            let door = draft.add_door(std::mem::take(&mut id), point, spaces);
            let own = &mut draft.doors[door].0;
            own.position = position;
            // A door that leads to stairs has none of its own.
            own.has_steps = feature.has_steps()
                && (feature.shaft().is_none() || feature.is("wheelchair", &["no"]));
            own.is_restricted = feature.is_restricted();
            own.is_closed = feature.is("entrance", &["no"]);
            doors.entry(place_of(position)).or_default().push(Placed { feature, storey, door });
        }
    }
    doors
}

/// Of the levels that have a wall at a point, the nearest to the ground.
fn likely_level(draft: &Draft, point: Point2) -> Option<Storey> {
    let walled = draft.spaces.iter().filter(|space| {
        space.polygon.bounds().grown(DOOR_REACH).contains(point)
            && space.polygon.nearest_on_rim(point).distance(point) <= DOOR_REACH
    });
    walled.map(|space| space.room.storey()).min_by_key(|storey| storey.number().abs().to_bits())
}

/// The spaces that a door joins: all whose walls it is in, or else the two on its sides.
fn sides(draft: &Draft, point: Point2, storey: Storey) -> Vec<usize> {
    let near = draft.nearest_spaces(point, storey, DOOR_REACH);
    let Some(&nearest) = near.first() else { return near };
    let mut sides = Vec::from_iter(
        near.into_iter().filter(|&it| it == nearest || draft.gap(it, point) <= ON_A_WALL),
    );
    if sides.len() == 1 {
        let walls = draft.floor(nearest).edges().iter();
        let wall = walls.min_by_key(|&&wall| foot(wall, point).distance(point).to_bits());
        let left = wall.map(|&[a, b]| Point2::new(a.y - b.y, b.x - a.x) * a.distance(b).recip());
        sides = left.and_then(|left| draft.across(point, left, storey)).map_or(sides, Vec::from);
    }
    sides
}

/// Opens each corridor and area to the others that it meets, and to any room that it is drawn in.
pub(super) fn open_boundaries(draft: &mut Draft, spaces: &Spaces, doors: &Doors<'_>) {
    // A door between two shows that there is a wall, whatever their tags say.
    let mut parted = HashSet::new();
    for placed in doors.values().flatten().filter(|placed| !placed.feature.is("door", &["no"])) {
        let sides = &draft.doors[placed.door].1;
        parted.extend(sides.iter().flat_map(|&a| sides.iter().map(move |&b| [a, b])));
    }
    for space in
        (0..draft.spaces.len()).filter(|&space| spaces.enclosures[space] == Enclosure::Open)
    {
        let walls = walls_near(draft, spaces, space);
        let polygon = draft.spaces[space].polygon.clone();
        for ring in polygon.rings() {
            let corners = Vec::from_iter(ring.iter().map(|edge| edge[0]).chain([ring[0][0]]));
            let line = Measured::new(&corners, |corner| corner);
            let is_in_a_wall = |point: Point2| {
                walls.iter().any(|&it| foot(it, point).distance(point) <= ON_A_WALL)
            };
            let sides = |point, inward| {
                let other = beyond(draft, spaces, space, point, inward)?;
                (!is_in_a_wall(point)).then_some([space, other])
            };
            for stretch in Stretch::all(&line, sides) {
                let is_door_here =
                    parted.contains(&stretch.spaces) && has_door(draft, doors, &line, &stretch);
                if stretch.width() >= NARROWEST && !is_door_here {
                    let [own, other] = stretch.spaces.map(|side| &draft.spaces[side].room.id);
                    draft.add_opening(&format!("{own} to {other}"), &line, &[stretch]);
                }
            }
        }
    }
}

/// The space that an open one leads to at a point of its rim, unless that one is to say so itself.
fn beyond(
    draft: &Draft,
    spaces: &Spaces,
    space: usize,
    point: Point2,
    inward: Point2,
) -> Option<usize> {
    let storey = draft.spaces[space].room.storey();
    let inside = point + inward * ON_A_WALL;
    let other =
        draft.space_at(point - inward * ON_A_WALL, storey).filter(|&other| other != space)?;
    let is_around = draft.spaces[other].polygon.contains(inside);
    let is_open = is_around || (spaces.enclosures[other] == Enclosure::Open && space < other);
    (is_open && draft.space_at(inside, storey) == Some(space)).then_some(other)
}

/// Those that are mapped, and those of rooms.
fn walls_near(draft: &Draft, spaces: &Spaces, space: usize) -> Vec<[Point2; 2]> {
    let storey = draft.spaces[space].room.storey();
    let bounds = draft.spaces[space].polygon.bounds().grown(ON_A_WALL);
    let rooms = draft.spaces.iter().zip(&spaces.enclosures);
    let rooms = rooms.filter(|(room, enclosure)| {
        **enclosure == Enclosure::Walled && room.room.storey() == storey
    });
    let mapped = spaces.walls.iter().filter(|wall| wall.0 == storey).map(|wall| wall.1);
    let mapped = mapped.filter(|&[from, to]| bounds.meets_segment(from, to));
    rooms
        .flat_map(|(room, _)| room.polygon.edges_in(bounds))
        .map(|edge| edge.1)
        .chain(mapped)
        .collect()
}

fn has_door(draft: &Draft, doors: &Doors<'_>, line: &Measured<'_>, stretch: &Stretch) -> bool {
    let joins = |placed: &&Placed<'_>| {
        !placed.feature.is("door", &["no"])
            && stretch.spaces.iter().all(|side| draft.doors[placed.door].1.contains(side))
    };
    let is_on_it = |placed: &Placed<'_>| {
        line.doors(stretch.span).any(|point| point.distance(draft.point_of(placed.door)) <= 1.2)
    };
    doors.values().flatten().filter(joins).any(is_on_it)
}
