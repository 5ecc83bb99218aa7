//! The plan for a query that has a rare word: read that word's whole list, and measure each match.

use graph::PoiId;
use smallvec::SmallVec;
use vip_tree::plumbing::Origin;
use vip_tree::{RoomId, Spot};

use crate::KpTree;
use crate::room::{Keywords, RoomTree, of};

/// The longest list that is read whole: for one keyword, when each entry is a match to measure; and
/// for more, when most fail on their signature.
const LONGEST_LIST: [u32; 2] = [40, 1200];
/// With matches in more rooms than this, it is quicker to find just the nearest.
pub(crate) const FEW_ROOMS: usize = 31;
const MOST_MATCHES: usize = 128;

/// Reports every match with its distance, which may be infinite. `None`, with nothing reported, if
/// there are too many.
pub(crate) fn measure_all(
    index: &KpTree,
    from: Spot,
    keywords: &Keywords,
    mut report: impl FnMut(f64, PoiId),
) -> Option<()> {
    let rarest = keywords.terms[0] as usize;
    (index.counts[rarest] <= LONGEST_LIST[usize::from(keywords.terms.len() > 1)]).then_some(())?;
    let (mut rooms, mut matches) =
        (SmallVec::<[(RoomId, &RoomTree, usize); 8]>::new(), SmallVec::<[u32; 32]>::new());
    for holder in index.holders[rarest].iter().filter(|holder| holder.may_have(keywords)) {
        let (id, before) = (index.ranking.rooms[holder.rank as usize], matches.len());
        let room = index.rooms.get(&id)?;
        matches.extend(
            of(&room.postings, &(holder.start..holder.end))
                .iter()
                .copied()
                .filter(|&at| room.has(at, keywords)),
        );
        if matches.len() > before {
            rooms.push((id, room, matches.len()));
            (rooms.len() <= FEW_ROOMS && matches.len() <= MOST_MATCHES).then_some(())?;
        }
    }
    let (tree, mut origin, mut start) = (index.tree(), Origin::new(index.tree(), from)?, 0);
    for &(id, room, end) in &rooms {
        let visit = origin.visit(id, |id| rooms.iter().any(|room| room.0 == id));
        let inside = (id == from.room())
            .then(|| tree.venue().shape(id))
            .map(|shape| (shape, shape.sight(from.in_metres())));
        for &at in &matches[std::mem::replace(&mut start, end)..end] {
            let point = room.points[at as usize];
            let direct = inside.iter().map(|(shape, sight)| shape.distance(sight, point));
            report(direct.fold(visit.distance_to(point), f64::min), room.ids[at as usize]);
        }
    }
    Some(())
}
