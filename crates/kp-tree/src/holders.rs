//! The IVIP-tree of the thesis's section 5.2.2: which rooms hold each keyword.
//!
//! Rooms are ranked so that those below any node of the VIP-tree are consecutive. A keyword's holders,
//! sorted by rank, then say for every node whether the keyword is below it. A node is pruned only if
//! none of its rooms holds all of a query's keywords, so no match is lost.

use std::ops::Range;

use smallvec::SmallVec;
use vip_tree::search::{Guide, TreeNodeId};
use vip_tree::{RoomId, VipTree};

use crate::keywords::Keywords;

/// A room that has a keyword, and where the keyword's list is among that room's postings.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Holder {
    pub rank: u32,
    pub start: u32,
    pub end: u32,
    /// The union of those objects' signatures, folded in half.
    signature: u32,
}

impl Holder {
    pub(crate) fn new(rank: u32, postings: Range<u32>, signature: u64) -> Self {
        Self { rank, start: postings.start, end: postings.end, signature: folded(signature) }
    }

    /// `false` if none of its objects with the keyword has all of these.
    #[inline]
    pub(crate) fn may_have(self, keywords: &Keywords) -> bool {
        folded(keywords.signature) & !self.signature == 0
    }
}

#[inline]
fn folded(signature: u64) -> u32 {
    (signature | signature >> 32) as u32
}

#[derive(Clone, Debug)]
pub(crate) struct Ranking {
    pub rank_of_room: Vec<u32>,
    pub rooms: Vec<RoomId>,
    /// By node.
    pub spans: Vec<Range<u32>>,
}

impl Ranking {
    pub(crate) fn new(tree: &VipTree) -> Self {
        let all_rooms = (0..tree.venue().rooms().len() as u32).map(RoomId::new);
        let leaves = Vec::from_iter(all_rooms.filter_map(|room| tree.leaf_of(room)));
        // Each node with its parent, the lowest first.
        let edges = (0..tree.node_count() as u32)
            .map(TreeNodeId::new)
            .filter_map(|node| Some((node.index(), tree.parent(node)?.index())));

        let mut sizes = vec![0; tree.node_count()];
        leaves.iter().for_each(|leaf| sizes[leaf.index()] += 1);
        edges.clone().for_each(|(node, parent)| sizes[parent] += sizes[node]);
        // Each span starts empty, and grows as its children or its rooms take their places.
        let mut spans = vec![0..0; tree.node_count()];
        for (node, parent) in edges.rev() {
            spans[node] = spans[parent].end..spans[parent].end;
            spans[parent].end += sizes[node];
        }
        let mut rooms = vec![RoomId::new(0); leaves.len()];
        let mut rank_of_room = Vec::with_capacity(leaves.len());
        for (room, leaf) in (0..).zip(leaves) {
            let rank = spans[leaf.index()].end;
            spans[leaf.index()].end += 1;
            rooms[rank as usize] = RoomId::new(room);
            rank_of_room.push(rank);
        }
        Self { rank_of_room, rooms, spans }
    }

    pub(crate) fn size_in_bytes(&self) -> usize {
        8 * (self.rooms.len() + self.spans.len())
    }
}

/// The holders of each of a query's keywords.
pub(crate) struct Query<'a> {
    pub ranking: &'a Ranking,
    pub keywords: Keywords,
    /// By keyword.
    pub lists: SmallVec<[&'a [Holder]; 8]>,
}

impl Query<'_> {
    /// The rooms of these ranks that have every keyword.
    pub(crate) fn rooms(&self, ranks: Range<u32>) -> impl Iterator<Item = RoomId> {
        let from =
            &self.lists[0][self.lists[0].partition_point(|holder| holder.rank < ranks.start)..];
        let holders = from.iter().take_while(move |holder| holder.rank < ranks.end);
        let ranks =
            holders.filter(|holder| holder.may_have(&self.keywords)).map(|holder| holder.rank);
        let held =
            ranks.filter(|&rank| self.lists[1..].iter().all(|list| find(list, rank).is_some()));
        held.map(|rank| self.ranking.rooms[rank as usize])
    }
}

#[inline]
pub(crate) fn find(list: &[Holder], rank: u32) -> Option<Holder> {
    list.binary_search_by_key(&rank, |holder| holder.rank).ok().map(|at| list[at])
}

impl Guide for Query<'_> {
    fn wants_node(&self, node: TreeNodeId) -> bool {
        self.rooms_of(node).next().is_some()
    }

    fn rooms_of(&self, node: TreeNodeId) -> impl Iterator<Item = RoomId> {
        self.rooms(self.ranking.spans[node.index()].clone())
    }

    fn wants_room(&self, room: RoomId) -> bool {
        let rank = self.ranking.rank_of_room.get(room.index());
        rank.is_some_and(|&rank| {
            self.lists
                .iter()
                .all(|list| find(list, rank).is_some_and(|holder| holder.may_have(&self.keywords)))
        })
    }
}
