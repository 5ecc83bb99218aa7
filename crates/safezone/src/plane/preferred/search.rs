//! A* over the samples, a patch at a time.

use geom::{Point2, Rect};
use smallvec::SmallVec;

use super::Preferred;
use crate::plane::safe::Safe;
use crate::queue::{Labels, NONE, Queue};
use crate::zones::{Pricing, envelope};

/// Patches this many times their radii apart are joined from every sample, not just the best placed.
const NEAR: f64 = 3.0;

/// One thread's memory for searching.
pub(super) struct Scratch {
    labels: Labels,
    /// The cost of the last leg, from the samples of the zones that the goal is in.
    tails: Labels,
    /// For each sample, whether its cost has fallen since it was last passed on.
    is_fresh: Vec<bool>,
    /// Each patch's key in the queue.
    keys: Vec<f64>,
    queue: Queue<u32>,
}

impl Scratch {
    pub(super) fn new(index: &Preferred) -> Self {
        let (samples, patches) = (index.patch_of.len(), index.web.patches.len());
        Self {
            labels: Labels::new(samples),
            tails: Labels::new(samples),
            is_fresh: vec![false; samples],
            keys: vec![f64::INFINITY; patches],
            queue: Queue::default(),
        }
    }
}

pub(super) struct Search<'a> {
    pub index: &'a Preferred,
    pub pricing: Pricing<'a>,
    pub safe: &'a Safe,
    pub scratch: &'a mut Scratch,
    pub ends: [Point2; 2],
    /// A lower bound on the distance outside zones, from a group to the goal.
    pub floor: &'a dyn Fn(u32) -> f64,
    pub least_alpha: f64,
    /// Only a line that costs less is of interest.
    pub bound: f64,
}

/// A sample, its point and its cost.
type Source = (u32, Point2, f64);

impl Search<'_> {
    /// The cheapest line through samples, if there is one under the bound.
    pub(super) fn run(mut self) -> Option<Vec<Point2>> {
        let (index, [start, goal]) = (self.index, self.ends);
        self.scratch.tails.clear();
        index.ways_from(self.pricing, self.safe, goal, |sample, cost| {
            _ = self.scratch.tails.lower(sample, cost, NONE)
        });
        index.ways_from(self.pricing, self.safe, start, |sample, cost| {
            self.offer(sample, cost, NONE)
        });
        let around = envelope(Rect { min: start, max: start }.grown(self.bound));
        for patch in index.patch_tree.locate_in_envelope_intersecting(around) {
            self.cross_to(patch.data, &[(NONE, start, 0.0)]);
        }
        let mut last = NONE;
        while let Some((key, patch)) = self.scratch.queue.pop() {
            if key < self.bound && key == self.scratch.keys[patch as usize] {
                self.scratch.keys[patch as usize] = f64::INFINITY;
                self.expand(patch, &mut last);
            }
        }
        let Scratch { labels, is_fresh, keys, .. } = self.scratch;
        let samples = labels.trail(last).map(|sample| index.web.samples.items[sample as usize]);
        let mut line: Vec<_> = [goal].into_iter().chain(samples).chain([start]).collect();
        line.reverse();
        for &sample in &labels.reached {
            is_fresh[sample as usize] = false;
            keys[index.patch_of[sample as usize] as usize] = f64::INFINITY;
        }
        labels.clear();
        (last != NONE).then_some(line)
    }

    /// Every metre costs at least the least α, and every metre outside the rest as well.
    #[inline]
    fn toll(&self, patch: u32) -> f64 {
        let group = self.safe.groups.of(self.index.web.patches[patch as usize].piece);
        (1.0 - self.least_alpha) * (self.floor)(group)
    }

    #[inline]
    fn offer(&mut self, sample: u32, cost: f64, origin: u32) {
        if cost < self.scratch.labels.cost(sample) {
            let patch = self.index.patch_of[sample as usize];
            self.offer_with(sample, cost, origin, (patch, self.toll(patch)));
        }
    }

    #[inline]
    fn offer_with(&mut self, sample: u32, cost: f64, origin: u32, (patch, toll): (u32, f64)) {
        let point = self.index.web.samples.items[sample as usize];
        let key = cost + toll + self.least_alpha * point.distance(self.ends[1]);
        if key < self.bound && self.scratch.labels.lower(sample, cost, origin) {
            self.scratch.is_fresh[sample as usize] = true;
            if key < self.scratch.keys[patch as usize] {
                self.scratch.keys[patch as usize] = key;
                self.scratch.queue.push(key, patch);
            }
        }
    }

    fn take_fresh(&mut self, patch: u32) -> SmallVec<[Source; 32]> {
        let (samples, Scratch { labels, is_fresh, .. }) =
            (&self.index.web.samples, &mut *self.scratch);
        let fresh = samples.range(patch).filter(|&at| std::mem::take(&mut is_fresh[at]));
        fresh.map(|at| (at as u32, samples.items[at], labels.cost(at as u32))).collect()
    }

    fn expand(&mut self, patch: u32, last: &mut u32) {
        let (web, mut fresh) = (&*self.index.web, self.take_fresh(patch));
        let own = web.patches[patch as usize];
        if own.is_plain {
            let alpha = self.pricing.alpha_of(own.piece);
            for (sample, &point) in
                (web.samples.range(patch).start as u32..).zip(web.samples.row(patch))
            {
                let (cost, origin) = cheapest(&fresh, point, alpha);
                self.scratch.is_fresh[sample as usize] =
                    self.scratch.labels.lower(sample, cost, origin);
            }
            fresh.retain(|source| !self.scratch.is_fresh[source.0 as usize]);
            fresh.extend(self.take_fresh(patch));
        } else {
            let share = if web.alpha > 0.0 { self.pricing.alpha / web.alpha } else { 0.0 };
            for &(sample, _, cost) in &fresh {
                for thread in web.threads.row(sample) {
                    let [free, built] = thread.costs.map(f64::from);
                    self.offer(thread.to, cost + (free + (built - free) * share).max(0.0), sample);
                }
            }
        }
        for &(sample, point, cost) in &fresh {
            let total = cost + point.distance(self.ends[1]).min(self.scratch.tails.cost(sample));
            if total < self.bound {
                (self.bound, *last) = (total, sample);
            }
        }
        web.links.row(patch).iter().for_each(|&link| self.cross_to(link, &fresh));
    }

    /// Offers a patch's samples the straight lines from `sources`, at full price.
    #[inline]
    fn cross_to(&mut self, patch: u32, sources: &[Source]) {
        let web = &*self.index.web;
        let (hull, toll) = (web.patches[patch as usize].hull, self.toll(patch));
        let (cost, origin) = cheapest(sources, hull.centre, 1.0);
        let rest = toll + self.least_alpha * (hull.centre.distance(self.ends[1]) - hull.radius);
        let Some(best) = sources
            .iter()
            .find(|source| source.0 == origin)
            .filter(|_| cost - hull.radius + rest < self.bound)
        else {
            return;
        };
        let spread = self
            .index
            .patch_of
            .get(origin as usize)
            .map_or(0.0, |&own| web.patches[own as usize].hull.radius);
        let is_near = cost - best.2 < NEAR * (hull.radius + spread);
        let sources = if is_near { sources } else { std::slice::from_ref(best) };
        for (sample, &point) in
            (web.samples.range(patch).start as u32..).zip(web.samples.row(patch))
        {
            if self.scratch.labels.cost(sample) > cost - hull.radius {
                let (cost, origin) = cheapest(sources, point, 1.0);
                if cost < self.scratch.labels.cost(sample) {
                    self.offer_with(sample, cost, origin, (patch, toll));
                }
            }
        }
    }
}

/// The least cost of going straight to `point` from a source, and that source's sample.
#[inline]
fn cheapest(sources: &[Source], point: Point2, alpha: f64) -> (f64, u32) {
    let offers =
        sources.iter().map(|&(sample, at, cost)| (cost + alpha * at.distance(point), sample));
    offers.fold((f64::INFINITY, NONE), |best, offer| if offer.0 < best.0 { offer } else { best })
}
