//! The POIs indexed by hub, for when rows would not fit.
//!
//! The POIs are sorted into the same tree as the labels' separators. Each branch keeps its POIs'
//! least distance to every hub above it, and each leaf keeps its POIs' labels side by side. A trip:
//!
//! 1. Walks down the tree. An end's label joined with a branch's least distances is a lower bound on
//!    the leg to any of its POIs, so a branch whose two bounds sum to over the limit is skipped.
//! 2. At a leaf, lists the hubs that can give some POI its best leg, and starts fetching their runs.
//! 3. A few leaves later, takes the least over those hubs for sixteen POIs at a time.
//!
//! The bounds only ever skip POIs that are out, and the rest are measured exactly.

use std::ops::Range;
use std::sync::Arc;

use distance_labels::table::{Address, Direction, Label, LabelTable, RUN, Word};
use graph::{NodeId, large};

use crate::deferred::Deferred;

/// Added POIs are asked one by one until there are this many, and then the tree is made again.
const MOST_LOOSE: usize = 128;
/// A leaf has at most this many POIs. Larger leaves are fewer, and have more hubs that matter.
const LARGEST_LEAF: usize = 4 * RUN;
/// The leaves whose runs are on their way from memory at one time.
const IN_FLIGHT: usize = 8;
/// After loading, this many trips ask every POI. That costs about as much as making the tree.
const TRIPS_BEFORE_TREE: u32 = 4;

/// A POI's label for each *leg*: that from the trip's start (0), and that to its end (1).
const POI_LABEL: [Direction; 2] = [Direction::Inward, Direction::Outward];

/// An id, and where it is.
type Poi = (u32, NodeId);

#[derive(Clone, Debug)]
pub(crate) struct Hubs<W> {
    pois: Vec<Poi>,
    /// How many of `pois` the tree is for. The rest are loose.
    in_tree: usize,
    tree: Arc<Deferred<HubTree<W>>>,
    /// Whether some of `pois` have been removed from the oracle.
    pub has_removed: bool,
}

impl<W: Word> Hubs<W> {
    /// With no tree yet.
    pub(crate) fn deferred(pois: Vec<Poi>) -> Self {
        Self { in_tree: pois.len(), pois, tree: Arc::default(), has_removed: false }
    }

    pub(crate) fn new(table: &LabelTable<W>, pois: Vec<Poi>) -> Self {
        let hubs = Self::deferred(pois);
        hubs.tree.force(|| hubs.make_tree(table));
        hubs
    }

    fn make_tree(&self, table: &LabelTable<W>) -> HubTree<W> {
        HubTree::new(table, self.pois[..self.in_tree].to_vec())
    }

    pub(crate) fn add(&mut self, table: &LabelTable<W>, poi: Poi, is_kept: impl Fn(u32) -> bool) {
        self.pois.push(poi);
        if self.pois.len() > self.in_tree + MOST_LOOSE {
            self.pois.retain(|&(id, _)| is_kept(id));
            *self = Self::new(table, std::mem::take(&mut self.pois));
        }
    }

    /// Visits each POI by way of which the trip takes at most `limit`, removed ones too.
    #[inline(always)]
    pub(crate) fn scan(
        &self,
        table: &LabelTable<W>,
        ends: [Label<'_, W>; 2],
        limit: u64,
        visit: &mut impl FnMut(u32, u64),
    ) {
        let mut unasked = &self.pois[..];
        if let Some(tree) = self.tree.get_after(TRIPS_BEFORE_TREE, || self.make_tree(table)) {
            tree.scan(table, &ends, limit, visit);
            unasked = &unasked[self.in_tree..];
        }
        for pois in unasked.chunks(RUN) {
            let mut legs = [[W::FAR; RUN]; 2];
            for (leg, ticks) in legs.iter_mut().enumerate() {
                measure_each(table, &ends[leg], leg, pois, ticks);
            }
            report(&legs, pois, limit, visit);
        }
    }

    /// With the tree, which it makes if need be.
    pub(crate) fn size_in_bytes(&self, table: &LabelTable<W>) -> usize {
        self.tree.force(|| self.make_tree(table)).size_in_bytes() + size_of_val(&*self.pois)
    }
}

/// What is kept for each leg is kept only for the first if the table is symmetric.
#[derive(Debug)]
struct HubTree<W> {
    /// Each before those below it.
    branches: Vec<Branch>,
    /// For each leg, each branch's least distances. A leaf's are followed by its greatest.
    least: [Vec<W>; 2],
    /// For each leg, each leaf's distances by hub, in as many runs as its POIs need.
    runs: [Vec<Run<W>>; 2],
    /// By address.
    pois: Vec<Poi>,
}

#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct Run<W>([W; RUN]);

#[derive(Debug)]
struct Branch {
    /// The lowest separator that is at or above all its POIs.
    address: Address,
    /// Whether none of its POIs is below that separator.
    is_flat: bool,
    hub_count: u32,
    least: usize,
    /// Its first run, and its POIs. Only a leaf has any.
    runs: usize,
    pois: Range<u32>,
    /// The next branch that is not below it.
    after: usize,
}

/// The leaves that may have hits, and are waiting for their runs.
struct Pending<'a, W> {
    /// With, for each leg, where its `hubs` stop; or `None` if that end of the trip is among the
    /// leaf's own separators, and shares more hubs with some POIs than with others.
    leaves: Vec<(&'a Branch, [Option<usize>; 2])>,
    /// An end's distance to a hub that can matter, and the hub's position.
    hubs: Vec<(W, u32)>,
}

impl<W: Word> HubTree<W> {
    fn new(table: &LabelTable<W>, mut pois: Vec<Poi>) -> Self {
        pois.sort_by_cached_key(|poi| address(table, poi));
        let mut tree = Self {
            branches: Vec::new(),
            least: Default::default(),
            runs: Default::default(),
            pois,
        };
        tree.grow(table, 0..tree.pois.len());
        // The kernels read whole runs.
        tree.least.iter_mut().for_each(|least| least.extend([W::FAR; RUN]));
        tree.least = tree.least.map(|least| large::copied(&least));
        tree.runs = tree.runs.map(|runs| large::copied(&runs));
        tree
    }

    /// Adds the branch over some POIs, and then those below it.
    fn grow(&mut self, table: &LabelTable<W>, range: Range<usize>) {
        if range.is_empty() {
            return;
        }
        let first = address(table, &self.pois[range.start]);
        let last = address(table, &self.pois[range.end - 1]);
        // The POIs are sorted, so what is above the first and the last is above them all.
        let separator = first.common_ancestor(last);
        let pois = &self.pois[range.clone()];
        let labels = pois.iter().filter_map(|&(_, node)| table.label(node, POI_LABEL[0]));
        let hub_count = labels.map(|label| label.hubs_down_to(separator.level())).max();
        let is_leaf = range.len() <= LARGEST_LEAF;
        let is_flat = first == last;
        let own_end = if is_leaf { range.end } else { range.start };
        let branch = Branch {
            address: separator,
            is_flat,
            hub_count: hub_count.unwrap_or(0) as u32,
            least: self.least[0].len(),
            runs: self.runs[0].len(),
            pois: range.start as u32..own_end as u32,
            after: 0,
        };
        for leg in 0..=kept_leg(table, 1) {
            self.summarise(table, &branch, range.clone(), leg);
        }
        let at = self.branches.len();
        self.branches.push(branch);

        if !is_leaf {
            let pois = &self.pois[range.clone()];
            let mut left_end = range.start + pois.len() / 2;
            let mut right_start = left_end;
            if !is_flat {
                left_end =
                    range.start + pois.partition_point(|poi| address(table, poi) < separator);
                right_start =
                    range.start + pois.partition_point(|poi| address(table, poi) <= separator);
            }
            for part in [range.start..left_end, left_end..right_start, right_start..range.end] {
                self.grow(table, part);
            }
        }
        self.branches[at].after = self.branches.len();
    }

    /// Appends a new branch's least distances and, for a leaf, its runs and its greatest distances.
    fn summarise(
        &mut self,
        table: &LabelTable<W>,
        branch: &Branch,
        pois: Range<usize>,
        leg: usize,
    ) {
        let hub_count = branch.hub_count as usize;
        let width = branch.pois.len().div_ceil(RUN);
        self.least[leg].resize(branch.least + hub_count, W::FAR);
        self.runs[leg].resize(branch.runs + width * hub_count, Run([W::FAR; RUN]));
        let least = &mut self.least[leg][branch.least..];
        let runs = &mut self.runs[leg][branch.runs..];

        let pois = &self.pois[pois];
        let labels = pois.iter().filter_map(|&(_, node)| table.label(node, POI_LABEL[leg]));
        for (lane, label) in labels.enumerate() {
            for (hub, (least, &word)) in least.iter_mut().zip(label.distances()).enumerate() {
                *least = word.min(*least);
                if width > 0 {
                    runs[hub * width + lane / RUN].0[lane % RUN] = word;
                }
            }
        }
        let greatest = |runs: &[Run<W>]| runs.iter().flat_map(|run| run.0).take(pois.len()).max();
        self.least[leg].extend(runs.chunks(width.max(1)).filter_map(greatest));
    }

    #[inline(always)]
    fn scan(
        &self,
        table: &LabelTable<W>,
        ends: &[Label<'_, W>; 2],
        limit: u64,
        visit: &mut impl FnMut(u32, u64),
    ) {
        let kept = [0, kept_leg(table, 1)];
        let mut pending =
            Pending { leaves: Vec::with_capacity(IN_FLIGHT), hubs: Vec::with_capacity(256) };
        let mut at = 0;
        while let Some(branch) = self.branches.get(at) {
            let mut shared = [None; 2];
            let mut bounds = [0; 2];
            for (leg, own) in ends.iter().enumerate() {
                let level = own.address().shared_level(branch.address);
                // Otherwise the end may meet a POI at a hub below the branch, and 0 is the only bound.
                if branch.is_flat || level < branch.address.level() {
                    let count = own.hubs_down_to(level).min(branch.hub_count as usize);
                    let least = &self.least[kept[leg]][branch.least..];
                    shared[leg] = Some(count);
                    bounds[leg] = W::least_sum(own.padded(), least, count).into();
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
            let mut stops = [None; 2];
            for (leg, count) in shared.into_iter().enumerate() {
                if let Some(count) = count {
                    let most = limit - bounds[1 - leg];
                    self.fetch(branch, kept[leg], &ends[leg], (count, most), &mut pending.hubs);
                    stops[leg] = Some(pending.hubs.len());
                }
            }
            pending.leaves.push((branch, stops));
            if pending.leaves.len() == IN_FLIGHT {
                self.measure(table, &mut pending, ends, limit, visit);
            }
        }
        self.measure(table, &mut pending, ends, limit, visit);
    }

    /// Lists those of a leaf's first `count` hubs that can give a POI its best leg, if that is at
    /// `most` so long, and starts fetching their runs.
    #[inline(always)]
    fn fetch(
        &self,
        leaf: &Branch,
        leg: usize,
        own: &Label<'_, W>,
        (count, most): (usize, u64),
        useful: &mut Vec<(W, u32)>,
    ) {
        let least = &self.least[leg][leaf.least..];
        let greatest = &least[leaf.hub_count as usize..];
        let runs = &self.runs[leg][leaf.runs..];
        let width = leaf.pois.len().div_ceil(RUN);
        let own = own.padded();
        // By one hub, every POI is within this.
        let enough = W::least_sum(own, greatest, count).into();
        // Most hubs are out of the way, so first find those that are not, 64 at a time.
        for first in (0..count).step_by(64) {
            let here = (count - first).min(64);
            let mut hubs = 0;
            let pairs = own[first..].as_chunks().0.iter().zip(least[first..].as_chunks().0);
            for (run, (own, least)) in pairs.take(here.div_ceil(RUN)).enumerate() {
                hubs |= u64::from(W::within(own, least, most.min(enough))) << (RUN * run);
            }
            // The lanes past the last hub held padding.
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
                for (leg, ticks) in legs.iter_mut().enumerate() {
                    let Some(hubs) = hubs[leg] else {
                        measure_each(table, &ends[leg], leg, pois, ticks);
                        continue;
                    };
                    let runs = &self.runs[kept_leg(table, leg)][leaf.runs..];
                    let run = |hub: u32| &runs[hub as usize * width + part].0;
                    *ticks = W::least_of(hubs.iter().map(|&(to_hub, hub)| (to_hub, run(hub))));
                }
                report(&legs, pois, limit, visit);
            }
        }
        pending.hubs.clear();
    }

    fn size_in_bytes(&self) -> usize {
        let words =
            (0..2).map(|leg| size_of_val(&*self.least[leg]) + size_of_val(&*self.runs[leg]));
        words.sum::<usize>() + size_of_val(&*self.branches) + size_of_val(&*self.pois)
    }
}

/// The leg whose arrays serve this one.
#[inline(always)]
fn kept_leg<W: Word>(table: &LabelTable<W>, leg: usize) -> usize {
    leg * usize::from(!table.is_symmetric())
}

fn address<W: Word>(table: &LabelTable<W>, &(_, node): &Poi) -> Address {
    table.label(node, Direction::Outward).map_or(Address::ROOT, |label| label.address())
}

/// One leg of the trip by way of each of a few POIs, from their own labels.
#[inline(always)]
fn measure_each<W: Word>(
    table: &LabelTable<W>,
    own: &Label<'_, W>,
    leg: usize,
    pois: &[Poi],
    ticks: &mut [W; RUN],
) {
    // The labels are all over memory, so all are asked for before any is read.
    for label in pois.iter().filter_map(|&(_, node)| table.label(node, POI_LABEL[leg])) {
        large::prefetch(label.distances());
    }
    for (ticks, &(_, node)) in ticks.iter_mut().zip(pois) {
        if let Some(label) = table.label(node, POI_LABEL[leg]) {
            *ticks = own.join(&label);
        }
    }
}

#[inline(always)]
fn report<W: Word>(
    legs: &[[W; RUN]; 2],
    pois: &[Poi],
    limit: u64,
    visit: &mut impl FnMut(u32, u64),
) {
    let mut hits = W::within(&legs[0], &legs[1], limit);
    // With no hit left, the lane is past the last POI.
    while let Some(&(id, _)) = pois.get(hits.trailing_zeros() as usize) {
        let lane = hits.trailing_zeros() as usize;
        visit(id, legs[0][lane].into() + legs[1][lane].into());
        hits &= hits - 1;
    }
}
