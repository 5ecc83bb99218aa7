//! Distances for many places at once.

use graph::junctions::{JunctionGraph, Spot};
use graph::{NodeId, large};

use super::{Hierarchy, Scratch};
use crate::Router;
use crate::fill::lower;
use crate::table::{self, Address, Direction, Label, LabelTable, RUN, Word, vectorised};

impl<W: Word> Hierarchy<W> {
    /// The labels of some places, as a table in which each is the node of its position in the list.
    /// `None` stands for a place that nothing can reach or leave.
    ///
    /// Labels know nothing of the [direct](JunctionGraph::direct) way along a chain.
    pub fn table_of(
        &self,
        graph: JunctionGraph<'_>,
        places: impl IntoIterator<Item = Option<Spot>>,
    ) -> LabelTable<W> {
        let mut entries = Vec::new();
        let mut words = [Vec::new(), Vec::new()];
        let mut scratch = Scratch::default();
        let directions = [Direction::Outward, Direction::Inward];
        let kept = if self.is_symmetric() { 1 } else { 2 };
        for place in places {
            let gates =
                place.map(|spot| [graph.exits(spot), graph.entries(spot)]).unwrap_or_default();
            // The two labels share one entry, so both take the shape of the longer.
            let lowest = gates.iter().filter_map(|gates| self.lowest(gates, Direction::Outward));
            let (address, counts, len) = match lowest.max_by_key(|entry| entry.len) {
                Some(entry) => (entry.address, entry.counts(), entry.len),
                None => (Address::ROOT, &[W::default()][..], 0),
            };
            let start = words[0].len() + counts.len();
            entries.push(table::entry(address, start, len));
            for side in 0..kept {
                let label = self.label(&gates[side], directions[side], &mut scratch);
                words[side].extend_from_slice(counts);
                words[side].extend_from_slice(label.map_or(&[], |label| label.distances()));
                words[side].resize(start + len, W::FAR);
            }
        }
        words[..kept].iter_mut().for_each(|words| words.extend([W::FAR; RUN]));
        let [outward, inward] = words.map(|words| large::copied(&words).into());
        LabelTable { entries: entries.into(), outward, inward }
    }

    /// For each state of `router`, whose hierarchy this is, a row of `width` words: its distance to
    /// each of `columns` if `direction` is outward, or from each. The rest are [`Word::FAR`].
    ///
    /// This is the sweep of PHAST, by Delling and others. A shortest path from a state either turns
    /// down at once, and is in the place's label, or starts with a shortcut to a finished row. So
    /// a row costs a few vector passes, and needs no label of its own.
    pub fn rows(
        &self,
        router: &Router,
        direction: Direction,
        (places, columns): (&LabelTable<W>, &[NodeId]),
        width: usize,
    ) -> Vec<W> {
        let labels = columns.iter().take(width).enumerate();
        let labels =
            labels.filter_map(|(at, &id)| Some((places.label(id, direction.opposite())?, at)));
        let mut labels: Vec<(Label<'_, W>, usize)> = labels.collect();
        labels.sort_by_key(|(label, _)| label.address);

        let side = self.shortcuts.side(direction);
        let order = router.order();
        let mut rows = large::zeroed(order.len() * width);
        let mut row = vec![W::FAR; width];
        let mut separator = None;
        let mut below = &labels[..0];
        vectorised(
            #[inline(always)]
            || {
                for (rank, &state) in (0..).zip(order) {
                    let vertex = if self.has_cells() { rank } else { state };
                    let Some(own) = self.entry_of(vertex, direction) else { continue };
                    if separator.replace(own.address) != Some(own.address) {
                        below = at_or_below(&labels, own.address);
                    }
                    row.fill(W::FAR);
                    for (label, column) in below {
                        let at_own_hub = label.distances().get(own.len.wrapping_sub(1));
                        row[*column] = at_own_hub.copied().unwrap_or(W::FAR);
                    }
                    for arc in side.arcs(vertex) {
                        let hub = if self.has_cells() { order[arc.hub as usize] } else { arc.hub };
                        lower(&mut row, arc.ticks, &rows[hub as usize * width..][..width]);
                    }
                    rows[state as usize * width..][..width].copy_from_slice(&row);
                }
            },
        );
        rows
    }
}

/// Those of `labels`, which are sorted by address, that have a separator among their hubs.
#[inline(always)]
fn at_or_below<'a, 'b, W>(
    labels: &'a [(Label<'b, W>, usize)],
    separator: Address,
) -> &'a [(Label<'b, W>, usize)] {
    let subtree = separator.subtree();
    let rest = &labels[labels.partition_point(|(label, _)| label.address < *subtree.start())..];
    &rest[..rest.iter().take_while(|(label, _)| label.address <= *subtree.end()).count()]
}
