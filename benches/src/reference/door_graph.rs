//! The thesis's door-to-door graph, for a generated campus: rooms are rectangles, some have
//! rectangular pillars, and every door and link is two-way.

use graph::{Point2, Rect};
use rustc_hash::FxHashMap;
use vip_tree::{Spot, Venue};

use super::frontier::Frontier;

/// A step may graze a pillar by this many metres.
const GRAZE: f64 = 1e-9;

/// Every two doors of a room are joined, by way of pillars' corners where need be.
pub struct DoorGraph {
    /// Of the doors, and then of the pillars' corners.
    positions: Vec<Point2>,
    rooms_at: Vec<Vec<usize>>,
    arcs: Vec<Vec<(usize, f64)>>,
    rooms: Vec<Room>,
}

#[derive(Default)]
struct Room {
    nodes: Vec<usize>,
    pillars: Vec<Rect>,
}

impl Room {
    /// The length of a straight step, unless a pillar is in the way.
    fn step(&self, from: Point2, to: Point2) -> Option<f64> {
        let is_blocked = self.pillars.iter().any(|pillar| pillar.meets_segment(from, to));
        (!is_blocked).then(|| from.distance(to))
    }
}

/// Spots to search for, numbered in their order.
pub struct Targets {
    by_room: FxHashMap<usize, Vec<(usize, Point2)>>,
    count: usize,
}

impl Targets {
    /// Sorts them by room.
    pub fn new(spots: impl IntoIterator<Item = Spot>) -> Self {
        let mut targets = Self { by_room: FxHashMap::default(), count: 0 };
        for spot in spots {
            let in_room = targets.by_room.entry(spot.room().index()).or_default();
            in_room.push((targets.count, spot.position()));
            targets.count += 1;
        }
        targets
    }
}

impl DoorGraph {
    /// On any other venue it cuts corners, and serves only to be timed.
    pub fn new(venue: &Venue) -> Self {
        let mut rooms = Vec::from_iter(venue.rooms().iter().map(|_| Room::default()));
        let mut positions = Vec::new();
        let mut rooms_at: Vec<Vec<usize>> = Vec::new();
        for (_, door) in venue.doors() {
            positions.push(door.position);
            rooms_at
                .push(door.rooms.iter().map(|id| venue.room_named(id).unwrap().index()).collect());
        }
        for (number, room) in venue.rooms().iter().enumerate() {
            for pillar in &room.rings[1..] {
                positions.extend(pillar);
                rooms_at.resize(positions.len(), vec![number]);
                let Rect { min, max } = Rect::around(pillar.iter().copied()).unwrap();
                let margin = Point2::new(GRAZE, GRAZE);
                rooms[number].pillars.push(Rect { min: min + margin, max: max - margin });
            }
        }
        for (node, its_rooms) in rooms_at.iter().enumerate() {
            its_rooms.iter().for_each(|&room| rooms[room].nodes.push(node));
        }

        let mut graph =
            Self { arcs: vec![Vec::new(); positions.len()], positions, rooms_at, rooms };
        graph.join(venue);
        graph
    }

    fn join(&mut self, venue: &Venue) {
        let mut join = |one: usize, other: usize, length: f64| {
            self.arcs[one].push((other, length));
            self.arcs[other].push((one, length));
        };
        for room in &self.rooms {
            for (at, &one) in room.nodes.iter().enumerate() {
                for &other in &room.nodes[..at] {
                    if let Some(length) = room.step(self.positions[one], self.positions[other]) {
                        join(one, other, length);
                    }
                }
            }
        }
        for link in venue.links() {
            let [one, other] =
                [0, 1].map(|end| venue.door_named(&link.doors[end]).unwrap().index());
            join(one, other, link.length);
        }
    }

    /// The `k` nearest targets, with their distances. The search stops at the last of them.
    pub fn nearest(&self, from: Spot, targets: &Targets, k: usize) -> Vec<(usize, f64)> {
        let first_target = self.positions.len();
        let mut frontier = Frontier::new(first_target + targets.count);
        let offer_targets = |frontier: &mut Frontier, room: usize, here: Point2, cost: f64| {
            for &(target, position) in targets.by_room.get(&room).into_iter().flatten() {
                if let Some(step) = self.rooms[room].step(here, position) {
                    frontier.offer(first_target + target, cost + step);
                }
            }
        };
        let home = &self.rooms[from.room().index()];
        for &node in &home.nodes {
            if let Some(step) = home.step(from.position(), self.positions[node]) {
                frontier.offer(node, step);
            }
        }
        offer_targets(&mut frontier, from.room().index(), from.position(), 0.0);

        let mut found = Vec::new();
        while found.len() < k.min(targets.count)
            && let Some((node, cost)) = frontier.take()
        {
            if let Some(target) = node.checked_sub(first_target) {
                found.push((target, cost));
                continue;
            }
            for &(next, step) in &self.arcs[node] {
                frontier.offer(next, cost + step);
            }
            for &room in &self.rooms_at[node] {
                offer_targets(&mut frontier, room, self.positions[node], cost);
            }
        }
        found
    }

    /// The distance to every target, in their order.
    pub fn distances(&self, from: Spot, targets: &Targets) -> Vec<f64> {
        let mut distances = vec![f64::INFINITY; targets.count];
        for (target, distance) in self.nearest(from, targets, targets.count) {
            distances[target] = distance;
        }
        distances
    }

    /// Of its arcs, which are nearly all of it.
    pub fn size_in_bytes(&self) -> usize {
        self.arcs.iter().map(|arcs| size_of_val(&arcs[..])).sum()
    }
}
