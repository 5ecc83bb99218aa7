//! The paper's Algorithm 3: divides pairs of blocks until every trip in a pair agrees.
//!
//! For a pair of blocks, the triangle inequality bounds every trip's shortest length by the distance
//! between the representatives, give or take their radii. The ways to and from the POI lie between
//! their extremes over each block. The POI is in for all if the longest way by it is within the limit
//! of the shortest trip, and out for all if the shortest way by it is over that of the longest.

use distance_labels::DistanceLabels;
use distance_labels::table::Word;
use graph::NodeId;
use rayon::prelude::*;

use super::keys::key;
use super::quadtree::{Block, Quadtree};
use crate::Detour;

/// Pairs above this level are divided in parallel.
const PARALLEL_LEVELS: u32 = 3;

pub(super) struct Decomposition<'a> {
    labels: &'a DistanceLabels,
    tree: &'a Quadtree,
    detour: Detour,
    /// For each block, the ticks from its nodes to the POI, and those from the POI to its nodes.
    to_poi: Vec<Span>,
    from_poi: Vec<Span>,
}

/// The extremes of some distances. `FAR` stands for no way.
#[derive(Clone, Copy, Default)]
struct Span {
    least: u64,
    most: u64,
}

/// Each block's span of `ticks` over its nodes.
fn spans(tree: &Quadtree, ticks: impl Fn(NodeId) -> Option<u64>) -> Vec<Span> {
    let mut spans = vec![Span::default(); tree.blocks.len()];
    let wider = |a: Span, b: Span| Span { least: a.least.min(b.least), most: a.most.max(b.most) };
    // Children come after their parents.
    for (at, block) in tree.blocks.iter().enumerate().rev() {
        let of_children = spans[block.children.clone()].iter().copied().reduce(wider);
        spans[at] = of_children.unwrap_or_else(|| {
            let own = ticks(block.representative).unwrap_or(u64::FAR);
            Span { least: own, most: own }
        });
    }
    spans
}

impl<'a> Decomposition<'a> {
    pub(super) fn new(
        labels: &'a DistanceLabels,
        tree: &'a Quadtree,
        detour: Detour,
        poi: NodeId,
    ) -> Self {
        let to_poi = spans(tree, |node| labels.ticks(node, poi));
        let from_poi = spans(tree, |node| labels.ticks(poi, node));
        Self { labels, tree, detour, to_poi, from_poi }
    }

    /// The keys of the largest pairs in which every trip is in-path, in order.
    pub(super) fn keys(&self) -> Vec<u64> {
        let mut keys = Vec::new();
        if !self.tree.blocks.is_empty() {
            self.divide([0, 0], 0, &mut keys);
        }
        keys
    }

    /// About how many keys there are, from a fixed sample of the pairs of small blocks.
    pub(super) fn estimate(&self) -> u64 {
        const SMALL: usize = 300;
        const SAMPLES: usize = 400;
        let blocks = &self.tree.blocks;
        let is_large = |block: &&Block| block.nodes.len() > SMALL;
        let below_large = blocks.iter().filter(is_large).flat_map(|block| block.children.clone());
        let small: Vec<usize> = below_large.filter(|&at| !is_large(&&blocks[at])).collect();
        let pairs = small.len().pow(2);
        let count = |sample: usize| {
            let scattered = (sample as u64 * 0x9e37_79b9_7f4b % pairs as u64) as usize;
            let pair = [small[scattered / small.len()], small[scattered % small.len()]];
            let mut keys = Vec::new();
            self.divide(pair, PARALLEL_LEVELS, &mut keys);
            keys.len() as u64
        };
        let found: u64 = (0..SAMPLES.min(pairs)).into_par_iter().map(count).sum();
        found.saturating_mul(pairs as u64) / SAMPLES.min(pairs).max(1) as u64
    }

    /// Whether every trip from one block to the other is in-path, or none is; `None` if unsure.
    ///
    /// These are the paper's Lemmas 4 and 5, with the radii that a directed graph needs. The ways to
    /// and from the POI are bounded by their true extremes, which is sharper than by radii.
    #[inline]
    fn judge(&self, [start, end]: [usize; 2]) -> Option<bool> {
        let there = self.to_poi[start];
        let onward = self.from_poi[end];
        if there.least.max(onward.least) >= u64::FAR {
            return Some(false);
        }
        let start = &self.tree.blocks[start];
        let end = &self.tree.blocks[end];
        let between = self.labels.ticks(start.representative, end.representative)?;
        let limit = |shortest| self.detour.limit(shortest, self.labels.roads().decimals());

        // Any trip can go by way of the two representatives.
        let longest = between + start.backward + end.forward;
        if longest < u64::FAR && there.least + onward.least > limit(longest) {
            return Some(false);
        }
        // And the representatives can go by way of any trip.
        let shortest = between.saturating_sub(start.forward + end.backward);
        let all_reach_it = there.most.max(onward.most) < u64::FAR;
        (all_reach_it && there.most + onward.most <= limit(shortest)).then_some(true)
    }

    /// Adds a pair's keys, and says whether all its trips are in-path. Children that all are become one.
    fn divide(&self, pair: [usize; 2], level: u32, keys: &mut Vec<u64>) -> bool {
        let first = keys.len();
        let is_whole = self.judge(pair).unwrap_or_else(|| self.divide_children(pair, level, keys));
        if is_whole {
            let [start, end] = pair.map(|at| &self.tree.blocks[at]);
            keys.truncate(first);
            keys.push(key(start.codes[0] | end.codes[1], level));
        }
        is_whole
    }

    fn divide_children(&self, pair: [usize; 2], level: u32, keys: &mut Vec<u64>) -> bool {
        let children = |at: usize| self.tree.blocks[at].children.clone();
        // Two single nodes are undecided only if the trip is impossible.
        if pair.iter().all(|&at| children(at).is_empty()) {
            return false;
        }
        let [starts, ends] =
            pair.map(|at| if children(at).is_empty() { at..at + 1 } else { children(at) });
        let pairs = starts.flat_map(|start| ends.clone().map(move |end| [start, end]));
        if level >= PARALLEL_LEVELS {
            // Every child must add its keys, so this does not stop at the first that is not whole.
            return pairs.filter(|&child| !self.divide(child, level + 1, keys)).count() == 0;
        }
        let apart = |child| {
            let mut keys = Vec::new();
            (self.divide(child, level + 1, &mut keys), keys)
        };
        let parts: Vec<_> = Vec::from_iter(pairs).into_par_iter().map(apart).collect();
        parts.iter().for_each(|(_, part)| keys.extend(part));
        parts.iter().all(|&(is_whole, _)| is_whole)
    }
}
