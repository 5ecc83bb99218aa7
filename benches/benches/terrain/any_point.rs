//! The five oracles that answer from any point, beside the plain search.

use benches::{Report, bytes, cost, duration, number, on_threads, times};
use graph::{Neighbour, Place, PoiId, Space};
use rc_oracle::{RcA2aOracle, SmConOracle, SmQueOracle};
use ssad::{PoiSet, Search};
use ti_oracle::{TiA2aOracle, TiOracle};
use xtask::places;

use crate::sweep_seconds;

/// Random queries, and what the plain search takes for them.
struct Trial<'a> {
    space: &'a Space,
    /// A start, a POI, and another place.
    queries: Vec<(Place, PoiId, Place)>,
    sweep: f64,
    pair: f64,
    nearest: f64,
}

pub(crate) fn compare(report: &mut Report, space: &Space, epsilon: f64) {
    let pois = places::uniform(space, 500, 1);
    let objects = PoiSet::new(space, &pois).unwrap();
    let pairs = (0..).zip(crate::random_pairs(space, 20_000));
    let queries: Vec<_> = pairs.map(|(n, (a, b))| (a, PoiId::new(n % 500), b)).collect();

    let mut search = Search::new(space);
    let pair = report.time("pair", &queries[..100], |q| search.distance(q.0, q.2));
    let nearest = report.time("nearest", &queries[..500], |q| search.nearest(q.0, &objects, 5)[0]);
    report.row("`search`: a distance", duration(pair), "", "");
    report.row("`search`: five nearest", duration(nearest), "", "");
    let sweep = sweep_seconds(report, space, &pois[..6]);
    let trial = Trial { space, queries, sweep, pair, nearest };

    macro_rules! to_poi {
        ($name:literal, $oracle:ident, $targets:expr) => {
            trial.run(
                report,
                ($name, $targets),
                || $oracle::builder(space).epsilon(epsilon).build(&pois).unwrap(),
                $oracle::size_in_bytes,
                |oracle, query| oracle.distance(query.0, query.1),
                |oracle, from| oracle.nearest(from, 5),
            )
        };
    }
    macro_rules! any_pair {
        ($name:literal, $oracle:ident, $targets:expr) => {
            trial.run(
                report,
                ($name, $targets),
                || $oracle::builder(space).epsilon(epsilon).build().unwrap(),
                $oracle::size_in_bytes,
                |oracle, query| oracle.distance(query.0, query.2),
                |oracle, from| oracle.nearest(from, &objects, 5),
            )
        };
    }
    to_poi!("rc-a2p-smcon", SmConOracle, ["As `rc`", "As `rc`", "5×"]);
    to_poi!("rc-a2p-smque", SmQueOracle, ["200 sweeps", "200 B", "1 µs"]);
    to_poi!("ti", TiOracle, ["500 sweeps", "100 B", "10×"]);
    any_pair!("ti-a2a", TiA2aOracle, ["500 sweeps", "100 B", "10×"]);
    any_pair!("rc-a2a", RcA2aOracle, ["5,000 sweeps", "1 kB", "2 µs"]);
}

impl Trial<'_> {
    /// The targets are for the build, the size and a distance, at 250,000 points and ε = 0.25.
    fn run<O: Send>(
        &self,
        report: &mut Report,
        (name, targets): (&str, [&str; 3]),
        build: impl FnOnce() -> O + Send,
        size: impl Fn(&O) -> usize,
        distance: impl Fn(&O, &(Place, PoiId, Place)) -> Option<f64>,
        nearest: impl Fn(&O, Place) -> Vec<Neighbour>,
    ) {
        let title = |what: &str| format!("`{name}`: {what}");
        let (oracle, built) = on_threads(1, || cost(build));
        let sweeps = format!("{} sweeps", number(built.cpu / self.sweep));
        report.row(&title("build"), duration(built.cpu), sweeps, targets[0]);
        let each = number(size(&oracle) as f64 / self.space.node_count() as f64) + " B a point";
        report.row(&title("size"), each, format!("peak {}", bytes(built.peak_bytes)), targets[1]);

        // Rare searches decide the mean, so take as many queries as fit in about 50 ms.
        let first =
            cost(|| self.queries[..200].iter().filter_map(|q| distance(&oracle, q)).count());
        let count = ((10.0 / first.1.wall) as usize).clamp(200, self.queries.len());
        let one = report.time(&title("distance"), &self.queries[..count], |q| distance(&oracle, q));
        let faster = |search: f64, ours: f64| times(search / ours) + " faster than `search`";
        report.row(&title("a distance"), duration(one), faster(self.pair, one), targets[2]);
        let five = report.time(&title("nearest"), &self.queries[..500], |q| nearest(&oracle, q.0));
        report.row(&title("five nearest"), duration(five), faster(self.nearest, five), "1×");
    }
}
