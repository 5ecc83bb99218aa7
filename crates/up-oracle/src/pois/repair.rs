//! The second half of an update: brings each pair's path back within 1+ε of its lower bound. It
//! stands in for the paper's Algorithms 1 and 2.
//!
//! The pairs that are not certified are taken in batches, shortest first:
//!
//! 1. Try to go by way of a third POI. Short pairs are mended by then, so long ones mostly can.
//! 2. If that is not enough, search for a path that is better by more than the bound allows. Either
//!    the search finds the exact path, or its limit becomes the pair's lower bound.
//! 3. Sweep afresh from any POI whose searches, past and expected, cost more than a sweep.
//!
//! Each step leaves a real path and a true bound, and step 2 always certifies its pair.

use graph::{Cancelled, Pool, Reporter};
use rayon::prelude::*;
use ssad::Geodesics;

use super::pairs::{Pair, Pairs, Way};
use super::tables::Tables;
use crate::Update;

/// The pairs of a batch are searched in parallel and do not see each other, so sizes are fixed, to
/// give the same index on any number of threads. A batch is this share of the pairs before it.
const BATCH_SHARE: usize = 4;
const LEAST_BATCH: usize = 32;
/// A search proves a path to be within this share of ε. The rest is room for the next update, and
/// for the spanner.
const PROVED_SHARE: f64 = 0.8;
const ROUNDING: f64 = 1.0 + 1e-12;

impl Tables {
    /// The least lower bound that would certify a path this long, with this ε.
    fn needed(&self, length: f64, epsilon: f64) -> f64 {
        let exact = self.exact_radii.last().map_or(0.0, |radius| radius * ROUNDING * ROUNDING);
        (length / (1.0 + epsilon)).max(length.min(exact))
    }

    fn is_certified(&self, pair: &Pair) -> bool {
        pair.lower * ROUNDING >= self.needed(pair.length, self.epsilon)
    }

    pub(super) fn repair(
        &mut self,
        update: &mut Update,
        reporter: &Reporter<'_>,
    ) -> Result<(), Cancelled> {
        let all = Pairs::among(self.pois.len());
        let mut waiting: Vec<_> = all.filter(|&ids| !self.is_certified(&self.pairs[ids])).collect();
        waiting.sort_by_cached_key(|&ids| std::cmp::Reverse(self.pairs[ids].lower.to_bits()));
        let total = waiting.len();
        let searches = Pool::default();

        while !waiting.is_empty() {
            let done = total - waiting.len();
            reporter.report("repairing paths", done, total)?;
            let size = LEAST_BATCH.max(done / BATCH_SHARE).min(8 * self.pois.len());
            let batch = waiting.split_off(waiting.len().saturating_sub(size));
            let mended: Vec<_> = batch.par_iter().map(|&ids| self.mend(ids, &searches)).collect();
            let mut batch_work = 0;
            for (&ids, (pair, work)) in batch.iter().zip(mended) {
                self.pairs[ids] = pair;
                update.pair_searches += usize::from(work.is_some());
                ids.into_iter().for_each(|id| self.pois[id].debt += work.unwrap_or(0) / 2);
                batch_work += work.unwrap_or(0);
            }
            let sources = self.worth_sweeping(&waiting, batch_work / batch.len() as u64);
            if !sources.is_empty() {
                self.sweep_from(&sources, reporter)?;
                update.sweeps += sources.len();
                waiting.retain(|&ids| !self.is_certified(&self.pairs[ids]));
            }
        }
        self.measure_detours();
        Ok(())
    }

    /// The pair, certified, and the work of its search if it needed one.
    fn mend(&self, [a, b]: [usize; 2], searches: &Pool<Geodesics>) -> (Pair, Option<u64>) {
        let mut pair = self.pairs[[a, b]].clone();
        for by in (0..self.pois.len()).filter(|&by| by != a && by != b) {
            let [first, last] = [a, b].map(|end| self.pairs[[end, by]].length);
            let detour = first + last;
            // Legs that are strictly shorter than the whole cannot lead back to it.
            if detour < pair.length && detour > first.max(last) {
                pair.length = detour;
                pair.way = Way::Via(by as u32);
            }
        }
        let ends = self.pois[a].place.zip(self.pois[b].place);
        let Some((from, to)) = ends.filter(|_| !self.is_certified(&pair)) else {
            return (pair, None);
        };
        let surface = &self.survey.surface;
        let limit = self.needed(pair.length, PROVED_SHARE * self.epsilon);
        let search = |geodesics: &mut Geodesics| {
            let before = geodesics.work();
            let pair = match geodesics.path_within(from, to, limit) {
                None => Pair { lower: limit, ..pair },
                shorter => Pair::exact(shorter, surface),
            };
            (pair, Some(geodesics.work() - before))
        };
        searches.with(|| Geodesics::new(surface), search)
    }

    /// The POIs whose pair searches, past and expected, come to more than a sweep, in order.
    fn worth_sweeping(&self, waiting: &[[usize; 2]], work_a_pair: u64) -> Vec<usize> {
        let mut partners = vec![Vec::new(); self.pois.len()];
        for &[a, b] in waiting {
            partners[a].push(b);
            partners[b].push(a);
        }
        let mut order: Vec<usize> = (0..self.pois.len()).collect();
        order.sort_by_key(|&id| std::cmp::Reverse(partners[id].len()));
        let mut is_chosen = vec![false; self.pois.len()];
        for id in order {
            let left = partners[id].iter().filter(|&&other| !is_chosen[other]).count() as u64;
            is_chosen[id] = left > 0 && self.pois[id].debt + left * work_a_pair > self.sweep_work;
        }
        (0..self.pois.len()).filter(|&id| is_chosen[id]).collect()
    }

    /// Sums each detour's legs again, since some may have been shortened after it was chosen.
    pub(super) fn measure_detours(&mut self) {
        let detour = |ids| match self.pairs[ids] {
            Pair { way: Way::Via(by), length, .. } => Some((length.to_bits(), ids, by as usize)),
            _ => None,
        };
        let mut detours: Vec<_> = Pairs::among(self.pois.len()).filter_map(detour).collect();
        // Shortest first, so that a leg which is itself a detour is summed before it is used.
        detours.sort_unstable();
        for (_, ids, by) in detours {
            self.pairs[ids].length = ids.map(|end| self.pairs[[end, by]].length).iter().sum();
        }
    }
}
