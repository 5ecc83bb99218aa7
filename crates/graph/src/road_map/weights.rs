//! What each segment costs, each way, and which are closed.

use std::ops::Range;
use std::sync::Arc;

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

    fn are_alike(&self) -> bool {
        self.0.iter().all(|[forward, backward]| forward == backward)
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
            passages.max(1) as f64 * length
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
    /// For each segment, the ticks of its chain's segments up to and with it. A closed one has none,
    /// unless it was closed by [`closing`](Self::closing).
    forward: Arc<Sums>,
    /// The same sums of the backward weights. `None` if they are the same.
    backward: Option<Arc<Sums>>,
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

        let are_alike = lengths.are_alike();
        let sums = |way: usize| {
            let mut sums = Vec::with_capacity(chains.segment_count());
            for chain in chains.iter() {
                let mut sum = 0;
                for length in chain.segments().map(|at| lengths.0[at as usize][way]) {
                    sum += if length.is_finite() { tick.count(length) } else { 0 };
                    sums.push(sum);
                }
            }
            Arc::new(Sums::new(&sums))
        };
        let closed = |way: usize| {
            let closed = (0..).zip(&lengths.0).filter(|(_, both)| both[way].is_infinite());
            closed.map(|(segment, _)| segment).collect()
        };
        let are_two_way = chains.iter().all(|chain| chain.is_two_way);
        Ok(Self {
            tick,
            forward: sums(0),
            backward: (!are_alike).then(|| sums(1)),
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

    /// The same weights and ticks, with these segments closed both ways too.
    pub(super) fn closing(&self, segments: &[u32]) -> Self {
        let with_segments = |closed: &Array<u32>| {
            let mut all = [closed, segments].concat();
            all.sort_unstable();
            all.dedup();
            all.into()
        };
        let closed = self.closed.each_ref().map(with_segments);
        Self { forward: self.forward.clone(), backward: self.backward.clone(), closed, ..*self }
    }

    /// The segments that are closed one way, in order.
    pub(super) fn closed(&self, is_backward: bool) -> &[u32] {
        &self.closed[usize::from(is_backward)]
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
        let sums = self.backward.as_ref().filter(|_| is_backward).unwrap_or(&self.forward);
        if segment == chain.segments().start { 0 } else { sums.get(segment as usize - 1) }
    }

    #[inline(always)]
    pub(super) fn are_open(&self, segments: Range<u32>, is_backward: bool) -> bool {
        let closed = &self.closed[usize::from(is_backward)];
        if closed.is_empty() {
            return true;
        }
        let next = closed.get(closed.partition_point(|&segment| segment < segments.start));
        next.is_none_or(|&segment| segment >= segments.end)
    }

    pub(super) fn has_closures(&self) -> bool {
        !self.closed[0].is_empty()
    }

    /// Whether a segment is closed in every direction that it has.
    #[inline]
    pub(super) fn is_shut(&self, segment: u32) -> bool {
        self.closed.iter().all(|closed| closed.binary_search(&segment).is_ok())
    }

    fn all_sums(&self) -> impl Iterator<Item = &Sums> {
        std::iter::once(&self.forward).chain(&self.backward).map(Arc::as_ref)
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        let sums: usize = self.all_sums().map(|sums| sums.low.len() + sums.high.len()).sum();
        4 * (sums + self.closed[0].len() + self.closed[1].len())
    }

    #[cfg(feature = "serde")]
    pub(super) fn fits(&self, chains: &Chains) -> bool {
        let fits = |Sums { low, high }: &Sums| {
            low.len() == chains.segment_count() && high.iter().all(|&high| high < 1 << 29)
        };
        self.all_sums().all(fits)
    }
}

/// Numbers of ticks, in half the room if they all fit it.
#[derive(Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Sums {
    low: Array<u32>,
    /// Empty if all are 0.
    high: Array<u32>,
}

impl Sums {
    fn new(sums: &[u64]) -> Self {
        let high = sums.iter().map(|sum| (sum >> 32) as u32);
        let is_wide = high.clone().any(|high| high > 0);
        Self {
            low: sums.iter().map(|&sum| sum as u32).collect(),
            high: if is_wide { high.collect() } else { Array::default() },
        }
    }

    #[inline(always)]
    fn get(&self, at: usize) -> u64 {
        u64::from(self.high.get(at).copied().unwrap_or(0)) << 32 | u64::from(self.low[at])
    }
}

/// Costs that paths only report, so seven digits will do.
#[derive(Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct SecondCosts {
    forward: Array<f32>,
    /// `None` if they are the same.
    backward: Option<Array<f32>>,
}

impl SecondCosts {
    pub(super) fn new(costs: &Lengths) -> Self {
        let narrowed = |way: usize| costs.0.iter().map(|both| both[way] as f32).collect();
        Self { forward: narrowed(0), backward: (!costs.are_alike()).then(|| narrowed(1)) }
    }

    /// By segment.
    #[inline]
    pub(super) fn way(&self, is_backward: bool) -> &[f32] {
        self.backward.as_ref().filter(|_| is_backward).unwrap_or(&self.forward)
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        size_of_val(&*self.forward) + self.backward.as_deref().map_or(0, size_of_val)
    }
}
