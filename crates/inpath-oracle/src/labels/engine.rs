//! The index of the POIs, for one width of word.

use std::sync::Arc;

use distance_labels::table::{Direction, Label, LabelTable, Word, vectorised};
use graph::{NodeId, RoadNetwork};

use super::{Poi, placed};
use crate::Detour;
use crate::hubs::Hubs;
use crate::rows::Rows;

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
        let index = if Rows::bytes_for(table, nodes, list.len()) <= row_memory {
            Index::Rows(Arc::new(Rows::new(table, nodes, &list)))
        } else {
            Index::Hubs(Hubs::new(table, list))
        };
        Self { table: table.clone(), index }
    }

    /// From what was stored, which has no rows if the POIs were indexed by hub.
    #[cfg(feature = "serde")]
    pub(super) fn with_rows(
        table: &Arc<LabelTable<W>>,
        pois: &[Option<Poi>],
        rows: Option<Arc<Rows<W>>>,
    ) -> Self {
        let index = rows.map_or_else(|| Index::Hubs(Hubs::deferred(placed(pois))), Index::Rows);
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
        let table = &self.table;
        let poi = (pois.len() as u32 - 1, node);
        let count = pois.iter().flatten().count();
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

    /// Starts fetching what a trip will read, and returns the labels of its ends unless one is unknown.
    #[inline(always)]
    pub(super) fn prefetch(&self, trip: [NodeId; 2]) -> Option<[Label<'_, W>; 2]> {
        let from = self.table.label(trip[0], Direction::Outward)?;
        let to = self.table.label(trip[1], Direction::Inward)?;
        from.prefetch();
        to.prefetch();
        if let Some(rows) = self.rows() {
            rows.prefetch(trip);
        }
        Some([from, to])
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
                let ends = self.prefetch(trip)?;
                let shortest = ends[0].join(&ends[1]).finite()?;
                let limit = detour.limit(shortest, roads.decimals());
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
            Index::Hubs(hubs) => hubs.size_in_bytes(&self.table),
        }
    }
}
