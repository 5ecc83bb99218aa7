//! The labelled search of the paper's section 6.
//!
//! A *gate* is a node at which an arc enters a zone. A search labels each node with whether its
//! cheapest way passes a gate, and stops when every open node is so labelled: whatever is left is best
//! reached through a gate that has been found.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::queue::{Labels, NONE};
use crate::work::Rows;

/// An arc of the roads or of the zone graph.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Arc {
    pub to: u32,
    /// Its cost as a whole number above 0, so that sums are exact and no loop is free.
    pub ticks: u64,
}

/// One thread's memory for searching roads.
pub(super) struct Search {
    /// Twice the ticks, plus 1 if no gate has been passed; so a tie goes to the way by a gate.
    pub labels: Labels<u64>,
    queue: BinaryHeap<Reverse<(u64, u32)>>,
}

impl Search {
    pub(super) fn new(nodes: usize) -> Self {
        Self { labels: Labels::filled(nodes, u64::MAX), queue: BinaryHeap::new() }
    }

    /// Reports each node whose cheapest ways from `start` pass no gate in between, with its ticks,
    /// until `report` returns false.
    #[inline]
    pub(super) fn run(
        &mut self,
        arcs: &Rows<Arc>,
        gate_of: &[u32],
        start: u32,
        mut report: impl FnMut(u32, u64) -> bool,
    ) {
        self.labels.clear();
        self.queue.clear();
        self.labels.lower(start, 1, NONE);
        self.queue.push(Reverse((1, start)));
        let mut direct = 1_usize;
        while let Some(Reverse((label, node))) = self.queue.pop().filter(|_| direct > 0) {
            if label > self.labels.cost(node) {
                continue;
            }
            if label & 1 == 1 {
                direct -= 1;
                if !report(node, label >> 1) {
                    return;
                }
            }
            let label =
                if gate_of[node as usize] != NONE && node != start { label & !1 } else { label };
            for arc in arcs.row(node) {
                let (old, new) = (self.labels.cost(arc.to), label + 2 * arc.ticks);
                if self.labels.lower(arc.to, new, node) {
                    direct =
                        direct + (new & 1) as usize - usize::from(old != u64::MAX && old & 1 == 1);
                    self.queue.push(Reverse((new, arc.to)));
                }
            }
        }
    }
}
