//! Paths when travel inside zones has a price: the SPPZ query of the paper's section 5.
//!
//! The paper joins zones at their nearest points, which mislead as α grows. Here the graph is on points of
//! the rims instead.
//!
//! 1. Put *samples* on each rim, in *patches* of neighbours (`samples`).
//! 2. Link each patch to those that HyperEdges, allowing for α, does not hide (`links`). Inside concave or
//!    overlapping zones, join each sample to the nearest in each direction (`cones`).
//! 3. A query searches the samples with A*, which chooses the zones (`search`).
//! 4. That line, the safest path and a few direct guesses are each optimised (`refine`), and the cheapest
//!    is taken.
//!
//! The answer is a real line at its true cost, and the straight line is always a candidate. Nothing more is
//! guaranteed: the samples may choose the wrong zones, and step 4 finds only a local optimum.

mod cones;
mod links;
mod refine;
mod samples;
mod search;
mod single_disc;
mod sources;

use std::sync::Arc;

use geom::{Hyperbolas, Point2, Rect, Shape};
use graph::Pool;

use self::links::Linker;
use self::refine::{off_the_rims, refine};
use self::samples::{Patch, sample, spacing};
use self::search::{Scratch, Search};
pub use self::single_disc::through_disc;
use super::safe::Safe;
use crate::ZoneError;
use crate::work::{Rows, Work};
use crate::zones::{Boxes, Pricing, envelope, plant};

/// A line through samples is of interest if it costs at most this many times the best optimised one.
const SAMPLING_SLACK: f64 = 1.02;
/// The same for the safest path, before it is optimised.
const SAFEST_SLACK: f64 = 1.001;
/// On a trip shorter than this many spacings of a zone's samples, the zone is also tried by itself.
const SHORT_TRIP: f64 = 20.0;
const MOST_TRIED: usize = 4;

/// The graph of samples.
#[derive(Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Web {
    alpha: f64,
    patches: Vec<Patch>,
    samples: Rows<Point2>,
    /// For each patch, those that its samples go straight to.
    links: Rows<u32>,
    /// For each sample of a patch that is not plain, the ways within its group.
    threads: Rows<Thread>,
}

/// The straight line from one sample to another of its group.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Thread {
    to: u32,
    /// At α = 0, and at the α of the build.
    costs: [f32; 2],
}

#[derive(Debug)]
pub(super) struct Preferred {
    pub web: Arc<Web>,
    patch_of: Vec<u32>,
    patch_tree: Boxes,
    /// The samples of patches that are not plain.
    thread_tree: Boxes,
    group_bounds: Vec<Option<Rect>>,
    /// The least α that a zone has of its own, and whether any has none.
    least_own_alpha: f64,
    has_unpriced_zone: bool,
    scratch: Pool<Scratch>,
}

impl Preferred {
    pub(super) fn build(pricing: Pricing, safe: &Safe, work: &Work) -> Result<Self, ZoneError> {
        let (patches, samples) = sample(pricing, safe);
        let links = Rows::group(0, [].into_iter());
        let threads = Rows::group(0, [].into_iter());
        let web = Web { alpha: pricing.alpha, patches, samples, links, threads };
        let mut index = Self::assemble(pricing, safe, Arc::new(web));
        let Web { patches, samples, .. } = &*index.web;
        let links = work.rows(
            "Linking rims",
            patches.len(),
            Hyperbolas::default,
            |shadows, own, links| {
                let hull = patches[own as usize].hull;
                Linker { pricing, patches, own, hull, shadows, links }.run(&index.patch_tree);
            },
        )?;
        let threads = work.rows(
            "Crossing zones",
            samples.items.len(),
            || (),
            |(), sample, threads| index.add_threads(pricing, safe, sample, threads),
        )?;
        let web = Arc::get_mut(&mut index.web).expect("it has not been shared yet");
        web.links = links;
        web.threads = threads;
        Ok(index)
    }

    #[cfg(feature = "serde")]
    pub(super) fn from_stored(pricing: Pricing, safe: &Safe, web: Arc<Web>) -> Option<Self> {
        let patches = web.patches.len();
        let samples = web.samples.items.len();
        let is_usable = |point: &Point2| point.length() < 1e40;
        let is_sound = web.alpha == pricing.alpha
            && web.samples.is_sound(patches, is_usable)
            && web.links.is_sound(patches, |&link| (link as usize) < patches)
            && web.threads.is_sound(samples, |it| {
                (it.to as usize) < samples && it.costs.iter().all(|cost| cost.is_finite())
            })
            && web.patches.iter().all(|Patch { piece, hull, .. }| {
                (*piece as usize) < pricing.layout.pieces.len()
                    && is_usable(&hull.centre)
                    && (0.0..1e40).contains(&hull.radius)
            });
        is_sound.then(|| Self::assemble(pricing, safe, web))
    }

    fn assemble(pricing: Pricing, safe: &Safe, web: Arc<Web>) -> Self {
        let pieces = &pricing.layout.pieces;
        let patches = (0..).zip(&web.patches);
        let patch_of: Vec<u32> =
            patches.clone().flat_map(|(at, _)| web.samples.range(at).map(move |_| at)).collect();
        let mut group_bounds = vec![None::<Rect>; safe.groups.len()];
        for (&group, piece) in safe.groups.of_piece.iter().zip(pieces) {
            let bounds = &mut group_bounds[group as usize];
            let own = piece.shape.bounds().grown(pricing.layout.tolerance);
            *bounds =
                Rect::around(bounds.iter().chain([&own]).flat_map(|rect| [rect.min, rect.max]));
        }
        let threaded = (0..)
            .zip(&web.samples.items)
            .filter(|&(at, _)| !web.patches[patch_of[at as usize] as usize].is_plain);
        Self {
            thread_tree: plant(threaded.map(|(at, &point)| (at, Rect { min: point, max: point }))),
            patch_tree: plant(patches.map(|(at, patch)| (at, patch.hull.bounds()))),
            least_own_alpha: pieces.iter().filter_map(|piece| piece.alpha).fold(1.0, f64::min),
            has_unpriced_zone: pieces.iter().any(|piece| piece.alpha.is_none()),
            group_bounds,
            patch_of,
            web,
            scratch: Pool::default(),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        let Web { patches, samples, links, threads, .. } = &*self.web;
        size_of_val(&patches[..])
            + samples.bytes()
            + links.bytes()
            + threads.bytes()
            + size_of_val(&self.patch_of[..])
    }

    /// Adds a sample's ways within its group. One of a plain patch needs none.
    fn add_threads(&self, pricing: Pricing, safe: &Safe, sample: u32, threads: &mut Vec<Thread>) {
        let patch = self.web.patches[self.patch_of[sample as usize] as usize];
        if patch.is_plain {
            return;
        }
        let points = &self.web.samples.items;
        let from = points[sample as usize];
        self.each_cone(safe, from, patch.piece, |to| {
            let cost = |alpha| Pricing { alpha, ..pricing }.cost(from, points[to as usize]) as f32;
            if to != sample {
                threads.push(Thread { to, costs: [0.0, pricing.alpha].map(cost) });
            }
        });
    }

    /// Reports the nearest sample in each direction from a point of `piece`, within its group.
    fn each_cone(&self, safe: &Safe, from: Point2, piece: u32, report: impl FnMut(u32)) {
        let group = safe.groups.of(piece);
        let is_own = |sample: u32| {
            safe.groups.of(self.web.patches[self.patch_of[sample as usize] as usize].piece) == group
        };
        if let Some(bounds) = self.group_bounds[group as usize] {
            cones::nearest_in_each(&self.thread_tree, from, bounds, is_own, report);
        }
    }

    /// Reports samples of the zones that `end` is in, each with the cost of going straight there.
    fn ways_from(
        &self,
        pricing: Pricing,
        safe: &Safe,
        end: Point2,
        mut report: impl FnMut(u32, f64),
    ) {
        let Some(piece) = pricing.layout.pieces_at(end).next() else { return };
        let mut report = |sample: u32| {
            report(sample, pricing.cost(end, self.web.samples.items[sample as usize]))
        };
        let patches = self
            .patch_tree
            .locate_in_envelope_intersecting(envelope(pricing.layout.shape(piece).bounds()));
        match patches
            .map(|leaf| (leaf.data, self.web.patches[leaf.data as usize]))
            .find(|it| it.1.piece == piece)
        {
            Some((at, patch)) if patch.is_plain => {
                self.web.samples.range(at).for_each(|sample| report(sample as u32))
            }
            _ => self.each_cone(safe, end, piece, report),
        }
    }

    /// The cheapest line that is found.
    pub(super) fn line(&self, pricing: Pricing, safe: &Safe, ends: [Point2; 2]) -> Vec<Point2> {
        let least_alpha =
            self.least_own_alpha.min(if self.has_unpriced_zone { pricing.alpha } else { 1.0 });
        let layout = pricing.layout;
        let straight = pricing.line_cost(&ends);
        if straight <= least_alpha * ends[0].distance(ends[1]) {
            return ends.to_vec();
        }
        let mut best = (ends.to_vec(), straight);
        let consider = |best: &mut (Vec<Point2>, f64), line: Vec<Point2>| {
            let refined = refine(pricing, line);
            if refined.1 < best.1 {
                *best = refined;
            }
        };

        let safest = safe.line(layout, ends);
        let safest_cost = pricing.line_cost(&safest);
        self.shortcuts(pricing, ends).for_each(|line| consider(&mut best, line));

        let bound = best.1.min(safest_cost) * SAMPLING_SLACK;
        // A line that is outside for longer than this is over the bound, or worse than the straight one.
        let length = ends[0].distance(ends[1]);
        let most_outside = length.min((bound - least_alpha * length) / (1.0 - least_alpha));
        let sampled = safe.with_floors(layout, ends, most_outside, |floor| {
            self.scratch.with(
                || Scratch::new(self),
                |scratch| {
                    Search { index: self, pricing, safe, scratch, ends, floor, least_alpha, bound }
                        .run()
                },
            )
        });
        sampled.into_iter().for_each(|line| consider(&mut best, line));
        // Near α = 0 the safest path, which needs no samples, may be better than any through them.
        if safest_cost < best.1 * SAFEST_SLACK {
            consider(&mut best, safest);
        }
        let line = off_the_rims(pricing, &best.0);
        if pricing.line_cost(&line) < straight { line } else { ends.to_vec() }
    }

    /// First guesses for a trip that is too short for the samples near it: straight, and through each
    /// large zone alone.
    fn shortcuts(
        &self,
        pricing: Pricing,
        ends @ [from, to]: [Point2; 2],
    ) -> impl Iterator<Item = Vec<Point2>> {
        let layout = pricing.layout;
        let length = from.distance(to);
        let around = Rect { min: (from + to) * 0.5, max: (from + to) * 0.5 }.grown(length);
        let is_large = |shape: &Shape| {
            SHORT_TRIP * shape.bounds().min.distance(shape.bounds().max) > 4.0 * length
                && SHORT_TRIP * spacing(shape) > length
        };
        let through = |piece: u32| match layout.shape(piece) {
            Shape::Disc(disc) if !ends.iter().any(|&end| disc.contains(end)) => {
                through_disc(*disc, pricing.alpha_of(piece), from, to)
            }
            shape => Some(ends.map(|end| shape.nearest(end))),
        };
        let large = layout.pieces_in(around).filter(|&piece| is_large(layout.shape(piece)));
        let lines = large.filter_map(through).map(|[entry, exit]| vec![from, entry, exit, to]);
        let mut lines: Vec<_> = lines.map(|line| (pricing.line_cost(&line), line)).collect();
        lines.sort_by(|a, b| a.0.total_cmp(&b.0));
        let straight = (!lines.is_empty()).then(|| ends.to_vec());
        lines.into_iter().take(MOST_TRIED).map(|it| it.1).chain(straight)
    }
}
