//! Groups of a few segments that are numbered in a row and lie close together. Snapping keeps one box
//! for each, which takes a third of the room of a box for each segment.

use std::collections::HashSet;

use geom::{Point2, Rect};

use super::chains::Chains;
use super::ids::ChainId;
use super::standing::{self, Standing};
use crate::Array;

const LONGEST: u8 = 6;

/// What all of a stretch's segments are. These bits are above its length.
pub(super) const IN_TUNNEL: u8 = 1 << 4;
pub(super) const STRANDED: u8 = 1 << 5;
pub(super) const SCRAP: u8 = 1 << 6;

#[derive(Clone, Copy)]
pub(super) struct Stretch {
    /// Its first segment's chain, and that segment.
    start: [u32; 2],
    length_and_flags: u8,
}

impl Stretch {
    #[inline(always)]
    fn length(self) -> u8 {
        self.length_and_flags % IN_TUNNEL
    }

    #[inline(always)]
    pub(super) fn has(self, flag: u8) -> bool {
        self.length_and_flags & flag != 0
    }

    /// Visits each, with the nodes at its ends.
    #[inline(always)]
    pub(super) fn for_each_segment(self, chains: &Chains, mut visit: impl FnMut(u32, [u32; 2])) {
        let [chain, first] = self.start;
        let mut chain = chains.get(ChainId::new(chain));
        let mut from = chains.node_before(&chain, first);
        for segment in first..first + u32::from(self.length()) {
            if segment == chain.segments().end {
                chain = chains.get(ChainId::new(chain.id.get() + 1));
                from = chains.node_of(chain.tail);
            }
            let to = chains.node_before(&chain, segment + 1);
            visit(segment, [from, to]);
            from = to;
        }
    }
}

#[derive(Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Stretches {
    starts: Array<[u32; 2]>,
    lengths_and_flags: Array<u8>,
}

impl Stretches {
    pub(super) fn new(stretches: &[Stretch]) -> Self {
        Self {
            starts: stretches.iter().map(|it| it.start).collect(),
            lengths_and_flags: stretches.iter().map(|it| it.length_and_flags).collect(),
        }
    }

    #[inline(always)]
    pub(super) fn get(&self, at: usize) -> Option<Stretch> {
        Some(Stretch {
            start: *self.starts.get(at)?,
            length_and_flags: *self.lengths_and_flags.get(at)?,
        })
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        size_of_val(&*self.starts) + self.lengths_and_flags.len()
    }

    #[cfg(feature = "serde")]
    pub(super) fn fit(&self, chains: &Chains) -> bool {
        (0..).map_while(|at| self.get(at)).all(|stretch| {
            let [chain, first] = stretch.start;
            (chain as usize) < chains.chain_count()
                && chains.get(ChainId::new(chain)).segments().contains(&first)
                && first as usize + usize::from(stretch.length()) <= chains.segment_count()
        })
    }
}

/// Groups every segment, and gives each group's box. `tunnels` has segments, `scale` the metres in
/// a unit of each axis, and `line` the positions of a segment's nodes.
pub(super) fn gather(
    chains: &Chains,
    tunnels: &HashSet<u32>,
    scale: [f64; 2],
    line: impl Fn([u32; 2]) -> [Point2; 2],
) -> Vec<(Rect, Stretch)> {
    let girth =
        |rect: Rect| (rect.max.x - rect.min.x) * scale[0] + (rect.max.y - rect.min.y) * scale[1];
    let mut stretches: Vec<(Rect, Stretch)> = Vec::new();
    for (chain, standing) in chains.iter().zip(standing::of_each(chains)) {
        let flags = match standing {
            Standing::Connected => 0,
            Standing::Stranded => STRANDED,
            Standing::Scrap => STRANDED | SCRAP,
        };
        for segment in chain.segments() {
            let flags = flags | if tunnels.contains(&segment) { IN_TUNNEL } else { 0 };
            let ends = line(chains.ends_of(&chain, segment, false));
            let Some(own) = Rect::around(ends) else { continue };
            if let Some((rect, last)) = stretches.last_mut()
                && last.length() < LONGEST
                && last.length_and_flags - last.length() == flags
                && let Some(both) = Rect::around([rect.min, rect.max, own.min, own.max])
                // Boxes that touch pass this, and so do some that nearly do.
                && girth(both) <= 1.25 * (girth(*rect) + girth(own))
            {
                *rect = both;
                last.length_and_flags += 1;
            } else {
                let start = [chain.id.get(), segment];
                stretches.push((own, Stretch { start, length_and_flags: flags | 1 }));
            }
        }
    }
    stretches
}
