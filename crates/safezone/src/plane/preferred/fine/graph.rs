//! The sites and legs that may still be on a line under the target.

use std::ops::Range;

use rayon::prelude::*;

use super::leg::{Leg, Resolution};
use super::site::{Role, Site};
use super::span::{Span, unit};
use crate::plane::preferred::Best;
use crate::plane::preferred::coarse::{Corridor, GOAL, START};
use crate::zones::Pricing;

/// What a short leg may be overstated by, as a share of ε times the cost.
const SHORT_LEG: f64 = 1.0 / 8.0;
/// How many the target allows for.
const SHORT_LEGS: f64 = 4.0;
/// Work on more pairs of sites than this is shared among threads.
const MANY_PAIRS: usize = 20_000;

/// What is known of the cost from the start to a site, and from it to the goal.
#[derive(Clone, Copy, Default)]
pub(super) struct Bounds {
    /// The least weights at its two ends, by the last search.
    pub behind: [f64; 2],
    pub ahead: [f64; 2],
    /// At most each of the two costs, anywhere on it.
    pub floors: [f64; 2],
    /// Its group's position in the corridor.
    pub stop: usize,
}

/// The legs from each of some sites to each of some others, whose α is at least `alpha`.
pub(super) struct Bundle {
    pub from: Range<u32>,
    pub to: Range<u32>,
    pub alpha: f64,
}

pub(super) struct Graph<'a, 'b> {
    pub pricing: Pricing<'a>,
    pub best: &'b mut Best<'a>,
    pub corridor: &'b Corridor<'b>,
    pub sites: Vec<Site>,
    pub bounds: Vec<Bounds>,
    pub legs: Vec<Leg>,
    pub has_short_legs: bool,
}

impl Graph<'_, '_> {
    /// Adds a site in each role that it can play within `role`, unless it is out of reach.
    pub(super) fn add(&mut self, site: &Site, role: Role, bounds: Bounds) {
        let floors = self.floors(&site.span, bounds.stop);
        let floors = [0, 1].map(|way| floors[way].max(bounds.floors[way]));
        if floors[0] + floors[1] < self.target() {
            for &role in site.roles_within(role) {
                self.sites.push(Site { role, ..site.clone() });
                self.bounds.push(Bounds { floors, ..bounds });
            }
        }
    }

    /// A line that costs this much or more is of no interest.
    pub(super) fn target(&self) -> f64 {
        self.target_allowing(if self.has_short_legs { SHORT_LEGS } else { 0.0 })
    }

    fn target_allowing(&self, short_legs: f64) -> f64 {
        self.best.target() * (1.0 + short_legs * SHORT_LEG * self.best.epsilon)
    }

    /// The least that it can cost from the start to a span, and from it to the goal.
    fn floors(&self, span: &Span, stop: usize) -> [f64; 2] {
        let ends = self.best.ends;
        let alpha = self.best.least_alpha;
        [0, 1].map(|way| {
            let end = ends[way];
            let beeline = geom::foot(span.ends, end).distance(end) - span.stray();
            let [first, last] = span.ceiling(end, unit(end - ends[1 - way]));
            let by_groups = self.corridor.costs[stop][way] - alpha * first.max(last);
            by_groups.max(alpha * beeline).max(0.0)
        })
    }

    /// Whether a leg may be on a line under the target.
    #[inline]
    fn is_of_use(&self, leg: &Leg, target: f64) -> bool {
        let from = &self.bounds[leg.from as usize];
        let to = &self.bounds[leg.to as usize];
        let is_under = |before: [f64; 2], after: [f64; 2]| {
            (0..2).any(|a| (0..2).any(|b| before[a] + leg.weights[a][b] + after[b] < target))
        };
        let [before, after] = [[from.floors[0]; 2], [to.floors[1]; 2]];
        is_under(from.behind, to.ahead)
            && is_under(before, after)
            && is_under(before, to.ahead)
            && is_under(from.behind, after)
    }

    /// Adds those legs of some bundles that are of use.
    pub(super) fn join(&mut self, bundles: &[Bundle]) {
        let epsilon = self.best.epsilon / (1.0 + self.best.epsilon);
        let limit = Resolution {
            cost: SHORT_LEG / 2.0 * epsilon * self.best.cost,
            share: 1.0 - epsilon / 4.0,
        };
        let targets = [self.target(), self.target_allowing(SHORT_LEGS)];
        let legs_of = |bundle: &Bundle| {
            let (to, alpha) = (bundle.to.clone(), bundle.alpha);
            let pairs =
                bundle.from.clone().flat_map(move |from| to.clone().map(move |to| [from, to]));
            let graph = &*self;
            pairs.filter_map(move |pair| graph.leg(pair, alpha, limit, targets))
        };
        let pairs: usize = bundles.iter().map(|bundle| bundle.from.len() * bundle.to.len()).sum();
        let legs: Vec<Leg> = match pairs > MANY_PAIRS {
            true => bundles.par_iter().flat_map_iter(legs_of).collect(),
            false => bundles.iter().flat_map(legs_of).collect(),
        };
        self.has_short_legs |= legs.iter().any(|leg| leg.is_short);
        self.legs.extend(legs);
    }

    /// The leg between two sites, if it is of use. A short one is held to the second target.
    #[inline]
    fn leg(&self, pair: [u32; 2], alpha: f64, limit: Resolution, targets: [f64; 2]) -> Option<Leg> {
        let [from, to] = pair.map(|site| &self.bounds[site as usize]);
        (from.floors[0] + to.floors[1] < targets[0]).then_some(())?;
        let leg = Leg::new(self.pricing, &self.sites, pair, alpha);
        let mut leg = leg.filter(|leg| self.is_of_use(leg, targets[0]))?;
        leg.survey(self.pricing, &self.sites, limit)?;
        self.is_of_use(&leg, targets[usize::from(leg.is_short)]).then_some(leg)
    }

    /// Drops the legs that are of no use, and returns which sites are still needed.
    pub(super) fn prune(&mut self) -> Vec<bool> {
        let target = self.target();
        let mut legs = std::mem::take(&mut self.legs);
        legs.retain(|leg| self.is_of_use(leg, target));
        let mut is_kept = vec![false; self.sites.len()];
        is_kept[START as usize] = true;
        is_kept[GOAL as usize] = true;
        for leg in &legs {
            is_kept[leg.from as usize] = true;
            is_kept[leg.to as usize] = true;
        }
        self.legs = legs;
        is_kept
    }

    /// Puts their parts in the place of some sites, and joins those as the wholes were.
    pub(super) fn split(&mut self, is_kept: &[bool], is_split: &[bool]) {
        let wholes = std::mem::take(&mut self.sites);
        let bounds = std::mem::take(&mut self.bounds);
        let mut firsts = Vec::with_capacity(wholes.len() + 1);
        for (at, (whole, bounds)) in wholes.into_iter().zip(bounds).enumerate() {
            firsts.push(self.sites.len() as u32);
            if is_kept[at] && is_split[at] {
                self.add_parts(&whole, bounds);
            } else if is_kept[at] {
                self.sites.push(whole);
                self.bounds.push(bounds);
            }
        }
        firsts.push(self.sites.len() as u32);
        let parts = |site: u32| firsts[site as usize]..firsts[site as usize + 1];
        let mut bundles = Vec::new();
        for leg in std::mem::take(&mut self.legs) {
            if is_split[leg.from as usize] || is_split[leg.to as usize] {
                bundles.push(Bundle { from: parts(leg.from), to: parts(leg.to), alpha: leg.alpha });
            } else {
                self.legs.push(leg.renumbered([leg.from, leg.to].map(|site| parts(site).start)));
            }
        }
        self.join(&bundles);
    }

    fn add_parts(&mut self, whole: &Site, bounds: Bounds) {
        let shape = whole.piece.map(|piece| self.pricing.layout.shape(piece));
        let mut parts = Vec::new();
        for span in whole.span.split(shape) {
            whole.extend_with_part(&mut parts, self.pricing, span);
        }
        for part in parts {
            let behind = whole.span.pass_on(bounds.behind, &part.span);
            let ahead = whole.span.pass_on(bounds.ahead, &part.span);
            self.add(&part, whole.role, Bounds { behind, ahead, ..bounds });
        }
    }
}
