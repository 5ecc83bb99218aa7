//! Exact geodesics, and UP-Oracle.

mod search;
mod spanner;
mod updates;

use benches::Report;
use graph::{HeightGrid, Space, TriangleMesh};

/// mackay.tif, resampled to about this many faces.
fn mackay(faces: usize) -> HeightGrid {
    let Space::Grid(grid) = benches::surface("mackay.tif") else { panic!("a raster is a grid") };
    xtask::terrain::resample(&grid, ((faces as f64 / 2.0).sqrt() + 1.0).powi(2) as usize)
}

fn main() {
    Report::run(|report| {
        report.section("Geodesics, EP_50373.off", |report| {
            let space = benches::surface("EP_50373.off");
            search::measure(report, || space.to_mesh().unwrap());
        });
        report.section("Geodesics, 500,000 faces", |report| {
            let grid = mackay(500_000);
            search::measure(report, || TriangleMesh::from_grid(&grid).unwrap());
        });
        report.section("UP-Oracle, 30,000 faces", |report| updates::pois(report, mackay(30_000)));
        report.section("UP-Oracle, 500,000 faces", |report| updates::pois(report, mackay(500_000)));
        report.section("UP-Oracle-A2A, 30,000 faces", |report| {
            updates::any_pair(report, mackay(30_000), "10×")
        });
        report.section("UP-Oracle-A2A, 500,000 faces", |report| {
            updates::any_pair(report, mackay(500_000), "25×")
        });
        report.section("HGSpan, 2,500 POIs", spanner::compare);
    });
}
