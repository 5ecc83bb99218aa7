//! Shortest paths inside a polygon, by searches of its tangent graph.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::{Arc, OnceLock};

use super::{Polygon, Sightlines};
use crate::Point2;

/// Before the first corner of a path.
const START: u32 = u32::MAX;

/// A polygon made ready for shortest paths that stay inside it.
///
/// With c corners that point inward, its [`Sightlines`] take O(c²) time, and at most that much memory.
/// They are found when a path first has to bend, unless it has been given them.
///
/// ```
/// use geom::{Interior, Point2, Polygon};
///
/// let corner = [[0.0, 0.0], [5.0, 0.0], [5.0, 4.0], [3.0, 4.0], [3.0, 9.0], [0.0, 9.0]];
/// let hall = Interior::new(Polygon::new([corner]).unwrap());
/// let door = hall.sight(Point2::new(5.0, 4.0));
/// assert_eq!(hall.distance(&door, Point2::new(0.0, 8.0)), 7.0);
/// ```
#[derive(Clone, Debug)]
pub struct Interior {
    polygon: Polygon,
    lines: OnceLock<Arc<Sightlines>>,
}

/// One end of some paths, which keeps what they have in common. See [`Interior::sight`].
#[derive(Clone, Debug, Default)]
pub struct Sight {
    position: Point2,
    /// The nearest point of the polygon, from which it looks.
    eye: Point2,
    /// `None` in a convex polygon. Copies share it.
    known: Option<Arc<Known>>,
}

/// Each is found when it is first needed.
#[derive(Debug, Default)]
struct Known {
    in_sight: OnceLock<Vec<u32>>,
    /// To every corner.
    distances: OnceLock<Vec<f64>>,
}

/// What a search has reached, by corner.
struct Reached {
    distances: Vec<f64>,
    before: Vec<u32>,
}

impl Sight {
    /// Where it is.
    pub fn position(&self) -> Point2 {
        self.position
    }
}

impl Interior {
    /// Prepares `polygon`.
    pub fn new(polygon: Polygon) -> Self {
        Self { polygon, lines: OnceLock::new() }
    }

    /// The polygon.
    #[inline]
    pub fn polygon(&self) -> &Polygon {
        &self.polygon
    }

    /// Of the [inward corners](Polygon::inward_corners), the later ones that one has a sightline to.
    /// A corner that does not exist has none.
    pub fn lines_from(&self, corner: usize) -> Vec<u32> {
        let Some(own) = self.polygon.reflex.get(corner) else { return Vec::new() };
        self.polygon.corners_in_sight(own.at, Some(own), corner as u32 + 1)
    }

    /// Its sightlines, if it has found them or been given them.
    pub fn sightlines(&self) -> Option<&Arc<Sightlines>> {
        self.lines.get()
    }

    /// Gives it the sightlines of this same polygon. It ignores them if it has its own, or if they are
    /// for another number of corners.
    pub fn set_sightlines(&self, lines: Arc<Sightlines>) {
        if lines.corner_count() == self.polygon.reflex.len() {
            _ = self.lines.set(lines);
        }
    }

    /// Prepares one end. It may lie just outside, as a door drawn in the thickness of a wall does:
    /// it then sees what the nearest point inside sees, and lengths still count from itself.
    #[inline]
    pub fn sight(&self, position: Point2) -> Sight {
        if self.polygon.is_convex() {
            return Sight { position, eye: position, known: None };
        }
        Sight { position, eye: self.polygon.nearest(position), known: Some(Arc::default()) }
    }

    /// The length of the shortest path to a point inside. Infinite if holes cut the two apart.
    ///
    /// The first path from a sight that bends takes a search of the whole polygon, and the rest O(c).
    #[inline]
    pub fn distance(&self, from: &Sight, to: Point2) -> f64 {
        if self.is_straight(from.eye, to) {
            from.position.distance(to)
        } else {
            self.approach(from, to)
        }
    }

    /// The same between two prepared ends. The search is from the first.
    #[inline]
    pub fn distance_between(&self, from: &Sight, to: &Sight) -> f64 {
        if self.is_straight(from.eye, to.eye) {
            return from.position.distance(to.position);
        }
        let distances = self.distances(from);
        let by = |&corner: &u32| distances[corner as usize] + self.leg(corner, to.position);
        self.in_sight(to).iter().map(by).fold(f64::INFINITY, f64::min)
    }

    /// The corners that the shortest path bends at, in order.
    pub fn bends(&self, from: &Sight, to: &Sight) -> Vec<Point2> {
        self.walk(from, to).1
    }

    /// The length of the shortest path, and its [`bends`](Self::bends). It searches only toward the
    /// end, which suits ends that are used once.
    #[inline]
    pub fn walk(&self, from: &Sight, to: &Sight) -> (f64, Vec<Point2>) {
        if self.is_straight(from.eye, to.eye) {
            return (from.position.distance(to.position), Vec::new());
        }
        let is_last = |corner| self.in_sight(to).binary_search(&corner).is_ok();
        let (reached, last) = self.search(from, |corner| self.leg(corner, to.position), is_last);
        let Some(last) = last else { return (f64::INFINITY, Vec::new()) };
        let before =
            |&corner: &u32| Some(reached.before[corner as usize]).filter(|&it| it != START);
        let corners = std::iter::successors(Some(last), before);
        let mut bends = Vec::from_iter(corners.map(|it| self.polygon.reflex[it as usize].at));
        bends.reverse();
        (reached.distances[last as usize] + self.leg(last, to.position), bends)
    }

    #[inline]
    fn is_straight(&self, from: Point2, to: Point2) -> bool {
        self.polygon.is_convex() || self.polygon.holds_segment(from, to)
    }

    #[inline]
    fn leg(&self, corner: u32, point: Point2) -> f64 {
        self.polygon.reflex[corner as usize].at.distance(point)
    }

    fn in_sight<'a>(&self, sight: &'a Sight) -> &'a [u32] {
        let Some(known) = &sight.known else { return &[] };
        known.in_sight.get_or_init(|| self.polygon.corners_in_sight(sight.eye, None, 0))
    }

    fn distances<'a>(&self, sight: &'a Sight) -> &'a [f64] {
        let Some(known) = &sight.known else { return &[] };
        known.distances.get_or_init(|| self.search(sight, |_| 0.0, |_| false).0.distances)
    }

    /// Trying the last corners by length means that the first one in sight is the answer.
    fn approach(&self, from: &Sight, to: Point2) -> f64 {
        let corners = (0..).zip(&self.polygon.reflex).zip(self.distances(from));
        let tangents = corners.filter(|((_, corner), behind)| {
            behind.is_finite() & corner.has_tangent_from(to, self.polygon.tolerance)
        });
        let offers = tangents.map(|((number, corner), behind)| {
            Reverse(((behind + corner.at.distance(to)).to_bits(), number))
        });
        let mut offers: BinaryHeap<Reverse<(u64, usize)>> = offers.collect();
        let mut by_length = std::iter::from_fn(|| offers.pop()).map(|offer| offer.0);
        let best =
            by_length.find(|&(_, at)| self.polygon.holds_segment(to, self.polygon.reflex[at].at));
        best.map_or(f64::INFINITY, |(bits, _)| f64::from_bits(bits))
    }

    /// A* over the corners, until one `is_last`. The `rest` of the way is never overstated.
    fn search(
        &self,
        from: &Sight,
        rest: impl Fn(u32) -> f64,
        is_last: impl Fn(u32) -> bool,
    ) -> (Reached, Option<u32>) {
        let count = self.polygon.reflex.len();
        let find = || Vec::from_iter((0..count).map(|corner| self.lines_from(corner)));
        let lines = self.lines.get_or_init(|| Arc::new(Sightlines::new(&find())));
        let mut reached =
            Reached { distances: vec![f64::INFINITY; count], before: vec![START; count] };
        let mut is_settled = vec![false; count];
        // Floats that are not negative order as their bits do.
        let mut open = BinaryHeap::new();
        let mut here = START;
        let mut position = from.position;
        let mut behind = 0.0;
        let mut onward = self.in_sight(from);
        loop {
            for &next in onward {
                let best = &mut reached.distances[next as usize];
                if behind >= *best {
                    continue;
                }
                let distance = behind + self.leg(next, position);
                if distance < *best && !is_settled[next as usize] {
                    *best = distance;
                    reached.before[next as usize] = here;
                    open.push(Reverse(((distance + rest(next)).to_bits(), next)));
                }
            }
            let mut nearest = std::iter::from_fn(|| open.pop()).map(|Reverse((_, corner))| corner);
            match nearest.find(|&corner| !std::mem::replace(&mut is_settled[corner as usize], true))
            {
                Some(corner) if !is_last(corner) => here = corner,
                last => return (reached, last),
            }
            position = self.polygon.reflex[here as usize].at;
            behind = reached.distances[here as usize];
            onward = lines.from(here as usize);
        }
    }
}
