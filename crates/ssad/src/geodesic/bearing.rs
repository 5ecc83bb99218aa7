//! Paths that outlive their sweep, at eight bytes a vertex.

use std::f64::consts::PI;

use graph::{NodeId, Place};

use super::labels::OriginKind;
use super::surface::NONE;
use super::trace::Ray;
use super::{GeodesicSurface, GeodesicSweep};

const STEPS_A_RADIAN: f64 = u32::MAX as f64 / PI;

impl GeodesicSweep<'_> {
    /// The direction in which the shortest path to a settled vertex arrives, when the sources are
    /// vertices. Only [`GeodesicSurface::follow_bearings`] can read the two numbers.
    pub fn bearing(&self, vertex: NodeId) -> Option<[u32; 2]> {
        let (_, arrival) = self.vertex(vertex)?;
        // A side and an angle in its frame, or else `NONE` and the neighbour that the path came from.
        if arrival.side != NONE {
            let apex = self.0.surface.apex(arrival.side);
            let angle = (apex.1 + arrival.depth).atan2(apex.0 - arrival.x);
            return Some([arrival.side, (angle * STEPS_A_RADIAN).round() as u32]);
        }
        match self.0.front.origins[arrival.origin as usize].kind {
            OriginKind::Vertex(neighbour) => Some([NONE, neighbour]),
            _ => Some([NONE, NONE]),
        }
    }
}

impl GeodesicSurface {
    /// Adds the places from a [welded](Self::welded) vertex back to a source of a sweep that is
    /// over. `label` gives each vertex's [bearing](GeodesicSweep::bearing) and distance, by number.
    ///
    /// Bearings are rounded, so a ray can go astray. That may give `None`, or a longer path: the
    /// caller must check its end and its length.
    pub fn follow_bearings(
        &self,
        mut vertex: u32,
        label: impl Fn(u32) -> ([u32; 2], f64),
        places: &mut Vec<Place>,
    ) -> Option<()> {
        let surface = &*self.0;
        let most_places = places.len() + surface.sides.len();
        'stretches: while places.len() < most_places {
            places.push(NodeId::new(vertex).into());
            let ([side, angle], length) = label(vertex);
            if side == NONE {
                match surface.welded.get(angle as usize) {
                    Some(&neighbour) => vertex = neighbour,
                    None => return Some(()),
                }
                continue;
            }
            let base = surface.sides.get(side as usize).filter(|base| base.start != NONE)?;
            let apex = surface.apex(side);
            let (sin, cos) = (f64::from(angle) / STEPS_A_RADIAN).sin_cos();
            let at = (apex.0 - apex.1 * cos / sin).max(0.0).min(base.length);
            let mut ray = Ray { side, at, x: apex.0 - length * cos, depth: length * sin - apex.1 };
            let is_nearer = |other: u32| label(other).1 < length;
            while ray.depth > 0.0 && places.len() < most_places {
                let met = ray.ends_met(surface, length).find(|&end| is_nearer(end));
                let twin = surface.twins(ray.side).next();
                let onward = match met {
                    Some(end) => Err(end),
                    None => {
                        places.push(surface.place_on(ray.side, ray.at));
                        ray.cross(surface, twin?, length, is_nearer)
                    }
                };
                match onward {
                    Ok(onward) => ray = onward,
                    Err(met) => {
                        vertex = met;
                        continue 'stretches;
                    }
                }
            }
            break;
        }
        None
    }
}
