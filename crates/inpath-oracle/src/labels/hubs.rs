//! The POIs indexed by hub, for when rows would not fit. They form the same tree as the labels' cuts.
//! Each branch keeps its POIs' least distance to every hub above it, so one sum bounds them all, and
//! each leaf keeps its POIs' labels side by side.

use graph::NodeId;
use ssad::{Address, Label, LabelTable, RUN, Word};

/// Added POIs are asked one by one until there are this many, and then the tree is made again.
const MOST_LOOSE: usize = 128;

#[derive(Clone, Debug)]
pub(super) struct Hubs<W> {
    /// Each before those below it.
    branches: Vec<Branch>,
    /// For each way (from the hubs, and to them), each branch's least distances.
    least: [Vec<W>; 2],
    /// For each way, each leaf's distances by hub.
    runs: [Vec<[W; RUN]>; 2],
    pois: Vec<(u32, NodeId)>,
    /// The end of the POIs that are in the tree.
    sorted: usize,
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
        let mut hubs = Self { branches, least, runs, sorted: pois.len(), pois };
        hubs.grow(table, 0..hubs.sorted);
        hubs.least.iter_mut().for_each(|least| least.extend([W::FAR; RUN]));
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
            self.runs[way].resize(runs + if is_leaf { hub_count } else { 0 }, [W::FAR; RUN]);
            for (lane, label) in labels(way).enumerate() {
                for (hub, &word) in label.padded()[..label.len.min(hub_count)].iter().enumerate() {
                    self.least[way][least + hub] = self.least[way][least + hub].min(word);
                    if is_leaf {
                        self.runs[way][runs + hub][lane] = word;
                    }
                }
            }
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
        let mut at = 0;
        while let Some(branch) = self.branches.get(at) {
            // The hubs that an end shares with all the POIs, unless it shares more with some.
            let shared = ends.each_ref().map(|end| {
                let level = end.address.shared_level(branch.address);
                let is_alike = branch.is_flat || level < branch.address.level();
                is_alike.then(|| end.hubs_down_to(level).min(branch.hub_count as usize))
            });
            let mut bounds = [0; 2];
            for end in 0..2 {
                if let Some(count) = shared[end] {
                    bounds[end] = W::least_sum(
                        ends[end].padded(),
                        &self.least[ways[end]][branch.least..],
                        count,
                    )
                    .into();
                }
            }
            if bounds[0] + bounds[1] > limit || bounds.contains(&W::FAR.into()) {
                at = branch.after;
                continue;
            }
            at += 1;
            let pois = &self.pois[branch.pois.start as usize..branch.pois.end as usize];
            if pois.is_empty() {
                continue;
            }
            let mut legs = [[W::FAR; RUN]; 2];
            for (end, legs) in legs.iter_mut().enumerate() {
                match shared[end] {
                    Some(count) => self.measure(
                        branch,
                        ways[end],
                        (&ends[end], count),
                        limit - bounds[1 - end],
                        legs,
                    ),
                    None => measure_each(table, &ends[end], end, pois, legs),
                }
            }
            report(&legs, pois, limit, visit);
        }
        for pois in self.pois[self.sorted..].chunks(RUN) {
            let mut legs = [[W::FAR; RUN]; 2];
            for (end, legs) in legs.iter_mut().enumerate() {
                measure_each(table, &ends[end], end, pois, legs);
            }
            report(&legs, pois, limit, visit);
        }
    }

    /// The distances between an end and a leaf's POIs, where those are at most `useful`.
    #[inline(always)]
    fn measure(
        &self,
        leaf: &Branch,
        way: usize,
        (end, count): (&Label<'_, W>, usize),
        useful: u64,
        legs: &mut [W; RUN],
    ) {
        let (least, runs) = (&self.least[way][leaf.least..], &self.runs[way][leaf.runs..]);
        let (own, mut best) = (end.padded(), *legs);
        // Most hubs are out of the way, so first find those that are not, 64 at a time.
        for first in (0..count).step_by(64) {
            let (mut hubs, here) = (0, (count - first).min(64));
            let pairs = own[first..].as_chunks().0.iter().zip(least[first..].as_chunks().0);
            for (run, (own, least)) in pairs.take(here.div_ceil(RUN)).enumerate() {
                hubs |= u64::from(W::within(own, least, useful)) << (RUN * run);
            }
            hubs &= u64::MAX >> (64 - here);
            while hubs != 0 {
                let hub = first + hubs.trailing_zeros() as usize;
                W::relax(&mut best, own[hub], &runs[hub]);
                hubs &= hubs - 1;
            }
        }
        *legs = best;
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
