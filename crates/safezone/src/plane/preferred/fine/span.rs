//! A part of a rim, and how far it strays from its chord.

use std::ops::Range;

use geom::{Disc, Point2, Polygon, Rect, Shape, foot};
use smallvec::{SmallVec, smallvec};

use super::cuts::{arc_cut, edge_cut};

/// A ring of this many edges or fewer starts as its edges.
const FEW_EDGES: usize = 8;

/// What a span follows between its ends.
#[derive(Clone, Debug)]
pub(super) enum Course {
    /// An end of the query, a polygon's reflex corner, or where two rims meet.
    Point,
    /// Part of a polygon's edge.
    Edge,
    /// Up to a quarter of a circle, anticlockwise.
    Arc(Disc),
    /// Two or more of a polygon's edges, and the one before them.
    Chain(Range<usize>, [Point2; 2]),
}

/// A set of places where a line may bend. On a rim, the zone is to its left.
///
/// Each of its points has a *foot*, the nearest point of the chord.
#[derive(Clone, Debug)]
pub(super) struct Span {
    pub ends: [Point2; 2],
    pub course: Course,
    pub length: f64,
    /// The chord's direction.
    pub heading: Point2,
    /// How far a point is from its foot at most: to the left, to the right, and along the chord.
    left: f64,
    right: f64,
    along: f64,
    /// From each end, the least and greatest slope at which a point is seen, beside the chord.
    wedges: [Option<[f64; 2]>; 2],
    /// The rim's outward normals turn anticlockwise from the first of these to the second, by under 180°.
    /// They include those of a convex corner at its start. At a reflex corner they are its two sides'.
    pub normals: Option<[Point2; 2]>,
    /// Whether a line may bend on it and stay inside its zone.
    pub has_reflex_corner: bool,
}

/// A number for each pair of two spans' ends: by the end of the first, and then of the second.
pub(super) type Weights = [[f64; 2]; 2];

pub(super) fn each(weight: impl Fn(usize, usize) -> f64) -> Weights {
    [[weight(0, 0), weight(0, 1)], [weight(1, 0), weight(1, 1)]]
}

fn right_of(way: Point2) -> Point2 {
    Point2::new(way.y, -way.x)
}

/// The unit vector, or any if there is no direction.
pub(super) fn unit(way: Point2) -> Point2 {
    let length = way.length();
    if length > 0.0 { way * length.recip() } else { Point2::new(1.0, 0.0) }
}

/// Whether the rim turns away from the zone between two edges.
fn is_reflex([a, b]: [Point2; 2], [c, d]: [Point2; 2]) -> bool {
    let turn = (b - a).cross(d - c);
    turn < 0.0 || (turn == 0.0 && (b - a).dot(d - c) < 0.0)
}

/// The least and greatest slope of `ways` beside `heading`, unless one of them does not go forward.
fn slopes(heading: Point2, ways: impl Iterator<Item = Point2>) -> Option<[f64; 2]> {
    let mut range = [0.0_f64; 2];
    for way in ways {
        let forward = heading.dot(way);
        (forward > 0.0).then_some(())?;
        let slope = heading.cross(way) / forward;
        range = [range[0].min(slope), range[1].max(slope)];
    }
    Some(range)
}

impl Span {
    fn straight(ends: [Point2; 2], course: Course) -> Self {
        let heading = unit(ends[1] - ends[0]);
        Self {
            ends,
            length: ends[0].distance(ends[1]),
            heading,
            left: 0.0,
            right: 0.0,
            along: 0.0,
            wedges: [Some([0.0; 2]); 2],
            normals: None,
            has_reflex_corner: false,
            course,
        }
    }

    pub(super) fn point(point: Point2) -> Self {
        Self::straight([point; 2], Course::Point)
    }

    /// A reflex corner, between rims that have these outward normals.
    pub(super) fn pivot(point: Point2, normals: [Point2; 2]) -> Self {
        Self { normals: Some(normals), ..Self::point(point) }
    }

    /// The corner between two edges, if it is reflex.
    fn between_edges(before: [Point2; 2], after: [Point2; 2]) -> Option<Self> {
        let normals = [before, after].map(|[a, b]| right_of(unit(b - a)));
        is_reflex(before, after).then(|| Self::pivot(after[0], normals))
    }

    /// The arc between two outward normals.
    fn arc(disc: Disc, normals: [Point2; 2]) -> Self {
        let half_chord = normals[0].distance(normals[1]) / 2.0;
        let squared = half_chord * half_chord;
        let cosine = (1.0 - squared).sqrt();
        let slope = half_chord / cosine;
        let ends = normals.map(|normal| disc.centre + normal * disc.radius);
        Self {
            right: disc.radius * squared / (1.0 + cosine),
            wedges: [Some([-slope, 0.0]), Some([0.0, slope])],
            normals: Some(normals),
            ..Self::straight(ends, Course::Arc(disc))
        }
    }

    /// The span of some edges of a ring, which follow the edge `before`.
    fn of_edges(polygon: &Polygon, range: Range<usize>, before: [Point2; 2]) -> Self {
        let edges = &polygon.edges()[range.clone()];
        let lead = (!is_reflex(before, edges[0])).then(|| before[1] - before[0]);
        if let [edge] = *edges {
            let own = right_of(unit(edge[1] - edge[0]));
            let first = lead.map_or(own, |way| right_of(unit(way)));
            return Self { normals: Some([first, own]), ..Self::straight(edge, Course::Edge) };
        }
        let ends = [edges[0][0], edges[edges.len() - 1][1]];
        let mut span = Self::straight(ends, Course::Chain(range, before));
        let heading = span.heading;
        let corners = edges[1..].iter().map(|edge| edge[0]);
        for offset in corners.clone().map(|corner| corner - ends[0]) {
            span.left = span.left.max(heading.cross(offset));
            span.right = span.right.max(-heading.cross(offset));
            let forward = heading.dot(offset);
            span.along = span.along.max(-forward).max(forward - span.length);
        }
        span.wedges = [
            slopes(heading, corners.clone().map(|corner| corner - ends[0])),
            slopes(heading, corners.map(|corner| ends[1] - corner)),
        ];
        let normal = |slope: f64| right_of(unit(heading - right_of(heading) * slope));
        let ways = edges.iter().map(|&[a, b]| b - a).chain(lead);
        span.normals = slopes(heading, ways).map(|range| range.map(normal));
        span.has_reflex_corner = edges.windows(2).any(|pair| is_reflex(pair[0], pair[1]));
        span
    }

    /// Adds spans that make up a shape's rim.
    pub(super) fn extend_round(spans: &mut Vec<Self>, shape: &Shape) {
        let polygon = match shape {
            Shape::Polygon(polygon) => polygon,
            Shape::Disc(disc) => {
                let ways = [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0], [1.0, 0.0]];
                let ways = ways.map(Point2::from);
                return spans.extend(ways.windows(2).map(|it| Self::arc(*disc, [it[0], it[1]])));
            }
        };
        let mut first = 0;
        for ring in polygon.rings() {
            let parts = if ring.len() <= FEW_EDGES { ring.len() } else { 4 };
            for part in 0..parts {
                let [start, end] = [part, part + 1].map(|part| ring.len() * part / parts);
                let before = ring[(start + ring.len() - 1) % ring.len()];
                spans.extend(Self::between_edges(before, ring[start]));
                spans.push(Self::of_edges(polygon, first + start..first + end, before));
            }
            first += ring.len();
        }
    }

    /// Its two parts, and then the corner between them if that is reflex.
    pub(super) fn split(&self, shape: Option<&Shape>) -> SmallVec<[Self; 3]> {
        match (&self.course, self.normals, shape) {
            (Course::Arc(disc), Some([first, last]), _) => {
                let middle = arc_cut([first, last]);
                smallvec![Self::arc(*disc, [first, middle]), Self::arc(*disc, [middle, last])]
            }
            (Course::Chain(range, before), _, Some(Shape::Polygon(polygon))) => {
                let edges = polygon.edges();
                // Keeping clear of the ends bounds the depth.
                let margin = (range.len() / 8).max(1);
                let stray = |&at: &usize| foot(self.ends, edges[at][0]).distance(edges[at][0]);
                let cut = (range.start + margin..=range.end - margin)
                    .max_by_key(|at| stray(at).to_bits())
                    .unwrap_or(range.start + 1);
                let mut parts: SmallVec<_> = smallvec![
                    Self::of_edges(polygon, range.start..cut, *before),
                    Self::of_edges(polygon, cut..range.end, edges[cut - 1]),
                ];
                parts.extend(Self::between_edges(edges[cut - 1], edges[cut]));
                parts
            }
            _ => {
                let [first, last] = self.ends;
                let cut = first + (last - first) * edge_cut(self.ends, self.heading);
                smallvec![self.between([first, cut]), self.between([cut, last])]
            }
        }
    }

    /// The part of an edge or an arc between two of its points.
    fn between(&self, ends: [Point2; 2]) -> Self {
        match self.course {
            Course::Arc(disc) => {
                Self { ends, ..Self::arc(disc, ends.map(|end| unit(end - disc.centre))) }
            }
            _ => {
                let has_corner = ends[0] == self.ends[0];
                let normals =
                    self.normals.map(|[first, own]| [if has_corner { first } else { own }, own]);
                Self { ends, length: ends[0].distance(ends[1]), normals, ..self.clone() }
            }
        }
    }

    /// Cuts an edge or an arc at one of its points: what is more than `gap` before it, the point, and
    /// what is more than `gap` after it.
    pub(super) fn cut_at(&self, point: Point2, gap: f64) -> SmallVec<[Self; 3]> {
        let tangent = match self.course {
            Course::Arc(disc) => right_of(unit(disc.centre - point)),
            _ => self.heading,
        };
        let [first, last] = self.ends;
        let before = (first.distance(point) > 2.0 * gap).then(|| [first, point - tangent * gap]);
        let after = (last.distance(point) > 2.0 * gap).then(|| [point + tangent * gap, last]);
        let sides = before.into_iter().chain(after).map(|ends| self.between(ends));
        sides.chain([Self::point(point)]).collect()
    }

    /// Takes a lower bound that is linear in the foot, by its values at the ends, to a part of the span.
    pub(super) fn pass_on(&self, [first, last]: [f64; 2], part: &Self) -> [f64; 2] {
        if self.along > 0.0 || self.length == 0.0 {
            return [first.min(last); 2];
        }
        let gradient = self.heading * ((first - last) / self.length);
        part.ceiling(self.ends[0], gradient).map(|fall| first - fall)
    }

    #[inline]
    pub(super) fn middle(&self) -> Point2 {
        (self.ends[0] + self.ends[1]) * 0.5
    }

    /// No point is farther than this from its foot.
    #[inline]
    pub(super) fn stray(&self) -> f64 {
        self.left.max(self.right) + self.along
    }

    /// No point is farther than this from the middle of the chord.
    #[inline]
    pub(super) fn radius(&self) -> f64 {
        Point2::new(self.length / 2.0 + self.along, self.left.max(self.right)).length()
    }

    pub(super) fn bounds(&self) -> Rect {
        Rect::of_segment(self.ends).grown(self.stray())
    }

    /// How far a point may be beyond its foot in the direction `way`.
    #[inline]
    pub(super) fn reach(&self, way: Point2) -> f64 {
        let leftward = self.heading.cross(way);
        let aside = (self.left * leftward).max(-self.right * leftward);
        aside + self.along * self.heading.dot(way).abs()
    }

    /// Heights at the two ends, between which the height at a point's foot is no less than how far
    /// that point is from `origin` in the direction `way`.
    #[inline]
    pub(super) fn ceiling(&self, origin: Point2, way: Point2) -> [f64; 2] {
        let reach = self.reach(way);
        self.ends.map(|end| way.dot(end - origin) + reach)
    }

    /// Such heights that are exact at the foremost end, if no point is ahead of that end.
    pub(super) fn tight_ceiling(&self, origin: Point2, way: Point2) -> Option<[f64; 2]> {
        let forward = self.heading.dot(way);
        let front = usize::from(forward > 0.0);
        let leftward = self.heading.cross(way) * if front == 1 { 1.0 } else { -1.0 };
        let [least, most] = self.wedges[front]?;
        let fall = forward.abs() + (least * leftward).min(most * leftward);
        let mut heights = [way.dot(self.ends[front] - origin); 2];
        heights[1 - front] -= fall * self.length;
        (fall >= 0.0).then_some(heights)
    }

    /// At least how far any of its points is from `origin` in the direction `way`.
    #[inline]
    fn front(&self, origin: Point2, way: Point2) -> f64 {
        let [first, last] = self.ceiling(origin, way);
        if first > last { first } else { last }
    }

    /// At least how far in the direction `way` a step from one of its points to one of `other`'s can go.
    #[inline]
    pub(super) fn most_progress(&self, other: &Self, way: Point2) -> f64 {
        other.front(self.ends[0], way) + self.front(self.ends[0], way * -1.0)
    }
}
