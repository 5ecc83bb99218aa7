//! The IVIP-tree: which rooms hold each keyword. Rooms are ranked so that those below any node of
//! the VIP-tree are consecutive.

use std::ops::Range;

use smallvec::SmallVec;
use vip_tree::plumbing::Guide;
use vip_tree::{RoomId, VipTree};

use crate::room::Keywords;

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
    spans: Vec<Range<u32>>,
}

impl Ranking {
    pub(crate) fn new(tree: &VipTree) -> Self {
        let [parents, leaf_of_room] = tree.skeleton();
        let mut sizes = vec![0; parents.len()];
        leaf_of_room.iter().for_each(|&leaf| sizes[leaf as usize] += 1);
        let below_the_root = (0..parents.len() - 1).map(|node| (node, parents[node] as usize));
        below_the_root.clone().for_each(|(node, parent)| sizes[parent] += sizes[node]);
        // Each span starts empty, and grows as its children or its rooms take their places.
        let mut spans = vec![0..0; parents.len()];
        for (node, parent) in below_the_root.rev() {
            spans[node] = spans[parent].end..spans[parent].end;
            spans[parent].end += sizes[node];
        }
        let mut rooms = vec![RoomId::new(0); leaf_of_room.len()];
        let place = |(room, &leaf): (u32, &u32)| {
            let rank = spans[leaf as usize].end;
            (spans[leaf as usize].end, rooms[rank as usize]) = (rank + 1, RoomId::new(room));
            rank
        };
        Self { rank_of_room: (0..).zip(&*leaf_of_room).map(place).collect(), rooms, spans }
    }

    pub(crate) fn size_in_bytes(&self) -> usize {
        8 * (self.rooms.len() + self.spans.len())
    }
}

/// The holders of each of a query's keywords.
pub(crate) struct Wish<'a> {
    pub ranking: &'a Ranking,
    pub keywords: Keywords,
    /// By keyword.
    pub lists: SmallVec<[&'a [Holder]; 8]>,
}

impl Wish<'_> {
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

impl Guide for Wish<'_> {
    fn wants_node(&self, node: u32) -> bool {
        self.rooms_of(node).next().is_some()
    }

    fn rooms_of(&self, node: u32) -> impl Iterator<Item = RoomId> {
        self.rooms(self.ranking.spans[node as usize].clone())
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
