//! Stored paths from every node. A *layer* is a set of *leaders*, and one search from all of them
//! at once: it keeps each node's nearest leader, with the distance and the first step toward it.
//!
//! Each layer bounds a pair's distance both ways. Two nodes with the same leader are joined through
//! it, and no two nodes are closer than the difference of their distances, whatever their leaders.

mod build;
mod leaders;
mod rows;

use std::sync::Arc;

use graph::{NodeId, Place, Space};

pub(crate) use self::leaders::MOST_LEADERS;
pub use self::leaders::{Column, LeaderTable, at_every_scale};
use self::rows::RowNumbers;
use crate::steps::PackedSteps;

/// The part of [`Layers`] that is stored.
#[derive(Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Table {
    leaders: LeaderTable,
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
        let fits = table.leaders.fits(space.node_count(), is_known)
            && table.steps.len() == table.leaders.layer_count();
        fits.then(|| Self { space: space.clone(), rows: Arc::new(RowNumbers::new(space)), table })
    }

    /// See [`LeaderTable::leaders_of`].
    #[inline]
    pub(crate) fn leaders_of(&self, node: NodeId) -> impl Iterator<Item = (usize, u32, f64)> + '_ {
        self.table.leaders.leaders_of(self.rows.of(node))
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
        self.anchor_pairs([from, to], |a, b, legs| {
            least = least.min(legs + self.table.leaders.gap(self.rows.of(a), self.rows.of(b)));
        });
        least
    }

    /// See [`LeaderTable::joined`].
    #[inline]
    pub(crate) fn joined(&self, from: NodeId, to: NodeId) -> f64 {
        self.table.leaders.joined(self.rows.of(from), self.rows.of(to))
    }

    /// See [`LeaderTable::meeting`].
    pub(crate) fn meeting(&self, from: NodeId, to: NodeId) -> Option<(usize, u32)> {
        self.table.leaders.meeting(self.rows.of(from), self.rows.of(to))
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
        let steps: usize = self.table.steps.iter().map(PackedSteps::size_in_bytes).sum();
        self.table.leaders.size_in_bytes() + steps
    }
}
