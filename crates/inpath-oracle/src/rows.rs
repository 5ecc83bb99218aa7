//! For each node, its distances to and from every POI, side by side. A trip then reads two rows.

use distance_labels::table::{Direction, LabelTable, RUN, Word, vectorised};
use graph::large::prefetch;
use graph::{Array, NodeId, large};
use rayon::prelude::*;

const FREE: u32 = u32::MAX;
/// The nodes that one task fills.
const CHUNK: usize = 1024;

/// The first shelf has the POIs of the build. Later ones go in small shelves, so nothing is moved.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
pub(super) struct Rows<W: Word>(Vec<Shelf<W>>);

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
        let width = self.ids.len();
        let from = if self.from.is_empty() { &self.to } else { &self.from };
        [&self.to[start.index() * width..][..width], &from[end.index() * width..][..width]]
    }
}

impl<W: Word> Rows<W> {
    pub(super) fn bytes_for(table: &LabelTable<W>, nodes: usize, pois: usize) -> u64 {
        let words = (nodes as u64).saturating_mul(pois.next_multiple_of(RUN) as u64);
        words.saturating_mul(size_of::<W>() as u64 * (2 - u64::from(table.is_symmetric())))
    }

    pub(super) fn new(table: &LabelTable<W>, nodes: usize, pois: &[(u32, NodeId)]) -> Self {
        let mut shelves =
            Vec::from_iter((!pois.is_empty()).then(|| Shelf::new(table, nodes, pois.len())));
        shelves.iter_mut().for_each(|shelf| shelf.write(table, 0, pois));
        Self(shelves)
    }

    /// Takes the next column, so that columns stay in order of id.
    pub(super) fn add(&mut self, table: &LabelTable<W>, nodes: usize, poi: (u32, NodeId)) {
        if self.0.last().is_none_or(|shelf| shelf.ids.last() != Some(&FREE)) {
            self.0.push(Shelf::new(table, nodes, 1));
        }
        if let Some(shelf) = self.0.last_mut() {
            let column = shelf.ids.iter().rposition(|&id| id != FREE).map_or(0, |last| last + 1);
            shelf.write(table, column, &[poi]);
        }
    }

    pub(super) fn remove(&mut self, id: u32) {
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
    pub(super) fn waste(&self) -> usize {
        self.0.iter().flat_map(|shelf| &shelf.ids).filter(|&&id| id == FREE).count()
    }

    /// Starts fetching a trip's rows. Its nodes must be in the network.
    #[inline(always)]
    pub(super) fn prefetch(&self, trip: [NodeId; 2]) {
        for row in self.0.iter().take(8).flat_map(|shelf| shelf.rows(trip)) {
            prefetch(&row[..row.len().min(16 * RUN)]);
        }
    }

    /// Visits each POI by way of which the trip takes at most `limit`, in order of id.
    #[inline(always)]
    pub(super) fn scan(&self, trip: [NodeId; 2], limit: u64, visit: &mut impl FnMut(u32, u64)) {
        for shelf in &self.0 {
            let [there, onward] = shelf.rows(trip);
            for (at, (there, onward)) in
                there.chunks(4 * RUN).zip(onward.chunks(4 * RUN)).enumerate()
            {
                // One loop over the hits of several runs is mispredicted once, not once a run.
                let mut hits = 0;
                for (run, (a, b)) in
                    there.as_chunks().0.iter().zip(onward.as_chunks().0).enumerate()
                {
                    hits |= u64::from(W::within(a, b, limit)) << (RUN * run);
                }
                while hits != 0 {
                    let column = hits.trailing_zeros() as usize;
                    visit(
                        shelf.ids[4 * RUN * at + column],
                        there[column].into() + onward[column].into(),
                    );
                    hits &= hits - 1;
                }
            }
        }
    }

    #[cfg(feature = "serde")]
    pub(super) fn is_sound(&self, nodes: usize) -> bool {
        self.0.iter().all(|Shelf { ids, to, from }| {
            ids.len().is_multiple_of(RUN)
                && !ids.is_empty()
                && Some(to.len()) == nodes.checked_mul(ids.len())
                && [0, to.len()].contains(&from.len())
        })
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        self.0.iter().map(|shelf| size_of_val(&*shelf.to) + size_of_val(&*shelf.from)).sum()
    }
}
