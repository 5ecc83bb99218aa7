//! The shortcuts of a map's junctions, and the labels of as many of them as fit.

mod climb;
mod many;
mod potential;
mod route;

use std::sync::Arc;

use graph::junctions::{Gate, JunctionGraph, StateId};
use graph::{Array, NodeId, Reporter};

pub use self::climb::Scratch;
pub use self::potential::{Potential, PotentialScratch};
use crate::LabelError;
use crate::contract::{Contracted, Contraction, Road};
use crate::fill::{Layout, Size};
use crate::shortcuts::Shortcuts;
use crate::table::{Direction, Entry, Label, LabelTable, MOST_HUBS, Width, Word};
use crate::tree::{self, Dissection, Separator};

/// Beyond this many states in a cell, the labels are already small beside the shortcuts.
const LARGEST_CELL: usize = 4096;

/// An index that is over its budget anyway keeps labels of about one part in this of the rest.
const LABEL_SHARE: u64 = 6;
/// Contraction's matrix is refused early only if it is large, since its size says little of the index's.
const SMALL_MATRIX: u64 = 64 << 20;

/// The hierarchy of a map: in 32-bit words if its longest distance fits, and else in 64-bit ones.
pub type Hierarchies = Width<Arc<Hierarchy<u32>>, Arc<Hierarchy<u64>>>;

/// What a [`Router`](crate::Router) answers from, for indexes that are built on one.
///
/// It gives a [`Label`] for any place, from the place's [gates](graph::junctions::Gates). Those are
/// neighbours, so each is a hub of the lowest, and one label can hold the best of them all.
#[derive(Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
pub struct Hierarchy<W: Word> {
    /// Empty if there are no cells, and each vertex here is then the state of its number. Otherwise
    /// it is each state's rank, and vertices are ranks: a climb then finds its hubs side by side in
    /// memory, which is worth one more look-up.
    ranks: Array<u32>,
    table: LabelTable<W>,
    /// A vertex whose label starts at or before this word is in a cell. Its distances mean nothing.
    cells_end: usize,
    shortcuts: Shortcuts<W>,
}

/// How much memory a hierarchy may hold.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Budget {
    /// With its dissection.
    pub total: u64,
    pub labels: u64,
    /// Whether to fail, and not to pass `total`, where even the shortcuts do. New weights never fail.
    pub is_firm: bool,
}

impl Budget {
    /// The smallest cells for which the bytes of the labels fit, beside the `rest`.
    fn cell_size(
        self,
        rest: u64,
        size_of_labels: impl Fn(usize) -> u64,
    ) -> Result<usize, LabelError> {
        let mut cell_size = 0;
        loop {
            let labels = size_of_labels(cell_size);
            let needed = rest.saturating_add(labels);
            let is_last_try = cell_size >= LARGEST_CELL;
            if needed < self.total && (labels <= self.labels || is_last_try) {
                return Ok(cell_size);
            }
            if is_last_try && !self.is_firm {
                let labels = self.labels.min(rest / LABEL_SHARE);
                return Self { total: u64::MAX, labels, is_firm: true }
                    .cell_size(rest, size_of_labels);
            }
            if is_last_try {
                return Err(LabelError::Memory { needed, limit: self.total });
            }
            cell_size += 2 + cell_size / 6;
        }
    }
}

/// Steps 2 and 3, for the graph's present weights.
pub(crate) fn customise(
    graph: JunctionGraph<'_>,
    dissection: &Dissection,
    budget: Budget,
    reporter: &Reporter<'_>,
) -> Result<Hierarchies, LabelError> {
    let order = &dissection.order;
    let separators = &dissection.separators().ok_or(LabelError::Damaged)?;
    let roads = graph.arcs().map(|arc| Road {
        from: arc.from.get(),
        to: arc.to.get(),
        ticks: arc.ticks,
        link: arc.link.number(),
    });
    let contraction = Contraction { order, separators, is_symmetric: graph.is_symmetric() };
    let room = if budget.is_firm { budget.total.max(SMALL_MATRIX) } else { u64::MAX };
    let contracted = contraction.run(roads, room, reporter)?;

    reporter.report("filling labels", 0, 1)?;
    let longest = contracted.shortcuts.longest(order).saturating_add(2 * graph.longest_link());
    Ok(if longest < u64::from(u32::FAR) {
        Width::Narrow(Arc::new(Hierarchy::new(dissection, separators, contracted, budget)?))
    } else {
        Width::Wide(Arc::new(Hierarchy::new(dissection, separators, contracted, budget)?))
    })
}

impl<W: Word> Hierarchy<W> {
    /// With the smallest cells that keep it within its budget.
    fn new(
        dissection: &Dissection,
        separators: &[Separator],
        Contracted { mut shortcuts, mut middles }: Contracted,
        budget: Budget,
    ) -> Result<Self, LabelError> {
        let order = &*dissection.order;
        let fixed =
            dissection.size_in_bytes() + order.len() * (size_of::<Entry>() + size_of::<u32>());
        let mut rest = (fixed + shortcuts.size_with(size_of::<W>())) as u64;
        // Halves make only paths quicker, so they give way once labels would have less room than they.
        let halves = (middles.len() * size_of::<[u32; 2]>()) as u64;
        let keeps_halves = rest + halves <= budget.total;
        rest -= if keeps_halves { 0 } else { halves };
        let cell_size = budget.cell_size(rest, |cell_size| {
            let size = Size::of(separators, cell_size);
            let bytes = size.bytes(size_of::<W>(), shortcuts.inward.is_none());
            if size.most_hubs <= MOST_HUBS { bytes } else { u64::MAX }
        })?;

        let mut ranks = Vec::new();
        let mut by_rank = Vec::new();
        if cell_size > 0 {
            ranks = tree::ranks(order);
            by_rank.extend(0..order.len() as u32);
            shortcuts.number_by_rank(order, &ranks);
            middles.iter_mut().for_each(|middle| *middle = ranks[*middle as usize]);
        }
        if !keeps_halves {
            shortcuts.drop_halves(&middles);
        }
        drop(middles);
        let shortcuts = shortcuts.narrowed();
        let layout =
            Layout::new(if cell_size > 0 { &by_rank } else { order }, separators, cell_size);
        let cells_end = layout.cells_end();
        Ok(Self { ranks: ranks.into(), cells_end, table: layout.fill(&shortcuts), shortcuts })
    }

    /// Whether distances are the same both ways, so that a place's two labels are one.
    #[inline(always)]
    pub fn is_symmetric(&self) -> bool {
        self.shortcuts.inward.is_none()
    }

    /// Whether some states have no label stored.
    #[inline(always)]
    pub fn has_cells(&self) -> bool {
        !self.ranks.is_empty()
    }

    #[inline(always)]
    fn vertex(&self, state: StateId) -> u32 {
        self.ranks.get(state.index()).copied().unwrap_or(state.get())
    }

    /// A vertex's entry in the table. It is a label only if it [is stored](Self::is_stored).
    #[inline(always)]
    fn entry_of(&self, vertex: u32, direction: Direction) -> Option<Label<'_, W>> {
        self.table.label(NodeId::new(vertex), direction)
    }

    #[inline(always)]
    fn entry(&self, state: StateId, direction: Direction) -> Option<Label<'_, W>> {
        self.entry_of(self.vertex(state), direction)
    }

    /// The table of every state's labels, in which each is the node of its number, unless there are cells.
    #[inline(always)]
    pub fn whole_table(&self) -> Option<&LabelTable<W>> {
        (!self.has_cells()).then_some(&self.table)
    }

    #[inline(always)]
    fn is_stored(&self, entry: &Label<'_, W>) -> bool {
        entry.start > self.cells_end
    }

    /// The entry of the lowest gate, of which every other is a hub.
    #[inline(always)]
    fn lowest(&self, gates: &[Gate], direction: Direction) -> Option<Label<'_, W>> {
        gates.iter().filter_map(|gate| self.entry(gate.state, direction)).max_by_key(|it| it.len)
    }

    /// The label of a place, from its exits or its entries. `None` if it has no such gate. It is
    /// quickest within [`vectorised`](crate::table::vectorised).
    #[inline(always)]
    pub fn label<'a>(
        &'a self,
        gates: &[Gate],
        direction: Direction,
        scratch: &'a mut Scratch,
    ) -> Option<Label<'a, W>> {
        let lowest = self.lowest(gates, direction)?;
        if matches!(gates, [Gate { ticks: 0, .. }]) && self.is_stored(&lowest) {
            return Some(lowest);
        }
        let climb = scratch.climb();
        climb.ascend(self, gates, direction, &lowest, lowest.len);
        climb.merge(self, direction, lowest.len, lowest.len);
        Some(climb.label(&lowest))
    }

    /// The least ticks from any of one place's exits to any of another's entries. It is quickest
    /// within [`vectorised`](crate::table::vectorised).
    #[inline(always)]
    pub fn between(&self, exits: &[Gate], entries: &[Gate]) -> Option<u64> {
        let Some(table) = self.whole_table() else {
            return self.between_by_climbing(exits, entries);
        };
        let label = |gate: &Gate, direction| table.label(NodeId::new(gate.state.get()), direction);
        let mut least = W::FAR;
        for exit in exits {
            let from = label(exit, Direction::Outward)?;
            for entry in entries {
                let middle = from.join(&label(entry, Direction::Inward)?);
                least = least.min(middle.plus(W::clamped(exit.ticks + entry.ticks)));
            }
        }
        least.finite()
    }

    /// The number of states that have labels of their own.
    pub fn labelled_count(&self) -> usize {
        let vertices = 0..self.table.node_count() as u32;
        let entries = vertices.filter_map(|vertex| self.entry_of(vertex, Direction::Outward));
        entries.filter(|entry| self.is_stored(entry)).count()
    }

    pub(crate) fn size_in_bytes(&self) -> usize {
        size_of_val(&*self.ranks) + self.table.size_in_bytes() + self.shortcuts.size_in_bytes()
    }

    #[cfg(feature = "serde")]
    pub(crate) fn fits(&self, graph: JunctionGraph<'_>) -> bool {
        self.table.node_count() == graph.state_count()
            && [0, graph.state_count()].contains(&self.ranks.len())
            && self.ranks.iter().all(|&rank| (rank as usize) < self.ranks.len())
            && self.shortcuts.fits(graph.state_count(), graph.chain_count())
    }
}
