//! Shapes to avoid, and whether a point or a step touches one. The tests are exact, so no step slips
//! through the corner that two sides of a shape share.

use geom::{Point2, Rect, Units};
use rstar::primitives::{GeomWithData, Line, Rectangle};
use rstar::{AABB, RTree};

type Segment = [Point2; 2];

/// A line or an area that no path may touch, in the coordinates of the surface or the roads.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Barrier {
    /// A ring ends where it began.
    lines: Vec<Vec<Point2>>,
    is_area: bool,
}

impl Barrier {
    /// A fence or a river, of no width.
    pub fn line(corners: impl IntoIterator<Item = impl Into<Point2>>) -> Self {
        Self { lines: vec![corners.into_iter().map(Into::into).collect()], is_area: false }
    }

    /// An area with its outline. The first ring is the outer one, and the rest are holes. A ring may
    /// run either way, and need not repeat its first corner.
    pub fn polygon<Ring>(rings: impl IntoIterator<Item = Ring>) -> Self
    where
        Ring: IntoIterator<Item: Into<Point2>>,
    {
        let closed = |ring: Ring| {
            let mut corners: Vec<Point2> = ring.into_iter().map(Into::into).collect();
            corners.extend(corners.first().copied().filter(|first| corners.last() != Some(first)));
            corners
        };
        Self { lines: rings.into_iter().map(closed).collect(), is_area: true }
    }

    /// The rectangle around it. `None` if it has no corner.
    pub fn bounds(&self) -> Option<Rect> {
        Rect::around(self.lines.iter().flatten().copied())
    }

    /// Its one line, or its rings, each of which ends where it began.
    pub fn lines(&self) -> &[Vec<Point2>] {
        &self.lines
    }

    /// Whether it is a polygon.
    pub fn is_area(&self) -> bool {
        self.is_area
    }

    pub(crate) fn is_usable(&self) -> bool {
        self.lines.iter().flatten().all(|corner| corner.is_finite()) && self.bounds().is_some()
    }

    /// A line of one corner is a segment of no length.
    fn segments(&self) -> impl Iterator<Item = Segment> + '_ {
        self.lines.iter().flat_map(|line| {
            let lone = line.first().filter(|_| line.len() == 1).map(|&corner| [corner; 2]);
            line.windows(2).map(|ends| [ends[0], ends[1]]).chain(lone)
        })
    }
}

#[cfg(feature = "geo-types")]
impl From<&geo_types::LineString> for Barrier {
    fn from(line: &geo_types::LineString) -> Self {
        Self::line(line.coords().copied())
    }
}

#[cfg(feature = "geo-types")]
impl From<&geo_types::Polygon> for Barrier {
    fn from(polygon: &geo_types::Polygon) -> Self {
        let rings = std::iter::once(polygon.exterior()).chain(polygon.interiors());
        Self::polygon(rings.map(|ring| ring.coords().copied()))
    }
}

/// The barriers near a surface, ready to be asked. Each has a number, which its sides carry.
#[derive(Debug)]
pub(crate) struct BarrierIndex {
    sides: RTree<GeomWithData<Line<[f64; 2]>, usize>>,
    areas: RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>,
    /// How many numbers in a row stand for one barrier.
    copies: usize,
}

impl BarrierIndex {
    /// On the globe a shape is also tried a whole turn east and west, since surfaces number their
    /// longitudes from -180 or from 0.
    pub(crate) fn new(barriers: &[Barrier], units: Units, surface: Rect) -> Self {
        let shifts = units.full_turn().map_or(vec![0.0], |turn| vec![0.0, -turn, turn]);
        // A step across the antimeridian leaves the surface's own rectangle.
        let margin = if units.full_turn().is_some() { surface.width() } else { 0.0 };
        let near = surface.grown(margin);
        let copies = barriers.iter().flat_map(|barrier| shifts.iter().map(move |&x| (barrier, x)));

        let mut sides = Vec::new();
        let mut areas = Vec::new();
        for (number, (barrier, shift)) in copies.enumerate() {
            let moved = |corner: Point2| Point2::new(corner.x + shift, corner.y);
            let Some(Rect { min, max }) = barrier.bounds() else { continue };
            if !near.meets(Rect { min: moved(min), max: moved(max) }) {
                continue;
            }
            let side = |[a, b]: Segment| Line::new(moved(a).into(), moved(b).into());
            sides.extend(barrier.segments().map(|ends| GeomWithData::new(side(ends), number)));
            if barrier.is_area {
                let bounds = Rectangle::from_corners(moved(min).into(), moved(max).into());
                areas.push(GeomWithData::new(bounds, number));
            }
        }
        Self {
            sides: RTree::bulk_load(sides),
            areas: RTree::bulk_load(areas),
            copies: shifts.len(),
        }
    }

    /// The sides whose rectangles meet the one between two corners, each with its barrier's number.
    fn sides_near(&self, [a, b]: Segment) -> impl Iterator<Item = (Segment, usize)> + '_ {
        let found =
            self.sides.locate_in_envelope_intersecting(AABB::from_corners(a.into(), b.into()));
        found.map(|side| ([side.geom().from.into(), side.geom().to.into()], side.data))
    }

    /// Whether any side may pass through the rectangle. If none does, no step in it touches one.
    pub(crate) fn may_cross(&self, Rect { min, max }: Rect) -> bool {
        self.sides_near([min, max]).next().is_some()
    }

    /// Whether a step touches a line, or the outline of an area.
    pub(super) fn touches(&self, step: Segment) -> bool {
        self.touched(step).is_some()
    }

    /// The position in the list of a barrier that a step [touches](Self::touches).
    pub(crate) fn touched(&self, step: Segment) -> Option<usize> {
        let is_touched = |side| straddles(side, step) && straddles(step, side);
        let (_, number) = self.sides_near(step).find(|&(side, _)| is_touched(side))?;
        Some(number / self.copies)
    }

    /// Whether a triangle, with its outline, has any point in common with a barrier.
    pub(crate) fn meets_triangle(&self, [a, b, c]: [Point2; 3]) -> bool {
        let edges = [[a, b], [b, c], [c, a]];
        let holds = |point: Point2| {
            let turns = edges.map(|edge| side_of(edge, point));
            turns.iter().all(|&turn| turn > 0.0) || turns.iter().all(|&turn| turn < 0.0)
        };
        let bounds = Rect::of_segment([a, b]).union(Rect::of_segment([c, c]));
        let is_crossed = || edges.into_iter().any(|edge| self.touches(edge));
        let holds_side =
            || self.sides_near([bounds.min, bounds.max]).any(|(side, _)| holds(side[0]));
        (self.may_cross(bounds) && (is_crossed() || holds_side())) || self.enclosing(a).is_some()
    }

    /// Whether a point is on a line, or on or in an area.
    pub(super) fn covers(&self, point: Point2) -> bool {
        self.covering(point).is_some()
    }

    /// The position in the list of a barrier that [covers](Self::covers) a point.
    pub(crate) fn covering(&self, point: Point2) -> Option<usize> {
        self.touched([point; 2]).or_else(|| self.enclosing(point))
    }

    /// The same, for a point that is on no side.
    pub(crate) fn enclosing(&self, point: Point2) -> Option<usize> {
        let is_inside = |area: &&GeomWithData<Rectangle<[f64; 2]>, usize>| {
            let ray = [point, Point2::new(area.geom().upper()[0], point.y)];
            let own_sides = self.sides_near(ray).filter(|&(_, number)| number == area.data);
            own_sides.filter(|&(side, _)| passes_east_of(side, point)).count() % 2 == 1
        };
        let around = AABB::from_point(point.into());
        let area = self.areas.locate_in_envelope_intersecting(around).find(is_inside)?;
        Some(area.data / self.copies)
    }
}

/// Positive if `point` is left of the line, and zero exactly when it is on it.
fn side_of([a, b]: Segment, point: Point2) -> f64 {
    let [a, b, point] = [a, b, point].map(|Point2 { x, y }| robust::Coord { x, y });
    robust::orient2d(a, b, point)
}

/// Whether a segment's ends are not both strictly to one side of a line. Two segments whose
/// rectangles meet touch exactly when each straddles the other.
fn straddles(ends: Segment, line: Segment) -> bool {
    let [first, second] = ends.map(|end| side_of(line, end));
    first.min(second) <= 0.0 && first.max(second) >= 0.0
}

/// A side has its lower end and not its upper, so a ray through a corner counts it once.
fn passes_east_of([a, b]: Segment, point: Point2) -> bool {
    let upward = if a.y < b.y { [a, b] } else { [b, a] };
    (upward[0].y..upward[1].y).contains(&point.y) && side_of(upward, point) > 0.0
}

#[cfg(test)]
mod tests {
    use super::*;

    fn index(barrier: Barrier) -> BarrierIndex {
        let everywhere = Rect { min: Point2::new(-99.0, -99.0), max: Point2::new(99.0, 99.0) };
        BarrierIndex::new(&[barrier], Units::METRES, everywhere)
    }

    #[test]
    fn a_step_touches_a_line_at_its_end_or_along_it_but_not_beyond_it() {
        let fence = index(Barrier::line([[0.0, 0.0], [4.0, 4.0]]));
        let touches = |step: [[f64; 2]; 2]| fence.touches(step.map(Point2::from));
        assert!(touches([[3.0, 5.0], [5.0, 3.0]]) && touches([[4.0, 4.0], [6.0, 6.0]]));
        assert!(!touches([[4.5, 4.5], [6.0, 6.0]]) && !touches([[0.0, 1.0], [3.0, 4.0]]));
    }

    #[test]
    fn an_area_covers_its_outline_and_not_its_hole() {
        let diamond = |r: f64| [[r, 0.0], [0.0, r], [-r, 0.0], [0.0, -r]];
        let lake = index(Barrier::polygon([diamond(4.0), diamond(2.0)]));
        let covered = [-5.0, -4.0, -3.0, -2.0, 0.0, 3.0].map(|x| lake.covers(Point2::new(x, 0.0)));
        assert_eq!(covered, [false, true, true, true, false, true]);
    }
}
