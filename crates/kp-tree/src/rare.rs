//! The plan for a query that has a rare word: read that word's whole list, and measure each match.
//!
//! Every match has the rare word, so none is missed. Signatures rule out most of the others before their
//! keywords are read.

use graph::PoiId;
use graph::large::prefetch;
use smallvec::SmallVec;
use vip_tree::search::Origin;
use vip_tree::{RoomId, Spot, VipTree};

use crate::index::KpTree;
use crate::keywords::Keywords;
use crate::room::{RoomTree, of};

/// The longest list that is read whole: for one keyword, when each entry is a match to measure; and
/// for more, when most fail on their signature.
const LONGEST_LIST: [u32; 2] = [64, 1200];
/// With matches in more rooms than this, it is quicker to find just the nearest.
const MOST_ROOMS: usize = 80;
const MOST_MATCHES: usize = 128;
const BATCH: usize = 128;

/// Reports every match with its distance, which may be infinite. `None`, with nothing reported, if
/// there are too many.
pub(crate) fn measure_all(
    index: &KpTree,
    tree: &VipTree,
    from: Spot,
    keywords: &Keywords,
    mut report: impl FnMut(f64, PoiId),
) -> Option<()> {
    let rarest = keywords.terms[0] as usize;
    let longest = LONGEST_LIST[usize::from(keywords.terms.len() > 1)];
    if index.counts[rarest] > longest {
        return None;
    }
    let mut matches = Matches::default();
    find_all(index, keywords, &mut matches)?;

    let mut origin = Origin::new(tree, from)?;
    let rank = |id: RoomId| index.ranking.rank_of_room.get(id.index());
    let is_wanted = |id| matches.rooms.binary_search_by_key(&rank(id), |room| rank(room.0)).is_ok();
    let mut start = 0;
    for &(id, room, end) in &matches.rooms {
        let visit = origin.visit(id, is_wanted);
        let own_shape = if id == from.room() { tree.venue().shape(id) } else { None };
        let inside = own_shape.map(|shape| (shape, shape.sight(from.in_metres())));
        for &at in &matches.positions[start..end] {
            let point = room.points[at as usize];
            let mut distance = visit.distance_to(point);
            if let Some((shape, sight)) = &inside {
                distance = distance.min(shape.distance(sight, point));
            }
            report(distance, room.ids[at as usize]);
        }
        start = end;
    }
    Some(())
}

#[derive(Default)]
struct Matches<'a> {
    /// Room after room.
    positions: SmallVec<[u32; 32]>,
    /// By rank: each room that has any, and where its positions end.
    rooms: SmallVec<[(RoomId, &'a RoomTree, usize); 8]>,
}

impl<'a> Matches<'a> {
    /// `None` once there are too many.
    #[inline]
    fn push(&mut self, id: RoomId, room: &'a RoomTree, position: u32) -> Option<()> {
        self.positions.push(position);
        let end = self.positions.len();
        match self.rooms.last_mut().filter(|last| last.0 == id) {
            Some(last) => last.2 = end,
            None => self.rooms.push((id, room, end)),
        }
        (self.rooms.len() <= MOST_ROOMS && end <= MOST_MATCHES).then_some(())
    }
}

/// Reads the rarest keyword's list. `None` if it has too many matches.
#[inline]
fn find_all<'a>(index: &'a KpTree, keywords: &Keywords, matches: &mut Matches<'a>) -> Option<()> {
    let rarest = keywords.terms[0] as usize;
    let others = &keywords.terms[1..];
    let mut likely = SmallVec::<[_; 16]>::new();
    let mut candidates = SmallVec::<[_; 32]>::new();
    for holders in index.holders[rarest].chunks(BATCH) {
        // Each room is elsewhere in memory, so all their lists are asked for before any is read.
        for &at in sift(holders, &mut [0; BATCH], |holder| holder.may_have(keywords)) {
            let holder = holders[usize::from(at)];
            let id = index.ranking.rooms[holder.rank as usize];
            let room = index.rooms.get(&id)?;
            let positions = of(&room.postings, &(holder.start..holder.end));
            prefetch(&positions[..1]);
            likely.push((id, room, positions));
        }
        // Likewise the keywords of the objects whose signatures pass.
        for (id, room, positions) in likely.drain(..) {
            for &at in
                positions.iter().filter(|&&at| others.is_empty() || room.may_have(at, keywords))
            {
                if !others.is_empty() {
                    prefetch(&room.terms_at(at as usize)[..1]);
                }
                candidates.push((id, room, at));
            }
        }
        for (id, room, at) in candidates.drain(..) {
            if others.is_empty() || room.has_terms(at, others) {
                prefetch(&room.points[at as usize..][..1]);
                prefetch(&room.ids[at as usize..][..1]);
                matches.push(id, room, at)?;
            }
        }
    }
    Some(())
}

/// The positions of the items that pass, found without a branch that could be mispredicted.
#[inline]
fn sift<'a, T>(items: &[T], kept: &'a mut [u8; BATCH], passes: impl Fn(&T) -> bool) -> &'a [u8] {
    let mut count = 0;
    for (at, item) in (0..).zip(items) {
        kept[count % BATCH] = at;
        count += usize::from(passes(item));
    }
    &kept[..count]
}
