//! Trips between positions on maps with shape points and any restrictions, and snapping included.

use benches::{Report, bytes, duration, number};
use graph::{Point2, RoadMap, RoadNetwork};
use inpath_oracle::{Detour, InPathOracle, InPathRouter};
use ssad::Search;
use xtask::roads::{nodes, trips};

const POIS: usize = 256;

/// Positions up to 50 m each way from a node, as addresses are.
pub(crate) fn positions(roads: &RoadNetwork, count: usize, seed: u64) -> Vec<Point2> {
    let (points, units) = roads.positions().zip(roads.units()).expect("the roads have positions");
    let near = |(at, node): (u32, graph::NodeId)| {
        let [east, north] = units.scale_at(points[node.index()]);
        let [x, y] =
            [7919, 104_729].map(|stride| f64::from(at.wrapping_mul(stride) % 1009) / 10.09 - 50.0);
        points[node.index()] + Point2::new(x / east, y / north)
    };
    (0..).zip(nodes(roads, count, seed)).map(near).collect()
}

/// Times the queries between positions, and adds their rows.
pub(crate) fn queries(report: &mut Report, router: &InPathRouter, ends: &[Point2], target: &str) {
    let map: &RoadMap = router.map();
    let trips = ends.as_chunks::<2>().0;
    let snap = |&[from, to]: &[Point2; 2]| [map.snap(from).unwrap(), map.snap(to).unwrap()];
    let snapped = Vec::from_iter(trips.iter().map(snap));
    let detour = Detour::percent(10.0).unwrap();
    let mut hits = Vec::new();
    let query = report.time("query", trips, |trip| {
        let [from, to] = snap(trip);
        router.in_path_into(from, to, detour, &mut hits);
    });
    let found: usize =
        snapped.iter().map(|&[from, to]| router.in_path(from, to, detour).len()).sum();
    let each = format!("{} hits a trip", number(found as f64 / trips.len() as f64));
    report.row("A query, with snapping", duration(query), each, target);

    let snapping = report.time("snap", ends, |&end| map.snap(end));
    report.row("Snapping a position", duration(snapping), "", "");
    let distance = report.time("distance", &snapped, |&[from, to]| router.distance(from, to));
    report.row("A distance", duration(distance), "", "");
    let routes = &snapped[..1000];
    let path = report.time("path", routes, |&[from, to]| router.path(from, to));
    let points: usize =
        routes.iter().filter_map(|&[from, to]| Some(router.path(from, to)?.points().len())).sum();
    report.row("A path", duration(path), format!("{} points", points / routes.len()), "");
}

/// The same questions with no index. These are between nodes and know no restrictions, which favours them.
pub(crate) fn searches(report: &mut Report, roads: &RoadNetwork, pois: usize, trip_count: usize) {
    let trips = trips(roads, trip_count, 2);
    let query = crate::labels::dual_dijkstra(report, roads, &nodes(roads, pois, 1), &trips);
    report.row("A query by dual Dijkstra", duration(query), "", "");
    let mut search = Search::new(roads.graph().clone());
    let path = report.time("searched path", &trips, |&(from, to)| search.path(from, to));
    report.row("A path by `ssad::Search`", duration(path), "", "");
}

pub(crate) fn measure(report: &mut Report, roads: &RoadNetwork, map: &RoadMap) {
    let pois = positions(roads, POIS, 1).into_iter().map(|at| map.snap_poi(at).unwrap());
    let router = InPathRouter::builder(map).build(pois).unwrap();
    queries(report, &router, &positions(roads, 100_000, 2), "3 µs");
    searches(report, roads, POIS, 200);

    let size = router.size_in_bytes() + map.size_in_bytes();
    let plain = InPathOracle::builder(roads).build(&nodes(roads, POIS, 1)).unwrap().size_in_bytes();
    let share =
        format!("{} of InPathOracle's ({})", number(size as f64 / plain as f64), bytes(plain));
    report.row("Size, with the map", bytes(size), share, "");
}
