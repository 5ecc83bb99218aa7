//! The search on the point graph, and the oracles that stand on it.

mod algorithm_1;
mod any_point;
mod costs;
mod many_pois;
mod pois;

use benches::Report;
use benches::data::{HILLS, MAZE, MOUNTAINS};
use graph::{Place, PoiId, Space};
use ssad::Search;
use xtask::{places, terrain};

const EPSILON: f64 = 0.25;

/// The mountains, resampled to about this many points.
fn resampled(points: usize) -> Space {
    terrain::resample(&MOUNTAINS.load(), points).into()
}

/// The processor seconds of one search of the whole space.
fn sweep_seconds(report: &mut Report, space: &Space, sources: &[Place]) -> f64 {
    let mut search = Search::new(space);
    report.time("sweep", sources, |&from| search.sweep(from).finish().radius())
}

fn random_pairs(space: &Space, count: usize) -> Vec<(Place, Place)> {
    places::uniform(space, count, 2).into_iter().zip(places::uniform(space, count, 3)).collect()
}

/// Pairs of 500 POIs. A stride that is coprime to the count gives no order that a predictor can learn.
fn poi_pairs() -> Vec<(PoiId, PoiId)> {
    let pair_at = |at: u32| (PoiId::new(at / 500), PoiId::new(at % 500));
    (0..50_000).map(|n| pair_at(n * 77_773 % 250_000)).collect()
}

fn point_graph(report: &mut Report) {
    let large = format!("2.5M points of {MOUNTAINS}");
    report.section(&format!("Search, {MOUNTAINS}"), |report| {
        pois::search(report, &MOUNTAINS.load().into());
    });
    report.long_section(&format!("Search, {large}"), |report| {
        pois::search(report, &resampled(2_500_000));
    });
    report.section(&format!("RC-Oracle, {MOUNTAINS}"), |report| {
        pois::oracle(report, &MOUNTAINS.load().into());
    });
    report.long_section(&format!("RC-Oracle, {large}"), |report| {
        pois::oracle(report, &resampled(2_500_000));
    });
    report.section(&format!("Many POIs, 250,000 points of {MOUNTAINS}"), |report| {
        many_pois::measure(report, &resampled(250_000));
    });
    report.section(&format!("Many POIs, {MOUNTAINS}"), |report| {
        many_pois::measure(report, &MOUNTAINS.load().into());
    });
    report.section(&format!("Any point, 250,000 points of {MOUNTAINS}"), |report| {
        any_point::compare(report, &resampled(250_000), EPSILON);
    });
    report.section(&format!("Any point, ε = 0.1, 250,000 points of {MOUNTAINS}"), |report| {
        any_point::compare(report, &resampled(250_000), 0.1);
    });
    report.long_section(&format!("Any point, {large}"), |report| {
        any_point::compare(report, &resampled(2_500_000), EPSILON);
    });
}

fn hard_ground(report: &mut Report) {
    let walk = |has_friction: bool| {
        let grid = MOUNTAINS.load();
        costs::walk(&grid, has_friction.then(|| costs::cover(&grid)).as_ref())
    };
    report.section(&format!("Costs: the search, {MOUNTAINS}"), |report| {
        costs::search(report, &MOUNTAINS.load());
    });
    for (cost, has_friction) in [("walking time", false), ("walking time with friction", true)] {
        report.section(&format!("Costs: `rc` by {cost}, {MOUNTAINS}"), |report| {
            costs::oracle(report, &walk(has_friction))
        });
        report.section(&format!("Costs: `ti-a2a` by {cost}, {MOUNTAINS}"), |report| {
            costs::any_pair(report, &walk(has_friction), EPSILON, "200×");
        });
    }
    for (ground, epsilon, target) in [(MAZE, 0.1, "300×"), (HILLS, 0.05, "50×")] {
        report.section(&format!("Hard ground: {ground}, ε = {epsilon}"), |report| {
            costs::any_pair(report, &ground.load().into(), epsilon, target);
        });
    }
}

fn main() {
    Report::run(|report| {
        point_graph(report);
        hard_ground(report);
    });
}
