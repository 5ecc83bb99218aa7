//! Step 2: a contraction hierarchy in the tree's order. From each node it has an arc to each hub that
//! the node reaches by way of lower nodes only. A node's *rank* is its position in the tree's walk,
//! so higher nodes have smaller ranks.
//!
//! 1. Find which arcs there are, whatever their lengths: contracting a node joins all its higher
//!    neighbours to each other.
//! 2. Give the roads' own arcs their lengths, and leave the rest infinite.
//! 3. From the lowest node up, shorten each arc between two of its higher neighbours by the way
//!    through it. The node's own arcs are final by then, since only lower nodes shorten them.
//!
//! No witness search drops a needless shortcut. The separators already keep them few.

use std::ops::Range;

use graph::RoadNetwork;

use crate::table::{Direction, Word};

pub(crate) struct Shortcuts {
    starts: Vec<usize>,
    /// Ranks, ascending for each node.
    hubs: Vec<u32>,
    ticks: Vec<Ticks>,
}

/// Between a node and a hub. `FAR` where there is no way.
#[derive(Clone, Copy)]
struct Ticks {
    up: u64,
    down: u64,
}

impl Shortcuts {
    pub(crate) fn new(roads: &RoadNetwork, ranks: &[u32]) -> Self {
        let arcs = || {
            let arcs = roads.graph().arcs();
            arcs.map(|(from, to, length)| (ranks[from.index()], ranks[to.index()], length))
        };
        let mut shortcuts = Self::unmeasured(ranks.len(), arcs().map(|(from, to, _)| [from, to]));
        for (from, to, length) in arcs() {
            let own = shortcuts.range(from.max(to) as usize);
            let hub = from.min(to);
            let at = own.start + shortcuts.hubs[own].partition_point(|&other| other < hub);
            let Ticks { up, down } = &mut shortcuts.ticks[at];
            let way = if to == hub { up } else { down };
            *way = roads.ticks(length);
        }
        (0..ranks.len()).rev().for_each(|rank| shortcuts.bypass(rank));
        shortcuts
    }

    fn unmeasured(nodes: usize, arcs: impl Iterator<Item = [u32; 2]>) -> Self {
        let mut hubs_of = vec![Vec::new(); nodes];
        arcs.for_each(|[from, to]| hubs_of[from.max(to) as usize].push(from.min(to)));
        for rank in (0..nodes).rev() {
            let (higher, [hubs, ..]) = hubs_of.split_at_mut(rank) else { continue };
            hubs.sort_unstable();
            hubs.dedup();
            hubs.shrink_to_fit();
            // It is enough to tell the lowest hub, which passes the rest on in its turn.
            if let Some((&lowest, rest)) = hubs.split_last() {
                higher[lowest as usize].extend_from_slice(rest);
            }
        }
        let mut starts = Vec::with_capacity(nodes + 1);
        starts.push(0);
        for (rank, hubs) in hubs_of.iter().enumerate() {
            starts.push(starts[rank] + hubs.len());
        }
        let hubs = hubs_of.concat();
        let ticks = vec![Ticks { up: u64::FAR, down: u64::FAR }; hubs.len()];
        Self { starts, hubs, ticks }
    }

    fn range(&self, rank: usize) -> Range<usize> {
        self.starts[rank]..self.starts[rank + 1]
    }

    /// Shortens the arcs among a node's hubs by the ways through it.
    fn bypass(&mut self, rank: usize) {
        let own = self.range(rank);
        for lower in own.clone() {
            let to_lower = self.ticks[lower];
            let mut joining = self.starts[self.hubs[lower] as usize];
            for higher in own.start..lower {
                // The lower hub has an arc to every higher one, and both lists ascend.
                while self.hubs[joining] != self.hubs[higher] {
                    joining += 1;
                }
                let to_higher = self.ticks[higher];
                let shortcut = &mut self.ticks[joining];
                shortcut.up = shortcut.up.min(to_lower.down + to_higher.up);
                shortcut.down = shortcut.down.min(to_higher.down + to_lower.up);
            }
        }
    }

    /// The rank of each hub that a node has an arc up to, or down from, with its ticks.
    pub(crate) fn of(
        &self,
        rank: usize,
        direction: Direction,
    ) -> impl Iterator<Item = (usize, u64)> + '_ {
        self.range(rank).filter_map(move |at| {
            let Ticks { up, down } = self.ticks[at];
            let ticks = if direction == Direction::Outward { up } else { down };
            (ticks < u64::FAR).then_some((self.hubs[at] as usize, ticks))
        })
    }

    /// No finite distance is longer: the longest climb and the longest descent.
    pub(crate) fn longest(&self) -> u64 {
        let longest = |direction| {
            let mut climbs = vec![0_u64; self.starts.len() - 1];
            for rank in 0..climbs.len() {
                let arcs = self.of(rank, direction);
                let onward = arcs.map(|(hub, ticks)| climbs[hub].saturating_add(ticks));
                climbs[rank] = onward.max().unwrap_or(0);
            }
            climbs.into_iter().max().unwrap_or(0)
        };
        longest(Direction::Outward).saturating_add(longest(Direction::Inward))
    }
}

#[cfg(test)]
mod tests {
    use graph::{Graph, NodeId};

    use super::*;

    #[test]
    fn a_low_node_is_bypassed_only_the_way_that_it_can_be_passed() {
        let [top, middle, low] = [0, 1, 2].map(NodeId::new);
        let graph = Graph::from_arcs(3, [(middle, low, 2.0), (low, top, 3.0)]).unwrap();
        let shortcuts = Shortcuts::new(&RoadNetwork::new(graph).unwrap(), &[0, 1, 2]);
        assert!(shortcuts.of(1, Direction::Outward).eq([(0, 5)]));
        assert_eq!(shortcuts.of(1, Direction::Inward).count(), 0);
        assert_eq!(shortcuts.longest(), 5 + 2);
    }
}
