//! Nearest and range queries, as a merge of the member lists of a POI's hubs.
//!
//! 1. Each hub of the POI offers its nearest member, at the length of the way through the hub.
//! 2. Take the least offer, and replace it by the same hub's next member.
//!
//! Members are stored nearest first, so offers come out in order. A POI's first offer is therefore
//! its best over all shared hubs, which is the distance that the oracle gives for that pair.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use graph::{Neighbour, PoiId};
use rustc_hash::FxHashSet;

use super::hub::Hub;

/// Up to this many answers, looking through them is quicker than keeping a set.
const FEW: usize = 32;

/// The next member that one hub offers.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Offer {
    distance_bits: u64,
    hub: u32,
    slot: u32,
    leg_bits: u64,
}

/// The `k` nearest POIs within `radius` of the one whose label this is.
pub(super) fn nearest(
    hubs: &[Hub],
    label: impl Iterator<Item = (usize, f64)>,
    k: usize,
    mut radius: f64,
) -> Vec<Neighbour> {
    let offer = |hub: usize, slot: usize, leg: f64| {
        let distance_bits = (leg + hubs[hub].distances.get(slot)?).to_bits();
        Some(Reverse(Offer {
            distance_bits,
            hub: hub as u32,
            slot: slot as u32,
            leg_bits: leg.to_bits(),
        }))
    };
    let mut offers = Vec::with_capacity(label.size_hint().0);
    offers.extend(label.filter_map(|(hub, leg)| offer(hub, 0, leg)));
    let mut offers = BinaryHeap::from(offers);
    let mut found: Vec<Neighbour> = Vec::with_capacity(k.min(FEW));
    let mut seen = FxHashSet::default();

    while let Some(mut best) = offers.peek_mut() {
        let Reverse(Offer { distance_bits, hub, slot, leg_bits }) = *best;
        let hub = hub as usize;
        let slot = slot as usize;
        let distance = f64::from_bits(distance_bits);
        if k == 0 || distance > radius || radius.is_nan() {
            break;
        }
        let id = PoiId::new(hubs[hub].members[slot]);
        let is_new = found.iter().take(FEW).all(|earlier| earlier.id != id)
            && (found.len() < FEW || seen.insert(id));
        if is_new {
            found.push(Neighbour::new(id, distance));
            if found.len() == k {
                // Ties with the last may still have smaller ids.
                radius = distance;
            }
        }
        match offer(hub, slot + 1, f64::from_bits(leg_bits)) {
            Some(next) => *best = next,
            None => drop(PeekMut::pop(best)),
        }
    }
    found.sort_unstable_by(Neighbour::by_distance);
    found.truncate(k);
    found
}
