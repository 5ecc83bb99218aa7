//! What it costs to prove a preferred path, from the quickest scenes to the slowest.

use benches::data::{HOLED_SQUARE, PARKS, TOWNS};
use benches::{Report, cost, duration};
use graph::{Point2, Rect};
use safezone::{Zone, ZoneOracle};
use xtask::zones::{Spread, points};

use crate::{build, round};

/// Each trip is asked once, so the first ones also pay for what the oracle works out when needed.
fn trips(report: &mut Report, name: &str, oracle: &ZoneOracle, area: Rect, count: usize) {
    let ends = points(area, 2 * count, 5);
    let ask = |ends: &[Point2]| cost(|| oracle.path(ends[0], ends[1]).unwrap()).1.cpu;
    let mut seconds: Vec<f64> = ends.chunks_exact(2).map(ask).collect();
    seconds.sort_unstable_by(f64::total_cmp);
    let mean = seconds.iter().sum::<f64>() / count as f64;
    let median = duration(seconds[count / 2]);
    let beside = format!("median {median}, slowest of {count} {}", duration(seconds[count - 1]));
    report.row(name, duration(mean), beside, "");
}

fn extent(zones: &[Zone]) -> Rect {
    Rect::around(zones.iter().flat_map(|zone| zone.parts().iter().flatten().flatten().copied()))
        .unwrap()
}

pub(crate) fn run(report: &mut Report) {
    let title = "Preferred: the cost of the proof";
    report.section(&format!("{title}, round {TOWNS}"), |report| {
        let country = Rect::around(TOWNS.load()).unwrap();
        let scattered = build(&round(10_000, Spread::Gaussian), 0.5);
        trips(report, "10,000 discs", &scattered, country, 500);
        trips(report, "The same, ε = 0.002", &scattered.at_epsilon(0.002).unwrap(), country, 40);
    });
    report.section(&format!("{title}, in a square ({HOLED_SQUARE})"), |report| {
        let holed = HOLED_SQUARE.load();
        trips(report, "A square with four holes", &build(&holed, 0.5), extent(&holed), 500);
    });
    report.section(&format!("{title}, among {PARKS}"), |report| {
        let parks = PARKS.load();
        trips(report, "Parks", &build(&parks, 0.5), extent(&parks), 100);
    });
    report.section(&format!("{title}, in a generated crowd"), |report| {
        // Their areas add up to half of the square's.
        let square = Rect { min: Point2::default(), max: Point2::new(1000.0, 1000.0) };
        let crowd: Vec<Zone> =
            points(square, 1000, 1).into_iter().map(|at| Zone::disc(at, 12.6)).collect();
        let crowded = build(&crowd, 0.5);
        trips(report, "1,000 discs that overlap", &crowded, square, 20);
        trips(report, "The same, ε = 0.1", &crowded.at_epsilon(0.1).unwrap(), square, 20);
    });
}
