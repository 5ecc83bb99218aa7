//! Spans that face each other over a hairline gap, as where two parks were drawn to share a side.
//!
//! No shadow of a leg between them keeps its sign, so the usual weights are next to nothing, and a path
//! could zigzag along the gap for free. But if the spans start and end level with each other, the leg's
//! two ends can be rounded in step. The mean size of its shadow is then the true one. So that they do,
//! spans are cut at round positions (`cuts`).

use super::span::{Span, Weights, each};

/// The sizes of the shadows between two spans' ends, on the longer one.
pub(super) struct Shadows {
    pub sizes: Weights,
    /// Rounded in step, their mean is at most this much above a leg's length.
    pub excess: f64,
}

impl Shadows {
    pub(super) fn new(from: &Span, to: &Span) -> Self {
        let way = if from.length > to.length { from.heading } else { to.heading };
        let [starts, ends] =
            [from, to].map(|span| span.ends.map(|end| way.dot(end - from.ends[0])));
        let [[low, high], [other_low, other_high]] =
            [starts, ends].map(|[a, b]| [a.min(b), a.max(b)]);
        // The mean is exact if the spans are level, or if one is wholly ahead.
        let out_of_step = (low - other_low).abs().max((high - other_high).abs());
        let overlap = (high - other_low).min(other_high - low).max(0.0);
        let stray = |span: &Span| span.reach(way).max(span.reach(way * -1.0));
        Self {
            sizes: each(|a, b| (ends[b] - starts[a]).abs()),
            excess: 2.0 * out_of_step.min(overlap) + stray(from) + stray(to),
        }
    }
}
