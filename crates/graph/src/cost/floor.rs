//! A cost that no path is below, given only how far it goes in plan and how much it rises.
//!
//! If no step costs less than `a·run + b·rise`, with `a` not negative, then no path does either: its
//! rises add up to the net rise, and its runs to at least the straight line. Any `b` will do, with the
//! greatest `a` that the steps allow. The best are the tangents to the cost of a metre against slope.
//! Without them, a walk on the flat would be bounded only by the top speed, which is a fifth higher.

use super::model::Measure;

/// The slopes that the tangents are taken at. Pairs that are far apart have a gentle net slope.
const SLOPES: [f64; 3] = [-0.1, 0.0, 0.12];

#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Floor {
    /// No step costs less than its length times this.
    pub(super) least_rate: f64,
    /// Each `a`, and each `b`.
    by_run: [f64; SLOPES.len()],
    by_rise: [f64; SLOPES.len()],
}

impl Floor {
    /// A floor that is to be [lowered](Self::lower_to) to every step, and then [finished](Self::finish).
    pub(super) fn above_all(measure: &Measure, least_friction: f64) -> Self {
        const NUDGE: f64 = 1e-3;
        let tangent = |slope: f64| {
            let rate = |slope| measure.of_step(1.0, slope).unwrap_or(f64::NAN);
            let gradient =
                least_friction * (rate(slope + NUDGE) - rate(slope - NUDGE)) / (2.0 * NUDGE);
            if gradient.is_finite() { gradient } else { 0.0 }
        };
        Self { least_rate: f64::MAX, by_run: [f64::MAX; 3], by_rise: SLOPES.map(tangent) }
    }

    #[inline]
    pub(super) fn lower_to(&mut self, run: f64, rise: f64, cost: f64) {
        // A step of no length gives NaN or infinity, which changes nothing.
        let lower = |least: &mut f64, rate: f64| *least = if rate < *least { rate } else { *least };
        lower(&mut self.least_rate, cost / (run * run + rise * rise).sqrt());
        let per_run = run.recip();
        for (by_run, by_rise) in self.by_run.iter_mut().zip(self.by_rise) {
            lower(by_run, (cost - by_rise * rise) * per_run);
        }
    }

    /// Drops the bounds that no step has settled, or that a detour could undercut.
    pub(super) fn finish(mut self) -> Self {
        /// Keeps the bounds true where a run and a rise nearly cancel.
        const ROUNDED_DOWN: f64 = 1.0 - 1e-9;
        if self.least_rate == f64::MAX {
            self.least_rate = 0.0;
        }
        for (by_run, by_rise) in self.by_run.iter_mut().zip(&mut self.by_rise) {
            let is_bound = (0.0..f64::MAX).contains(by_run);
            *by_run = if is_bound { *by_run * ROUNDED_DOWN } else { 0.0 };
            *by_rise = if is_bound { *by_rise * ROUNDED_DOWN } else { 0.0 };
        }
        self
    }

    #[inline]
    pub(super) fn least_cost(&self, run: f64, rise: f64) -> f64 {
        let tangents = self.by_run.iter().zip(self.by_rise).map(|(a, b)| a * run + b * rise);
        let by_length = self.least_rate * (run * run + rise * rise).sqrt();
        tangents.fold(by_length, |most, bound| if bound > most { bound } else { most })
    }

    #[cfg(feature = "serde")]
    pub(super) fn is_sound(&self) -> bool {
        let figures = self.by_run.iter().chain(&self.by_rise).chain([&self.least_rate]);
        self.least_rate >= 0.0 && figures.into_iter().all(|figure| figure.is_finite())
    }
}
