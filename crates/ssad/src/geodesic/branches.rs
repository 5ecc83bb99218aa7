//! Edges of three or more faces. A window goes on into all the others, so without a memory of what
//! has passed, windows would multiply on parallel sheets and circle thin loops for ever.

use super::front::Run;
use super::labels::OriginKind;
use super::window::{Window, hypot};

/// A window must be better than an earlier one by this share of its range to be worth following.
const CLEARLY: f64 = 1e-8;

impl Run<'_> {
    /// Sends the parts of `windows` that are news out of a face by `side`.
    #[cold]
    pub(super) fn send_to_branches(&mut self, side: u32, nearest: f64, windows: &mut Vec<Window>) {
        let [end, start] = self.surface.ends(side);
        let length = self.surface.side(side).length;
        let upright = |window: Window| if start < end { window } else { window.mirrored(length) };
        let passed = self.front.passed.entry((start.min(end), start.max(end))).or_default();
        let mut news = Vec::new();
        for window in windows.drain(..).map(upright) {
            let mut parts = vec![window];
            for &earlier in passed.iter() {
                parts = parts.into_iter().flat_map(|part| part.unmatched_by(earlier)).collect();
            }
            passed.extend(&parts);
            news.extend(parts.into_iter().map(upright));
        }
        for window in &mut news {
            let kind = OriginKind::Crossing { side, before: window.origin };
            let source = self.front.origins[window.origin as usize].source;
            window.origin = self.front.add_origin(kind, source);
        }
        for twin in self.surface.twins(side).filter(|_| !news.is_empty()) {
            self.deliver(side, twin, nearest, &mut news.clone());
        }
    }
}

impl Window {
    /// Itself, less what `other` does as well, either directly or by going on along the edge.
    fn unmatched_by(self, other: Self) -> impl Iterator<Item = Self> {
        let is_matched = move |at: f64| {
            let own = hypot(at - self.x, self.depth);
            let point = (at, 0.0);
            let length = other.through(at.max(other.low).min(other.high), point);
            length <= self.behind + own * (1.0 + CLEARLY)
        };
        let low = self.low.max(other.low);
        let high = self.high.min(other.high);
        // The difference between the two turns only on the line through both pseudo-sources.
        let turn = (self.x * other.depth - other.x * self.depth) / (other.depth - self.depth);
        let parts =
            match low < high && [low, high, turn.max(low).min(high)].map(is_matched) == [true; 3] {
                true => [Some(Self { high: low, ..self }), Some(Self { low: high, ..self })],
                false => [Some(self), None],
            };
        parts.into_iter().flatten().filter(move |part| {
            part.is_open()
                && !(part.high <= other.low && is_matched(part.low))
                && !(part.low >= other.high && is_matched(part.high))
        })
    }
}
