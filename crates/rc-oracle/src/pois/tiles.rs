//! The POIs in compact groups, which the build takes a whole one at a time.

use certified::in_kd_order;
use graph::{Place, Space};

/// The POIs in a tile. A row of their distances fills a few vector registers.
pub(super) const LANES: usize = 32;

/// One bit for each lane.
pub(super) type LaneSet = u32;

/// Each POI has one *lane* of one tile. Only the last tile may be short.
pub(super) struct Tiles {
    pois: Vec<u32>,
    /// Where each POI is in `pois`.
    positions: Vec<u32>,
}

impl Tiles {
    pub(super) fn new(space: &Space, pois: &[Place]) -> Self {
        let pois = in_kd_order(space, 0..pois.len() as u32, |poi| pois[poi as usize]);
        let mut positions = vec![0; pois.len()];
        (0..).zip(&pois).for_each(|(position, &poi)| positions[poi as usize] = position);
        Self { pois, positions }
    }

    /// The POIs of each tile, by lane.
    pub(super) fn iter(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        self.pois.chunks(LANES)
    }

    /// A POI's tile and lane.
    #[inline]
    pub(super) fn locate(&self, poi: usize) -> (usize, usize) {
        let position = self.positions[poi] as usize;
        (position / LANES, position % LANES)
    }
}

#[inline(always)]
pub(super) fn lanes_where(is_in: impl Fn(usize) -> bool) -> LaneSet {
    (0..LANES).fold(0, |set, lane| set | if is_in(lane) { 1 << lane } else { 0 })
}

/// The lanes of a set, ascending.
#[inline]
pub(super) fn lanes_of(mut set: LaneSet) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(lane)
    })
}
