//! The hubs' member lists turned round: for each POI, the hubs that have a path to it.

use std::ops::Range;

use certified::{Bounds, safe_difference};
use graph::PoiId;

use super::hub::Hub;

/// As many hubs as a byte can give positions in a label to.
const EARLY_HUBS: usize = 1 << u8::BITS;

#[derive(Debug)]
pub(super) struct Labels {
    starts: Vec<usize>,
    /// Ascending within each label.
    hubs: Vec<u32>,
    distances: Vec<f64>,
    /// The POI's position among each hub's members.
    slots: Vec<u32>,
}

/// The hub that best joins two POIs.
pub(super) struct Meeting {
    pub(super) hub: usize,
    /// The two POIs' positions among its members.
    pub(super) members: [usize; 2],
    pub(super) distance: f64,
}

impl Labels {
    /// The bytes that each member of a hub adds.
    pub(super) const ENTRY_BYTES: usize = 16;

    pub(super) fn new(hubs: &[Hub]) -> Self {
        let mut starts = vec![0; hubs.len() + 1];
        hubs.iter().flat_map(Hub::entries).for_each(|(poi, _)| starts[poi + 1] += 1);
        (0..hubs.len()).for_each(|poi| starts[poi + 1] += starts[poi]);

        let total = starts[hubs.len()];
        let mut free = starts.clone();
        let mut labels = Self {
            starts,
            hubs: vec![0; total],
            distances: vec![0.0; total],
            slots: vec![0; total],
        };
        // Hubs come in order, so each label is sorted as it fills.
        for (rank, hub) in (0..).zip(hubs) {
            for (slot, (poi, distance)) in (0..).zip(hub.entries()) {
                let at = free[poi];
                labels.hubs[at] = rank;
                labels.distances[at] = distance;
                labels.slots[at] = slot;
                free[poi] += 1;
            }
        }
        labels
    }

    #[inline]
    fn range(&self, poi: PoiId) -> Range<usize> {
        self.starts.get(poi.index()..poi.index() + 2).map_or(0..0, |ends| ends[0]..ends[1])
    }

    /// Each hub of a POI, with the distance in it.
    #[inline]
    pub(super) fn of(&self, poi: PoiId) -> impl Iterator<Item = (usize, f64)> + '_ {
        let range = self.range(poi);
        let hubs = self.hubs[range.clone()].iter().map(|&hub| hub as usize);
        hubs.zip(self.distances[range].iter().copied())
    }

    /// The distance in one hub of a POI's label, if it has that hub.
    pub(super) fn distance_in(&self, poi: PoiId, hub: usize) -> Option<f64> {
        let range = self.range(poi);
        let at = self.hubs[range.clone()].binary_search(&(hub as u32)).ok()?;
        Some(self.distances[range.start + at])
    }

    /// Matches a label of ours with one of `others`, in the order of their hubs. `visit` gets pairs
    /// of positions, and whether they hold the same hub, so that it needs no branch.
    #[inline(always)]
    fn merge(
        &self,
        ours: PoiId,
        others: &Self,
        theirs: PoiId,
        mut visit: impl FnMut(usize, usize, bool),
    ) {
        let mut left = self.range(ours);
        let mut right = others.range(theirs);
        if left.is_empty() {
            return;
        }
        // Each step of a merge waits for the one before. Most entries are of the early hubs, whose
        // searches went far, so those are looked up in a table instead.
        let first = left.start;
        let mut offsets = [0; EARLY_HUBS];
        for (offset, hub) in self.early_hubs(left.clone()).enumerate() {
            offsets[hub] = offset as u8;
            left.start += 1;
        }
        for hub in others.early_hubs(right.clone()) {
            let at = first + usize::from(offsets[hub]);
            visit(at, right.start, self.hubs[at] as usize == hub);
            right.start += 1;
        }
        while !left.is_empty() && !right.is_empty() {
            let a = self.hubs[left.start];
            let b = others.hubs[right.start];
            visit(left.start, right.start, a == b);
            left.start += usize::from(a <= b);
            right.start += usize::from(b <= a);
        }
    }

    #[inline(always)]
    fn early_hubs(&self, label: Range<usize>) -> impl Iterator<Item = usize> + '_ {
        self.hubs[label].iter().map(|&hub| hub as usize).take_while(|&hub| hub < EARLY_HUBS)
    }

    /// The length of the best way to a hub by these labels and on by `outward`, or infinity.
    #[inline]
    pub(super) fn distance(&self, from: PoiId, outward: &Self, to: PoiId) -> f64 {
        // Non-negative floats order as their bits do, and all ones is above them all.
        let mut best = f64::INFINITY.to_bits();
        self.merge(from, outward, to, |left, right, is_shared| {
            let through = (self.distances[left] + outward.distances[right]).to_bits();
            best = best.min(through | u64::from(is_shared).wrapping_sub(1));
        });
        f64::from_bits(best)
    }

    /// On an undirected space: a lower bound from the triangle inequality at each shared hub, and the
    /// distance.
    #[inline]
    pub(super) fn bounds(&self, from: PoiId, to: PoiId) -> Bounds {
        let mut lower = 0;
        let mut upper = f64::INFINITY.to_bits();
        self.merge(from, self, to, |left, right, is_shared| {
            let a = self.distances[left];
            let b = self.distances[right];
            let gap = if a > b { safe_difference(a, b) } else { safe_difference(b, a) };
            // All ones unless the hub is shared, which takes both lengths out of the running.
            let unshared = u64::from(is_shared).wrapping_sub(1);
            // As signed integers, the bits of a negative gap are below zero's.
            lower = lower.max((gap.to_bits() & !unshared) as i64);
            upper = upper.min((a + b).to_bits() | unshared);
        });
        Bounds { lower: f64::from_bits(lower as u64), upper: f64::from_bits(upper) }
    }

    /// The hub of [`distance`](Self::distance).
    pub(super) fn meeting(&self, from: PoiId, outward: &Self, to: PoiId) -> Option<Meeting> {
        let mut best: Option<Meeting> = None;
        self.merge(from, outward, to, |left, right, is_shared| {
            let distance = self.distances[left] + outward.distances[right];
            if is_shared && distance < best.as_ref().map_or(f64::INFINITY, |best| best.distance) {
                let members = [self.slots[left] as usize, outward.slots[right] as usize];
                best = Some(Meeting { hub: self.hubs[left] as usize, members, distance });
            }
        });
        best
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        size_of_val(&*self.starts) + self.hubs.len() * Self::ENTRY_BYTES
    }
}

#[cfg(test)]
mod tests {
    use certified::Way;
    use graph::{CostModel, CostSurface, HeightGrid, Place, Space};

    use super::*;
    use crate::RcOracle;

    #[test]
    fn the_best_shared_hub_is_found_whether_early_or_late() {
        let heights = (0..400_u32).map(|cell| f64::from(cell.wrapping_mul(2_654_435_761) >> 29));
        let grid = HeightGrid::new(20, 20, 10.0, heights).unwrap();
        let walk = Space::from(CostSurface::new(&grid, &CostModel::walking_time()).unwrap());
        let pois: Vec<_> = walk.nodes().map(Place::from).collect();
        // Exact, the labels are full; otherwise they have gaps.
        for epsilon in [0.0, 0.25] {
            let oracle = RcOracle::builder(&walk).epsilon(epsilon).build(&pois).unwrap();
            let inward = &oracle.labels[Way::Inward];
            let outward = &oracle.labels[Way::Outward];
            let mut late_meetings = 0;
            for pair in (0..400 * 400).step_by(7) {
                let from = PoiId::new(pair / 400);
                let to = PoiId::new(pair % 400);
                let through = |(hub, leg)| Some(leg + outward.distance_in(to, hub)?);
                let best = inward.of(from).filter_map(through).fold(f64::INFINITY, f64::min);
                let meeting = inward.meeting(from, outward, to).unwrap();
                assert_eq!(inward.distance(from, outward, to), best);
                assert_eq!(meeting.distance, best);
                late_meetings += usize::from(meeting.hub >= EARLY_HUBS);
            }
            assert!(late_meetings > 0);
        }
    }
}
