//! Overlapping zones: section 4.6 of the paper. Pieces that touch are one group, within which travel is
//! free. Left apart, they would have gaps of zero, and each could hide the other.

use std::collections::HashSet;
use std::ops::Range;

use geom::{Disc, Point2, Rect, Shape, foot};
use rstar::{ParentNode, RTreeNode};

use super::buried::remove_buried;
use super::contacts::Contacts;
use crate::NONE;
use crate::work::Rows;
use crate::zones::{Boxes, Layout, Leaf, plant};

/// A group of this many pieces is searched for copies, and for what it buries.
const CROWD: u32 = 8;
/// A group of this many stubs is worth skipping in bulk.
const MANY_STUBS: usize = 32;

#[derive(Debug)]
pub(in crate::plane) struct Groups {
    pub of_piece: Vec<u32>,
    /// How many pieces each has.
    pub sizes: Vec<u32>,
    /// For each piece, those that it touches in a spanning tree of its group.
    pub(super) forest: Rows<u32>,
    /// In the tree's order, the pieces that have stubs: all but a crowd's copies and buried discs.
    pub(super) outer: Vec<u32>,
    pub(super) stubs: Vec<Stub>,
    pub(super) tree: Boxes,
}

/// A short part of a piece's rim, so that a large polygon can be pruned bit by bit.
#[derive(Clone, Debug)]
pub(super) struct Stub {
    pub piece: u32,
    pub group: u32,
    pub rim: Rim,
    /// Whether its group has many stubs.
    pub is_one_of_many: bool,
    /// How often the group changes before it, among the tree's leaves from left to right.
    changes: u32,
}

#[derive(Clone, Debug)]
pub(super) enum Rim {
    Circle(Disc),
    Edges(Range<usize>),
}

impl Groups {
    pub(super) fn new(layout: &Layout) -> Self {
        let count = layout.pieces.len() as u32;
        let Contacts { mut sets, forest, .. } = Contacts::find(layout);
        // Groups and stubs are numbered in the tree's order, so that neighbours are close in memory.
        let mut of_piece = vec![NONE; count as usize];
        let mut sizes = Vec::new();
        for piece in layout.tree.iter().map(|leaf| leaf.data) {
            let root = sets.find_mut(piece) as usize;
            if of_piece[root] == NONE {
                of_piece[root] = sizes.len() as u32;
                sizes.push(0);
            }
            let group = of_piece[root];
            of_piece[piece as usize] = group;
            sizes[group as usize] += 1;
        }
        let is_crowded = |piece: u32| sizes[of_piece[piece as usize] as usize] >= CROWD;
        let outer = outer_pieces(layout, is_crowded);

        let mut stubs = Vec::new();
        let mut boxes = Vec::new();
        for &piece in &outer {
            let group = of_piece[piece as usize];
            cut_rim(layout.shape(piece), |rim, rect| {
                stubs.push(Stub { piece, group, rim, is_one_of_many: false, changes: 0 });
                boxes.push(rect);
            });
        }
        let tree = plant((0..).zip(boxes));
        label(&mut stubs, &tree, sizes.len());
        let links = forest.iter().flat_map(|&[a, b]| [(a, b), (b, a)]);
        Self { of_piece, sizes, forest: Rows::group(count as usize, links), outer, stubs, tree }
    }

    pub(super) fn is_crowded(&self, piece: u32) -> bool {
        self.sizes[self.of(piece) as usize] >= CROWD
    }

    /// A stub under a node of the tree, if all those under it are of one group.
    pub(super) fn stub_for(&self, node: &ParentNode<Leaf>) -> Option<&Stub> {
        let ends = [<[_]>::first, <[_]>::last].map(|end| {
            let mut node = end(node.children())?;
            loop {
                match node {
                    RTreeNode::Parent(parent) => node = end(parent.children())?,
                    RTreeNode::Leaf(leaf) => return Some(&self.stubs[leaf.data as usize]),
                }
            }
        });
        let [Some(first), Some(last)] = ends else { return None };
        (first.changes == last.changes).then_some(first)
    }

    pub(in crate::plane) fn len(&self) -> usize {
        self.sizes.len()
    }

    #[inline]
    pub(in crate::plane) fn of(&self, piece: u32) -> u32 {
        self.of_piece[piece as usize]
    }
}

fn outer_pieces(layout: &Layout, is_crowded: impl Fn(u32) -> bool) -> Vec<u32> {
    let mut known = HashSet::new();
    let mut pieces = Vec::from_iter(layout.tree.iter().map(|leaf| leaf.data));
    pieces.retain(|&piece| !is_crowded(piece) || known.insert(bits_of(layout.shape(piece))));
    drop(known);
    let crowd = Vec::from_iter(pieces.iter().copied().filter(|&piece| is_crowded(piece)));
    remove_buried(layout, &crowd, &mut pieces, |&piece| match layout.shape(piece) {
        Shape::Disc(disc) if is_crowded(piece) => Some((*disc, piece)),
        _ => None,
    });
    pieces
}

/// Equal for shapes that are the same, corner by corner.
fn bits_of(shape: &Shape) -> Vec<u64> {
    match shape {
        Shape::Disc(Disc { centre, radius }) => {
            [centre.x, centre.y, *radius].map(f64::to_bits).into()
        }
        Shape::Polygon(polygon) => {
            let ends = polygon.edges().as_flattened().iter();
            ends.flat_map(|end| [end.x.to_bits(), end.y.to_bits()]).collect()
        }
    }
}

/// Reports the rim of each of a shape's stubs, with its box.
fn cut_rim(shape: &Shape, mut report: impl FnMut(Rim, Rect)) {
    match shape {
        Shape::Disc(disc) => report(Rim::Circle(*disc), disc.bounds()),
        Shape::Polygon(polygon) => {
            let mut first = 0;
            for (rect, edges) in polygon.runs() {
                report(Rim::Edges(first..first + edges.len()), rect);
                first += edges.len();
            }
        }
    }
}

/// Fills in what each stub knows of the others.
fn label(stubs: &mut [Stub], tree: &Boxes, groups: usize) {
    let mut counts = vec![0; groups];
    stubs.iter().for_each(|stub| counts[stub.group as usize] += 1);
    let mut group = NONE;
    let mut changes = 0;
    let mut stack = Vec::from_iter(tree.root().children().iter().rev());
    while let Some(node) = stack.pop() {
        match node {
            RTreeNode::Parent(parent) => stack.extend(parent.children().iter().rev()),
            RTreeNode::Leaf(leaf) => {
                let stub = &mut stubs[leaf.data as usize];
                changes += u32::from(stub.group != group);
                group = stub.group;
                stub.changes = changes;
                stub.is_one_of_many = counts[group as usize] >= MANY_STUBS;
            }
        }
    }
}

impl Stub {
    pub(super) fn edges<'a>(&self, layout: &'a Layout) -> &'a [[Point2; 2]] {
        match (&self.rim, layout.shape(self.piece)) {
            (Rim::Edges(range), Shape::Polygon(polygon)) => &polygon.edges()[range.clone()],
            _ => &[],
        }
    }

    #[inline]
    pub(super) fn nearest(&self, layout: &Layout, point: Point2) -> Point2 {
        if let Rim::Circle(disc) = self.rim {
            return disc.nearest(point);
        }
        let feet = self.edges(layout).iter().map(|&edge| foot(edge, point));
        feet.min_by_key(|&foot| (foot - point).dot(foot - point).to_bits()).unwrap_or(point)
    }
}
