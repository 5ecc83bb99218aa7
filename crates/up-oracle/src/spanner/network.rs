//! A small undirected graph that grows edge by edge, and searches on it.

use ssad::{AStar, Dijkstra};

/// Each node's neighbours, with the lengths of the edges to them.
#[derive(Clone, Debug)]
pub(crate) struct Network(Vec<Vec<(u32, f64)>>);

impl Network {
    pub(crate) fn new(count: usize) -> Self {
        Self(vec![Vec::new(); count])
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn join(&mut self, a: usize, b: usize, length: f64) {
        self.0[a].push((b as u32, length));
        self.0[b].push((a as u32, length));
    }

    /// Leaves in `search` every distance up to `radius`, and no other.
    pub(crate) fn spread(&self, search: &mut Dijkstra<f64>, from: usize, radius: f64) {
        search.start(from as u32);
        while let Some((node, here)) = search.settle() {
            for &(next, length) in &self.0[node as usize] {
                let distance = here + length;
                if distance <= radius {
                    search.relax(next, distance, Some(node));
                }
            }
        }
    }

    /// Whether it finds a path between two different nodes of at most `limit`. `rest` guesses what
    /// is left from a node. A guess that is too high can hide a path, but never makes one up.
    pub(crate) fn joins_within(
        &self,
        search: &mut AStar<f64>,
        [from, goal]: [usize; 2],
        limit: f64,
        rest: impl Fn(usize) -> f64,
    ) -> bool {
        search.clear();
        search.relax(from as u32, 0.0, None, || Some(rest(from)));
        while let Some(here) = search.settle() {
            for &(next, length) in &self.0[here.node as usize] {
                let distance = here.cost + length;
                // The guess may be dear, so it is asked only about a node that would improve.
                if distance >= search.tree().cost(next) {
                    continue;
                }
                let key = distance + rest(next as usize);
                if key <= limit {
                    // Any path within the limit will do, so the goal need not be settled.
                    if next as usize == goal {
                        return true;
                    }
                    search.relax(next, distance, Some(here.node), || Some(key));
                }
            }
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn searches_stop_at_their_limits() {
        let mut network = Network::new(4);
        for (a, b, length) in [(0, 1, 1.0), (1, 2, 2.0), (0, 2, 4.0)] {
            network.join(a, b, length);
        }
        let mut search = Dijkstra::new(4);
        network.spread(&mut search, 2, 2.0);
        assert_eq!(search.tree().costs(), [f64::INFINITY, 2.0, 0.0, f64::INFINITY]);

        let mut search = AStar::new(4);
        let mut joins = |goal, limit| network.joins_within(&mut search, [0, goal], limit, |_| 0.0);
        assert!(joins(2, 3.0) && !joins(2, 2.9) && !joins(3, f64::INFINITY));
    }
}
