//! What a layer keeps for each vertex beside its row of the table.

use certified::rounded_up;
use graph::{Array, large};
use ssad::Stretch;

/// A distance in the table is above its path's length by less than this share.
pub(super) const ROUNDING: f64 = 2e-7;
/// The share of a distance that one step of its excess stands for.
const EXCESS_STEP: f64 = f32::EPSILON as f64 / u16::MAX as f64;

/// One layer's, by vertex.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Stretches {
    stretches: Array<[u32; 2]>,
    /// How far each distance was rounded up. Updates add and subtract lengths, which without this
    /// would drift by a ten-millionth each time.
    #[cfg_attr(feature = "serde", serde(deserialize_with = "graph::format::since_format_2"))]
    excesses: Array<u16>,
}

impl Stretches {
    /// With no paths.
    pub(super) fn new(vertices: usize) -> Self {
        let none = [Stretch::NONE.to, Stretch::NONE.heading];
        Self { stretches: large::filled(vertices, none).into(), excesses: vec![0; vertices].into() }
    }

    #[inline]
    pub(super) fn get(&self, vertex: u32) -> Stretch {
        let [to, heading] = self.stretches[vertex as usize];
        Stretch { to, heading }
    }

    #[inline]
    pub(super) fn set(&mut self, vertex: u32, Stretch { to, heading }: Stretch) {
        self.stretches.make_mut()[vertex as usize] = [to, heading];
    }

    /// What an index of format 1 has in place of a stretch.
    pub(super) fn bearing(&self, vertex: u32) -> [u32; 2] {
        self.stretches[vertex as usize]
    }

    /// The length of a vertex's path, whose distance in the table this is.
    #[inline]
    pub(super) fn length(&self, vertex: u32, distance: f32) -> f64 {
        f64::from(distance) * (1.0 - EXCESS_STEP * f64::from(self.excesses[vertex as usize]))
    }

    #[inline]
    pub(super) fn set_length(&mut self, vertex: u32, length: f64) {
        let excess = 1.0 - length / f64::from(rounded_up(length));
        self.excesses.make_mut()[vertex as usize] = (excess / EXCESS_STEP + 0.5) as u16;
    }

    #[cfg(feature = "serde")]
    pub(super) fn fits(&self, vertices: usize, can_be_mended: bool) -> bool {
        self.stretches.len() == vertices && (!can_be_mended || self.excesses.len() == vertices)
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        size_of_val(&*self.stretches) + size_of_val(&*self.excesses)
    }
}

/// The most that a stretch can measure, by the distances of its two ends.
#[inline]
pub(super) fn longest_stretch(from: f64, to: f64) -> f64 {
    from - to + ROUNDING * from
}
