//! The router between nodes, beside two other crates and the labels of every node.

use benches::{Report, best_of, bytes, cost, duration, number, on_threads, times};
use distance_labels::Router;
use graph::{NodeId, RoadMap, RoadNetwork};
use inpath_oracle::{Detour, InPathOracle, InPathRouter};
use xtask::roads::{nodes, trips};

use crate::peers;

type Trip = (NodeId, NodeId);

/// With the map.
const SMALL_INDEX: usize = 40_000_000;

fn beside(ours: f64, name: &str, theirs: f64) -> String {
    format!("{} {name} ({})", times(ours / theirs), duration(theirs))
}

pub(crate) fn measure(report: &mut Report, roads: &RoadNetwork) {
    let pois = nodes(roads, 256, 1);
    let trips = trips(roads, 200_000, 2);
    let routes = &trips[..2000];
    let build = || InPathRouter::builder(RoadMap::new(roads).unwrap()).build(pois.iter().copied());
    let (mut router, built) = on_threads(1, || cost(|| build().unwrap()));
    let plain = InPathOracle::builder(roads).build(&pois).unwrap();
    queries(report, &router, &plain, &trips);

    let fast_paths = peers::fast_paths(report, plain.labels(), routes);
    let cch = peers::cch(report, plain.labels(), routes);
    drop(plain);
    let path = report.time("path", routes, |&(from, to)| router.path(from, to));
    let peers = [("fast_paths'", fast_paths.path), ("cch's", cch.path)];
    let peers = peers.map(|(name, theirs)| beside(path, name, theirs)).join(", ");
    report.row("A path", duration(path), peers, "1/3 of the best");
    report.row(
        "Build",
        duration(built.cpu),
        beside(built.cpu, "fast_paths'", fast_paths.build),
        "2×",
    );
    let rows = router.size_in_bytes() - router.router().size_in_bytes();
    let whole = router.map().size_in_bytes() + router.router().size_in_bytes();
    report.row("Size", bytes(whole), format!("and {} for the POIs", bytes(rows)), "");

    new_weights(report, &router, built.cpu, cch.customise);
    small(report, router.router(), &trips[..20_000], cch.distance);
    let added = on_threads(1, || cost(|| router.add_poi(trips[0].0, None).unwrap())).1;
    report.row("Adding a POI", duration(added.cpu), "", "");
}

/// Each pair is timed in turns, and its quickest are compared.
fn queries(report: &mut Report, router: &InPathRouter, plain: &InPathOracle, trips: &[Trip]) {
    let detour = Detour::percent(10.0).unwrap();
    let agree =
        |&(from, to): &Trip| router.in_path(from, to, detour) == plain.in_path(from, to, detour);
    assert!(trips[..2000].iter().all(agree), "the two engines disagree");
    let mut hits = Vec::new();
    let mut least = [f64::INFINITY; 4];
    for round in 0..3 {
        let name = |what: &str| format!("{what} {round}");
        let seconds = [
            report.time(&name("distance"), trips, |&(from, to)| router.distance(from, to)),
            report.time(&name("plain distance"), trips, |&(from, to)| plain.distance(from, to)),
            report.time(&name("query"), trips, |&(from, to)| {
                router.in_path_into(from, to, detour, &mut hits)
            }),
            report.time(&name("plain query"), trips, |&(from, to)| {
                plain.in_path_into(from, to, detour, &mut hits)
            }),
        ];
        least = std::array::from_fn(|at| least[at].min(seconds[at]));
    }
    let [distance, plain_distance, query, plain_query] = least;
    let name = "InPathOracle's";
    report.row(
        "A distance",
        duration(distance),
        beside(distance, name, plain_distance),
        "1×, toward 120 ns",
    );
    report.row("A query", duration(query), beside(query, name, plain_query), "1×, toward 500 ns");
}

/// Every arc gets up to twice its weight: first alike both ways, and then each way its own.
fn new_weights(report: &mut Report, router: &InPathRouter, build: f64, cch: f64) {
    for (title, skew) in
        [("All new weights, alike both ways", 0), ("All new weights, each way its own", 1)]
    {
        let jammed = |(from, to, weight): (NodeId, NodeId, Option<f64>)| {
            let noise =
                (from.get() + to.get() + skew * from.get()).wrapping_mul(2_654_435_761) >> 24;
            (from, to, weight.map(|weight| (weight * (1.0 + f64::from(noise) / 256.0)).round()))
        };
        let changes = Vec::from_iter(
            router.map().network().graph().arcs().map(|(a, b, it)| jammed((a, b, Some(it)))),
        );
        let update = || router.with_weights(changes.iter().copied()).unwrap().id_count();
        let seconds = on_threads(1, || best_of(3, update)).1.cpu;
        let share = format!("{} of a build", number(seconds / build));
        report.row(
            title,
            duration(seconds),
            format!("{share}, {}", beside(seconds, "cch's", cch)),
            "0.2",
        );
    }
}

fn small(report: &mut Report, full: &Router, trips: &[Trip], cch: f64) {
    // One-way streets need shortcuts in both directions.
    let size = if full.map().junctions().is_symmetric() { SMALL_INDEX } else { 2 * SMALL_INDEX };
    let room = size - full.map().size_in_bytes();
    let router = Router::builder(full.map()).max_memory(room as u64).build().unwrap();
    assert!(trips.iter().all(|&(from, to)| router.distance(from, to) == full.distance(from, to)));
    let labelled =
        format!("{}% of the junctions have labels", number(100.0 * router.labelled_share()));
    report.row(
        "Small: size",
        bytes(router.size_in_bytes() + router.map().size_in_bytes()),
        labelled,
        "40 MB",
    );
    let distance = report.time("small distance", trips, |&(from, to)| router.distance(from, to));
    report.row("Small: a distance", duration(distance), beside(distance, "cch's", cch), "1/5");
    let path = report.time("small path", &trips[..2000], |&(from, to)| router.path(from, to));
    report.row("Small: a path", duration(path), "", "");
}
