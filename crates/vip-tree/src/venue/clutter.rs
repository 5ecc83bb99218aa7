//! What stands in each room: obstacles, and other rooms.

use geom::{Point2, Polygon, Projection, Rect};
use i_overlay::core::overlay_rule::OverlayRule;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};
use rustc_hash::FxHashMap;

use super::carve::{self, Clutter, NARROWEST_GAP, Ring};
use super::{Obstacle, Room, RoomId, Storey};

/// Rooms that overlap by fewer metres than this were only drawn carelessly.
const SLOPPY: f64 = 0.15;
/// Two rooms whose areas are nearer than this share are alike, and neither is inside the other.
const ALIKE: f64 = 0.98;
/// A piece of floor counts if it has this many square metres.
const SMALLEST_PIECE: f64 = 1.0;

/// Something odd about a room, which the venue has made the best of. See
/// [`Venue::flaws`](crate::Venue::flaws).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Flaw {
    /// Its outline crosses itself. Each loop is floor, and there is no way between two.
    CrossesItself,
    /// What stands in it leaves this many pieces of floor, with no way between them.
    InPieces(usize),
    /// What stands in it leaves no floor at all, and so is ignored.
    Covered,
    /// It overlaps this room, which crosses it or is as large. Routes ignore that one's walls.
    Overlaps(RoomId),
}

/// What is known of a room that is not convex, or that has something in it.
#[derive(Debug, Default)]
pub(super) struct Furnishing {
    /// The room as it was drawn, if its floor differs.
    pub drawn: Option<Polygon>,
    /// The rooms that were cut out of it.
    pub inner: Vec<RoomId>,
    /// The inward corners of its floor, in the venue's own coordinates.
    pub corners: Vec<Point2>,
    pub flaws: Vec<Flaw>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Item {
    Room(usize),
    Obstacle(usize),
}

type Boxes = RTree<GeomWithData<Rectangle<[f64; 2]>, Item>>;

/// A venue's shapes, by storey and place.
pub(super) struct Plan<'a> {
    projection: &'a Projection,
    rooms: &'a [Room],
    drawn: &'a [Polygon],
    obstacles: &'a [Obstacle],
    boxes: FxHashMap<Storey, Boxes>,
}

fn envelope(Rect { min, max }: Rect) -> AABB<[f64; 2]> {
    AABB::from_corners([min.x, min.y], [max.x, max.y])
}

impl<'a> Plan<'a> {
    pub(super) fn new(
        projection: &'a Projection,
        rooms: &'a [Room],
        drawn: &'a [Polygon],
        obstacles: &'a [Obstacle],
    ) -> Self {
        let mut boxes = FxHashMap::<_, Vec<_>>::default();
        let mut enter = |storey, bounds, item| {
            boxes.entry(storey).or_default().push(GeomWithData::new(envelope(bounds).into(), item));
        };
        for (at, (room, polygon)) in rooms.iter().zip(drawn).enumerate() {
            enter(room.storey(), polygon.bounds(), Item::Room(at));
        }
        for (at, obstacle) in obstacles.iter().enumerate() {
            let corners = obstacle.rings.iter().flatten().map(|&corner| projection.project(corner));
            if let Some(bounds) = Rect::around(corners) {
                enter(obstacle.storey, bounds, Item::Obstacle(at));
            }
        }
        let boxes =
            boxes.into_iter().map(|(storey, all)| (storey, RTree::bulk_load(all))).collect();
        Self { projection, rooms, drawn, obstacles, boxes }
    }

    fn in_metres(&self, rings: &[Ring]) -> Vec<Ring> {
        let ring =
            |ring: &Ring| ring.iter().map(|&corner| self.projection.project(corner)).collect();
        rings.iter().map(ring).collect()
    }

    /// A room's floor, if that is not as it was drawn; and the rest that there is to know.
    pub(super) fn furnish(&self, at: usize) -> (Option<Polygon>, Option<Box<Furnishing>>) {
        let drawn = &self.drawn[at];
        let near = self.near(at);
        if near.is_empty() && drawn.is_convex() {
            return (None, None);
        }
        let rings = self.in_metres(&self.rooms[at].rings);
        let mut furnishing = Furnishing::default();
        let mut clutter = Clutter::default();
        let mut given = vec![&self.rooms[at].rings];
        for item in near {
            match item {
                Item::Room(other)
                    if self.add_room(at, &rings, other, &mut clutter, &mut furnishing) =>
                {
                    given.push(&self.rooms[other].rings);
                }
                Item::Room(_) => {}
                Item::Obstacle(other) => {
                    self.add_obstacle(drawn, &self.obstacles[other], &mut clutter);
                    given.push(&self.obstacles[other].rings);
                }
            }
        }
        let mut floor = None;
        if !(clutter.solids.is_empty() && clutter.walls.is_empty() && carve::is_plain(drawn)) {
            floor = carve_floor(drawn, &rings, &clutter, &mut furnishing);
        }
        furnishing.corners = self.given_corners(floor.as_ref().unwrap_or(drawn), &given);
        (floor, Some(Box::new(furnishing)))
    }

    /// The obstacles whose boxes meet a room's, and the rooms that reach into it and are no larger.
    fn near(&self, at: usize) -> Vec<Item> {
        let own = &self.drawn[at];
        let boxes = &self.boxes[&self.rooms[at].storey()];
        let inside = own.bounds().grown(-own.tolerance());
        let near = boxes.locate_in_envelope_intersecting(envelope(inside)).map(|found| found.data);
        let mut near = Vec::from_iter(near.filter(|&item| match item {
            Item::Room(other) => {
                (self.drawn[other].area(), other) < (own.area(), at)
                    && reaches_into(&self.drawn[other], own)
            }
            Item::Obstacle(_) => true,
        }));
        near.sort_unstable();
        near
    }

    /// Cuts another room out of one, unless that would mislead. Says whether it did.
    fn add_room(
        &self,
        at: usize,
        rings: &[Ring],
        other: usize,
        clutter: &mut Clutter,
        furnishing: &mut Furnishing,
    ) -> bool {
        let area = self.drawn[other].area();
        // What stands in the inner room is no floor of the outer one, but a courtyard is.
        let mut inner = self.in_metres(&self.rooms[other].rings);
        let holes = inner.split_off(1).into_iter();
        inner.extend(holes.filter(|hole| carve::signed_area(hole).abs() > area / 4.0));
        let inner = solid(&inner);
        let own = solid(rings);

        let shared = carve::overlay(&rings[..1], &inner, OverlayRule::Intersect);
        let is_inside = shared.iter().map(|piece| carve::area_of(piece)).sum::<f64>() >= area / 2.0;
        if !is_inside && shared.iter().all(|piece| carve::thickness(piece) < SLOPPY) {
            return false;
        }
        // Two corridors may be drawn across each other.
        let pieces = |clip: &[Ring]| {
            let rest = carve::overlay(&own, clip, OverlayRule::Difference);
            rest.iter().filter(|piece| carve::area_of(piece) >= SMALLEST_PIECE).count()
        };
        if area > ALIKE * self.drawn[at].area() || (!is_inside && pieces(&inner) > pieces(&[])) {
            furnishing.flaws.push(Flaw::Overlaps(RoomId::new(other as u32)));
            return false;
        }
        furnishing.inner.push(RoomId::new(other as u32));
        clutter.solids.extend(inner);
        true
    }

    fn add_obstacle(&self, room: &Polygon, obstacle: &Obstacle, clutter: &mut Clutter) {
        let rings = self.in_metres(&obstacle.rings);
        match Polygon::new(rings.clone()).filter(|_| !obstacle.is_wall) {
            Some(shape) if reaches_into(&shape, room) || reaches_into(room, &shape) => {
                clutter.solids.extend(solid(&rings));
            }
            Some(_) => {}
            None => {
                let walls =
                    rings.iter().flat_map(|line| line.windows(2)).map(|ends| [ends[0], ends[1]]);
                clutter
                    .walls
                    .extend(walls.filter(|&wall| carve::stands_free(room, wall, NARROWEST_GAP)));
            }
        }
    }

    /// A floor's inward corners as they were given, which projecting back would round.
    fn given_corners(&self, floor: &Polygon, given: &[&Vec<Ring>]) -> Vec<Point2> {
        let key = |point: Point2| [point.x, point.y].map(f64::to_bits);
        let given = given.iter().copied().flatten().flatten();
        let given: FxHashMap<_, _> =
            given.map(|&it| (key(self.projection.project(it)), it)).collect();
        let position = |corner| {
            given.get(&key(corner)).copied().unwrap_or_else(|| self.projection.unproject(corner))
        };
        floor.inward_corners().map(position).collect()
    }
}

fn carve_floor(
    drawn: &Polygon,
    rings: &[Ring],
    clutter: &Clutter,
    furnishing: &mut Furnishing,
) -> Option<Polygon> {
    let Some(carved) = carve::carve(drawn, rings, clutter) else {
        furnishing.inner.clear();
        furnishing.flaws.push(Flaw::Covered);
        return None;
    };
    let pieces = carved.areas.iter().filter(|&&area| area >= SMALLEST_PIECE).count();
    if carve::crosses_itself(&rings[0]) {
        furnishing.flaws.push(Flaw::CrossesItself);
    } else if pieces > 1 {
        furnishing.flaws.push(Flaw::InPieces(pieces));
    }
    furnishing.drawn = Some(drawn.clone());
    Some(carved.floor)
}

/// An outline less its holes, as rings that have it on their left.
fn solid(rings: &[Ring]) -> Vec<Ring> {
    let holes = Vec::from_iter(rings[1..].iter().map(carve::anticlockwise));
    match holes.is_empty() {
        true => vec![carve::anticlockwise(&rings[0])],
        false => carve::overlay(&rings[..1], &holes, OverlayRule::Difference).concat(),
    }
}

/// Whether a line just inside one shape's rim enters another. Shapes that only touch do not.
fn reaches_into(shape: &Polygon, other: &Polygon) -> bool {
    let rim: f64 = shape.edges().iter().map(|&[a, b]| a.distance(b)).sum();
    let depth = (2.0 * NARROWEST_GAP).min(shape.area() / rim / 2.0);
    shape.edges_in(other.bounds()).any(|(_, [from, to])| {
        let inward = carve::left_of([from, to]) * depth;
        let along = (to - from) * (depth / from.distance(to)).min(0.25);
        let mut is_inside = false;
        other.stretches(from + inward + along, to + inward - along, |_| is_inside = true);
        is_inside
    })
}
