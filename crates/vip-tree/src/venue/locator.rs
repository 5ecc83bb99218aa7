//! Finds the rooms near a point, by a hashed grid of squares.

use geom::{Interior, Point2, Rect};
use rustc_hash::FxHashMap;

use super::Room;

/// Rooms' boxes cover about this many squares each, on average.
const SQUARES_A_ROOM: f64 = 6.0;

#[derive(Debug)]
pub(super) struct Locator {
    squares_a_metre: f64,
    /// By level, column and row: a stretch of `entries`.
    squares: FxHashMap<[i32; 3], (u32, u32)>,
    /// Each square's rooms with their boxes, the smallest first.
    entries: Vec<(Rect, u32)>,
}

impl Locator {
    pub(super) fn new(rooms: &[Room], shapes: &[Interior]) -> Self {
        let boxes = shapes.iter().map(|shape| {
            let Rect { min, max } = shape.polygon().bounds();
            let margin = Point2::new(1.0, 1.0) * (1e-9 * min.distance(max) + 1e-14 * max.length());
            Rect { min: min - margin, max: max + margin }
        });
        let boxes: Vec<Rect> = boxes.collect();
        let mean =
            |of: fn(Rect) -> f64| boxes.iter().copied().map(of).sum::<f64>() / boxes.len() as f64;
        let (area, girth) =
            (mean(|rect| rect.width() * rect.height()), mean(|rect| rect.width() + rect.height()));
        let side = (3.0 * area / SQUARES_A_ROOM).sqrt().max(2.0 * girth / SQUARES_A_ROOM);

        let mut locator = Self {
            squares_a_metre: side.recip(),
            squares: FxHashMap::default(),
            entries: Vec::new(),
        };
        let mut listed = Vec::new();
        for (room, rect) in boxes.iter().enumerate() {
            let [[level, left, bottom], [_, right, top]] =
                [rect.min, rect.max].map(|at| locator.square(at, rooms[room].level));
            let squares = (left..=right).flat_map(|x| (bottom..=top).map(move |y| [level, x, y]));
            listed.extend(
                squares
                    .map(|square| (square, shapes[room].polygon().area().to_bits(), room as u32)),
            );
        }
        listed.sort_unstable();
        for rooms in listed.chunk_by(|a, b| a.0 == b.0) {
            locator.squares.insert(rooms[0].0, (locator.entries.len() as u32, rooms.len() as u32));
            locator.entries.extend(rooms.iter().map(|room| (boxes[room.2 as usize], room.2)));
        }
        locator
    }

    #[inline]
    fn square(&self, point: Point2, level: i32) -> [i32; 3] {
        // Rounding toward zero only makes the squares on the axes wider.
        [level, (point.x * self.squares_a_metre) as i32, (point.y * self.squares_a_metre) as i32]
    }

    /// The rooms whose boxes hold a point, the smallest first.
    #[inline]
    pub(super) fn around(&self, point: Point2, level: i32) -> impl Iterator<Item = usize> + '_ {
        let (start, count) =
            self.squares.get(&self.square(point, level)).copied().unwrap_or_default();
        let entries = self.entries[start as usize..][..count as usize].iter();
        entries.filter(move |entry| entry.0.contains(point)).map(|entry| entry.1 as usize)
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        21 * self.squares.capacity() + size_of_val(&*self.entries)
    }
}
