//! What each segment costs, each way, and which are closed.

use std::ops::Range;

use super::chains::{Chain, Chains, Step};
use crate::roads::tick::Tick;
use crate::{Array, Graph, SpaceError};

/// The usual segment has at least this many ticks, so that a place along it is not rounded much.
const FINE_SEGMENT: u64 = 1000;
/// While the longest path has fewer ticks than this, finer ones cost no memory.
const NARROW_PATH: u64 = 1 << 28;
/// New weights may round the others by this share of the usual one, and no more.
const HARMLESS_ROUNDING: f64 = 1e-6;

/// Each segment's weight, forward and backward, or infinity if it is closed. A one-way segment has
/// its forward weight twice.
pub(super) struct Lengths(Vec<[f64; 2]>);

impl Lengths {
    /// From `values`, which has one for each of the graph's arcs.
    pub(super) fn of(chains: &Chains, graph: &Graph, values: &[f64]) -> Self {
        let mut lengths = Vec::with_capacity(chains.segment_count());
        for chain in chains.iter() {
            lengths.extend(chain.segments().map(|segment| {
                let [start, end] = chains.ends_of(&chain, segment, false);
                let value = |from, to| graph.arc_index(from, to).map(|arc| values[arc]);
                let forward = value(start, end).unwrap_or(f64::INFINITY);
                [forward, value(end, start).unwrap_or(forward)]
            }));
        }
        Self(lengths)
    }

    pub(super) fn set(&mut self, chains: &Chains, step: Step, weight: f64) {
        let both = &mut self.0[step.segment as usize];
        if chains.get(step.link.chain()).is_two_way {
            both[usize::from(step.link.is_backward())] = weight;
        } else {
            *both = [weight; 2];
        }
    }

    /// In half the room, for costs that are only reported.
    pub(super) fn narrowed(&self) -> Array<[f32; 2]> {
        self.0.iter().map(|both| both.map(|length| length as f32)).collect()
    }

    fn open(&self) -> impl Iterator<Item = f64> + '_ {
        self.0.as_flattened().iter().copied().filter(|length| length.is_finite())
    }

    /// No shortest path is longer: it takes each arc between two states at most once.
    fn longest_path(&self, chains: &Chains) -> f64 {
        let open = |length: f64| if length.is_finite() { length } else { 0.0 };
        let dearer = |both: &[f64; 2]| open(both[0]).max(open(both[1]));
        if !chains.has_restrictions() {
            return self.0.iter().map(dearer).sum();
        }
        let at_most = |chain: Chain| {
            let passages: usize =
                chain.links().map(|link| chains.passages(&chain, link).count()).sum();
            let length: f64 = chain.segments().map(|at| dearer(&self.0[at as usize])).sum();
            passages as f64 * length
        };
        chains.iter().map(at_most).sum()
    }

    /// About the median of those above 0.
    fn usual(&self) -> Option<f64> {
        let forward = self.0.iter().step_by(self.0.len() / 4096 + 1).map(|both| both[0]);
        let mut sample: Vec<f64> = forward.filter(|&it| it > 0.0 && it.is_finite()).collect();
        sample.sort_unstable_by(f64::total_cmp);
        sample.get(sample.len().saturating_sub(1) / 2).copied()
    }
}

#[derive(Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Weights {
    pub tick: Tick,
    /// For each segment, the ticks of its chain's open segments up to and with it.
    forward: Array<u64>,
    /// The same sums of the backward weights. Empty if they are the same.
    backward: Array<u64>,
    /// The segments that are closed forward, and backward, in order.
    closed: [Array<u32>; 2],
    /// Whether every distance is the same both ways.
    pub is_symmetric: bool,
}

impl Weights {
    pub(super) fn new(chains: &Chains, lengths: &Lengths) -> Result<Self, SpaceError> {
        let longest = lengths.longest_path(chains);
        let mut tick = Tick::holding(lengths.open(), longest)?;
        if let Some(usual) = lengths.usual() {
            while let Some(finer) = tick.finer(longest)
                && (tick.count(usual) < FINE_SEGMENT || finer.count(longest) < NARROW_PATH)
            {
                tick = finer;
            }
        }

        let are_alike = lengths.0.iter().all(|[forward, backward]| forward == backward);
        let sums = |way: usize| {
            let mut sums = crate::large::with_capacity(chains.segment_count());
            for chain in chains.iter() {
                let mut sum = 0;
                for length in chain.segments().map(|at| lengths.0[at as usize][way]) {
                    sum += if length.is_finite() { tick.count(length) } else { 0 };
                    sums.push(sum);
                }
            }
            Array::from(sums)
        };
        let closed = |way: usize| {
            let closed = (0..).zip(&lengths.0).filter(|(_, both)| both[way].is_infinite());
            closed.map(|(segment, _)| segment).collect()
        };
        let are_two_way = chains.iter().all(|chain| chain.is_two_way);
        Ok(Self {
            tick,
            forward: sums(0),
            backward: if are_alike { Array::default() } else { sums(1) },
            closed: [0, 1].map(closed),
            is_symmetric: are_alike && are_two_way && !chains.has_restrictions(),
        })
    }

    /// As [`new`](Self::new), unless a huge weight would cost the others their last digits for good.
    pub(super) fn replaced(&self, chains: &Chains, lengths: &Lengths) -> Result<Self, SpaceError> {
        let weights = Self::new(chains, lengths)?;
        let tick = weights.tick;
        if tick.decimals() < self.tick.decimals() {
            let harmless = HARMLESS_ROUNDING * lengths.usual().unwrap_or(0.0);
            let is_spoilt = |length: f64| {
                let error = (tick.length(tick.count(length)) - length).abs();
                error > harmless.max(HARMLESS_ROUNDING * length)
            };
            if lengths.open().any(is_spoilt) {
                return Err(SpaceError::WouldRound {
                    heaviest: lengths.open().fold(0.0, f64::max),
                });
            }
        }
        Ok(weights)
    }

    pub(super) fn lengths(&self, chains: &Chains) -> Lengths {
        let mut lengths = Vec::with_capacity(chains.segment_count());
        for chain in chains.iter() {
            lengths.extend(chain.segments().map(|segment| {
                [false, true].map(|is_backward| {
                    self.length(&chain, segment, is_backward).unwrap_or(f64::INFINITY)
                })
            }));
        }
        Lengths(lengths)
    }

    /// Of one segment, unless it is closed.
    #[inline]
    pub(super) fn length(&self, chain: &Chain, segment: u32, is_backward: bool) -> Option<f64> {
        let [before, after] =
            [segment, segment + 1].map(|at| self.ticks_before(chain, at, is_backward));
        let is_open = self.are_open(segment..segment + 1, is_backward);
        is_open.then(|| self.tick.length(after.saturating_sub(before)))
    }

    /// The ticks of a chain's segments before `segment`, which may be one past its last.
    #[inline(always)]
    pub(super) fn ticks_before(&self, chain: &Chain, segment: u32, is_backward: bool) -> u64 {
        let has_own_sums = is_backward && !self.backward.is_empty();
        let sums = if has_own_sums { &self.backward } else { &self.forward };
        if segment == chain.segments().start { 0 } else { sums[segment as usize - 1] }
    }

    #[inline(always)]
    pub(super) fn are_open(&self, segments: Range<u32>, is_backward: bool) -> bool {
        let closed = &self.closed[usize::from(is_backward)];
        let next = closed.get(closed.partition_point(|&segment| segment < segments.start));
        next.is_none_or(|&segment| segment >= segments.end)
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        8 * (self.forward.len() + self.backward.len())
            + 4 * (self.closed[0].len() + self.closed[1].len())
    }

    #[cfg(feature = "serde")]
    pub(super) fn fits(&self, chains: &Chains) -> bool {
        let all_bits = self.forward.iter().chain(&self.backward).fold(0, |bits, sum| bits | sum);
        self.forward.len() == chains.segment_count()
            && [0, self.forward.len()].contains(&self.backward.len())
            && all_bits < 1 << 61
    }
}
