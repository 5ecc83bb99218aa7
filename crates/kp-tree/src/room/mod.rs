//! One room's KP-tree: section 5.3 of the thesis.
//!
//! 1. The objects are put in the order of a tree (`arrange`), so that each node is a range of positions.
//! 2. Each keyword gets a sorted list of the positions that have it. A node lacks a keyword exactly
//!    when that list has nothing in its range.
//! 3. A matrix holds the distance from each door to each node's nearest object.
//!
//! The matrix, or else the straight line to a node's box, never overstates the distance to any object
//! of the node. That is all that the best-first search needs in order to be exact.

mod arrange;
mod keyword_graph;

use std::ops::Range;

use geom::{Interior, Point2, Rect, Sight};
use graph::PoiId;
use smallvec::SmallVec;
use vip_tree::{RoomId, VipTree};

use crate::keywords::{ANY, Keywords, Term, signature};

/// A room with more doors than this has no matrix, and is searched by its nodes' boxes.
const MOST_DOORS: usize = 8;

pub(crate) struct Object {
    pub id: PoiId,
    /// In metres.
    pub point: Point2,
    /// Sorted, without repeats.
    pub terms: SmallVec<[Term; 8]>,
}

/// Its objects are in the tree's order, and a *position* is a place in that order.
#[derive(Clone, Debug)]
pub(crate) struct RoomTree {
    pub ids: Vec<PoiId>,
    pub points: Vec<Point2>,
    /// Each object's [`signature`].
    signatures: Vec<u64>,
    /// For each keyword in turn, the positions that have it.
    pub postings: Vec<u32>,
    /// Each object's keywords but `ANY` in turn, where each starts, and then the end.
    terms: Vec<Term>,
    starts: Vec<u32>,
    /// The root first.
    pub nodes: Vec<Node>,
    /// The doors that it had when it was built. They are known by place, since they can change.
    doors: Vec<Point2>,
    /// By node and then door: the least distance to an object of the node.
    matrix: Vec<f64>,
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub positions: Range<u32>,
    /// They share its positions out among them, in order.
    pub children: Range<u32>,
    bounds: Rect,
}

/// One keyword's stretch of a room's postings, and the union of those objects' signatures.
pub(crate) type List = (Term, Range<u32>, u64);

impl RoomTree {
    /// There must be at least one object.
    pub(crate) fn new(tree: &VipTree, room: RoomId, mut objects: Vec<Object>) -> (Self, Vec<List>) {
        let nodes = arrange::arrange(&mut objects);
        let holdings = (0..).zip(&objects).flat_map(|(at, object)| {
            object.terms.iter().map(move |&term| u64::from(term) << 32 | at)
        });
        let mut holdings: Vec<u64> = holdings.collect();
        holdings.sort_unstable();
        let signatures: Vec<u64> = objects.iter().map(|object| signature(&object.terms)).collect();
        let mut lists = Vec::<List>::new();
        for list in holdings.chunk_by(|a, b| a >> 32 == b >> 32) {
            let start = lists.last().map_or(0, |last| last.1.end);
            let union =
                list.iter().fold(0, |bits, &holding| bits | signatures[holding as u32 as usize]);
            lists.push(((list[0] >> 32) as Term, start..start + list.len() as u32, union));
        }
        let mut terms = Vec::with_capacity(holdings.len() - objects.len());
        let mut starts = Vec::with_capacity(objects.len() + 1);
        for object in &objects {
            starts.push(terms.len() as u32);
            terms.extend(object.terms.iter().filter(|&&term| term != ANY));
        }
        starts.push(terms.len() as u32);

        let points = Vec::from_iter(objects.iter().map(|object| object.point));
        let shape = tree.venue().shape(room).expect("an object's spot has been checked");
        let sights: Vec<_> = tree.doors_of(room).collect();
        let sights = if sights.len() <= MOST_DOORS { &sights[..] } else { &[] };
        let matrix = door_matrix(shape, sights, &nodes, &points);
        let built = Self {
            ids: objects.iter().map(|object| object.id).collect(),
            signatures,
            starts,
            postings: holdings.iter().map(|&holding| holding as u32).collect(),
            doors: sights.iter().map(|sight| sight.position()).collect(),
            points,
            terms,
            nodes,
            matrix,
        };
        (built, lists)
    }

    #[inline]
    pub(crate) fn terms_at(&self, position: usize) -> &[Term] {
        of(&self.terms, &(self.starts[position]..self.starts[position + 1]))
    }

    /// Whether an object has all of some keywords, which are not `ANY`.
    #[inline(always)]
    pub(crate) fn has(&self, position: u32, keywords: &Keywords) -> bool {
        self.may_have(position, keywords) && self.has_terms(position, &keywords.terms)
    }

    /// By its signature alone.
    #[inline(always)]
    pub(crate) fn may_have(&self, position: u32, keywords: &Keywords) -> bool {
        self.signatures[position as usize] & keywords.signature == keywords.signature
    }

    #[inline]
    pub(crate) fn has_terms(&self, position: u32, terms: &[Term]) -> bool {
        let own = self.terms_at(position as usize);
        terms.iter().all(|term| own.binary_search(term).is_ok())
    }

    /// What it was built from.
    pub(crate) fn objects(&self) -> Vec<Object> {
        let object = |at| Object {
            id: self.ids[at],
            point: self.points[at],
            terms: [ANY].iter().chain(self.terms_at(at)).copied().collect(),
        };
        (0..self.ids.len()).map(object).collect()
    }

    /// No object of a node is nearer than this to a point, which may be a door.
    #[inline]
    pub(crate) fn least(&self, node: u32, from: Point2) -> f64 {
        match self.doors.iter().position(|&door| door == from) {
            Some(door) => self.matrix[node as usize * self.doors.len() + door],
            None => self.nodes[node as usize].bounds.nearest(from).distance(from),
        }
    }

    pub(crate) fn size_in_bytes(&self) -> usize {
        let lists = size_of_val(&*self.postings) + size_of_val(&*self.terms);
        size_of::<Self>()
            + 32 * self.ids.len()
            + lists
            + size_of_val(&*self.nodes)
            + size_of_val(&*self.matrix)
    }
}

/// By node and then door: the least distance to an object of the node.
fn door_matrix(shape: &Interior, doors: &[&Sight], nodes: &[Node], points: &[Point2]) -> Vec<f64> {
    let width = doors.len();
    let mut matrix = vec![0.0; nodes.len() * width];
    // Children come after their parents, so backward they are measured first.
    for (at, node) in nodes.iter().enumerate().rev() {
        let own = if node.children.is_empty() { of(points, &node.positions) } else { &[] };
        for (door, sight) in doors.iter().enumerate() {
            let to_own = own.iter().map(|&point| shape.distance(sight, point));
            let to_children =
                node.children.clone().map(|child| matrix[child as usize * width + door]);
            matrix[at * width + door] = to_own.chain(to_children).fold(f64::INFINITY, f64::min);
        }
    }
    matrix
}

#[inline]
pub(crate) fn of<'a, T>(all: &'a [T], range: &Range<u32>) -> &'a [T] {
    &all[range.start as usize..range.end as usize]
}
