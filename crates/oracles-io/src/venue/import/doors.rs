//! Doors, and the openings that become rows of them.

use geom::Point2;
use vip_tree::{Door, Storey};

use super::{Draft, unique};
use crate::venue::opening::{Measured, WIDEST_DOOR, WIDEST_OPENING};

/// A door may be this many metres from its rooms.
pub(crate) const DOOR_REACH: f64 = 0.5;
/// An opening is looked across at every so many metres, but at most so many times.
const STEP: f64 = 0.1;
const MOST_STEPS: f64 = 20_000.0;
/// A shorter stretch than this has only overshot a corner.
pub(crate) const NARROWEST: f64 = 0.45;

/// A part of an opening that has the same spaces on its two sides.
pub(crate) struct Stretch {
    pub spaces: [usize; 2],
    /// In metres along the opening.
    pub span: [f64; 2],
}

impl Stretch {
    pub(crate) fn width(&self) -> f64 {
        self.span[1] - self.span[0]
    }

    /// Those of a line in metres. `sides` is given a point, and the direction to its left.
    pub(crate) fn all(
        line: &Measured<'_>,
        sides: impl Fn(Point2, Point2) -> Option<[usize; 2]>,
    ) -> Vec<Self> {
        let count = (line.length() / STEP).ceil().min(MOST_STEPS);
        let mut stretches = Vec::<Self>::new();
        for step in 0..count as u32 {
            let span = [step, step + 1].map(|end| line.length() * f64::from(end) / count);
            let (point, way) = line.at(span[0].midpoint(span[1]));
            let left = Point2::new(-way.y, way.x) * way.length().recip();
            let Some(spaces) = sides(point, left) else { continue };
            match stretches
                .last_mut()
                .filter(|last| last.spaces == spaces && last.span[1] == span[0])
            {
                Some(last) => last.span[1] = span[1],
                None => stretches.push(Self { spaces, span }),
            }
        }
        stretches
    }
}

impl Draft {
    pub(crate) fn add_door(&mut self, id: String, point: Point2, spaces: Vec<usize>) -> usize {
        let rooms = spaces.iter().map(|&space| &self.spaces[space].room.id);
        let door =
            Door::new(unique(&mut self.taken[0], id), 0, self.projection.unproject(point), rooms);
        self.doors.push((door.on(self.spaces[spaces[0]].room.storey()), spaces));
        self.doors.len() - 1
    }

    pub(crate) fn add_junction(&mut self, id: String, position: Point2, storey: Storey) -> usize {
        let junction = Door::junction(unique(&mut self.taken[0], id), 0, position);
        self.doors.push((junction.on(storey), Vec::new()));
        self.doors.len() - 1
    }

    /// Where a door is, in metres.
    pub(crate) fn point_of(&self, door: usize) -> Point2 {
        self.projection.project(self.doors[door].0.position)
    }

    /// Lets people through a door only out of this one of its spaces.
    pub(crate) fn make_one_way(&mut self, door: usize, from: usize) {
        let (door, spaces) = &mut self.doors[door];
        let Some(at) = spaces.iter().position(|&space| space == from) else { return };
        spaces.swap(0, at);
        door.rooms.swap(0, at);
        door.is_one_way = spaces.len() > 1;
    }

    /// The two spaces that a door at a point of a wall would join, on its `left` and then its right. It
    /// may be drawn in the thickness of the wall, or a little inside one of them.
    pub(crate) fn across(&self, point: Point2, left: Point2, storey: Storey) -> Option<[usize; 2]> {
        let depths = [0.02, 0.1, 0.2, 0.3, 0.45];
        let at = |depth: f64| self.space_at(point + left * depth, storey);
        let first = |sign: f64| depths.into_iter().find_map(|depth| at(sign * depth));
        let own = [first(1.0)?, first(-1.0)?];
        if own[0] != own[1] {
            return Some(own);
        }
        depths.into_iter().flat_map(|depth| [depth, -depth]).find_map(|depth| {
            let other = at(depth).filter(|&other| other != own[0])?;
            Some(if depth > 0.0 { [other, own[0]] } else { [own[0], other] })
        })
    }

    /// The spaces whose floors are within `reach` of a point, the nearest first.
    pub(crate) fn nearest_spaces(&self, point: Point2, storey: Storey, reach: f64) -> Vec<usize> {
        let mut near = Vec::from_iter((0..self.spaces.len()).filter(|&space| {
            self.spaces[space].room.storey() == storey
                && self.spaces[space].polygon.bounds().grown(reach).contains(point)
                && self.gap(space, point) <= reach
        }));
        near.sort_by_cached_key(|&space| self.gap(space, point).to_bits());
        near
    }

    /// Adds the doors of an opening's stretches, and returns them.
    pub(crate) fn add_opening(
        &mut self,
        id: &str,
        line: &Measured<'_>,
        stretches: &[Stretch],
    ) -> Vec<usize> {
        let mut doors = Vec::new();
        for stretch in stretches {
            if stretch.width() > WIDEST_OPENING {
                self.report.add("put doors over 1 m apart in openings of over 450 m", id);
            }
            // A door keeps its own middle, though one end may have overshot.
            let is_whole = stretches.len() == 1
                && line.length() <= WIDEST_DOOR
                && (stretch.span[0]..stretch.span[1]).contains(&(line.length() / 2.0));
            for point in line.doors(if is_whole { [0.0, line.length()] } else { stretch.span }) {
                if stretch.spaces.iter().all(|&space| self.gap(space, point) <= DOOR_REACH) {
                    doors.push(self.add_door(id.into(), point, stretch.spaces.into()));
                }
            }
        }
        if doors.len() > 1 {
            doors.iter().for_each(|&door| self.doors[door].0.part_of = Some(id.into()));
        }
        doors
    }
}
