//! A seeded maze, in which the straight line says nothing about a distance.

use graph::{GridLayout, HeightGrid};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The cells along a room's side. The last of them is its wall.
const ROOM: usize = 10;
/// The share of the walls that are opened at random, so that some ways form loops.
const SHORTCUTS: f64 = 0.05;

/// Which of a room's own two walls are open.
#[derive(Clone, Copy)]
struct Openings {
    east: bool,
    south: bool,
}

/// Flat ground of `side` by `side` rooms, in cells of 10 m. Walls have no data, and every room can be
/// reached.
///
/// # Panics
/// If there are no rooms, or over 2 billion cells.
pub fn maze(side: usize, seed: u64) -> HeightGrid {
    let rooms = carve(side, &mut ChaCha8Rng::seed_from_u64(seed));
    let cells = side * ROOM;
    let height = |cell: usize| {
        let (column, row) = (cell % cells, cell / cells);
        let room = rooms[row / ROOM * side + column / ROOM];
        let is_ground = match [column, row].map(|at| at % ROOM == ROOM - 1) {
            [false, false] => true,
            [true, false] => room.east,
            [false, true] => room.south,
            [true, true] => false,
        };
        is_ground.then_some(0.0)
    };
    let layout = GridLayout::new(cells, cells, 10.0);
    HeightGrid::with_layout(layout, (0..cells * cells).map(height)).expect("a maze has ground")
}

/// Walks depth first, and opens the wall to each room that it has not yet seen.
fn carve(side: usize, random: &mut ChaCha8Rng) -> Vec<Openings> {
    let by_chance =
        |_| Openings { east: random.random_bool(SHORTCUTS), south: random.random_bool(SHORTCUTS) };
    let mut rooms = Vec::from_iter((0..side * side).map(by_chance));
    let mut is_seen = vec![false; rooms.len()];
    let mut trail = vec![0];
    while let Some(&here) = trail.last() {
        is_seen[here] = true;
        let unseen = Vec::from_iter(neighbours(here, side).filter(|&room| !is_seen[room]));
        let Some(&next) = unseen.choose(random) else {
            trail.pop();
            continue;
        };
        let owner = &mut rooms[here.min(next)];
        match here.abs_diff(next) {
            1 => owner.east = true,
            _ => owner.south = true,
        }
        trail.push(next);
    }
    rooms
}

fn neighbours(room: usize, side: usize) -> impl Iterator<Item = usize> {
    let (column, row) = (room % side, room / side);
    let west = (column > 0).then(|| room - 1);
    let east = (column + 1 < side).then_some(room + 1);
    let north = (row > 0).then(|| room - side);
    let south = (row + 1 < side).then_some(room + side);
    [west, east, north, south].into_iter().flatten()
}
