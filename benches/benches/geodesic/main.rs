//! Exact geodesics, and UP-Oracle.

mod search;
mod spanner;
mod updates;

use benches::Report;
use benches::data::{MESH, MOUNTAINS};
use graph::{HeightGrid, TriangleMesh};

/// The mountains, resampled to about this many faces.
fn resampled(faces: usize) -> HeightGrid {
    let points = ((faces as f64 / 2.0).sqrt() + 1.0).powi(2) as usize;
    xtask::terrain::resample(&MOUNTAINS.load(), points)
}

fn main() {
    let [small, large] = ["30,000", "500,000"].map(|faces| format!("{faces} faces of {MOUNTAINS}"));
    Report::run(|report| {
        report.section(&format!("Geodesics, {MESH}"), |report| {
            let space = MESH.load();
            search::measure(report, || space.to_mesh().unwrap());
        });
        report.long_section(&format!("Geodesics, {large}"), |report| {
            let grid = resampled(500_000);
            search::measure(report, || TriangleMesh::from_grid(&grid).unwrap());
        });
        report.section(&format!("UP-Oracle, {small}"), |report| {
            updates::pois(report, resampled(30_000));
        });
        report.long_section(&format!("UP-Oracle, {large}"), |report| {
            updates::pois(report, resampled(500_000));
        });
        report.section(&format!("UP-Oracle-A2A, {small}"), |report| {
            updates::any_pair(report, resampled(30_000), "10×");
        });
        report.long_section(&format!("UP-Oracle-A2A, {large}"), |report| {
            updates::any_pair(report, resampled(500_000), "25×");
        });
        report.section(&format!("HGSpan, 500 POIs on {MOUNTAINS}"), |report| {
            spanner::compare(report, 500);
        });
        report.long_section(&format!("HGSpan, 2,500 POIs on {MOUNTAINS}"), |report| {
            spanner::compare(report, 2500);
        });
    });
}
