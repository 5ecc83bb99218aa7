//! Dijkstra's algorithm and A*, on any graph whose nodes are numbered from 0.
//!
//! The caller owns the arcs and drives the loop, so it can stop, prune or meet another search:
//!
//! 1. *Relax* the sources: offer each its starting cost.
//! 2. *Settle* the open node of least key.
//! 3. Relax the head of each of its arcs with the cost by way of it, and go back to step 2.
//!
//! No arc is negative, so no path through a node that is still open can undercut the node being
//! settled, and its cost is final. A* orders by the cost plus an estimate of the rest. The same
//! argument holds there if the estimate falls along no arc by more than the arc's length.

use crate::queue::{Cost, Queue};

/// The least cost so far of each node, and its parent on the path of that cost.
///
/// It holds 12 bytes a node. Clearing takes time only for the nodes that were reached. Like a
/// slice, it panics on a node that is out of range.
#[derive(Clone, Debug)]
pub struct PathTree<C> {
    costs: Vec<C>,
    /// A source is its own parent. That of a node that is not reached means nothing.
    parents: Vec<u32>,
    reached: Vec<u32>,
}

impl<C: Cost> PathTree<C> {
    /// A tree for the nodes `0..node_count`, none of them reached.
    pub fn new(node_count: usize) -> Self {
        Self {
            costs: vec![C::UNREACHED; node_count],
            parents: vec![0; node_count],
            reached: Vec::new(),
        }
    }

    /// Makes every node unreached.
    #[inline]
    pub fn clear(&mut self) {
        for node in self.reached.drain(..) {
            self.costs[node as usize] = C::UNREACHED;
        }
    }

    /// Takes `cost` and `parent` if the cost is less than the node's, and says whether it was.
    #[inline]
    pub fn lower(&mut self, node: u32, cost: C, parent: Option<u32>) -> bool {
        let best = &mut self.costs[node as usize];
        let is_less = cost < *best;
        if is_less {
            if *best == C::UNREACHED {
                self.reached.push(node);
            }
            *best = cost;
            self.parents[node as usize] = parent.unwrap_or(node);
        }
        is_less
    }

    /// A node's least cost so far, or [`Cost::UNREACHED`].
    #[inline]
    pub fn cost(&self, node: u32) -> C {
        self.costs[node as usize]
    }

    /// The [`cost`](Self::cost) of every node.
    #[inline]
    pub fn costs(&self) -> &[C] {
        &self.costs
    }

    /// The node before this one. `None` for a source, and for a node that is not reached.
    #[inline]
    pub fn parent(&self, node: u32) -> Option<u32> {
        let parent = self.parents[node as usize];
        (parent != node && self.cost(node) != C::UNREACHED).then_some(parent)
    }

    /// The nodes that have a cost, in the order in which they first got one.
    #[inline]
    pub fn reached(&self) -> &[u32] {
        &self.reached
    }

    /// `last`, its parent, and so on back to a source.
    pub fn trail(&self, last: u32) -> impl Iterator<Item = u32> + '_ {
        std::iter::successors(Some(last), |&node| self.parent(node))
    }
}

/// One thread's memory for Dijkstra's algorithm. Ties are settled in order of node.
///
/// ```
/// let arcs: [&[(u32, f64)]; 3] = [&[(1, 4.0), (2, 9.0)], &[(2, 3.0)], &[]];
/// let mut search = ssad::Dijkstra::<f64>::new(arcs.len());
/// search.start(0);
/// while let Some((node, cost)) = search.settle() {
///     for &(head, length) in arcs[node as usize] {
///         search.relax(head, cost + length, Some(node));
///     }
/// }
/// assert_eq!(search.tree().costs(), [0.0, 4.0, 7.0]);
/// assert!(search.tree().trail(2).eq([2, 1, 0]));
/// ```
#[derive(Clone, Debug)]
pub struct Dijkstra<C> {
    tree: PathTree<C>,
    open: Queue<C, u32>,
}

impl<C: Cost> Dijkstra<C> {
    /// Sets aside the memory to search the nodes `0..node_count`.
    pub fn new(node_count: usize) -> Self {
        Self { tree: PathTree::new(node_count), open: Queue::new() }
    }

    /// Forgets the last search. Any number of sources can then be relaxed, with no parent.
    #[inline]
    pub fn clear(&mut self) {
        self.tree.clear();
        self.open.clear();
    }

    /// Forgets the last search, and begins one from `source`.
    #[inline]
    pub fn start(&mut self, source: u32) {
        self.clear();
        self.relax(source, C::ZERO, None);
    }

    /// Offers a node a cost. If that is its least so far it is opened, and the answer is `true`.
    #[inline]
    pub fn relax(&mut self, node: u32, cost: C, parent: Option<u32>) -> bool {
        let is_less = self.tree.lower(node, cost, parent);
        if is_less {
            self.open.push(cost, node);
        }
        is_less
    }

    /// Takes the open node of least cost, which is now final.
    #[inline]
    pub fn settle(&mut self) -> Option<(u32, C)> {
        loop {
            let (cost, node) = self.open.pop()?;
            // Otherwise the node was opened again at a lower cost, and has been settled at that.
            if cost <= self.tree.cost(node) {
                return Some((node, cost));
            }
        }
    }

    /// What has been found so far.
    #[inline]
    pub fn tree(&self) -> &PathTree<C> {
        &self.tree
    }
}

/// A node that [`AStar::settle`] has taken.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settled<C> {
    /// Its number.
    pub node: u32,
    /// The cost of the path to it.
    pub cost: C,
    /// The key that it was opened with. No open node has a lower one.
    pub key: C,
}

/// One thread's memory for A*: [`Dijkstra`], in the order of a key that the caller gives.
///
/// A node whose cost falls after it was settled is opened again, so an estimate need only never
/// overstate the rest.
///
/// ```
/// // Along a line, from 2 to 4.
/// let rest = |node: u32| u64::from(node.abs_diff(4));
/// let mut search = ssad::AStar::new(6);
/// search.relax(2, 0, None, || Some(rest(2)));
/// while let Some(here) = search.settle().filter(|here| here.node != 4) {
///     for next in [here.node - 1, here.node + 1] {
///         let cost = here.cost + 1;
///         search.relax(next, cost, Some(here.node), || Some(cost + rest(next)));
///     }
/// }
/// assert_eq!(search.tree().reached(), [2, 1, 3, 4]);
/// ```
#[derive(Clone, Debug)]
pub struct AStar<C> {
    tree: PathTree<C>,
    /// Each node with the cost that it was opened at, which tells a stale entry.
    open: Queue<C, (u32, C)>,
}

impl<C: Cost> AStar<C> {
    /// Sets aside the memory to search the nodes `0..node_count`.
    pub fn new(node_count: usize) -> Self {
        Self { tree: PathTree::new(node_count), open: Queue::new() }
    }

    /// Forgets the last search.
    #[inline]
    pub fn clear(&mut self) {
        self.tree.clear();
        self.open.clear();
    }

    /// Offers a node a cost, and says whether that is its least so far. Only then is `key` asked
    /// for the cost plus an estimate of the rest. With `None` the node takes the cost but is not
    /// opened, which prunes it.
    #[inline]
    pub fn relax(
        &mut self,
        node: u32,
        cost: C,
        parent: Option<u32>,
        key: impl FnOnce() -> Option<C>,
    ) -> bool {
        let is_less = self.tree.lower(node, cost, parent);
        if is_less && let Some(key) = key() {
            self.open.push(key, (node, cost));
        }
        is_less
    }

    /// Takes the open node of least key, and ties by node.
    #[inline]
    pub fn settle(&mut self) -> Option<Settled<C>> {
        loop {
            let (key, (node, cost)) = self.open.pop()?;
            if cost <= self.tree.cost(node) {
                return Some(Settled { node, cost, key });
            }
        }
    }

    /// What has been found so far.
    #[inline]
    pub fn tree(&self) -> &PathTree<C> {
        &self.tree
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Node 1 is first reached by its long arc, 2 and 3 form a free loop, and 4 is cut off.
    const ARCS: [&[(u32, u64)]; 5] = [&[(1, 9), (2, 1)], &[], &[(3, 0)], &[(2, 0), (1, 2)], &[]];

    fn settle_all(search: &mut Dijkstra<u64>, source: u32) -> Vec<(u32, u64)> {
        let mut settled = Vec::new();
        search.start(source);
        while let Some((node, cost)) = search.settle() {
            settled.push((node, cost));
            for &(head, length) in ARCS[node as usize] {
                search.relax(head, cost + length, Some(node));
            }
        }
        settled
    }

    #[test]
    fn each_node_is_settled_once_and_a_new_search_forgets_the_last() {
        let mut search = Dijkstra::new(ARCS.len());
        assert_eq!(settle_all(&mut search, 0), [(0, 0), (2, 1), (3, 1), (1, 3)]);
        assert!(search.tree().trail(1).eq([1, 3, 2, 0]));

        assert_eq!(settle_all(&mut search, 4), [(4, 0)]);
        assert_eq!(search.tree().cost(1), u64::UNREACHED);
        assert_eq!(search.tree().parent(1), None);
    }

    #[test]
    fn a_star_skips_stale_and_pruned_nodes() {
        let mut search = AStar::new(3);
        assert!(search.relax(0, 5.0, None, || Some(6.0)));
        assert!(search.relax(0, 2.0, None, || Some(3.0)));
        assert!(!search.relax(0, 2.0, None, || unreachable!("the cost is no lower")));
        assert!(search.relax(1, 1.0, Some(0), || None));
        assert_eq!(search.settle(), Some(Settled { node: 0, cost: 2.0, key: 3.0 }));
        assert_eq!(search.settle(), None);
        assert_eq!(search.tree().cost(1), 1.0);
    }
}
