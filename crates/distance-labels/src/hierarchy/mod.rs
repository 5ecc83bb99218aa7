//! The shortcuts of a map's junctions, and the labels of as many of them as fit.

mod climb;
mod many;
mod route;

use std::sync::Arc;

use graph::junctions::{Gate, JunctionGraph, StateId};
use graph::{NodeId, Reporter};

pub use self::climb::Scratch;
use crate::LabelError;
use crate::contract::{Contraction, Road};
use crate::fill::{Layout, Size};
use crate::shortcuts::Shortcuts;
use crate::table::{Direction, Entry, Label, LabelTable, MOST_HUBS, Width, Word};
use crate::tree::{Dissection, Separator};

/// Beyond this many states in a cell, the labels are already small beside the shortcuts.
const LARGEST_CELL: usize = 4096;

/// The hierarchy of a map: in 32-bit words if its longest distance fits, and else in 64-bit ones.
pub type Hierarchies = Width<Arc<Hierarchy<u32>>, Arc<Hierarchy<u64>>>;

/// What a [`Router`](crate::Router) answers from, for indexes that are built on one.
///
/// It gives a [`Label`] for any place, from the place's [gates](graph::junctions::Gates). Those are
/// neighbours, so each is a hub of the lowest, and one label can hold the best of them all.
#[derive(Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
pub struct Hierarchy<W: Word> {
    /// By state.
    table: LabelTable<W>,
    /// A state whose label starts at or before this word is in a cell. Its distances mean nothing.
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
    let shortcuts = contraction.run(roads, budget.total, reporter)?;

    reporter.report("filling labels", 0, 1)?;
    let longest = shortcuts.longest(order).saturating_add(2 * graph.longest_link());
    Ok(if longest < u64::from(u32::FAR) {
        Width::Narrow(Arc::new(Hierarchy::new(dissection, separators, shortcuts, budget)?))
    } else {
        Width::Wide(Arc::new(Hierarchy::new(dissection, separators, shortcuts, budget)?))
    })
}

impl<W: Word> Hierarchy<W> {
    /// With the smallest cells that keep it within its budget.
    fn new(
        dissection: &Dissection,
        separators: &[Separator],
        shortcuts: Shortcuts<u64>,
        budget: Budget,
    ) -> Result<Self, LabelError> {
        let entries = dissection.order.len() * size_of::<Entry>();
        let rest =
            (dissection.size_in_bytes() + entries + shortcuts.size_with(size_of::<W>())) as u64;
        let mut cell_size = 0;
        loop {
            let size = Size::of(separators, cell_size);
            let labels = size.bytes(size_of::<W>(), shortcuts.inward.is_none());
            let is_last_try = cell_size >= LARGEST_CELL;
            let fits = rest + labels <= budget.total && size.most_hubs <= MOST_HUBS;
            if fits && (labels <= budget.labels || is_last_try) {
                break;
            }
            if is_last_try {
                return Err(LabelError::Memory { needed: rest + labels, limit: budget.total });
            }
            cell_size += 2 + cell_size / 4;
        }
        let layout = Layout::new(&dissection.order, separators, cell_size);
        let shortcuts = shortcuts.beside(&layout.entries);
        Ok(Self { cells_end: layout.cells_end(), table: layout.fill(&shortcuts), shortcuts })
    }

    /// Whether distances are the same both ways, so that a place's two labels are one.
    #[inline(always)]
    pub fn is_symmetric(&self) -> bool {
        self.shortcuts.inward.is_none()
    }

    /// Whether some states have no label stored.
    #[inline(always)]
    pub fn has_cells(&self) -> bool {
        self.cells_end > 0
    }

    /// A state's entry in the table. It is a label only if it [is stored](Self::is_stored).
    #[inline(always)]
    fn entry(&self, state: StateId, direction: Direction) -> Option<Label<'_, W>> {
        self.table.label(NodeId::new(state.get()), direction)
    }

    #[inline(always)]
    fn is_stored(&self, entry: &Label<'_, W>) -> bool {
        entry.start > self.cells_end
    }

    /// A state's own label, unless it has none or is unknown.
    #[inline(always)]
    pub fn stored_label(&self, state: StateId, direction: Direction) -> Option<Label<'_, W>> {
        self.entry(state, direction).filter(|entry| self.is_stored(entry))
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
        climb.run(self, gates, direction, &lowest, lowest.len);
        Some(climb.label(&lowest))
    }

    /// The least ticks from any of one place's exits to any of another's entries. It is quickest
    /// within [`vectorised`](crate::table::vectorised).
    #[inline(always)]
    pub fn between(&self, exits: &[Gate], entries: &[Gate]) -> Option<u64> {
        if self.has_cells() {
            return self.between_by_climbing(exits, entries);
        }
        for (gates, direction) in [(exits, Direction::Outward), (entries, Direction::Inward)] {
            for gate in gates {
                self.entry(gate.state, direction)?.prefetch();
            }
        }
        let mut least = W::FAR;
        for exit in exits {
            let from = self.entry(exit.state, Direction::Outward)?;
            for entry in entries {
                let middle = from.join(&self.entry(entry.state, Direction::Inward)?);
                least = least.min(middle.plus(W::clamped(exit.ticks + entry.ticks)));
            }
        }
        least.finite()
    }

    /// The number of states that have labels of their own.
    pub fn labelled_count(&self) -> usize {
        let states = (0..self.table.node_count() as u32).map(StateId::new);
        states.filter_map(|state| self.stored_label(state, Direction::Outward)).count()
    }

    pub(crate) fn size_in_bytes(&self) -> usize {
        self.table.size_in_bytes() + self.shortcuts.size_in_bytes()
    }

    #[cfg(feature = "serde")]
    pub(crate) fn fits(&self, graph: JunctionGraph<'_>) -> bool {
        self.table.node_count() == graph.state_count()
            && self.shortcuts.fits(graph.state_count(), graph.chain_count())
    }
}
