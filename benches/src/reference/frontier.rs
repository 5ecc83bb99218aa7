//! The bookkeeping of Dijkstra's algorithm, on the standard library's heap.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub(super) struct Frontier {
    costs: Vec<f64>,
    /// The bits of costs that are not negative sort as the costs do.
    open: BinaryHeap<Reverse<(u64, usize)>>,
}

impl Frontier {
    pub(super) fn new(nodes: usize) -> Self {
        Self { costs: vec![f64::INFINITY; nodes], open: BinaryHeap::new() }
    }

    pub(super) fn offer(&mut self, node: usize, cost: f64) {
        if cost < self.costs[node] {
            self.costs[node] = cost;
            self.open.push(Reverse((cost.to_bits(), node)));
        }
    }

    /// The nearest node that has not been taken, with its cost.
    pub(super) fn take(&mut self) -> Option<(usize, f64)> {
        loop {
            let Reverse((bits, node)) = self.open.pop()?;
            if bits == self.costs[node].to_bits() {
                return Some((node, self.costs[node]));
            }
        }
    }

    pub(super) fn into_costs(self) -> Vec<f64> {
        self.costs
    }
}
