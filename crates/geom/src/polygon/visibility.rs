//! The corners that a shortest path from a point can go to first.
//!
//! A shortest path bends only round a corner that points inward, and reaches it along a *tangent*: a
//! line that has both of the corner's edges on one side.
//!
//! 1. Keep the corners to which the line from the eye is a tangent.
//! 2. Sort them into sectors by their bearing.
//! 3. Drop each that is exactly behind another, since a path can as well go by that one.
//! 4. Test each edge against the corners of the sectors that it spans.
//!
//! A tangent ends inside the polygon. If it is outside anywhere, it must come back in: across an edge
//! that has its back to the eye, or by a corner. Only the second needs the slow, exact test, as does a
//! line that is only nearly a tangent.

use super::{GRAZE, Polygon};
use crate::Point2;

/// With no more corners than this, each is tested on its own.
const FEW_CORNERS: usize = 16;
/// A line that is within this many radians of an edge runs along it.
const ALONG: f64 = 1e-6;

/// A corner that points inward.
#[derive(Clone, Copy, Debug)]
pub(super) struct Corner {
    pub at: Point2,
    /// The directions of its two edges, away from it.
    arms: [Point2; 2],
}

impl Corner {
    pub(super) fn new(before: Point2, at: Point2, after: Point2) -> Self {
        Self { at, arms: [before, after].map(|end| (end - at) * end.distance(at).recip()) }
    }

    /// Whether the line from a point has an edge on each side, by however little.
    #[inline]
    fn is_entered_from(&self, point: Point2) -> bool {
        let [first, second] = self.arms.map(|arm| (self.at - point).cross(arm));
        first * second < 0.0
    }

    /// Whether the line from a point only touches it. One that all but does so counts.
    #[inline]
    pub(super) fn has_tangent_from(&self, point: Point2, tolerance: f64) -> bool {
        let way = self.at - point;
        let [first, second] = self.arms.map(|arm| way.cross(arm));
        let margin = ALONG * (way.x.abs() + way.y.abs()) + GRAZE * tolerance;
        (first * second >= 0.0) | (first.abs().min(second.abs()) <= margin)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum View {
    Clear,
    Doubtful,
    Blocked,
}

/// A corner that may be in sight.
#[derive(Clone, Copy)]
struct Target {
    corner: u32,
    sector: u32,
    /// From the eye.
    way: Point2,
    length: f64,
    view: View,
}

/// Rises from 0 to 4 as a direction turns anticlockwise from the east. It is cheaper than an angle.
#[inline]
fn bearing(way: Point2) -> f64 {
    let share = way.x / (way.x.abs() + way.y.abs()).max(f64::MIN_POSITIVE);
    if way.y >= 0.0 { 1.0 - share } else { 3.0 + share }
}

/// Targets in order of their sectors.
struct Sectors {
    targets: Vec<Target>,
    /// Where each sector's targets start, and then the end. The sectors number a power of two.
    starts: Vec<u32>,
}

impl Sectors {
    fn new(mut targets: Vec<Target>) -> Self {
        let count = (2 * targets.len()).next_power_of_two().max(8);
        let mut sectors = Self { targets: targets.clone(), starts: vec![0; count + 1] };
        for target in &mut targets {
            target.sector = sectors.sector_at(bearing(target.way)) as u32;
            sectors.starts[target.sector as usize] += 1;
        }
        (0..count).for_each(|sector| sectors.starts[sector + 1] += sectors.starts[sector]);
        for target in targets {
            let start = &mut sectors.starts[target.sector as usize];
            *start -= 1;
            sectors.targets[*start as usize] = target;
        }
        sectors
    }

    /// Sectors are centred on the axes, along which many corners lie. A bearing may be just below 0.
    #[inline]
    fn sector_at(&self, bearing: f64) -> usize {
        let count = self.starts.len() - 1;
        ((bearing + 4.0) * 0.25 * count as f64 + 0.5) as u32 as usize & (count - 1)
    }

    /// Blocks the targets that are exactly behind another.
    fn drop_those_in_line(&mut self, tolerance: f64) {
        for sector in self.targets.chunk_by_mut(|a, b| a.sector == b.sector) {
            for at in 0..sector.len() {
                let Target { way, length, .. } = sector[at];
                // One that is very near either end could turn the two halves off their tangents.
                let is_between = |other: &Target| {
                    way.cross(other.way).abs() <= 0.01 * tolerance * length
                        && (1e-4 * length..0.9999 * length).contains(&other.length)
                        && way.dot(other.way) > 0.0
                };
                if sector.iter().any(is_between) {
                    sector[at].view = View::Blocked;
                }
            }
        }
    }

    /// Tests an edge, which is given from the eye and has its back to it, against the targets.
    #[inline]
    fn hide_behind(&mut self, edge: [Point2; 2], margin: f64) {
        let first = self.sector_at(bearing(edge[1]) - ALONG);
        let last = self.sector_at(bearing(edge[0]) + ALONG);
        let start = self.starts[first] as usize;
        let end = self.starts[last + 1] as usize;
        let spans =
            if first <= last { [start..end, 0..0] } else { [start..self.targets.len(), 0..end] };
        for span in spans {
            for target in self.targets[span].iter_mut().filter(|it| it.view != View::Blocked) {
                target.view = target.view.max(target.view_past(edge, margin));
            }
        }
    }
}

impl Target {
    #[inline]
    fn view_past(&self, [a, b]: [Point2; 2], margin: f64) -> View {
        let graze = margin * self.length;
        let sides = [a, b].map(|end| self.way.cross(end));
        if sides[0].abs().min(sides[1].abs()) <= graze {
            let is_on_the_way = |end: Point2, side: f64| {
                side.abs() <= graze
                    && end != self.way
                    && (graze..self.length * self.length + graze).contains(&self.way.dot(end))
            };
            let is_grazed = is_on_the_way(a, sides[0]) || is_on_the_way(b, sides[1]);
            return if is_grazed { View::Doubtful } else { View::Clear };
        }
        let wall = b - a;
        let beyond = wall.cross(self.way - a);
        let touch = margin * (wall.x.abs() + wall.y.abs());
        if sides[0] < 0.0 || sides[1] > 0.0 || beyond < -touch {
            View::Clear
        } else if beyond > touch {
            View::Blocked
        } else {
            View::Doubtful
        }
    }
}

impl Polygon {
    /// The corners, from the one numbered `first` on, that a path from `eye` may go straight to and
    /// bend at, in order. If the eye is at a corner, the path bends at that one too.
    pub(super) fn corners_in_sight(
        &self,
        eye: Point2,
        own: Option<&Corner>,
        first: u32,
    ) -> Vec<u32> {
        let tangents = (0..).zip(&self.reflex).filter(|(_, corner)| {
            corner.has_tangent_from(eye, self.tolerance)
                & own.is_none_or(|own| own.has_tangent_from(corner.at, self.tolerance))
        });
        let is_in_sight = |corner: u32| self.holds_segment(eye, self.reflex[corner as usize].at);
        if self.reflex.len() <= FEW_CORNERS {
            let corners = tangents.map(|(number, _)| number);
            return corners.filter(|&corner| corner >= first && is_in_sight(corner)).collect();
        }
        let targets = tangents.map(|(number, corner)| Target {
            corner: number,
            sector: 0,
            way: corner.at - eye,
            length: corner.at.distance(eye),
            view: match corner.is_entered_from(eye) {
                _ if number < first => View::Blocked,
                true => View::Doubtful,
                false => View::Clear,
            },
        });
        let mut sectors = Sectors::new(targets.collect());
        sectors.drop_those_in_line(self.tolerance);
        sectors.targets.retain(|target| target.view != View::Blocked);
        let mut sectors = Sectors::new(sectors.targets);

        let margin = GRAZE * self.tolerance;
        for edge in &self.edges {
            let [a, b] = edge.map(|end| end - eye);
            if a.cross(b) < -margin * ((b.x - a.x).abs() + (b.y - a.y).abs()) {
                sectors.hide_behind([a, b], margin);
            }
        }
        let seen = sectors.targets.iter().filter(|target| match target.view {
            View::Doubtful => is_in_sight(target.corner),
            view => view == View::Clear,
        });
        let mut seen = Vec::from_iter(seen.map(|target| target.corner));
        seen.sort_unstable();
        seen
    }
}
