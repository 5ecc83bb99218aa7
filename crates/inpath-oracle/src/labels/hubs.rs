//! The POIs indexed by hub, for when rows would not fit. They form the same tree as the labels' cuts.
//! Each branch keeps its POIs' least distance to every hub above it, so one sum bounds them all, and
//! each leaf keeps its POIs' labels side by side.

use graph::{NodeId, large};
use ssad::{Address, Label, LabelTable, RUN, Word};

/// Added POIs are asked one by one until there are this many, and then the tree is made again.
const MOST_LOOSE: usize = 128;
/// A leaf has at most this many POIs. Larger leaves are fewer, and have more hubs that matter.
const LARGEST_LEAF: usize = 4 * RUN;
/// The leaves whose runs are on their way from memory at one time.
const IN_FLIGHT: usize = 8;

#[derive(Clone, Debug)]
pub(super) struct Hubs<W> {
    /// Each before those below it.
    branches: Vec<Branch>,
    /// For each way (from the hubs, and to them), each branch's least distances. A leaf's are
    /// followed by its greatest.
    least: [Vec<W>; 2],
    /// For each way, each leaf's distances by hub, in as many runs as its POIs need.
    runs: [Vec<Run<W>>; 2],
    pois: Vec<(u32, NodeId)>,
    /// The end of the POIs that are in the tree.
    sorted: usize,
    /// Whether some of `pois` have been removed from the oracle.
    pub has_removed: bool,
}

#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct Run<W>([W; RUN]);

/// The leaves that may have hits, and are waiting for their runs.
struct Pending<'a, W> {
    /// With, for each end, where its `hubs` stop; or `None` if it is among the leaf's own cuts, and
    /// shares more hubs with some POIs than with others.
    leaves: Vec<(&'a Branch, [Option<usize>; 2])>,
    /// An end's distance to a hub that can matter, and the hub's position.
    hubs: Vec<(W, u32)>,
}

#[derive(Clone, Debug)]
struct Branch {
    /// The lowest cut that is at or above all its POIs.
    address: Address,
    /// Whether none of its POIs is below that cut.
    is_flat: bool,
    hub_count: u32,
    least: usize,
    /// Its first run, and its POIs. Only a leaf has any.
    runs: usize,
    pois: std::ops::Range<u32>,
    /// The next branch that is not below it.
    after: usize,
}

impl<W: Word> Hubs<W> {
    pub(super) fn new(table: &LabelTable<W>, mut pois: Vec<(u32, NodeId)>) -> Self {
        pois.sort_by_cached_key(|poi| address(table, poi.1));
        let (branches, least, runs) = Default::default();
        let mut hubs = Self { branches, least, runs, sorted: pois.len(), pois, has_removed: false };
        hubs.grow(table, 0..hubs.sorted);
        hubs.least.iter_mut().for_each(|least| least.extend([W::FAR; RUN]));
        hubs.least = hubs.least.map(|least| large::copied(&least));
        hubs.runs = hubs.runs.map(|runs| large::copied(&runs));
        hubs
    }

    fn grow(&mut self, table: &LabelTable<W>, range: std::ops::Range<usize>) {
        let pois = &self.pois[range.clone()];
        let Some([first, last]) =
            pois.first().zip(pois.last()).map(|(a, b)| [a, b].map(|p| address(table, p.1)))
        else {
            return;
        };
        let level = first.shared_level(last);
        let shared = Address((first.0 >> (63 - level) | 1) << (63 - level));
        let (is_leaf, is_flat) = (pois.len() <= LARGEST_LEAF, first == last);
        let labels = |way| pois.iter().filter_map(move |poi| table.label(poi.1, way == 0));
        let hub_count = labels(0).map(|label| label.hubs_down_to(level)).max().unwrap_or(0);
        let (at, least, runs) = (self.branches.len(), self.least[0].len(), self.runs[0].len());
        let width = if is_leaf { pois.len().div_ceil(RUN) } else { 0 };
        for way in 0..2 - usize::from(table.is_symmetric()) {
            self.least[way].resize(least + hub_count, W::FAR);
            self.runs[way].resize(runs + width * hub_count, Run([W::FAR; RUN]));
            for (lane, label) in labels(way).enumerate() {
                for (hub, &word) in label.padded()[..label.len.min(hub_count)].iter().enumerate() {
                    self.least[way][least + hub] = self.least[way][least + hub].min(word);
                    if is_leaf {
                        self.runs[way][runs + hub * width + lane / RUN].0[lane % RUN] = word;
                    }
                }
            }
            let greatest =
                |runs: &[Run<W>]| runs.iter().flat_map(|run| run.0).take(pois.len()).max();
            self.least[way]
                .extend(self.runs[way][runs..].chunks(width.max(1)).filter_map(greatest));
        }
        let own = range.start as u32..if is_leaf { range.end } else { range.start } as u32;
        let hub_count = hub_count as u32;
        self.branches.push(Branch {
            address: shared,
            is_flat,
            hub_count,
            least,
            runs,
            pois: own,
            after: 0,
        });
        if !is_leaf {
            let ends = match is_flat {
                true => [pois.len() / 2; 2],
                false => [shared.0, shared.0.saturating_add(1)]
                    .map(|end| pois.partition_point(|p| address(table, p.1).0 < end)),
            };
            let [left, right] = ends.map(|end| range.start + end);
            [range.start..left, left..right, right..range.end]
                .into_iter()
                .for_each(|part| self.grow(table, part));
        }
        self.branches[at].after = self.branches.len();
    }

    pub(super) fn add(
        &mut self,
        table: &LabelTable<W>,
        poi: (u32, NodeId),
        is_kept: impl Fn(u32) -> bool,
    ) {
        self.pois.push(poi);
        if self.pois.len() > self.sorted + MOST_LOOSE {
            self.pois.retain(|poi| is_kept(poi.0));
            *self = Self::new(table, std::mem::take(&mut self.pois));
        }
    }

    /// Visits each POI by way of which the trip takes at most `limit`, removed ones too.
    #[inline(always)]
    pub(super) fn scan(
        &self,
        table: &LabelTable<W>,
        ends: [Label<'_, W>; 2],
        limit: u64,
        visit: &mut impl FnMut(u32, u64),
    ) {
        let ways = [0, usize::from(!table.is_symmetric())];
        let mut pending =
            Pending { leaves: Vec::with_capacity(IN_FLIGHT), hubs: Vec::with_capacity(256) };
        let mut at = 0;
        while let Some(branch) = self.branches.get(at) {
            let (mut shared, mut bounds) = ([None; 2], [0; 2]);
            for (end, own) in ends.iter().enumerate() {
                let level = own.address.shared_level(branch.address);
                if branch.is_flat || level < branch.address.level() {
                    let count = own.hubs_down_to(level).min(branch.hub_count as usize);
                    let least = &self.least[ways[end]][branch.least..];
                    (shared[end], bounds[end]) =
                        (Some(count), W::least_sum(own.padded(), least, count).into());
                }
            }
            if bounds[0] + bounds[1] > limit || bounds.contains(&W::FAR.into()) {
                at = branch.after;
                continue;
            }
            at += 1;
            if branch.pois.is_empty() {
                continue;
            }
            for (end, shared) in shared.iter_mut().enumerate() {
                if let Some(count) = *shared {
                    let most = limit - bounds[1 - end];
                    self.fetch(branch, ways[end], &ends[end], (count, most), &mut pending.hubs);
                    *shared = Some(pending.hubs.len());
                }
            }
            pending.leaves.push((branch, shared));
            if pending.leaves.len() == IN_FLIGHT {
                self.measure(table, &mut pending, &ends, limit, visit);
            }
        }
        self.measure(table, &mut pending, &ends, limit, visit);
        for pois in self.pois[self.sorted..].chunks(RUN) {
            let mut legs = [[W::FAR; RUN]; 2];
            for (end, legs) in legs.iter_mut().enumerate() {
                measure_each(table, &ends[end], end, pois, legs);
            }
            report(&legs, pois, limit, visit);
        }
    }

    /// Lists those of a leaf's first `count` hubs that can give a POI its best leg, if that is at
    /// `most` so long, and starts fetching their runs.
    #[inline(always)]
    fn fetch(
        &self,
        leaf: &Branch,
        way: usize,
        own: &Label<'_, W>,
        (count, most): (usize, u64),
        useful: &mut Vec<(W, u32)>,
    ) {
        let (least, runs) = (&self.least[way][leaf.least..], &self.runs[way][leaf.runs..]);
        let (own, width) = (own.padded(), leaf.pois.len().div_ceil(RUN));
        // By one hub, every POI is within this.
        let enough = W::least_sum(own, &least[leaf.hub_count as usize..], count).into();
        // Most hubs are out of the way, so first find those that are not, 64 at a time.
        for first in (0..count).step_by(64) {
            let (mut hubs, here) = (0, (count - first).min(64));
            let pairs = own[first..].as_chunks().0.iter().zip(least[first..].as_chunks().0);
            for (run, (own, least)) in pairs.take(here.div_ceil(RUN)).enumerate() {
                hubs |= u64::from(W::within(own, least, most.min(enough))) << (RUN * run);
            }
            hubs &= u64::MAX >> (64 - here);
            while hubs != 0 {
                let hub = first + hubs.trailing_zeros() as usize;
                large::prefetch(&runs[hub * width..][..width]);
                useful.push((own[hub], hub as u32));
                hubs &= hubs - 1;
            }
        }
    }

    /// Visits the hits of the pending leaves, and forgets those.
    #[inline(always)]
    fn measure(
        &self,
        table: &LabelTable<W>,
        pending: &mut Pending<'_, W>,
        ends: &[Label<'_, W>; 2],
        limit: u64,
        visit: &mut impl FnMut(u32, u64),
    ) {
        let mut next = 0;
        for (leaf, stops) in pending.leaves.drain(..) {
            let pois = &self.pois[leaf.pois.start as usize..leaf.pois.end as usize];
            let mut hubs = [None; 2];
            for (hubs, stop) in hubs.iter_mut().zip(stops) {
                *hubs = stop.map(|stop| &pending.hubs[std::mem::replace(&mut next, stop)..stop]);
            }
            let width = pois.len().div_ceil(RUN);
            for (part, pois) in pois.chunks(RUN).enumerate() {
                let mut legs = [[W::FAR; RUN]; 2];
                for (end, legs) in legs.iter_mut().enumerate() {
                    let Some(hubs) = hubs[end] else {
                        measure_each(table, &ends[end], end, pois, legs);
                        continue;
                    };
                    let runs = &self.runs[end * usize::from(!table.is_symmetric())][leaf.runs..];
                    let run = |hub: u32| &runs[hub as usize * width + part].0;
                    *legs = W::least_of(hubs.iter().map(|&(leg, hub)| (leg, run(hub))));
                }
                report(&legs, pois, limit, visit);
            }
        }
        pending.hubs.clear();
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        let words =
            (0..2).map(|way| size_of_val(&*self.least[way]) + size_of_val(&*self.runs[way]));
        words.sum::<usize>() + size_of_val(&*self.branches) + size_of_val(&*self.pois)
    }
}

fn address<W: Word>(table: &LabelTable<W>, node: NodeId) -> Address {
    table.label(node, false).map_or(Address::ROOT, |label| label.address)
}

/// The distances between the start (0) or the end (1) and a few POIs, each from its own label.
#[inline(always)]
fn measure_each<W: Word>(
    table: &LabelTable<W>,
    own: &Label<'_, W>,
    end: usize,
    pois: &[(u32, NodeId)],
    legs: &mut [W; RUN],
) {
    // The labels are all over memory, so all are asked for before any is read.
    for label in pois.iter().filter_map(|poi| table.label(poi.1, end == 0)) {
        large::prefetch(&label.padded()[..label.len]);
    }
    for (leg, poi) in legs.iter_mut().zip(pois) {
        if let Some(label) = table.label(poi.1, end == 0) {
            *leg = own.join(&label);
        }
    }
}

#[inline(always)]
fn report<W: Word>(
    legs: &[[W; RUN]; 2],
    pois: &[(u32, NodeId)],
    limit: u64,
    visit: &mut impl FnMut(u32, u64),
) {
    let mut hits = W::within(&legs[0], &legs[1], limit);
    while let Some(poi) = pois.get(hits.trailing_zeros() as usize) {
        let lane = hits.trailing_zeros() as usize;
        visit(poi.0, legs[0][lane].into() + legs[1][lane].into());
        hits &= hits - 1;
    }
}
