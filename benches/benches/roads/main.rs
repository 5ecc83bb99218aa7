//! Routers, distance labels, and the in-path engines.

mod avoiding;
mod blocks;
mod country;
mod extracts;
mod labels;
mod peers;
mod router;

use benches::Report;
use graph::RoadNetwork;

fn roads(name: &str) -> RoadNetwork {
    let file = benches::shared("data/roads").join(name);
    oracles_io::roads::read(file, &Default::default()).expect("real data opens").network
}

fn main() {
    Report::run(|report| {
        let new_york = || roads("new_york.gr.gz");
        let one_way = || labels::with_one_ways(&new_york());
        report.section("Router, New York", |report| router::measure(report, &new_york()));
        report.section("Router, one-way streets", |report| router::measure(report, &one_way()));
        report.section("Avoiding areas, New York", |report| avoiding::measure(report, &new_york()));
        report.section("Extracts of OpenStreetMap", extracts::measure);
        report.section("A country", country::measure);
        report.section("Labels, New York", |report| labels::measure(report, &new_york()));
        report.section("Labels, one-way streets", |report| labels::measure(report, &one_way()));
        report
            .section("Blocks", |report| blocks::measure(report, &roads("monaco.gr"), &new_york()));
    });
}
