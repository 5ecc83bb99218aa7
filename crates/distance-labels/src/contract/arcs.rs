//! Which arcs the hierarchy may have, whatever their lengths.

use std::ops::Range;

use super::{BYTES_A_WAY, Contraction, Road};
use crate::shortcuts::Piece;
use crate::{LabelError, tree};

/// A road, as its lower end lists it.
#[derive(Clone, Copy, Default)]
pub(super) struct Listed {
    pub ticks: u64,
    pub link: u32,
    /// Twice the depth of its higher end, and one more if it leads down from there.
    pub hub: u32,
}

/// The roads by the rank of their lower end.
pub(super) struct Roads {
    starts: Vec<u32>,
    listed: Vec<Listed>,
}

impl Roads {
    pub(super) fn new(
        contraction: &Contraction<'_>,
        roads: impl Iterator<Item = Road>,
        depths: &[u32],
    ) -> Result<Self, LabelError> {
        let ranks = tree::ranks(contraction.order);
        let mut starts = vec![0_u32; contraction.order.len() + 2];
        let mut unsorted = Vec::new();
        let mut is_sound = true;
        roads.for_each(|Road { from, to, ticks, link }| {
            let [from, to] = [from, to].map(|vertex| ranks[vertex as usize] as usize);
            let is_downward = from < to;
            if from == to || (is_downward && contraction.is_symmetric) {
                return;
            }
            let lower = from.max(to);
            let depth = depths[from.min(to)];
            is_sound &= depth < depths[lower];
            starts[lower + 2] += 1;
            let hub = 2 * depth + u32::from(is_downward);
            unsorted.push((lower as u32, Listed { ticks, link, hub }));
        });
        if !is_sound {
            return Err(LabelError::Damaged);
        }

        // A counting sort, which moves each start from two places after its rank to one.
        (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut listed = vec![Listed::default(); unsorted.len()];
        for (lower, road) in unsorted {
            let next = &mut starts[lower as usize + 1];
            listed[*next as usize] = road;
            *next += 1;
        }
        Ok(Self { starts, listed })
    }

    #[inline]
    pub(super) fn of(&self, rank: usize) -> &[Listed] {
        &self.listed[self.starts[rank] as usize..self.starts[rank + 1] as usize]
    }
}

/// Every arc between a vertex and one of its hubs, needed or not.
pub(super) struct Arcs {
    /// For each rank, where its arcs end. They are listed from the last rank to the first.
    ends: Vec<u32>,
    /// Depths, which ascend for each vertex. Pruning turns them into vertices.
    pub hubs: Vec<u32>,
}

impl Arcs {
    pub(super) fn new(
        roads: &Roads,
        depths: &[u32],
        depth_count: usize,
    ) -> Result<Self, LabelError> {
        let mut ends = vec![0; depths.len() + 1];
        let mut hubs = Vec::new();
        // For the waiting vertex of each depth, a bit for each neighbour so far.
        let width = depth_count.div_ceil(64);
        let mut neighbours = vec![0_u64; width * depth_count];

        for (rank, &depth) in depths.iter().enumerate().rev() {
            let (above, own) = neighbours.split_at_mut(width * depth as usize);
            let own = &mut own[..(depth as usize).div_ceil(64)];
            roads.of(rank).iter().for_each(|road| set_bit(own, road.hub / 2));
            let first = hubs.len();
            for (word, bits) in (0..).zip(own) {
                while *bits != 0 {
                    hubs.push(64 * word + bits.trailing_zeros());
                    *bits &= *bits - 1;
                }
            }
            if hubs.len() > Piece::MOST {
                let bytes = |arcs: usize| arcs as u64 * BYTES_A_WAY;
                return Err(LabelError::Memory {
                    needed: bytes(hubs.len()),
                    limit: bytes(Piece::MOST),
                });
            }
            ends[rank] = hubs.len() as u32;
            // It is enough to tell the lowest hub, which passes the rest on in its turn.
            if let Some((&lowest, rest)) = hubs[first..].split_last() {
                rest.iter().for_each(|&hub| set_bit(&mut above[width * lowest as usize..], hub));
            }
        }
        hubs.shrink_to_fit();
        Ok(Self { ends, hubs })
    }

    #[inline]
    pub(super) fn of(&self, rank: usize) -> Range<usize> {
        self.ends[rank + 1] as usize..self.ends[rank] as usize
    }
}

#[inline(always)]
fn set_bit(words: &mut [u64], bit: u32) {
    words[bit as usize / 64] |= 1 << (bit % 64);
}
