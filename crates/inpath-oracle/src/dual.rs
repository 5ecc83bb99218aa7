//! The dual Dijkstra of Ghosh, Sankaranarayanan, Khatter and Samet, *In-Path Oracles for Road
//! Networks*, section 4.
//!
//! 1. Search forward from the start. Settling the end gives the shortest trip, and so the limit. Go
//!    on until the limit is passed.
//! 2. Search backward from the end, entering only nodes whose two distances sum to within the limit.
//! 3. A POI is in-path if the second search reached it.
//!
//! The paper's backward search spreads evenly. Pruning it loses nothing: every node on a shortest
//! path from an in-path node to the end is in-path too.

use graph::{NodeId, PoiId, RoadNetwork};
use ssad::Dijkstra;

use crate::{Detour, Hit};

/// The paper's dual Dijkstra: exact answers with no index. Keep one for each thread.
///
/// One search spreads from the start as far as the detour allows. The other goes back from the end,
/// and only through nodes that are in-path themselves. It holds 24 bytes a node.
#[derive(Clone, Debug)]
pub struct DualDijkstra {
    roads: RoadNetwork,
    forward: Dijkstra<u64>,
    backward: Dijkstra<u64>,
}

impl DualDijkstra {
    /// Sets aside the memory to search `roads`, which are shared, not copied.
    pub fn new(roads: impl Into<RoadNetwork>) -> Self {
        let roads = roads.into();
        let nodes = roads.node_count();
        Self { roads, forward: Dijkstra::new(nodes), backward: Dijkstra::new(nodes) }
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
        if from.max(to).index() >= self.roads.node_count() {
            return Vec::new();
        }
        let Some(limit) = self.search_forward(from, to, detour) else { return Vec::new() };
        self.search_backward(to, limit);

        let there = self.forward.tree().costs();
        let onward = self.backward.tree().costs();
        let shortest = there[to.index()];
        let hit = |(id, node): (u32, &NodeId)| {
            let total = there.get(node.index())?.saturating_add(onward[node.index()]);
            let extra = (total <= limit).then(|| self.roads.length(total - shortest))?;
            Some(Hit { id: PoiId::new(id), extra })
        };
        (0..).zip(pois).filter_map(hit).collect()
    }

    /// Returns the most ticks that the trip may take, unless it is impossible.
    fn search_forward(&mut self, from: NodeId, to: NodeId, detour: Detour) -> Option<u64> {
        let mut limit = None;
        self.forward.start(from.get());
        while let Some((node, ticks)) = self.forward.settle() {
            if node == to.get() {
                // No limit may admit the cost of what is not reached.
                limit = Some(detour.limit(ticks, self.roads.decimals()).min(u64::MAX - 1));
            }
            if limit.is_some_and(|limit| ticks > limit) {
                break;
            }
            for (next, length) in self.roads.graph().arcs_from(NodeId::new(node)) {
                self.forward.relax(next.get(), ticks + self.roads.ticks(length), None);
            }
        }
        limit
    }

    fn search_backward(&mut self, to: NodeId, limit: u64) {
        let reversed = self.roads.reversed();
        self.backward.start(to.get());
        while let Some((node, ticks)) = self.backward.settle() {
            for (before, length) in reversed.arcs_from(NodeId::new(node)) {
                let onward = ticks + self.roads.ticks(length);
                // A forward cost that is not final is above the limit, so it is refused too.
                if self.forward.tree().cost(before.get()).saturating_add(onward) <= limit {
                    self.backward.relax(before.get(), onward, None);
                }
            }
        }
    }
}
