//! The index of a router's POIs, for one width of word.
//!
//! It measures only ways that pass a junction. Its caller sees to POIs on a trip's own chains.

use std::sync::Arc;

use distance_labels::Router;
use distance_labels::table::{Direction, Hierarchy, LabelTable, RUN, Scratch, Word, vectorised};
use graph::NodeId;
use graph::junctions::{Gate, JunctionGraph, Spot};

use super::pois::Pois;
use crate::Detour;
use crate::hubs::Hubs;
use crate::rows::Rows;

/// Rows are made afresh once they have this many more unused columns than used ones.
const SPARE_COLUMNS: usize = 32;

#[derive(Clone, Debug)]
pub(super) struct Engine<W: Word> {
    hierarchy: Arc<Hierarchy<W>>,
    /// Each POI's labels, by id.
    pub labels: Arc<LabelTable<W>>,
    index: Index<W>,
}

/// What is stored of an engine: the labels of the POIs, and the rows if there are any.
#[cfg(feature = "serde")]
pub(super) type Tables<W> = (Arc<LabelTable<W>>, Option<Arc<Rows<W>>>);

/// Either may still have POIs that have been removed.
#[derive(Clone, Debug)]
enum Index<W: Word> {
    Rows(Arc<Rows<W>>),
    Hubs(Hubs<W>),
}

/// A POI as [`Hubs`] lists it: its id, and which label is its.
fn listed(id: u32) -> (u32, NodeId) {
    (id, NodeId::new(id))
}

impl<W: Word> Engine<W> {
    /// With rows if they fit in `row_memory`. `hierarchy` is the router's.
    pub(super) fn new(
        router: &Router,
        hierarchy: &Arc<Hierarchy<W>>,
        pois: &Pois,
        row_memory: u64,
    ) -> Self {
        let labels = hierarchy.table_of(router.map().junctions(), pois.spots().iter().copied());
        let mut engine = Self {
            hierarchy: hierarchy.clone(),
            labels: Arc::new(labels),
            index: Index::Rows(Arc::default()),
        };
        if engine.bytes_of_rows(router, pois.count()) <= row_memory {
            engine.add_columns(router, pois, 0);
        } else {
            engine.index =
                Index::Hubs(Hubs::new(&engine.labels, pois.ids_from(0).map(listed).collect()));
        }
        engine
    }

    /// From what was stored, which has no rows if the POIs were indexed by hub.
    #[cfg(feature = "serde")]
    pub(super) fn restore(
        router: &Router,
        hierarchy: &Arc<Hierarchy<W>>,
        pois: &Pois,
        (labels, rows): Tables<W>,
    ) -> Option<Self> {
        let states = router.map().junctions().state_count();
        let is_sound =
            labels.node_count() == pois.list().len() && rows.iter().all(|it| it.is_sound(states));
        let by_hub = || Index::Hubs(Hubs::deferred(pois.ids_from(0).map(listed).collect()));
        let index = rows.map_or_else(by_hub, Index::Rows);
        is_sound.then(|| Self { hierarchy: hierarchy.clone(), labels, index })
    }

    #[inline(always)]
    pub(super) fn rows(&self) -> Option<&Arc<Rows<W>>> {
        match &self.index {
            Index::Rows(rows) => Some(rows),
            Index::Hubs(_) => None,
        }
    }

    fn bytes_of_rows(&self, router: &Router, columns: usize) -> u64 {
        Rows::bytes_for(&self.labels, router.map().junctions().state_count(), columns)
    }

    fn add_columns(&mut self, router: &Router, pois: &Pois, first: usize) {
        let Index::Rows(rows) = &mut self.index else { return };
        let fill = |direction, ids: &[u32], width| {
            let columns: Vec<NodeId> = ids.iter().copied().map(NodeId::new).collect();
            self.hierarchy.rows(router, direction, (&self.labels, &columns), width)
        };
        Arc::make_mut(rows).extend(pois.ids_from(first), self.hierarchy.is_symmetric(), fill);
    }

    /// Indexes the POIs from id `first` on.
    pub(super) fn add(&mut self, router: &Router, pois: &Pois, first: usize, row_memory: u64) {
        let added = pois.list().len() - first;
        let has_room = self.rows().is_some_and(|rows| {
            let width = rows.width() + added.next_multiple_of(RUN);
            self.bytes_of_rows(router, width) <= row_memory
                && width <= 2 * pois.count() + SPARE_COLUMNS
        });
        if !has_room {
            *self = Self::new(router, &self.hierarchy, pois, row_memory);
            return;
        }
        let spots = pois.spots().iter().copied();
        self.labels = Arc::new(self.hierarchy.table_of(router.map().junctions(), spots));
        self.add_columns(router, pois, first);
    }

    /// The usual trip on a plain graph: visits each in-path POI with its extra ticks. `None` if it
    /// needs [`scan`](Self::scan) instead.
    #[inline]
    pub(super) fn scan_nodes(
        &self,
        trip: [NodeId; 2],
        (detour, decimals): (Detour, i32),
        visit: &mut impl FnMut(u32, u64),
    ) -> Option<()> {
        let rows = self.rows()?;
        let table = self.hierarchy.whole_table()?;
        vectorised(
            #[inline(always)]
            || {
                let from = table.label(trip[0], Direction::Outward)?;
                let to = table.label(trip[1], Direction::Inward)?;
                from.prefetch();
                to.prefetch();
                rows.prefetch(trip);
                if let Some(shortest) = from.join(&to).finite() {
                    let mut visit = |id, total: u64| visit(id, total.saturating_sub(shortest));
                    rows.scan(trip, detour.limit(shortest, decimals), &mut visit);
                }
                Some(())
            },
        )
    }

    /// Visits each in-path POI with its extra ticks, and returns the trip's own, if it is possible.
    #[inline]
    pub(super) fn scan(
        &self,
        graph: JunctionGraph<'_>,
        [from, to]: [Spot; 2],
        detour: Detour,
        visit: &mut impl FnMut(u32, u64),
    ) -> Option<u64> {
        let exits = graph.exits(from);
        let entries = graph.entries(to);
        let direct = graph.direct(from, to).map(|(_, ticks)| ticks);
        vectorised(
            #[inline(always)]
            || {
                if let Some(rows) = self.rows() {
                    rows.prefetch_gates(Direction::Outward, &exits);
                    rows.prefetch_gates(Direction::Inward, &entries);
                }
                let by_junctions = self.hierarchy.between(&exits, &entries);
                let shortest = direct.into_iter().chain(by_junctions).min()?;
                // A stop lets a trip turn round, which can make it shorter than the direct one.
                let mut visit = |id, total: u64| visit(id, total.saturating_sub(shortest));
                let limit = detour.limit(shortest, graph.decimals());
                self.scan_gates([&exits, &entries], limit, &mut visit);
                Some(shortest)
            },
        )
    }

    #[inline(always)]
    fn scan_gates(&self, gates: [&[Gate]; 2], limit: u64, visit: &mut impl FnMut(u32, u64)) {
        match &self.index {
            Index::Rows(rows) => rows.scan_gates(gates, limit, visit),
            Index::Hubs(hubs) => {
                let [mut first, mut second] = [Scratch::default(), Scratch::default()];
                let from = self.hierarchy.label(gates[0], Direction::Outward, &mut first);
                let to = self.hierarchy.label(gates[1], Direction::Inward, &mut second);
                if let Some((from, to)) = from.zip(to) {
                    hubs.scan(&self.labels, [from, to], limit, visit);
                }
            }
        }
    }

    /// The ticks from a place to each of some POIs.
    pub(super) fn measure(
        &self,
        graph: JunctionGraph<'_>,
        from: Spot,
        pois: impl Iterator<Item = (u32, Spot)>,
        mut visit: impl FnMut(u32, u64),
    ) {
        let mut scratch = Scratch::default();
        vectorised(
            #[inline(always)]
            || {
                let own =
                    self.hierarchy.label(&graph.exits(from), Direction::Outward, &mut scratch);
                for (id, spot) in pois {
                    let mut least = graph.direct(from, spot).map(|(_, ticks)| ticks);
                    if let Some(own) = &own
                        && let Some(label) = self.labels.label(NodeId::new(id), Direction::Inward)
                        && let Some(ticks) = own.join(&label).finite()
                    {
                        least = Some(least.map_or(ticks, |direct| direct.min(ticks)));
                    }
                    if let Some(ticks) = least {
                        visit(id, ticks);
                    }
                }
            },
        );
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        let index = match &self.index {
            Index::Rows(rows) => rows.size_in_bytes(),
            Index::Hubs(hubs) => hubs.size_in_bytes(&self.labels),
        };
        index + self.labels.size_in_bytes()
    }
}
