//! Round shapes, between the nodes of a plain network.
//!
//! If the oracle's own route is clear, it is the answer. Otherwise A* searches a mixed graph. In the
//! districts that have a closed arc, and in those of the two ends, it follows the open roads. In any
//! other it takes hops, which stay within their district and so still hold. The landmarks' bounds hold
//! too, since closing arcs makes nothing cheaper.

use std::collections::BTreeSet;
use std::sync::{Arc as Shared, OnceLock};

use graph::{AvoidError, Avoided, Barrier, Blockage, NodeId, Oracle};
use rayon::prelude::*;
use ssad::{Guided, Heading, bidirectional_a_star};

use crate::Route;
use crate::roads::gates::{Arc, Search};
use crate::roads::landmarks::Potentials;
use crate::roads::{Index, RoadZoneOracle};
use crate::work::Rows;

/// As an [`AvoidingZoneRouter`](crate::AvoidingZoneRouter), for a [`RoadZoneOracle`].
#[derive(Clone, Debug)]
pub struct AvoidingRoadZoneOracle {
    oracle: RoadZoneOracle,
    avoided: Avoided,
    /// By node: whether an arc of its district crosses an outline.
    is_disturbed: Shared<[bool]>,
    /// The hops into each gate. The first search lists them.
    hops_back: Shared<OnceLock<Rows<Arc>>>,
}

impl AvoidingRoadZoneOracle {
    /// Tests every arc against `shapes`, which are in the network's own coordinates.
    ///
    /// # Errors
    /// A shape has an impossible position.
    pub fn new(oracle: &RoadZoneOracle, shapes: &[Barrier]) -> Result<Self, AvoidError> {
        let avoided = Avoided::on_network(oracle.roads(), shapes)?;
        let Index { priced, gates, .. } = &*oracle.0;
        let has_closed_arc = |&node: &u32| {
            priced.arcs[0].row(node).iter().any(|arc| !is_open(oracle, &avoided, [node, arc.to]))
        };
        let tails = (0..gates.district_of.len() as u32).into_par_iter().filter(has_closed_arc);
        let districts: BTreeSet<u32> = tails.map(|node| gates.district_of[node as usize]).collect();
        let is_disturbed = gates.district_of.iter().map(|it| districts.contains(it)).collect();
        Ok(Self { oracle: oracle.clone(), avoided, is_disturbed, hops_back: Shared::default() })
    }

    /// Why no route starts or ends at a node, if the shapes are the cause.
    pub fn blockage(&self, node: NodeId) -> Option<Blockage> {
        let position = *self.oracle.roads().positions()?.get(node.index())?;
        self.avoided.covering(position).map(Blockage::Inside)
    }

    /// As [`RoadZoneOracle::distance`].
    pub fn distance(&self, from: NodeId, to: NodeId) -> Option<f64> {
        self.path(from, to).map(|route| route.cost)
    }

    /// As [`RoadZoneOracle::path`].
    pub fn path(&self, from: NodeId, to: NodeId) -> Option<Route> {
        if self.blockage(from).or(self.blockage(to)).is_some() {
            return None;
        }
        let best = self.oracle.path(from, to)?;
        if best.nodes.windows(2).all(|arc| self.is_open(arc[0].get(), arc[1].get())) {
            return Some(best);
        }
        let index = &*self.oracle.0;
        let nodes =
            index.with_scratch(|it| self.search([from.get(), to.get()], &mut it.forward))?;
        let mut route = index.priced.route(&nodes)?;
        route.cost = index.priced.cost_of_trail(nodes.into_iter(), false);
        Some(route)
    }

    #[inline]
    fn is_open(&self, from: u32, to: u32) -> bool {
        !self.is_disturbed[from as usize] || is_open(&self.oracle, &self.avoided, [from, to])
    }

    /// Every node of the cheapest way.
    fn search(&self, [from, to]: [u32; 2], local: &mut Search) -> Option<Vec<u32>> {
        let index = &*self.oracle.0;
        let Index { priced, gates, landmarks, .. } = index;
        let mut gates_near = |way: usize, end: u32| {
            let mut found = Vec::new();
            local.run(&priced.arcs[way], gates, end, |node, ticks| {
                found.extend(index.gate_at(node).map(|gate| (gate, ticks)));
                true
            });
            found.into_iter()
        };
        let mut trip = Trip {
            avoiding: self,
            hops_back: self.hops_back.get_or_init(|| hops_back(index)),
            end_districts: [from, to].map(|node| gates.district_of[node as usize]),
            origin: landmarks.origin(gates_near(0, from)),
            goal: landmarks.goal(gates_near(1, to)),
        };
        let (_, stops) = bidirectional_a_star(&mut trip, [(from, 0)], [(to, 0)], None)?;

        let mut nodes = vec![from];
        for &[start, end] in stops.windows(2).filter_map(<[_]>::first_chunk) {
            match trip.follows_roads(start) {
                true => nodes.push(end),
                false => index.follow_hop(local, [start, end], &mut nodes),
            }
        }
        Some(nodes)
    }
}

/// For an arc that has an end outside the shapes. No other can be reached.
#[inline]
fn is_open(oracle: &RoadZoneOracle, avoided: &Avoided, arc: [u32; 2]) -> bool {
    let positions = oracle.roads().positions().unwrap_or_default();
    avoided.crossing(arc.map(|node| positions[node as usize])).is_none()
}

fn hops_back(Index { gates, hops, .. }: &Index) -> Rows<Arc> {
    let turned = (0..gates.nodes.len() as u32).flat_map(|gate| {
        hops.row(gate).iter().map(move |hop| (hop.to, Arc { to: gate, ticks: hop.ticks }))
    });
    Rows::group(gates.nodes.len(), turned)
}

struct Trip<'a> {
    avoiding: &'a AvoidingRoadZoneOracle,
    hops_back: &'a Rows<Arc>,
    end_districts: [u32; 2],
    origin: Potentials,
    goal: Potentials,
}

impl Trip<'_> {
    /// Whether a node is left by its roads, and not by its hops.
    #[inline]
    fn follows_roads(&self, node: u32) -> bool {
        let district = self.avoiding.oracle.0.gates.district_of[node as usize];
        self.avoiding.is_disturbed[node as usize] || self.end_districts.contains(&district)
    }
}

impl Guided for Trip<'_> {
    fn node_count(&self) -> usize {
        self.avoiding.is_disturbed.len()
    }

    fn arcs(&self, heading: Heading, node: u32, arcs: &mut Vec<(u32, u64)>) {
        let index = &*self.avoiding.oracle.0;
        let is_road = |from, to| self.follows_roads(from) && self.avoiding.is_open(from, to);
        let gate = index.gate_at(node);
        if heading == Heading::Forward {
            let roads = index.priced.arcs[0].row(node).iter().filter(|arc| is_road(node, arc.to));
            arcs.extend(roads.map(|arc| (arc.to, arc.ticks)));
            let Some(gate) = gate.filter(|_| !self.follows_roads(node)) else { return };
            arcs.extend(index.hops.row(gate).iter().map(|hop| (index.node_of(hop.to), hop.ticks)));
        } else {
            let roads = index.priced.arcs[1].row(node).iter().filter(|arc| is_road(arc.to, node));
            arcs.extend(roads.map(|arc| (arc.to, arc.ticks)));
            let Some(gate) = gate else { return };
            let hops =
                self.hops_back.row(gate).iter().map(|hop| (index.node_of(hop.to), hop.ticks));
            arcs.extend(hops.filter(|&(from, _)| !self.follows_roads(from)));
        }
    }

    /// Only gates have bounds. They are the only ways between districts, so they hold the search in.
    fn bound(&mut self, heading: Heading, node: u32) -> Option<u64> {
        let index = &*self.avoiding.oracle.0;
        Some(index.gate_at(node).map_or(0, |gate| match heading {
            Heading::Forward => index.landmarks.lower_bound(gate, &self.goal),
            Heading::Backward => index.landmarks.lower_bound_from(&self.origin, gate),
        }))
    }
}

impl Oracle for AvoidingRoadZoneOracle {
    type Source = NodeId;
    type Target = NodeId;
    type Path = Route;

    fn distance(&self, from: NodeId, to: NodeId) -> Option<f64> {
        self.distance(from, to)
    }

    fn path(&self, from: NodeId, to: NodeId) -> Option<Route> {
        self.path(from, to)
    }
}
