//! UP-Oracle and its any-to-any form through a series of craters.

use benches::{Report, best_of, bytes, cost, duration, faster, number, on_threads, times};
use graph::{FaceId, HeightGrid, Place, PoiId, TriangleMesh};
use oracles_io::index::{self, IndexFile};
use ssad::Geodesics;
use up_oracle::{UpA2aOracle, UpOracle};
use xtask::{places, terrain};

const EPSILON: f64 = 0.1;

/// Adds the crater of this number, from 0. The first is in the middle, where most paths cross.
fn strike(ground: &mut HeightGrid, crater: u32) {
    let centre = [0.618, 0.414].map(|step| 0.1 + 0.8 * (0.5 + step * f64::from(crater)).fract());
    *ground = terrain::crater(ground, centre, 0.01);
}

fn mesh(ground: &HeightGrid) -> TriangleMesh {
    TriangleMesh::from_grid(ground).unwrap()
}

pub(crate) fn pois(report: &mut Report, mut ground: HeightGrid) {
    let (folder, pois) =
        (tempfile::tempdir().unwrap(), places::uniform(&mesh(&ground).into(), 250, 1));
    let file = folder.path().join("index");
    // One thread, so that no time spent waiting for work is counted.
    let (mut oracle, build) = on_threads(1, || {
        cost(|| {
            let oracle = UpOracle::builder(&mesh(&ground)).epsilon(EPSILON).build(&pois).unwrap();
            index::save(&file, "up", &oracle).map(|()| oracle).unwrap()
        })
    });
    let size = std::fs::metadata(&file).unwrap().len() as usize;
    report.row("Build and save", duration(build.cpu), bytes(size) + " stored", "");
    compact(report, &oracle, "at the build");

    for crater in 0..10 {
        strike(&mut ground, crater);
        let (update, spent) = on_threads(1, || {
            cost(|| {
                oracle = IndexFile::open(&file).unwrap().map("up").unwrap();
                let update = oracle.update(&mesh(&ground)).unwrap();
                index::save(&file, "up", &oracle).map(|()| update).unwrap()
            })
        });
        let searches = format!("{} sweeps, {} pairs", update.sweeps, update.pair_searches);
        let measured = format!("{} ({searches})", duration(spent.cpu));
        let beside = times(build.cpu / spent.cpu) + " less than the build";
        report.row(&format!("Load, update {} and save", crater + 1), measured, beside, "25×");
    }
    compact(report, &oracle, "after ten updates");
}

fn compact(report: &mut Report, oracle: &UpOracle, when: &str) {
    let pair_at = |at: u32| (PoiId::new(at / 250), PoiId::new(at % 250));
    let pairs: Vec<_> = (0..50_000).map(|n| pair_at(n * 77_773 % 62_500)).collect();
    let compact = oracle.compact();
    let distance = report.time(when, &pairs, |&(a, b)| compact.distance(a, b));
    let mut search = Geodesics::new(oracle.surface());
    let exact = report.time(&format!("search {when}"), &pairs[..20], |&(a, b)| {
        search.distance(oracle.poi(a)?, oracle.poi(b)?)
    });
    let beside = faster(distance, "the search", exact);
    let distance = format!("a distance in {}, {beside}", duration(distance));
    report.row(&format!("Compact, {when}"), bytes(compact.size_in_bytes()), distance, "5 MB, 5 µs");
}

/// Pairs of places inside faces. They are the same ones on every survey.
fn pairs_on(mesh: &TriangleMesh) -> Vec<[Place; 2]> {
    let inside = |n: u32| {
        let face = n.wrapping_mul(2_654_435_761).rotate_left(n % 13) % mesh.faces().len() as u32;
        mesh.place(FaceId::new(face), [2, 3, 5].map(|modulus| f64::from(1 + n % modulus))).unwrap()
    };
    (0..5000).map(|n| [inside(2 * n), inside(2 * n + 1)]).collect()
}

/// `target` is the saving that an update aims at.
pub(crate) fn any_pair(report: &mut Report, mut ground: HeightGrid, target: &str) {
    let first = mesh(&ground);
    let pairs = pairs_on(&first);
    let mut search = Geodesics::new(&first);
    let sweep = best_of(3, || search.sweep(pairs[0][0]).finish().radius()).1.cpu;
    let exact = report.time("search", &pairs[..40], |&[a, b]| search.distance(a, b));

    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("index");
    let stored_size = || std::fs::metadata(&file).unwrap().len() as f64;
    let ((), build) = on_threads(1, || {
        cost(|| {
            let oracle = UpA2aOracle::builder(&mesh(&ground)).epsilon(EPSILON).build().unwrap();
            index::save(&file, "up-a2a", &oracle).unwrap()
        })
    });
    let sweeps = format!("{} sweeps", number(build.cpu / sweep));
    report.row("Build and save", duration(build.cpu), sweeps, "300 sweeps");
    let fresh_size = stored_size();
    let each = fresh_size / first.vertices().len() as f64;
    report.row("Stored size", bytes(fresh_size as usize), number(each) + " B a vertex", "");

    let load = || -> UpA2aOracle { IndexFile::open(&file).unwrap().map("up-a2a").unwrap() };
    let fresh = load();
    for crater in 0..10 {
        strike(&mut ground, crater);
        let (update, spent) = on_threads(1, || {
            cost(|| {
                let mut oracle = load();
                let update = oracle.update(&mesh(&ground)).unwrap();
                index::save(&file, "up-a2a", &oracle).map(|()| update).unwrap()
            })
        });
        let work = format!("{} paths, {} sweeps", update.mended_paths, update.sweeps);
        let measured = format!("{} ({work})", duration(spent.cpu));
        let beside = times(build.cpu / spent.cpu) + " less than the build";
        report.row(&format!("Load, update {} and save", crater + 1), measured, beside, target);
    }

    let distance = report.time("distance", &pairs, |&[a, b]| fresh.distance(a, b));
    let path = report.time("path", &pairs[..1000], |&[a, b]| fresh.path(a, b));
    for (what, seconds) in [("A distance", distance), ("A path", path)] {
        let beside = times(exact / seconds) + " faster than the search";
        report.row(what, duration(seconds), beside, "10×");
    }
    let worn = load();
    let later = report.time("later", &pairs_on(&mesh(&ground)), |&[a, b]| worn.distance(a, b));
    let slower = times(later / distance) + " as long";
    report.row("A distance, after ten updates", duration(later), slower, "2×");
    let growth = number(100.0 * (stored_size() / fresh_size - 1.0)) + "% more";
    report.row("Stored size, after ten updates", bytes(stored_size() as usize), growth, "25%");
}
