//! Overlapping zones: section 4.6 of the paper. Pieces that touch are one group, within which travel is
//! free. Left apart, they would have gaps of zero, and each could hide the other.

use std::ops::Range;

use geom::{Disc, Point2, Rect, Shape, foot};
use petgraph::unionfind::UnionFind;

use crate::NONE;
use crate::zones::{Boxes, Layout, plant};

#[derive(Debug)]
pub(in crate::plane) struct Groups {
    pub of_piece: Vec<u32>,
    /// How many pieces each has.
    pub sizes: Vec<u32>,
    pub(super) stubs: Vec<Stub>,
    pub(super) tree: Boxes,
}

/// A short part of a piece's rim, so that a large polygon can be pruned bit by bit.
#[derive(Clone, Debug)]
pub(super) struct Stub {
    pub piece: u32,
    pub group: u32,
    pub rim: Rim,
}

#[derive(Clone, Debug)]
pub(super) enum Rim {
    Circle(Disc),
    Edges(Range<usize>),
}

impl Groups {
    pub(super) fn new(layout: &Layout) -> Self {
        let count = layout.pieces.len() as u32;
        let mut sets = UnionFind::<u32>::new(count as usize);
        for piece in 0..count {
            for other in
                layout.pieces_in(layout.shape(piece).bounds()).filter(|&other| other > piece)
            {
                if sets.find_mut(piece) != sets.find_mut(other)
                    && layout.contact(piece, other).is_some()
                {
                    sets.union(piece, other);
                }
            }
        }
        // Groups and stubs are numbered in the tree's order, so that neighbours are close in memory.
        let mut of_piece = vec![NONE; count as usize];
        let mut sizes = Vec::new();
        let mut stubs = Vec::new();
        let mut boxes = Vec::<Rect>::new();
        for piece in layout.tree.iter().map(|leaf| leaf.data) {
            let root = sets.find_mut(piece) as usize;
            if of_piece[root] == NONE {
                of_piece[root] = sizes.len() as u32;
                sizes.push(0);
            }
            let group = of_piece[root];
            of_piece[piece as usize] = group;
            sizes[group as usize] += 1;
            let mut add = |rim, rect| {
                stubs.push(Stub { piece, group, rim });
                boxes.push(rect);
            };
            match layout.shape(piece) {
                Shape::Disc(disc) => add(Rim::Circle(*disc), disc.bounds()),
                Shape::Polygon(polygon) => {
                    let mut first = 0;
                    for (rect, edges) in polygon.runs() {
                        add(Rim::Edges(first..first + edges.len()), rect);
                        first += edges.len();
                    }
                }
            }
        }
        Self { of_piece, sizes, stubs, tree: plant((0..).zip(boxes)) }
    }

    pub(in crate::plane) fn len(&self) -> usize {
        self.sizes.len()
    }

    #[inline]
    pub(in crate::plane) fn of(&self, piece: u32) -> u32 {
        self.of_piece[piece as usize]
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
