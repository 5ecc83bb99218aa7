//! An axis whose ticks are at round values, and are labelled in their own units.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

const MOST_TICKS: usize = 6;

#[derive(Clone)]
pub(super) struct Axis {
    range: Range<f64>,
    is_logarithmic: bool,
    ticks: Vec<f64>,
    label: fn(f64) -> String,
}

impl Axis {
    /// For a parameter, with a tick at each of its rising `values` that has room for a label.
    pub(super) fn of_parameter(values: &[f64]) -> Self {
        let (first, last) = (values[0], values[values.len() - 1]);
        let is_logarithmic = last >= 10.0 * first;
        let range = match is_logarithmic {
            true => first / (last / first).powf(0.05)..last * (last / first).powf(0.05),
            false => first - 0.05 * (last - first)..last + 0.05 * (last - first),
        };
        let mut axis = Self { range, is_logarithmic, ticks: vec![first], label: count };
        for &value in &values[1..] {
            let before = axis.ticks[axis.ticks.len() - 1];
            let has_room = |from, to| axis.share(to) - axis.share(from) > 0.17;
            if value == last || (has_room(before, value) && has_room(value, last)) {
                axis.ticks.push(value);
            }
        }
        axis
    }

    /// Whole powers of ten round `values`, which must be above 0.
    pub(super) fn logarithmic(values: &[f64], label: fn(f64) -> String) -> Self {
        let powers = || values.iter().map(|value| value.log10());
        let least = powers().fold(f64::INFINITY, f64::min).floor() as i32;
        let most = (powers().fold(f64::NEG_INFINITY, f64::max).ceil() as i32).max(least + 1);
        let stride = ((most - least + 1) as usize).div_ceil(MOST_TICKS);
        let ticks = (least..=most).step_by(stride).map(|power| 10f64.powi(power)).collect();
        Self { range: 10f64.powi(least)..10f64.powi(most), is_logarithmic: true, ticks, label }
    }

    /// From 0 to the largest of `shares`, in percent.
    pub(super) fn of_shares(shares: &[f64]) -> Self {
        let largest =
            shares.iter().copied().reduce(f64::max).filter(|&it| it > 0.0).unwrap_or(0.01);
        let power = 10f64.powf((largest / 10.0).log10().floor());
        let steps = [2.0, 5.0, 10.0, 20.0].map(|factor| factor * power);
        let fits = |step: &f64| largest / step < MOST_TICKS as f64 - 0.5;
        let step = steps.into_iter().find(fits).unwrap_or(largest);
        let ticks = (0..).map(|at| f64::from(at) * step).take_while(|&it| it <= 1.05 * largest);
        // The margin keeps a line at 0 off the frame.
        let range = -0.06 * largest..1.06 * largest;
        let label = |share| short(100.0 * share) + "%";
        Self { range, is_logarithmic: false, ticks: ticks.collect(), label }
    }

    /// How far along the axis a value is, from 0 to 1.
    fn share(&self, value: f64) -> f64 {
        let scaled = |value: f64| if self.is_logarithmic { value.ln() } else { value };
        let start = scaled(self.range.start);
        (scaled(value) - start) / (scaled(self.range.end) - start)
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, &value: &f64, (start, end): (i32, i32)) -> i32 {
        start + (self.share(value) * f64::from(end - start)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() { Vec::new() } else { self.ticks.clone() }
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, &value: &f64) -> String {
        (self.label)(value)
    }
}

pub(super) fn seconds(value: f64) -> String {
    in_thousands(value * 1e9, &[" ns", " µs", " ms", " s"])
}

pub(super) fn bytes(value: f64) -> String {
    in_thousands(value, &[" B", " kB", " MB", " GB"])
}

fn count(value: f64) -> String {
    in_thousands(value, &["", "k", "M"])
}

fn in_thousands(value: f64, units: &[&str]) -> String {
    // A power of ten may be a hair under its round value.
    match value > 999.9 && units.len() > 1 {
        true => in_thousands(value / 1000.0, &units[1..]),
        false => short(value) + units[0],
    }
}

/// With no trailing zeros.
fn short(value: f64) -> String {
    ((value * 1e4).round() / 1e4).to_string()
}
