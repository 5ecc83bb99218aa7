//! Lowest-cost paths on roads: section 6 of the paper, for zones of any α.
//!
//! 1. Price each arc by the zones that it crosses (`priced`).
//! 2. From each *gate*, where a road enters a zone or a district, a labelled search finds the gates that
//!    are best reached without passing another (`gates`). These *hops* are the zone graph.
//! 3. A query runs that search from its start, and backward from its end. A* with landmarks then joins
//!    the gates that they found (`landmarks`).
//! 4. For a path, each hop is searched again.
//!
//! A cheapest path is cut by its gates into pieces that pass none. Of the cheapest paths, take one that
//! passes the most: the first and last of its pieces are then found in step 3, and the others are hops. Costs
//! are summed as whole *ticks*, so the searches agree on every tie.

pub(crate) mod avoiding;
mod ends;
mod gates;
mod landmarks;
mod overlay;
mod priced;
mod prices;
pub(crate) mod router;
#[cfg(feature = "serde")]
mod stored;

use std::sync::Arc as Shared;

use graph::{NodeId, Oracle, Pool, RoadNetwork};
use ssad::{AStar, Cost, PathTree};

use self::gates::{Arc, Gates, Search};
use self::landmarks::Landmarks;
use self::priced::Priced;
use crate::work::{Rows, Work};
use crate::{NONE, Route, ZoneError, ZoneId, Zones};

/// Exact lowest-cost paths on a directed road network. It is immutable and cheap to clone.
///
/// An arc is taken as the straight line between its nodes, and each part of it that is inside a zone
/// costs α times its share of the arc's length. Costs are in the unit of the arcs. Where zones overlap,
/// the greatest α above 1 counts, or else the least. No route enters a [closed](crate::Zone::CLOSED) zone.
///
/// ```
/// use graph::{Graph, NodeId, RoadNetwork, Units};
/// use safezone::{RoadZoneOracle, Zone, Zones};
///
/// let [a, b, c] = [0, 1, 2].map(NodeId::new);
/// let roads = RoadNetwork::new(Graph::from_edges(3, [(a, b, 50.0), (b, c, 50.0), (a, c, 80.0)])?)?
///     .with_positions([[0.0, 0.0], [40.0, 30.0], [80.0, 0.0]], Units::METRES)?;
/// let park = Zones::new([Zone::disc([40.0, 30.0], 25.0)], Units::METRES)?;
///
/// let oracle = RoadZoneOracle::builder(&park, &roads).alpha(0.5).build()?;
/// assert_eq!(oracle.distance(a, c), Some(75.0));
/// assert_eq!(oracle.path(a, c).unwrap().nodes(), [a, b, c]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "stored::Stored", into = "stored::Stored"))]
pub struct RoadZoneOracle(Shared<Index>);

#[derive(Debug)]
struct Index {
    priced: Priced,
    gates: Gates,
    /// The zone graph: for each gate, those that it reaches without passing another.
    hops: Rows<Hop>,
    landmarks: Landmarks,
    scratch: Pool<Scratch>,
}

/// An arc of the zone graph.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Hop {
    to: u32,
    ticks: u64,
    cost: f64,
}

struct Scratch {
    /// On the roads from the start, and back from the end.
    forward: Search,
    backward: Search,
    /// On the zone graph.
    between: AStar<u64>,
    /// The ticks to the end from each gate that `backward` found.
    exits: PathTree<u64>,
}

/// The options of a [`RoadZoneOracle`].
#[derive(Clone, Debug)]
#[must_use]
pub struct RoadZoneOracleBuilder<'a> {
    zones: Zones,
    roads: RoadNetwork,
    alpha: f64,
    work: Work<'a>,
}

impl<'a> RoadZoneOracleBuilder<'a> {
    crate::build_options!();

    /// Builds it in parallel, with one local search for each place where a road enters a zone or
    /// a district of a few hundred nodes.
    ///
    /// # Errors
    /// α is out of range, the roads have no positions or are in other coordinates than the zones,
    /// or the build was cancelled or ran out of its memory.
    pub fn build(self) -> Result<RoadZoneOracle, ZoneError> {
        let (priced, gates) = Priced::new(self.zones, self.roads, self.alpha)?;
        let hops = self.work.rows(
            "Joining zones",
            gates.nodes.len(),
            || Search::new(gates.gate_of.len()),
            |search, gate, hops| add_hops(search, &priced, &gates, gate, hops),
        )?;
        Ok(RoadZoneOracle::new(priced, gates, hops))
    }
}

/// Adds the hops from one gate.
fn add_hops(search: &mut Search, priced: &Priced, gates: &Gates, gate: u32, hops: &mut Vec<Hop>) {
    let first = hops.len();
    search.run(&priced.arcs[0], gates, gates.nodes[gate as usize], |node, ticks| {
        let to = gates.gate_of[node as usize];
        if to != NONE && to != gate {
            hops.push(Hop { to, ticks, cost: 0.0 });
        }
        true
    });
    for hop in &mut hops[first..] {
        hop.cost = priced.cost_of_trail(search.trail(gates.nodes[hop.to as usize]), true);
    }
}

impl RoadZoneOracle {
    fn new(priced: Priced, gates: Gates, hops: Rows<Hop>) -> Self {
        let arcs = (0..gates.nodes.len() as u32).flat_map(|gate| {
            hops.row(gate).iter().map(move |hop| (gate, Arc { to: hop.to, ticks: hop.ticks }))
        });
        let landmarks = Landmarks::new(gates.nodes.len(), arcs);
        Self(Shared::new(Index { priced, gates, hops, landmarks, scratch: Pool::default() }))
    }

    /// Starts a build, with α = 0.
    pub fn builder<'a>(
        zones: impl Into<Zones>,
        roads: impl Into<RoadNetwork>,
    ) -> RoadZoneOracleBuilder<'a> {
        RoadZoneOracleBuilder {
            zones: zones.into(),
            roads: roads.into(),
            alpha: 0.0,
            work: Work::default(),
        }
    }

    /// The roads, at their full lengths.
    pub fn roads(&self) -> &RoadNetwork {
        &self.0.priced.roads
    }

    /// The zones.
    pub fn zones(&self) -> &Zones {
        &self.0.priced.zones
    }

    /// The cost of a unit inside a zone that has no α of its own.
    pub fn alpha(&self) -> f64 {
        self.0.priced.alpha
    }

    /// The same roads and zones at another α, above or below this one's. Zones that have their own α
    /// keep it. It takes as long as a build.
    ///
    /// # Errors
    /// `alpha` is out of range.
    pub fn at_alpha(&self, alpha: f64) -> Result<Self, ZoneError> {
        if alpha == self.alpha() {
            return Ok(self.clone());
        }
        Self::builder(self.zones(), self.roads()).alpha(alpha).build()
    }

    /// The first closed zone that a node is in, or on the rim of. No route starts or ends there.
    pub fn closed_zone_at(&self, node: NodeId) -> Option<ZoneId> {
        self.0.priced.closed_zone_at(node)
    }

    /// Every arc of the roads with its cost, for use in other searches. That of an arc which enters a
    /// closed zone is infinite.
    pub fn priced_arcs(&self) -> impl Iterator<Item = (NodeId, NodeId, f64)> + '_ {
        self.roads()
            .graph()
            .arcs()
            .zip(&self.0.priced.costs)
            .map(|((from, to, _), &cost)| (from, to, cost))
    }

    /// How many arcs the zone graph has.
    pub fn edge_count(&self) -> usize {
        self.0.hops.items.len()
    }

    /// The memory that it holds beyond its roads and zones, in bytes, roughly.
    pub fn size_in_bytes(&self) -> usize {
        let Index { priced, gates, hops, landmarks, .. } = &*self.0;
        2 * priced.arcs[0].bytes()
            + size_of_val(&priced.costs[..])
            + gates.bytes()
            + landmarks.bytes()
            + hops.bytes()
    }

    /// The least cost. `None` if there is no way, or no such node.
    pub fn distance(&self, from: NodeId, to: NodeId) -> Option<f64> {
        self.0.with_gates(from, to, |scratch, gates| Some(self.0.cost(scratch, gates, to.get())))
    }

    /// The lowest-cost route, with its arcs split where they cross a zone's border.
    pub fn path(&self, from: NodeId, to: NodeId) -> Option<Route> {
        let index = &*self.0;
        index.with_gates(from, to, |scratch, gates| {
            let cost = index.cost(scratch, gates, to.get());
            let nodes = index.unpack(scratch, gates, to.get());
            let mut route = index.priced.route(&nodes)?;
            route.cost = cost;
            Some(route)
        })
    }
}

/// Costs and routes between any two nodes.
impl Oracle for RoadZoneOracle {
    type Source = NodeId;
    type Target = NodeId;
    type Path = Route;

    fn distance(&self, from: NodeId, to: NodeId) -> Option<f64> {
        Self::distance(self, from, to)
    }

    fn path(&self, from: NodeId, to: NodeId) -> Option<Route> {
        Self::path(self, from, to)
    }
}

impl Index {
    /// Finds the cheapest way, and gives `answer` the gates that it passes.
    fn with_gates<R>(
        &self,
        from: NodeId,
        to: NodeId,
        answer: impl FnOnce(&mut Scratch, &[u32]) -> Option<R>,
    ) -> Option<R> {
        let is_closed = |node| self.priced.closed_zone_at(node).is_some();
        if from.max(to).index() >= self.gates.gate_of.len() || is_closed(from) || is_closed(to) {
            return None;
        }
        self.with_scratch(|scratch| {
            let gates = self.search(scratch, from.get(), to.get())?;
            answer(scratch, &gates)
        })
    }

    fn with_scratch<R>(&self, work: impl FnOnce(&mut Scratch) -> R) -> R {
        let node_count = self.gates.gate_of.len();
        let gate_count = self.gates.nodes.len();
        let make = || Scratch {
            forward: Search::new(node_count),
            backward: Search::new(node_count),
            between: AStar::new(gate_count),
            exits: PathTree::new(gate_count),
        };
        self.scratch.with(make, work)
    }

    #[inline]
    fn gate_at(&self, node: u32) -> Option<u32> {
        Some(self.gates.gate_of[node as usize]).filter(|&gate| gate != NONE)
    }

    /// The gates of the cheapest way, in order. It may have none.
    fn search(&self, scratch: &mut Scratch, from: u32, to: u32) -> Option<Vec<u32>> {
        let Scratch { forward, backward, between, exits } = scratch;

        exits.clear();
        backward.run(&self.priced.arcs[1], &self.gates, to, |node, ticks| {
            if let Some(gate) = self.gate_at(node) {
                exits.lower(gate, ticks, None);
            }
            true
        });
        let goal =
            self.landmarks.goal(exits.reached().iter().map(|&gate| (gate, exits.cost(gate))));
        let key =
            |gate, ticks: u64| Some(ticks.saturating_add(self.landmarks.lower_bound(gate, &goal)));

        let mut least = u64::UNREACHED;
        between.clear();
        forward.run(&self.priced.arcs[0], &self.gates, from, |node, ticks| {
            if node == to {
                least = ticks;
            } else if let Some(gate) = self.gate_at(node) {
                between.relax(gate, ticks, None, || key(gate, ticks));
            }
            node != to
        });

        let mut last_gate = None;
        while let Some(here) = between.settle().filter(|here| here.key < least) {
            let total = here.cost.saturating_add(exits.cost(here.node));
            if total < least {
                least = total;
                last_gate = Some(here.node);
            }
            for hop in self.hops.row(here.node) {
                let ticks = here.cost.saturating_add(hop.ticks);
                between.relax(hop.to, ticks, Some(here.node), || key(hop.to, ticks));
            }
        }
        let mut gates =
            last_gate.map_or_else(Vec::new, |last| between.tree().trail(last).collect());
        gates.reverse();
        (least != u64::UNREACHED).then_some(gates)
    }

    fn node_of(&self, gate: u32) -> u32 {
        self.gates.nodes[gate as usize]
    }

    /// The cost of the way that [`search`](Self::search) has just found, summed from its arcs' own.
    fn cost(&self, scratch: &Scratch, gates: &[u32], to: u32) -> f64 {
        let first_stop = gates.first().map_or(to, |&gate| self.node_of(gate));
        let first_leg = self.priced.cost_of_trail(scratch.forward.trail(first_stop), true);
        let Some(&last_gate) = gates.last() else { return first_leg };

        let hop_between =
            |ends: &[u32]| self.hops.row(ends[0]).iter().find(|hop| hop.to == ends[1]);
        let hops = gates.windows(2).filter_map(hop_between).fold(0.0, |sum, hop| sum + hop.cost);
        let last_leg =
            self.priced.cost_of_trail(scratch.backward.trail(self.node_of(last_gate)), false);
        first_leg + hops + last_leg
    }

    /// Every node of that way. It reuses the forward search, so the cost must be taken first.
    fn unpack(&self, scratch: &mut Scratch, gates: &[u32], to: u32) -> Vec<u32> {
        let Scratch { forward, backward, .. } = scratch;
        let stops = Vec::from_iter(gates.iter().map(|&gate| self.node_of(gate)));
        let mut nodes = Vec::from_iter(forward.trail(*stops.first().unwrap_or(&to)));
        nodes.reverse();
        for &hop in stops.windows(2).filter_map(<[_]>::first_chunk) {
            self.follow_hop(forward, hop, &mut nodes);
        }
        if let Some(&last) = stops.last() {
            nodes.extend(backward.trail(last).skip(1));
        }
        nodes
    }

    /// Takes `nodes`, which end at a hop's start, on to its end.
    fn follow_hop(&self, search: &mut Search, [start, end]: [u32; 2], nodes: &mut Vec<u32>) {
        search.run(&self.priced.arcs[0], &self.gates, start, |node, _| node != end);
        // The trail runs backward, and ends with the node that is already last.
        let joint = nodes.len() - 1;
        nodes.splice(joint.., search.trail(end));
        nodes[joint..].reverse();
    }
}
