//! A lower bound on every straight leg of one price between two sites.
//!
//! Take a leg from x to y, and round each of them at random to an end of its span, so that on average
//! it lands on its foot. A [`Leg`] has a *weight* for each of the four outcomes, and their mean is at
//! most the true leg's cost. The length comes from its shadow on one direction. That is linear, so its
//! mean is exact, and what it loses falls with the square of the spans' size.

use geom::{Disc, Point2, Rect};
use smallvec::SmallVec;

use super::abreast::Shadows;
use super::contact::closest_points;
use super::graze::Graze;
use super::site::Site;
use super::span::{Span, Weights, each, unit};
use crate::zones::{Pricing, Step};

#[derive(Clone, Copy, Debug)]
pub(super) struct Leg {
    pub from: u32,
    pub to: u32,
    /// No such leg has a lower α, or a higher.
    pub alpha: f64,
    most_alpha: f64,
    pub weights: Weights,
    /// About how far the weights are below the true costs. Splitting the spans lessens it.
    pub slack: f64,
    /// Whether its weights may be a little too high, by [`Resolution`].
    pub is_short: bool,
}

/// When a leg is too short for its spans, and they too small to be worth splitting.
#[derive(Clone, Copy)]
pub(super) struct Resolution {
    /// The most that crossing a span's radius may cost.
    pub cost: f64,
    /// A leg is short if its bound on a length is lower than this share of it.
    pub share: f64,
}

/// A short leg is at most this many times its two spans' radii.
const SHORT: f64 = 32.0;
/// A span is fine only at this share of its piece's size, however little it costs.
const FINE_SHARE: f64 = 1.0 / 64.0;
/// The most that is taken off the shadows between spans that lie abreast. It makes up for their excess
/// on any leg that is not short.
const DISCOUNT: f64 = 1.0 / 40.0;

/// Where a stretch of a line is probed, as shares of it.
const PROBES: [f64; 7] = [0.5, 0.27, 0.79, 0.11, 0.62, 0.93, 0.38];
/// Past this many times the spans' radius, those probes are too far apart to be the only ones.
const LONG: f64 = 32.0;

fn distances(from: &Span, to: &Span) -> Weights {
    each(|a, b| from.ends[a].distance(to.ends[b]))
}

/// How far the lengths are below the distances, at most.
fn most_lost(lengths: Weights, distances: Weights) -> f64 {
    let all = lengths.as_flattened().iter().zip(distances.as_flattened());
    all.map(|(length, distance)| distance - length).fold(0.0, f64::max)
}

/// Weights for the length. None is negative, so that a search can use them.
fn lengths([from, to]: [&Span; 2], is_one_span: bool, rounding: f64) -> Weights {
    // Here the two ends can be rounded in step, so that the mean is the distance between their feet.
    if is_one_span {
        return distances(from, to);
    }
    let origin = from.middle();
    let between = |starts: [f64; 2], ends: [f64; 2]| {
        let shadows = each(|a, b| -ends[b] - starts[a]);
        let is_usable = shadows.as_flattened().iter().all(|&shadow| shadow >= -rounding);
        is_usable.then(|| each(|a, b| shadows[a][b].max(0.0)))
    };
    let along = |way: Point2| {
        let back = way * -1.0;
        let starts = from.ceiling(origin, way);
        let ends = to.ceiling(origin, back);
        between(starts, ends).or_else(|| {
            let starts = from.tight_ceiling(origin, way).unwrap_or(starts);
            between(starts, to.tight_ceiling(origin, back).unwrap_or(ends))
        })
    };
    // Spans that are close overlap on the line between their middles, but not on one across their gap.
    let across_the_gap = || {
        let [near, far] = closest_points(from.ends, to.ends);
        let away = |span: &Span| unit(span.middle() - near) * f64::from(span.length > 0.0);
        let is_joint = near.distance(far) <= 1e-6 * (from.length + to.length);
        along(unit(if is_joint { away(to) - away(from) } else { far - near }))
    };
    along(unit(to.middle() - origin)).or_else(across_the_gap).unwrap_or_default()
}

fn lengths_between([from, to]: [&Site; 2], rounding: f64) -> Weights {
    let is_one_span = from.piece == to.piece && from.span.ends == to.span.ends;
    lengths([&from.span, &to.span], is_one_span, rounding)
}

impl Leg {
    /// The leg between two sites, as far as they alone tell, unless there can be none. Its α is at
    /// least `alpha`.
    #[inline]
    pub(super) fn new(
        pricing: Pricing,
        sites: &[Site],
        [from, to]: [u32; 2],
        alpha: f64,
    ) -> Option<Self> {
        let pair = [from, to].map(|site| &sites[site as usize]);
        let rounding = 4.0 * pricing.layout.tolerance;
        let [start_least, start_most] = pair[0].alphas(pair[1], true, rounding)?;
        let [end_least, end_most] = pair[1].alphas(pair[0], false, rounding)?;
        let alpha = alpha.max(start_least).max(end_least);
        let is_one_free_piece = pair[0]
            .piece
            .is_some_and(|piece| pair[1].piece == Some(piece) && pricing.alpha_of(piece) == 0.0);
        let is_inside = is_one_free_piece || is_one_convex_piece(pricing, pair);
        let most_alpha = if is_inside { pair[0].least_alpha } else { start_most.min(end_most) };
        (alpha <= most_alpha).then_some(())?;
        let lengths = lengths_between(pair, rounding);
        let weights = each(|a, b| alpha * lengths[a][b]);
        Some(Self { from, to, alpha, most_alpha, weights, slack: 0.0, is_short: false })
    }

    /// The same leg, once its sites have other numbers.
    pub(super) fn renumbered(self, [from, to]: [u32; 2]) -> Self {
        Self { from, to, ..self }
    }

    /// Looks at the ground between the sites, to raise the α and to measure the slack. Returns `None`
    /// if there is no such leg.
    pub(super) fn survey(
        &mut self,
        pricing: Pricing,
        sites: &[Site],
        limit: Resolution,
    ) -> Option<()> {
        let pair = [self.from, self.to].map(|site| &sites[site as usize]);
        let mut hidden_cost = 0.0;
        if self.alpha < 1.0 && !is_one_convex_piece(pricing, pair) {
            hidden_cost = self.probe(pricing, pair)?;
        }
        let lengths = lengths_between(pair, 4.0 * pricing.layout.tolerance);
        let distances = distances(&pair[0].span, &pair[1].span);
        let lost = most_lost(lengths, distances);
        if let Some((shadows, is_short)) = self.abreast(pricing, pair, distances, lost, limit) {
            self.weights = each(|a, b| self.alpha * shadows[a][b]);
            self.slack = self.alpha * most_lost(shadows, distances) + hidden_cost;
            self.is_short = is_short;
            return Some(());
        }
        let mut all = lengths.as_flattened().iter().zip(distances.as_flattened());
        let is_short = all.any(|(length, distance)| *length < limit.share * distance)
            && distances[0][0] <= SHORT * (radius(pair[0]) + radius(pair[1]))
            && pair.iter().all(|site| is_fine(pricing, site, limit));
        // Without this, a chain of short legs along a narrow gap would be free until the spans were as
        // small as its width.
        let floor = if is_short { pair[0].least_alpha.min(pair[1].least_alpha) } else { 0.0 };
        self.weights = each(|a, b| floor * distances[a][b] + (self.alpha - floor) * lengths[a][b]);
        self.slack = (self.alpha - floor) * lost + hidden_cost;
        self.is_short = floor > 0.0 && lost > 0.0;
        Some(())
    }

    /// Lengths for spans that lie abreast, if they lose far less than `lost`, and whether they may
    /// overstate a short leg.
    fn abreast(
        &self,
        pricing: Pricing,
        [from, to]: [&Site; 2],
        distances: Weights,
        lost: f64,
        limit: Resolution,
    ) -> Option<(Weights, bool)> {
        (lost > from.span.length.min(to.span.length) / 4.0).then_some(())?;
        let Shadows { sizes, excess } = Shadows::new(&from.span, &to.span);
        let used = self.alpha * excess / (2.0 * limit.cost);
        (used <= 1.0).then_some(())?;
        let lengths = each(|a, b| (1.0 - used * DISCOUNT) * sizes[a][b]);
        let is_short = self.alpha * excess > 4.0 * pricing.layout.tolerance;
        (most_lost(lengths, distances) < lost / 2.0).then_some((lengths, is_short))
    }

    /// Follows the line between the spans' middles. Each point of it has a point of the true leg
    /// nearby, so the leg is no cheaper than the cheapest ground there, and no dearer than a zone that
    /// holds all of that ground. Returns what the line costs above the leg's α, unless no α fits.
    fn probe(&mut self, pricing: Pricing, pair: [&Site; 2]) -> Option<f64> {
        let [from, to] = pair.map(|site| site.span.middle());
        let [near, far] = pair.map(Site::spread);
        let surroundings =
            |share: f64| Disc::new(from + (to - from) * share, near + (far - near) * share);
        // Most long legs are ruled out by one look, which is quicker than following them.
        if from.distance(to) > 4.0 * (near + far) {
            self.alpha = self.alpha.max(cheapest_in(pricing, surroundings(0.5), self.alpha).0);
            (self.alpha <= self.most_alpha).then_some(())?;
        }
        if self.alpha == 1.0 {
            return Some(0.0);
        }
        let mut steps = SmallVec::<[(f64, Step); 16]>::new();
        let mut start = 0.0;
        pricing.split(from, to, |step| steps.push((std::mem::replace(&mut start, step.end), step)));
        let mut hidden_cost = 0.0;
        for &(start, step) in &steps {
            let length = (step.end - start) * from.distance(to);
            // The search finds any line that grazes a zone at every probe, so one is too few.
            let count = ((length / near.max(far)) as usize).clamp(1, PROBES.len());
            let mut depth = 0.0_f64;
            for share in &PROBES[..count] {
                if step.alpha <= self.alpha {
                    break;
                }
                let ground = surroundings(start + (step.end - start) * share);
                let (alpha, gap) = cheapest_in(pricing, ground, self.alpha);
                self.alpha = self.alpha.max(alpha.min(step.alpha));
                depth = depth.max(gap);
            }
            if step.alpha > self.alpha && length > LONG * near.max(far) {
                let line = [start, step.end].map(|share| surroundings(share).centre);
                let graze = Graze::new(pricing, line, 2.0 * near.max(far), self.alpha);
                if let Some(share) = graze.widest_break() {
                    let ground = surroundings(start + (step.end - start) * share);
                    let (alpha, _) = cheapest_in(pricing, ground, self.alpha);
                    self.alpha = self.alpha.max(alpha.min(step.alpha));
                }
            }
            (self.alpha <= self.most_alpha).then_some(())?;
            // A line that only grazes dearer ground can step aside.
            hidden_cost += (step.alpha - self.alpha).max(0.0) * length.min(2.0 * depth);
        }
        for &(start, step) in &steps {
            if let Some(piece) = step.piece.filter(|_| step.alpha < self.alpha) {
                let Disc { centre, radius } = surroundings((start + step.end) / 2.0);
                let depth = pricing.layout.shape(piece).nearest_on_rim(centre).distance(centre);
                (depth <= radius + 1e6 * pricing.layout.tolerance).then_some(())?;
            }
        }
        Some(hidden_cost)
    }
}

#[inline]
fn is_one_convex_piece(pricing: Pricing, pair: [&Site; 2]) -> bool {
    pair[0].piece == pair[1].piece
        && pair[0].piece.is_some_and(|piece| pricing.layout.shape(piece).is_convex())
}

/// At least the mean distance by which a point of the site is moved when it is rounded.
fn radius(site: &Site) -> f64 {
    site.span.length / 2.0 + site.span.stray()
}

fn is_fine(pricing: Pricing, site: &Site, limit: Resolution) -> bool {
    let radius = radius(site);
    let is_small_part = |piece: u32| {
        let Rect { min, max } = pricing.layout.shape(piece).bounds();
        radius <= FINE_SHARE * min.distance(max)
    };
    site.least_alpha * radius <= limit.cost && site.piece.is_none_or(is_small_part)
}

/// The least α in a disc, or any that is no more than `enough`, and how far it is from the centre.
fn cheapest_in(pricing: Pricing, disc: Disc, enough: f64) -> (f64, f64) {
    let layout = pricing.layout;
    let mut cheapest = (1.0, 0.0);
    for piece in layout.pieces_in(disc.bounds()) {
        let alpha = pricing.alpha_of(piece);
        if alpha < cheapest.0 {
            let gap = layout.shape(piece).nearest(disc.centre).distance(disc.centre);
            if gap <= disc.radius + layout.tolerance {
                cheapest = (alpha, gap);
            }
        }
        if cheapest.0 <= enough {
            break;
        }
    }
    cheapest
}

#[cfg(test)]
mod tests {
    use geom::{Polygon, Shape};
    use rand::RngExt;
    use rand::seq::IndexedRandom;
    use testkit::Random;

    use super::super::span::Course;
    use super::*;

    /// A part of the shape's rim, and a point of that part.
    fn span_and_point(random: &mut Random, shape: &Shape) -> (Span, Point2) {
        let mut spans = Vec::new();
        Span::extend_round(&mut spans, shape);
        let mut span = spans.choose(random).unwrap().clone();
        while span.length > 0.0 && random.random_bool(0.5) {
            span = span.split(Some(shape)).choose(random).unwrap().clone();
        }
        let share = [0.0, 1.0, random.random()][random.random_range(0..3)];
        let along = |[a, b]: [Point2; 2]| a + (b - a) * share;
        let point = match (&span.course, shape) {
            (Course::Arc(disc), _) => disc.nearest_on_rim(along(span.ends)),
            (Course::Chain(edges, _), Shape::Polygon(polygon)) => {
                along(polygon.edges()[random.random_range(edges.clone())])
            }
            _ => along(span.ends),
        };
        (span, point)
    }

    #[test]
    fn the_mean_weight_is_at_most_the_true_length() {
        let random = &mut testkit::random(1);
        for _ in 0..2000 {
            let roughness = random.random_range(0.01..0.9);
            let corner = |step: u32| {
                let (sine, cosine) = (f64::from(step) * std::f64::consts::TAU / 40.0).sin_cos();
                Point2::new(cosine, sine) * (1.0 - roughness * random.random::<f64>())
            };
            let polygon = Polygon::new([(0..40).map(corner).collect::<Vec<_>>()]).unwrap();
            let shapes =
                [polygon.into(), Disc::new([random.random_range(0.0..3.0), 0.1], 0.8).into()];
            for _ in 0..50 {
                let [(from, start), (to, end)] = [0; 2].map(|_| {
                    let shape: &Shape = shapes.choose(random).unwrap();
                    span_and_point(random, shape)
                });
                let share = |span: &Span, point| {
                    geom::foot(span.ends, point).distance(span.ends[0]) / span.length.max(1e-300)
                };
                let [near, far] = [share(&from, start), share(&to, end)];
                let is_one_span = from.ends == to.ends;
                let weights = lengths([&from, &to], is_one_span, 1e-14);
                let chances = match is_one_span {
                    true => [[0.0, (far - near).max(0.0)], [(near - far).max(0.0), 0.0]],
                    false => each(|a, b| [1.0 - near, near][a] * [1.0 - far, far][b]),
                };
                let mean: f64 =
                    each(|a, b| chances[a][b] * weights[a][b]).as_flattened().iter().sum();
                assert!(mean <= start.distance(end) + 1e-12, "{from:?} {to:?} {start:?} {end:?}");

                // In step, the two go to like ends or to unlike ends as often as they can.
                let Shadows { sizes, excess } = Shadows::new(&from, &to);
                let means = [near.min(far), (near + far - 1.0).max(0.0)].map(|both| {
                    let chances = [[1.0 - near - far + both, far - both], [near - both, both]];
                    each(|a, b| chances[a][b] * sizes[a][b]).as_flattened().iter().sum::<f64>()
                });
                assert!(means[0].min(means[1]) <= start.distance(end) + excess + 1e-12);
            }
        }
    }
}
