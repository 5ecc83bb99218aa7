//! A* over the samples, a patch at a time.
//!
//! 1. Offer the start to the samples that it is linked to.
//! 2. Take the patch of least key. Pass on the costs that have fallen there: within its zone, to the goal,
//!    and straight to each linked patch.
//!
//! Costs are kept by sample and keys by patch, so this drives a `PathTree` and a `Queue` itself. The estimate
//! is the least α over the straight line, plus the rest of the price over the safest path's distance outside.

use geom::{Disc, Hyperbolas, Point2};
use smallvec::SmallVec;
use ssad::{PathTree, Queue};

use super::Preferred;
use super::links::Linker;
use super::sources::{Source, Sources, lesser};
use crate::NONE;
use crate::plane::safe::Safe;
use crate::zones::Pricing;

/// Patches this many times their radii apart are joined from every sample, not just the best placed.
const NEAR: f64 = 3.0;

/// One thread's memory for searching.
pub(super) struct Scratch {
    labels: PathTree<f64>,
    /// The cost of the last leg, from the samples of the zones that the goal is in.
    tails: PathTree<f64>,
    /// For each sample, whether its cost has fallen since it was last passed on.
    is_fresh: Vec<bool>,
    /// Each patch's key in the queue.
    keys: Vec<f64>,
    queue: Queue<f64, u32>,
    /// For each patch, the best straight offer so far; and the patches that have had one.
    fronts: Vec<Front>,
    offered: Vec<u32>,
    shadows: Hyperbolas,
}

/// No sample of a patch costs more than `cost`, plus its offset from the centre along `heading`.
#[derive(Clone, Copy)]
struct Front {
    cost: f64,
    heading: Point2,
}

const NO_FRONT: Front = Front { cost: f64::INFINITY, heading: Point2::new(0.0, 0.0) };

impl Scratch {
    pub(super) fn new(index: &Preferred) -> Self {
        let samples = index.patch_of.len();
        let patches = index.web.patches.len();
        Self {
            labels: PathTree::new(samples),
            tails: PathTree::new(samples),
            is_fresh: vec![false; samples],
            keys: vec![f64::INFINITY; patches],
            queue: Queue::default(),
            fronts: vec![NO_FRONT; patches],
            offered: Vec::new(),
            shadows: Hyperbolas::default(),
        }
    }

    /// Forgets a search that has emptied its queue.
    fn clear(&mut self, index: &Preferred) {
        for patch in self.offered.drain(..) {
            self.fronts[patch as usize] = NO_FRONT;
        }
        for &sample in self.labels.reached() {
            self.is_fresh[sample as usize] = false;
            self.keys[index.patch_of[sample as usize] as usize] = f64::INFINITY;
        }
        self.labels.clear();
        self.tails.clear();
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

impl Search<'_> {
    /// The cheapest line through samples, if there is one under the bound.
    pub(super) fn run(mut self) -> Option<Vec<Point2>> {
        self.join_ends();
        let mut last = None;
        while let Some((key, patch)) = self.scratch.queue.pop() {
            if key < self.bound && key == self.scratch.keys[patch as usize] {
                self.scratch.keys[patch as usize] = f64::INFINITY;
                self.expand(patch, &mut last);
            }
        }
        let line = last.map(|last| self.line_by(last));
        self.scratch.clear(self.index);
        line
    }

    /// Measures the last legs to the goal, and offers the first from the start.
    fn join_ends(&mut self) {
        let index = self.index;
        let [start, goal] = self.ends;
        index.ways_from(self.pricing, self.safe, goal, |sample, cost| {
            self.scratch.tails.lower(sample, cost, None);
        });
        index.ways_from(self.pricing, self.safe, start, |sample, cost| {
            self.offer(sample, cost, NONE)
        });
        let hull = Disc::new(start, 0.0);
        let mut links = Vec::new();
        let linker = Linker {
            pricing: self.pricing,
            patches: &index.web.patches,
            own: NONE,
            hull,
            shadows: &mut self.scratch.shadows,
            links: &mut links,
        };
        linker.run(&index.patch_tree);
        let only = [(NONE, start, 0.0)];
        let sources = Sources::new(&only, hull);
        links.into_iter().for_each(|patch| self.cross_to(patch, &sources));
    }

    /// The line from the start to the goal whose last sample is this.
    fn line_by(&self, last: u32) -> Vec<Point2> {
        let [start, goal] = self.ends;
        let points = &self.index.web.samples.items;
        let samples = self.scratch.labels.trail(last).map(|sample| points[sample as usize]);
        let mut line: Vec<_> = [goal].into_iter().chain(samples).chain([start]).collect();
        line.reverse();
        line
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
            let key = self.lower(sample, cost, origin, self.toll(patch));
            self.enqueue(patch, key);
        }
    }

    /// Takes the cost if it is of use, and returns its key, or else infinity. The start's `origin`
    /// is `NONE`.
    #[inline]
    fn lower(&mut self, sample: u32, cost: f64, origin: u32, toll: f64) -> f64 {
        let point = self.index.web.samples.items[sample as usize];
        let key = cost + toll + self.least_alpha * point.distance(self.ends[1]);
        let parent = (origin != NONE).then_some(origin);
        if key < self.bound && self.scratch.labels.lower(sample, cost, parent) {
            self.scratch.is_fresh[sample as usize] = true;
            return key;
        }
        f64::INFINITY
    }

    #[inline]
    fn enqueue(&mut self, patch: u32, key: f64) {
        if key < self.scratch.keys[patch as usize] {
            self.scratch.keys[patch as usize] = key;
            self.scratch.queue.push(key, patch);
        }
    }

    fn take_fresh(&mut self, patch: u32) -> SmallVec<[Source; 32]> {
        let samples = &self.index.web.samples;
        let Scratch { labels, is_fresh, .. } = &mut *self.scratch;
        let fresh = samples.range(patch).filter(|&at| std::mem::take(&mut is_fresh[at]));
        fresh.map(|at| (at as u32, samples.items[at], labels.cost(at as u32))).collect()
    }

    /// Passes on a patch's fresh costs. `last` is the last sample of the best line so far.
    fn expand(&mut self, patch: u32, last: &mut Option<u32>) {
        let web = &*self.index.web;
        let own = web.patches[patch as usize];
        let mut fresh = self.take_fresh(patch);
        if fresh.is_empty() {
            return;
        }
        if own.is_plain {
            self.cross_inside(patch, &fresh);
            fresh.retain(|source| !self.scratch.is_fresh[source.0 as usize]);
            fresh.extend(self.take_fresh(patch));
        } else {
            self.follow_threads(&fresh);
        }
        for &(sample, point, cost) in &fresh {
            let last_leg = point.distance(self.ends[1]).min(self.scratch.tails.cost(sample));
            if cost + last_leg < self.bound {
                self.bound = cost + last_leg;
                *last = Some(sample);
            }
        }
        let sources = Sources::new(&fresh, own.hull);
        web.links.row(patch).iter().for_each(|&link| self.cross_to(link, &sources));
    }

    /// Offers each sample of a plain patch the chords from its `fresh` ones.
    #[inline]
    fn cross_inside(&mut self, patch: u32, fresh: &[Source]) {
        let web = &*self.index.web;
        let own = web.patches[patch as usize];
        let alpha = self.pricing.alpha_of(own.piece);
        let sources = Sources::new(fresh, own.hull);
        for (sample, &point) in web.samples.range(patch).zip(web.samples.row(patch)) {
            let (origin, at, behind) = sources.best_for(point, alpha);
            let cost = behind + alpha * at.distance(point);
            self.scratch.is_fresh[sample] =
                self.scratch.labels.lower(sample as u32, cost, Some(origin));
        }
    }

    /// Offers the ways within their group from some samples. A thread's cost is taken as linear in α.
    #[inline]
    fn follow_threads(&mut self, fresh: &[Source]) {
        let web = &*self.index.web;
        let share = if web.alpha > 0.0 { self.pricing.alpha / web.alpha } else { 0.0 };
        for &(sample, _, cost) in fresh {
            for thread in web.threads.row(sample) {
                let [free, built] = thread.costs.map(f64::from);
                let step = (free + (built - free) * share).max(0.0);
                self.offer(thread.to, cost + step, sample);
            }
        }
    }

    /// Offers a patch's samples the straight lines from `sources`, at full price.
    #[inline]
    fn cross_to(&mut self, patch: u32, sources: &Sources) {
        let web = &*self.index.web;
        let from = sources.hull;
        let hull = web.patches[patch as usize].hull;
        let front = self.scratch.fronts[patch as usize];
        let apart = from.centre.distance(hull.centre);
        let heading = (hull.centre - from.centre) * apart.max(f64::MIN_POSITIVE).recip();
        // A line is at least as long as its shadow on the heading, which takes no square root.
        let shadow = |&(_, at, cost): &Source| cost + heading.dot(hull.centre - at);
        let least = sources.all.iter().map(shadow).fold(f64::INFINITY, lesser);
        if least - hull.radius * heading.distance(front.heading) >= front.cost {
            return;
        }
        let toll = self.toll(patch);
        let rest = toll + self.least_alpha * (hull.centre.distance(self.ends[1]) - hull.radius);
        if least - hull.radius + rest >= self.bound {
            return;
        }
        let best = sources.best_for(hull.centre, 1.0);
        let length = best.1.distance(hull.centre);
        let ceiling = best.2 + length + hull.radius * hull.radius / (2.0 * length);
        if ceiling < front.cost {
            let heading = (hull.centre - best.1) * length.recip();
            self.scratch.fronts[patch as usize] = Front { cost: ceiling, heading };
            self.scratch.offered.push(patch);
        }

        let is_near = length < NEAR * (hull.radius + from.radius);
        let mut key = f64::INFINITY;
        for (sample, &point) in
            (web.samples.range(patch).start as u32..).zip(web.samples.row(patch))
        {
            if self.scratch.labels.cost(sample) > least + heading.dot(point - hull.centre) {
                let (origin, at, behind) =
                    if is_near { sources.best_for(point, 1.0) } else { best };
                let cost = behind + at.distance(point);
                if cost < self.scratch.labels.cost(sample) {
                    key = lesser(key, self.lower(sample, cost, origin, toll));
                }
            }
        }
        self.enqueue(patch, key);
    }
}
