//! Stored paths from every node. A *layer* is a set of *leaders*, and one search from all of them
//! at once: it keeps each node's nearest leader, with the distance and the first step toward it.
//!
//! Each layer bounds a pair's distance both ways. Two nodes with the same leader are joined through
//! it, and no two nodes are closer than the difference of their distances, whatever their leaders.

mod build;
mod rows;

use std::sync::Arc;

use graph::{NodeId, Place, Space};

use self::rows::RowNumbers;
use crate::steps::PackedSteps;

/// The most leaders in one layer.
pub(crate) const MOST_LEADERS: usize = 1 << u16::BITS;
/// Takes back a distance's rounding up, and that of the subtraction that follows.
const ROUNDED_DOWN: f32 = 1.0 - 4.0 * f32::EPSILON;

/// The part of [`Layers`] that is stored. Rows are nodes and columns are layers.
#[derive(Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Table {
    /// For each layer, numbers that mean something to the caller.
    leaders: Vec<Vec<u32>>,
    /// Rounded up, but at most `f32::MAX`. Infinite where no leader is in reach.
    #[cfg_attr(feature = "serde", serde(with = "graph::bulk"))]
    distances: Vec<f32>,
    /// Positions in `leaders`.
    #[cfg_attr(feature = "serde", serde(with = "graph::bulk"))]
    owners: Vec<u16>,
    /// By layer, and then by row.
    steps: Vec<PackedSteps>,
}

#[derive(Clone, Debug)]
pub(crate) struct Layers {
    space: Space,
    rows: Arc<RowNumbers>,
    pub(crate) table: Arc<Table>,
}

impl Layers {
    /// `None` if the table does not fit the space, or has a leader that `is_known` refuses.
    #[cfg(feature = "serde")]
    pub(crate) fn open(
        space: &Space,
        table: Arc<Table>,
        is_known: impl Fn(u32) -> bool,
    ) -> Option<Self> {
        let cells = space.node_count().checked_mul(table.leaders.len())?;
        let fits = [table.distances.len(), table.owners.len()] == [cells; 2]
            && table.steps.len() == table.leaders.len()
            && table.leaders.iter().flatten().all(|&leader| is_known(leader));
        fits.then(|| Self { space: space.clone(), rows: Arc::new(RowNumbers::new(space)), table })
    }

    #[inline]
    fn row(&self, node: NodeId) -> (&[f32], &[u16]) {
        let (table, width) = (&*self.table, self.table.leaders.len());
        let start = self.rows.of(node) * width;
        (&table.distances[start..][..width], &table.owners[start..][..width])
    }

    /// Each layer in which `node` reaches a leader, with that leader and the distance to it.
    #[inline]
    pub(crate) fn leaders_of(&self, node: NodeId) -> impl Iterator<Item = (usize, u32, f64)> + '_ {
        let (distances, owners) = self.row(node);
        let cells = distances.iter().zip(owners).zip(&self.table.leaders).enumerate();
        cells.filter_map(|(layer, ((&distance, &owner), leaders))| {
            let leader = *leaders.get(usize::from(owner))?;
            (distance < f32::MAX).then_some((layer, leader, f64::from(distance)))
        })
    }

    /// Visits each node that a path from one place may start at and each that it may end at, with
    /// the length of the two legs to the places themselves.
    #[inline]
    pub(crate) fn anchor_pairs(
        &self,
        [from, to]: [Place; 2],
        mut visit: impl FnMut(NodeId, NodeId, f64),
    ) {
        let ends = self.space.anchors(to);
        for &(a, first) in &self.space.anchors(from) {
            ends.iter().for_each(|&(b, last)| visit(a, b, first + last));
        }
    }

    /// A length that no path between two places is below, unless they are inside one face. Infinite
    /// if only one of them reaches some leader.
    #[inline]
    pub(crate) fn lower_bound(&self, from: Place, to: Place) -> f64 {
        let mut least = f64::INFINITY;
        self.anchor_pairs([from, to], |a, b, legs| least = least.min(legs + self.gap(a, b)));
        least
    }

    #[inline]
    fn gap(&self, from: NodeId, to: NodeId) -> f64 {
        // Positive floats order as their bits do, and a maximum of integers vectorises.
        let gaps = self.row(from).0.iter().zip(self.row(to).0).map(|(&a, &b)| {
            let gap = if a > b { a * ROUNDED_DOWN - b } else { b * ROUNDED_DOWN - a };
            if gap > f32::MIN_POSITIVE { gap.to_bits() as i32 } else { 0 }
        });
        f64::from(f32::from_bits(gaps.fold(0, i32::max) as u32))
    }

    /// The bits of each layer's length through a shared leader, or of infinity.
    #[inline]
    fn joins(&self, from: NodeId, to: NodeId) -> impl Iterator<Item = i32> + '_ {
        let (from, to) = (self.row(from), self.row(to));
        let cells = from.0.iter().zip(to.0).zip(from.1.iter().zip(to.1));
        cells.map(|((a, b), (x, y))| (if x == y { a + b } else { f32::INFINITY }).to_bits() as i32)
    }

    /// The length of the best path between two nodes through a leader that they share, or infinity.
    #[inline]
    pub(crate) fn joined(&self, from: NodeId, to: NodeId) -> f64 {
        let best = self.joins(from, to).fold(f32::INFINITY.to_bits() as i32, i32::min);
        f64::from(f32::from_bits(best as u32).next_up())
    }

    /// The layer of that path, and its leader.
    pub(crate) fn meeting(&self, from: NodeId, to: NodeId) -> Option<(usize, u32)> {
        let (layer, _) = self.joins(from, to).enumerate().min_by_key(|&(_, bits)| bits)?;
        Some((layer, *self.table.leaders[layer].get(usize::from(self.row(from).1[layer]))?))
    }

    /// Adds the places from `node` to its `leader` in a layer. `None` only if the data is corrupt.
    pub(crate) fn climb(
        &self,
        layer: usize,
        mut node: NodeId,
        leader: Place,
        places: &mut Vec<Place>,
    ) -> Option<()> {
        let (space, steps) = (&self.space, &self.table.steps[layer]);
        let (ends, bits) = (space.anchors(leader), space.step_bits());
        for _ in 0..space.node_count() {
            places.push(node.into());
            if ends.iter().any(|end| end.0 == node) {
                places.push(leader);
                return Some(());
            }
            node = space.take_step(node, steps.get(self.rows.of(node) as u32, bits)?)?;
        }
        None
    }

    /// As [`climb`](Self::climb), from the leader to the node.
    pub(crate) fn descend(
        &self,
        layer: usize,
        leader: Place,
        node: NodeId,
        places: &mut Vec<Place>,
    ) -> Option<()> {
        let turn = places.len();
        self.climb(layer, node, leader, places)?;
        places[turn..].reverse();
        Some(())
    }

    pub(crate) fn size_in_bytes(&self) -> usize {
        let Table { leaders, distances, owners, steps } = &*self.table;
        let leaders: usize = leaders.iter().map(|layer| size_of_val(&**layer)).sum();
        let steps: usize = steps.iter().map(PackedSteps::size_in_bytes).sum();
        size_of_val(&**distances) + size_of_val(&**owners) + leaders + steps
    }
}
