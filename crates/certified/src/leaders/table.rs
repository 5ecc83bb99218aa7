//! Each node's nearest leader in each layer, whatever the kind of distance.

use std::ops::Range;

use graph::{Array, Cancelled, Reporter, large};
use rayon::prelude::*;

use super::row::Row;
use crate::rounding::rounded_up;

/// Layers are searched this many at a time, and then written into the rows together.
const BATCH: usize = 16;
/// The rows that one task writes.
const CHUNK: usize = 4096;
/// A distance and a leader.
const CELL_BYTES: usize = size_of::<f32>() + size_of::<u16>();

/// For each node, a row with its nearest *leader* in each *layer* and the distance to it, at 6 bytes
/// a layer. The caller's own search fills it, so any symmetric distance will do.
///
/// Two rows give an upper and a lower bound, in one pass of vector instructions each. Distances are
/// kept in single precision, and every rounding is to the safe side. A method panics if it is given
/// a row or layer that is out of range.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct LeaderTable {
    /// For each layer, numbers that mean something to the caller.
    leaders: Vec<Vec<u32>>,
    /// Row after row, rounded up. Infinite where no leader is in reach.
    distances: Array<f32>,
    /// Positions in `leaders`.
    owners: Array<u16>,
}

/// One layer of a [`LeaderTable`] while a search fills it. At first no row reaches a leader.
#[derive(Debug)]
pub struct Layer {
    distances: Vec<f32>,
    owners: Vec<u16>,
}

impl Layer {
    fn new(rows: usize) -> Self {
        Self { distances: vec![f32::INFINITY; rows], owners: vec![0; rows] }
    }

    /// Says how far `row` is from its nearest leader.
    ///
    /// # Panics
    /// If the row is out of range.
    #[inline]
    pub fn set_distance(&mut self, row: usize, distance: f64) {
        self.distances[row] = rounded_up(distance);
    }

    /// Says which leader is nearest to `row`, by its position in the layer's list.
    ///
    /// # Panics
    /// If the row is out of range.
    #[inline]
    pub fn set_leader(&mut self, row: usize, position: usize) {
        self.owners[row] = position as u16;
    }
}

impl LeaderTable {
    /// The most leaders in one layer.
    pub const MOST_LEADERS: usize = 1 << u16::BITS;

    /// The most memory that [`build`](Self::build) takes for each row.
    pub fn build_bytes_a_row(layers: usize) -> usize {
        CELL_BYTES * (layers + layers.min(BATCH))
    }

    /// Has `search` fill one layer for each list of `leaders`, on rayon's threads. Whatever else it
    /// returns comes back beside the table, by layer.
    ///
    /// # Errors
    /// The reporter cancelled.
    ///
    /// # Panics
    /// If a list is longer than [`MOST_LEADERS`](Self::MOST_LEADERS).
    pub fn build<Extra: Send>(
        rows: usize,
        leaders: Vec<Vec<u32>>,
        reporter: &Reporter<'_>,
        search: impl Fn(&[u32], &mut Layer) -> Extra + Sync,
    ) -> Result<(Self, Vec<Extra>), Cancelled> {
        Self::build_numbered(rows, leaders, reporter, |_, leaders, layer| search(leaders, layer))
    }

    /// As [`build`](Self::build), and `search` is told which layer it fills.
    pub(super) fn build_numbered<Extra: Send>(
        rows: usize,
        leaders: Vec<Vec<u32>>,
        reporter: &Reporter<'_>,
        search: impl Fn(usize, &[u32], &mut Layer) -> Extra + Sync,
    ) -> Result<(Self, Vec<Extra>), Cancelled> {
        assert!(leaders.iter().all(|list| list.len() <= Self::MOST_LEADERS), "too many leaders");
        let width = leaders.len();
        let mut distances = large::filled(rows * width, 0.0);
        let mut owners = large::filled(rows * width, 0);
        let mut extras = Vec::with_capacity(width);
        let step_done = reporter.stage("storing each point's paths", width)?;
        for batch in leaders.chunks(BATCH) {
            let first = extras.len();
            let searched = batch.par_iter().enumerate().map(|(position, leaders)| {
                let mut layer = Layer::new(rows);
                let extra = search(first + position, leaders, &mut layer);
                step_done().map(|()| (layer, extra))
            });
            let (layers, more): (Vec<Layer>, Vec<Extra>) = searched.collect::<Result<_, _>>()?;
            transpose(&mut distances, width, first, layers.iter().map(|l| &l.distances[..]));
            transpose(&mut owners, width, first, layers.iter().map(|l| &l.owners[..]));
            extras.extend(more);
        }
        Ok((Self { leaders, distances: distances.into(), owners: owners.into() }, extras))
    }

    /// Whether it has this many rows, and only leaders that `is_known` accepts. A table that was
    /// loaded needs this check and no other, and the check reads no row.
    pub fn fits(&self, rows: usize, is_known: impl Fn(u32) -> bool) -> bool {
        rows.checked_mul(self.leaders.len()) == Some(self.distances.len())
            && self.owners.len() == self.distances.len()
            && self.leaders.iter().flatten().all(|&leader| is_known(leader))
    }

    /// The number of layers.
    pub fn layer_count(&self) -> usize {
        self.leaders.len()
    }

    #[inline]
    pub(super) fn row(&self, row: usize) -> Row<'_> {
        let cells = row * self.leaders.len()..(row + 1) * self.leaders.len();
        Row { distances: &self.distances[cells.clone()], owners: &self.owners[cells] }
    }

    /// From a row to its leader in a layer, rounded up. Infinite if it reaches none.
    #[inline]
    pub fn distance_to_leader(&self, row: usize, layer: usize) -> f64 {
        f64::from(self.row(row).distances[layer])
    }

    /// The same for every layer.
    #[inline]
    pub fn distances_to_leaders(&self, row: usize) -> &[f32] {
        self.row(row).distances
    }

    /// A layer's list of leaders.
    pub fn leaders(&self, layer: usize) -> &[u32] {
        &self.leaders[layer]
    }

    /// The position in that list of a row's leader, if it reaches one.
    pub fn leader_position(&self, row: usize, layer: usize) -> u16 {
        self.row(row).owners[layer]
    }

    /// Gives a row another leader in a layer, by its position. Unless that is its nearest,
    /// [`lower_bound`](Self::lower_bound) no longer holds.
    #[inline]
    pub fn reroute(&mut self, row: usize, layer: usize, position: u16, distance: f64) {
        let cell = row * self.leaders.len() + layer;
        self.distances.make_mut()[cell] = rounded_up(distance);
        self.owners.make_mut()[cell] = position;
    }

    /// Each layer in which a row reaches a leader, with that leader and the distance to it.
    #[inline]
    pub fn leaders_of(&self, row: usize) -> impl Iterator<Item = (usize, u32, f64)> + '_ {
        self.leaders_in(row, 0..self.leaders.len())
    }

    /// As [`leaders_of`](Self::leaders_of), in some of the layers.
    #[inline]
    pub(super) fn leaders_in(
        &self,
        row: usize,
        layers: Range<usize>,
    ) -> impl Iterator<Item = (usize, u32, f64)> + '_ {
        let Row { distances, owners } = self.row(row).layers(layers.clone());
        let cells = distances.iter().zip(owners).zip(&self.leaders[layers.clone()]);
        layers.zip(cells).filter_map(|(layer, ((&distance, &owner), leaders))| {
            let leader = *leaders.get(usize::from(owner))?;
            distance.is_finite().then_some((layer, leader, f64::from(distance)))
        })
    }

    /// A row's leader in a layer.
    pub(super) fn leader(&self, row: usize, layer: usize) -> Option<u32> {
        self.leaders[layer].get(usize::from(self.row(row).owners[layer])).copied()
    }

    /// A length that no path between two rows is below. Infinite if only one reaches some leader.
    #[inline]
    pub fn lower_bound(&self, from: usize, to: usize) -> f64 {
        self.row(from).widest_gap(self.row(to))
    }

    /// The length of the best path between two rows through a leader that they share, or infinity.
    #[inline]
    pub fn upper_bound(&self, from: usize, to: usize) -> f64 {
        self.row(from).through_shared_leader(self.row(to))
    }

    /// The layer and the leader of that path, if there is one.
    pub fn shared_leader(&self, from: usize, to: usize) -> Option<(usize, u32)> {
        let layer = self.row(from).shared_layer(self.row(to))?;
        Some((layer, self.leader(from, layer)?))
    }

    /// The memory that it holds.
    pub fn size_in_bytes(&self) -> usize {
        let leaders: usize = self.leaders.iter().map(|layer| size_of_val(&**layer)).sum();
        size_of_val(&*self.distances) + size_of_val(&*self.owners) + leaders
    }
}

/// Copies `columns` into a table of this width, from column `first` on.
fn transpose<'a, T: Copy + Send + Sync + 'a>(
    table: &mut [T],
    width: usize,
    first: usize,
    columns: impl Iterator<Item = &'a [T]>,
) {
    let columns: Vec<&[T]> = columns.collect();
    table.par_chunks_mut(CHUNK * width).enumerate().for_each(|(chunk, rows)| {
        for (number, row) in (chunk * CHUNK..).zip(rows.chunks_exact_mut(width)) {
            row[first..].iter_mut().zip(&columns).for_each(|(cell, column)| *cell = column[number]);
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Rows 0 to 9 are stops 0.1 apart on a line, and rows 10 and 11 are cut off.
    fn line(leaders: Vec<Vec<u32>>) -> LeaderTable {
        let search = |leaders: &[u32], layer: &mut Layer| {
            for stop in 0..10 {
                let gaps = leaders.iter().map(|leader| leader.abs_diff(stop)).enumerate();
                let (position, gap) = gaps.min_by_key(|&(_, gap)| gap).unwrap();
                layer.set_distance(stop as usize, 0.1 * f64::from(gap));
                layer.set_leader(stop as usize, position);
            }
        };
        LeaderTable::build(12, leaders, &Reporter::default(), search).unwrap().0
    }

    #[test]
    fn the_bounds_enclose_every_distance_despite_rounding() {
        // More layers than one batch.
        let table = line((0..20).map(|layer| vec![layer % 10]).collect());
        for (from, to) in (0..10_usize).flat_map(|a| (0..10).map(move |b| (a, b))) {
            let exact = 0.1 * from.abs_diff(to) as f64;
            assert!((exact - 1e-6..=exact).contains(&table.lower_bound(from, to)));
            assert!((exact..=exact + 1e-6).contains(&table.upper_bound(from, to)));
        }
    }

    #[test]
    fn only_rows_with_one_leader_are_joined() {
        let table = line(vec![vec![1, 8]]);
        assert_eq!((table.shared_leader(6, 9), table.shared_leader(2, 7)), (Some((0, 8)), None));
        assert_eq!(table.upper_bound(2, 7), f64::INFINITY);
        assert_eq!((table.lower_bound(0, 10), table.lower_bound(10, 11)), (f64::INFINITY, 0.0));
        assert_eq!(table.leaders_of(10).count(), 0);
        assert!(table.fits(12, |leader| leader < 9));
        assert!(!table.fits(12, |leader| leader < 8) && !table.fits(13, |_| true));
    }
}
