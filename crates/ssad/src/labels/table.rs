//! The labels themselves. A node's *hubs* are the nodes of the cuts above it, from the root down,
//! and its label is the distance to each. Two nodes' shared hubs come first in both, so a query adds
//! two runs of numbers, with no ids to merge.

use graph::NodeId;
use graph::large::prefetch;

use super::kernels::RUN;
use super::shortcuts::Shortcuts;
use super::tree::{Address, Tree};
use super::word::{Word, vectorised};

/// Where a node's label is: its address, and then its start above its length in 20 bits.
type Entry = [u64; 2];
pub(super) const MOST_HUBS: usize = (1 << 20) - 1;

#[doc(hidden)]
#[derive(Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
pub struct LabelTable<W: Word> {
    #[cfg_attr(feature = "serde", serde(with = "graph::bulk"))]
    entries: Vec<Entry>,
    /// Distances to hubs. Just before each label, backward, are its hub counts down to each level.
    #[cfg_attr(feature = "serde", serde(with = "graph::bulk"))]
    outward: Vec<W>,
    /// The same for distances from hubs. Empty if those are the same.
    #[cfg_attr(feature = "serde", serde(with = "graph::bulk"))]
    inward: Vec<W>,
}

/// One node's label, one way.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Label<'a, W> {
    pub address: Address,
    pub len: usize,
    start: usize,
    words: &'a [W],
}

impl<'a, W: Word> Label<'a, W> {
    /// The number of its hubs that are at or above a level.
    #[inline(always)]
    pub fn hubs_down_to(&self, level: u32) -> usize {
        (self.words[self.start - 1 - level as usize].into() as usize).min(self.len)
    }

    /// Its distances, and then at least `RUN` words that mean nothing.
    #[inline(always)]
    pub fn padded(&self) -> &'a [W] {
        &self.words[self.start..]
    }

    /// Starts fetching the part that far pairs read.
    #[inline(always)]
    pub fn prefetch(&self) {
        prefetch(&self.words[self.start - 1..][..self.len.min(3 * RUN) + 1]);
    }

    /// The distance from this node to one whose inward label is `other`, or the other way round.
    #[inline(always)]
    pub fn join(&self, other: &Self) -> W {
        let shared = self.hubs_down_to(self.address.shared_level(other.address)).min(other.len);
        W::least_sum(self.padded(), other.padded(), shared)
    }
}

/// Where each label will go.
pub(super) struct Plan {
    entries: Vec<Entry>,
    /// The nodes in the order of the tree's walk.
    pub order: Vec<u32>,
    pub words: usize,
    pub most_hubs: usize,
}

impl Plan {
    pub(super) fn new(tree: &Tree, nodes: usize) -> Self {
        let mut plan =
            Self { entries: vec![[0; 2]; nodes], order: Vec::new(), words: 0, most_hubs: 0 };
        tree.walk(&mut |node, address, depth, ends| {
            let start = plan.words + ends.len();
            plan.entries[node as usize] = [address.0, (start << 20 | (depth + 1)) as u64];
            plan.order.push(node);
            (plan.words, plan.most_hubs) = (start + depth + 1, plan.most_hubs.max(depth + 1));
        });
        plan.words += RUN;
        plan
    }
}

#[inline(always)]
fn span(entry: Entry) -> (usize, usize) {
    ((entry[1] >> 20) as usize, entry[1] as usize & MOST_HUBS)
}

impl<W: Word> LabelTable<W> {
    pub(super) fn fill(
        plan: Plan,
        tree: &Tree,
        shortcuts: &Shortcuts,
        is_undirected: bool,
    ) -> Self {
        let fill = |way: usize| {
            let (mut words, mut rank) = (graph::large::filled(plan.words, W::FAR), 0);
            tree.walk(&mut |node, _, depth, ends| {
                let (done, label) = words.split_at_mut(span(plan.entries[node as usize]).0);
                done.iter_mut()
                    .rev()
                    .zip(ends)
                    .for_each(|(word, &end)| *word = W::clamped(end as u64));
                label[depth] = W::clamped(0);
                vectorised(
                    #[inline(always)]
                    || {
                        for (hub, ticks) in shortcuts.of(rank, way) {
                            let (start, len) = span(plan.entries[plan.order[hub] as usize]);
                            for (own, &onward) in label.iter_mut().zip(&done[start..start + len]) {
                                *own = (*own).min(onward.plus(W::clamped(ticks)));
                            }
                        }
                    },
                );
                rank += 1;
            });
            words
        };
        let (outward, inward) =
            rayon::join(|| fill(0), || if is_undirected { Vec::new() } else { fill(1) });
        Self { entries: plan.entries, outward, inward }
    }

    /// Whether distances are the same both ways.
    #[inline(always)]
    pub fn is_symmetric(&self) -> bool {
        self.inward.is_empty()
    }

    /// A node's distances to its hubs, or from them if `is_inward`.
    #[inline(always)]
    pub fn label(&self, node: NodeId, is_inward: bool) -> Option<Label<'_, W>> {
        let entry = *self.entries.get(node.index())?;
        let (start, len) = span(entry);
        let words = if is_inward && !self.is_symmetric() { &self.inward } else { &self.outward };
        Some(Label { address: Address(entry[0]), len, start, words })
    }

    /// At least `FAR` if there is no path. Call it within [`vectorised`].
    #[inline(always)]
    pub fn between(&self, from: NodeId, to: NodeId) -> W {
        match (self.label(from, false), self.label(to, true)) {
            (Some(from), Some(to)) => from.join(&to),
            _ => W::FAR,
        }
    }

    #[cfg(feature = "serde")]
    pub(super) fn is_sound(&self, nodes: usize) -> bool {
        let fits = |&entry: &Entry| {
            let (start, len) = span(entry);
            start > Address(entry[0]).level() as usize && start + len + RUN <= self.outward.len()
        };
        self.entries.len() == nodes
            && [0, self.outward.len()].contains(&self.inward.len())
            && self.entries.iter().all(fits)
    }

    pub fn size_in_bytes(&self) -> usize {
        size_of_val(&*self.entries) + size_of_val(&*self.outward) + size_of_val(&*self.inward)
    }
}
