//! The search on the point graph, and the oracles that stand on it.

mod algorithm_1;
mod any_point;
mod pois;

use benches::Report;
use graph::{Place, Space};
use ssad::Search;
use xtask::{places, terrain};

const EPSILON: f64 = 0.25;

/// mackay.tif, resampled to about this many points.
fn mackay(points: usize) -> Space {
    let Space::Grid(grid) = benches::surface("mackay.tif") else { panic!("a raster is a grid") };
    terrain::resample(&grid, points).into()
}

/// The processor seconds of one search of the whole space.
fn sweep_seconds(report: &mut Report, space: &Space, sources: &[Place]) -> f64 {
    let mut search = Search::new(space);
    report.time("sweep", sources, |&from| search.sweep(from).finish().radius())
}

fn random_pairs(space: &Space, count: usize) -> Vec<(Place, Place)> {
    places::uniform(space, count, 2).into_iter().zip(places::uniform(space, count, 3)).collect()
}

fn main() {
    Report::run(|report| {
        report.section("Search, mackay.tif", |report| {
            pois::search(report, &benches::surface("mackay.tif"));
        });
        report.section("Search, 2.5M points", |report| pois::search(report, &mackay(2_500_000)));
        report.section("RC-Oracle, mackay.tif", |report| {
            pois::oracle(report, &benches::surface("mackay.tif"));
        });
        report.section("RC-Oracle, 2.5M points", |report| pois::oracle(report, &mackay(2_500_000)));
        for (title, points, epsilon) in [
            ("Any point, 250,000 points", 250_000, EPSILON),
            ("Any point, ε = 0.1", 250_000, 0.1),
            ("Any point, 2.5M points", 2_500_000, EPSILON),
        ] {
            report.section(title, |report| any_point::compare(report, &mackay(points), epsilon));
        }
    });
}
