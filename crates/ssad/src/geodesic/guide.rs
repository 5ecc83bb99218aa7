//! A caller's own lower bounds on what is left of a path, which narrow a search for one pair.

use std::panic::RefUnwindSafe;

/// For a [welded](super::GeodesicSurface::welded) vertex, a length that no path from it to the goal is
/// below.
pub(super) type Guide<'a> = &'a (dyn Fn(u32) -> f64 + Sync + RefUnwindSafe);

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
            *length = guide(vertex).max(0.0);
            self.asked.push(vertex);
        }
        *length
    }
}
