//! Door nodes.

use std::collections::HashMap;

use geom::{Point2, foot};
use vip_tree::Storey;

use super::{Place, place_of};
use crate::roads::{OsmFeature, OsmShape};
use crate::venue::Report;
use crate::venue::import::{DOOR_REACH, Draft};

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
