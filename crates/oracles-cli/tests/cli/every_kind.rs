//! What every kind does alike, on the fixtures' inputs.

use std::fs;

use serde_json::Value;

use crate::fixtures::{rebuilt, transcripts_of};
use crate::sandbox::{Sandbox, column, compare};

/// Runs `check` on an `index` of each kind, beside three `places.csv` that it takes.
fn for_each_kind(check: impl Fn(&str, &Sandbox, [&str; 3])) {
    // The first recipes are the plainest, and all on the same few places.
    for path in transcripts_of(1) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let (header, places) = match name {
            "in-path" | "in-path-blocks" | "zones" | "zones-roads" => {
                ("x,y", ["7.419,43.729", "7.427,43.735", "7.419,43.733"])
            }
            "zones-safe" => ("x,y", ["0,0", "100,10", "35,6"]),
            "indoor" => ("id", ["dairy", "bakery", "remedies"]),
            _ => ("id", ["base", "summit", "Озеро"]),
        };
        let sandbox = rebuilt(&fs::read_to_string(&path).unwrap());
        sandbox.write("places.csv", format!("{header}\n{}\n", places.join("\n")));
        check(name, &sandbox, places);
    }
}

#[test]
fn a_matrix_has_the_distance_of_each_pair() {
    for_each_kind(|name, sandbox, places| {
        let ask = |from, to| sandbox.ok(&format!("distance index --from {from} --to {to}"));
        let singles: Vec<_> =
            places.iter().flat_map(|from| places.map(|to| ask(from, to))).collect();
        let expected: Vec<_> = singles.iter().map(|table| column(table, "distance")[0]).collect();

        let matrix = sandbox.ok("matrix index places.csv");
        assert_eq!(column(&matrix, "from_row").concat(), "111222333", "{name}");
        assert_eq!(column(&matrix, "to_row").concat(), "123123123", "{name}");
        compare(&column(&matrix, "distance"), &expected, 0.0, 1e-6);
        assert_eq!(sandbox.ok("matrix index places.csv --in-memory --threads 1"), matrix, "{name}");
    });
}

#[test]
fn nearest_paths_are_those_of_the_table() {
    for_each_kind(|name, sandbox, _| {
        if name.starts_with("zones") {
            return;
        }
        let table = sandbox.ok("nearest index places.csv -k 2");
        let paths: Value = sandbox.ok("nearest index places.csv -k 2 --paths").parse().unwrap();
        let features = paths["features"].as_array().unwrap();
        assert_eq!(features.len(), 6, "{name}");
        for (feature, line) in features.iter().zip(table.lines().skip(1)) {
            let found = &feature["properties"];
            let id = found["id"].as_str().unwrap();
            let distance = found["distance"].as_f64().unwrap();
            let as_csv = format!("{},{},{id},{distance}", found["row"], found["rank"]);
            assert_eq!(as_csv, line.replace("'=", "="), "{name}");
            assert_eq!(feature["geometry"]["type"], "LineString", "{name}");
        }
    });
}

#[test]
fn a_bad_row_is_skipped_with_its_kept_cells() {
    for_each_kind(|name, sandbox, [from, to, _]| {
        let (header, bad) = match from.contains(',') {
            true => ("from_x,from_y,to_x,to_y", "east,north"),
            false => ("from,to", "nowhere"),
        };
        let rows = format!("{header},trip\n{from},{to},007\n{from},{bad},008\n{from},{to},009\n");
        sandbox.write("pairs.csv", rows).fails("distance index pairs.csv", 1, "pairs.csv, row 2");

        let (table, errors) =
            sandbox.run("distance index pairs.csv --skip-bad-rows --keep trip", 0);
        assert!(errors.starts_with("warning: pairs.csv, row 2"), "{name}: {errors}");
        assert_eq!(column(&table, "trip"), ["007", "008", "009"], "{name}");
        let distances = column(&table, "distance");
        assert!(distances[0].parse::<f64>().is_ok(), "{name}: {table}");
        assert_eq!(distances[1..], ["", distances[0]], "{name}");

        let paths = sandbox.ok("path index pairs.csv --skip-bad-rows --keep trip");
        let features = &paths.parse::<Value>().unwrap()["features"];
        assert_eq!(features[1]["properties"]["trip"], "008", "{name}");
        assert!(features[1]["geometry"].is_null() && features[2]["geometry"].is_object(), "{name}");
    });
}
