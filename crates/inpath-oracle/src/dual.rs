use std::cmp::Reverse;
use std::collections::BinaryHeap;

use graph::{NodeId, PoiId, RoadNetwork};

use crate::{Detour, Hit};

/// The paper's dual Dijkstra: exact answers with no index. Keep one for each thread.
///
/// One search spreads from the start as far as the detour allows. The other goes back from the end,
/// and only through nodes that are in-path themselves. It holds 16 bytes a node.
#[derive(Clone, Debug)]
pub struct DualDijkstra {
    roads: RoadNetwork,
    /// Forward, and backward.
    scans: [Scan; 2],
}

#[derive(Clone, Debug)]
struct Scan {
    ticks: Vec<u64>,
    reached: Vec<NodeId>,
    open: BinaryHeap<Reverse<(u64, NodeId)>>,
}

impl Scan {
    /// Settles nodes for as long as `visit` agrees, along arcs whose heads `admits`.
    fn run(
        &mut self,
        (roads, graph): (&RoadNetwork, &graph::Graph),
        from: NodeId,
        mut visit: impl FnMut(NodeId, u64) -> bool,
        admits: impl Fn(NodeId, u64) -> bool,
    ) {
        self.reached.drain(..).for_each(|node| self.ticks[node.index()] = u64::MAX);
        self.open.clear();
        self.reach(from, 0);
        while let Some(Reverse((here, node))) = self.open.pop() {
            if here > self.ticks[node.index()] {
                continue;
            }
            if !visit(node, here) {
                break;
            }
            for (next, length) in graph.arcs_from(node) {
                let ticks = here + roads.ticks(length);
                if ticks < self.ticks[next.index()] && admits(next, ticks) {
                    self.reach(next, ticks);
                }
            }
        }
    }

    fn reach(&mut self, node: NodeId, ticks: u64) {
        if std::mem::replace(&mut self.ticks[node.index()], ticks) == u64::MAX {
            self.reached.push(node);
        }
        self.open.push(Reverse((ticks, node)));
    }
}

impl DualDijkstra {
    /// Sets aside the memory to search `roads`, which are shared, not copied.
    pub fn new(roads: impl Into<RoadNetwork>) -> Self {
        let roads = roads.into();
        let scan = Scan {
            ticks: vec![u64::MAX; roads.node_count()],
            reached: Vec::new(),
            open: BinaryHeap::new(),
        };
        Self { roads, scans: [scan.clone(), scan] }
    }

    /// Those of `pois` that are in-path, by id, which is a position in that list. An unknown node is
    /// unreachable.
    pub fn in_path(
        &mut self,
        from: NodeId,
        to: NodeId,
        pois: &[NodeId],
        detour: Detour,
    ) -> Vec<Hit> {
        let (roads, [forward, backward]) = (&self.roads, &mut self.scans);
        if from.max(to).index() >= roads.node_count() {
            return Vec::new();
        }
        let mut limit = None;
        let goes_on = |node, ticks| {
            if node == to {
                limit = Some(detour.limit(ticks, roads).min(u64::MAX - 1));
            }
            limit.is_none_or(|limit| ticks <= limit)
        };
        forward.run((roads, roads.graph()), from, goes_on, |_, _| true);
        let Some(limit) = limit else { return Vec::new() };
        let total = |node: NodeId, rest: u64| {
            Some(forward.ticks.get(node.index())?.saturating_add(rest)).filter(|&all| all <= limit)
        };
        backward.run(
            (roads, roads.reversed()),
            to,
            |_, _| true,
            |node, rest| total(node, rest).is_some(),
        );

        let hit = |(id, &node): (u32, &NodeId)| {
            let extra =
                total(node, *backward.ticks.get(node.index())?)? - forward.ticks[to.index()];
            Some(Hit { id: PoiId::new(id), extra: roads.length(extra) })
        };
        (0..).zip(pois).filter_map(hit).collect()
    }
}
