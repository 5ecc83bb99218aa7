//! Builds turn restrictions into the junction graph, so that a plain shortest path keeps to them.
//!
//! 1. Every rule becomes forbidden runs of links. An only way forbids each step off it, and a
//!    barrier forbids going on.
//! 2. A route must remember how much of a forbidden run it has just driven. So each proper prefix of
//!    a run becomes a *state* of the junction at its end, beside that junction's plain first state.
//! 3. A link leads from a state to the longest prefix that the route then ends with, and is missing
//!    if it would complete a run. This is the automaton of Aho and Corasick.

use std::collections::{BTreeMap, BTreeSet};

use super::TurnRestriction;
use super::chains::{Chains, in_degrees};
use super::ids::{Link, StateId};
use crate::{Graph, NodeId, SpaceError};

type Run = Vec<Link>;

/// What a route may not drive.
struct Bans {
    runs: BTreeSet<Run>,
    /// Each U-turn in mid-street, with the way on. It is banned only while that way is allowed, which
    /// may depend on how the route came.
    u_turns: BTreeMap<Run, Link>,
}

impl Bans {
    fn ends_in_run(&self, driven: &[Link]) -> bool {
        (0..driven.len()).any(|first| self.runs.contains(&driven[first..]))
    }

    /// Whether the last link of `driven` may not follow the others.
    fn stop(&self, driven: &[Link]) -> bool {
        let before = &driven[..driven.len() - 1];
        let way_on = self.u_turns.get(&driven[driven.len().saturating_sub(2)..]);
        self.ends_in_run(driven)
            || way_on.is_some_and(|&link| !self.ends_in_run(&[before, &[link]].concat()))
    }
}

/// The rules of a map, checked against its arcs.
pub(super) struct Rules<'a> {
    graph: &'a Graph,
    restrictions: &'a [TurnRestriction],
    barriers: &'a [NodeId],
}

impl<'a> Rules<'a> {
    pub(super) fn new(
        graph: &'a Graph,
        restrictions: &'a [TurnRestriction],
        barriers: &'a [NodeId],
    ) -> Result<Self, SpaceError> {
        for (index, restriction) in restrictions.iter().enumerate() {
            if restriction.nodes().len() < 3 {
                return Err(SpaceError::ShortRestriction { index });
            }
            let mut arcs =
                restriction.nodes().windows(2).map(|ends| [ends[0].get(), ends[1].get()]);
            if let Some([from, to]) = arcs.find(|&[from, to]| graph.arc_index(from, to).is_none()) {
                return Err(SpaceError::NoArc { what: "turn restriction", index, from, to });
            }
        }
        let nodes = graph.node_count();
        if let Some(index) = barriers.iter().position(|node| node.index() >= nodes) {
            return Err(SpaceError::BarrierNode { index, node: barriers[index].get(), nodes });
        }
        Ok(Self { graph, restrictions, barriers })
    }

    /// The chains, with a state for all that a route must remember.
    pub(super) fn chains(&self) -> Chains {
        let has_rules = !self.restrictions.is_empty() || !self.barriers.is_empty();
        let chains = Chains::new(self.graph, self.needed_junctions(), !has_rules);
        if !has_rules {
            return chains;
        }
        Automaton::new(&chains, &self.bans(&chains)).apply(chains)
    }

    /// Marks the nodes at which a run must change link, so that it is made of whole links.
    fn needed_junctions(&self) -> Vec<bool> {
        let mut is_junction = vec![false; self.graph.node_count()];
        let mut mark = |node: NodeId| is_junction[node.index()] = true;
        self.barriers.iter().copied().for_each(&mut mark);
        for nodes in self.restrictions.iter().map(TurnRestriction::nodes) {
            mark(nodes[1]);
            mark(nodes[nodes.len() - 2]);
            nodes.windows(3).filter(|turn| turn[0] == turn[2]).for_each(|turn| mark(turn[1]));
        }
        is_junction
    }

    fn links_from(&self, chains: &Chains, node: u32) -> Vec<Link> {
        let neighbours = self.graph.row(NodeId::new(node)).0;
        neighbours.iter().filter_map(|&next| Some(chains.arc(node, next)?.link)).collect()
    }

    fn bans(&self, chains: &Chains) -> Bans {
        let mut forbidden = BTreeSet::new();
        let mut allowed = BTreeSet::new();
        for restriction in self.restrictions {
            let run = links_along(chains, restriction.nodes());
            if restriction.is_only_way() {
                allowed.extend((2..=run.len()).map(|length| run[..length].to_vec()));
            } else {
                forbidden.insert(run);
            }
        }
        for run in &allowed {
            let before = &run[..run.len() - 1];
            let junction = chains.node_of(end_of(chains, before));
            let choices = self.links_from(chains, junction).into_iter();
            let runs = choices.map(|link| [before, &[link]].concat());
            forbidden.extend(runs.filter(|run| !allowed.contains(run)));
        }

        let barriers: BTreeSet<u32> = self.barriers.iter().map(|node| node.get()).collect();
        let in_degrees = in_degrees(self.graph);
        let mut u_turns = BTreeMap::new();
        for arrival in chains.iter().flat_map(|chain| chain.links()) {
            let node = chains.node_of(end_of(chains, &[arrival]));
            let is_barrier = barriers.contains(&node);
            if !is_barrier && !self.is_mid_street(node, in_degrees[node as usize]) {
                continue;
            }
            let (back, onward): (Vec<Link>, Vec<Link>) = self
                .links_from(chains, node)
                .into_iter()
                .partition(|&link| link == arrival.reversed());
            if is_barrier {
                forbidden.extend(onward.into_iter().map(|link| vec![arrival, link]));
            } else if let ([back], [way_on]) = (&back[..], &onward[..]) {
                u_turns.insert(vec![arrival, *back], *way_on);
            }
        }
        Bans { runs: forbidden, u_turns }
    }

    /// Whether a node has just two neighbours.
    fn is_mid_street(&self, node: u32, in_degree: u32) -> bool {
        let ahead = self.graph.row(NodeId::new(node)).0;
        let two_way = ahead.iter().filter(|&&next| self.graph.arc_index(next, node).is_some());
        ahead.len() + in_degree as usize - two_way.count() == 2
    }
}

/// The links that a run of nodes lies on.
fn links_along(chains: &Chains, nodes: &[NodeId]) -> Run {
    let steps = nodes.windows(2).filter_map(|ends| chains.arc(ends[0].get(), ends[1].get()));
    let mut run = Run::new();
    for step in steps {
        let segments = chains.get(step.link.chain()).segments();
        let opening = if step.link.is_backward() { segments.end - 1 } else { segments.start };
        if run.is_empty() || step.segment == opening {
            run.push(step.link);
        }
    }
    run
}

/// The junction at which a run ends.
fn end_of(chains: &Chains, run: &[Link]) -> StateId {
    let last = run[run.len() - 1];
    chains.get(last.chain()).ends(last.is_backward())[1]
}

/// A state, before the states are numbered: a junction, and which of its states.
#[derive(Clone, Copy)]
struct Memory {
    junction: StateId,
    copy: u32,
}

/// The extra states, and the ways into and out of them.
struct Automaton {
    /// How many each junction has.
    copies: Vec<u32>,
    turns: Vec<(Link, [Memory; 2])>,
}

impl Automaton {
    fn new(chains: &Chains, bans: &Bans) -> Self {
        let mut copy_of = BTreeMap::<&[Link], u32>::new();
        let mut prefixes_at = BTreeMap::<StateId, Vec<&[Link]>>::new();
        let mut copies = vec![0; chains.state_count()];
        let runs = bans.runs.iter().chain(bans.u_turns.keys());
        for prefix in runs.flat_map(|run| (1..run.len()).map(|length| &run[..length])) {
            copy_of.entry(prefix).or_insert_with(|| {
                let junction = end_of(chains, prefix);
                prefixes_at.entry(junction).or_default().push(prefix);
                copies[junction.index()] += 1;
                copies[junction.index()]
            });
        }

        let mut turns = Vec::new();
        let is_split = |junction: StateId| copies[junction.index()] > 0;
        for chain in chains.iter().filter(|chain| is_split(chain.tail) || is_split(chain.head)) {
            for link in chain.links() {
                let [start, end] = chain.ends(link.is_backward());
                let remembered = prefixes_at.get(&start).into_iter().flatten().copied();
                for (copy, history) in (0..).zip([&[][..]].into_iter().chain(remembered)) {
                    let driven = [history, &[link]].concat();
                    if bans.stop(&driven) {
                        continue;
                    }
                    let mut suffixes = (0..driven.len()).map(|first| &driven[first..]);
                    let longest = suffixes.find_map(|suffix| copy_of.get(suffix).copied());
                    let from = Memory { junction: start, copy };
                    let to = Memory { junction: end, copy: longest.unwrap_or(0) };
                    turns.push((link, [from, to]));
                }
            }
        }
        Self { copies, turns }
    }

    fn apply(self, chains: Chains) -> Chains {
        chains.split(&self.copies, |first_states| {
            let number = |state: Memory| first_states[state.junction.index()] + state.copy;
            let turns = self.turns.iter();
            turns.map(|&(link, [from, to])| [link.number(), number(from), number(to)]).collect()
        })
    }
}
