//! The block engine, and how it grows.

use benches::{Report, bytes, cost, duration, faster, networks, on_threads};
use graph::{NodeId, PoiId, RoadNetwork};
use inpath_oracle::{BlockOracle, Detour};
use xtask::roads::{nodes, trips};

const POIS: usize = 8;

pub(crate) fn measure(report: &mut Report, roads: &RoadNetwork) {
    let oracle = build(report, roads, "10 s a POI");
    let trips = trips(roads, 50_000, 2);
    let each = report.time("look-up", &trips, |&(from, to)| oracle.in_path(from, to));
    let searched =
        crate::labels::dual_dijkstra(report, roads, &nodes(roads, POIS, 1), &trips[..200]);
    let beside = faster(each, "dual Dijkstra", searched);
    report.row(
        &format!("A look-up, of {POIS} POIs"),
        duration(each / POIS as f64) + " a POI",
        beside,
        "1 µs",
    );
}

pub(crate) fn growth(report: &mut Report, city: &RoadNetwork) {
    for size in [1000, 4000, 16_000, 32_000] {
        build(report, &district(city, size), "");
    }
}

fn build(report: &mut Report, roads: &RoadNetwork, target: &str) -> BlockOracle {
    let builder = BlockOracle::builder(roads, Detour::percent(10.0).unwrap());
    let (oracle, built) = on_threads(1, || cost(|| builder.build(&nodes(roads, POIS, 1)).unwrap()));
    let pairs =
        (0..POIS as u32).map(|id| oracle.block_pairs(PoiId::new(id)).count()).sum::<usize>() / POIS;
    let size = format!("{pairs} pairs, {}", bytes(8 * pairs));
    report.row(
        &format!("{} nodes: a POI", roads.node_count()),
        duration(built.cpu / POIS as f64),
        size,
        target,
    );
    oracle
}

/// The `size` nodes that are fewest arcs from one in the middle of the list.
fn district(roads: &RoadNetwork, size: usize) -> RoadNetwork {
    let mut members = vec![NodeId::new(roads.node_count() as u32 / 2)];
    let mut is_member = vec![false; roads.node_count()];
    is_member[members[0].index()] = true;
    for done in 0..size {
        for (next, _) in roads.graph().arcs_from(members[done]) {
            if members.len() < size && !is_member[next.index()] {
                is_member[next.index()] = true;
                members.push(next);
            }
        }
    }
    networks::part(roads, &members)
}
