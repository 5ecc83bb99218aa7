//! Random venues, and brute force on them.

use crate::Random;
use graph::Point2;
use petgraph::graph::{DiGraph, NodeIndex};
use rand::RngExt;
use rand::seq::IndexedRandom;
use vip_tree::{Access, Door, Link, Mode, Room, Spot, Venue};

/// Rooms are this many metres deep, and a whole number of times as wide.
pub const SIDE: f64 = 10.0;

/// Levels of rows of rooms, some long enough to be hallways and some with pillars or a notch, with
/// doors of every sort and links at random.
pub fn venue(random: &mut Random) -> Venue {
    let [columns, rows, levels] = [12, 5, 3].map(|most| random.random_range(1..=most));
    let (mut builder, mut doors) = (Venue::builder(), Vec::new());
    let (long, open) =
        (*[0.0, 0.3].choose(random).unwrap(), *[0.3, 0.6, 0.95].choose(random).unwrap());
    for level in 0..levels {
        let mut names = vec![vec![String::new(); columns as usize]; rows as usize];
        for row in 0..rows {
            let mut column = 0;
            while column < columns {
                let width = if random.random_bool(long) {
                    random.random_range(1..=columns - column)
                } else {
                    1
                };
                let name = format!("{level}/{row}/{column}");
                names[row as usize][column as usize..][..width as usize].fill(name.clone());
                builder = builder.room(Room::new(name, level, rings(random, [column, row], width)));
                column += width;
            }
        }
        for (row, column, [down, across]) in
            (0..rows).flat_map(|r| (0..columns).flat_map(move |c| [(r, c, [0, 1]), (r, c, [1, 0])]))
        {
            let here = &names[row as usize][column as usize];
            let there = names
                .get((row + down) as usize)
                .and_then(|names| names.get((column + across) as usize));
            if there != Some(here) && random.random_bool(open) {
                let along = random.random_range(0.0..0.3);
                let at = if down == 0 { [1.0, along] } else { [along, 1.0] };
                let mut rooms = Vec::from_iter([here].into_iter().chain(there));
                rooms.rotate_left(usize::from(there.is_some() && random.random_bool(0.5)));
                let position =
                    [(f64::from(column) + at[0]) * SIDE, (f64::from(row) + at[1]) * SIDE];
                let mut door = Door::new(doors.len().to_string(), level, position, rooms);
                door.is_one_way = there.is_some() && random.random_bool(0.2);
                doors.push(door);
            }
        }
    }
    for link in (0..random.random_range(0..12)).take_while(|_| doors.len() > 1) {
        let ends: Vec<_> = doors.sample(random, 2).map(|door| door.id.clone()).collect();
        let mode =
            *[Mode::Stairs, Mode::Lift, Mode::Escalator, Mode::Outdoor].choose(random).unwrap();
        let mut link = Link::new(
            link.to_string(),
            mode,
            [&ends[0], &ends[1]],
            *[0.0, 4.0, 60.0].choose(random).unwrap(),
        );
        link.is_one_way = random.random_bool(0.3);
        builder = builder.link(link);
    }
    doors.into_iter().fold(builder, |builder, door| builder.door(door)).build().unwrap()
}

/// The same venue with steps and restrictions here and there, and some links closed.
pub fn with_hindrances(random: &mut Random, venue: &Venue) -> Venue {
    let share = *[0.05, 0.2].choose(random).unwrap();
    let mut builder = Venue::builder();
    for mut room in venue.rooms().iter().cloned() {
        room.has_steps = random.random_bool(share);
        room.is_restricted = random.random_bool(share);
        builder = builder.room(room);
    }
    for mut door in venue.doors().map(|(_, door)| door.clone()) {
        door.has_steps = random.random_bool(share);
        door.is_restricted = random.random_bool(share);
        builder = builder.door(door);
    }
    for mut link in venue.links().iter().cloned() {
        link.has_steps = random.random_bool(share);
        link.is_restricted = random.random_bool(share);
        link.is_closed = random.random_bool(share);
        builder = builder.link(link);
    }
    builder.build().unwrap()
}

/// A door at a corner of the grid, into every room that has that corner. `None` if too few do.
pub fn corner_door(random: &mut Random, venue: &Venue, number: usize) -> Option<Door> {
    let own = venue.rooms().choose(random).unwrap();
    let corner = own.rings[0][0];
    let rooms = venue
        .rooms()
        .iter()
        .filter(|room| room.level == own.level && room.rings[0].contains(&corner));
    let mut door =
        Door::new(format!("corner {number}"), own.level, corner, rooms.map(|room| &room.id));
    door.is_one_way = random.random_bool(0.3);
    door.is_restricted = random.random_bool(0.3);
    (door.rooms.len() > 2).then_some(door)
}

/// A box, perhaps with a notch in its far side and a pillar, neither near where doors go.
fn rings(random: &mut Random, [column, row]: [i32; 2], width: i32) -> Vec<Vec<[f64; 2]>> {
    let at = |[x, y]: [f64; 2]| [(f64::from(column) + x) * SIDE, (f64::from(row) + y) * SIDE];
    let width = f64::from(width);
    let notch = [[0.9, 1.0], [0.9, 0.1], [0.8, 0.1], [0.8, 1.0]].into_iter().filter({
        let has_notch = random.random_bool(0.3);
        move |_| has_notch
    });
    let outline =
        [[0.0, 0.0], [width, 0.0], [width, 1.0]].into_iter().chain(notch).chain([[0.0, 1.0]]);
    let pillar = random
        .random_bool(0.3)
        .then(|| [[0.2, 0.2], [0.6, 0.3], [0.5, 0.8], [0.1, 0.7]].map(at).into());
    [outline.map(at).collect()].into_iter().chain(pillar).collect()
}

/// A door in the middle of a room's west wall.
pub fn new_door(random: &mut Random, venue: &Venue, number: usize) -> Door {
    let room = venue.rooms().choose(random).unwrap();
    let wall = room.rings[0][0] + [0.0, 0.5 * SIDE].into();
    let sides = [0.1, -0.1]
        .into_iter()
        .filter_map(|x| venue.locate(wall + [x, 0.0].into(), room.level).ok());
    Door::new(
        format!("new {number}"),
        room.level,
        wall,
        sides.map(|spot| &venue.rooms()[spot.room().index()].id),
    )
}

/// A spot anywhere in the venue.
pub fn spot(random: &mut Random, venue: &Venue) -> Spot {
    let (room, bounds) = (venue.rooms().choose(random).unwrap(), venue.bounds());
    let mut point = || [bounds.max.x, bounds.max.y].map(|most| random.random_range(0.0..most));
    std::iter::repeat_with(|| venue.locate(point(), room.level)).find_map(Result::ok).unwrap()
}

/// Whether a step crosses no wall of a room, and is inside or on a wall throughout.
pub fn stays_in(room: &Room, a: Point2, b: Point2) -> bool {
    let walls = || room.rings.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
    let splits = |p: Point2, q: Point2, r: Point2, s: Point2| {
        let sides = [r, s].map(|point| (q - p).cross(point - p));
        sides[0] * sides[1] < 0.0 && sides[0].abs().min(sides[1].abs()) > 1e-7
    };
    let is_inside = |point: Point2| {
        let turn =
            walls().map(|(&p, &q)| (p - point).cross(q - point).atan2((p - point).dot(q - point)));
        let is_on_a_wall =
            walls().any(|(&p, &q)| p.distance(point) + point.distance(q) - p.distance(q) < 1e-11);
        // The outline and a pillar both turn anticlockwise.
        is_on_a_wall || (turn.sum::<f64>() / std::f64::consts::TAU).round() == 1.0
    };
    // It can leave without crossing a wall only at a corner, so look between each two that it passes.
    let passed = walls().map(|(&p, _)| (p - a).dot(b - a) / (b - a).dot(b - a));
    let mut shares =
        Vec::from_iter(passed.filter(|share| (0.0..1.0).contains(share)).chain([0.0, 1.0]));
    shares.sort_by(f64::total_cmp);
    !walls().any(|(&p, &q)| splits(a, b, p, q) && splits(p, q, a, b))
        && shares.windows(2).all(|ends| is_inside(a + (b - a) * ends[0].midpoint(ends[1])))
}

/// Whether someone may pass a door. A restricted one serves the restricted rooms that it opens into.
fn is_passable(venue: &Venue, door: &Door, access: Access) -> bool {
    let rooms = venue.rooms().iter().filter(|room| door.rooms.contains(&room.id));
    let (restricted, public): (Vec<_>, Vec<_>) = rooms.partition(|room| room.is_restricted);
    let links = venue.links().iter().filter(|link| link.doors.contains(&door.id)).count();
    let is_barred = door.is_restricted && (restricted.is_empty() || public.len() + links > 1);
    !(door.is_closed
        || (door.has_steps && access.is_step_free())
        || (is_barred && !access.uses_restricted()))
}

/// The distance between each two spots, by Dijkstra's algorithm on every door, corner and spot.
pub fn distances(venue: &Venue, spots: &[Spot], access: Access) -> Vec<Vec<Option<f64>>> {
    let mut graph = DiGraph::<(), f64>::new();
    let [starts, ends] = [(); 2].map(|()| Vec::from_iter(spots.iter().map(|_| graph.add_node(()))));
    let open = venue.doors().filter(|(_, door)| is_passable(venue, door, access));
    let doors: std::collections::HashMap<&str, _> =
        open.map(|(_, door)| (&*door.id, (door, graph.add_node(())))).collect();
    for (number, room) in venue.rooms().iter().enumerate() {
        // A room that may not be crossed is there twice: to start in and leave, and to enter and end in.
        let copies: &[[bool; 2]] = match room {
            Room { has_steps: true, .. } if access.is_step_free() => &[],
            Room { is_restricted: true, .. } if !access.uses_restricted() => {
                &[[true, false], [false, true]]
            }
            _ => &[[true, true]],
        };
        for &[is_left, is_entered] in copies {
            let mut points: Vec<_> =
                room.rings.iter().flatten().map(|&corner| (corner, graph.add_node(()))).collect();
            for (at, spot) in spots.iter().enumerate().filter(|(_, it)| it.room().index() == number)
            {
                let node = graph.add_node(());
                graph.extend_with_edges(is_left.then_some((starts[at], node, 0.0)));
                graph.add_edge(node, ends[at], 0.0);
                points.push((spot.position(), node));
            }
            for &(door, middle) in doors.values() {
                let Some(side) = door.rooms.iter().position(|id| *id == room.id) else { continue };
                let inside = graph.add_node(());
                points.push((door.position, inside));
                let leads_out = is_left && (!door.is_one_way || side == 0);
                let leads_in = is_entered && (!door.is_one_way || side > 0);
                graph.extend_with_edges(leads_out.then_some((inside, middle, 0.0)));
                graph.extend_with_edges(leads_in.then_some((middle, inside, 0.0)));
            }
            for (at, a) in points.iter().enumerate() {
                for b in points[..at].iter().filter(|b| stays_in(room, a.0, b.0)) {
                    let length = a.0.distance(b.0);
                    graph.extend_with_edges([(a.1, b.1, length), (b.1, a.1, length)]);
                }
            }
        }
    }
    for link in venue.links().iter().filter(|link| is_usable(link, access)) {
        if let Some((a, b)) = doors.get(&*link.doors[0]).zip(doors.get(&*link.doors[1])) {
            graph.add_edge(a.1, b.1, link.length);
            graph.extend_with_edges((!link.is_one_way).then_some((b.1, a.1, link.length)));
        }
    }
    let row = |&from: &NodeIndex| {
        let reached = petgraph::algo::dijkstra(&graph, from, None, |arc| *arc.weight());
        ends.iter().map(|end| reached.get(end).copied()).collect()
    };
    starts.iter().map(row).collect()
}

/// Whether someone may take a link.
pub fn is_usable(link: &Link, access: Access) -> bool {
    let has_steps = link.has_steps || matches!(link.mode, Mode::Stairs | Mode::Escalator);
    !(link.is_closed
        || (has_steps && access.is_step_free())
        || (link.is_restricted && !access.uses_restricted()))
}

/// Every choice of access.
pub fn accesses() -> [Access; 4] {
    [0, 1, 2, 3].map(|bits| Access::default().step_free(bits & 1 == 1).restricted(bits > 1))
}
