//! A* from both ends of a trip, each guided toward the other.
//!
//! 1. Each search settles nodes in order of key: the cost so far, plus a lower bound on the rest.
//! 2. A node that both have reached gives a path. The cheapest so far is kept.
//! 3. Either search alone would find the cheapest path, and none that it has yet to find costs less than
//!    its key. So it is over when either key reaches the cost of the kept path, or either search runs out.
//!
//! With tight bounds the work is all between an end and whatever the bounds do not know of, so the
//! search from the nearer end finishes far sooner. Its key rises faster, and it gets most of the turns.
//! The other gets enough that an end which is walled in is soon found to be.

use std::cell::RefCell;

use crate::{AStar, Cost};

/// The search whose key is the lower gets one turn in this many.
const TURNS: u32 = 4;

/// One of the two searches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Heading {
    /// From the start, along arcs.
    Forward,
    /// From the end, against them.
    Backward,
}

impl Heading {
    #[inline]
    fn opposite(self) -> Self {
        if self == Self::Forward { Self::Backward } else { Self::Forward }
    }
}

/// A graph whose nodes are numbered from 0, with lower bounds for one trip.
pub trait Guided {
    /// The number of nodes.
    fn node_count(&self) -> usize;

    /// Adds the other end and the cost of each arc out of a node, or backward of each arc into it.
    fn arcs(&self, heading: Heading, node: u32, arcs: &mut Vec<(u32, u64)>);

    /// No way from a node to the trip's end costs less; or backward, from its start to the node.
    /// `None` if there is no way at all. Where it falls along an arc by more than the arc's cost, nodes
    /// may be settled more than once.
    fn bound(&mut self, heading: Heading, node: u32) -> Option<u64>;
}

struct Searches {
    /// By heading.
    each: [AStar<u64>; 2],
    least: u64,
    /// The node at which the two halves of the kept path meet.
    meeting: Option<u32>,
}

thread_local! {
    static IDLE: RefCell<Option<[AStar<u64>; 2]>> = const { RefCell::new(None) };
}

/// The cost and the nodes of the cheapest path from any of `starts` to any of `ends`, if that is less
/// than `limit`. Each of those is a node, with what it costs to start or end there.
///
/// A thread keeps its memory for the next call, at 24 bytes a node of the largest graph so far.
///
/// # Panics
/// If a node is out of range.
pub fn bidirectional_a_star(
    graph: &mut impl Guided,
    starts: impl IntoIterator<Item = (u32, u64)>,
    ends: impl IntoIterator<Item = (u32, u64)>,
    limit: Option<u64>,
) -> Option<(u64, Vec<u32>)> {
    let node_count = graph.node_count();
    let idle = IDLE.try_with(RefCell::take).ok().flatten();
    let idle = idle.filter(|[search, _]| search.tree().costs().len() >= node_count);
    let mut each = idle.unwrap_or_else(|| [(); 2].map(|()| AStar::new(node_count)));
    each.iter_mut().for_each(AStar::clear);

    let mut searches = Searches { each, least: limit.unwrap_or(u64::UNREACHED), meeting: None };
    for (node, cost) in starts {
        searches.relax(graph, Heading::Forward, node, cost, None);
    }
    for (node, cost) in ends {
        searches.relax(graph, Heading::Backward, node, cost, None);
    }
    searches.run(graph);
    let found = searches.path();
    // A thread that is ending has no use for it.
    _ = IDLE.try_with(|idle| idle.replace(Some(searches.each)));
    found
}

impl Searches {
    fn run(&mut self, graph: &mut impl Guided) {
        let mut keys = [0; 2];
        let mut arcs = Vec::new();
        for turn in (0..TURNS).cycle() {
            let leader = if keys[0] >= keys[1] { Heading::Forward } else { Heading::Backward };
            let heading = if turn == 0 { leader.opposite() } else { leader };
            let settled = self.each[heading as usize].settle();
            let Some(here) = settled.filter(|here| here.key < self.least) else { return };
            keys[heading as usize] = here.key.max(keys[heading as usize]);

            graph.arcs(heading, here.node, &mut arcs);
            for (next, cost) in arcs.drain(..) {
                self.relax(graph, heading, next, here.cost.saturating_add(cost), Some(here.node));
            }
        }
    }

    #[inline]
    fn relax(
        &mut self,
        graph: &mut impl Guided,
        heading: Heading,
        node: u32,
        cost: u64,
        parent: Option<u32>,
    ) {
        let key = || Some(cost.saturating_add(graph.bound(heading, node)?));
        if !self.each[heading as usize].relax(node, cost, parent, key) {
            return;
        }
        let total = cost.saturating_add(self.each[heading.opposite() as usize].tree().cost(node));
        if total < self.least {
            self.least = total;
            self.meeting = Some(node);
        }
    }

    fn path(&self) -> Option<(u64, Vec<u32>)> {
        let [forward, backward] = self.each.each_ref().map(AStar::tree);
        let meeting = self.meeting?;
        let mut nodes = Vec::from_iter(forward.trail(meeting));
        nodes.reverse();
        nodes.extend(backward.trail(meeting).skip(1));
        Some((self.least, nodes))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Nodes in a row, a unit apart, with a wall after one of them. It counts the nodes settled.
    struct Street {
        wall: u32,
        settled: std::cell::Cell<usize>,
    }

    impl Guided for Street {
        fn node_count(&self) -> usize {
            1000
        }

        fn arcs(&self, _: Heading, node: u32, arcs: &mut Vec<(u32, u64)>) {
            self.settled.set(self.settled.get() + 1);
            let around = [node.wrapping_sub(1), node + 1].into_iter();
            let open = around.filter(|&next| next < 1000 && next.min(node) != self.wall);
            arcs.extend(open.map(|next| (next, 1)));
        }

        fn bound(&mut self, _: Heading, _: u32) -> Option<u64> {
            Some(0)
        }
    }

    #[test]
    fn an_end_that_is_walled_in_is_found_out_from_that_end() {
        for [start, end] in [[500, 1], [1, 500]] {
            let mut street = Street { wall: 4, settled: 0.into() };
            assert_eq!(bidirectional_a_star(&mut street, [(start, 0)], [(end, 0)], None), None);
            assert!(street.settled.get() <= 6 * TURNS as usize);
        }
    }

    #[test]
    fn a_path_pays_for_its_ends_and_must_beat_the_limit() {
        let mut street = Street { wall: 4, settled: 0.into() };
        let mut ask = |limit| bidirectional_a_star(&mut street, [(6, 9), (5, 1)], [(8, 2)], limit);
        assert_eq!(ask(Some(7)), Some((6, vec![5, 6, 7, 8])));
        assert_eq!(ask(Some(6)), None);
    }
}
