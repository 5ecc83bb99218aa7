//! The labelled search of the paper's section 6.1.1.
//!
//! A *gate* is a node at which an arc enters a zone. A search labels each node with whether its
//! cheapest way passes a gate, and stops when every open node is so labelled: whatever is left is best
//! reached through a gate that has been found.
//!
//! Between zones such a search can run on for miles. So the roads are also cut into *districts*, an
//! arc that enters a district makes a gate too, and no search goes on outside its own district.

use geom::{Point2, Rect};
use graph::RoadNetwork;
use ssad::{Cost, Dijkstra};

use crate::NONE;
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
    let mut district_of = vec![0; points.len()];
    let mut count = 0;
    let mut parts = vec![&mut nodes[..]];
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

/// The lowest bit of a search's cost: the way has passed no gate. The rest is its ticks, so a tie goes
/// to the way by a gate.
const DIRECT: u64 = 1;

/// One thread's memory for searching roads.
pub(super) struct Search(Dijkstra<u64>);

impl Search {
    pub(super) fn new(nodes: usize) -> Self {
        Self(Dijkstra::new(nodes))
    }

    /// A node that was reported, and those before it, back to the start.
    pub(super) fn trail(&self, last: u32) -> impl Iterator<Item = u32> + '_ {
        self.0.tree().trail(last)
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
        let search = &mut self.0;
        search.clear();
        search.relax(start, DIRECT, None);
        let mut open_and_direct = 1;
        while open_and_direct > 0
            && let Some((node, mut cost)) = search.settle()
        {
            if cost & DIRECT != 0 {
                open_and_direct -= 1;
                if !report(node, cost >> 1) {
                    return;
                }
            }
            if district_of[node as usize] != district_of[start as usize] {
                continue;
            }
            if gate_of[node as usize] != NONE && node != start {
                cost &= !DIRECT;
            }
            for arc in arcs.row(node) {
                let old = search.tree().cost(arc.to);
                let new = cost + 2 * arc.ticks;
                if search.relax(arc.to, new, Some(node)) {
                    open_and_direct += new & DIRECT;
                    open_and_direct -= if old == u64::UNREACHED { 0 } else { old & DIRECT };
                }
            }
        }
    }
}
