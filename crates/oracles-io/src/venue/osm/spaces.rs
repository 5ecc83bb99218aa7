//! Rooms, corridors and areas, level by level; and the walls and columns in them.

use std::collections::{BTreeMap, HashSet};

use geom::{Point2, Polygon};
use vip_tree::{Mode, Obstacle, Room, Storey};

use super::doors::{DoorNode, ON_A_WALL};
use super::place_of;
use super::tags::Enclosure;
use crate::roads::{OsmFeature, OsmShape};
use crate::venue::import::{DOOR_REACH, Draft, Rings, Sketch, unique};

/// A door in a wall that stands free leaves a gap of this many metres to each side.
const HALF_A_DOOR: f64 = 0.45;

#[derive(Default)]
pub(super) struct Spaces {
    /// By space.
    pub enclosures: Vec<Enclosure>,
    /// The spaces of each feature that has any, by its position.
    pub of_feature: BTreeMap<usize, Vec<usize>>,
    /// Spaces that are one room on several levels, the lowest first.
    stacks: Vec<Vec<usize>>,
    /// In metres.
    pub walls: Vec<(Storey, [Point2; 2])>,
}

pub(super) fn add(sketch: &mut Sketch, features: &[OsmFeature], doors: &[DoorNode<'_>]) -> Spaces {
    let mut spaces = Spaces::default();
    // Some exports give a closed way twice, as a line and as a polygon.
    let mut seen = HashSet::new();
    let mut ids = HashSet::new();
    for (number, feature) in features.iter().enumerate() {
        let Some(enclosure) = feature.enclosure() else {
            spaces.add_obstacle(sketch, feature, doors);
            continue;
        };
        let parts = feature.polygons();
        if parts.is_empty() {
            sketch.report.add("skipped rooms that are not closed, or lack nodes", &feature.id);
        }
        for rings in parts {
            let mut corners = Vec::from_iter(rings.iter().flatten().copied().map(place_of));
            corners.sort_unstable();
            corners.dedup();
            if !seen.insert((corners, feature.get("level"), feature.get("indoor"))) {
                continue;
            }
            let first = sketch.spaces.len();
            spaces.add_room(sketch, feature, &rings, doors, &mut ids);
            spaces.enclosures.resize(sketch.spaces.len(), enclosure);
            spaces.of_feature.entry(number).or_default().extend(first..sketch.spaces.len());
        }
    }
    spaces
}

impl Spaces {
    fn add_room(
        &mut self,
        sketch: &mut Sketch,
        feature: &OsmFeature,
        rings: &Rings,
        doors: &[DoorNode<'_>],
        ids: &mut HashSet<String>,
    ) {
        let Some(polygon) = sketch.polygon(rings) else {
            return sketch
                .report
                .add("skipped spaces with no area, or an impossible corner", &feature.id);
        };
        let mut spanned = feature.levels("level", &mut sketch.report);
        let mut repeats = feature.levels("repeat_on", &mut sketch.report);
        if spanned.is_empty() && repeats.is_empty() {
            sketch.report.add("put rooms that have no level on level 0", &feature.id);
            spanned.push(Storey::default());
        }
        let is_walled_hall =
            feature.shaft().is_none() && feature.enclosure() == Some(Enclosure::Walled);
        if let [lowest, .., highest] = spanned[..] {
            // It also stops at each mezzanine where it has a door.
            let with_doors = levels_with_doors(sketch, &polygon, doors);
            spanned.extend(with_doors.iter().filter(|level| (lowest..highest).contains(level)));
            spanned.sort_unstable();
            spanned.dedup();
            // A tall room is only air on a level where it has no door.
            let is_air = |level: &mut Storey| {
                is_walled_hall && *level != lowest && !with_doors.contains(level)
            };
            for level in Vec::from_iter(spanned.extract_if(.., is_air)) {
                sketch.add_obstacle(Obstacle::new(&feature.id, level, rings.clone()));
            }
        }
        repeats.retain(|level| !spanned.contains(level));

        let is_named_as_steps = !feature.has_steps() && feature.is_named_as_steps();
        if is_named_as_steps {
            sketch.report.add(
                "took rooms that are named as stairs or steps not to be step-free",
                &feature.id,
            );
        }
        let mut stack = Vec::new();
        for &level in spanned.iter().chain(&repeats) {
            let own = if ids.contains(&feature.id) {
                format!("{}@{level}", feature.id)
            } else {
                feature.id.clone()
            };
            let mut room = Room::new(unique(ids, own), 0, rings.clone()).on(level);
            room.names = feature.names();
            room.category = feature.get("room").filter(|&sort| sort != "yes").map(String::from);
            room.has_steps = feature.has_steps() || is_named_as_steps;
            room.is_restricted = feature.is_restricted();
            let space = sketch.add_space(room, feature.shaft());
            stack.extend(space.filter(|_| spanned.contains(&level) || feature.shaft().is_some()));
        }
        stack.sort_by_key(|&space| sketch.spaces[space].room.storey());
        self.stacks.extend((stack.len() > 1).then_some(stack));
    }

    fn add_obstacle(&mut self, sketch: &mut Sketch, feature: &OsmFeature, doors: &[DoorNode<'_>]) {
        let is_indoors = feature.has("level") || feature.has("indoor");
        let is_column = feature.is("indoor", &["column"]);
        let is_wall = feature.is("indoor", &["wall"])
            || (is_indoors && feature.is("barrier", &["wall", "fence", "handrail", "guard_rail"]));
        if !(is_column || is_wall) || matches!(feature.shape, OsmShape::Point(_)) {
            return;
        }
        let mut levels = feature.all_levels(&mut sketch.report);
        levels.extend(levels.is_empty().then(Storey::default));
        for level in levels {
            if is_column || feature.is("area", &["yes"]) {
                feature
                    .polygons()
                    .into_iter()
                    .for_each(|it| sketch.add_obstacle(Obstacle::new(&feature.id, level, it)));
                continue;
            }
            let lines = sketch.in_metres(&feature.lines());
            let segments =
                lines.iter().flat_map(|line| line.windows(2)).map(|ends| [ends[0], ends[1]]);
            let gaps = doors.iter().filter(|door| door.may_be_on(level));
            let gaps = Vec::from_iter(gaps.map(|door| sketch.projection.project(door.position)));
            let pieces =
                Vec::from_iter(segments.clone().flat_map(|segment| between_doors(segment, &gaps)));
            self.walls.extend(segments.map(|segment| (level, segment)));
            if !pieces.is_empty() {
                sketch.add_obstacle(Obstacle::wall(
                    &feature.id,
                    level,
                    sketch.in_own_units(&pieces),
                ));
            }
        }
    }

    /// Links the levels of each lift and staircase. Any other room on several levels has stairs.
    pub(super) fn link_levels(&self, draft: &mut Draft) {
        for stack in &self.stacks {
            let whole = draft.spaces[stack[0]].room.id.clone();
            let mode = draft.spaces[stack[0]].shaft.unwrap_or_else(|| {
                draft.report.add("took rooms with doors on several levels to have stairs", &whole);
                Mode::Stairs
            });
            let middle = draft.floor(stack[0]).middle();
            let landings = Vec::from_iter(stack.iter().map(|&space| draft.landing(space, middle)));
            stack.iter().for_each(|&space| draft.spaces[space].is_linked = true);
            for (number, ends) in (1..).zip(landings.windows(2)) {
                if let Some(link) =
                    draft.add_link(format!("{whole}/{number}"), mode, [ends[0], ends[1]])
                {
                    link.part_of = Some(whole.clone());
                }
            }
        }
    }
}

fn levels_with_doors(sketch: &Sketch, room: &Polygon, doors: &[DoorNode<'_>]) -> Vec<Storey> {
    let is_in_a_wall = |door: &&DoorNode<'_>| {
        let point = sketch.projection.project(door.position);
        room.bounds().grown(DOOR_REACH).contains(point)
            && room.nearest_on_rim(point).distance(point) <= ON_A_WALL
    };
    doors.iter().filter(is_in_a_wall).flat_map(|door| door.levels.clone()).collect()
}

/// The pieces of a wall that its doors leave.
fn between_doors([from, to]: [Point2; 2], doors: &[Point2]) -> Rings {
    let length = from.distance(to);
    let in_it =
        doors.iter().filter(|&&door| geom::foot([from, to], door).distance(door) <= ON_A_WALL);
    let mut marks = Vec::from_iter(in_it.map(|door| door.distance(from)));
    marks.sort_unstable_by(f64::total_cmp);
    let starts = [0.0].into_iter().chain(marks.iter().map(|mark| mark + HALF_A_DOOR));
    let ends = marks.iter().map(|mark| mark - HALF_A_DOOR).chain([length]);
    let pieces = starts.zip(ends).filter(|(start, end)| start < end);
    pieces
        .map(|(start, end)| [start, end].map(|mark| from + (to - from) * (mark / length)).into())
        .collect()
}
