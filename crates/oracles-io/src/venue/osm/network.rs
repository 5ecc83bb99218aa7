//! The pieces of ways that lead from room to room, as links and junctions.

use std::collections::{HashMap, HashSet, VecDeque};

use super::doors::Doors;
use super::ways::{Piece, Vertex, door_at};
use crate::venue::import::{Draft, climb};
use crate::venue::opening::Measured;

/// The tree suits buildings, and not a whole town's streets. So only the nearest pieces are kept.
const MOST_PIECES: usize = 4000;

/// The pieces that end at each vertex.
type Ends = HashMap<Vertex, Vec<usize>>;

pub(super) fn add(draft: &mut Draft, pieces: Vec<Piece<'_>>, doors: &Doors<'_>) {
    let mut ends = Ends::new();
    let mut entrances = Vec::new();
    for (at, piece) in
        pieces.iter().enumerate().filter(|(_, piece)| piece.ends()[0] != piece.ends()[1])
    {
        for (vertex, space) in piece.ends().into_iter().zip(piece.spaces) {
            ends.entry(vertex).or_default().push(at);
            entrances
                .extend((space.is_some() || door_at(doors, vertex).is_some()).then_some(vertex));
        }
    }
    let is_entrance = HashSet::from_iter(entrances.iter().copied());
    trim_dead_ends(&pieces, &mut ends, &is_entrance);
    let mut kept = nearest_first(&pieces, &ends, entrances);
    if let Some(&next) = kept.get(MOST_PIECES) {
        let what = "kept only the 4,000 stretches of footway that are nearest the entrances, ending before";
        draft.report.add(what, &pieces[next].feature.id);
        kept.truncate(MOST_PIECES);
    }
    kept.sort_unstable();

    let mut joints = HashMap::new();
    // Landings come first, so that no junction takes the place of one.
    for piece in kept.iter().map(|&at| &pieces[at]) {
        for (end, space) in piece.spaces.into_iter().enumerate() {
            let Some(space) = space else { continue };
            joints.entry(piece.ends()[end]).or_insert_with(|| {
                let point = draft.projection.project(piece.nodes[end * (piece.nodes.len() - 1)].0);
                draft.add_door(format!("{}/landing", piece.feature.id), point, vec![space])
            });
        }
    }
    for piece in kept.iter().map(|&at| &pieces[at]) {
        let ends = [0, 1].map(|end| {
            let vertex = piece.ends()[end];
            let position = piece.nodes[end * (piece.nodes.len() - 1)].0;
            let junction =
                || draft.add_junction(format!("{}/junction", piece.feature.id), position, vertex.1);
            door_at(doors, vertex).unwrap_or_else(|| *joints.entry(vertex).or_insert_with(junction))
        });
        add_link(draft, piece, ends, doors);
    }
}

/// Takes out the pieces that lead to no entrance.
fn trim_dead_ends(pieces: &[Piece<'_>], ends: &mut Ends, entrances: &HashSet<Vertex>) {
    let mut open = Vec::from_iter(ends.keys().copied());
    while let Some(vertex) = open.pop() {
        let [only] = ends[&vertex][..] else { continue };
        if !entrances.contains(&vertex) {
            for end in pieces[only].ends() {
                ends.entry(end).or_default().retain(|&piece| piece != only);
                open.push(end);
            }
        }
    }
}

/// The pieces that can be reached, by how many others are between them and an entrance.
fn nearest_first(pieces: &[Piece<'_>], ends: &Ends, entrances: Vec<Vertex>) -> Vec<usize> {
    let mut is_seen = vec![false; pieces.len()];
    let mut order = Vec::new();
    let mut open = VecDeque::from(entrances);
    while let Some(vertex) = open.pop_front() {
        for &piece in &ends[&vertex] {
            if !std::mem::replace(&mut is_seen[piece], true) {
                order.push(piece);
                open.extend(pieces[piece].ends());
            }
        }
    }
    order
}

fn add_link(draft: &mut Draft, piece: &Piece<'_>, mut ends: [usize; 2], doors: &Doors<'_>) {
    let mut allows = piece.allows;
    for (end, (place, _)) in piece.ends().into_iter().enumerate() {
        let placed =
            doors.get(&place).into_iter().flatten().find(|placed| placed.door == ends[end]);
        match placed.and_then(|placed| placed.feature.get("entrance")) {
            Some("exit") => allows[1 - end] = false,
            Some("entrance") => allows[end] = false,
            _ => {}
        }
    }
    let mut points = Vec::from_iter(piece.nodes.iter().map(|node| node.0));
    match allows {
        [false, false] => return,
        [false, true] => {
            ends.reverse();
            points.reverse();
        }
        _ => {}
    }
    let storeys = piece.ends().map(|end| end.1);
    let length = Measured::new(&points, |point| draft.projection.project(point)).length();
    let spaces = Vec::from_iter(piece.spaces.into_iter().flatten());
    // A line that runs on through a room must not pass what the room would not let through.
    let is_through = |test: fn(&vip_tree::Room) -> bool| {
        storeys[0] == storeys[1] && spaces.iter().any(|&space| test(&draft.spaces[space].room))
    };
    let has_steps = piece.has_steps || is_through(|room| room.has_steps);
    let is_restricted = piece.is_restricted || is_through(|room| room.is_restricted);
    if storeys[0] != storeys[1] {
        spaces.iter().for_each(|&space| draft.spaces[space].is_linked = true);
    }
    let Some(link) = draft.add_link(piece.feature.id.clone(), piece.mode, ends) else { return };
    link.length = length + climb(piece.mode, storeys);
    link.bends = points[1..points.len() - 1].into();
    link.part_of = Some(piece.feature.id.clone());
    link.is_one_way = allows != [true, true];
    link.has_steps = has_steps && piece.mode.is_step_free();
    link.is_restricted = is_restricted;
}
