//! Shapes to avoid in a [`Suburb`], and which arcs they touch, in whole numbers.

use graph::{Barrier, Point2, RoadPoint};
use rand::RngExt;
use rand::seq::IteratorRandom;

use crate::{Random, Suburb};

/// In quarters of a unit, so that places along arcs are whole too.
type Corner = [i64; 2];

/// Lines and polygons, many of which touch an arc at just one point or miss it by a quarter of a unit.
#[derive(Clone, Debug)]
pub struct Fences(Vec<Shape>);

#[derive(Clone, Debug)]
struct Shape {
    /// A ring ends where it began.
    lines: Vec<Vec<Corner>>,
    is_area: bool,
}

fn corner(point: Point2) -> Corner {
    [point.x, point.y].map(|units| (4.0 * units) as i64)
}

fn turn(a: Corner, b: Corner, c: Corner) -> i64 {
    ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])).signum()
}

fn is_on([a, b]: [Corner; 2], point: Corner) -> bool {
    let is_between = |axis: usize| (a[axis] - point[axis]) * (b[axis] - point[axis]) <= 0;
    turn(a, b, point) == 0 && is_between(0) && is_between(1)
}

fn meet(first @ [a, b]: [Corner; 2], second @ [c, d]: [Corner; 2]) -> bool {
    let cross = turn(a, b, c) * turn(a, b, d) < 0 && turn(c, d, a) * turn(c, d, b) < 0;
    cross || is_on(first, c) || is_on(first, d) || is_on(second, a) || is_on(second, b)
}

impl Shape {
    fn random(random: &mut Random, suburb: &Suburb) -> Self {
        let arc = suburb.arcs.keys().choose(random).unwrap();
        let [a, b] = arc.map(|node| corner(suburb.positions[node as usize]));
        let quarters = random.random_range(0..=4);
        let miss = [0, 0, 1, 30][random.random_range(0..4)];
        let [x, y] = [0, 1].map(|axis| {
            a[axis] + (b[axis] - a[axis]) * quarters / 4 + random.random_range(-miss..=miss)
        });
        let size = [3, 40, 250, 500][random.random_range(0..4)];
        let mut near = || [x, y].map(|at| at + random.random_range(-size..=size));
        let [second, third] = [near(), near()];
        let square = |reach: i64| {
            let ways = [[-1, -1], [1, -1], [1, 1], [-1, 1], [-1, -1]];
            Vec::from(ways.map(|[east, north]| [x + east * reach, y + north * reach]))
        };
        let (lines, is_area) = match random.random_range(0..5) {
            0 => (vec![vec![[x, y], second, third]], false),
            1 => (vec![vec![[x, y], second, third, [x, y]]], true),
            2 => (vec![square(size)], true),
            3 => (vec![square(size + 20), square(size)], true),
            _ => (vec![square(size)], false),
        };
        Self { lines, is_area }
    }

    fn sides(&self) -> impl Iterator<Item = [Corner; 2]> + '_ {
        self.lines.iter().flat_map(|line| line.windows(2).map(|ends| [ends[0], ends[1]]))
    }

    fn touches(&self, arc: [Corner; 2]) -> bool {
        // So long a ray passes no other point of whole numbers.
        let ray = [arc[0], [arc[0][0] + 1, arc[0][1] + 1_000_000]];
        let is_inside = self.sides().filter(|&side| meet(side, ray)).count() % 2 == 1;
        (self.is_area && is_inside) || self.sides().any(|side| meet(side, arc))
    }
}

impl Fences {
    /// Up to four shapes. It first moves the suburb's nodes to whole numbers.
    pub fn new(random: &mut Random, suburb: &mut Suburb) -> Self {
        for point in &mut suburb.positions {
            *point = Point2::new(point.x.round(), point.y.round());
        }
        Self((0..random.random_range(0..=4)).map(|_| Shape::random(random, suburb)).collect())
    }

    /// The shapes.
    pub fn barriers(&self) -> Vec<Barrier> {
        let point = |&[x, y]: &Corner| Point2::new(x as f64, y as f64) * 0.25;
        let barrier = |shape: &Shape| match shape.is_area {
            true => Barrier::polygon(shape.lines.iter().map(|ring| ring.iter().map(point))),
            false => Barrier::line(shape.lines[0].iter().map(point)),
        };
        self.0.iter().map(barrier).collect()
    }

    fn touch(&self, suburb: &Suburb, nodes: [u32; 2]) -> bool {
        let arc = nodes.map(|node| corner(suburb.positions[node as usize]));
        self.0.iter().any(|shape| shape.touches(arc))
    }

    /// Whether a place is a node that touches a shape, or is along an arc that does.
    pub fn block(&self, suburb: &Suburb, place: RoadPoint) -> bool {
        self.touch(suburb, place.ends().map(|node| node.get()))
    }

    /// The suburb, with every arc that touches a shape closed.
    pub fn close(&self, suburb: &Suburb) -> Suburb {
        let mut closed = suburb.clone();
        for (&arc, weight) in &mut closed.arcs {
            weight.take_if(|_| self.touch(suburb, arc));
        }
        closed
    }
}
