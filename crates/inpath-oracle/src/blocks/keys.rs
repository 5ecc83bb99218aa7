//! One POI's block pairs, as sorted keys under a static B-tree.

use super::quadtree::DEPTH;

const FAN_OUT: usize = 16;

/// A pair's first code, above its level.
#[inline]
pub(super) fn key(first_code: u64, level: u32) -> u64 {
    first_code << 4 | u64::from(level)
}

/// A pair of quadtree blocks at one level: all the trips whose four-dimensional Morton codes are in
/// a range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BlockPair(u64);

impl BlockPair {
    /// The deepest level. The root is at 0.
    pub const DEEPEST: u32 = DEPTH;

    /// The lowest code, which is a multiple of the [`span`](Self::span).
    pub fn first_code(self) -> u64 {
        self.0 >> 4
    }

    /// The level of its blocks.
    pub fn level(self) -> u32 {
        self.0 as u32 & 15
    }

    /// The number of codes in a pair at a level.
    pub fn span(level: u32) -> u64 {
        1 << (4 * DEPTH.saturating_sub(level))
    }
}

#[derive(Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Keys {
    #[cfg_attr(feature = "serde", serde(with = "graph::bulk"))]
    keys: Vec<u64>,
    /// From the top down, every sixteenth key of the tier below.
    #[cfg_attr(feature = "serde", serde(skip))]
    tiers: std::sync::OnceLock<Vec<Vec<u64>>>,
}

impl Keys {
    pub(super) fn new(mut keys: Vec<u64>) -> Self {
        keys.sort_unstable();
        Self { keys: graph::large::copied(&keys), tiers: Default::default() }
    }

    fn tiers(&self) -> &[Vec<u64>] {
        self.tiers.get_or_init(|| {
            let above = |tier: &Vec<u64>| {
                (tier.len() > FAN_OUT).then(|| tier.iter().copied().step_by(FAN_OUT).collect())
            };
            let mut tiers: Vec<_> = std::iter::successors(above(&self.keys), above).collect();
            tiers.reverse();
            tiers
        })
    }

    /// Whether some pair holds a trip's code. Pairs do not overlap, so it is the last that starts at
    /// or before it.
    #[inline]
    pub(super) fn holds(&self, code: u64) -> bool {
        let (last, mut at) = (key(code, 15), 0);
        for tier in self.tiers().iter().chain([&self.keys]) {
            let before =
                tier[at * FAN_OUT..].iter().take(FAN_OUT).filter(|&&key| key <= last).count();
            let Some(slot) = before.checked_sub(1) else { return false };
            at = at * FAN_OUT + slot;
        }
        let pair = BlockPair(self.keys[at]);
        code.wrapping_sub(pair.first_code()) < BlockPair::span(pair.level())
    }

    pub(super) fn pairs(&self) -> impl ExactSizeIterator<Item = BlockPair> + '_ {
        self.keys.iter().copied().map(BlockPair)
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        size_of_val(&*self.keys) * FAN_OUT / (FAN_OUT - 1)
    }
}
