//! The block engine, and how it grows.

use benches::{Report, bytes, cost, duration, on_threads};
use graph::{Graph, NodeId, PoiId, RoadNetwork};
use inpath_oracle::{BlockOracle, Detour};
use xtask::roads::{nodes, trips};

const POIS: usize = 8;

pub(crate) fn measure(report: &mut Report, monaco: &RoadNetwork, new_york: &RoadNetwork) {
    let oracle = grow(report, "Monaco", monaco, "10 s a POI");
    let each =
        report.time("look-up", &trips(monaco, 50_000, 2), |&(from, to)| oracle.in_path(from, to));
    report.row("Monaco: a look-up", duration(each / POIS as f64) + " a POI", "", "1 µs");
    for size in [1000, 4000, 16_000, 32_000] {
        grow(report, "New York", &district(new_york, size), "");
    }
}

fn grow(report: &mut Report, name: &str, roads: &RoadNetwork, target: &str) -> BlockOracle {
    let builder = BlockOracle::builder(roads, Detour::percent(10.0).unwrap());
    let (oracle, built) = on_threads(1, || cost(|| builder.build(&nodes(roads, POIS, 1)).unwrap()));
    let pairs =
        (0..POIS as u32).map(|id| oracle.block_pairs(PoiId::new(id)).count()).sum::<usize>() / POIS;
    let size = format!("{pairs} pairs, {}", bytes(8 * pairs));
    report.row(
        &format!("{name}, {} nodes: a POI", roads.node_count()),
        duration(built.cpu / POIS as f64),
        size,
        target,
    );
    oracle
}

/// The `size` nodes that are fewest arcs from one in the middle of the list.
fn district(roads: &RoadNetwork, size: usize) -> RoadNetwork {
    let (mut members, mut numbers) =
        (vec![NodeId::new(roads.node_count() as u32 / 2)], vec![None; roads.node_count()]);
    numbers[members[0].index()] = Some(NodeId::new(0));
    for done in 0..size {
        for (next, _) in roads.graph().arcs_from(members[done]) {
            if members.len() < size && numbers[next.index()].is_none() {
                numbers[next.index()] = Some(NodeId::new(members.len() as u32));
                members.push(next);
            }
        }
    }
    let arcs = roads
        .graph()
        .arcs()
        .filter_map(|(a, b, length)| Some((numbers[a.index()]?, numbers[b.index()]?, length)));
    let positions = members.iter().map(|node| roads.positions().unwrap()[node.index()]);
    let district = RoadNetwork::new(Graph::from_arcs(size, arcs).unwrap()).unwrap();
    district.with_positions(positions, roads.units().unwrap()).unwrap()
}
