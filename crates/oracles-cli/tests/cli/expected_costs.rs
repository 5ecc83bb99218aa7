//! Walking on a real raster, and hard ground, against the answers of an independent Dijkstra.

use std::fmt::Write;

use crate::expected_grids::{EPSILON, KINDS, check_answers};
use crate::sandbox::{Sandbox, column, compare};

const TOLERANCE: f64 = 1e-5;

/// The pairs of `a2p`, from the POI to the place.
fn turned_round(table: &str) -> String {
    let mut pairs = String::from("from_id,to_x,to_y\n");
    let places = column(table, "from_x").into_iter().zip(column(table, "from_y"));
    for (id, (x, y)) in column(table, "to_id").into_iter().zip(places) {
        writeln!(pairs, "{id},{x},{y}").unwrap();
    }
    pairs
}

#[test]
#[ignore = "needs ORACLES_SHARED"]
fn walking_on_st_helens() {
    let sandbox = Sandbox::new();
    sandbox.copy_shared("data/terrain/st_helens_after.tif", "ground.tif");
    for name in ["pois", "p2p", "a2p", "a2a", "nearest5"] {
        sandbox.copy_shared(&format!("expected/walking_st_helens/{name}.csv"), name);
    }
    for name in ["friction.tif", "avoid.geojson"] {
        sandbox.copy_shared(&format!("expected/walking_st_helens/{name}"), name);
    }
    sandbox.write("p2a", turned_round(&String::from_utf8(sandbox.read("a2p")).unwrap()));
    let options = "ground.tif --pois pois --cost time --max-slope 30 --friction friction.tif \
                   --avoid avoid.geojson";
    sandbox.ok(&format!("build search {options} -o exact"));
    let from_pois = sandbox.ok("distance exact p2a");

    for (kind, files) in KINDS {
        let epsilon = if kind == "search" { 0.0 } else { EPSILON };
        sandbox.ok(&format!("build {kind} {options} --epsilon {epsilon} -o index"));
        check_answers(&sandbox, files, epsilon, TOLERANCE);
        if files.contains(&"a2p") {
            let found = sandbox.ok("distance index p2a");
            compare(
                &column(&found, "distance"),
                &column(&from_pois, "distance"),
                epsilon,
                TOLERANCE,
            );
        }
    }
}

fn check_hard_terrain(name: &str, epsilon: f64) {
    let sandbox = Sandbox::new();
    sandbox.copy_shared(&format!("expected/hard_terrain/{name}.tif"), "ground.tif");
    sandbox.copy_shared(&format!("expected/hard_terrain/{name}.csv"), "a2a");
    for (kind, epsilon) in [("search", 0.0), ("ti-a2a", epsilon)] {
        sandbox.ok(&format!("build {kind} ground.tif --epsilon {epsilon} -o index"));
        check_answers(&sandbox, &["a2a"], epsilon, 1e-6);
    }
}

#[test]
#[ignore = "needs ORACLES_SHARED"]
fn maze() {
    check_hard_terrain("maze", 0.1);
}

#[test]
#[ignore = "needs ORACLES_SHARED"]
fn hills() {
    check_hard_terrain("hills", 0.05);
}
