//! The open boundaries of corridors and areas.

use std::collections::HashSet;

use geom::{Point2, foot};

use super::doors::{Doors, ON_A_WALL, Placed};
use super::spaces::Spaces;
use super::tags::Enclosure;
use crate::venue::import::{Draft, NARROWEST, Stretch};
use crate::venue::opening::Measured;

/// Opens each corridor and area to the others that it meets, and to any room that it is drawn in.
pub(super) fn open(draft: &mut Draft, spaces: &Spaces, doors: &Doors<'_>) {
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
