//! The kinds that answer from places that are not POIs.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, column};

const TO_POI: [&str; 3] = ["rc-a2p-smcon", "rc-a2p-smque", "ti"];
const ANY_PAIR: [&str; 2] = ["rc-a2a", "ti-a2a"];

#[test]
fn a_poi_may_be_at_either_end() {
    let sandbox = Sandbox::with_ramp();
    sandbox.write("pairs.csv", "from_id,from_x,from_y,to_id,to_x,to_y\nhut,,,,30,0\n,30,0,isle\n");
    for kind in TO_POI.into_iter().chain(ANY_PAIR) {
        sandbox.ok(&format!("build {kind} ramp.asc --pois pois.csv --epsilon 0 -o index"));
        assert_eq!(sandbox.ok("distance index pairs.csv"), "row,distance\n1,50\n2,\n");
        assert_eq!(sandbox.ok("distance index --from 30,0 --to 0,0"), "row,distance\n1,50\n");
        let read: Value = sandbox.ok("path index pairs.csv").parse().unwrap();
        let line = json!([[0.0, 0.0, 0.0], [30.0, 0.0, 40.0]]);
        assert_eq!(read["features"][0]["geometry"]["coordinates"], line);
        let nearest = sandbox.ok("nearest index --from 30,30 -k 9 --category bed");
        assert_eq!(column(&nearest, "id"), ["hut", "'=top"]);
        assert!(sandbox.ok("info index").contains(&format!("kind: {kind}\n")));
    }
}

#[test]
fn only_the_a2a_kinds_do_without_pois() {
    let sandbox = Sandbox::with_ramp();
    for kind in TO_POI {
        sandbox.fails(&format!("build {kind} ramp.asc -o index"), 2, "needs --pois");
        sandbox.ok(&format!("build {kind} ramp.asc --pois pois.csv -o index"));
        sandbox.fails("distance index --from 30,0 --to 30,30", 1, "neither end is a POI");
    }
    for kind in ANY_PAIR {
        sandbox.ok(&format!("build {kind} ramp.asc --epsilon 0 -o index"));
        assert_eq!(sandbox.ok("distance index --from 30,0 --to 30,30"), "row,distance\n1,30\n");
    }
}

#[test]
fn a_build_that_would_not_fit_is_refused() {
    let sandbox = Sandbox::new();
    let header = "ncols 200\nnrows 200\nxllcenter 0\nyllcenter 0\ncellsize 30\n";
    sandbox.write("plain.asc", header.to_owned() + &"1 ".repeat(40_000));
    for kind in ANY_PAIR {
        let build = format!("build {kind} plain.asc --threads 1 --max-memory 3M -o index");
        sandbox.fails(&build, 1, "the build needs about");
        assert!(!sandbox.path("index").exists());
    }
}
