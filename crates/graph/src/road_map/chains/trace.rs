//! Finds the junctions of a graph, and follows the roads between them.

use super::{Chains, NONE, ONE_WAY};
use crate::{Array, Graph, NodeId};

impl Chains {
    /// Each junction has one state. `is_junction` has those that must be, whatever their shape.
    pub(in crate::road_map) fn new(
        graph: &Graph,
        mut is_junction: Vec<bool>,
        may_keep_all: bool,
    ) -> Self {
        let node_count = graph.node_count();
        let in_degrees = in_degrees(graph);
        for (node, is_junction) in (0..).zip(&mut is_junction) {
            *is_junction |= !is_shape_point(graph, node, in_degrees[node as usize]);
        }
        drop(in_degrees);
        // A query about a shape point reads two labels, and finding a node's state is one more wait
        // for memory. That is not worth saving a few labels.
        let junction_count = is_junction.iter().filter(|&&is| is).count();
        let keeps_all = may_keep_all && 4 * junction_count > 3 * node_count;

        let mut tracer = Tracer::new(graph);
        for node in (0..node_count as u32).filter(|&node| keeps_all || is_junction[node as usize]) {
            tracer.add_junction(node);
        }
        (0..tracer.nodes.len() as u32).for_each(|state| tracer.trace_from(state));
        // What is left are rings that meet no other road.
        for node in 0..node_count as u32 {
            if tracer.homes[node as usize] == [NONE; 2] {
                let state = tracer.add_junction(node);
                tracer.trace_from(state);
            }
        }
        tracer.finish(keeps_all)
    }

    /// Gives some junctions more states, and numbers theirs last. `copies` says how many more each
    /// state's junction gets, and `turns` is told the new number of each old state.
    pub(in crate::road_map) fn split(
        self,
        copies: &[u32],
        turns: impl FnOnce(&[u32]) -> Vec<[u32; 3]>,
    ) -> Self {
        let mut numbers = vec![0; copies.len()];
        let mut nodes = Vec::new();
        let mut first_chain = Vec::new();
        let (plain, split): (Vec<usize>, Vec<usize>) =
            (0..copies.len()).partition(|&state| copies[state] == 0);
        let first_split = plain.len() as u32;
        for state in plain.into_iter().chain(split) {
            numbers[state] = nodes.len() as u32;
            nodes.resize(nodes.len() + 1 + copies[state] as usize, self.nodes[state]);
            first_chain.push(self.first_chain[state]);
            first_chain.resize(nodes.len(), NONE);
        }
        let Self { mut records, mut homes, shape_points, .. } = self;
        let chain_count = records.len() - 1;
        for [_, tail, head] in &mut records.make_mut()[..chain_count] {
            *tail = numbers[*tail as usize];
            *head = numbers[*head as usize];
        }
        for [_, state] in homes.make_mut().iter_mut().filter(|home| home[0] == NONE) {
            *state = numbers[*state as usize];
        }
        Self {
            records,
            shape_points,
            homes,
            nodes: nodes.into(),
            first_chain: first_chain.into(),
            first_split,
            turns: turns(&numbers).into(),
        }
    }
}

pub(in crate::road_map) fn in_degrees(graph: &Graph) -> Vec<u32> {
    let mut degrees = vec![0; graph.node_count()];
    graph.arcs().for_each(|(_, to, _)| degrees[to.index()] += 1);
    degrees
}

fn is_shape_point(graph: &Graph, node: u32, in_degree: u32) -> bool {
    let comes_back = |from: u32| graph.arc_index(from, node).is_some();
    match (graph.row(NodeId::new(node)).0, in_degree) {
        (&[next], 1) => !comes_back(next),
        (&[a, b], 2) => comes_back(a) && comes_back(b),
        _ => false,
    }
}

/// Follows the roads out of each junction, as far as the next.
struct Tracer<'a> {
    graph: &'a Graph,
    records: Vec<[u32; 3]>,
    shape_points: Vec<u32>,
    /// `[NONE, NONE]` for a shape point that no chain has passed yet.
    homes: Vec<[u32; 2]>,
    nodes: Vec<u32>,
    first_chain: Vec<u32>,
}

impl<'a> Tracer<'a> {
    fn new(graph: &'a Graph) -> Self {
        Self {
            graph,
            records: Vec::new(),
            shape_points: Vec::new(),
            homes: vec![[NONE; 2]; graph.node_count()],
            nodes: Vec::new(),
            first_chain: Vec::new(),
        }
    }

    fn add_junction(&mut self, node: u32) -> u32 {
        let state = self.nodes.len() as u32;
        self.homes[node as usize] = [NONE, state];
        self.nodes.push(node);
        state
    }

    fn next_segment(&self) -> u32 {
        (self.records.len() + self.shape_points.len()) as u32
    }

    /// Must be called for each state in turn.
    fn trace_from(&mut self, tail: u32) {
        let start = self.nodes[tail as usize];
        self.first_chain.push(self.records.len() as u32);
        for &second in self.graph.row(NodeId::new(start)).0 {
            let is_two_way = self.graph.arc_index(second, start).is_some();
            let is_traced = match self.homes[second as usize] {
                [NONE, head] => is_two_way && head < tail,
                _ => true,
            };
            if !is_traced {
                let first = self.next_segment() | if is_two_way { 0 } else { ONE_WAY };
                let head = self.follow(start, second);
                self.records.push([first, tail, head]);
            }
        }
    }

    /// Records the shape points of a new chain, and returns its head.
    fn follow(&mut self, mut previous: u32, mut node: u32) -> u32 {
        while self.homes[node as usize] == [NONE; 2] {
            self.homes[node as usize] = [self.records.len() as u32, self.next_segment()];
            self.shape_points.push(node);
            let around = self.graph.row(NodeId::new(node)).0;
            let next = around[usize::from(around[0] == previous)];
            previous = std::mem::replace(&mut node, next);
        }
        self.homes[node as usize][1]
    }

    fn finish(mut self, are_all_junctions: bool) -> Chains {
        self.records.push([self.next_segment(), NONE, NONE]);
        let first_split = self.nodes.len() as u32;
        if are_all_junctions {
            self.homes = Vec::new();
            self.nodes = Vec::new();
        }
        Chains {
            records: crate::large::copied(&self.records).into(),
            shape_points: crate::large::copied(&self.shape_points).into(),
            homes: self.homes.into(),
            nodes: self.nodes.into(),
            first_chain: self.first_chain.into(),
            first_split,
            turns: Array::default(),
        }
    }
}
