//! The exact search, beside pygeodesic if that is installed.

use benches::{Report, best_of, bytes, cost, duration, number, python, times};
use graph::{NodeId, Space, TriangleMesh};
use ssad::Geodesics;
use xtask::places;

pub(crate) fn measure(report: &mut Report, mesh: impl Fn() -> TriangleMesh) {
    let from = places::uniform(&mesh().into(), 1, 1)[0].node().unwrap();
    let (mut geodesics, first) = cost(|| {
        let mut geodesics = Geodesics::new(&mesh());
        geodesics.sweep(from).finish();
        geodesics
    });
    let (mesh, windows) = (geodesics.surface().mesh().clone(), geodesics.work());
    let faces = mesh.faces().len() as f64;
    let sweep = best_of(5, || geodesics.sweep(from).finish().radius()).1.cpu;
    let each =
        format!("{} a face, {} windows", duration(sweep / faces), number(windows as f64 / faces));
    report.row("A sweep", duration(sweep), each, "");
    report.row("The first, with preparing the mesh", duration(first.cpu), "", "");
    report.row("Peak heap", bytes(first.peak_bytes), "", "200 MB at 500,000 faces");

    let space = Space::from(&mesh);
    let mut swept = geodesics.sweep(from);
    let total: f64 = space.nodes().filter_map(|to| swept.finish().distance(to)).sum();
    match pygeodesic(&mesh, from) {
        Some([seconds, its_total]) => {
            assert!(
                (total / its_total - 1.0).abs() < 1e-9,
                "the distances differ from pygeodesic's"
            );
            report.row(
                "pygeodesic's sweep",
                duration(seconds),
                times(seconds / sweep) + " ours",
                "12×",
            );
        }
        None => report.row("pygeodesic's sweep", "Not run: `pip install pygeodesic`", "", "12×"),
    }

    let pairs: Vec<_> = places::uniform(&space, 40, 2).chunks(2).map(|p| (p[0], p[1])).collect();
    let all = best_of(2, || pairs.iter().filter_map(|&(a, b)| geodesics.distance(a, b)).count());
    let pair = all.1.cpu / pairs.len() as f64;
    report.row("A random pair", duration(pair), format!("{} sweeps", number(pair / sweep)), "");
}

const SCRIPT: &str = "
import json, sys, time, numpy, pygeodesic.geodesic as g
points, faces, source = json.load(sys.stdin)
solver = g.PyGeodesicAlgorithmExact(numpy.array(points, dtype=float), numpy.array(faces))
start = time.process_time()
distances, _ = solver.geodesicDistances(numpy.array([source]), None)
print(time.process_time() - start, distances.sum())
";

/// The processor seconds of its sweep, without its setup, and the sum of its distances.
fn pygeodesic(mesh: &TriangleMesh, from: NodeId) -> Option<[f64; 2]> {
    let points: Vec<[f64; 3]> = mesh.vertices().iter().map(|&point| point.into()).collect();
    python(SCRIPT, format!("[{points:?}, {:?}, {from}]", mesh.faces()).as_bytes())
}
