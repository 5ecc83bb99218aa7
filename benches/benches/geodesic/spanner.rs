//! HGSpan beside the greedy spanner, on exact geodesic distances.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use benches::{Report, best_of, cost, duration, on_threads, times};
use graph::TriangleMesh;
use rayon::prelude::*;
use ssad::{GeodesicSurface, Geodesics};
use up_oracle::Spanner;

const EPSILON: f64 = 0.1;

pub(crate) fn compare(report: &mut Report, poi_count: usize) {
    let surface =
        GeodesicSurface::new(&TriangleMesh::from_grid(&crate::resampled(15_000)).unwrap());
    let pois = xtask::places::uniform(&surface.mesh().into(), poi_count, 1);
    let row = |search: &mut Geodesics, &from: &graph::Place| {
        let mut sweep = search.sweep(from);
        pois.iter().map(|to| sweep.finish().distance(to.node().unwrap()).unwrap()).collect()
    };
    let table: Vec<Vec<f64>> = pois.par_iter().map_init(|| Geodesics::new(&surface), row).collect();

    let ours = || Spanner::new(table.len(), EPSILON, |a, b| table[a.index()][b.index()]).unwrap();
    let (spanner, ours) = on_threads(1, || best_of(2, ours));
    report.row("HGSpan", duration(ours.cpu), format!("{} edges", spanner.edges().len()), "");
    for (name, remembers, target) in [
        ("Greedy, a search for each pair", false, "4×, at most 20% more edges"),
        ("Greedy, remembering each search", true, ""),
    ] {
        let (edges, spent) = cost(|| greedy(&table, remembers));
        let beside = format!("{} ours, {edges} edges", times(spent.cpu / ours.cpu));
        report.row(name, duration(spent.cpu), beside, target);
    }
}

/// The number of edges of the greedy spanner. Plain, it runs Dijkstra's algorithm for each pair, and
/// stops at the first path that will do. Otherwise it keeps each search's distances for later pairs.
fn greedy(table: &[Vec<f64>], remembers: bool) -> usize {
    let count = table.len();
    let mut pairs: Vec<_> =
        (0..count).flat_map(|a| (a + 1..count).map(move |b| (table[a][b], a, b))).collect();
    pairs.sort_unstable_by_key(|&(distance, a, b)| (distance.to_bits(), a, b));
    let (mut arcs, mut edges) = (vec![Vec::<(usize, f64)>::new(); count], 0);
    let mut known = vec![vec![f64::INFINITY; count]; if remembers { count } else { 0 }];
    let (mut distances, mut open) = (vec![0.0; count], BinaryHeap::new());
    for (length, a, b) in pairs {
        let limit = (1.0 + EPSILON) * length;
        if remembers && known[a][b].min(known[b][a]) <= limit {
            continue;
        }
        distances.fill(f64::INFINITY);
        distances[a] = 0.0;
        open.clear();
        open.push(Reverse((0, a)));
        while let Some(Reverse((key, node))) =
            open.pop().filter(|_| remembers || distances[b] > limit)
        {
            let here = f64::from_bits(key);
            for &(next, step) in if here == distances[node] { &arcs[node][..] } else { &[] } {
                if here + step < distances[next] && (remembers || here + step <= limit) {
                    distances[next] = here + step;
                    open.push(Reverse((distances[next].to_bits(), next)));
                }
            }
        }
        if remembers {
            known[a].copy_from_slice(&distances);
        }
        if distances[b] > limit {
            arcs[a].push((b, length));
            arcs[b].push((a, length));
            edges += 1;
        }
    }
    edges
}
