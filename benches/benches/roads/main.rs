//! Distance labels, and the in-path engines.

mod blocks;
mod labels;

use benches::Report;
use graph::RoadNetwork;

fn roads(name: &str) -> RoadNetwork {
    let file = benches::shared("data/roads").join(name);
    oracles_io::roads::read(file, &Default::default()).expect("real data opens").network
}

fn main() {
    Report::run(|report| {
        let new_york = || roads("new_york.gr.gz");
        report.section("Labels, New York", |report| labels::measure(report, &new_york(), true));
        report.section("Labels, one-way streets", |report| {
            labels::measure(report, &labels::with_one_ways(&new_york()), false);
        });
        report
            .section("Blocks", |report| blocks::measure(report, &roads("monaco.gr"), &new_york()));
    });
}
