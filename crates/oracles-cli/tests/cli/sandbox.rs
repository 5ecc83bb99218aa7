//! A folder to run the command in.

use std::fs;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// Cells of 30 m, with (0, 0) in the south-west. Every row climbs 40 m a cell, so a step east is
/// 50 m long. The last column is an island.
pub(crate) const RAMP: &str = "ncols 5\nnrows 2\nxllcenter 0\nyllcenter 0\ncellsize 30\n\
                               NODATA_value -9\n0 40 80 -9 7\n0 40 80 -9 7\n";
pub(crate) const POIS: &str = "id,x,y,category,keywords\nhut,0,0,bed,warm soup\n\
                               Озеро,0,30,water,cold\n=top,60,0,bed,Cold soup\nisle,120,0,,\n";

pub(crate) struct Sandbox(TempDir);

impl Sandbox {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// Has `ramp.asc`, `pois.csv`, and the indexes `search` and `rc`.
    pub(crate) fn with_ramp() -> Self {
        let sandbox = Self::new();
        sandbox.write("ramp.asc", RAMP).write("pois.csv", POIS);
        sandbox.ok("build search ramp.asc --pois pois.csv -o search");
        sandbox.ok("build rc ramp.asc --pois pois.csv --epsilon 0 -o rc");
        sandbox
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub(crate) fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// Copies a file from the folder that `ORACLES_SHARED` names.
    pub(crate) fn copy_shared(&self, path: &str, name: &str) -> &Self {
        let shared = std::env::var_os("ORACLES_SHARED").expect("ORACLES_SHARED is not set");
        self.write(name, fs::read(PathBuf::from(shared).join(path)).unwrap())
    }

    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_oracles"));
        command.args(arguments.split_whitespace()).current_dir(&self.0);
        command
    }

    /// Standard output and standard error, after checking the exit status.
    #[track_caller]
    pub(crate) fn run(&self, arguments: &str, status: i32) -> (String, String) {
        let output = self.command(arguments).output().unwrap();
        let [out, errors] = [output.stdout, output.stderr].map(|s| String::from_utf8(s).unwrap());
        assert_eq!(output.status.code(), Some(status), "oracles {arguments}\n{errors}");
        (out, errors)
    }

    #[track_caller]
    pub(crate) fn ok(&self, arguments: &str) -> String {
        self.run(arguments, 0).0
    }

    /// Checks the distance on `index` between two places, which `options` may follow, to a millimetre.
    #[track_caller]
    pub(crate) fn is_apart(&self, from: &str, to: &str, expected: impl Into<Option<f64>>) {
        let answer = self.ok(&format!("distance index --from {from} --to {to}"));
        let found = column(&answer, "distance")[0].parse::<f64>().ok();
        let expected = expected.into();
        let is_near = found.zip(expected).map_or(found == expected, |(a, b)| (a - b).abs() < 1e-3);
        assert!(is_near, "from {from} to {to} is {found:?}, not {expected:?}");
    }

    /// The legs of a path on `index`, each as its level, or as its link, mode and last level.
    pub(crate) fn legs(&self, from: &str, to: &str) -> Vec<String> {
        let path: Value = self.ok(&format!("path index --from {from} --to {to}")).parse().unwrap();
        let describe = |leg: &Value| match leg["link"].as_str() {
            Some(link) => {
                format!("{link} by {} to {}", leg["mode"].as_str().unwrap(), leg["to_level"])
            }
            None => leg["level"].to_string(),
        };
        path["features"][0]["properties"]["legs"].as_array().unwrap().iter().map(describe).collect()
    }

    /// Checks that the command prints no result, and an error with `part` in it.
    #[track_caller]
    pub(crate) fn fails(&self, arguments: &str, status: i32, part: &str) {
        let (out, errors) = self.run(arguments, status);
        assert!(out.is_empty() && errors.contains(part), "oracles {arguments}\n{out}{errors}");
    }
}

/// A column of a plain CSV table.
pub(crate) fn column<'a>(table: &'a str, name: &str) -> Vec<&'a str> {
    let mut rows = table.lines().map(|line| line.split(','));
    let at = rows.next().unwrap().position(|title| title == name).unwrap();
    rows.map(|mut row| row.nth(at).unwrap()).collect()
}

/// Checks that each distance is from the expected one to `1 + epsilon` times it.
#[track_caller]
pub(crate) fn compare(found: &[&str], expected: &[&str], epsilon: f64, tolerance: f64) {
    compare_ratios(found, expected, 1.0 - tolerance..=(1.0 + epsilon) * (1.0 + tolerance));
}

/// Checks that each distance over the expected one is among `ratios`.
#[track_caller]
pub(crate) fn compare_ratios(found: &[&str], expected: &[&str], ratios: RangeInclusive<f64>) {
    assert!(found.len() == expected.len() && !found.is_empty());
    for (row, (found, expected)) in (1..).zip(found.iter().zip(expected)) {
        let agree = match (found.parse::<f64>(), expected.parse::<f64>()) {
            (Ok(found), Ok(exact)) => {
                (exact * ratios.start()..=exact * ratios.end()).contains(&found)
            }
            _ => found.is_empty() && expected.is_empty(),
        };
        assert!(agree, "answer {row} is {found:?}, not {expected:?}");
    }
}

/// Measures each path, and compares it with the distance.
pub(crate) fn check_paths(sandbox: &Sandbox, queries: &str, tolerance: f64) {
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
