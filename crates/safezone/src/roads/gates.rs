//! The labelled search of the paper's section 6.
//!
//! A *gate* is a node at which an arc enters a zone. A search labels each node with whether its
//! cheapest way passes a gate, and stops when every open node is so labelled: whatever is left is best
//! reached through a gate that has been found.
//!
//! Between zones such a search can run on for miles. So the roads are also cut into *districts*, an
//! arc that enters a district makes a gate too, and no search goes on outside its own district.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use geom::{Point2, Rect};
use graph::RoadNetwork;

use crate::queue::{Labels, NONE};
use crate::work::Rows;

/// A district has at most this many nodes. Larger ones mean fewer gates and longer searches.
const LARGEST_DISTRICT: usize = 600;

#[derive(Debug)]
pub(super) struct Gates {
    /// Each gate's node.
    pub nodes: Vec<u32>,
    /// For each node, its gate or `NONE`, and its district.
    pub gate_of: Vec<u32>,
    pub district_of: Vec<u32>,
}

impl Gates {
    /// `homes` has the piece of a zone that each node is in.
    pub(super) fn find(roads: &RoadNetwork, points: &[Point2], homes: &[Option<u32>]) -> Self {
        let district_of = districts(points);
        let arcs = roads.graph().arcs().map(|(from, to, _)| (from.index(), to.index()));
        let entering = arcs.filter(|&(from, to)| {
            district_of[from] != district_of[to]
                || (homes[to].is_some() && homes[from] != homes[to])
        });
        let mut nodes: Vec<u32> = entering.map(|arc| arc.1 as u32).collect();
        nodes.sort_unstable_by_key(|&node| (district_of[node as usize], node));
        nodes.dedup();
        Self::new(nodes, district_of)
    }

    pub(super) fn new(nodes: Vec<u32>, district_of: Vec<u32>) -> Self {
        let mut gate_of = vec![NONE; district_of.len()];
        (0..).zip(&nodes).for_each(|(gate, &node)| gate_of[node as usize] = gate);
        Self { nodes, gate_of, district_of }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..]) + 2 * size_of_val(&self.gate_of[..])
    }
}

/// Halves the points across their longer side until the parts are small, and gives each point's part.
fn districts(points: &[Point2]) -> Vec<u32> {
    let mut nodes: Vec<usize> = (0..points.len()).collect();
    let (mut district_of, mut count, mut parts) = (vec![0; points.len()], 0, vec![&mut nodes[..]]);
    while let Some(part) = parts.pop() {
        let bounds = Rect::around(part.iter().map(|&node| points[node]));
        // Small networks are cut too, so that they take the same code as large ones.
        let is_small = part.len() <= LARGEST_DISTRICT.min(points.len() / 4 + 8);
        if let Some(Rect { min, max }) = bounds.filter(|_| !is_small) {
            let is_wide = max.x - min.x > max.y - min.y;
            let along = |node: usize| if is_wide { points[node].x } else { points[node].y };
            let middle = part.len() / 2;
            part.select_nth_unstable_by(middle, |&a, &b| along(a).total_cmp(&along(b)));
            parts.extend(<[_; 2]>::from(part.split_at_mut(middle)));
        } else {
            part.iter().for_each(|&node| district_of[node] = count);
            count += 1;
        }
    }
    district_of
}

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

    /// Reports each node whose cheapest ways from `start`, within its district, pass no gate in
    /// between, with its ticks, until `report` returns false.
    #[inline]
    pub(super) fn run(
        &mut self,
        arcs: &Rows<Arc>,
        Gates { gate_of, district_of, .. }: &Gates,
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
            if district_of[node as usize] != district_of[start as usize] {
                continue;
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
