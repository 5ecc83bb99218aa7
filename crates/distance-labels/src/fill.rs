//! Step 3: lays the labels out, and fills them from the highest vertex down.
//!
//! A climb from a vertex begins with one of its shortcuts, and goes on as a climb from that hub. The
//! hub has a smaller rank, so its label is finished, and its hubs are a prefix of the vertex's. A
//! label is therefore the least, word by word, of those labels plus their shortcuts.
//!
//! To save memory, each small subtree may be made a *cell*, whose vertices get no labels. A cell
//! counts as one separator, so that a label can still be worked out for any vertex in it.

use std::ops::Range;

use crate::shortcuts::{Shortcuts, Side};
use crate::table::{self, Address, Entry, LabelTable, RUN, Word, vectorised};
use crate::tree::Separator;

/// A separator that has labels, or a whole cell.
struct Part {
    address: Address,
    ranks: Range<usize>,
    depth: usize,
    is_cell: bool,
}

impl Part {
    /// Each label comes after a hub count for each level. A cell has those once.
    fn words(&self) -> usize {
        let counts = self.address.level() as usize + 1;
        let size = self.ranks.len();
        if self.is_cell { counts } else { size * (counts + self.depth) + size * (size + 1) / 2 }
    }
}

/// The parts of a tree in which each subtree of at most `cell_size` vertices is a cell.
fn parts(separators: &[Separator], cell_size: usize) -> impl Iterator<Item = Part> + '_ {
    let mut last_cell: Option<Address> = None;
    separators.iter().filter_map(move |separator| {
        let Separator { address, ranks, depth, subtree_end } = separator;
        if last_cell.is_some_and(|cell| cell.subtree().contains(address)) {
            return None;
        }
        let subtree = ranks.start as usize..*subtree_end as usize;
        let is_cell = (1..=cell_size).contains(&subtree.len());
        if is_cell {
            last_cell = Some(*address);
        }
        let end = if is_cell { subtree.end } else { ranks.end as usize };
        Some(Part { address: *address, ranks: subtree.start..end, depth: *depth as usize, is_cell })
    })
}

/// How large a table will be, before that memory is taken.
#[derive(Clone, Copy, Default)]
pub(crate) struct Size {
    /// For one direction: those of the cells, which come first, and those of the labels.
    cell_words: usize,
    label_words: usize,
    pub most_hubs: usize,
}

impl Size {
    pub(crate) fn of(separators: &[Separator], cell_size: usize) -> Self {
        let mut size = Self::default();
        for part in parts(separators, cell_size) {
            *(if part.is_cell { &mut size.cell_words } else { &mut size.label_words }) +=
                part.words();
            size.most_hubs = size.most_hubs.max(part.depth + part.ranks.len());
        }
        size
    }

    /// The last label needs padding, and so does the label that a cell's vertex seems to have.
    fn words(&self) -> usize {
        self.cell_words
            + self.label_words
            + RUN
            + if self.cell_words > 0 { self.most_hubs } else { 0 }
    }

    pub(crate) fn bytes(&self, word_size: usize, is_symmetric: bool) -> u64 {
        self.words() as u64 * word_size as u64 * if is_symmetric { 1 } else { 2 }
    }
}

/// Where each label will go.
pub(crate) struct Layout<'a> {
    order: &'a [u32],
    separators: &'a [Separator],
    cell_size: usize,
    size: Size,
    entries: Vec<Entry>,
}

impl<'a> Layout<'a> {
    pub(crate) fn new(order: &'a [u32], separators: &'a [Separator], cell_size: usize) -> Self {
        let size = Size::of(separators, cell_size);
        let mut entries = graph::large::filled(order.len(), [0; 2]);
        let mut cells_end = 0;
        let mut labels_end = size.cell_words;
        for part in parts(separators, cell_size) {
            let counts = part.address.level() as usize + 1;
            cells_end += if part.is_cell { counts } else { 0 };
            for (hubs, &vertex) in (part.depth + 1..).zip(&order[part.ranks]) {
                let start = if part.is_cell { cells_end } else { labels_end + counts };
                labels_end = labels_end.max(if part.is_cell { 0 } else { start + hubs });
                entries[vertex as usize] = table::entry(part.address, start, hubs);
            }
        }
        Self { order, separators, cell_size, size, entries }
    }

    /// A vertex whose label starts at or before this word is in a cell, and has none.
    pub(crate) fn cells_end(&self) -> usize {
        self.size.cell_words
    }

    pub(crate) fn fill<W: Word>(self, shortcuts: &Shortcuts<impl Word>) -> LabelTable<W> {
        let (outward, inward) = rayon::join(
            || self.labels(&shortcuts.outward),
            || shortcuts.inward.as_ref().map_or_else(Vec::new, |side| self.labels(side)),
        );
        LabelTable { entries: self.entries.into(), outward: outward.into(), inward: inward.into() }
    }

    fn labels<W: Word>(&self, shortcuts: &Side<impl Word>) -> Vec<W> {
        let mut words = graph::large::zeroed(self.size.words());
        // The number of hubs down to the end of each level, the lowest level first.
        let mut hub_counts = [W::FAR; 64];
        for part in parts(self.separators, self.cell_size) {
            let hub_counts = &mut hub_counts[63 - part.address.level() as usize..];
            hub_counts[0] = W::clamped((part.depth + part.ranks.len()) as u64);
            let owners = if part.is_cell { 1 } else { part.ranks.len() };
            vectorised(
                #[inline(always)]
                || {
                    for &vertex in &self.order[part.ranks][..owners] {
                        let (start, len) = table::span(self.entries[vertex as usize]);
                        let (finished, label) = words.split_at_mut(start);
                        finished[start - hub_counts.len()..].copy_from_slice(hub_counts);
                        if !part.is_cell {
                            self.label(&mut label[..len], finished, shortcuts, vertex);
                        }
                    }
                },
            );
        }
        words
    }

    #[inline(always)]
    fn label<W: Word>(&self, label: &mut [W], finished: &[W], arcs: &Side<impl Word>, vertex: u32) {
        label.fill(W::FAR);
        // A vertex is its own last hub.
        label[label.len() - 1] = W::clamped(0);
        for arc in arcs.arcs(vertex) {
            let (start, len) = table::span(self.entries[arc.hub as usize]);
            let onward = finished.get(start..start + len).unwrap_or_default();
            lower(label, W::clamped(arc.ticks.into()), onward);
        }
    }
}

/// Lowers each of `best` to `ticks` more than its word of `onward`. Neither term is above
/// [`Word::FAR`], so the sum cannot wrap.
#[inline(always)]
pub(crate) fn lower<W: Word>(best: &mut [W], ticks: W, onward: &[W]) {
    for (best, &onward) in best.iter_mut().zip(onward) {
        *best = (*best).min(onward.plus(ticks));
    }
}
