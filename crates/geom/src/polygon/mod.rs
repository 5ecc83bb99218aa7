//! Polygons with holes, and shortest paths inside them.

mod gap;
mod interior;
mod sightlines;
mod tree;
mod visibility;

use smallvec::SmallVec;

pub(crate) use self::gap::closest_points;
pub use self::interior::{Interior, Sight};
pub use self::sightlines::Sightlines;
use self::tree::Tree;
use self::visibility::Corner;
use crate::{Point2, Rect, foot};

/// A line is cut at each corner within this many tolerances of it, and each part is judged by its
/// middle. If that is on the rim, the part's ends can be twice as far off; one more covers rounding.
const GRAZE: f64 = 3.0;

/// How an edge lies to the whole line through two points.
struct Passing {
    edge: [Point2; 2],
    /// Whether the line grazes the edge's first corner.
    is_grazed: bool,
    /// The share of the edge at which it crosses the line, if both its corners are clear of that.
    crossing: Option<f64>,
}

/// A region of the plane: an outline, less any holes. Its rim belongs to it, to within rounding.
///
/// Its edges are in a tree of boxes, so a question about a point takes about logarithmic time, and one
/// about a line that much for each crossing. Many long edges side by side make it slower.
///
/// ```
/// use geom::{Point2, Polygon};
///
/// let corner = [[0.0, 0.0], [4.0, 0.0], [4.0, 1.0], [1.0, 1.0], [1.0, 4.0], [0.0, 4.0]];
/// let hall = Polygon::new([corner]).unwrap();
/// assert!(hall.contains(Point2::new(4.0, 0.5)));
/// assert!(!hall.holds_segment(Point2::new(4.0, 0.5), Point2::new(0.5, 4.0)));
/// ```
#[derive(Clone, Debug)]
pub struct Polygon {
    /// Ring by ring, each with the inside on its left.
    edges: Box<[[Point2; 2]]>,
    tree: Tree,
    /// The corners that point inward, which are all that a path can bend at.
    reflex: Box<[Corner]>,
    is_convex: bool,
    area: f64,
    tolerance: f64,
}

impl Polygon {
    /// The polygon of an outline and then its holes. Rings may turn either way, and may repeat
    /// their first point. `None` if a point is not finite, or there is no area.
    pub fn new(
        rings: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<Point2>>>,
    ) -> Option<Self> {
        Self::of_pieces([rings])
    }

    /// As [`new`](Self::new), for a region in several pieces that do not overlap.
    pub fn of_pieces(
        pieces: impl IntoIterator<
            Item = impl IntoIterator<Item = impl IntoIterator<Item = impl Into<Point2>>>,
        >,
    ) -> Option<Self> {
        let mut outlines = 0;
        let mut edges = Vec::<[Point2; 2]>::new();
        let mut ranges = Vec::new();
        let mut reflex = Vec::new();
        let mut area = 0.0;
        for (number, ring) in pieces.into_iter().flat_map(|rings| rings.into_iter().enumerate()) {
            outlines += usize::from(number == 0);
            let mut ring: Vec<Point2> = ring.into_iter().map(Into::into).collect();
            ring.dedup();
            if ring.len() > 1 && ring.first() == ring.last() {
                ring.pop();
            }
            ring.iter().all(|point| point.is_finite()).then_some(())?;
            let turned: f64 = ring
                .windows(2)
                .map(|ends| (ends[0] - ring[0]).cross(ends[1] - ring[0]) / 2.0)
                .sum();
            if (turned > 0.0) != (number == 0) {
                ring.reverse();
            }
            area += if number == 0 { turned.abs() } else { -turned.abs() };
            ranges.extend((!ring.is_empty()).then(|| edges.len()..edges.len() + ring.len()));
            for at in 0..ring.len() {
                let [before, here, after] = [0, 1, 2].map(|step| ring[(at + step) % ring.len()]);
                let inward = here - before;
                let outward = after - here;
                // The end of a wall without thickness turns right back.
                let is_reflex = match inward.cross(outward) {
                    0.0 => inward.dot(outward) < 0.0,
                    turn => turn < 0.0,
                };
                reflex.extend(is_reflex.then(|| Corner::new(before, here, after)));
                edges.push([here, after]);
            }
        }
        let bounds = Rect::around(edges.iter().map(|edge| edge[0]))
            .filter(|_| area > 0.0 && area.is_finite())?;
        let tolerance = 1e-9 * bounds.min.distance(bounds.max) + 1e-14 * bounds.centre().length();
        let tree = Tree::new(&edges, &ranges, bounds);
        let is_convex = reflex.is_empty() && outlines == 1;
        Some(Self { edges: edges.into(), tree, reflex: reflex.into(), is_convex, area, tolerance })
    }

    /// The smallest rectangle around it.
    #[inline]
    pub fn bounds(&self) -> Rect {
        self.tree.node(0).bounds
    }

    /// Its edges, ring by ring, each with the inside on its left.
    pub fn edges(&self) -> &[[Point2; 2]] {
        &self.edges
    }

    /// Its edges, one ring at a time.
    pub fn rings(&self) -> impl Iterator<Item = &[[Point2; 2]]> {
        let mut rest = &self.edges[..];
        std::iter::from_fn(move || {
            let first = rest.first()?[0];
            rest.split_off(..=rest.iter().position(|edge| edge[1] == first)?)
        })
    }

    /// Its edges in short runs, each with the box around it, so that a test can skip whole runs.
    #[inline]
    pub fn runs(&self) -> impl Iterator<Item = (Rect, &[[Point2; 2]])> {
        self.tree.runs().map(|run| (run.bounds, &self.edges[run.chain.clone()]))
    }

    /// The edges whose boxes meet `rect`, in no set order, each after its position in
    /// [`edges`](Self::edges).
    #[inline]
    pub fn edges_in(&self, rect: Rect) -> impl Iterator<Item = (usize, [Point2; 2])> {
        self.edges_where(move |bounds| bounds.meets(rect))
    }

    /// The edges whose boxes, grown by `margin`, meet a straight line, as for
    /// [`edges_in`](Self::edges_in). Every edge within `margin` of the line is among them.
    #[inline]
    pub fn edges_along(
        &self,
        from: Point2,
        to: Point2,
        margin: f64,
    ) -> impl Iterator<Item = (usize, [Point2; 2])> {
        let margin = margin + self.tolerance;
        self.edges_where(move |bounds| bounds.grown(margin).meets_segment(from, to))
    }

    #[inline]
    fn edges_where(
        &self,
        accepts: impl Fn(Rect) -> bool + Copy,
    ) -> impl Iterator<Item = (usize, [Point2; 2])> {
        let positions = self.tree.search(move |node| accepts(node.bounds)).flatten();
        let edges = positions.map(|at| (at, self.edges[at]));
        edges.filter(move |&(_, edge)| accepts(Rect::of_segment(edge)))
    }

    /// The runs that may graze a straight line.
    #[inline]
    fn runs_along(&self, from: Point2, to: Point2) -> impl Iterator<Item = &[[Point2; 2]]> {
        let margin = GRAZE * self.tolerance;
        let runs = self.tree.search(move |node| node.bounds.grown(margin).meets_segment(from, to));
        runs.map(|run| &self.edges[run])
    }

    /// How far from the rim a point still counts as on it: about a billionth of its size.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// The corners that point inward, which are all that a shortest path can bend at.
    pub fn inward_corners(&self) -> impl ExactSizeIterator<Item = Point2> {
        self.reflex.iter().map(|corner| corner.at)
    }

    /// Its area.
    pub fn area(&self) -> f64 {
        self.area
    }

    /// Whether every straight line between two of its points stays inside.
    #[inline]
    pub fn is_convex(&self) -> bool {
        self.is_convex
    }

    /// Whether `point` is inside or on the rim.
    #[inline]
    pub fn contains(&self, point: Point2) -> bool {
        self.winds_around(point)
            || self
                .tree
                .search(|node| node.bounds.grown(self.tolerance).contains(point))
                .any(|run| self.edges[run].iter().any(|&edge| self.is_near(edge, point)))
    }

    /// Whether a ray eastward from `point` crosses the rim an odd number of times.
    #[inline]
    fn winds_around(&self, point: Point2) -> bool {
        let straddles = |a: Point2, b: Point2| (a.y > point.y) != (b.y > point.y);
        let is_crossed = |&&[a, b]: &&[Point2; 2]| {
            straddles(a, b) & (((b - a).cross(point - a) > 0.0) == (b.y > a.y))
        };
        let mut chains_crossed = 0;
        let runs = self.tree.search(|node| {
            // The root may be several rings, and has no ends.
            let is_chain = !node.chain.is_empty() && node.chain.len() < self.edges.len();
            if is_chain && point.x < node.bounds.min.x {
                let start = self.edges[node.chain.start][0];
                let end = self.edges[node.chain.end - 1][1];
                chains_crossed += usize::from(straddles(start, end));
            }
            node.bounds.contains(point)
        });
        let edges_crossed: usize =
            runs.map(|run| self.edges[run].iter().filter(is_crossed).count()).sum();
        (chains_crossed + edges_crossed) % 2 == 1
    }

    fn is_near(&self, edge: [Point2; 2], point: Point2) -> bool {
        let miss = foot(edge, point) - point;
        miss.dot(miss) <= self.tolerance * self.tolerance
    }

    /// Its nearest point to `point`, which is that point itself if it is inside.
    pub fn nearest(&self, point: Point2) -> Point2 {
        if self.contains(point) { point } else { self.nearest_on_rim(point) }
    }

    /// A point that stands for it: its centroid if that is well inside, or else the middle of a chord
    /// that is far from the rim.
    pub fn middle(&self) -> Point2 {
        let Rect { min, max } = self.bounds();
        let moment = |&[a, b]: &[Point2; 2]| (a + b - min - min) * (a - min).cross(b - min);
        let moments = self.edges.iter().map(moment).fold(Point2::default(), |sum, it| sum + it);
        let centroid = min + moments * (6.0 * self.area).recip();
        let clearance = |point: Point2| match self.winds_around(point) {
            true => self.nearest_on_rim(point).distance(point),
            false => 0.0,
        };
        let mut best = (self.edges[0][0], 0.0);
        for share in [0.5, 0.3, 0.7, 0.1, 0.9] {
            let at = min + (max - min) * share;
            for [from, to] in [[[min.x, at.y], [max.x, at.y]], [[at.x, min.y], [at.x, max.y]]] {
                let [from, to] = [from, to].map(Point2::from);
                self.stretches(from, to, |[start, end]| {
                    let middle = from + (to - from) * start.midpoint(end);
                    let room = clearance(middle);
                    best = if room > best.1 { (middle, room) } else { best };
                });
            }
        }
        if clearance(centroid) > best.1 / 4.0 { centroid } else { best.0 }
    }

    /// The rim's nearest point to `point`.
    pub fn nearest_on_rim(&self, point: Point2) -> Point2 {
        let corner = self.edges[0][0];
        let mut best = (corner, (corner - point).dot(corner - point));
        self.approach(0, point, &mut best);
        best.0
    }

    /// Lowers `best`, a point of the rim and the square of its distance, by the edges under a node.
    fn approach(&self, at: usize, point: Point2, best: &mut (Point2, f64)) {
        let square = |other: Point2| (other - point).dot(other - point);
        let node = self.tree.node(at);
        if node.is_run() {
            for &edge in &self.edges[node.chain.clone()] {
                let foot = foot(edge, point);
                if square(foot) < best.1 {
                    *best = (foot, square(foot));
                }
            }
            return;
        }
        let with_floor = |child| (child, square(self.tree.node(child).bounds.nearest(point)));
        let mut children = self.tree.children(at).map(with_floor);
        if children[1].1 < children[0].1 {
            children.reverse();
        }
        for (child, floor) in children {
            if floor < best.1 {
                self.approach(child, point, best);
            }
        }
    }

    /// The edges that may graze or cross a straight line.
    #[inline]
    fn passings(&self, from: Point2, to: Point2) -> impl Iterator<Item = Passing> {
        let way = to - from;
        let margin = self.tolerance * from.distance(to);
        self.runs_along(from, to).flatten().map(move |&edge| {
            let [start, end] = edge.map(|corner| way.cross(corner - from));
            let is_crossed = start * end < 0.0 && start.abs().min(end.abs()) > margin;
            let crossing = is_crossed.then(|| start / (start - end));
            Passing { edge, is_grazed: start.abs() <= GRAZE * margin, crossing }
        })
    }

    /// Reports the parts of a straight line that are inside or on the rim, in order, as shares of the
    /// way along it.
    pub fn stretches(&self, from: Point2, to: Point2, mut report: impl FnMut([f64; 2])) {
        let way = to - from;
        let length = from.distance(to);
        let mut cuts = SmallVec::<[f64; 16]>::new();
        let mut cut_at = |point: Point2| {
            let share = way.dot(point - from) / (length * length);
            cuts.extend((share > 0.0 && share < 1.0).then_some(share));
        };
        for Passing { edge: [a, b], is_grazed, crossing } in self.passings(from, to) {
            if is_grazed {
                cut_at(a);
            }
            if let Some(share) = crossing {
                cut_at(a + (b - a) * share);
            }
        }
        cuts.sort_unstable_by(f64::total_cmp);
        let mut start = 0.0;
        for end in cuts.into_iter().chain([1.0]) {
            if end > start && self.contains(from + way * ((start + end) / 2.0)) {
                report([start, end]);
            }
            start = end;
        }
    }

    /// Whether the straight line between two of its points stays inside. It may touch the rim.
    pub fn holds_segment(&self, from: Point2, to: Point2) -> bool {
        let way = to - from;
        let length = from.distance(to);
        if self.is_convex() || length <= self.tolerance {
            return true;
        }
        // Where the line grazes a corner it may leave without crossing an edge, so each stretch
        // between such corners is tested at its middle.
        let mut grazes = Vec::new();
        for Passing { edge: [a, b], is_grazed, crossing } in self.passings(from, to) {
            if is_grazed {
                grazes.extend(
                    Some(way.dot(a - from) / (length * length))
                        .filter(|share| (0.0..1.0).contains(share)),
                );
            }
            if crossing.is_some() {
                let [first, last] = [from, to].map(|point| (b - a).cross(point - a));
                if first * last < 0.0
                    && first.abs().min(last.abs()) > self.tolerance * a.distance(b)
                {
                    return false;
                }
            }
        }
        grazes.sort_unstable_by(f64::total_cmp);
        let mut last = 0.0;
        grazes.into_iter().chain([1.0]).all(|share| {
            self.contains(from + way * ((std::mem::replace(&mut last, share) + share) / 2.0))
        })
    }
}
