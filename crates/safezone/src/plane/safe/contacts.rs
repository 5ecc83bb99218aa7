//! Which pieces touch, without trying every pair in a crowd.
//!
//! The R-tree is joined with itself from the leaves up. Two subtrees whose pieces are all known to be
//! in one set have nothing to add, so their pairs are never listed.

use std::cell::Cell;

use geom::Rect;
use petgraph::unionfind::UnionFind;
use rstar::RTreeNode;

use crate::zones::{Layout, Leaf, bounds_of};

pub(super) struct Contacts<'a> {
    layout: &'a Layout,
    /// Pieces that touch are in one set.
    pub sets: UnionFind<u32>,
    /// Pairs that touch, and form a spanning tree of each set.
    pub forest: Vec<[u32; 2]>,
}

/// A node of the R-tree.
struct Subtree {
    bounds: Rect,
    /// One of its pieces.
    piece: u32,
    children: Vec<Subtree>,
    /// Whether all its pieces have been seen to be in one set.
    is_joined: Cell<bool>,
}

impl Subtree {
    fn new(node: &RTreeNode<Leaf>) -> Self {
        let bounds = bounds_of(node);
        match node {
            RTreeNode::Leaf(leaf) => {
                Self { bounds, piece: leaf.data, children: Vec::new(), is_joined: true.into() }
            }
            RTreeNode::Parent(parent) => {
                let children = Vec::from_iter(parent.children().iter().map(Self::new));
                Self { bounds, piece: children[0].piece, children, is_joined: false.into() }
            }
        }
    }

    fn size(&self) -> f64 {
        self.bounds.width() + self.bounds.height()
    }
}

impl<'a> Contacts<'a> {
    pub(super) fn find(layout: &'a Layout) -> Self {
        let sets = UnionFind::new(layout.pieces.len());
        let mut contacts = Self { layout, sets, forest: Vec::new() };
        let subtrees = Vec::from_iter(layout.tree.root().children().iter().map(Subtree::new));
        contacts.join_among(&subtrees);
        contacts
    }

    fn join_among(&mut self, subtrees: &[Subtree]) {
        for (at, subtree) in subtrees.iter().enumerate() {
            self.join_among(&subtree.children);
            subtrees[..at].iter().for_each(|earlier| self.join(earlier, subtree));
        }
    }

    fn join(&mut self, a: &Subtree, b: &Subtree) {
        if !a.bounds.grown(self.layout.tolerance).meets(b.bounds) {
            return;
        }
        let are_joined = [a, b].map(|subtree| self.is_joined(subtree));
        if are_joined == [true; 2] && self.are_in_one_set(a, b) {
            return;
        }
        // Opening the mixed one finds its few strays, and leaves the other whole.
        let opens_a = match are_joined {
            [false, true] => true,
            [true, false] => false,
            _ => b.children.is_empty() || (!a.children.is_empty() && a.size() > b.size()),
        };
        let [opened, other] = if opens_a { [a, b] } else { [b, a] };
        if opened.children.is_empty() && self.layout.contact(a.piece, b.piece).is_some() {
            self.sets.union(a.piece, b.piece);
            self.forest.push([a.piece, b.piece]);
        }
        opened.children.iter().for_each(|child| self.join(child, other));
    }

    fn is_joined(&mut self, subtree: &Subtree) -> bool {
        let mut children = subtree.children.iter();
        let is_joined = subtree.is_joined.get()
            || children.all(|child| self.are_in_one_set(subtree, child) && self.is_joined(child));
        subtree.is_joined.set(is_joined);
        is_joined
    }

    fn are_in_one_set(&mut self, a: &Subtree, b: &Subtree) -> bool {
        self.sets.find_mut(a.piece) == self.sets.find_mut(b.piece)
    }
}
