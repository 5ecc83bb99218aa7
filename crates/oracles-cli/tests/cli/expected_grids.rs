//! Real rasters, against the answers of an independent Dijkstra.

use serde_json::Value;

use crate::sandbox::{Sandbox, column};

const EPSILON: f64 = 0.25;
const TO_POI: &[&str] = &["a2p", "p2p", "nearest5"];
const ANY_PAIR: &[&str] = &["a2a", "a2p", "p2p", "nearest5"];
/// Each kind, and the files that it answers.
const KINDS: [(&str, &[&str]); 7] = [
    ("search", ANY_PAIR),
    ("rc", &["p2p"]),
    ("rc-a2p-smcon", TO_POI),
    ("rc-a2p-smque", TO_POI),
    ("ti", TO_POI),
    ("ti-a2a", ANY_PAIR),
    ("rc-a2a", ANY_PAIR),
];

/// Checks that each distance is from the expected one to `1 + epsilon` times it.
fn compare(found: &[&str], expected: &[&str], epsilon: f64, tolerance: f64) {
    assert!(found.len() == expected.len() && !found.is_empty());
    for (row, (found, expected)) in (1..).zip(found.iter().zip(expected)) {
        let agree = match (found.parse::<f64>(), expected.parse::<f64>()) {
            (Ok(found), Ok(exact)) => (exact * (1.0 - tolerance)
                ..=exact * (1.0 + epsilon) * (1.0 + tolerance))
                .contains(&found),
            _ => found.is_empty() && expected.is_empty(),
        };
        assert!(agree, "answer {row} is {found:?}, not {expected:?}");
    }
}

fn check(folder: &str, raster: &str, tolerance: f64) {
    let sandbox = Sandbox::new();
    sandbox.copy_shared(&format!("data/terrain/{raster}"), raster);
    for name in ["pois", "p2p", "a2p", "a2a", "nearest5"] {
        sandbox.copy_shared(&format!("expected/{folder}/{name}.csv"), name);
    }
    let table = |name: &str| String::from_utf8(sandbox.read(name)).unwrap();
    for (kind, files) in KINDS {
        let epsilon = if kind == "search" { 0.0 } else { EPSILON };
        sandbox.ok(&format!("build {kind} {raster} --pois pois --epsilon {epsilon} -o index"));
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
        check_paths(&sandbox, files[0], tolerance);
    }
}

/// Measures each path, and compares it with the distance.
fn check_paths(sandbox: &Sandbox, queries: &str, tolerance: f64) {
    let paths: Value = sandbox.ok(&format!("path index {queries}")).parse().unwrap();
    let lengths: Vec<_> = paths["features"]
        .as_array()
        .unwrap()
        .iter()
        .map(|feature| {
            let line = feature["geometry"]["coordinates"].as_array()?;
            Some(length(line, paths["planar"] != true).to_string())
        })
        .map(Option::unwrap_or_default)
        .collect();
    let lengths: Vec<_> = lengths.iter().map(String::as_str).collect();
    let distances = sandbox.ok(&format!("distance index {queries}"));
    compare(&lengths, &column(&distances, "distance"), 0.0, tolerance);
}

fn length(line: &[Value], is_lon_lat: bool) -> f64 {
    let units = if is_lon_lat { graph::Units::LON_LAT } else { graph::Units::METRES };
    let step = |ends: &[Value]| {
        let [from, to] = [0, 1].map(|end| [0, 1, 2].map(|axis| ends[end][axis].as_f64().unwrap()));
        units.ground_length([from[0], from[1]].into(), [to[0], to[1]].into()).hypot(to[2] - from[2])
    };
    line.windows(2).map(step).sum()
}

#[test]
#[ignore = "needs ORACLES_SHARED"]
fn mackay() {
    check("grid_mackay", "mackay.tif", 1e-6);
}

#[test]
#[ignore = "needs ORACLES_SHARED"]
fn rainier() {
    check("grid_rainier", "rainier_2015.tif", 1e-6);
}

#[test]
#[ignore = "needs ORACLES_SHARED"]
fn alps() {
    check("grid_alps", "N46E008.tif", 1e-3);
}
