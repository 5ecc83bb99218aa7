//! Round shapes, from one place to many.

use std::cell::Cell;

use graph::junctions::{Spot, StateId};

use super::AvoidingRouter;
use crate::{Cost, Dijkstra};

/// A state takes a guided search about this many times as long as it takes a sweep.
const SEARCH_WORK: usize = 3;
/// The work so far is spread over at least this many targets, so that one hard trip does not decide.
const LEAST_SAMPLE: usize = 8;

/// An [`AvoidingRouter`]'s distances from one spot.
///
/// It routes to each target in turn. Once that shows that the rest would take longer than one search
/// of the whole map, it makes that search, and answers them from it.
#[derive(Debug)]
pub struct OneToMany<'a> {
    router: &'a AvoidingRouter,
    from: Spot,
    target_count: usize,
    routed: usize,
    /// Of those routes, in states of a sweep.
    work: usize,
    sweep: Option<Dijkstra<u64>>,
}

impl<'a> OneToMany<'a> {
    /// `target_count` is how many distances will be asked for. It affects only the speed.
    pub fn new(router: &'a AvoidingRouter, from: Spot, target_count: usize) -> Self {
        Self { router, from, target_count, routed: 0, work: 0, sweep: None }
    }

    /// The ticks of the router's [`leg`](AvoidingRouter::leg) to a spot of its map.
    pub fn ticks(&mut self, to: Spot) -> Option<u64> {
        let graph = self.router.map().junctions();
        let work_each = self.work / self.routed.max(LEAST_SAMPLE);
        let work_left = work_each.saturating_mul(self.target_count.saturating_sub(self.routed));
        if self.sweep.is_none() && work_left > graph.state_count() {
            self.sweep = Some(self.sweep());
        }
        let Some(sweep) = &self.sweep else { return self.route(to) };

        self.router.are_clear([self.from, to]).then_some(())?;
        let entries = graph.entries(to);
        let ways =
            entries.iter().map(|it| sweep.tree().cost(it.state.get()).saturating_add(it.ticks));
        let direct = graph.direct(self.from, to).map(|(_, ticks)| ticks);
        ways.chain(direct).min().filter(|&ticks| ticks != u64::UNREACHED)
    }

    fn route(&mut self, to: Spot) -> Option<u64> {
        let settled = Cell::new(0);
        let leg = self.router.leg_counting(self.from, to, &settled);
        self.routed += 1;
        self.work += SEARCH_WORK * settled.get() + leg.as_ref().map_or(0, |leg| leg.links.len());
        leg.map(|leg| leg.ticks)
    }

    fn sweep(&self) -> Dijkstra<u64> {
        let graph = self.router.map().junctions();
        // The router's own list of arcs serves every set of shapes.
        let adjacency = self.router.router().map().junctions().adjacency();
        let mut search = Dijkstra::new(graph.state_count());
        for exit in graph.exits(self.from).iter() {
            search.relax(exit.state.get(), exit.ticks, None);
        }
        while let Some((state, ticks)) = search.settle() {
            let arcs = adjacency.arcs_from(StateId::new(state));
            for arc in arcs.filter(|arc| self.router.is_open(arc.link)) {
                search.relax(arc.to.get(), ticks.saturating_add(arc.ticks), None);
            }
        }
        search
    }
}
