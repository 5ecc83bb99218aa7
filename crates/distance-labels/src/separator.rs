//! Finds a separator: a few nodes that cut a piece of the network in two.
//!
//! 1. A piece that is already in several islands needs none. They are shared out between the halves.
//! 2. Otherwise, hop counts from four far-apart nodes serve as two axes, so no positions are needed.
//! 3. Along each of several directions, the first and last quarter of the nodes are the sources and
//!    the sinks of a maximum flow in which each node carries one unit.
//! 4. Each flow's minimum cut is a separator. The one that is smallest for its balance is taken.
//!
//! Any separator gives exact labels. A small, even one only makes them short.

const NONE: u32 = u32::MAX;
/// In `feeders`, flow that comes straight from the source.
const SOURCE: u32 = u32::MAX - 1;
/// Each end is this share of the piece, which bounds how uneven a cut can be.
const END_SHARE: f64 = 0.25;

/// Part of the network, with its arcs taken as two-way and its nodes numbered from 0.
#[derive(Default)]
pub(crate) struct Piece {
    /// Each node's number in the network.
    pub nodes: Vec<u32>,
    pub starts: Vec<u32>,
    pub neighbours: Vec<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Left,
    Right,
    Cut,
}

impl Piece {
    /// The whole network. Edges may repeat, in either direction.
    pub(crate) fn new(count: usize, edges: impl Iterator<Item = [u32; 2]>) -> Self {
        let mut arcs: Vec<u64> = Vec::new();
        for [a, b] in edges.filter(|[a, b]| a != b).map(|ends| ends.map(u64::from)) {
            arcs.extend([a << 32 | b, b << 32 | a]);
        }
        arcs.sort_unstable();
        arcs.dedup();
        let mut starts = vec![0; count + 1];
        arcs.iter().for_each(|arc| starts[(arc >> 32) as usize + 1] += 1);
        (0..count).for_each(|node| starts[node + 1] += starts[node]);
        let neighbours = arcs.iter().map(|&arc| arc as u32).collect();
        Self { nodes: (0..count as u32).collect(), starts, neighbours }
    }

    #[inline]
    pub(crate) fn around(&self, node: u32) -> &[u32] {
        &self.neighbours
            [self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize]
    }

    /// The nodes on one side, and the arcs among them.
    pub(crate) fn part(&self, sides: &[Side], side: Side) -> Self {
        let is_in = |&node: &u32| sides[node as usize] == side;
        let mut numbers = vec![NONE; self.nodes.len()];
        let members: Vec<u32> = (0..self.nodes.len() as u32).filter(is_in).collect();
        (0..).zip(&members).for_each(|(number, &node)| numbers[node as usize] = number);
        let mut part = Self { starts: vec![0], ..Self::default() };
        for node in members {
            part.nodes.push(self.nodes[node as usize]);
            part.neighbours.extend(
                self.around(node).iter().copied().filter(is_in).map(|n| numbers[n as usize]),
            );
            part.starts.push(part.neighbours.len() as u32);
        }
        part
    }

    /// Visits what `from` reaches that has no hop count yet, and returns it, nearest first.
    fn flood(&self, from: u32, hops: &mut [u32]) -> Vec<u32> {
        let mut queue = vec![from];
        let mut done = 0;
        hops[from as usize] = 0;
        while let Some(&node) = queue.get(done) {
            for &next in self.around(node) {
                if hops[next as usize] == NONE {
                    hops[next as usize] = hops[node as usize] + 1;
                    queue.push(next);
                }
            }
            done += 1;
        }
        queue
    }

    /// No arc joins the left to the right, and neither is the whole.
    pub(crate) fn split(&self) -> Vec<Side> {
        let count = self.nodes.len();
        let mut hops = vec![NONE; count];
        let mut islands: Vec<Vec<u32>> = Vec::new();
        for node in 0..count as u32 {
            if hops[node as usize] == NONE {
                islands.push(self.flood(node, &mut hops));
            }
        }
        if let [whole] = &islands[..] {
            return self.best_cut(whole[count - 1]);
        }
        islands.sort_by_key(|island| std::cmp::Reverse(island.len()));
        let mut sides = vec![Side::Left; count];
        let mut sizes = [0, 0];
        for island in islands {
            let smaller = usize::from(sizes[1] < sizes[0]);
            sizes[smaller] += island.len();
            for node in island {
                sides[node as usize] = [Side::Left, Side::Right][smaller];
            }
        }
        sides
    }

    /// Hop counts from four nodes of a connected piece: the two ends of its length, and then those
    /// of its width. `rim` is far from its middle.
    fn compass(&self, rim: u32) -> [Vec<u32>; 4] {
        let count = self.nodes.len();
        let hops_from = |node: u32| {
            let mut hops = vec![NONE; count];
            let furthest = self.flood(node, &mut hops)[count - 1];
            (furthest, hops)
        };
        let (opposite, west) = hops_from(rim);
        let (_, east) = hops_from(opposite);
        let from_both_ends = |node: usize| west[node].min(east[node]);
        let aside = (0..count).max_by_key(|&node| from_both_ends(node)).unwrap_or(0);
        let (_, south) = hops_from(aside as u32);
        let across = (0..count).max_by_key(|&node| 2 * south[node] + from_both_ends(node));
        let (_, north) = hops_from(across.unwrap_or(0) as u32);
        [west, east, south, north]
    }

    /// Of a connected piece, with `rim` far from its middle.
    fn best_cut(&self, rim: u32) -> Vec<Side> {
        let count = self.nodes.len();
        let compass = self.compass(rim);
        let directions = [[1, 0], [0, 1], [1, 1], [1, -1], [2, 1], [2, -1], [1, 2], [1, -2]];
        // The first cuts are in every label and every query, so they deserve the most care.
        let tries = match count {
            ..24 => 2,
            24..20_000 => 4,
            _ => 8,
        };
        let mut best = Vec::new();
        let mut least = f64::INFINITY;
        let mut order: Vec<u32> = (0..count as u32).collect();
        for [x, y] in &directions[..tries] {
            let along = |&node: &u32| {
                let [west, east, south, north] =
                    compass.each_ref().map(|hops| i64::from(hops[node as usize]));
                (x * (west - east) + y * (south - north), node)
            };
            let end = ((count as f64 * END_SHARE) as usize).max(1);
            order.select_nth_unstable_by_key(end, along);
            order[end..].select_nth_unstable_by_key(count - 2 * end, along);
            // The cost of an even cut is four times its size.
            let Some(sides) = self.least_cut(&order[..end], &order[count - end..], least / 4.0)
            else {
                continue;
            };
            let share = |side| sides.iter().filter(|&&other| other == side).count() as f64;
            let [left, right] = [Side::Left, Side::Right].map(|side| share(side) + 0.5);
            let cost = share(Side::Cut) * (left + right).powi(2) / (left * right);
            if cost < least {
                best = sides;
                least = cost;
            }
        }
        best
    }

    /// A maximum flow in which each node carries one unit, unless it reaches `enough`. State `2n`
    /// is before node `n`, and `2n + 1` after it.
    fn least_cut(&self, sources: &[u32], sinks: &[u32], enough: f64) -> Option<Vec<Side>> {
        let count = self.nodes.len();
        let mut ends = vec![Side::Cut; count];
        sources.iter().for_each(|&node| ends[node as usize] = Side::Left);
        sinks.iter().for_each(|&node| ends[node as usize] = Side::Right);
        // A source with only sources around it can start no path, so it counts as visited.
        let is_exposed =
            |&node: &u32| self.around(node).iter().any(|&n| ends[n as usize] != Side::Left);
        let (exposed, sheltered): (Vec<u32>, Vec<u32>) =
            sources.iter().partition(|node| is_exposed(node));
        let mut unvisited = vec![NONE; 2 * count];
        sheltered.iter().for_each(|&node| unvisited[2 * node as usize..][..2].fill(SOURCE));

        // Where the flow into each node comes from.
        let mut feeders = vec![NONE; count];
        // The state that each state was reached from.
        let mut parents = unvisited.clone();
        let mut queue = Vec::new();
        let mut is_spent = Vec::new();
        let mut flow = 0;
        loop {
            // One tree grows from each source. Paths in different trees cannot meet, so each tree
            // may add one in the same round.
            let before = flow;
            parents.copy_from_slice(&unvisited);
            exposed.iter().for_each(|&node| parents[2 * node as usize] = SOURCE);
            queue.clear();
            queue.extend(exposed.iter().map(|node| 2 * node).zip(0_u32..));
            is_spent.clear();
            is_spent.resize(exposed.len(), false);
            let mut done = 0;
            while let Some(&(state, tree)) = queue.get(done) {
                done += 1;
                let node = state / 2;
                let feeder = feeders[node as usize];
                let mut visit = |next: u32| {
                    if parents[next as usize] == NONE {
                        parents[next as usize] = state;
                        queue.push((next, tree));
                    }
                };
                match (state % 2, feeder) {
                    _ if is_spent[tree as usize] => {}
                    (0, SOURCE) => {}
                    // Before a free node, the path goes through it.
                    (0, NONE) => visit(state + 1),
                    // Before a full one, it can only push that flow back.
                    (0, feeder) => visit(2 * feeder + 1),
                    _ if ends[node as usize] == Side::Right => {
                        augment(state, &parents, &mut feeders);
                        is_spent[tree as usize] = true;
                        flow += 1;
                    }
                    _ => {
                        visit(state - 1);
                        self.around(node).iter().for_each(|next| visit(2 * next));
                    }
                }
            }
            if f64::from(flow) >= enough {
                return None;
            }
            if flow == before {
                // The flow is maximal. The nodes that can be entered but not passed are the cut.
                let side = |states: &[u32]| match [states[0], states[1]] {
                    [NONE, NONE] => Side::Right,
                    [_, NONE] => Side::Cut,
                    _ => Side::Left,
                };
                return Some(parents.chunks(2).map(side).collect());
            }
        }
    }
}

/// Sends one more unit along the path that ends at `state`.
fn augment(mut state: u32, parents: &[u32], feeders: &mut [u32]) {
    while state != SOURCE {
        let parent = parents[state as usize];
        if state.is_multiple_of(2) {
            feeders[state as usize / 2] = match parent {
                SOURCE => SOURCE,
                _ if parent / 2 == state / 2 => NONE,
                _ => parent / 2,
            };
        }
        state = parent;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn piece(count: u32, edges: &[[u32; 2]]) -> Piece {
        Piece::new(count as usize, edges.iter().copied())
    }

    #[test]
    fn two_cliques_are_cut_at_the_node_that_they_share() {
        let clique =
            |first: u32| (first..first + 5).flat_map(move |a| (first..a).map(move |b| [a, b]));
        let edges: Vec<_> = clique(0).chain(clique(4)).collect();
        let sides = piece(9, &edges).split();
        assert!((0..9).all(|node| (sides[node] == Side::Cut) == (node == 4)));
        assert!(sides[0] != sides[8]);
    }

    #[test]
    fn islands_need_no_separator() {
        let sides = piece(5, &[[0, 1], [1, 2], [3, 4]]).split();
        assert!(sides == [Side::Left, Side::Left, Side::Left, Side::Right, Side::Right]);
    }
}
