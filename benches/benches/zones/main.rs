//! Safe and preferred zones, in the plane and on roads.

mod crowds;
mod improved_naive;
mod preferred;

use benches::data::{CITY_WITH_ZONES, TOWNS};
use benches::reference::discs::{preferred_cost, safe_cost};
use benches::{Report, best_of, bytes, cost, duration, faster, number, on_threads, times};
use graph::{Point2, Rect, Units};
use petgraph::graph::{DiGraph, NodeIndex};
use safezone::{RoadZoneOracle, Zone, ZoneOracle, ZoneRouter, Zones};
use xtask::zones::{Spread, discs, points, polygons};

fn build(zones: &[Zone], alpha: f64) -> ZoneOracle {
    ZoneOracle::builder(Zones::new(zones.to_vec(), Units::METRES).unwrap())
        .alpha(alpha)
        .build()
        .unwrap()
}

/// Returns the seconds of the build and of a path.
fn measure(
    report: &mut Report,
    name: &str,
    zones: &[Zone],
    alpha: f64,
    targets: [&str; 2],
) -> [f64; 2] {
    let (oracle, built) = best_of(if zones.len() > 50_000 { 1 } else { 3 }, || build(zones, alpha));
    let facts =
        format!("{} edges, peak {}", number(oracle.edge_count() as f64), bytes(built.peak_bytes));
    report.row(&format!("{name}: build"), duration(built.wall), facts, targets[0]);
    let ends = points(Rect::around(TOWNS.load()).unwrap(), 200, 5);
    let trips: Vec<_> = ends.chunks_exact(2).collect();
    let query = report.time(name, &trips, |ends| oracle.path(ends[0], ends[1]));
    let beside =
        plain_search(zones, alpha, &trips[..5]).map(|it| faster(query, "a plain search", it));
    report.row(&format!("{name}: a path"), duration(query), beside.unwrap_or_default(), targets[1]);
    [built.wall, query]
}

/// The seconds of a query with no index. `None` unless the zones are discs, and not too many.
fn plain_search(zones: &[Zone], alpha: f64, trips: &[&[Point2]]) -> Option<f64> {
    let discs: Vec<_> = zones.iter().map(Zone::as_disc).collect::<Option<_>>()?;
    let ask = |ends: &&[Point2]| match alpha {
        0.0 => safe_cost(&discs, [ends[0], ends[1]]),
        _ => preferred_cost(&discs, alpha, [ends[0], ends[1]]),
    };
    let all = || cost(|| trips.iter().map(ask).sum::<f64>()).1.cpu / trips.len() as f64;
    (discs.len() <= 10_000).then(all)
}

fn round(count: usize, spread: Spread) -> Vec<Zone> {
    discs(&TOWNS.load(), count, spread, 1).into_iter().map(Zone::from).collect()
}

fn shapes(report: &mut Report, count: usize, alpha: f64, targets: [&str; 2]) {
    let of_discs = measure(report, "Discs", &round(count, Spread::Gaussian), alpha, targets);
    let ragged = polygons(&discs(&TOWNS.load(), count, Spread::Gaussian, 1), 10, 1);
    let of_polygons = measure(report, "Polygons", &ragged, alpha, ["", ""]);
    let [build, query] = [0, 1].map(|at| times(of_polygons[at] / of_discs[at]));
    report.row("Polygons over discs", format!("build {build}, path {query}"), "", "5×");
}

fn baseline(report: &mut Report, count: usize) {
    let (plain, zones) =
        (discs(&TOWNS.load(), count, Spread::Gaussian, 1), round(count, Spread::Gaussian));
    let (oracle, ours) = on_threads(1, || best_of(3, || build(&zones, 0.0)));
    let (edges, theirs) = cost(|| improved_naive::edge_count(&plain));
    let beside = format!(
        "{} as long; {edges} edges and ours {}",
        times(theirs.cpu / ours.cpu),
        oracle.edge_count()
    );
    report.row(&format!("{count} discs, each on one thread"), duration(theirs.cpu), beside, "100×");
}

fn on_roads(report: &mut Report, alpha: f64) {
    let (roads, zones) = CITY_WITH_ZONES.load();
    let (oracle, built) =
        cost(|| RoadZoneOracle::builder(&zones, &roads).alpha(alpha).build().unwrap());
    let facts =
        format!("{} edges, {}", number(oracle.edge_count() as f64), bytes(oracle.size_in_bytes()));
    report.row(&format!("α = {alpha}: build"), duration(built.wall), facts, "");
    let priced = DiGraph::<(), f64>::from_edges(
        oracle.priced_arcs().map(|(from, to, cost)| (from.get(), to.get(), cost)),
    );
    let trips = xtask::roads::trips(&roads, 60, 3);
    let (exact, peer) = best_of(2, || {
        let search = |&(from, to): &(graph::NodeId, graph::NodeId)| {
            let goal = NodeIndex::new(to.index());
            petgraph::algo::dijkstra(&priced, NodeIndex::new(from.index()), Some(goal), |arc| {
                *arc.weight()
            })[&goal]
        };
        trips.iter().map(search).collect::<Vec<_>>()
    });
    let (router, built) = cost(|| {
        let map = graph::RoadMap::new(&roads).unwrap();
        ZoneRouter::builder(&zones, map).alpha(alpha).build().unwrap()
    });
    report.row(
        &format!("α = {alpha}: router's build"),
        duration(built.wall),
        bytes(router.size_in_bytes()),
        "",
    );
    for (&(from, to), exact) in trips.iter().zip(exact) {
        assert!((oracle.distance(from, to).unwrap() - exact).abs() <= 1e-9 * exact);
        assert!((router.distance(from, to).unwrap() - exact).abs() <= 1e-6 * exact);
    }
    let distance =
        report.time(&format!("distance {alpha}"), &trips, |&(from, to)| oracle.distance(from, to));
    let path = report.time(&format!("path {alpha}"), &trips, |&(from, to)| oracle.path(from, to));
    // So few trips would stay in the cache.
    let many = xtask::roads::trips(&roads, 2000, 3);
    let routed =
        report.time(&format!("routed {alpha}"), &many, |&(from, to)| router.distance(from, to));
    let route = report.time(&format!("route {alpha}"), &many, |&(from, to)| router.path(from, to));
    for (what, seconds) in [
        ("a distance", distance),
        ("a path", path),
        ("router's distance", routed),
        ("router's path", route),
    ] {
        let beside = format!("petgraph {} as long", times(peer.cpu / trips.len() as f64 / seconds));
        report.row(&format!("α = {alpha}: {what}"), duration(seconds), beside, "10×");
    }
}

fn main() {
    Report::run(|report| {
        report.section(&format!("Safe, 10,000 zones round {TOWNS}"), |report| {
            shapes(report, 10_000, 0.0, ["0.5 s", "1 ms"]);
            measure(report, "Uniform discs", &round(10_000, Spread::Uniform), 0.0, ["", ""]);
            measure(report, "Zipf discs", &round(10_000, Spread::Zipf), 0.0, ["", ""]);
        });
        report.section(&format!("Preferred at α = 0.5, 10,000 zones round {TOWNS}"), |report| {
            shapes(report, 10_000, 0.5, ["", "5 ms"])
        });
        preferred::run(report);
        report.long_section(&format!("Large, 160,000 safe zones round {TOWNS}"), |report| {
            shapes(report, 160_000, 0.0, ["15 s, 500 MB", ""])
        });
        report.section("Crowds and many corners, generated", crowds::run);
        report.section(&format!("The improved naive method, round {TOWNS}"), |report| {
            baseline(report, 2500)
        });
        report.section(&format!("On roads, 192 zones in {CITY_WITH_ZONES}"), |report| {
            [0.25, 0.0].into_iter().for_each(|alpha| on_roads(report, alpha))
        });
    });
}
