//! Real rasters, against the answers of an independent Dijkstra.

use crate::sandbox::{Sandbox, check_paths, column, compare};

pub(crate) const EPSILON: f64 = 0.25;
const TO_POI: &[&str] = &["a2p", "p2p", "nearest5"];
const ANY_PAIR: &[&str] = &["a2a", "a2p", "p2p", "nearest5"];
/// Each kind, and the files that it answers.
pub(crate) const KINDS: [(&str, &[&str]); 7] = [
    ("search", ANY_PAIR),
    ("rc", &["p2p"]),
    ("rc-a2p-smcon", TO_POI),
    ("rc-a2p-smque", TO_POI),
    ("ti", TO_POI),
    ("ti-a2a", ANY_PAIR),
    ("rc-a2a", ANY_PAIR),
];

/// The slowest kinds are each built on only some rasters, to save minutes.
fn check(folder: &str, raster: &str, tolerance: f64, skipped: &[&str]) {
    let sandbox = Sandbox::new();
    sandbox.copy_shared(&format!("data/terrain/{raster}"), raster);
    for name in ["pois", "p2p", "a2p", "a2a", "nearest5"] {
        sandbox.copy_shared(&format!("expected/{folder}/{name}.csv"), name);
    }
    for (kind, files) in KINDS.into_iter().filter(|kind| !skipped.contains(&kind.0)) {
        let epsilon = if kind == "search" { 0.0 } else { EPSILON };
        sandbox.ok(&format!("build {kind} {raster} --pois pois --epsilon {epsilon} -o index"));
        check_answers(&sandbox, files, epsilon, tolerance);
        check_paths(&sandbox, files[0], tolerance);
    }
}

/// Asks `index` the queries of these files, and compares with their column `expected`.
pub(crate) fn check_answers(sandbox: &Sandbox, files: &[&str], epsilon: f64, tolerance: f64) {
    let table = |name: &str| String::from_utf8(sandbox.read(name)).unwrap();
    for queries in files {
        let expected = table(queries);
        let expected = column(&expected, "expected");
        if *queries == "nearest5" {
            let found = sandbox.ok("nearest index nearest5 -k 5");
            let expected: Vec<_> = expected.iter().flat_map(|l| l.split_whitespace()).collect();
            compare(&column(&found, "distance"), &expected, epsilon, tolerance);
        } else {
            let found = sandbox.ok(&format!("distance index {queries}"));
            compare(&column(&found, "distance"), &expected, epsilon, tolerance);
        }
    }
}

#[test]
#[ignore = "needs ORACLES_SHARED"]
fn mackay() {
    check("grid_mackay", "mackay.tif", 1e-6, &["rc-a2a"]);
}

#[test]
#[ignore = "needs ORACLES_SHARED"]
fn rainier() {
    check("grid_rainier", "rainier_2015.tif", 1e-6, &["rc-a2p-smque", "ti"]);
}

#[test]
#[ignore = "needs ORACLES_SHARED"]
fn alps() {
    check("grid_alps", "N46E008.tif", 1e-3, &["rc-a2p-smque", "ti", "rc-a2a"]);
}
