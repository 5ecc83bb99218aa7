//! Step 3: lays the labels out, and fills them from the highest node down.
//!
//! A climb from a node begins with one of its shortcuts, and goes on as a climb from that hub. The
//! hub comes earlier in the tree's walk, so its label is finished, and its hubs are a prefix of the
//! node's. A label is therefore the least, word by word, of those labels plus their shortcuts.

use crate::shortcuts::Shortcuts;
use crate::table::{self, Direction, Entry, LabelTable, RUN, Word, vectorised};
use crate::tree::Tree;

/// Where each label will go. It tells the table's size before that memory is taken.
pub(crate) struct Layout {
    entries: Vec<Entry>,
    /// The nodes by rank, which is the order of the tree's walk.
    order: Vec<u32>,
    /// For one direction.
    pub words: usize,
    pub most_hubs: usize,
}

impl Layout {
    pub(crate) fn new(tree: &Tree, nodes: usize) -> Self {
        let mut layout =
            Self { entries: vec![[0; 2]; nodes], order: Vec::new(), words: 0, most_hubs: 0 };
        tree.walk(&mut |node, address, depth, hub_counts| {
            let start = layout.words + hub_counts.len();
            let hubs = depth + 1;
            layout.entries[node as usize] = table::entry(address, start, hubs);
            layout.order.push(node);
            layout.words = start + hubs;
            layout.most_hubs = layout.most_hubs.max(hubs);
        });
        // The last label needs its padding too.
        layout.words += RUN;
        layout
    }

    /// Each node's rank.
    pub(crate) fn ranks(&self) -> Vec<u32> {
        let mut ranks = vec![0; self.order.len()];
        for (rank, &node) in (0..).zip(&self.order) {
            ranks[node as usize] = rank;
        }
        ranks
    }

    pub(crate) fn fill<W: Word>(
        self,
        tree: &Tree,
        shortcuts: &Shortcuts,
        is_undirected: bool,
    ) -> LabelTable<W> {
        let labels = |direction| self.labels(tree, shortcuts, direction);
        let (outward, inward) = rayon::join(
            || labels(Direction::Outward),
            || if is_undirected { Vec::new() } else { labels(Direction::Inward) },
        );
        LabelTable { entries: self.entries.into(), outward: outward.into(), inward: inward.into() }
    }

    fn labels<W: Word>(&self, tree: &Tree, shortcuts: &Shortcuts, direction: Direction) -> Vec<W> {
        let mut words = graph::large::filled(self.words, W::FAR);
        let mut rank = 0;
        tree.walk(&mut |node, _, depth, hub_counts| {
            let (start, _) = table::span(self.entries[node as usize]);
            let (finished, label) = words.split_at_mut(start);
            for (word, &count) in finished.iter_mut().rev().zip(hub_counts) {
                *word = W::clamped(count as u64);
            }
            // A node is its own last hub.
            label[depth] = W::clamped(0);
            vectorised(
                #[inline(always)]
                || {
                    for (hub, ticks) in shortcuts.of(rank, direction) {
                        let (start, len) = table::span(self.entries[self.order[hub] as usize]);
                        // Neither term is above `FAR`, so the sum cannot wrap.
                        for (own, &onward) in label.iter_mut().zip(&finished[start..start + len]) {
                            *own = (*own).min(onward.plus(W::clamped(ticks)));
                        }
                    }
                },
            );
            rank += 1;
        });
        words
    }
}
