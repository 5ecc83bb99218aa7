//! What is known of the nodes that roads and outlines use.

use graph::Point2;

use super::elements::{Element, Kind};

/// Each node has a *slot*, which is its place in order of ids.
pub(super) struct Nodes {
    /// As [`NodeNumbers`](crate::roads::NodeNumbers) holds and orders them: negative ones last.
    ids: Vec<u64>,
    /// `None` if the file lacks the node, as an extract does beyond its border.
    positions: Vec<Option<Point2>>,
    is_barrier: Vec<bool>,
}

impl Nodes {
    pub(super) fn new(ids: impl Iterator<Item = i64>) -> Self {
        let mut ids: Vec<u64> = ids.map(i64::cast_unsigned).collect();
        ids.sort_unstable();
        ids.dedup();
        ids.shrink_to_fit();
        Self { positions: vec![None; ids.len()], is_barrier: vec![false; ids.len()], ids }
    }

    /// Takes in a node, or the positions that a way repeats for its nodes.
    pub(super) fn enter(&mut self, element: &Element, is_barrier: impl FnOnce() -> bool) {
        if element.kind == Kind::Node
            && let Some(slot) = self.slot(element.id)
        {
            // Overpass may give a node twice, once with only its tags or only its position.
            self.positions[slot] = element.position.or(self.positions[slot]);
            self.is_barrier[slot] |= is_barrier();
        }
        for (&id, position) in element.nodes.iter().zip(&element.geometry) {
            if let Some(position) = *position
                && let Some(slot) = self.slot(id)
            {
                self.positions[slot].get_or_insert(position);
            }
        }
    }

    pub(super) fn slot(&self, id: i64) -> Option<usize> {
        self.ids.binary_search(&id.cast_unsigned()).ok()
    }

    /// By slot.
    pub(super) fn ids(&self) -> &[u64] {
        &self.ids
    }

    /// By slot.
    pub(super) fn positions(&self) -> &[Option<Point2>] {
        &self.positions
    }

    pub(super) fn position(&self, id: i64) -> Option<Point2> {
        self.positions[self.slot(id)?]
    }

    /// Their ids, in order.
    pub(super) fn barriers(&self) -> impl Iterator<Item = u64> + '_ {
        self.ids
            .iter()
            .zip(&self.is_barrier)
            .filter_map(|(&id, &is_barrier)| is_barrier.then_some(id))
    }
}
