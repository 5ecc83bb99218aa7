//! Of thousands of candidate stops, the few that can be on the best trip.
//!
//! 1. Make a trip by putting in a stop of each group where it adds least. Its length is the *limit*.
//! 2. Take the groups one by one, the smallest first. Those taken so far are a smaller problem, which
//!    is solved exactly (`relaxation`).
//! 3. Keep a stop of the next group only if some trip of the smaller problem can pass it within the limit.
//! 4. Complete the smaller problem's best trip as in step 1, which may lower the limit.
//!
//! Leaving stops out never makes a trip longer. So each stop of the best trip passes step 3.

use graph::PoiId;

use super::relaxation::{Relaxation, Tour};
use super::stops::{Order, ROUNDING, Ruler, Stop};
use crate::{Spot, VipTree};

/// The smaller problem takes twice the time for each group, and the square of its stops in memory.
const MOST_GROUPS: usize = 7;
const MOST_STOPS: usize = 2000;

struct Sieve<'a> {
    tree: &'a VipTree,
    ends: [Spot; 2],
    order: Order,
    /// Each by room.
    groups: Vec<Vec<Stop>>,
    limit: f64,
}

/// Leaves in each group, by id, those that may be on a best trip. Returns a length that no best trip exceeds.
pub(super) fn sift(
    tree: &VipTree,
    ends: [Spot; 2],
    groups: &mut [Vec<(PoiId, Spot)>],
    order: Order,
) -> f64 {
    let measured = groups.iter().map(|group| measure(tree, ends, group)).collect();
    let mut sieve = Sieve { tree, ends, order, groups: measured, limit: f64::MAX };
    sieve.complete(Tour::new());

    let mut solved = Relaxation::new(order);
    let mut waiting = Vec::from_iter(0..groups.len());
    while let Some(at) = (0..waiting.len()).min_by_key(|&at| sieve.groups[waiting[at]].len()) {
        let group = waiting.swap_remove(at);
        solved.sift(tree, group, &mut sieve.groups[group], sieve.limit);
        let stops = &sieve.groups[group];
        if solved.group_count() < MOST_GROUPS && solved.stop_count() + stops.len() <= MOST_STOPS {
            sieve.complete(solved.add(tree, group, stops, sieve.limit));
            solved.prune(sieve.limit);
        }
    }
    for (number, group) in groups.iter_mut().enumerate() {
        let stops = solved.stops_of(number).unwrap_or(&sieve.groups[number]);
        *group = stops.iter().map(|stop| (stop.id, stop.spot)).collect();
        group.sort_by_key(|stop| stop.0);
    }
    sieve.limit
}

/// The candidates that can be reached and left, by room. Of those at one place, the first will do.
fn measure(tree: &VipTree, [from, to]: [Spot; 2], candidates: &[(PoiId, Spot)]) -> Vec<Stop> {
    let mut stops = Vec::from_iter(candidates.iter().map(|&(id, spot)| Stop {
        id,
        spot,
        first: 0.0,
        last: 0.0,
    }));
    stops.sort_unstable_by_key(|Stop { id, spot, .. }| {
        (spot.room, spot.point.x.to_bits(), spot.point.y.to_bits(), *id)
    });
    stops.dedup_by_key(|stop| (stop.spot.room, stop.spot.point));
    let ruler = Ruler::new(tree, &stops);
    let lengths = ruler.distances_from(from).into_iter().zip(ruler.distances_to(to));
    let measured =
        stops.iter().zip(lengths).map(|(&stop, (first, last))| Stop { first, last, ..stop });
    measured.filter(|stop| (stop.first + stop.last).is_finite()).collect()
}

impl Sieve<'_> {
    /// Puts in a stop of each group that a tour lacks, and lowers the limit to the result.
    fn complete(&mut self, mut tour: Tour) {
        let mut missing = Vec::from_iter(0..self.groups.len());
        missing.retain(|&group| tour.iter().all(|visit| visit.0 != group));
        // The group that is furthest out of the way decides the trip's shape, so it goes first.
        let detour = |&group: &usize| {
            self.groups[group].iter().map(|stop| (stop.first + stop.last).to_bits()).min()
        };
        missing.sort_by_cached_key(|group| std::cmp::Reverse(detour(group)));
        for group in missing {
            let Some((at, stop)) = self.best_insertion(&tour, group) else { return };
            tour.insert(at, (group, stop));
        }
        self.limit = self.limit.min(self.legs(&tour).iter().sum::<f64>() * ROUNDING);
        for stops in &mut self.groups {
            stops.retain(|stop| stop.first + stop.last <= self.limit);
        }
    }

    fn legs(&self, tour: &Tour) -> Vec<f64> {
        let stops = tour.iter().map(|visit| visit.1.spot);
        let spots = Vec::from_iter([self.ends[0]].into_iter().chain(stops).chain([self.ends[1]]));
        spots
            .windows(2)
            .map(|leg| self.tree.distance(leg[0], leg[1]).unwrap_or(f64::INFINITY))
            .collect()
    }

    /// The stop of a group that adds least to a tour, and its place there.
    fn best_insertion(&self, tour: &Tour, group: usize) -> Option<(usize, Stop)> {
        let stops = &self.groups[group];
        let ruler = Ruler::new(self.tree, stops);
        let in_turn = tour.iter().filter(|visit| visit.0 < group).count();
        let places = if self.order == Order::Any { 0..=tour.len() } else { in_turn..=in_turn };
        let legs = self.legs(tour);
        let mut best = (f64::INFINITY, None);
        for at in places {
            let before = at.checked_sub(1).map(|before| ruler.distances_from(tour[before].1.spot));
            let after = tour.get(at).map(|after| ruler.distances_to(after.1.spot));
            for (number, &stop) in stops.iter().enumerate() {
                let there = before.as_ref().map_or(stop.first, |row| row[number]);
                let on = after.as_ref().map_or(stop.last, |row| row[number]);
                if there + on - legs[at] < best.0 {
                    best = (there + on - legs[at], Some((at, stop)));
                }
            }
        }
        best.1
    }
}
