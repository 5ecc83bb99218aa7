//! From a restriction's ways to the run of nodes that it is about.
//!
//! The `from` and `to` ways should end at the `via`, and then there is one run. A way that goes on
//! through it gives a choice, which one-way rules and the direction of the turn may settle.

use graph::{NodeId, Point2, RoadNetwork};

use super::Via;
use super::rule::{Rule, Turn};
use crate::roads::NodeNumbers;
use crate::roads::osm::profile::Direction;
use crate::roads::osm::ways::{Way, Ways};

const AMBIGUOUS: &str =
    "its ways are not split at the `via`, and it is unclear which turn is meant";

pub(super) struct Map<'a> {
    pub ways: &'a Ways,
    pub numbers: &'a NodeNumbers,
    pub network: &'a RoadNetwork,
}

/// The nodes of the `via`, in the order of travel.
struct Chain {
    nodes: Vec<i64>,
    is_open: bool,
}

/// The segment by which a way touches a node.
#[derive(Clone, Copy)]
struct Arm {
    neighbour: i64,
    is_way_end: bool,
    may_arrive: bool,
    may_leave: bool,
}

/// One reading of a restriction.
struct Run<'a> {
    from: Arm,
    via: &'a Chain,
    to: Arm,
}

impl Run<'_> {
    fn is_split(&self) -> bool {
        self.from.is_way_end && self.to.is_way_end
    }

    fn is_open(&self) -> bool {
        self.from.may_arrive && self.via.is_open && self.to.may_leave
    }
}

impl Map<'_> {
    /// The run; or `None` if nobody could break the rule anyway; or why the relation is broken.
    pub(super) fn run(
        &self,
        rule: Rule,
        from: i64,
        via: &Via,
        to: i64,
    ) -> Result<Option<Vec<NodeId>>, String> {
        // Obeying an `only` whose way on is closed would leave no way on at all.
        let closed_ahead =
            || if rule.is_only { Err("its only way on is closed".into()) } else { Ok(None) };
        let Some(from_way) = self.way(from)? else { return Ok(None) };
        let Some(to_way) = self.way(to)? else { return closed_ahead() };
        let Some(chains) = self.chains(via)? else { return closed_ahead() };
        let mut runs = self.readings(from_way, &chains, to_way)?;
        if from == to && rule.turn == Turn::Round && matches!(via, Via::Node(_)) {
            runs.retain(|run| run.from.neighbour == run.to.neighbour);
        }
        if runs.iter().any(Run::is_split) {
            runs.retain(Run::is_split);
        }

        let has_choice = runs.len() > 1;
        if !runs.iter().any(|run| run.from.may_arrive) {
            return Ok(None);
        }
        runs.retain(Run::is_open);
        if runs.is_empty() {
            return closed_ahead();
        }
        let runs: Option<Vec<Vec<NodeId>>> = runs.iter().map(|run| self.nodes(run)).collect();
        let mut runs = runs.ok_or("the file lacks one of its nodes")?;
        if has_choice {
            runs.retain(|run| rule.turn.fits(self.change_of_heading(run)));
        }
        match runs.pop() {
            Some(run) if runs.is_empty() => Ok(Some(run)),
            _ => Err(AMBIGUOUS.into()),
        }
    }

    /// `None` if it is closed to the profile.
    fn way(&self, id: i64) -> Result<Option<&Way>, String> {
        match self.ways.get(id) {
            None if !self.ways.is_closed(id) => Err(format!("the file has no road with id {id}")),
            way => Ok(way),
        }
    }

    /// Each order in which the whole `via` can be followed. `None` if one of its ways is closed.
    fn chains(&self, via: &Via) -> Result<Option<Vec<Chain>>, String> {
        let ids = match via {
            Via::Node(node) => return Ok(Some(vec![Chain { nodes: vec![*node], is_open: true }])),
            Via::Ways(ids) => ids,
        };
        let ways = ids.iter().map(|&id| self.way(id)).collect::<Result<Option<Vec<_>>, _>>()?;
        let Some(ways) = ways else { return Ok(None) };
        let ends = ways.iter().map(|way| self.ways.nodes_of(way));
        let mut starts: Vec<i64> =
            ends.flat_map(|nodes| [nodes.first(), nodes.last()]).flatten().copied().collect();
        starts.sort_unstable();
        starts.dedup();
        Ok(Some(starts.into_iter().filter_map(|start| self.chain(start, &ways)).collect()))
    }

    /// All of `ways`, end to end from `start`, if they join so.
    fn chain(&self, start: i64, ways: &[&Way]) -> Option<Chain> {
        let mut chain = Chain { nodes: vec![start], is_open: true };
        let mut left = ways.to_vec();
        while !left.is_empty() {
            let tip = chain.nodes.last().copied();
            let starts_at_tip = |way: &Way| self.ways.nodes_of(way).first().copied() == tip;
            let ends_at_tip = |way: &Way| self.ways.nodes_of(way).last().copied() == tip;
            let next = left.iter().position(|way| starts_at_tip(way) || ends_at_tip(way))?;
            let way = left.swap_remove(next);
            let nodes = self.ways.nodes_of(way).iter();
            if starts_at_tip(way) {
                chain.nodes.extend(nodes.skip(1));
                chain.is_open &= way.passage.allows(Direction::Forward);
            } else {
                chain.nodes.extend(nodes.rev().skip(1));
                chain.is_open &= way.passage.allows(Direction::Backward);
            }
        }
        Some(chain)
    }

    /// Every way of coming along `from`, through one of the `chains`, and onto `to`.
    fn readings<'c>(
        &self,
        from: &Way,
        chains: &'c [Chain],
        to: &Way,
    ) -> Result<Vec<Run<'c>>, String> {
        /// A figure of eight has this many at its crossing.
        const MOST_ARMS: usize = 4;
        let mut runs = Vec::new();
        for via in chains {
            let arrivals = self.arms(from, via.nodes[0]);
            let departures = self.arms(to, via.nodes[via.nodes.len() - 1]);
            if arrivals.len().max(departures.len()) > MOST_ARMS {
                return Err(AMBIGUOUS.into());
            }
            for &from in &arrivals {
                runs.extend(departures.iter().map(|&to| Run { from, via, to }));
            }
        }
        if runs.is_empty() {
            return Err("its members do not join".into());
        }
        Ok(runs)
    }

    fn arms(&self, way: &Way, node: i64) -> Vec<Arm> {
        let nodes = self.ways.nodes_of(way);
        let forward = way.passage.allows(Direction::Forward);
        let backward = way.passage.allows(Direction::Backward);
        let mut arms = Vec::new();
        for (index, ends) in nodes.windows(2).enumerate() {
            if ends[0] == node {
                arms.push(Arm {
                    neighbour: ends[1],
                    is_way_end: index == 0,
                    may_arrive: backward,
                    may_leave: forward,
                });
            }
            if ends[1] == node {
                arms.push(Arm {
                    neighbour: ends[0],
                    is_way_end: index + 2 == nodes.len(),
                    may_arrive: forward,
                    may_leave: backward,
                });
            }
        }
        arms
    }

    /// `None` if the network lacks one of them. Otherwise each step of an open run is an arc.
    fn nodes(&self, run: &Run<'_>) -> Option<Vec<NodeId>> {
        let ids =
            [&run.from.neighbour].into_iter().chain(&run.via.nodes).chain([&run.to.neighbour]);
        ids.map(|id| self.numbers.node(id.cast_unsigned())).collect()
    }

    /// In degrees to the left, from the run's first step to its last.
    fn change_of_heading(&self, run: &[NodeId]) -> f64 {
        let positions = self.network.positions().unwrap_or_default();
        let heading = |step: &[NodeId]| {
            let [start, end]: [Point2; 2] = [0, 1].map(|end| positions[step[end].index()]);
            let east = (end.x - start.x) * start.y.to_radians().cos();
            (end.y - start.y).atan2(east).to_degrees()
        };
        let change = heading(&run[run.len() - 2..]) - heading(run);
        (change + 180.0).rem_euclid(360.0) - 180.0
    }
}
