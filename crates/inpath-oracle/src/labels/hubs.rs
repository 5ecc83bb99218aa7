//! The POIs indexed by hub, for when rows would not fit. They form the same tree as the labels' cuts.
//! Each branch keeps its POIs' least distance to every hub above it, so one sum bounds them all, and
//! each leaf keeps its POIs' labels side by side.

use graph::{NodeId, large};
use ssad::{Address, Label, LabelTable, RUN, Word};

/// Added POIs are asked one by one until there are this many, and then the tree is made again.
const MOST_LOOSE: usize = 128;
/// The leaves whose runs are on their way from memory at one time.
const IN_FLIGHT: usize = 4;

#[derive(Clone, Debug)]
pub(super) struct Hubs<W> {
    /// Each before those below it.
    branches: Vec<Branch>,
    /// For each way (from the hubs, and to them), each branch's least distances.
    least: [Vec<W>; 2],
    /// For each way, each leaf's distances by hub.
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

/// A leaf that may have hits. For each end: the number of hubs that it shares with all the POIs,
/// unless it shares more with some; and the longest leg by one of them that can matter.
#[derive(Clone, Copy)]
struct Candidate<'a> {
    leaf: &'a Branch,
    shared: [Option<usize>; 2],
    useful: [u64; 2],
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
    /// The most that two of a leaf's distances to one hub differ by.
    spread: u64,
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
        let (is_leaf, is_flat) = (pois.len() <= RUN, first == last);
        let labels = |way| pois.iter().filter_map(move |poi| table.label(poi.1, way == 0));
        let hub_count = labels(0).map(|label| label.hubs_down_to(level)).max().unwrap_or(0);
        let (at, least, runs) = (self.branches.len(), self.least[0].len(), self.runs[0].len());
        for way in 0..2 - usize::from(table.is_symmetric()) {
            self.least[way].resize(least + hub_count, W::FAR);
            self.runs[way].resize(runs + if is_leaf { hub_count } else { 0 }, Run([W::FAR; RUN]));
            for (lane, label) in labels(way).enumerate() {
                for (hub, &word) in label.padded()[..label.len.min(hub_count)].iter().enumerate() {
                    self.least[way][least + hub] = self.least[way][least + hub].min(word);
                    if is_leaf {
                        self.runs[way][runs + hub].0[lane] = word;
                    }
                }
            }
        }
        let spread = |Run(run): &Run<W>| {
            let words = || run[..pois.len()].iter().map(|&word| word.into());
            words().fold(0, u64::max) - words().fold(u64::MAX, u64::min)
        };
        let spread =
            self.runs.iter().flat_map(|all| all.iter().skip(runs)).map(spread).fold(0, u64::max);
        let own = range.start as u32..if is_leaf { range.end } else { range.start } as u32;
        let hub_count = hub_count as u32;
        self.branches.push(Branch {
            address: shared,
            is_flat,
            hub_count,
            least,
            runs,
            pois: own,
            spread,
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
        let (mut at, mut waiting, mut turn) = (0, [None; IN_FLIGHT], 0);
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
            // The nearest POI's best hub is within the spread of the best for every POI.
            let useful = [
                (bounds[0] + branch.spread).min(limit - bounds[1]),
                (bounds[1] + branch.spread).min(limit - bounds[0]),
            ];
            let candidate = Candidate { leaf: branch, shared, useful };
            for (end, &way) in ways.iter().enumerate() {
                self.useful_runs(
                    candidate,
                    way,
                    &ends,
                    end,
                    #[inline(always)]
                    |_, run| large::prefetch(&run[..]),
                );
            }
            if let Some(ready) = waiting[turn].replace(candidate) {
                report(
                    &self.measure(table, ready, ways, &ends),
                    self.pois_of(ready.leaf),
                    limit,
                    visit,
                );
            }
            turn = (turn + 1) % IN_FLIGHT;
        }
        for ready in waiting.into_iter().flatten() {
            report(
                &self.measure(table, ready, ways, &ends),
                self.pois_of(ready.leaf),
                limit,
                visit,
            );
        }
        for pois in self.pois[self.sorted..].chunks(RUN) {
            let mut legs = [[W::FAR; RUN]; 2];
            for (end, legs) in legs.iter_mut().enumerate() {
                measure_each(table, &ends[end], end, pois, legs);
            }
            report(&legs, pois, limit, visit);
        }
    }

    #[inline(always)]
    fn pois_of(&self, leaf: &Branch) -> &[(u32, NodeId)] {
        &self.pois[leaf.pois.start as usize..leaf.pois.end as usize]
    }

    /// The distances between each end and a leaf's POIs, wherever those can matter.
    #[inline(always)]
    fn measure(
        &self,
        table: &LabelTable<W>,
        candidate: Candidate<'_>,
        ways: [usize; 2],
        ends: &[Label<'_, W>; 2],
    ) -> [[W; RUN]; 2] {
        let mut legs = [[W::FAR; RUN]; 2];
        for (end, legs) in legs.iter_mut().enumerate() {
            self.useful_runs(
                candidate,
                ways[end],
                ends,
                end,
                #[inline(always)]
                |leg, run| W::relax(legs, leg, run),
            );
            if candidate.shared[end].is_none() {
                measure_each(table, &ends[end], end, self.pois_of(candidate.leaf), legs);
            }
        }
        legs
    }

    /// Visits the run of each hub that can matter to an end, with that end's distance to it.
    #[inline(always)]
    fn useful_runs(
        &self,
        Candidate { leaf, shared, useful }: Candidate<'_>,
        way: usize,
        ends: &[Label<'_, W>; 2],
        end: usize,
        mut visit: impl FnMut(W, &[W; RUN]),
    ) {
        let (least, runs) = (&self.least[way][leaf.least..], &self.runs[way][leaf.runs..]);
        let (own, count) = (ends[end].padded(), shared[end].unwrap_or(0));
        // Most hubs are out of the way, so first find those that are not, 64 at a time.
        for first in (0..count).step_by(64) {
            let (mut hubs, here) = (0, (count - first).min(64));
            let pairs = own[first..].as_chunks().0.iter().zip(least[first..].as_chunks().0);
            for (run, (own, least)) in pairs.take(here.div_ceil(RUN)).enumerate() {
                hubs |= u64::from(W::within(own, least, useful[end])) << (RUN * run);
            }
            hubs &= u64::MAX >> (64 - here);
            while hubs != 0 {
                let hub = first + hubs.trailing_zeros() as usize;
                visit(own[hub], &runs[hub].0);
                hubs &= hubs - 1;
            }
        }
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
