//! The search on the point graph, and the oracles that stand on it.

mod algorithm_1;
mod any_point;
mod costs;
mod pois;

use benches::Report;
use graph::{HeightGrid, Place, PoiId, Space};
use ssad::Search;
use xtask::{places, terrain};

const EPSILON: f64 = 0.25;

fn mackay_grid() -> HeightGrid {
    let Space::Grid(grid) = benches::surface("mackay.tif") else { panic!("a raster is a grid") };
    grid
}

/// mackay.tif, resampled to about this many points.
fn mackay(points: usize) -> Space {
    terrain::resample(&mackay_grid(), points).into()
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

        let walk = |has_friction: bool| {
            let grid = mackay_grid();
            costs::walk(&grid, has_friction.then(|| costs::cover(&grid)).as_ref())
        };
        report.section("Costs: the search", |report| costs::search(report, &mackay_grid()));
        for (title, has_friction) in [("walking time", false), ("walking time with friction", true)]
        {
            report.section(&format!("Costs: `rc` by {title}"), |report| {
                costs::oracle(report, &walk(has_friction))
            });
            report.section(&format!("Costs: `ti-a2a` by {title}"), |report| {
                costs::any_pair(report, &walk(has_friction), EPSILON, "200×");
            });
        }
        for (name, epsilon, target) in [("maze", 0.1, "300×"), ("hills", 0.05, "50×")] {
            report.section(&format!("Hard ground: the {name}, ε = {epsilon}"), |report| {
                let space = benches::surface_at(&format!("expected/hard_terrain/{name}.tif"));
                costs::any_pair(report, &space, epsilon, target);
            });
        }
    });
}
