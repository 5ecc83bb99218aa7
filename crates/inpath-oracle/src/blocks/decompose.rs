//! The paper's Algorithm 3: divides pairs of blocks until every trip in a pair agrees.

use graph::NodeId;
use rayon::prelude::*;
use ssad::{DistanceLabels, Word};

use super::keys::key;
use super::quadtree::{Block, Quadtree};
use crate::Detour;

/// Pairs above this level are divided in parallel.
const PARALLEL_LEVELS: u32 = 3;

pub(super) struct Decomposition<'a> {
    labels: &'a DistanceLabels,
    tree: &'a Quadtree,
    detour: Detour,
    /// For each block, the least and the greatest ticks to the POI, and then those from it.
    spans: Vec<[[u64; 2]; 2]>,
}

impl<'a> Decomposition<'a> {
    pub(super) fn new(
        labels: &'a DistanceLabels,
        tree: &'a Quadtree,
        detour: Detour,
        poi: NodeId,
    ) -> Self {
        let mut spans = vec![[[0; 2]; 2]; tree.blocks.len()];
        for (at, Block { children, representative: node, .. }) in
            tree.blocks.iter().enumerate().rev()
        {
            let wider = |a: [[u64; 2]; 2], b: [[u64; 2]; 2]| {
                [0, 1].map(|way| [a[way][0].min(b[way][0]), a[way][1].max(b[way][1])])
            };
            let own = || {
                [(*node, poi), (poi, *node)]
                    .map(|(from, to)| [labels.ticks(from, to).unwrap_or(u64::FAR); 2])
            };
            spans[at] = spans[children.clone()].iter().copied().reduce(wider).unwrap_or_else(own);
        }
        Self { labels, tree, detour, spans }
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
            let (pair, mut keys) =
                ((sample as u64 * 0x9e37_79b9_7f4b % pairs as u64) as usize, Vec::new());
            self.divide(
                [small[pair / small.len()], small[pair % small.len()]],
                PARALLEL_LEVELS,
                &mut keys,
            );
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
    fn judge(&self, [a, b]: [usize; 2]) -> Option<bool> {
        let (there, onward) = (self.spans[a][0], self.spans[b][1]);
        if there[0].max(onward[0]) >= u64::FAR {
            return Some(false);
        }
        let (a, b) = (&self.tree.blocks[a], &self.tree.blocks[b]);
        let between = self.labels.ticks(a.representative, b.representative)?;
        let limit = |shortest| self.detour.limit(shortest, self.labels.roads());
        let longest = between + a.backward + b.forward;
        if longest < u64::FAR && there[0] + onward[0] > limit(longest) {
            return Some(false);
        }
        let shortest = between.saturating_sub(a.forward + b.backward);
        (there[1].max(onward[1]) < u64::FAR && there[1] + onward[1] <= limit(shortest))
            .then_some(true)
    }

    /// Adds a pair's keys, and says whether all its trips are in-path. Children that all are become one.
    fn divide(&self, pair: [usize; 2], level: u32, keys: &mut Vec<u64>) -> bool {
        let (first, [a, b]) = (keys.len(), pair.map(|at| &self.tree.blocks[at]));
        let is_whole = self.judge(pair).unwrap_or_else(|| {
            let [starts, ends] =
                [(a, pair[0]), (b, pair[1])].map(|(block, at)| match block.children.is_empty() {
                    true => at..at + 1,
                    false => block.children.clone(),
                });
            let children = starts.flat_map(|start| ends.clone().map(move |end| [start, end]));
            if a.children.is_empty() && b.children.is_empty() {
                false
            } else if level >= PARALLEL_LEVELS {
                children.filter(|&child| !self.divide(child, level + 1, keys)).count() == 0
            } else {
                let apart = |child| {
                    let mut keys = Vec::new();
                    (self.divide(child, level + 1, &mut keys), keys)
                };
                let parts: Vec<_> = Vec::from_iter(children).into_par_iter().map(apart).collect();
                parts.iter().for_each(|part| keys.extend(&part.1));
                parts.iter().all(|part| part.0)
            }
        });
        if is_whole {
            keys.truncate(first);
            keys.push(key(a.codes[0] | b.codes[1], level));
        }
        is_whole
    }
}
