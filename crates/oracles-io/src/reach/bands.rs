//! The costs to draw isochrones at, when the caller names none.

use ssad::Reach;

use crate::CostUnit;
use crate::cost_unit::round_step;

/// More colours than this are hard to tell apart.
const MOST_BANDS: f64 = 8.0;
/// The steps that a clock suggests, in minutes.
const ROUND_MINUTES: [f64; 13] =
    [0.25, 0.5, 1.0, 2.0, 5.0, 10.0, 15.0, 30.0, 60.0, 120.0, 180.0, 360.0, 720.0];
/// The share of the nodes that the even bands cover. The rest may be on cliffs or spikes, whose costs
/// would put all other ground in the first band.
const USUAL: f64 = 0.98;
/// About how many nodes are looked at to find that share.
const SAMPLE: usize = 100_000;

/// Round costs, of which the last covers all that is reached. It is the reach's limit if that cuts
/// the search short.
///
/// Up to eight are evenly spaced. If a few nodes are further still, one more band has them all. There
/// are none if nothing is reached, or if the limit is 0.
pub fn round_bands(reach: &Reach, unit: CostUnit) -> Vec<f64> {
    let limit = reach.limit();
    let Some(farthest) = reach.farthest().filter(|_| limit > 0.0) else { return Vec::new() };
    let is_cut_short = reach.space().nodes().any(|node| reach.settled(node) > Some(limit));
    let top = match usual_cost(reach) {
        _ if is_cut_short => limit,
        // Nearly every node is a source.
        0.0 => {
            if farthest > 0.0 {
                farthest
            } else {
                1.0
            }
        }
        usual => usual,
    };
    let mut bands = even_bands(top, unit);
    if bands.last().is_some_and(|&last| last < farthest) {
        bands.extend(even_bands(farthest, unit).last());
    }
    bands.iter_mut().for_each(|band| *band = band.min(limit));
    bands.dedup();
    bands
}

fn usual_cost(reach: &Reach) -> f64 {
    // An odd stride is less likely to keep to a few of a grid's columns.
    let stride = (reach.iter().count() / SAMPLE) | 1;
    let mut costs: Vec<f64> = reach.iter().step_by(stride).map(|(_, cost)| cost).collect();
    let rank = (costs.len() as f64 * USUAL) as usize;
    *costs.select_nth_unstable_by(rank, f64::total_cmp).1
}

/// The multiples of a round step, up to the first that is at least `top`.
fn even_bands(top: f64, unit: CostUnit) -> Vec<f64> {
    let step = step_for((top / MOST_BANDS).max(1e-300), unit);
    let mut bands = Vec::new();
    while bands.last().is_none_or(|&last| last < top) {
        bands.push(tidy((bands.len() + 1) as f64 * step));
    }
    bands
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
