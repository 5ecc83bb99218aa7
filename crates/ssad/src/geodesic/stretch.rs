//! Paths that outlive their sweep and can be mended, as a tree of straight stretches between vertices.

use std::ops::ControlFlow;

use graph::{NodeId, Place, Point2};

use super::front::{Fence, Run};
use super::labels::OriginKind;
use super::surface::{NONE, Surface, next, previous};
use super::{GeodesicSurface, GeodesicSweep, Geodesics};

/// How a vertex's path begins. It sets off by `heading` and runs straight until it enters a face that
/// has the vertex `to` as a corner, and then goes to that corner.
///
/// It holds on any surface on which the faces that it crosses are the same and in the same order.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stretch {
    /// No vertex, at a source or where there is no path.
    pub to: u32,
    /// The faces at the vertex share out the numbers evenly, each along its far side.
    pub heading: u32,
}

impl Stretch {
    /// At a source, or where there is no path.
    pub const NONE: Self = Self { to: NONE, heading: 0 };
}

/// What a walk comes to.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub enum Sight {
    /// A corner of a face that it has entered, and the way there.
    Corner(u32, Leg),
    /// The edge that it leaves the face by.
    Edge(Gate),
}

/// An edge that a walk crosses, unfolded so that the walk runs from the origin along the x-axis.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Gate {
    /// The vertices to its right and to its left.
    pub ends: [u32; 2],
    /// In the face behind it.
    side: u32,
    length: f64,
    right_end: Point2,
    /// A unit vector along it.
    leftward: Point2,
}

/// A walk as far as a gate, and then straight to a corner. Few are ever measured.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Leg {
    gate: Option<Gate>,
    corner: Point2,
}

impl Gate {
    /// From end to end.
    #[inline]
    pub fn length(&self) -> f64 {
        self.length
    }

    /// The walk has come at least this far.
    #[inline]
    pub fn least_walked(&self) -> f64 {
        self.right_end.x - self.length
    }

    /// How far from its right end the walk passes.
    #[inline]
    fn passed_at(&self) -> f64 {
        (-self.right_end.y / self.leftward.y).max(0.0).min(self.length)
    }
}

impl Leg {
    /// From the start of the walk.
    #[inline]
    pub fn length(&self) -> f64 {
        let at = |gate: Gate| gate.right_end + gate.leftward * gate.passed_at();
        let turn = self.gate.map_or(Point2::default(), at);
        turn.length() + turn.distance(self.corner)
    }
}

/// `vector`, turned to the left by the angle that has this cosine and sine.
#[inline]
fn turned(vector: Point2, cos: f64, sin: f64) -> Point2 {
    Point2::new(vector.x * cos - vector.y * sin, vector.x * sin + vector.y * cos)
}

impl Surface {
    fn headings_a_corner(&self, vertex: u32) -> u32 {
        u32::MAX / self.corners_at(vertex).len().max(1) as u32
    }

    /// From `vertex` toward the point at this share of the side opposite its `corner`.
    fn heading(&self, vertex: u32, corner: u32, share: f64) -> Option<u32> {
        let position = self.corners_at(vertex).iter().position(|&other| other == corner)?;
        let steps = self.headings_a_corner(vertex);
        let step = (share.clamp(0.0, 1.0) * f64::from(steps - 1)).round() as u32;
        Some(position as u32 * steps + step)
    }

    /// The first gate of a heading.
    #[inline]
    fn set_off(&self, vertex: u32, heading: u32) -> Option<Gate> {
        let steps = self.headings_a_corner(vertex);
        let side = next(*self.corners_at(vertex).get((heading / steps) as usize)?);
        let length = self.side(side).length;
        let at = length * f64::from(heading % steps) / f64::from(steps - 1);
        // In the side's frame the walk goes down from the apex, so the side's start is to its right.
        let apex = Point2::from(self.apex(side));
        let ahead = Point2::new(at, 0.0) - apex;
        let ahead = ahead * ahead.length().recip();
        let unfolded = |vector: Point2| turned(vector, ahead.x, -ahead.y);
        let right_end = unfolded(Point2::default() - apex);
        let leftward = unfolded(Point2::new(1.0, 0.0));
        Some(Gate { ends: self.ends(side), side, length, right_end, leftward })
    }

    /// The far corner of the face beyond a gate, where that is, and the next gate.
    #[inline]
    fn pass(&self, gate: &Gate) -> Option<(u32, Point2, Gate)> {
        let Gate { ends: [right, left], right_end, leftward, .. } = *gate;
        let twin = self.twins(gate.side).next()?;
        let [at_right, to_right, at_left, to_left] = match self.side(twin).start == right {
            true => [twin, previous(twin), next(twin), next(twin)],
            false => [next(twin), next(twin), twin, previous(twin)],
        };
        let apex = self.side(previous(twin)).start;
        let length = self.side(to_right).length;
        let to_apex = turned(leftward, self.side(at_right).cos, -self.side(at_right).sin);
        let position = right_end + to_apex * length;
        let onward = if position.y > 0.0 {
            Gate { ends: [right, apex], side: to_right, length, right_end, leftward: to_apex }
        } else {
            let leftward = turned(leftward, self.side(at_left).cos, self.side(at_left).sin);
            let length = self.side(to_left).length;
            Gate { ends: [apex, left], side: to_left, length, right_end: position, leftward }
        };
        Some((apex, position, onward))
    }
}

impl GeodesicSurface {
    /// Goes straight from a [welded](Self::welded) vertex until `visit` breaks. `None` if it comes to
    /// the rim first, or has gone further than `limit`.
    #[doc(hidden)]
    #[inline]
    pub fn walk<T>(
        &self,
        vertex: u32,
        heading: u32,
        limit: f64,
        mut visit: impl FnMut(Sight) -> ControlFlow<T>,
    ) -> Option<T> {
        let surface = &*self.0;
        let mut gate = surface.set_off(vertex, heading)?;
        let positions = [gate.right_end, gate.right_end + gate.leftward * gate.length];
        for (end, corner) in gate.ends.into_iter().zip(positions) {
            if let ControlFlow::Break(found) = visit(Sight::Corner(end, Leg { gate: None, corner }))
            {
                return Some(found);
            }
        }
        // Slivers can lead a ray in circles, but no shortest path crosses a face twice.
        for _ in 0..surface.sides.len() {
            if let ControlFlow::Break(found) = visit(Sight::Edge(gate)) {
                return Some(found);
            }
            let is_within_limit = gate.least_walked() <= limit;
            let (apex, corner, onward) = surface.pass(&gate).filter(|_| is_within_limit)?;
            let leg = Leg { gate: Some(gate), corner };
            if let ControlFlow::Break(found) = visit(Sight::Corner(apex, leg)) {
                return Some(found);
            }
            gate = onward;
        }
        None
    }

    /// Adds the places of a vertex's stretch, without its ends, and returns its length. A heading is
    /// rounded and does not choose among the faces of a branching edge, so a stretch can go astray.
    /// That gives `None` once it is longer than `limit`.
    #[doc(hidden)]
    pub fn follow_stretch(
        &self,
        vertex: u32,
        Stretch { to, heading }: Stretch,
        limit: f64,
        places: &mut Vec<Place>,
    ) -> Option<f64> {
        let length = self.walk(vertex, heading, limit, |sight| match sight {
            Sight::Corner(corner, leg) if corner == to => ControlFlow::Break(leg.length()),
            Sight::Corner(..) => ControlFlow::Continue(()),
            Sight::Edge(gate) => {
                let starts_right = self.0.side(gate.side).start == gate.ends[0];
                let at =
                    if starts_right { gate.passed_at() } else { gate.length - gate.passed_at() };
                places.push(self.0.place_on(gate.side, at));
                ControlFlow::Continue(())
            }
        });
        length.filter(|&length| length <= limit)
    }

    /// The other corners of each face at a [welded](Self::welded) vertex.
    #[doc(hidden)]
    #[inline]
    pub fn far_sides(&self, vertex: u32) -> impl Iterator<Item = [u32; 2]> + '_ {
        self.0.corners_at(vertex).iter().map(|&corner| self.0.ends(next(corner)))
    }
}

impl GeodesicSweep<'_> {
    /// How the shortest path from a settled, [welded](GeodesicSurface::welded) vertex begins, when the
    /// sources are vertices.
    #[doc(hidden)]
    pub fn stretch(&self, vertex: u32) -> Option<Stretch> {
        let Run { front, surface, .. } = &self.0;
        let (length, &arrival) = self.vertex(NodeId::new(vertex))?;
        // A ray that grazes a vertex could be led round its wrong side, so the stretch ends there.
        let origin = match front.origins[arrival.origin as usize].kind {
            OriginKind::Source => return Some(Stretch::NONE),
            origin @ OriginKind::Vertex(_) if !arrival.may_graze => origin,
            _ => front.follow(surface, arrival, length, |_| {}),
        };
        let OriginKind::Vertex(to) = origin else { return None };
        let heading = if arrival.side == NONE {
            let is_beside = |&&corner: &&u32| surface.ends(next(corner)).contains(&to);
            surface.heading(vertex, *surface.corners_at(vertex).iter().find(is_beside)?, 0.5)
        } else {
            let share = arrival.at / surface.side(arrival.side).length;
            surface.heading(vertex, previous(arrival.side), share)
        };
        Some(Stretch { to, heading: heading? })
    }
}

impl Geodesics {
    /// Searches to the end from `seeds`, which are [welded](GeodesicSurface::welded) vertices with a
    /// distance behind each. It reaches only the vertices that are `inside`, and only across faces that
    /// have one of them as a corner.
    #[doc(hidden)]
    pub fn sweep_inside<'a>(
        &'a mut self,
        seeds: &[(u32, f64)],
        inside: Fence<'a>,
    ) -> GeodesicSweep<'a> {
        let mut sweep = self.sweep_from_all([] as [Place; 0], None);
        for &(vertex, behind) in seeds {
            sweep.0.add_source(NodeId::new(vertex).into(), behind);
        }
        sweep.0.fence = Some(inside);
        sweep.finish();
        sweep
    }
}
