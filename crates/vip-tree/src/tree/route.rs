//! Paths, by the next hops.

use geom::Point2;
use rustc_hash::FxHashMap;

use super::VipTree;
use super::cells::{INWARD, OUTWARD};
use super::distance::Reach;
use super::shape::NONE;
use crate::{DoorId, RoomId, Spot};

/// A path through a venue.
#[derive(Clone, Debug, PartialEq)]
pub struct Route {
    length: f64,
    doors: Vec<DoorId>,
    points: Vec<Waypoint>,
}

/// A point of a [`Route`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Waypoint {
    /// In the venue's own coordinates.
    pub position: Point2,
    /// Its floor.
    pub level: i32,
    /// The door that is here, if the point is not a corner or an end.
    pub door: Option<DoorId>,
}

impl Route {
    /// The length in metres, with each link at its own length.
    pub fn length(&self) -> f64 {
        self.length
    }

    /// The doors that it passes, in order.
    pub fn doors(&self) -> &[DoorId] {
        &self.doors
    }

    /// Its ends, its doors and the corners that it goes round, in order. A link is one straight step.
    pub fn points(&self) -> &[Waypoint] {
        &self.points
    }
}

/// Each cell that a path crosses, with the door that it leaves by.
type Steps = Vec<(u32, DoorId)>;

/// Over links that cost nothing, a way that comes back to a door ties with one that does not.
fn without_loops(steps: Steps) -> Steps {
    let last: FxHashMap<DoorId, usize> = steps.iter().map(|step| step.1).zip(0..).collect();
    let next = |&at: &usize| Some(last[&steps.get(at)?.1] + 1);
    std::iter::successors(Some(0), next).filter_map(|at| steps.get(at).copied()).collect()
}

impl VipTree {
    /// A shortest path, in time proportional to its doors and to the tree's height.
    pub fn path(&self, from: Spot, to: Spot) -> Option<Route> {
        let (length, start, end) =
            (self.distance(from, to)?, self.leaf_of(from)?, self.leaf_of(to)?);
        let (up, down) = (self.ascent(from, OUTWARD), self.ascent(to, INWARD));
        let shared =
            up.iter().rev().zip(down.iter().rev()).take_while(|(a, b)| a.0 == b.0).enumerate();
        let meetings = shared.flat_map(|(depth, (a, b))| {
            a.1.iter()
                .zip(&b.1)
                .enumerate()
                .map(move |(door, (a, b))| ((a + b).to_bits(), depth, door))
        });
        let meeting = meetings.min();

        let mut steps = Steps::new();
        let search = (start == end).then(|| self.search_toward(from, |room| room == to.room.get()));
        let inside = search.iter().map(|search| (search, self.arrive(from, search, to)));
        if let Some((search, (_, port))) =
            inside.into_iter().find(|(_, way)| meeting.is_none_or(|over| way.0.to_bits() <= over.0))
        {
            let mut door = port
                .map_or(NONE, |port| self.cells.cells[to.room.index()].ports[port as usize].local);
            while let Some(hop) = search.hops.get(door as usize) {
                steps.push((hop.cell, self.leaves[start as usize].doors[door as usize]));
                door = hop.door;
            }
            steps.reverse();
        } else {
            let (_, depth, door) = meeting?;
            self.join(from, &up[..up.len() - depth], door, OUTWARD, &mut steps);
            self.join(to, &down[..down.len() - depth], door, INWARD, &mut steps);
        }
        Some(self.draw([from, to], &without_loops(steps), length))
    }

    /// Each node from a spot's leaf to the root, with the distances inside it to its doors.
    fn ascent(&self, spot: Spot, way: usize) -> Vec<(u32, Reach)> {
        let leaf = (self.cells.cells[spot.room.index()].leaf, self.reach_access(spot, way));
        let above = |(node, reach): &(u32, Reach)| {
            let parent = self.parents[*node as usize];
            (parent != NONE).then(|| (parent, self.climb(*node, reach, way)))
        };
        std::iter::successors(Some(leaf), above).collect()
    }

    /// Adds the steps between a spot and a door of the last node of its ascent, as they are walked.
    fn join(
        &self,
        spot: Spot,
        ascent: &[(u32, Reach)],
        door: usize,
        way: usize,
        steps: &mut Steps,
    ) {
        let [.., (child, reach), (node, _)] = ascent else {
            return self.join_in_leaf(spot, door, way, steps);
        };
        let exits =
            self.nodes[*child as usize].in_parent.iter().map(|&exit| exit as usize).enumerate();
        let length = |&(at, exit): &(usize, usize)| {
            (reach[at] + self.nodes[*node as usize].between(exit, door, way)).to_bits()
        };
        let Some((at, exit)) = exits.min_by_key(length) else { return };
        if way == INWARD {
            self.unpack(*node, door, exit, steps);
        }
        self.join(spot, &ascent[..ascent.len() - 1], at, way, steps);
        if way == OUTWARD {
            self.unpack(*node, exit, door, steps);
        }
    }

    fn join_in_leaf(&self, spot: Spot, access: usize, way: usize, steps: &mut Steps) {
        let (room, shape) = (&self.cells.cells[spot.room.index()], self.venue.shape(spot.room));
        let (leaf, width) =
            (&self.leaves[room.leaf as usize], self.nodes[room.leaf as usize].doors.len());
        let ports = room.superior[way].iter().map(|&port| &room.ports[port as usize]);
        let Some(port) = ports.min_by_key(|port| {
            (shape.distance(&port.sight, spot.point)
                + leaf.distances[way][port.local as usize * width + access])
                .to_bits()
        }) else {
            return;
        };
        steps.extend((way == OUTWARD).then_some((spot.room.get(), port.door)));
        self.follow_hops(room.leaf, port.local, access, way, steps);
    }

    /// Adds the steps from a door of a leaf to an access door, or from the access door to it.
    fn follow_hops(&self, leaf: u32, mut door: u32, access: usize, way: usize, steps: &mut Steps) {
        let (first, width, leaf) =
            (steps.len(), self.nodes[leaf as usize].doors.len(), &self.leaves[leaf as usize]);
        while let Some(hop) =
            Some(leaf.hops[way][door as usize * width + access]).filter(|hop| hop.door != NONE)
        {
            steps.push((
                hop.cell,
                leaf.doors[if way == OUTWARD { hop.door } else { door } as usize],
            ));
            door = hop.door;
        }
        if way == INWARD {
            steps[first..].reverse();
        }
    }

    /// Adds the steps between two doors of a node.
    fn unpack(&self, id: u32, mut from: usize, to: usize, steps: &mut Steps) {
        let node = &self.nodes[id as usize];
        if node.children.is_empty() {
            return self.follow_hops(id, from as u32, to, OUTWARD, steps);
        }
        for _ in &node.doors {
            let (next, child) = node.hops[from * node.doors.len() + to];
            let Some(below) = self.nodes.get(child as usize).filter(|_| from != to) else { return };
            let [a, b] = [from as u32, next]
                .map(|door| below.in_parent.iter().position(|&other| other == door).unwrap_or(0));
            self.unpack(child, a, b, steps);
            from = next as usize;
        }
    }

    fn draw(&self, [from, to]: [Spot; 2], steps: &Steps, length: f64) -> Route {
        let level = |room: RoomId| self.venue.rooms()[room.index()].level;
        let end = |spot: Spot| Waypoint {
            position: spot.position(),
            level: level(spot.room),
            door: None,
        };
        let (mut points, mut doors, mut here) = (vec![end(from)], Vec::new(), from.point);
        let mut walk = |points: &mut Vec<Waypoint>, cell: u32, there: Point2| {
            if let Some(room) = self.venue.rooms().get(cell as usize) {
                let shape = self.venue.shape(RoomId::new(cell));
                let own = |bend| {
                    room.rings.iter().flatten().find(|&&corner| self.venue.project(corner) == bend)
                };
                let bends = shape
                    .bends(&shape.sight(here), &shape.sight(there))
                    .into_iter()
                    .filter_map(own);
                points.extend(bends.map(|&position| Waypoint {
                    position,
                    level: room.level,
                    door: None,
                }));
            }
            here = there;
        };
        for (at, &(cell, id)) in steps.iter().enumerate() {
            let Some(door) = self.venue.door(id) else { continue };
            walk(&mut points, cell, self.venue.project(door.position));
            // A path along a wall may only brush a door, at no cost.
            let is_passed = steps.get(at + 1).map_or(to.room.get(), |next| next.0) != cell;
            points.push(Waypoint {
                position: door.position,
                level: door.level,
                door: is_passed.then_some(id),
            });
            doors.extend(is_passed.then_some(id));
        }
        walk(&mut points, to.room.get(), to.point);
        points.push(end(to));
        Route { length, doors, points }
    }
}
