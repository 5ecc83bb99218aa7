//! Routers, distance labels, and the in-path engines.

mod avoiding;
mod blocks;
mod country;
mod extracts;
mod labels;
mod peers;
mod router;

use benches::Report;
use benches::data::{CITY, DISTRICT, EXTRACTS};

fn main() {
    let one_way = || labels::with_one_ways(&CITY.load());
    Report::run(|report| {
        report.section(&format!("Router, {CITY}"), |report| router::measure(report, &CITY.load()));
        report.section(&format!("Router, one-way streets in {CITY}"), |report| {
            router::measure(report, &one_way());
        });
        report.section(&format!("Avoiding areas, {CITY}"), |report| {
            avoiding::measure(report, &CITY.load());
        });
        for extract in EXTRACTS {
            report.section(&format!("Between positions, {extract}"), |report| {
                let (roads, map) = extract.load();
                extracts::measure(report, &roads, &map);
            });
        }
        report.long_section("A country of 20 million nodes, generated", country::measure);
        report.section(&format!("Labels, {CITY}"), |report| labels::measure(report, &CITY.load()));
        report.section(&format!("Labels, one-way streets in {CITY}"), |report| {
            labels::measure(report, &one_way());
        });
        report.section(&format!("Blocks, {DISTRICT}"), |report| {
            blocks::measure(report, &DISTRICT.load());
        });
        report.section(&format!("Blocks, parts of {CITY}"), |report| {
            blocks::growth(report, &CITY.load());
        });
    });
}
