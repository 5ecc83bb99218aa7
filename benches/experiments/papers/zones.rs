//! Paths through safe and preferred zones in the plane, beside searches with no index.

use anyhow::{Result, ensure};
use benches::grouped;
use graph::{Point2, Rect, Units};
use safezone::{Disc, ZoneOracle, Zones};
use xtask::zones::{COVER, Spread, discs, points};

use super::Scale;
use crate::accuracy::{Accuracy, excess};
use crate::results::{Measurement, Results, Sweep};
use crate::timing;
use benches::reference::discs::{cost_along, preferred_cost, safe_cost};

const AREA: Rect = Rect { min: Point2::new(0.0, 0.0), max: Point2::new(1e6, 1e6) };
/// As many as the paper has villages.
const TOWNS: usize = 1042;
const TIMED_TRIPS: usize = 100;
/// The baselines are timed on these too.
const CHECKED_TRIPS: usize = 20;
/// The share of a line's length by which two measures of its cost may differ. A point that is very
/// near a rim may count as on either side.
const RIM_ROUNDING: f64 = 1e-6;

#[derive(Clone, Copy)]
struct Setting {
    zones: u32,
    /// The zones' part of the area, in percent.
    density: f64,
    /// Of the preferred zones.
    alpha: f64,
    epsilon: f64,
}

pub(super) fn run(scale: Scale) -> Result<Results> {
    let usual =
        Setting { zones: scale.pick(2000, 10_000), density: 0.8, alpha: 0.5, epsilon: 0.01 };
    let counts = scale.pick([500, 1000, 2000, 4000, 8000], [2500, 5000, 10_000, 20_000, 40_000]);
    let densities = [0.1, 0.2, 0.4, 0.8, 1.6, 3.2];
    let both = |setting| Ok([safe(setting)?, preferred(setting)?].into_iter().flatten().collect());
    let sweeps = vec![
        Sweep::run("With more zones", "Zones", &counts, |zones| both(Setting { zones, ..usual }))?,
        Sweep::run("With larger zones", "Area covered, %", &densities, |density| {
            both(Setting { density, ..usual })
        })?,
        Sweep::run("As zones save less", "α", &[0.1, 0.2, 0.4, 0.6, 0.8], |alpha| {
            preferred(Setting { alpha, ..usual })
        })?,
        Sweep::run("As more error is allowed", "ε", &[0.001, 0.003, 0.01, 0.03, 0.1], |epsilon| {
            preferred(Setting { epsilon, ..usual })
        })?,
    ];
    let setting = format!(
        "A path among generated discs. Unless swept: {} zones on {}% of the area; for preferred \
         zones, α = {} and ε = {}.",
        grouped(usual.zones),
        usual.density,
        usual.alpha,
        usual.epsilon
    );
    Ok(Results { title: "Zones: safe and preferred paths", setting, sweeps })
}

fn scene(setting: Setting) -> (Vec<Disc>, Vec<[Point2; 2]>) {
    let usual = discs(&points(AREA, TOWNS, 2), setting.zones as usize, Spread::Gaussian, 1);
    // As in the paper, the density changes by the radii alone.
    let growth = (setting.density / 100.0 / COVER).sqrt();
    let discs = usual.iter().map(|disc| Disc::new(disc.centre, growth * disc.radius)).collect();
    (discs, points(AREA, 2 * TIMED_TRIPS, 5).as_chunks().0.to_vec())
}

fn safe(setting: Setting) -> Result<Vec<Measurement>> {
    let method = "safe zones";
    let (discs, trips) = scene(setting);
    let checked = &trips[..CHECKED_TRIPS];
    let zones = Zones::new(discs.iter().copied(), Units::METRES)?;
    let (oracle, build) = timing::build(|| ZoneOracle::builder(&zones).build().unwrap());
    let query = timing::query(&trips, |&[from, to]| oracle.path(from, to));

    let (exact, searched) =
        timing::once(|| Vec::from_iter(checked.iter().map(|&ends| safe_cost(&discs, ends))));
    let answers = measured_costs(method, &oracle, &discs, checked)?.into_iter().map(Some);
    let accuracy = Accuracy::of_distances(method, 0.0, answers.zip(exact))?;
    Ok(vec![
        Measurement::index(method, build, oracle.size_in_bytes(), query, accuracy),
        Measurement::baseline("safe, by all gaps", searched / CHECKED_TRIPS as f64, None),
    ])
}

fn preferred(setting: Setting) -> Result<Vec<Measurement>> {
    let method = "preferred zones";
    let Setting { alpha, epsilon, .. } = setting;
    let (discs, trips) = scene(setting);
    let checked = &trips[..CHECKED_TRIPS];
    let zones = Zones::new(discs.iter().copied(), Units::METRES)?;
    let (oracle, build) = timing::build(|| {
        ZoneOracle::builder(&zones).alpha(alpha).epsilon(epsilon).build().unwrap()
    });
    let query = timing::query(&trips, |&[from, to]| oracle.path(from, to));

    let search = |&ends| preferred_cost(&discs, alpha, ends);
    let (dense, searched) = timing::once(|| Vec::from_iter(checked.iter().map(search)));
    // The reference is a little above the best cost, so an answer may be below it.
    let answers = measured_costs(method, &oracle, &discs, checked)?;
    let errors =
        Vec::from_iter(answers.iter().zip(dense).map(|(&ours, dense)| excess(ours, dense)));
    let accuracy = Accuracy::of_errors(method, epsilon, &errors)?;
    Ok(vec![
        Measurement::index(method, build, oracle.size_in_bytes(), query, accuracy),
        Measurement::baseline("preferred, by rim points", searched / CHECKED_TRIPS as f64, None),
    ])
}

/// The cost of each trip's path, once its line is found to join the ends and to cost what it says.
fn measured_costs(
    method: &str,
    oracle: &ZoneOracle,
    discs: &[Disc],
    trips: &[[Point2; 2]],
) -> Result<Vec<f64>> {
    let measure = |&[from, to]: &[Point2; 2]| {
        let route = oracle.path(from, to)?;
        let line = route.points();
        let joins = line.first() == Some(&from) && line.last() == Some(&to);
        ensure!(joins, "a line of {method} does not join its ends");
        let (stated, measured) = (route.cost(), cost_along(discs, oracle.alpha(), line));
        let agrees = (stated - measured).abs() <= RIM_ROUNDING * route.length();
        ensure!(agrees, "{method} gives a cost of {stated} to a line that costs {measured}");
        Ok(stated)
    };
    trips.iter().map(measure).collect()
}
