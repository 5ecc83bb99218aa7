//! The label engine on the nodes of a plain network, beside a plain Dijkstra.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use benches::{Report, best_of, bytes, cost, duration, networks, number, on_threads, times};
use graph::{Graph, NodeId, RoadNetwork};
use inpath_oracle::{Detour, DualDijkstra, InPathOracle};
use xtask::roads::{nodes, trips};

/// The same roads with one arc in thirty missing, so that nothing can be shared between directions.
pub(crate) fn with_one_ways(roads: &RoadNetwork) -> RoadNetwork {
    let arcs = roads.graph().arcs().enumerate().filter(|(at, _)| at % 30 != 0).map(|(_, arc)| arc);
    networks::with_arcs(roads, arcs)
}

/// One full search, with the standard library's heap.
fn dijkstra(graph: &Graph, from: NodeId) -> Vec<u32> {
    let (mut distances, mut open) =
        (vec![u32::MAX; graph.node_count()], BinaryHeap::from([Reverse((0, from))]));
    distances[from.index()] = 0;
    while let Some(Reverse((here, node))) = open.pop() {
        if here == distances[node.index()] {
            for (next, length) in graph.arcs_from(node) {
                if here + (length as u32) < distances[next.index()] {
                    distances[next.index()] = here + length as u32;
                    open.push(Reverse((here + length as u32, next)));
                }
            }
        }
    }
    distances
}

/// The seconds of an in-path query with no index, at a detour of 10%.
pub(crate) fn dual_dijkstra(
    report: &mut Report,
    roads: &RoadNetwork,
    pois: &[NodeId],
    trips: &[(NodeId, NodeId)],
) -> f64 {
    let mut dual = DualDijkstra::new(roads);
    let detour = Detour::percent(10.0).unwrap();
    report.time("dual Dijkstra", trips, |&(from, to)| dual.in_path(from, to, pois, detour))
}

pub(crate) fn measure(report: &mut Report, roads: &RoadNetwork) {
    let (pois, trips, detour) =
        (nodes(roads, 256, 1), trips(roads, 200_000, 2), Detour::percent(10.0).unwrap());
    let build = |pois: &[NodeId]| {
        on_threads(1, || cost(|| InPathOracle::builder(roads).build(pois).unwrap()))
    };
    let (mut oracle, built) = build(&pois);
    let search =
        best_of(3, || pois[..4].iter().map(|&from| dijkstra(roads.graph(), from)[0]).max()).1.cpu
            / 4.0;
    let share =
        |seconds: f64| format!("1/{:.0} of a Dijkstra ({})", search / seconds, duration(search));

    let mut hits = Vec::new();
    let query = report
        .time("query", &trips, |&(from, to)| oracle.in_path_into(from, to, detour, &mut hits));
    report.row("A query", duration(query), share(query), "1/40,000, toward 0.5 µs");
    let (counts, batch) = on_threads(1, || best_of(3, || oracle.count_trips(&trips, detour)));
    let each =
        format!("{} hits a trip", number(counts.iter().sum::<u64>() as f64 / trips.len() as f64));
    report.row("In a batch, on one thread", duration(batch.cpu / trips.len() as f64), each, "");
    let searched = dual_dijkstra(report, roads, &pois, &trips[..20]);
    report.row(
        "The paper's dual Dijkstra",
        duration(searched),
        times(searched / query) + " ours",
        "",
    );

    let distance = report.time("distance", &trips, |&(from, to)| oracle.distance(from, to));
    report.row("A distance", duration(distance), "", "");
    let routes = &trips[..2000];
    let path = report.time("path", routes, |&(from, to)| oracle.path(from, to));
    report.row("A path", duration(path), "", "");
    report.row("Build, one thread", duration(built.cpu), "", "");
    let labels = oracle.labels().size_in_bytes();
    report.row("Labels", bytes(labels), "", "400 MB");
    let each = (oracle.size_in_bytes() - labels) as f64 / (roads.node_count() * pois.len()) as f64;
    report.row("Rows", number(each) + " B a node and POI", "", "8 B");
    let first = cost(|| oracle.add_poi(trips[0].0, None).unwrap()).1.cpu;
    report.row(
        "Adding a POI, with a new shelf",
        duration(first),
        format!("{} Dijkstras", number(first / search)),
        "3",
    );
    drop(oracle);

    let (oracle, built) = build(&nodes(roads, 25_000, 1));
    report.row(
        "25,000 POIs: size",
        bytes(oracle.size_in_bytes()),
        format!("peak {}", bytes(built.peak_bytes)),
        "1 GB",
    );
    let query = report.time("many", &trips[..1000], |&(from, to)| {
        oracle.in_path_into(from, to, detour, &mut hits)
    });
    let each = oracle.count_trips(&trips[..1000], detour).iter().sum::<u64>() / 1000;
    report.row("25,000 POIs: a query", duration(query), format!("{each} hits a trip"), "100 µs");
}
