//! Roads whose arcs are split and priced by the zones that they cross.

use graph::{NodeId, RoadNetwork};
use rayon::prelude::*;

use super::gates::{Arc, Gates};
use super::overlay::{Overlay, may_close, price};
use crate::work::Rows;
use crate::{Route, ZoneError, ZoneId, Zones};

/// The dearest possible path has about this many ticks.
const MOST_TICKS: f64 = (1_u64 << 60) as f64;

#[derive(Debug)]
pub(super) struct Priced {
    pub zones: Zones,
    pub roads: RoadNetwork,
    pub alpha: f64,
    /// In the order of the roads' arcs. That of a closed one is infinite.
    pub costs: Vec<f64>,
    /// In that order too, and turned round. A closed one is a loop, which no search takes.
    pub arcs: [Rows<Arc>; 2],
}

impl Priced {
    /// Prices the arcs, and finds the gates.
    pub(super) fn new(
        zones: Zones,
        roads: RoadNetwork,
        alpha: f64,
    ) -> Result<(Self, Gates), ZoneError> {
        let Overlay { projection, pricing } =
            Overlay::new(&zones, roads.units().zip(roads.bounds()), alpha)?;
        let points: Vec<_> = roads
            .positions()
            .unwrap_or_default()
            .par_iter()
            .map(|&at| projection.project(at))
            .collect();
        // Plain numbers take a third of the room of ids.
        let arcs = roads.graph().arcs().map(|(from, to, length)| (from.get(), to.get(), length));
        let cost = |(from, to, length): (u32, u32, f64)| {
            price(length, pricing.rate(points[from as usize], points[to as usize]))
        };
        let costs = Vec::from_iter(arcs).into_par_iter().map(cost).collect();

        // Where zones overlap, a node counts for the first, so a large union is still crossed in hops.
        let homes: Vec<_> = points.par_iter().map(|&at| zones.0.pieces_at(at).min()).collect();
        let gates = Gates::find(&roads, &points, &homes);
        Ok((Self::with_costs(zones, roads, alpha, costs), gates))
    }

    pub(super) fn with_costs(
        zones: Zones,
        roads: RoadNetwork,
        alpha: f64,
        costs: Vec<f64>,
    ) -> Self {
        let total: f64 = costs.iter().filter(|cost| cost.is_finite()).sum();
        let scale = (MOST_TICKS / total.abs()).min(f64::MAX);
        let arcs: Vec<_> = roads
            .graph()
            .arcs()
            .zip(&costs)
            .map(|((from, to, _), cost)| match cost.is_finite() {
                true => ([from.get(), to.get()], (cost * scale) as u64 + 1),
                false => ([from.get(); 2], 1),
            })
            .collect();
        let arcs = [0, 1].map(|tail| {
            let arcs =
                arcs.iter().map(|&(ends, ticks)| (ends[tail], Arc { to: ends[1 - tail], ticks }));
            Rows::group(roads.node_count(), arcs)
        });
        Self { zones, roads, alpha, costs, arcs }
    }

    /// The cost of the cheapest arcs along some nodes, which may be listed from the last to the first.
    pub(super) fn cost_of_trail(
        &self,
        mut nodes: impl Iterator<Item = u32>,
        is_reversed: bool,
    ) -> f64 {
        let Some(mut last) = nodes.next() else { return 0.0 };
        nodes.fold(0.0, |sum, node| {
            let (from, to) = if is_reversed { (node, last) } else { (last, node) };
            last = node;
            let parallel = self.arcs[0].range(from).filter(|&at| self.arcs[0].items[at].to == to);
            sum + parallel.map(|at| self.costs[at]).fold(f64::INFINITY, f64::min)
        })
    }

    fn overlay(&self) -> Option<Overlay<'_>> {
        let extent = self.roads.units().zip(self.roads.bounds());
        Overlay::new(&self.zones, extent, self.alpha).ok()
    }

    pub(super) fn closed_zone_at(&self, node: NodeId) -> Option<ZoneId> {
        may_close(&self.zones, self.alpha).then_some(())?;
        let position = *self.roads.positions()?.get(node.index())?;
        self.overlay()?.closed_zone_at([position; 2], 0.0)
    }

    pub(super) fn route(&self, nodes: &[u32]) -> Option<Route> {
        let positions = self.roads.positions()?;
        let overlay = self.overlay()?;
        let mut route = Route::starting_at(positions[*nodes.first()? as usize]);
        route.nodes = nodes.iter().copied().map(NodeId::new).collect();
        for ends in nodes.windows(2) {
            let length =
                self.roads.graph().arc_length(NodeId::new(ends[0]), NodeId::new(ends[1]))?;
            let line = [ends[0], ends[1]].map(|node| positions[node as usize]);
            overlay.follow(&mut route, line, length, 0.0..1.0);
        }
        Some(route)
    }
}
