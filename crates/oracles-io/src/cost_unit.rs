//! What a distance counts, and how a reader would write one.

use graph::{CostMeasure, Space};

/// The unit of the distances on a surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CostUnit {
    /// A length.
    Metres,
    /// A time.
    Seconds,
    /// The input's own length, or whatever a table, a function or friction makes of one.
    Unstated,
}

impl CostUnit {
    /// That of `space`, whose lengths are `in_metres` or else in a unit that is not known.
    pub fn of(space: &Space, in_metres: bool) -> Self {
        let summary = space.costs().map(|costs| costs.summary());
        match summary.map(|summary| (summary.measure, summary.has_friction)) {
            Some((CostMeasure::WalkingTime, _)) => Self::Seconds,
            None | Some((CostMeasure::Length, false)) if in_metres => Self::Metres,
            _ => Self::Unstated,
        }
    }

    /// `metres` or `seconds`.
    pub fn name(self) -> Option<&'static str> {
        match self {
            Self::Metres => Some("metres"),
            Self::Seconds => Some("seconds"),
            Self::Unstated => None,
        }
    }

    /// An amount to about four figures, for a picture.
    ///
    /// ```
    /// use oracles_io::CostUnit::{Metres, Seconds, Unstated};
    ///
    /// assert_eq!([Metres.label(12_345.6), Metres.label(250.0)], ["12.35 km", "250 m"]);
    /// assert_eq!([Seconds.label(90.0), Seconds.label(7_199.0)], ["1 min 30 s", "2 h"]);
    /// assert_eq!([Seconds.label(3.6e7), Seconds.label(7.2e23)], ["10000 h", "2e20 h"]);
    /// assert_eq!([Seconds.label(5_400.0), Unstated.label(0.012_345)], ["1 h 30 min", "0.01235"]);
    /// ```
    pub fn label(self, amount: f64) -> String {
        match self {
            Self::Metres if amount.abs() >= 1000.0 => format!("{} km", figures(amount / 1000.0)),
            Self::Metres => format!("{} m", figures(amount)),
            Self::Seconds if amount < 60.0 => format!("{} s", figures(amount)),
            Self::Seconds if amount.round() < 3600.0 => sexagesimal(amount, ["min", "s"]),
            Self::Seconds if amount < 1000.0 * 3600.0 => sexagesimal(amount / 60.0, ["h", "min"]),
            Self::Seconds => format!("{} h", figures(amount / 3600.0)),
            Self::Unstated => figures(amount),
        }
    }
}

/// Four significant figures, or all that are before the point.
fn figures(amount: f64) -> String {
    if amount.abs() >= 1e12 {
        return format!("{amount:.3e}").replace(".000e", "e");
    }
    let decimals = (3.0 - amount.abs().log10().floor()).clamp(0.0, 15.0);
    let scale = 10f64.powi(decimals as i32);
    // Adding zero drops the sign of a negative one.
    ((amount * scale).round() / scale + 0.0).to_string()
}

/// `count` is of the smaller unit.
fn sexagesimal(count: f64, [large, small]: [&str; 2]) -> String {
    let whole = figures((count.round() / 60.0).floor());
    match count.round() % 60.0 {
        0.0 => format!("{whole} {large}"),
        rest => format!("{whole} {large} {rest} {small}"),
    }
}

/// The least of 1, 2 and 5 times a power of ten that is at least `least`, which is positive.
#[cfg(any(feature = "plot", feature = "reach"))]
pub(crate) fn round_step(least: f64) -> f64 {
    let power = 10f64.powi(least.log10().floor() as i32);
    let mut steps = [1.0, 2.0, 5.0].into_iter().map(|multiple| multiple * power);
    steps.find(|&step| step >= least).unwrap_or(10.0 * power)
}
