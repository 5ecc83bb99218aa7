//! Visits the leaves of an R-tree outward from a point, skipping whole boxes.

use geom::{Point2, Rect};
use rstar::{ParentNode, RTreeNode};
use ssad::{Queue, Unranked};

use crate::zones::{Boxes, Leaf, bounds_of};

pub(super) trait Visitor {
    /// Whether the box may matter, by a quick test that does not change during the scan.
    fn admits(&self, _: Rect) -> bool {
        true
    }

    /// Whether what was visited so far rules out everything in the box.
    fn is_hidden(&self, rect: Rect) -> bool;

    /// May deal with a whole box that is not hidden, and then says so. Its leaves are not visited.
    fn visit_whole(&mut self, _: &ParentNode<Leaf>, _: Rect) -> bool {
        false
    }

    fn visit(&mut self, leaf: u32, rect: Rect);
}

/// Visits the leaves whose boxes are at most `limit` from `focus`, the nearest first.
#[inline]
pub(super) fn scan(tree: &Boxes, focus: Point2, limit: f64, visitor: &mut impl Visitor) {
    let mut queue = Queue::with_capacity(128);
    let mut children = tree.root().children();
    loop {
        for child in children {
            let rect = bounds_of(child);
            let way = rect.nearest(focus) - focus;
            if way.dot(way) <= limit * limit && visitor.admits(rect) {
                queue.push(way.dot(way), Unranked(child));
            }
        }
        children = loop {
            let Some((_, Unranked(node))) = queue.pop() else { return };
            match node {
                RTreeNode::Leaf(leaf) => visitor.visit(leaf.data, bounds_of(leaf)),
                RTreeNode::Parent(_) if visitor.is_hidden(bounds_of(node)) => {}
                RTreeNode::Parent(parent) if visitor.visit_whole(parent, bounds_of(node)) => {}
                RTreeNode::Parent(parent) => break parent.children(),
            }
        };
    }
}
