//! The costs to draw isochrones at, when the caller names none.

use ssad::Reach;

use crate::CostUnit;
use crate::cost_unit::round_step;

/// More colours than this are hard to tell apart.
const MOST_BANDS: f64 = 8.0;
/// The steps that a clock suggests, in minutes.
const ROUND_MINUTES: [f64; 13] =
    [0.25, 0.5, 1.0, 2.0, 5.0, 10.0, 15.0, 30.0, 60.0, 120.0, 180.0, 360.0, 720.0];
/// The share of the nodes that the bands must cover. The rest may be on cliffs or spikes, whose
/// costs would put all other ground in the first band.
const COVERED: f64 = 0.98;
/// The nodes that are looked at to find that share, at most.
const SAMPLE: usize = 100_000;

/// Up to eight round costs, evenly spaced. The last is the reach's limit if that cuts it short.
/// Otherwise they cover 98% of the nodes that are reached, and often all.
///
/// There are none if nothing is reached, or if the limit is 0.
pub fn round_bands(reach: &Reach, unit: CostUnit) -> Vec<f64> {
    let stride = (reach.iter().count() / SAMPLE) | 1;
    let mut costs: Vec<f64> = reach.iter().step_by(stride).map(|(_, cost)| cost).collect();
    if costs.is_empty() || reach.limit() <= 0.0 {
        return Vec::new();
    }
    let rank = (costs.len() as f64 * COVERED) as usize;
    let usual = *costs.select_nth_unstable_by(rank, f64::total_cmp).1;
    let is_cut_short = reach.space().nodes().any(|node| reach.settled(node) > Some(reach.limit()));
    let top = match usual {
        _ if is_cut_short => reach.limit(),
        0.0 => reach.farthest().unwrap_or(0.0).max(1.0).min(reach.limit()),
        _ => usual,
    };

    let step = step_for((top / MOST_BANDS).max(1e-300), unit);
    // Rounding must not add a band that is a hair wide.
    let count = (top / step - 1e-9).ceil().max(1.0) as u32;
    (1..=count).map(|band| tidy(f64::from(band) * step).min(reach.limit())).collect()
}

fn step_for(least: f64, unit: CostUnit) -> f64 {
    const DAY: f64 = 86_400.0;
    if unit != CostUnit::Seconds || least <= 10.0 {
        return round_step(least);
    }
    let mut steps = ROUND_MINUTES.into_iter().map(|minutes| 60.0 * minutes);
    steps.find(|&step| step >= least).unwrap_or_else(|| DAY * round_step(least / DAY))
}

/// Three times 0.1 is to print as 0.3.
fn tidy(cost: f64) -> f64 {
    format!("{cost:.9e}").parse().unwrap_or(cost)
}
