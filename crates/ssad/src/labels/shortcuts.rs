//! A contraction hierarchy in the tree's order: from each node, an arc to each hub that it reaches by
//! way of lower nodes only. A node's *rank* is its position in the tree's walk, so hubs come first.

use graph::RoadNetwork;

use super::Word;

pub(super) struct Shortcuts {
    starts: Vec<usize>,
    /// Ranks, ascending for each node.
    hubs: Vec<u32>,
    /// The ticks up to the hub, and back down.
    ticks: Vec<[u64; 2]>,
}

impl Shortcuts {
    pub(super) fn new(roads: &RoadNetwork, ranks: &[u32]) -> Self {
        let arcs = || {
            roads.graph().arcs().map(|(a, b, length)| (ranks[a.index()], ranks[b.index()], length))
        };
        let mut above = vec![Vec::new(); ranks.len()];
        arcs().for_each(|(a, b, _)| above[a.max(b) as usize].push(a.min(b)));
        // Taking a node out joins its hubs to each other. It is enough to tell the lowest of them.
        for rank in (0..ranks.len()).rev() {
            let (higher, [hubs, ..]) = above.split_at_mut(rank) else { continue };
            hubs.sort_unstable();
            hubs.dedup();
            hubs.shrink_to_fit();
            if let Some((&lowest, rest)) = hubs.split_last() {
                higher[lowest as usize].extend_from_slice(rest);
            }
        }
        let ends = above.iter().scan(0, |end, hubs| {
            *end += hubs.len();
            Some(*end)
        });
        let (starts, hubs) = ([0].into_iter().chain(ends).collect(), above.concat());
        let mut shortcuts = Self { starts, ticks: vec![[u64::FAR; 2]; hubs.len()], hubs };

        for (a, b, length) in arcs() {
            let range = shortcuts.range(a.max(b) as usize);
            let at = range.start + shortcuts.hubs[range].partition_point(|&hub| hub < a.min(b));
            shortcuts.ticks[at][usize::from(a < b)] = roads.ticks(length);
        }
        (0..ranks.len()).rev().for_each(|rank| shortcuts.bypass(rank));
        shortcuts
    }

    fn range(&self, rank: usize) -> std::ops::Range<usize> {
        self.starts[rank]..self.starts[rank + 1]
    }

    /// Shortens the arcs among a node's hubs by the ways through it.
    fn bypass(&mut self, rank: usize) {
        let own = self.range(rank);
        for lower in own.clone() {
            let (mut joining, [to_lower, from_lower]) =
                (self.starts[self.hubs[lower] as usize], self.ticks[lower]);
            for higher in own.start..lower {
                while self.hubs[joining] != self.hubs[higher] {
                    joining += 1;
                }
                let ([to_higher, from_higher], [up, down]) =
                    (self.ticks[higher], &mut self.ticks[joining]);
                (*up, *down) =
                    ((*up).min(from_lower + to_higher), (*down).min(from_higher + to_lower));
            }
        }
    }

    /// Each hub that a node has an arc up to (0) or down from (1), with its ticks.
    pub(super) fn of(&self, rank: usize, way: usize) -> impl Iterator<Item = (usize, u64)> + '_ {
        let arcs = self.range(rank).map(move |at| (self.hubs[at] as usize, self.ticks[at][way]));
        arcs.filter(|arc| arc.1 < u64::FAR)
    }

    /// No finite distance is longer: the longest climb and the longest descent.
    pub(super) fn longest(&self) -> u64 {
        let longest = |way: usize| {
            let mut climbs = vec![0_u64; self.starts.len() - 1];
            for rank in 0..climbs.len() {
                let climbed =
                    self.of(rank, way).map(|(hub, ticks)| climbs[hub].saturating_add(ticks));
                climbs[rank] = climbed.max().unwrap_or(0);
            }
            climbs.into_iter().max().unwrap_or(0)
        };
        longest(0).saturating_add(longest(1))
    }
}
