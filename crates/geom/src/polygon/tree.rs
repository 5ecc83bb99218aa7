//! A bounding-volume hierarchy over a polygon's edges.
//!
//! The upper nodes divide the rings by place. Below them, each node is a *chain*: consecutive edges
//! of one ring, which is halved until it is a short *run*. A chain crosses a level line an odd number
//! of times just when its ends are on opposite sides, so a ray need not open a box to count it.

use std::ops::Range;

use crate::{Point2, Rect};

/// The most edges in a run.
pub(super) const RUN: usize = 16;

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub bounds: Rect,
    /// Empty for a set of rings.
    pub chain: Range<usize>,
    /// Nodes are in preorder, and this is the first that is not under it.
    after: usize,
}

/// A polygon of at most [`RUN`] edges is one run, whatever its rings.
#[derive(Clone, Debug)]
pub(super) struct Tree {
    root: Node,
    /// The nodes from 1 on, so that a small polygon allocates nothing.
    below: Box<[Node]>,
    /// The runs, in the order of their edges, unless the root is the only one.
    runs: Box<[usize]>,
}

impl Node {
    #[inline]
    pub(super) fn is_run(&self) -> bool {
        (1..=RUN).contains(&self.chain.len())
    }
}

impl Tree {
    /// `rings` are the ranges of `edges`, and none is empty.
    pub(super) fn new(edges: &[[Point2; 2]], rings: &[Range<usize>], bounds: Rect) -> Self {
        if edges.len() <= RUN {
            let root = Node { bounds, chain: 0..edges.len(), after: 1 };
            return Self { root, below: Box::default(), runs: Box::default() };
        }
        let placed = |ring: &Range<usize>| (bounds_of(&edges[ring.clone()]).centre(), ring.clone());
        let mut nodes = Vec::new();
        add_rings(&mut nodes, edges, &mut Vec::from_iter(rings.iter().map(placed)));
        let mut runs = Vec::from_iter((0..nodes.len()).filter(|&at| nodes[at].is_run()));
        runs.sort_unstable_by_key(|&at| nodes[at].chain.start);
        let root = nodes.remove(0);
        Self { root, below: nodes.into(), runs: runs.into() }
    }

    /// The root is 0.
    #[inline]
    pub(super) fn node(&self, at: usize) -> &Node {
        if at == 0 { &self.root } else { &self.below[at - 1] }
    }

    /// The two children of a node that is not a run.
    #[inline]
    pub(super) fn children(&self, at: usize) -> [usize; 2] {
        [at + 1, self.below[at].after]
    }

    /// The runs, in the order of their edges.
    #[inline]
    pub(super) fn runs(&self) -> impl Iterator<Item = &Node> {
        let runs = if self.runs.is_empty() { &[0] } else { &self.runs[..] };
        runs.iter().map(|&at| self.node(at))
    }

    /// The runs that `enters` accepts, as it does every node above them.
    #[inline]
    pub(super) fn search(
        &self,
        mut enters: impl FnMut(&Node) -> bool,
    ) -> impl Iterator<Item = Range<usize>> {
        let mut next = 0;
        std::iter::from_fn(move || {
            while next < self.root.after {
                let node = self.node(next);
                if !enters(node) {
                    next = node.after;
                    continue;
                }
                next += 1;
                if node.is_run() {
                    return Some(node.chain.clone());
                }
            }
            None
        })
    }
}

fn bounds_of(edges: &[[Point2; 2]]) -> Rect {
    Rect::around(edges.as_flattened().iter().copied()).expect("no ring or chain is empty")
}

/// Adds the nodes of some rings, each given with its middle.
fn add_rings(nodes: &mut Vec<Node>, edges: &[[Point2; 2]], rings: &mut [(Point2, Range<usize>)]) {
    if let [(_, ring)] = rings {
        return add_chain(nodes, edges, ring.clone());
    }
    let spread = Rect::around(rings.iter().map(|ring| ring.0));
    let is_wide = spread.is_some_and(|spread| spread.width() > spread.height());
    let along = |middle: Point2| if is_wide { middle.x } else { middle.y };
    let half = rings.len() / 2;
    rings.select_nth_unstable_by(half, |a, b| along(a.0).total_cmp(&along(b.0)));
    add_parent(nodes, 0..0, |nodes| {
        add_rings(nodes, edges, &mut rings[..half]);
        add_rings(nodes, edges, &mut rings[half..]);
    });
}

fn add_chain(nodes: &mut Vec<Node>, edges: &[[Point2; 2]], chain: Range<usize>) {
    if chain.len() <= RUN {
        let bounds = bounds_of(&edges[chain.clone()]);
        return nodes.push(Node { bounds, chain, after: nodes.len() + 1 });
    }
    let middle = chain.start + chain.len().div_ceil(2 * RUN) * RUN;
    add_parent(nodes, chain.clone(), |nodes| {
        add_chain(nodes, edges, chain.start..middle);
        add_chain(nodes, edges, middle..chain.end);
    });
}

fn add_parent(
    nodes: &mut Vec<Node>,
    chain: Range<usize>,
    add_children: impl FnOnce(&mut Vec<Node>),
) {
    let at = nodes.len();
    let origin = Point2::default();
    nodes.push(Node { bounds: Rect { min: origin, max: origin }, chain, after: 0 });
    add_children(nodes);
    let first = &nodes[at + 1];
    nodes[at].bounds = first.bounds.union(nodes[first.after].bounds);
    nodes[at].after = nodes.len();
}
