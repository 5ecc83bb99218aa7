//! Cuts ways into segments between neighbouring nodes, and gives each direction its costs.

use graph::{Graph, NodeId, Point2, Units};

use super::nodes::Nodes;
use super::ways::{Way, Ways};
use crate::roads::network::rounded;
use crate::roads::{Cost, NodeNumbers, Source};

pub(super) struct Segments<'a> {
    ways: &'a Ways,
    /// The node for each of [`Ways::node_ids`], if the network has it.
    nodes: Vec<Option<NodeId>>,
    positions: Vec<Point2>,
    cost: Cost,
}

/// A segment, in one direction.
struct Step {
    from: NodeId,
    to: NodeId,
    cost: f64,
    other_cost: f64,
}

impl<'a> Segments<'a> {
    /// Numbers the nodes that have a position, and a neighbour with one.
    pub(super) fn new(
        source: &Source<'_>,
        ways: &'a Ways,
        nodes: &Nodes,
        cost: Cost,
    ) -> (Self, NodeNumbers) {
        let placed_slot = |&id: &i64| nodes.slot(id).filter(|&at| nodes.positions()[at].is_some());
        let slots: Vec<Option<usize>> = ways.node_ids().iter().map(placed_slot).collect();
        let mut is_used = vec![false; nodes.ids().len()];
        let mut cut_ways = 0_usize;
        for way in ways.iter() {
            let slots = &slots[way.nodes.clone()];
            cut_ways += usize::from(slots.is_empty() || slots.contains(&None));
            for ends in slots.windows(2) {
                if let [Some(start), Some(end)] = *ends {
                    is_used[start] = true;
                    is_used[end] = true;
                }
            }
        }
        if cut_ways > 0 {
            source.warn(format_args!(
                "{cut_ways} ways name nodes that the file lacks, and are cut there"
            ));
        }

        let used_slots = || (0..is_used.len()).filter(|&slot| is_used[slot]);
        let numbers = NodeNumbers::of(used_slots().map(|slot| nodes.ids()[slot]));
        let positions = used_slots().filter_map(|slot| nodes.positions()[slot]).collect();
        let mut node_in_slot = vec![None; is_used.len()];
        for (node, slot) in (0..).zip(used_slots()) {
            node_in_slot[slot] = Some(NodeId::new(node));
        }
        let nodes = slots.into_iter().map(|slot| node_in_slot[slot?]).collect();
        (Self { ways, nodes, positions, cost }, numbers)
    }

    pub(super) fn positions(&self) -> &[Point2] {
        &self.positions
    }

    pub(super) fn arcs(&self) -> impl Iterator<Item = (NodeId, NodeId, f64)> + '_ {
        self.steps().map(|step| (step.from, step.to, step.cost))
    }

    /// For each arc of `graph`, the other cost of the way that gave it its own. Where ways tie,
    /// the least.
    pub(super) fn other_costs(&self, graph: &Graph) -> Vec<f64> {
        let mut costs = vec![f64::INFINITY; graph.arc_count()];
        for Step { from, to, cost, other_cost } in self.steps() {
            if graph.arc_length(from, to) == Some(cost)
                && let Some(arc) = graph.arc_position(from, to)
            {
                costs[arc] = costs[arc].min(other_cost);
            }
        }
        costs
    }

    pub(super) fn tunnels(&self) -> Vec<[NodeId; 2]> {
        self.ways.iter().filter(|way| way.is_tunnel).flat_map(|way| self.of(way)).collect()
    }

    fn of(&self, way: &Way) -> impl Iterator<Item = [NodeId; 2]> + use<'_> {
        self.nodes[way.nodes.clone()].windows(2).filter_map(|ends| Some([ends[0]?, ends[1]?]))
    }

    fn metres(&self, [start, end]: [NodeId; 2]) -> f64 {
        Units::LON_LAT.ground_length(self.positions[start.index()], self.positions[end.index()])
    }

    /// In km/h, forward and backward.
    fn speeds(&self, way: &Way) -> [Option<f64>; 2] {
        // A duration is for the whole crossing, so it says nothing of one that is cut short.
        let is_whole = || !self.nodes[way.nodes.clone()].contains(&None);
        let Some(seconds) = way.passage.duration.filter(|_| is_whole()) else {
            return way.passage.speeds;
        };
        let metres: f64 = self.of(way).map(|ends| self.metres(ends)).sum();
        let timed = (metres > 0.0).then(|| metres / seconds * 3.6);
        way.passage.speeds.map(|usual| usual.and(timed.or(usual)))
    }

    fn steps(&self) -> impl Iterator<Item = Step> + '_ {
        self.ways.iter().flat_map(move |way| {
            let [forward, backward] = self.speeds(way);
            self.of(way).flat_map(move |[start, end]| {
                let metres = self.metres([start, end]);
                let there = forward.map(|speed| self.step(start, end, metres, speed));
                let back = backward.map(|speed| self.step(end, start, metres, speed));
                there.into_iter().chain(back)
            })
        })
    }

    fn step(&self, from: NodeId, to: NodeId, metres: f64, kilometres_an_hour: f64) -> Step {
        let seconds = rounded(metres * 3.6 / kilometres_an_hour);
        let metres = rounded(metres);
        match self.cost {
            Cost::Length => Step { from, to, cost: metres, other_cost: seconds },
            Cost::Time => Step { from, to, cost: seconds, other_cost: metres },
        }
    }
}
