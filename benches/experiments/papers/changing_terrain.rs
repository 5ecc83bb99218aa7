//! UP-Oracle and its two other forms, after a crater, beside the exact search.

use anyhow::{Result, ensure};
use benches::grouped;
use graph::{NodeId, Place, PoiId, TriangleMesh};
use rayon::prelude::*;
use ssad::{GeodesicSurface, Geodesics};
use up_oracle::{UpA2aOracle, UpOracle};
use xtask::{places, terrain};

use super::{EPSILONS, Scale, poi_pairs};
use crate::accuracy::{Accuracy, ROUNDING};
use crate::results::{Measurement, Results, Sweep};
use crate::timing;
use benches::reference::steiner;

const TIMED_QUERIES: u32 = 5000;
const SEARCHES: usize = 40;
/// Answers are checked from this many POIs to all the others.
const SOURCES: usize = 24;

#[derive(Clone, Copy)]
struct Setting {
    epsilon: f64,
    pois: u32,
    faces: u32,
    /// The crater's part of the area, in percent.
    change: f64,
}

pub(super) fn run(scale: Scale) -> Result<Results> {
    let faces = scale.pick(20_000, 100_000);
    let usual = Setting { epsilon: 0.1, pois: scale.pick(100, 250), faces, change: 1.0 };
    let pois = scale.pick([25, 50, 100, 200, 400], [50, 100, 250, 500, 1000]);
    let faces = scale
        .pick([5000, 10_000, 20_000, 40_000, 80_000], [25_000, 50_000, 100_000, 250_000, 500_000]);
    let sweeps = vec![
        Sweep::run("As more error is allowed", "ε", &EPSILONS, |epsilon| {
            measure(Setting { epsilon, ..usual })
        })?,
        Sweep::run("With more POIs", "POIs", &pois, |pois| measure(Setting { pois, ..usual }))?,
        Sweep::run("On a larger terrain", "Faces", &faces, |faces| {
            measure(Setting { faces, ..usual })
        })?,
        Sweep::run("With a larger crater", "Area changed, %", &[0.25, 1.0, 4.0, 16.0], |change| {
            measure(Setting { change, ..usual })
        })?,
    ];
    let setting = format!(
        "A distance on generated mountains, after a crater. Unless swept: ε = {}, {} POIs, {} faces, \
         {}% of the area changed.",
        usual.epsilon,
        usual.pois,
        grouped(usual.faces),
        usual.change
    );
    Ok(Results { title: "Terrain that changes: UP-Oracle", setting, sweeps })
}

fn measure(Setting { epsilon, pois, faces, change }: Setting) -> Result<Vec<Measurement>> {
    let side = (faces / 2).isqrt() as usize + 1;
    let ground = terrain::fractal(side, side, 30.0, 1);
    let before = TriangleMesh::from_grid(&ground)?;
    let after = TriangleMesh::from_grid(&terrain::crater(&ground, [0.5; 2], change / 100.0))?;
    let timed = poi_pairs(pois, TIMED_QUERIES);
    let pois = places::uniform(&before.clone().into(), pois as usize, 1);
    let exact = exact_distances(&after, &pois)?;
    let measure = |method, build, update, bytes, distance: &(dyn Fn([PoiId; 2]) -> _ + Sync)| {
        let query = timing::query(&timed, |&ends| distance(ends));
        let answers = exact.iter().map(|&(ends, exact)| (distance(ends), exact));
        let accuracy = Accuracy::of_distances(method, epsilon, answers)?;
        let index = Measurement::index(method, build, bytes, query, accuracy);
        anyhow::Ok(Measurement { update: Some(update), ..index })
    };

    let (mut oracle, build) =
        timing::build(|| UpOracle::builder(&before).epsilon(epsilon).build(&pois).unwrap());
    let (_, first_compaction) = timing::build(|| oracle.compact());
    let (_, update) = timing::once(|| oracle.update(&after).unwrap());
    let (compact, compaction) = timing::build(|| oracle.compact());
    let up = measure("up", build, update, oracle.size_in_bytes(), &|[from, to]| {
        oracle.distance(from, to)
    })?;
    let (build, update) = (build + first_compaction, update + compaction);
    let up_compact =
        measure("up-compact", build, update, compact.size_in_bytes(), &|[from, to]| {
            compact.distance(from, to)
        })?;
    drop(oracle);

    let (mut oracle, build) =
        timing::build(|| UpA2aOracle::builder(&before).epsilon(epsilon).build().unwrap());
    let (_, update) = timing::once(|| oracle.update(&after).unwrap());
    let up_a2a = measure("up-a2a", build, update, oracle.size_in_bytes(), &|[from, to]| {
        oracle.distance(pois[from.index()], pois[to.index()])
    })?;

    let mut search = Geodesics::new(&after);
    let searched = timing::query(&timed[..SEARCHES], |[from, to]| {
        search.distance(pois[from.index()], pois[to.index()])
    });
    Ok(vec![up, up_compact, up_a2a, Measurement::baseline("geodesic, no index", searched, None)])
}

/// From fresh sweeps of `mesh`. The oracles use the same search, so its first sweep is itself held
/// against a graph that shares no code with it.
fn exact_distances(mesh: &TriangleMesh, pois: &[Place]) -> Result<Vec<([PoiId; 2], f64)>> {
    let nodes: Vec<NodeId> = pois.iter().filter_map(|poi| poi.node()).collect();
    let surface = GeodesicSurface::new(mesh);
    let row = |search: &mut Geodesics, &from: &NodeId| {
        let mut sweep = search.sweep(from);
        Vec::from_iter(nodes.iter().map(|&to| sweep.finish().distance(to).unwrap()))
    };
    let rows: Vec<Vec<f64>> =
        nodes[..SOURCES].par_iter().map_init(|| Geodesics::new(&surface), row).collect();

    let dense = steiner::distances(mesh, nodes[0]);
    for (&exact, node) in rows[0].iter().zip(&nodes) {
        let dense = dense[node.index()];
        let fits = (exact * (1.0 - ROUNDING)..=exact * (1.0 + steiner::SLACK)).contains(&dense);
        ensure!(fits, "the exact search finds {exact}, and points along the edges give {dense}");
    }

    let mut pairs = Vec::new();
    for (from, row) in (0..).zip(rows) {
        pairs.extend((0..).map(|to| [from, to].map(PoiId::new)).zip(row));
    }
    Ok(pairs)
}
