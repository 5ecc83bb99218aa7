//! One POI's block pairs, as sorted keys under a static B-tree.

use graph::Array;

use super::quadtree::DEPTH;
use crate::deferred::Deferred;

const FAN_OUT: usize = 16;
/// This many look-ups are binary searches, since making the tiers reads all the keys.
const LOOK_UPS_BEFORE_TIERS: u32 = 64;

/// A pair's first code, above its level.
#[inline]
pub(super) fn key(first_code: u64, level: u32) -> u64 {
    first_code << 4 | u64::from(level)
}

/// A pair of quadtree blocks at one level: all the trips whose four-dimensional Morton codes are in
/// a range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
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
    keys: Array<u64>,
    /// From the top down, every sixteenth key of the tier below.
    #[cfg_attr(feature = "serde", serde(skip))]
    tiers: Deferred<Vec<Vec<u64>>>,
}

impl Keys {
    pub(super) fn new(mut keys: Vec<u64>) -> Self {
        keys.sort_unstable();
        Self { keys: graph::large::copied(&keys).into(), tiers: Default::default() }
    }

    fn make_tiers(&self) -> Vec<Vec<u64>> {
        let above = |tier: &[u64]| {
            (tier.len() > FAN_OUT).then(|| Vec::from_iter(tier.iter().copied().step_by(FAN_OUT)))
        };
        let mut tiers: Vec<_> =
            std::iter::successors(above(&self.keys), |tier| above(tier)).collect();
        tiers.reverse();
        tiers
    }

    /// The position of the last key that is at most `most`.
    #[inline]
    fn last_up_to(&self, most: u64) -> Option<usize> {
        let Some(tiers) = self.tiers.get_after(LOOK_UPS_BEFORE_TIERS, || self.make_tiers()) else {
            return self.keys.partition_point(|&key| key <= most).checked_sub(1);
        };
        let mut at = 0;
        for tier in tiers.iter().map(Vec::as_slice).chain([&*self.keys]) {
            let node = tier[at * FAN_OUT..].iter().take(FAN_OUT);
            at = at * FAN_OUT + node.filter(|&&key| key <= most).count().checked_sub(1)?;
        }
        Some(at)
    }

    /// Whether some pair holds a trip's code. Pairs do not overlap, so it is the last that starts at
    /// or before it.
    #[inline]
    pub(super) fn holds(&self, code: u64) -> bool {
        self.last_up_to(key(code, DEPTH)).is_some_and(|at| {
            let pair = BlockPair(self.keys[at]);
            code.wrapping_sub(pair.first_code()) < BlockPair::span(pair.level())
        })
    }

    pub(super) fn pairs(&self) -> impl ExactSizeIterator<Item = BlockPair> + '_ {
        self.keys.iter().copied().map(BlockPair)
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        size_of_val(&*self.keys) * FAN_OUT / (FAN_OUT - 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_look_up_is_the_same_before_and_after_the_tiers_are_made() {
        // Every other pair of sixteen codes.
        let make = || Keys::new((0..300).map(|pair| key(32 * pair + 16, DEPTH - 1)).collect());
        let warm = make();
        for code in (0..10_000).step_by(5) {
            let expected = code % 32 >= 16 && code < 32 * 300;
            assert_eq!([make().holds(code), warm.holds(code)], [expected; 2], "{code}");
        }
    }
}
