//! UP-Oracle through a series of craters.

use benches::{Report, best_of, bytes, cost, duration, number, on_threads, times};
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
                oracle = IndexFile::open(&file).unwrap().load("up").unwrap();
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
    let distance = format!("a distance in {}", duration(distance));
    report.row(&format!("Compact, {when}"), bytes(compact.size_in_bytes()), distance, "5 MB, 5 µs");
}

pub(crate) fn any_pair(report: &mut Report, mut ground: HeightGrid) {
    let first = mesh(&ground);
    let inside = |n: u32| {
        let face = FaceId::new(
            n.wrapping_mul(2_654_435_761).rotate_left(n % 13) % first.faces().len() as u32,
        );
        first.place(face, [2, 3, 5].map(|modulus| f64::from(1 + n % modulus))).unwrap()
    };
    let pairs: Vec<[Place; 2]> = (0..5000).map(|n| [inside(2 * n), inside(2 * n + 1)]).collect();
    let mut search = Geodesics::new(&first);
    let sweep = report.time("sweep", &pairs[..4], |pair| search.sweep(pair[0]).finish().radius());
    let exact = report.time("search", &pairs[..100], |&[a, b]| search.distance(a, b));
    let in_sweeps = |seconds: f64| format!("{} sweeps", number(seconds / sweep));

    let build = || UpA2aOracle::builder(&first).epsilon(EPSILON).build().unwrap();
    let (mut oracle, built) = on_threads(1, || best_of(2, build));
    report.row("Build", duration(built.cpu), in_sweeps(built.cpu), "300 sweeps");
    let each = oracle.size_in_bytes() as f64 / first.vertices().len() as f64;
    report.row("Size", number(each) + " B a vertex", "", "");
    let distance = report.time("distance", &pairs, |&[a, b]| oracle.distance(a, b));
    let path = report.time("path", &pairs[..1000], |&[a, b]| oracle.path(a, b));
    for (what, seconds) in [("A distance", distance), ("A path", path)] {
        report.row(
            what,
            duration(seconds),
            times(exact / seconds) + " faster than the search",
            "10×",
        );
    }
    strike(&mut ground, 0);
    let updated = on_threads(1, || cost(|| oracle.update(&mesh(&ground)).unwrap())).1;
    report.row("Update", duration(updated.cpu), in_sweeps(updated.cpu), "300 sweeps");
}
