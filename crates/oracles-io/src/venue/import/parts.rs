//! The parts of a venue that nothing joins.

use std::collections::BTreeSet;

use vip_tree::{Room, Storey, Venue};

use crate::venue::report::examples;

/// The report names this many parts.
const MOST_PARTS: usize = 40;

/// The rooms of each, the largest first.
fn parts(venue: &Venue) -> Vec<Vec<&Room>> {
    // The rooms are numbered first, and then the doors.
    let rooms = venue.rooms().len();
    let mut neighbours = vec![Vec::new(); rooms + venue.doors().count()];
    let by_door = venue.doors().flat_map(|(id, door)| {
        venue.rooms_at(door).map(move |room| [room.index(), rooms + id.index()])
    });
    let number = |door: &String| Some(rooms + venue.door_named(door)?.index());
    let by_link = venue
        .links()
        .iter()
        .filter_map(|link| Some([number(&link.doors[0])?, number(&link.doors[1])?]));
    for [a, b] in by_door.chain(by_link) {
        neighbours[a].push(b);
        neighbours[b].push(a);
    }
    let mut is_seen = vec![false; neighbours.len()];
    let mut parts = Vec::new();
    for first in 0..rooms {
        let mut open = vec![first];
        let mut part = Vec::new();
        while let Some(next) = open.pop() {
            if !std::mem::replace(&mut is_seen[next], true) {
                part.extend(venue.rooms().get(next));
                open.extend(&neighbours[next]);
            }
        }
        parts.extend((!part.is_empty()).then_some(part));
    }
    parts.sort_by_key(|part| std::cmp::Reverse(part.len()));
    parts
}

/// Lines on the parts, if there are several.
pub(super) fn describe(venue: &Venue) -> Vec<String> {
    let parts = parts(venue);
    if parts.len() < 2 {
        return Vec::new();
    }
    let lines = (1..).zip(&parts).take(MOST_PARTS).map(|(number, part)| {
        let levels = BTreeSet::from_iter(part.iter().map(|room| room.storey()));
        let levels = Vec::from_iter(levels.iter().map(Storey::to_string)).join(", ");
        let rooms = examples(part.iter().map(|room| &room.id));
        format!("part {number}, on level {levels}, has the rooms ({}): {rooms}", part.len())
    });
    let opening = format!(
        "the venue is in {} parts, each unreachable from the others; `oracles convert` writes a file that can be corrected",
        parts.len()
    );
    [opening].into_iter().chain(lines).collect()
}
