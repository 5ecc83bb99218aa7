//! Each node's nearest leader in each layer, whatever the kind of distance.

use graph::{Cancelled, NodeId, Place, Reporter, Space, large};
use rayon::prelude::*;

use crate::locality::in_local_order;

/// The most leaders in one layer.
pub(crate) const MOST_LEADERS: usize = 1 << u16::BITS;
/// The finest layers have a leader for about this many nodes. Closer pairs are quick to search.
const FINEST_CELL: usize = 100;
/// Takes back a distance's rounding up, and that of the subtraction that follows.
const ROUNDED_DOWN: f32 = 1.0 - 4.0 * f32::EPSILON;
/// Layers are searched this many at a time, and then written into the rows together.
const BATCH: usize = 16;
/// The rows that one task writes.
const CHUNK: usize = 4096;

/// Rows are nodes and columns are layers.
#[doc(hidden)]
#[derive(Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct LeaderTable {
    /// For each layer, numbers that mean something to the caller.
    leaders: Vec<Vec<u32>>,
    /// Rounded up. Infinite where no leader is in reach.
    #[cfg_attr(feature = "serde", serde(with = "graph::bulk"))]
    distances: Vec<f32>,
    /// Positions in `leaders`.
    #[cfg_attr(feature = "serde", serde(with = "graph::bulk"))]
    owners: Vec<u16>,
}

/// One layer, by row.
#[doc(hidden)]
pub struct Column {
    distances: Vec<f32>,
    pub owners: Vec<u16>,
}

impl Column {
    pub fn new(rows: usize) -> Self {
        Self { distances: vec![f32::INFINITY; rows], owners: vec![0; rows] }
    }

    #[inline]
    pub fn set_distance(&mut self, row: usize, distance: f64) {
        let nearest = distance as f32;
        self.distances[row] =
            f32::from_bits(nearest.to_bits() + u32::from(f64::from(nearest) < distance));
    }
}

impl LeaderTable {
    pub fn build_bytes_a_row(layers: usize) -> usize {
        6 * (layers + layers.min(BATCH))
    }

    /// Makes each layer with `search`, in parallel, and returns what else that found.
    pub fn build<Extra: Send>(
        rows: usize,
        leaders: Vec<Vec<u32>>,
        reporter: &Reporter<'_>,
        search: impl Fn(&[u32]) -> (Column, Extra) + Sync,
    ) -> Result<(Self, Vec<Extra>), Cancelled> {
        let width = leaders.len();
        let (mut distances, mut owners) =
            (large::filled(rows * width, 0.0), large::filled(rows * width, 0));
        let mut extras = Vec::with_capacity(width);
        let step_done = reporter.stage("storing each point's paths", width)?;
        for batch in leaders.chunks(BATCH) {
            let found = batch.par_iter().map(|leaders| {
                let found = search(leaders);
                step_done().map(|()| found)
            });
            let (columns, more): (Vec<Column>, Vec<Extra>) = found.collect::<Result<_, _>>()?;
            transpose(&mut distances, width, extras.len(), &columns, |column| &column.distances);
            transpose(&mut owners, width, extras.len(), &columns, |column| &column.owners);
            extras.extend(more);
        }
        Ok((Self { leaders, distances, owners }, extras))
    }

    /// Whether it has this many rows, and only leaders that `is_known` accepts.
    pub fn fits(&self, rows: usize, is_known: impl Fn(u32) -> bool) -> bool {
        [Some(self.distances.len()), Some(self.owners.len())]
            == [rows.checked_mul(self.leaders.len()); 2]
            && self.leaders.iter().flatten().all(|&leader| is_known(leader))
    }

    pub fn layer_count(&self) -> usize {
        self.leaders.len()
    }

    #[inline]
    pub fn row(&self, row: usize) -> (&[f32], &[u16]) {
        let width = self.leaders.len();
        (&self.distances[row * width..][..width], &self.owners[row * width..][..width])
    }

    /// Each layer in which a row reaches a leader, with that leader and the distance to it.
    #[inline]
    pub(super) fn leaders_of(&self, row: usize) -> impl Iterator<Item = (usize, u32, f64)> + '_ {
        let (distances, owners) = self.row(row);
        let cells = distances.iter().zip(owners).zip(&self.leaders).enumerate();
        cells.filter_map(|(layer, ((&distance, &owner), leaders))| {
            let leader = *leaders.get(usize::from(owner))?;
            distance.is_finite().then_some((layer, leader, f64::from(distance)))
        })
    }

    /// A length that no path between two rows is below. Infinite if only one reaches some leader.
    #[inline]
    pub fn gap(&self, from: usize, to: usize) -> f64 {
        // Positive floats order as their bits do, and a maximum of integers vectorises.
        let gaps = self.row(from).0.iter().zip(self.row(to).0).map(|(&a, &b)| {
            let gap = if a > b { a * ROUNDED_DOWN - b } else { b * ROUNDED_DOWN - a };
            if gap > f32::MIN_POSITIVE { gap.to_bits() as i32 } else { 0 }
        });
        f64::from(f32::from_bits(gaps.fold(0, i32::max) as u32))
    }

    /// The bits of each layer's length through a shared leader, or of infinity.
    #[inline]
    fn joins(&self, from: usize, to: usize) -> impl Iterator<Item = i32> + '_ {
        let (from, to) = (self.row(from), self.row(to));
        let cells = from.0.iter().zip(to.0).zip(from.1.iter().zip(to.1));
        cells.map(|((a, b), (x, y))| (if x == y { a + b } else { f32::INFINITY }).to_bits() as i32)
    }

    /// The length of the best path between two rows through a leader that they share, or infinity.
    #[inline]
    pub fn joined(&self, from: usize, to: usize) -> f64 {
        let best = self.joins(from, to).fold(f32::INFINITY.to_bits() as i32, i32::min);
        f64::from(f32::from_bits(best as u32).next_up())
    }

    /// The layer of that path, and its leader.
    pub fn meeting(&self, from: usize, to: usize) -> Option<(usize, u32)> {
        let (layer, _) = self.joins(from, to).enumerate().min_by_key(|&(_, bits)| bits)?;
        Some((layer, *self.leaders[layer].get(usize::from(self.row(from).1[layer]))?))
    }

    pub fn size_in_bytes(&self) -> usize {
        let leaders: usize = self.leaders.iter().map(|layer| size_of_val(&**layer)).sum();
        size_of_val(&*self.distances) + size_of_val(&*self.owners) + leaders
    }
}

/// Copies `columns` into a table of this width, from column `first` on.
fn transpose<T: Copy + Send + Sync>(
    table: &mut [T],
    width: usize,
    first: usize,
    columns: &[Column],
    part: impl Fn(&Column) -> &Vec<T>,
) {
    let columns: Vec<&[T]> = columns.iter().map(|column| &part(column)[..]).collect();
    table.par_chunks_mut(CHUNK * width).enumerate().for_each(|(chunk, rows)| {
        for (number, row) in (chunk * CHUNK..).zip(rows.chunks_exact_mut(width)) {
            row[first..].iter_mut().zip(&columns).for_each(|(cell, column)| *cell = column[number]);
        }
    });
}

/// Leaders among `nodes`, by number, for this many layers at most.
///
/// Each layer halves the space some number of times, and takes a node from the same spot in every
/// part. The spot moves by the golden ratio from layer to layer, so that their leaders interleave.
pub fn at_every_scale(
    space: &Space,
    nodes: impl Iterator<Item = NodeId>,
    layers: usize,
) -> Vec<Vec<u32>> {
    let nodes = in_local_order(space, nodes, Place::from);
    let depths = (nodes.len() / FINEST_CELL).clamp(1, MOST_LEADERS).ilog2() + 1;
    let layer = |layer: usize| {
        // Far pairs are the most common and the dearest to search, so coarse layers get more.
        let depth = (layer as f64 / layers as f64).powf(1.5) * f64::from(depths);
        let parts = 1 << depth as u32;
        let spot = (0.5 + layer as f64 * 0.618_033_988_749_895).fract();
        let at = |part: u32| (f64::from(part) + spot) / f64::from(parts) * nodes.len() as f64;
        (0..parts).map(|part| nodes[(at(part) as usize).min(nodes.len() - 1)].get()).collect()
    };
    (0..layers.min(nodes.len())).map(layer).collect()
}
