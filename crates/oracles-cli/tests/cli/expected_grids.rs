//! Real rasters, against the answers of an independent Dijkstra.

use serde_json::Value;

use crate::sandbox::{Sandbox, column};

const EPSILON: f64 = 0.25;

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
    let table = |name| String::from_utf8(sandbox.read(name)).unwrap();
    sandbox.ok(&format!("build search {raster} --pois pois -o search"));
    sandbox.ok(&format!("build rc {raster} --pois pois --epsilon {EPSILON} -o rc"));

    let exact = ["p2p", "a2p", "a2a"].map(|queries| ("search", queries, 0.0));
    for (kind, queries, epsilon) in exact.into_iter().chain([("rc", "p2p", EPSILON)]) {
        let (found, expected) = (sandbox.ok(&format!("distance {kind} {queries}")), table(queries));
        compare(&column(&found, "distance"), &column(&expected, "expected"), epsilon, tolerance);
    }

    let (found, expected) = (sandbox.ok("nearest search nearest5 -k 5"), table("nearest5"));
    let lists = column(&expected, "expected");
    let expected: Vec<_> = lists.iter().flat_map(|list| list.split_whitespace()).collect();
    compare(&column(&found, "distance"), &expected, 0.0, tolerance);

    let paths: Value = sandbox.ok("path rc p2p").parse().unwrap();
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
    compare(&lengths, &column(&sandbox.ok("distance rc p2p"), "distance"), 0.0, tolerance);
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
