//! The best path so far to each vertex, or to each target.

use super::window::{TIE, Window};

/// An angle in radians, well above that to which a stored heading is rounded.
const GRAZES: f64 = 1e-7;

/// Where the last straight stretch of a path comes from.
#[derive(Clone, Copy, Debug)]
pub(super) struct Origin {
    pub kind: OriginKind,
    /// The position of the path's source in the list of sources.
    pub source: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum OriginKind {
    Source,
    Vertex(u32),
    /// No bend, but a note that rays from the origin `before` came over an edge of three or more
    /// faces from this side, which their direction alone would not tell.
    Crossing {
        side: u32,
        before: u32,
    },
}

/// How a path ends.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Arrival {
    pub origin: u32,
    /// The side that it enters the last face by. `NONE` if the origin is in that face.
    pub side: u32,
    /// In that side's frame: where it crosses, and the pseudo-source.
    pub at: f64,
    pub x: f64,
    pub depth: f64,
    /// Whether it is at an end of its window, where rays have passed close by some vertex.
    pub may_graze: bool,
}

impl Arrival {
    pub(super) fn direct(origin: u32) -> Self {
        Self { origin, side: super::surface::NONE, ..Self::default() }
    }

    #[inline]
    pub(super) fn by(window: &Window, side: u32, at: f64) -> Self {
        let Window { origin, x, depth, low, high, .. } = *window;
        let may_graze =
            (at - low).min(high - at) * depth <= GRAZES * (depth + (at - x).abs()).powi(2);
        Self { origin, side, at, x, depth, may_graze }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Labels {
    pub distances: Vec<f64>,
    pub arrivals: Vec<Arrival>,
    /// Those with a finite distance.
    pub reached: Vec<u32>,
}

impl Labels {
    /// Forgets all, in time proportional to what was reached, and makes room for `count`.
    pub(super) fn reset(&mut self, count: usize) {
        self.reached.drain(..).for_each(|item| self.distances[item as usize] = f64::INFINITY);
        if self.distances.len() < count {
            self.distances = graph::large::filled(count, f64::INFINITY);
            self.arrivals = graph::large::filled(count, Arrival::default());
        }
    }

    /// Keeps the path if it is clearly the best so far, and says so.
    #[inline]
    pub(super) fn offer(&mut self, item: u32, distance: f64, arrival: Arrival) -> bool {
        let best = &mut self.distances[item as usize];
        let is_better = distance * (1.0 + TIE / 8.0) < *best;
        if is_better {
            if best.is_infinite() {
                self.reached.push(item);
            }
            *best = distance;
            self.arrivals[item as usize] = arrival;
        }
        is_better
    }
}
