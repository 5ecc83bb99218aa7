//! Walking time with friction, and `ti-a2a` on hard ground.

use std::hint::black_box;
use std::time::Instant;

use benches::{Report, best_of, bytes, cost, duration, number, on_threads, python, times};
use graph::{CostModel, CostSurface, HeightGrid, Place, Space};
use rc_oracle::RcOracle;
use ssad::Search;
use ti_oracle::TiA2aOracle;
use xtask::{places, terrain};

use crate::{EPSILON, random_pairs, sweep_seconds};

pub(crate) fn walk(grid: &HeightGrid, friction: Option<&HeightGrid>) -> Space {
    let model = CostModel::walking_time();
    let model = friction.map_or(model.clone(), |raster| model.friction(raster));
    CostSurface::new(grid, &model).unwrap().into()
}

pub(crate) fn cover(grid: &HeightGrid) -> HeightGrid {
    terrain::ground_cover(*grid.layout(), 1)
}

pub(crate) fn search(report: &mut Report, grid: &HeightGrid) {
    let friction = cover(grid);
    let (space, pricing) = on_threads(1, || best_of(3, || walk(grid, Some(&friction))));
    let sources = places::uniform(&space, 6, 1);
    let by_length = sweep_seconds(report, &grid.into(), &sources);
    let sweep = sweep_seconds(report, &space, &sources);
    let each = |seconds: f64| duration(seconds / space.node_count() as f64) + " a point";
    report.row("A sweep by length", each(by_length), "", "");
    let beside = format!("{} sweeps by length", number(sweep / by_length));
    report.row("A sweep by walking time, with friction", each(sweep), beside, "3");
    let in_sweeps = format!("{} such sweeps", number(pricing.cpu / sweep));
    report.row("Pricing the surface", duration(pricing.cpu), in_sweeps, "");

    let title = "scikit-image's `MCP_Geometric`";
    match mcp_geometric(&friction, sources[0]) {
        Some(peer) => report.row(title, each(peer), times(peer / sweep) + " ours", "10×"),
        None => report.row(title, "Not run: `pip install scikit-image`", "", "10×"),
    }
}

const SCRIPT: &str = "
import sys, time, numpy, skimage.graph
data = numpy.frombuffer(sys.stdin.buffer.read())
columns, column, row = data[:3].astype(int)
seconds = []
for _ in range(3):
    solver = skimage.graph.MCP_Geometric(data[3:].reshape(-1, columns).copy())
    start = time.process_time()
    costs, _ = solver.find_costs([(row, column)])
    seconds.append(time.process_time() - start)
print(min(seconds), costs[numpy.isfinite(costs)].sum())
";

/// The processor seconds of its sweep, without its setup. It knows no slopes, so its answers are
/// checked against ours on flat ground.
fn mcp_geometric(friction: &HeightGrid, from: Place) -> Option<f64> {
    let layout = *friction.layout();
    let (column, row) = friction.cell(from.node()?)?;
    let header = [layout.columns(), column, row].map(|count| count as f64);
    let values = header.into_iter().chain(friction.heights().map(|value| value.unwrap_or(-1.0)));
    let [seconds, in_cells] = python(SCRIPT, &Vec::from_iter(values.flat_map(f64::to_ne_bytes)))?;

    let flat = HeightGrid::with_layout(layout, friction.heights().map(|_| 0.0)).unwrap();
    let flat =
        Space::from(CostSurface::new(flat, &CostModel::length().friction(friction)).unwrap());
    let mut search = Search::new(&flat);
    let mut sweep = search.sweep(from);
    let total: f64 = flat.nodes().filter_map(|to| sweep.finish().distance(to)).sum();
    let ratio = total / (in_cells * layout.spacing().x);
    assert!((ratio - 1.0).abs() < 1e-6, "the costs differ from scikit-image's");
    Some(seconds)
}

pub(crate) fn oracle(report: &mut Report, space: &Space) {
    let pois = places::uniform(space, 500, 1);
    let sweep = sweep_seconds(report, space, &pois[..6]);
    let build = || RcOracle::builder(space).epsilon(EPSILON).build(&pois).unwrap();
    let (oracle, built) = on_threads(1, || best_of(2, build));
    let in_sweeps = format!("{} such sweeps", number(built.cpu / sweep));
    report.row("Build, one thread", duration(built.cpu), in_sweeps, "130");
    report.row("Size", bytes(oracle.size_in_bytes()), "", "");
    crate::pois::queries(report, &oracle, ["250 ns", ""]);
}

pub(crate) fn any_pair(report: &mut Report, space: &Space, epsilon: f64, target: &str) {
    let pairs = random_pairs(space, 20_000);
    let sweep = sweep_seconds(report, space, &places::uniform(space, 6, 1));
    let mut search = Search::new(space);
    let searched = report.time("pair", &pairs[..100], |&(a, b)| search.distance(a, b));
    report.row("`search`: a distance", duration(searched), "", "");

    let build = || TiA2aOracle::builder(space).epsilon(epsilon).build().unwrap();
    let (oracle, built) = on_threads(1, || cost(build));
    report.row("Build", duration(built.cpu), format!("{} sweeps", number(built.cpu / sweep)), "");
    let each = number(oracle.size_in_bytes() as f64 / space.node_count() as f64) + " B a point";
    report.row("Size", each, format!("peak {}", bytes(built.peak_bytes)), "250 B");
    let mean = report.time("distance", &pairs, |&(a, b)| oracle.distance(a, b));
    report.row(
        "A distance",
        duration(mean),
        times(searched / mean) + " faster than `search`",
        target,
    );

    // Each query's quicker run of two, which leaves out the machine's own pauses.
    let once = |&(a, b): &(Place, Place)| {
        let start = Instant::now();
        black_box(oracle.distance(a, b));
        start.elapsed().as_secs_f64()
    };
    let first: Vec<f64> = pairs.iter().map(once).collect();
    let mut seconds: Vec<f64> =
        pairs.iter().zip(first).map(|(pair, first)| once(pair).min(first)).collect();
    seconds.sort_unstable_by(f64::total_cmp);
    let percentile = |percent: usize| duration(seconds[(seconds.len() - 1) * percent / 100]);
    let others = format!("median {}, slowest {}", percentile(50), percentile(100));
    report.row("The 99th percentile", percentile(99), others, "");
    report.row(
        "Pairs that need a search",
        number(100.0 * oracle.search_share(pairs.len())) + "%",
        "",
        "",
    );
    let path = report.time("path", &pairs[..2000], |&(a, b)| oracle.path(a, b));
    report.row("A path", duration(path), "", "");
}
