//! A generated country, whose labels and rows do not fit.

use benches::{Report, bytes, cost, duration, number, on_threads};
use graph::RoadMap;
use inpath_oracle::InPathRouter;

use crate::extracts::{positions, queries, searches};

const NODES: usize = 20_000_000;
const POIS: usize = 5000;

pub(crate) fn measure(report: &mut Report) {
    let roads = xtask::country::country(NODES, 1);
    let pois = positions(&roads, POIS, 1);
    let build = || {
        let map = RoadMap::new(&roads).unwrap();
        InPathRouter::builder(&map).build(pois.iter().map(|&at| map.snap_poi(at).unwrap())).unwrap()
    };
    let (router, built) = on_threads(1, || cost(build));
    let map = router.map();
    let junctions = map.junctions().state_count() as f64 / map.node_count() as f64;
    report.row("Nodes", map.node_count(), format!("{}% junctions", number(100.0 * junctions)), "");
    let peak = format!("peak {}, beside the network", bytes(built.peak_bytes));
    report.row("Build, one thread", duration(built.cpu), peak, "15 min, 10 GB");
    let labelled = number(100.0 * router.router().labelled_share());
    let size = bytes(router.size_in_bytes() + map.size_in_bytes());
    report.row("Size, with the map", size, format!("{labelled}% of the junctions have labels"), "");
    queries(report, &router, &positions(&roads, 20_000, 2), "");
    searches(report, &roads, POIS, 2);

    let (from, to, _) = map.arcs().next().expect("it has roads");
    let closed = on_threads(1, || cost(|| router.with_weights([(from, to, None)]).unwrap())).1;
    report.row(
        "New weights",
        duration(closed.cpu),
        format!("{} of a build", number(closed.cpu / built.cpu)),
        "",
    );
}
