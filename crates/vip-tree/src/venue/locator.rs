//! Finds the room at a point, by a hashed grid of squares. A large venue's time goes on cache misses,
//! so all that a convex room needs is in three flat arrays.

use std::hash::BuildHasher;

use geom::{Interior, Point2, Rect};
use rustc_hash::FxBuildHasher;

use super::{Room, Storey};

/// Rooms' boxes cover about this many squares each, on average.
const SQUARES_A_ROOM: f64 = 4.0;

#[derive(Debug)]
pub(super) struct Locator {
    origin: Point2,
    squares_a_metre: f64,
    /// A point this far outside a wall is in no doubt.
    margin: f64,
    /// Where each bucket of squares starts in `entries`, and then the end.
    starts: Vec<u32>,
    /// Each bucket's rooms, the smallest first.
    entries: Vec<Entry>,
    /// The convex rooms' outlines, anticlockwise.
    corners: Vec<Point2>,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    /// The room's box, from the origin.
    low: [f32; 2],
    high: [f32; 2],
    level: i32,
    room: u32,
    /// A stretch of `corners`, empty unless it is convex.
    first_corner: u32,
    corner_count: u16,
    mezzanine: u8,
}

impl Locator {
    /// `areas` are those of the rooms as they were drawn.
    pub(super) fn new(rooms: &[Room], shapes: &[Interior], areas: &[f64]) -> Self {
        let boxes = || shapes.iter().map(|shape| shape.polygon().bounds());
        let mean = |of: fn(Rect) -> f64| boxes().map(of).sum::<f64>() / shapes.len() as f64;
        let area = mean(|rect| rect.width() * rect.height());
        let girth = mean(|rect| rect.width() + rect.height());
        let side = (3.0 * area / SQUARES_A_ROOM).sqrt().max(2.0 * girth / SQUARES_A_ROOM);
        let buckets = (2 * shapes.len()).next_power_of_two();
        let mut locator = Self {
            origin: boxes().next().map_or(Point2::default(), |rect| rect.min),
            squares_a_metre: side.recip(),
            margin: shapes
                .iter()
                .map(|shape| 2.0 * shape.polygon().tolerance())
                .fold(0.0, f64::max),
            starts: vec![0; buckets + 1],
            entries: Vec::new(),
            corners: graph::large::with_capacity(4 * shapes.len()),
        };

        let mut order: Vec<usize> = (0..shapes.len()).collect();
        order.sort_by_key(|&room| areas[room].to_bits());
        let mut entries = Vec::new();
        let mut listed = Vec::new();
        for room in order {
            let polygon = shapes[room].polygon();
            let Room { level, mezzanine, .. } = rooms[room];
            let first_corner = locator.corners.len() as u32;
            let edges = polygon.edges();
            let corner_count = u16::try_from(edges.len()).ok().filter(|_| polygon.is_convex());
            let corner_count = corner_count.unwrap_or(0);
            locator.corners.extend(edges[..corner_count.into()].iter().map(|edge| edge[0]));
            let margin = Point2::new(locator.margin, locator.margin);
            let ends = [polygon.bounds().min - margin, polygon.bounds().max + margin];
            let [[left, bottom], [right, top]] = ends.map(|end| locator.square(end));
            let squares = (left..=right).flat_map(|x| (bottom..=top).map(move |y| [x, y]));
            listed.extend(
                squares.map(|square| (locator.bucket(square, level) as u32, entries.len() as u32)),
            );
            let [low, high] = ends.map(|end| locator.rounded(end));
            let room = room as u32;
            entries.push(Entry { low, high, level, room, first_corner, corner_count, mezzanine });
        }
        listed.sort_unstable();
        listed.dedup();
        locator.entries = graph::large::with_capacity(listed.len());
        for (bucket, entry) in listed {
            locator.starts[bucket as usize + 1] += 1;
            locator.entries.push(entries[entry as usize]);
        }
        (0..buckets).for_each(|bucket| locator.starts[bucket + 1] += locator.starts[bucket]);
        locator
    }

    /// Rounding keeps order, so a point in a box stays in it.
    #[inline]
    fn rounded(&self, point: Point2) -> [f32; 2] {
        [(point.x - self.origin.x) as f32, (point.y - self.origin.y) as f32]
    }

    /// Rounding toward zero only makes the squares on the axes wider.
    #[inline]
    fn square(&self, point: Point2) -> [i32; 2] {
        [point.x - self.origin.x, point.y - self.origin.y]
            .map(|metres| (metres * self.squares_a_metre) as i32)
    }

    #[inline]
    fn bucket(&self, square: [i32; 2], level: i32) -> usize {
        FxBuildHasher.hash_one((square[0], square[1], level)) as usize & (self.starts.len() - 2)
    }

    /// The smallest room that holds a point.
    #[inline]
    pub(super) fn find(&self, shapes: &[Interior], point: Point2, storey: Storey) -> Option<u32> {
        let bucket = self.bucket(self.square(point), storey.level());
        let [x, y] = self.rounded(point);
        let entries = &self.entries[self.starts[bucket] as usize..self.starts[bucket + 1] as usize];
        let holds = |&entry: &&Entry| {
            let Entry { low, high, level, mezzanine, room, .. } = *entry;
            (level == storey.level())
                & (mezzanine == storey.mezzanine())
                & (low[0] <= x)
                & (x <= high[0])
                & (low[1] <= y)
                & (y <= high[1])
                && self
                    .is_in_convex(entry, point)
                    .unwrap_or_else(|| shapes[room as usize].polygon().contains(point))
        };
        entries.iter().find(holds).map(|entry| entry.room)
    }

    /// `None` if there are no corners, or the point is all but on a wall.
    #[inline]
    fn is_in_convex(&self, entry: &Entry, point: Point2) -> Option<bool> {
        let corners = &self.corners[entry.first_corner as usize..][..entry.corner_count.into()];
        let mut last = *corners.last()?;
        let mut is_in = true;
        let mut is_out = false;
        for &corner in corners {
            let wall = corner - last;
            let inward = wall.cross(point - last);
            is_in &= inward >= 0.0;
            is_out |= inward < -self.margin * (wall.x.abs() + wall.y.abs());
            last = corner;
        }
        (is_in | is_out).then_some(is_in)
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        size_of_val(&*self.starts) + size_of_val(&*self.entries) + size_of_val(&*self.corners)
    }
}
