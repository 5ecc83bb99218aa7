//! The plain search, and RC-Oracle.

use benches::{Report, best_of, bytes, cost, duration, faster, number, on_threads, times};
use graph::{Place, Space};
use petgraph::graph::NodeIndex;
use rc_oracle::RcOracle;
use ssad::{PoiSet, Search};
use xtask::places;

use crate::{EPSILON, algorithm_1, poi_pairs, random_pairs, sweep_seconds};

pub(crate) fn search(report: &mut Report, space: &Space) {
    let (sources, copy) = (places::uniform(space, 3, 1), space.to_petgraph());
    let dijkstra = |from: &Place| {
        let start = NodeIndex::new(from.node().unwrap().index());
        petgraph::algo::dijkstra(&copy, start, None, |arc| *arc.weight()).len()
    };
    let peer = sources.iter().map(|from| best_of(2, || dijkstra(from)).1.cpu).sum::<f64>() / 3.0;
    let sweep = sweep_seconds(report, space, &sources);
    let each = duration(sweep / space.node_count() as f64);
    report.row(
        "A sweep",
        format!("{} ({each} a point)", duration(sweep)),
        format!("{} faster than petgraph's `dijkstra`", times(peer / sweep)),
        "12×, toward 20×",
    );

    let mut search = Search::new(space);
    let pair = report.time("pair", &random_pairs(space, 40), |&(a, b)| search.distance(a, b));
    report.row("A random pair", duration(pair), format!("{} sweeps", number(pair / sweep)), "");
}

pub(crate) fn oracle(report: &mut Report, space: &Space) {
    let (pois, many) = (places::uniform(space, 500, 1), places::uniform(space, 2500, 1));
    let sweep = sweep_seconds(report, space, &pois[..6]);
    let build = |threads: usize, pois: &[Place], epsilon: f64| {
        let builder = || RcOracle::builder(space).epsilon(epsilon);
        on_threads(threads, || best_of(3, || builder().build(pois).unwrap()))
    };
    let in_sweeps = |seconds: f64| format!("{} sweeps", number(seconds / sweep));

    let (oracle, one) = build(1, &pois, EPSILON);
    report.row("Build, one thread", duration(one.cpu), in_sweeps(one.cpu), "60 sweeps");
    let paper = cost(|| algorithm_1::build(space, &pois, EPSILON)).1.cpu;
    report.row("The paper's Algorithm 1", duration(paper), times(paper / one.cpu) + " ours", "6×");
    let two = build(2, &pois, EPSILON).1;
    let speed_up = times(one.wall / two.wall) + " faster";
    report.row("Build, two threads", duration(two.wall), speed_up, "1.7×");
    let large = build(1, &many, EPSILON).1.cpu;
    report.row("Build, 2,500 POIs", duration(large), times(large / one.cpu) + " 500 POIs", "5×");
    let fine = build(1, &pois, 0.1).1.cpu;
    report.row("Build, ε = 0.1", duration(fine), in_sweeps(fine), "");

    let surface = 8 * space.node_bound();
    let beside = format!("{} of surface", bytes(surface));
    report.row("Size", bytes(oracle.size_in_bytes()), beside, "5 MB at 2.5M points");
    report.row("Peak heap, surface included", bytes(two.peak_bytes + surface), "", "300 MB");

    queries(report, &oracle, ["200 ns", "2 µs"]);
}

/// Between 500 POIs, beside the search. The targets are for a distance and for the nearest.
pub(crate) fn queries(report: &mut Report, oracle: &RcOracle, targets: [&str; 2]) {
    let pairs = poi_pairs();
    let pois = PoiSet::new(oracle.space(), oracle.pois()).unwrap();
    let ends = Vec::from_iter(
        pairs[..40].iter().map(|&(a, b)| [a, b].map(|id| oracle.pois()[id.index()])),
    );
    let mut search = Search::new(oracle.space());

    let ours = report.time("distance", &pairs, |&(a, b)| oracle.distance(a, b));
    let plain = report.time("searched distance", &ends, |&[a, b]| search.distance(a, b));
    report.row("A distance", duration(ours), faster(ours, "the search", plain), targets[0]);
    let ours = report.time("nearest", &pairs[..5000], |&(a, _)| oracle.nearest(a, 10));
    let plain =
        report.time("searched nearest", &ends, |&[a, _]| search.nearest(a, &pois, 10).len());
    report.row("10 nearest", duration(ours), faster(ours, "the search", plain), targets[1]);
    let ours = report.time("path", &pairs[..500], |&(a, b)| oracle.path(a, b));
    let plain = report.time("searched path", &ends, |&[a, b]| search.path(a, b));
    report.row("A path", duration(ours), faster(ours, "the search", plain), "");
}
