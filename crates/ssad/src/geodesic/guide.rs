//! A caller's own lower bounds on what is left of a path, which narrow a search for one pair.

use std::panic::RefUnwindSafe;

use graph::{NodeId, Path, Place};

use super::{GOAL, Geodesics};

pub(super) type Guide<'a> = &'a (dyn Fn(NodeId) -> f64 + Sync + RefUnwindSafe);

impl Geodesics {
    /// As [`distance_within`](Self::distance_within), searching less with the help of a `guide`.
    ///
    /// For a [welded](super::GeodesicSurface::welded) vertex, the guide gives a length that no path from
    /// there to `to` is below. If it ever gives more, the shortest path may be missed.
    pub fn guided_distance(
        &mut self,
        from: impl Into<Place>,
        to: impl Into<Place>,
        limit: f64,
        guide: impl Fn(NodeId) -> f64 + Sync + RefUnwindSafe,
    ) -> Option<f64> {
        self.approach(from.into(), to.into(), limit, Some(&guide))?.target_distance(GOAL)
    }

    /// The path of [`guided_distance`](Self::guided_distance).
    pub fn guided_path(
        &mut self,
        from: impl Into<Place>,
        to: impl Into<Place>,
        limit: f64,
        guide: impl Fn(NodeId) -> f64 + Sync + RefUnwindSafe,
    ) -> Option<Path> {
        self.approach(from.into(), to.into(), limit, Some(&guide))?.target_path(GOAL)
    }
}

/// What a guide has said in this search, since a vertex is asked about from each of its sides.
#[derive(Clone, Debug, Default)]
pub(super) struct Rests {
    /// By vertex. NaN until it is asked for.
    lengths: Vec<f64>,
    asked: Vec<u32>,
}

impl Rests {
    /// Forgets all, and makes room for `count` vertices.
    pub(super) fn reset(&mut self, count: usize) {
        self.asked.drain(..).for_each(|vertex| self.lengths[vertex as usize] = f64::NAN);
        self.lengths.resize(count, f64::NAN);
    }

    #[inline]
    pub(super) fn get(&mut self, vertex: u32, guide: Guide<'_>) -> f64 {
        let length = &mut self.lengths[vertex as usize];
        if length.is_nan() {
            *length = guide(NodeId::new(vertex)).max(0.0);
            self.asked.push(vertex);
        }
        *length
    }
}
