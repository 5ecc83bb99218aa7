//! One room's KP-tree.

mod arrange;
mod keyword_graph;

use std::ops::Range;

use geom::{Point2, Rect};
use graph::PoiId;
use smallvec::SmallVec;
use vip_tree::{RoomId, VipTree};

/// A keyword's number.
pub(crate) type Term = u32;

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
    pub signatures: Vec<u64>,
    /// For each keyword in turn, the positions that have it.
    pub postings: Vec<u32>,
    /// Each keyword, and the end of its postings.
    terms: Vec<(Term, u32)>,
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

/// Two of 64 bits for each keyword. An object that lacks one of a query's bits lacks a keyword.
pub(crate) fn signature(terms: &[Term]) -> u64 {
    let hashes = terms.iter().map(|&term| u64::from(term).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    hashes.fold(0, |bits, hash| bits | 1 << (hash >> 58) | 1 << (hash >> 52 & 63))
}

impl RoomTree {
    /// There must be at least one object.
    pub(crate) fn new(tree: &VipTree, room: RoomId, mut objects: Vec<Object>) -> Self {
        let nodes = arrange::arrange(&mut objects);
        let holdings = (0..).zip(&objects).flat_map(|(at, object)| {
            object.terms.iter().map(move |&term| u64::from(term) << 32 | at)
        });
        let mut holdings: Vec<u64> = holdings.collect();
        holdings.sort_unstable();
        let mut terms = Vec::new();
        for list in holdings.chunk_by(|a, b| a >> 32 == b >> 32) {
            terms.push((
                (list[0] >> 32) as Term,
                terms.last().map_or(0, |last: &(_, u32)| last.1) + list.len() as u32,
            ));
        }
        terms.shrink_to_fit();

        let (shape, points) =
            (tree.venue().shape(room), Vec::from_iter(objects.iter().map(|object| object.point)));
        let sights: Vec<_> = tree.doors_of(room).collect();
        let sights = if sights.len() <= MOST_DOORS { &sights[..] } else { &[] };
        let mut matrix = vec![0.0; nodes.len() * sights.len()];
        for ((at, node), (door, sight)) in nodes
            .iter()
            .enumerate()
            .rev()
            .flat_map(|node| sights.iter().enumerate().map(move |door| (node, door)))
        {
            let own = if node.children.is_empty() { of(&points, &node.positions) } else { &[] };
            let below =
                node.children.clone().map(|child| matrix[child as usize * sights.len() + door]);
            matrix[at * sights.len() + door] = own
                .iter()
                .map(|&point| shape.distance(sight, point))
                .chain(below)
                .fold(f64::INFINITY, f64::min);
        }
        Self {
            ids: objects.iter().map(|object| object.id).collect(),
            signatures: objects.iter().map(|object| signature(&object.terms)).collect(),
            postings: holdings.iter().map(|&holding| holding as u32).collect(),
            doors: sights.iter().map(|sight| sight.position()).collect(),
            points,
            terms,
            nodes,
            matrix,
        }
    }

    /// Each keyword, with its stretch of the postings.
    pub(crate) fn lists(&self) -> impl Iterator<Item = (Term, Range<u32>)> {
        let starts = [0].into_iter().chain(self.terms.iter().map(|term| term.1));
        self.terms.iter().zip(starts).map(|(&(term, end), start)| (term, start..end))
    }

    /// What it was built from.
    pub(crate) fn objects(&self) -> Vec<Object> {
        let bare = self.ids.iter().zip(&self.points).map(|(&id, &point)| Object {
            id,
            point,
            terms: SmallVec::new(),
        });
        let mut objects: Vec<_> = bare.collect();
        for (term, list) in self.lists() {
            of(&self.postings, &list).iter().for_each(|&at| objects[at as usize].terms.push(term));
        }
        objects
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
            + 28 * self.ids.len()
            + lists
            + size_of_val(&*self.nodes)
            + size_of_val(&*self.matrix)
    }
}

#[inline]
pub(crate) fn of<'a, T>(all: &'a [T], range: &Range<u32>) -> &'a [T] {
    &all[range.start as usize..range.end as usize]
}
