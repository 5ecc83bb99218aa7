//! Where windows begin: at the sources, and at the vertices that shortest paths bend at.

use std::f64::consts::PI;

use graph::Place;

use super::front::Run;
use super::labels::{Arrival, OriginKind};
use super::surface::{NONE, Shape, Spot, next, previous};
use super::window::{Window, hypot};

/// A fan is this much wider each way than it must be, so that rounding leaves no crack beside it.
const MARGIN: f64 = 1e-6;

impl Run<'_> {
    /// Forgets the last search, in time proportional to what it visited, and opens `sources`.
    pub(super) fn start(&mut self, sources: impl IntoIterator<Item = Place>) {
        let front = &mut *self.front;
        let surface = self.surface;
        front.queue.clear();
        front.vertices.reset(surface.welded.len());
        front.targets.reset(self.targets.spots.len());
        front.origins.clear();
        front.sources.clear();
        front.passed.clear();
        sources.into_iter().for_each(|place| self.add_source(place, 0.0));
    }

    /// Only a vertex can have a distance `behind` it.
    pub(super) fn add_source(&mut self, place: Place, behind: f64) {
        let surface = self.surface;
        let spot = surface.spot(place);
        let origin = self.front.add_origin(OriginKind::Source, self.front.sources.len() as u32);
        self.front.sources.push((place, spot));
        match spot {
            Some(Spot::Vertex(vertex)) => {
                self.offer_vertex(vertex, behind, Arrival::direct(origin));
                self.schedule(vertex, behind);
            }
            Some(Spot::Face(face, weights)) => {
                for spot in surface.spots_between(surface.corners_of(face), weights) {
                    self.start_in_face(spot, origin);
                }
            }
            None => {}
        }
    }

    fn start_in_face(&mut self, spot: Spot, origin: u32) {
        let Spot::Face(face, weights) = spot else { return };
        let surface = self.surface;
        for (target, there) in self.targets.in_face(face) {
            let a = surface.in_frame(3 * face, weights);
            let b = surface.in_frame(3 * face, there);
            self.offer_target(target, hypot(a.0 - b.0, a.1 - b.1), Arrival::direct(origin));
        }
        for side in 3 * face..3 * face + 3 {
            let (x, depth) = surface.in_frame(side, weights);
            let own = surface.side(side);
            self.offer_vertex(own.start, hypot(x, depth), Arrival::direct(origin));
            let window = Window { high: own.length, x, depth, origin, ..Window::default() };
            self.send_one(side, window.mirrored(own.length));
        }
    }

    /// Makes a vertex a pseudo-source for the directions that no straight path can reach: those at
    /// least a half turn, both ways round, from the one that its own path comes from.
    pub(super) fn bend(&mut self, vertex: u32) {
        if !std::mem::take(&mut self.front.is_due[vertex as usize]) {
            return;
        }
        let surface = self.surface;
        let behind = self.front.vertices.distances[vertex as usize];
        let arrival = self.front.vertices.arrivals[vertex as usize];
        let source = self.front.origins[arrival.origin as usize].source;
        let origin = self.front.add_origin(OriginKind::Vertex(vertex), source);
        let window = Window { behind, origin, ..Window::default() };

        for &corner in surface.corners_at(vertex) {
            let own = surface.side(corner);
            let last = surface.side(previous(corner));
            let ahead = surface.side(next(corner)).start;
            self.offer_vertex(ahead, behind + own.length, Arrival::direct(origin));
            self.offer_vertex(last.start, behind + last.length, Arrival::direct(origin));
            for (target, weights) in self.targets.in_face(corner / 3) {
                let (x, y) = surface.in_frame(corner, weights);
                self.offer_target(target, behind + hypot(x, y), Arrival::direct(origin));
            }
        }
        match (surface.shapes[vertex as usize], self.way_in(vertex, arrival)) {
            (Shape::Saddle, Some((corner, angle))) => {
                let last = surface.turns[vertex as usize] - PI + MARGIN;
                self.open_fan((corner, true), -angle, last, window);
            }
            (Shape::Rim, Some((corner, angle))) => {
                let whole = surface.side(corner).angle();
                self.open_fan((corner, true), -angle, f64::INFINITY, window);
                self.open_fan((corner, false), angle - whole, f64::INFINITY, window);
            }
            _ => {
                for &corner in surface.corners_at(vertex) {
                    self.open_corner(corner, [None, None], window);
                }
            }
        }
    }

    /// The corner that a vertex's path arrives in, and its angle from the corner's own side.
    fn way_in(&self, vertex: u32, arrival: Arrival) -> Option<(u32, f64)> {
        let surface = self.surface;
        if arrival.side != NONE {
            // The corner's own side runs from the apex to the frame's origin.
            let base = surface.side(arrival.side);
            let apex = surface.apex(arrival.side);
            let x = apex.0 - arrival.x;
            let y = apex.1 + arrival.depth;
            let angle = (y * base.cos - x * base.sin).atan2(x * base.cos + y * base.sin);
            // A path that bends at the end of its window has no one direction.
            let last_x = apex.0 - arrival.at;
            let last_y = apex.1;
            let bend = (x * last_y - y * last_x).abs() / (x * last_x + y * last_y);
            return (0.0..MARGIN / 2.0).contains(&bend).then_some((previous(arrival.side), angle));
        }
        let OriginKind::Vertex(from) = self.front.origins[arrival.origin as usize].kind else {
            return None;
        };
        surface.corners_at(vertex).iter().find_map(|&corner| {
            let end = surface.ends(next(corner)).into_iter().position(|end| end == from)?;
            Some((corner, if end == 0 { 0.0 } else { surface.side(corner).angle() }))
        })
    }

    /// Goes round a vertex, from a corner that is entered at the angle `turned`, by its own side or
    /// not. Opens windows from a half turn on, as far as the angle `last` or the rim.
    fn open_fan(&mut self, mut step: (u32, bool), mut turned: f64, last: f64, window: Window) {
        let surface = self.surface;
        let vertex = surface.side(step.0).start;
        while turned < last {
            let (corner, is_from_own) = step;
            let whole = surface.side(corner).angle();
            let near = PI - MARGIN - turned;
            let far = last - turned;
            if near < whole {
                let limits = if is_from_own { [near, far] } else { [whole - far, whole - near] };
                let limits = limits.map(|angle| Some(angle).filter(|&a| 0.0 < a && a < whole));
                self.open_corner(corner, limits, window);
            }
            let edge = if is_from_own { previous(corner) } else { corner };
            let Some(beyond) = surface.corner_beyond(vertex, edge) else { return };
            step = beyond;
            turned += whole;
        }
    }

    /// Opens a window on the side opposite a corner, between two angles from the corner's own side.
    fn open_corner(&mut self, corner: u32, [first, last]: [Option<f64>; 2], window: Window) {
        let reach = self.surface.side(corner).length;
        let opposite = self.surface.side(next(corner));
        // From a corner that lies on its opposite side, the last bit of a position is a wide angle.
        let rounding = 8.0 * f64::EPSILON * opposite.length;
        let cast = |angle: f64, outward: f64| {
            let (sin, cos) = angle.sin_cos();
            let across = (sin * opposite.cos + cos * opposite.sin).max(f64::MIN_POSITIVE);
            (reach * sin / across + outward).clamp(0.0, opposite.length)
        };
        let low = first.map_or(0.0, |angle| cast(angle, -rounding));
        let high = last.map_or(opposite.length, |angle| cast(angle, rounding));
        let x = reach * opposite.cos;
        let depth = reach * opposite.sin;
        let window = Window { low, high, x, depth, ..window };
        self.send_one(next(corner), window.mirrored(opposite.length));
    }
}
