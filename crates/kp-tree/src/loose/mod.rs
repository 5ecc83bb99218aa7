//! Search as people type.
//!
//! The objects are numbered in the order of the rooms' ranks, and then of each room's tree. A node of
//! either tree is then a range of numbers, and the sorted list of a query's matches guides the same
//! search that one keyword's list does.

mod concordance;
mod spelling;

use std::borrow::Cow;
use std::ops::Range;

use graph::PoiId;
use vip_tree::RoomId;
use vip_tree::search::{Guide, TreeNodeId};

pub use self::concordance::Concordance;
use self::concordance::count_below;
use crate::Terms;
use crate::holders::Ranking;
use crate::room::RoomTree;

#[derive(Clone, Debug)]
pub(crate) struct Loose {
    concordance: Concordance,
    /// The first number of each rank, and then the end.
    firsts: Vec<u32>,
    /// By number.
    ranks: Vec<u32>,
    ids: Vec<PoiId>,
}

impl Loose {
    /// `words` has each keyword by its number, and `rooms` each rank's tree.
    pub(crate) fn new<'a>(
        words: &[&str],
        rooms: impl Iterator<Item = Option<&'a RoomTree>>,
    ) -> Self {
        let mut lists = vec![Vec::new(); words.len()];
        let mut firsts = vec![0];
        let mut ranks = Vec::new();
        let mut ids = Vec::new();
        for (rank, room) in (0..).zip(rooms) {
            if let Some(room) = room {
                for (position, &id) in room.ids.iter().enumerate() {
                    let number = ids.len() as u32;
                    room.terms_at(position)
                        .iter()
                        .for_each(|&term| lists[term as usize].push(number));
                    ids.push(id);
                }
            }
            ranks.resize(ids.len(), rank);
            firsts.push(ids.len() as u32);
        }
        let lists = words.iter().copied().zip(lists.iter().map(Vec::as_slice));
        let concordance =
            Concordance::of_lists(ids.len() as u32, lists.filter(|it| !it.1.is_empty()));
        Self { concordance, firsts, ranks, ids }
    }

    pub(crate) fn matches<'a>(&'a self, query: &Terms, ranking: &'a Ranking) -> Matches<'a> {
        Matches { loose: self, ranking, numbers: self.concordance.matches(query) }
    }

    pub(crate) fn size_in_bytes(&self) -> usize {
        self.concordance.size_in_bytes() + size_of_val(&*self.firsts) + 8 * self.ids.len()
    }
}

/// All that a loose query matches.
pub(crate) struct Matches<'a> {
    loose: &'a Loose,
    ranking: &'a Ranking,
    /// In order.
    pub numbers: Cow<'a, [u32]>,
}

impl Matches<'_> {
    pub(crate) fn ids(&self) -> impl Iterator<Item = PoiId> {
        self.numbers.iter().map(|&number| self.loose.ids[number as usize])
    }

    /// The matches from the first room of this rank on.
    fn onward(&self, rank: u32) -> &[u32] {
        let first = self.loose.firsts[rank as usize];
        &self.numbers[self.numbers.partition_point(|&number| number < first)..]
    }

    /// The number of a room's first object, and its stretch of the matches.
    pub(crate) fn in_room(&self, room: RoomId) -> (u32, Range<u32>) {
        let rank = self.ranking.rank_of_room[room.index()];
        let onward = self.onward(rank);
        let start = self.numbers.len() - onward.len();
        let count = count_below(onward, self.loose.firsts[rank as usize + 1]);
        (self.loose.firsts[rank as usize], start as u32..(start + count) as u32)
    }

    /// The rooms of these ranks that have a match.
    pub(crate) fn rooms(&self, ranks: Range<u32>) -> impl Iterator<Item = RoomId> {
        let mut rest = self.onward(ranks.start);
        std::iter::from_fn(move || {
            let rank = self.loose.ranks[*rest.first()? as usize];
            rest = &rest[count_below(rest, self.loose.firsts[rank as usize + 1])..];
            ranks.contains(&rank).then(|| self.ranking.rooms[rank as usize])
        })
    }

    fn has_any(&self, ranks: Range<u32>) -> bool {
        let end = self.loose.firsts[ranks.end as usize];
        self.onward(ranks.start).first().is_some_and(|&number| number < end)
    }
}

impl Guide for Matches<'_> {
    fn wants_node(&self, node: TreeNodeId) -> bool {
        self.has_any(self.ranking.spans[node.index()].clone())
    }

    fn rooms_of(&self, node: TreeNodeId) -> impl Iterator<Item = RoomId> {
        self.rooms(self.ranking.spans[node.index()].clone())
    }

    fn wants_room(&self, room: RoomId) -> bool {
        self.ranking
            .rank_of_room
            .get(room.index())
            .is_some_and(|&rank| self.has_any(rank..rank + 1))
    }
}
