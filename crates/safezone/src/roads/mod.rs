//! Lowest-cost paths on roads.

mod gates;
mod landmarks;
mod priced;
#[cfg(feature = "serde")]
mod stored;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc as Shared;

use graph::{NodeId, Pool, RoadNetwork};

use self::gates::{Arc, Gates, Search};
use self::landmarks::Landmarks;
use self::priced::Priced;
use crate::queue::{Labels, NONE};
use crate::work::{Rows, Work};
use crate::{Route, ZoneError, Zones};

/// Exact lowest-cost paths on a directed road network. It is immutable and cheap to clone.
///
/// An arc is taken as the straight line between its nodes, and each part of it that is inside a zone
/// costs α times its share of the arc's length. Costs are in the unit of the arcs.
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

#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Hop {
    to: u32,
    ticks: u64,
    cost: f64,
}

struct Scratch {
    /// From the start, and back from the end.
    roads: [Search; 2],
    labels: Labels<u64>,
    exits: Labels<u64>,
    /// A lower bound on the whole way, a gate, and the ticks to it.
    queue: BinaryHeap<Reverse<(u64, u32, u64)>>,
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
    /// α is not from 0 to 1, the roads have no positions or are in other coordinates than the zones,
    /// or the build was cancelled or ran out of its memory.
    pub fn build(self) -> Result<RoadZoneOracle, ZoneError> {
        let (priced, gates) = Priced::new(self.zones, self.roads, self.alpha)?;
        let hops = self.work.rows(
            "Joining zones",
            gates.nodes.len(),
            || Search::new(gates.gate_of.len()),
            |search, gate, hops| {
                let first = hops.len();
                search.run(&priced.arcs[0], &gates, gates.nodes[gate as usize], |node, ticks| {
                    let to = gates.gate_of[node as usize];
                    hops.extend((to != NONE && to != gate).then_some(Hop { to, ticks, cost: 0.0 }));
                    true
                });
                for hop in &mut hops[first..] {
                    hop.cost = priced
                        .cost_of_trail(search.labels.trail(gates.nodes[hop.to as usize]), true);
                }
            },
        )?;
        Ok(RoadZoneOracle::new(priced, gates, hops))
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

    /// Every arc of the roads with its cost, for use in other searches.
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
            let [forward, backward] = &mut scratch.roads;
            let stops: Vec<u32> =
                gates.iter().map(|&gate| index.gates.nodes[gate as usize]).collect();
            let mut nodes: Vec<u32> =
                forward.labels.trail(*stops.first().unwrap_or(&to.get())).collect();
            nodes.reverse();
            for hop in stops.windows(2) {
                forward.run(&index.priced.arcs[0], &index.gates, hop[0], |node, _| node != hop[1]);
                let first = nodes.len() - 1;
                nodes.splice(first.., forward.labels.trail(hop[1]));
                nodes[first..].reverse();
            }
            nodes.extend(
                stops.last().into_iter().flat_map(|&last| backward.labels.trail(last).skip(1)),
            );
            let mut route = index.priced.route(&nodes)?;
            route.cost = cost;
            Some(route)
        })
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
        let (nodes, gates) = (self.gates.gate_of.len(), self.gates.nodes.len());
        (from.index() < nodes && to.index() < nodes).then_some(())?;
        let make = || Scratch {
            roads: [Search::new(nodes), Search::new(nodes)],
            labels: Labels::filled(gates, u64::MAX),
            exits: Labels::filled(gates, u64::MAX),
            queue: BinaryHeap::new(),
        };
        self.scratch.with(make, |scratch| {
            let last = self.search(scratch, from.get(), to.get())?;
            let mut gates: Vec<u32> = scratch.labels.trail(last).collect();
            gates.reverse();
            answer(scratch, &gates)
        })
    }

    /// The last gate of the cheapest way, which is `NONE` if it has none.
    fn search(&self, scratch: &mut Scratch, from: u32, to: u32) -> Option<u32> {
        let Scratch { roads: [forward, backward], labels, exits, queue } = scratch;
        labels.clear();
        exits.clear();
        queue.clear();
        let gate_of = |node: u32| Some(self.gates.gate_of[node as usize]).filter(|&it| it != NONE);
        backward.run(&self.priced.arcs[1], &self.gates, to, |node, ticks| {
            gate_of(node).is_none_or(|gate| exits.lower(gate, ticks, NONE))
        });
        let goal = self.landmarks.goal(exits.reached.iter().map(|&gate| (gate, exits.cost(gate))));
        let key = |gate, ticks: u64| ticks.saturating_add(self.landmarks.floor(gate, &goal));
        let mut best = (u64::MAX, None);
        forward.run(&self.priced.arcs[0], &self.gates, from, |node, ticks| {
            if node == to {
                best = (ticks, Some(NONE));
            } else if let Some(gate) = gate_of(node) {
                labels.lower(gate, ticks, NONE);
                queue.push(Reverse((key(gate, ticks), gate, ticks)));
            }
            node != to
        });
        while let Some(Reverse((_, gate, ticks))) = queue.pop().filter(|entry| entry.0.0 < best.0) {
            if ticks > labels.cost(gate) {
                continue;
            }
            if ticks.saturating_add(exits.cost(gate)) < best.0 {
                best = (ticks + exits.cost(gate), Some(gate));
            }
            for hop in self.hops.row(gate) {
                let ticks = ticks.saturating_add(hop.ticks);
                if labels.lower(hop.to, ticks, gate) {
                    queue.push(Reverse((key(hop.to, ticks), hop.to, ticks)));
                }
            }
        }
        best.1
    }

    fn cost(
        &self,
        Scratch { roads: [forward, backward], .. }: &Scratch,
        gates: &[u32],
        to: u32,
    ) -> f64 {
        let node = |gate: Option<&u32>| gate.map(|&gate| self.gates.nodes[gate as usize]);
        let hops = gates
            .windows(2)
            .filter_map(|ends| self.hops.row(ends[0]).iter().find(|hop| hop.to == ends[1]));
        self.priced.cost_of_trail(forward.labels.trail(node(gates.first()).unwrap_or(to)), true)
            + hops.fold(0.0, |sum, hop| sum + hop.cost)
            + self
                .priced
                .cost_of_trail(backward.labels.trail(node(gates.last()).unwrap_or(NONE)), false)
    }
}
