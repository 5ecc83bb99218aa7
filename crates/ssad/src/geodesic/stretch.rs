//! Paths that outlive their sweep and can be mended, as a tree of straight stretches between vertices.

use std::ops::ControlFlow;

use graph::{NodeId, Place};

use super::front::{Fence, Run};
use super::labels::OriginKind;
use super::surface::{NONE, Surface, next, previous};
use super::trace::Ray;
use super::window::hypot;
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
    /// A corner of a face that it has entered, with the length of the way there.
    Corner(u32, f64),
    /// The edge that it leaves the face by.
    Edge(EdgeCrossing),
}

/// Where a walk passes from one face to the next.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct EdgeCrossing {
    /// The edge's two vertices.
    pub ends: [u32; 2],
    side: u32,
    at: f64,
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

    /// The ray of a heading as it leaves its first face. Its target is `length` from the vertex.
    fn set_off(&self, vertex: u32, heading: u32, length: f64) -> Option<Ray> {
        let steps = self.headings_a_corner(vertex);
        let side = next(*self.corners_at(vertex).get((heading / steps) as usize)?);
        let at = self.side(side).length * f64::from(heading % steps) / f64::from(steps - 1);
        let apex = self.apex(side);
        let scale = length / hypot(at - apex.0, apex.1);
        Some(Ray { side, at, x: apex.0 + (at - apex.0) * scale, depth: apex.1 * (scale - 1.0) })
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
        // A target well beyond the limit stays ahead of the ray, and tells how far that has come.
        let range = 2.0 * limit;
        let mut ray = surface.set_off(vertex, heading, range)?;
        let [start, end] = surface.ends(ray.side);
        for (corner, edge) in [(start, previous(ray.side)), (end, next(ray.side))] {
            let sight = Sight::Corner(corner, surface.side(edge).length);
            if let ControlFlow::Break(found) = visit(sight) {
                return Some(found);
            }
        }
        // Slivers can lead a ray in circles, but no shortest path crosses a face twice.
        for _ in 0..surface.sides.len() {
            let Ray { side, at, .. } = ray;
            let crossing = EdgeCrossing { ends: surface.ends(side), side, at };
            if let ControlFlow::Break(found) = visit(Sight::Edge(crossing)) {
                return Some(found);
            }
            let behind = range - hypot(ray.x - at, ray.depth);
            let twin = surface.twins(side).next().filter(|_| behind <= limit && ray.depth > 0.0)?;
            let base = surface.side(twin);
            let at = if base.start == crossing.ends[0] { at } else { base.length - at };
            let apex = surface.apex(twin);
            let corner = surface.side(previous(twin)).start;
            let sight = Sight::Corner(corner, behind + hypot(apex.0 - at, apex.1));
            if let ControlFlow::Break(found) = visit(sight) {
                return Some(found);
            }
            ray = ray.cross(surface, twin, 0.0, |_| false).ok()?;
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
            Sight::Corner(corner, length) if corner == to => ControlFlow::Break(length),
            Sight::Corner(..) => ControlFlow::Continue(()),
            Sight::Edge(EdgeCrossing { side, at, .. }) => {
                places.push(self.0.place_on(side, at));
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
