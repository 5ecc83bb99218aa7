//! The index of the POIs, for one width of word.

use std::sync::Arc;

use graph::{NodeId, RoadNetwork};
use ssad::{LabelTable, Word, vectorised};

use super::hubs::Hubs;
use super::rows::Rows;
use super::{Poi, placed};
use crate::Detour;

#[derive(Clone, Debug)]
pub(super) struct Engine<W: Word> {
    table: Arc<LabelTable<W>>,
    index: Index<W>,
}

#[derive(Clone, Debug)]
enum Index<W: Word> {
    Rows(Arc<Rows<W>>),
    Hubs(Hubs<W>),
}

impl<W: Word> Engine<W> {
    /// With rows if they fit in `row_memory`.
    pub(super) fn new(
        table: &Arc<LabelTable<W>>,
        nodes: usize,
        pois: &[Option<Poi>],
        row_memory: u64,
    ) -> Self {
        let list = placed(pois);
        let fits = Rows::bytes_for(table, nodes, list.len()) <= row_memory;
        Self::with_rows(table, pois, fits.then(|| Arc::new(Rows::new(table, nodes, &list))))
    }

    pub(super) fn with_rows(
        table: &Arc<LabelTable<W>>,
        pois: &[Option<Poi>],
        rows: Option<Arc<Rows<W>>>,
    ) -> Self {
        let index = rows.map_or_else(|| Index::Hubs(Hubs::new(table, placed(pois))), Index::Rows);
        Self { table: table.clone(), index }
    }

    pub(super) fn rows(&self) -> Option<&Arc<Rows<W>>> {
        match &self.index {
            Index::Rows(rows) => Some(rows),
            Index::Hubs(_) => None,
        }
    }

    /// Indexes the last of `pois`.
    pub(super) fn add(
        &mut self,
        nodes: usize,
        pois: &[Option<Poi>],
        node: NodeId,
        row_memory: u64,
    ) {
        let (table, poi, count) =
            (&self.table, (pois.len() as u32 - 1, node), pois.iter().flatten().count());
        match &mut self.index {
            Index::Hubs(hubs) => hubs.add(table, poi, |id| pois[id as usize].is_some()),
            Index::Rows(rows)
                if Rows::bytes_for(table, nodes, count) <= row_memory
                    && rows.waste() <= count + 32 =>
            {
                Arc::make_mut(rows).add(table, nodes, poi);
            }
            Index::Rows(_) => *self = Self::new(table, nodes, pois, row_memory),
        }
    }

    pub(super) fn remove(&mut self, id: u32) {
        match &mut self.index {
            Index::Rows(rows) => Arc::make_mut(rows).remove(id),
            Index::Hubs(hubs) => hubs.has_removed = true,
        }
    }

    /// Whether a scan may visit a POI that has been removed.
    #[inline]
    pub(super) fn visits_removed(&self) -> bool {
        matches!(&self.index, Index::Hubs(hubs) if hubs.has_removed)
    }

    /// Starts fetching what a trip will read.
    #[inline]
    pub(super) fn prefetch(&self, trip: [NodeId; 2]) {
        if let (Some(from), Some(to)) =
            (self.table.label(trip[0], false), self.table.label(trip[1], true))
        {
            from.prefetch();
            to.prefetch();
            self.rows().inspect(|rows| rows.prefetch(trip));
        }
    }

    /// Visits each in-path POI, with its extra ticks.
    #[inline]
    pub(super) fn scan(
        &self,
        roads: &RoadNetwork,
        trip: [NodeId; 2],
        detour: Detour,
        mut visit: impl FnMut(u32, u64),
    ) {
        vectorised(
            #[inline(always)]
            || {
                let ends = [self.table.label(trip[0], false)?, self.table.label(trip[1], true)?];
                ends.iter().for_each(|end| end.prefetch());
                self.rows().inspect(|rows| rows.prefetch(trip));
                let shortest = ends[0].join(&ends[1]).finite()?;
                let limit = detour.limit(shortest, roads);
                let mut visit = |id, total: u64| visit(id, total.wrapping_sub(shortest));
                match &self.index {
                    Index::Rows(rows) => rows.scan(trip, limit, &mut visit),
                    Index::Hubs(hubs) => hubs.scan(&self.table, ends, limit, &mut visit),
                }
                Some(())
            },
        );
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        match &self.index {
            Index::Rows(rows) => rows.size_in_bytes(),
            Index::Hubs(hubs) => hubs.size_in_bytes(),
        }
    }
}
