//! For each node or state, its distances to and from every POI, side by side. A trip then reads two rows.

use std::ops::Range;

use distance_labels::table::{Direction, LabelTable, RUN, Word, vectorised};
use graph::junctions::Gate;
use graph::large::prefetch;
use graph::{Array, NodeId, large};
use rayon::prelude::*;

const FREE: u32 = u32::MAX;
/// The columns that are tested before their hits are visited. One loop over the hits of several runs is
/// mispredicted once, not once a run.
const BLOCK: usize = 4 * RUN;
/// The nodes that one task fills.
const CHUNK: usize = 1024;

/// The first shelf has the POIs of the build. Later ones go in small shelves, so nothing is moved.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
pub(crate) struct Rows<W: Word>(Vec<Shelf<W>>);

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
struct Shelf<W: Word> {
    /// The POI of each column, or `FREE`, whose distances are all far.
    ids: Vec<u32>,
    /// By node and then column: the distance to the POI.
    to: Array<W>,
    /// The distance from it. Empty if that is the same.
    from: Array<W>,
}

impl<W: Word> Shelf<W> {
    fn new(table: &LabelTable<W>, nodes: usize, pois: usize) -> Self {
        let width = pois.next_multiple_of(RUN);
        let far = |count| Array::from(large::filled(count, W::FAR));
        let from = far(if table.is_symmetric() { 0 } else { nodes * width });
        Self { ids: vec![FREE; width], to: far(nodes * width), from }
    }

    /// Fills the columns from `first` on with these POIs.
    fn write(&mut self, table: &LabelTable<W>, first: usize, pois: &[(u32, NodeId)]) {
        let width = self.ids.len();
        self.ids[first..].iter_mut().zip(pois).for_each(|(column, poi)| *column = poi.0);
        for (words, direction) in
            [(&mut self.to, Direction::Outward), (&mut self.from, Direction::Inward)]
        {
            let labels: Vec<_> =
                pois.iter().filter_map(|poi| table.label(poi.1, direction.opposite())).collect();
            words.make_mut().par_chunks_mut(CHUNK * width).enumerate().for_each(|(chunk, rows)| {
                let nodes = ((chunk * CHUNK) as u32..).map(NodeId::new);
                vectorised(
                    #[inline(always)]
                    || {
                        for (node, row) in nodes.zip(rows.chunks_exact_mut(width)) {
                            let Some(own) = table.label(node, direction) else { continue };
                            for (word, label) in row[first..].iter_mut().zip(&labels) {
                                *word = own.join(label);
                            }
                        }
                    },
                );
            });
        }
    }

    /// The distances from a trip's start, and those to its end.
    #[inline(always)]
    fn rows(&self, [start, end]: [NodeId; 2]) -> [&[W]; 2] {
        [self.row(Direction::Outward, start.index()), self.row(Direction::Inward, end.index())]
    }

    #[inline(always)]
    fn row(&self, direction: Direction, index: usize) -> &[W] {
        let has_own_words = direction == Direction::Inward && !self.from.is_empty();
        let words = if has_own_words { &self.from } else { &self.to };
        &words[index * self.ids.len()..][..self.ids.len()]
    }

    /// The legs between a place and the POIs of a block of columns, by the best of its gates.
    #[inline(always)]
    fn legs(&self, direction: Direction, gates: &[Gate], columns: Range<usize>) -> [W; BLOCK] {
        let mut legs = [W::FAR; BLOCK];
        for gate in gates {
            let ticks = W::clamped(gate.ticks);
            let row = &self.row(direction, gate.state.index())[columns.clone()];
            for (legs, run) in
                legs.as_chunks_mut::<RUN>().0.iter_mut().zip(row.as_chunks::<RUN>().0)
            {
                *legs = std::array::from_fn(|lane| legs[lane].min(run[lane].plus(ticks)));
            }
        }
        legs
    }
}

impl<W: Word> Rows<W> {
    pub(crate) fn bytes_for(table: &LabelTable<W>, nodes: usize, pois: usize) -> u64 {
        let words = (nodes as u64).saturating_mul(pois.next_multiple_of(RUN) as u64);
        words.saturating_mul(size_of::<W>() as u64 * (2 - u64::from(table.is_symmetric())))
    }

    pub(crate) fn new(table: &LabelTable<W>, nodes: usize, pois: &[(u32, NodeId)]) -> Self {
        let mut shelves =
            Vec::from_iter((!pois.is_empty()).then(|| Shelf::new(table, nodes, pois.len())));
        shelves.iter_mut().for_each(|shelf| shelf.write(table, 0, pois));
        Self(shelves)
    }

    /// Takes the next column, so that columns stay in order of id.
    pub(crate) fn add(&mut self, table: &LabelTable<W>, nodes: usize, poi: (u32, NodeId)) {
        if self.0.last().is_none_or(|shelf| shelf.ids.last() != Some(&FREE)) {
            self.0.push(Shelf::new(table, nodes, 1));
        }
        if let Some(shelf) = self.0.last_mut() {
            let column = shelf.ids.iter().rposition(|&id| id != FREE).map_or(0, |last| last + 1);
            shelf.write(table, column, &[poi]);
        }
    }

    pub(crate) fn remove(&mut self, id: u32) {
        for Shelf { ids, to, .. } in &mut self.0 {
            if let Some(column) = ids.iter().position(|&other| other == id) {
                ids[column] = FREE;
                // One far leg is enough to keep it out of every answer.
                to.make_mut()
                    .iter_mut()
                    .skip(column)
                    .step_by(ids.len())
                    .for_each(|word| *word = W::FAR);
            }
        }
        self.0.retain(|shelf| shelf.ids.iter().any(|&id| id != FREE));
    }

    /// The columns that no POI has.
    pub(crate) fn waste(&self) -> usize {
        self.0.iter().flat_map(|shelf| &shelf.ids).filter(|&&id| id == FREE).count()
    }

    /// Starts fetching a trip's rows. Its nodes must be in the network.
    #[inline(always)]
    pub(crate) fn prefetch(&self, trip: [NodeId; 2]) {
        for row in self.0.iter().take(8).flat_map(|shelf| shelf.rows(trip)) {
            prefetch(&row[..row.len().min(16 * RUN)]);
        }
    }

    /// Visits each POI by way of which the trip takes at most `limit`, in order of id.
    #[inline(always)]
    pub(crate) fn scan(&self, trip: [NodeId; 2], limit: u64, visit: &mut impl FnMut(u32, u64)) {
        for shelf in &self.0 {
            let [there, onward] = shelf.rows(trip);
            for (block, ids) in shelf.ids.chunks(BLOCK).enumerate() {
                let first = block * BLOCK;
                visit_hits(ids, &there[first..], &onward[first..], limit, visit);
            }
        }
    }

    /// Starts fetching the rows of a place's gates.
    #[inline(always)]
    pub(crate) fn prefetch_gates(&self, direction: Direction, gates: &[Gate]) {
        for (shelf, gate) in
            self.0.iter().take(8).flat_map(|it| gates.iter().map(move |gate| (it, gate)))
        {
            let row = shelf.row(direction, gate.state.index());
            prefetch(&row[..row.len().min(16 * RUN)]);
        }
    }

    /// As [`scan`](Self::scan), for a trip that leaves by any of `exits` and arrives by any of `entries`.
    #[inline(always)]
    pub(crate) fn scan_gates(
        &self,
        [exits, entries]: [&[Gate]; 2],
        limit: u64,
        visit: &mut impl FnMut(u32, u64),
    ) {
        for shelf in &self.0 {
            for (block, ids) in shelf.ids.chunks(BLOCK).enumerate() {
                let columns = block * BLOCK..block * BLOCK + ids.len();
                let there = shelf.legs(Direction::Outward, exits, columns.clone());
                let onward = shelf.legs(Direction::Inward, entries, columns);
                visit_hits(ids, &there, &onward, limit, visit);
            }
        }
    }

    /// Adds columns for POIs whose ids come after all others. `fill` gives all the rows of one
    /// direction, for some ids and a width. A last shelf that has room is made again with them.
    pub(crate) fn extend(
        &mut self,
        new_ids: impl Iterator<Item = u32>,
        is_symmetric: bool,
        fill: impl Fn(Direction, &[u32], usize) -> Vec<W> + Sync,
    ) {
        let has_room = |shelf: &mut Shelf<W>| shelf.ids.len() == RUN && shelf.ids.contains(&FREE);
        let kept = self.0.pop_if(has_room).into_iter().flat_map(|shelf| shelf.ids);
        let mut ids: Vec<u32> = kept.filter(|&id| id != FREE).chain(new_ids).collect();
        let width = ids.len().next_multiple_of(RUN);
        if width > 0 {
            let (to, from) = rayon::join(
                || fill(Direction::Outward, &ids, width),
                || if is_symmetric { Vec::new() } else { fill(Direction::Inward, &ids, width) },
            );
            ids.resize(width, FREE);
            self.0.push(Shelf { ids, to: to.into(), from: from.into() });
        }
    }

    /// The columns that there are, free ones too.
    pub(crate) fn width(&self) -> usize {
        self.0.iter().map(|shelf| shelf.ids.len()).sum()
    }

    #[cfg(feature = "serde")]
    pub(crate) fn is_sound(&self, nodes: usize) -> bool {
        self.0.iter().all(|Shelf { ids, to, from }| {
            ids.len().is_multiple_of(RUN)
                && !ids.is_empty()
                && Some(to.len()) == nodes.checked_mul(ids.len())
                && [0, to.len()].contains(&from.len())
        })
    }

    pub(crate) fn size_in_bytes(&self) -> usize {
        self.0.iter().map(|shelf| size_of_val(&*shelf.to) + size_of_val(&*shelf.from)).sum()
    }
}

/// Visits those of a block of POIs whose two legs sum to at most `limit`.
#[inline(always)]
fn visit_hits<W: Word>(
    ids: &[u32],
    there: &[W],
    onward: &[W],
    limit: u64,
    visit: &mut impl FnMut(u32, u64),
) {
    let [there, onward] = [there, onward].map(|legs| &legs[..ids.len()]);
    let mut hits = 0;
    for (run, (a, b)) in there.as_chunks().0.iter().zip(onward.as_chunks().0).enumerate() {
        hits |= u64::from(W::within(a, b, limit)) << (RUN * run);
    }
    while hits != 0 {
        let column = hits.trailing_zeros() as usize;
        visit(ids[column], there[column].into() + onward[column].into());
        hits &= hits - 1;
    }
}
