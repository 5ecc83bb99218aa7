//! Zones from lines, and from OpenStreetMap's tags.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, column};

/// A thousandth of a degree along the equator, and along a meridian there, in metres.
const EAST: f64 = 111.319_49;
const NORTH: f64 = 110.574_27;

/// An OPL file of these ways and relations. Node `1xxyy` is that many thousandths of a degree east and
/// north, up to 20.
fn town(elements: &[&str]) -> String {
    let cells = (0..=20).flat_map(|x| (0..=20).map(move |y| (x, y)));
    let nodes = cells.map(|(x, y)| format!("n1{x:02}{y:02} v1 x0.{x:03} y0.{y:03}\n"));
    nodes.collect::<String>() + &elements.join("\n") + "\n"
}

fn cost(sandbox: &Sandbox, from: &str, to: &str) -> f64 {
    let table = sandbox.ok(&format!("distance index --from {from} --to {to}"));
    column(&table, "distance")[0].parse().unwrap()
}

/// The zone that a place is in, given in thousandths of a degree.
fn zone_at(sandbox: &Sandbox, x: f64, y: f64) -> Value {
    let [from, to] = [0.0, 1e-4].map(|step| format!("{},{}", (x + step) / 1e3, y / 1e3));
    let paths: Value = sandbox.ok(&format!("path index --from={from} --to={to}")).parse().unwrap();
    paths["features"][0]["properties"]["legs"][0]["zone"].clone()
}

#[test]
fn lines_have_their_own_width_or_the_builds() {
    let line = |y: i32| json!({"type": "LineString", "coordinates": [[0, y], [100, y]]});
    let both = json!({"type": "MultiLineString", "coordinates": [[[0, 60], [100, 60]], [[0, 80], [100, 80]]]});
    let features = json!([
        {"properties": {"width": 10}, "geometry": line(20)},
        {"properties": {"width": null}, "geometry": line(40)},
        {"properties": {"width": "2"}, "geometry": both},
    ]);
    let sandbox = Sandbox::new();
    sandbox.write("lines.json", json!({"planar": true, "features": features}).to_string());
    sandbox.fails("build zones lines.json -o index", 1, "feature 2: a line is a zone only if");
    sandbox.fails("build zones lines.json --width -1 -o index", 1, "--width must be");
    sandbox.fails(
        "build zones lines.json --tag a=b -o index",
        1,
        "--tag is only for OpenStreetMap",
    );
    sandbox.ok("build zones lines.json --width 4 -o index");
    assert!((cost(&sandbox, "50,0", "50,100") - 82.0).abs() < 1e-4);
    // A width stays in metres.
    sandbox.ok("build zones lines.json --width 4 --units feet -o index");
    assert!((cost(&sandbox, "50,0", "50,20") - (6.096 - 5.0)).abs() < 1e-4);
}

#[test]
fn closed_ways_are_areas_or_lines_by_their_tags() {
    let sandbox = Sandbox::new();
    let ways = [
        "w1 v1 Tleisure=park,barrier=fence Nn10000,n10200,n10202,n10002,n10000",
        "w2 v1 Thighway=cycleway,width=40%20%m Nn10400,n10600,n10602,n10402,n10400",
        "w3 v1 Thighway=cycleway,area=yes Nn10800,n11000,n11002,n10802,n10800",
        "w4 v1 Tleisure=park,area=no,width=wide Nn11200,n11400,n11402,n11202,n11200",
    ];
    sandbox.write("town.opl", town(&ways));
    let build = "build zones town.opl -o index --tag";
    let (_, warnings) = sandbox.run(&format!("{build} leisure=* --tag highway=cycleway,shop=*"), 0);
    assert!(warnings.contains("3 m wide, having a `width` that is no length: way/4"), "{warnings}");
    assert!(warnings.contains("has the tag shop=*"), "{warnings}");
    let middles = [1.0, 5.0, 9.0, 13.0].map(|x| zone_at(&sandbox, x, 1.0));
    assert_eq!(json!(middles), json!(["way/1", null, "way/3", null]));
    assert!((cost(&sandbox, "0.005,0.001", "0.005,0") - (NORTH - 20.0)).abs() < 0.01);
    assert!((cost(&sandbox, "0.013,0.001", "0.013,0") - (NORTH - 1.5)).abs() < 0.01);

    sandbox.ok(&format!("{build} barrier=fence --width 10"));
    assert!((cost(&sandbox, "0.001,0.001", "0.001,0") - (NORTH - 5.0)).abs() < 0.01);
    sandbox.fails(
        &format!("{build} leisure=parc"),
        1,
        "town.opl: no way, multipolygon or route has",
    );
    sandbox.fails(&format!("{build} leisure=park@2"), 1, "opl: zone \"way/1\" has the alpha 2");
    sandbox.fails(&format!("{build} leisure=park@cheap"), 2, "must come an alpha");
    sandbox.fails("build zones town.opl -o index", 1, "with --tag, such as leisure=park");
}

#[test]
fn relations_are_joined_and_nested_whatever_their_roles() {
    let elements = [
        // An outline in three ways, and a second that touches it at a corner.
        "w1 v1 Nn10000,n11000,n11010",
        "w2 v1 Nn10010,n11010",
        "w3 v1 Nn10010,n10000",
        "w4 v1 Nn11010,n11410,n11414",
        "w5 v1 Nn11010,n11014,n11414",
        // A lake, and an island in it.
        "w6 v1 Nn10202,n10802,n10808,n10208,n10202",
        "w7 v1 Nn10404,n10604,n10606,n10406,n10404",
        "w8 v1 Nn11600,n12000,n12004",
        "w9 v1 Nn10020,n10420,n7,n10820,n11220",
        "r1 v1 Ttype=multipolygon,leisure=park Mw7@inner,w4@,w1@outer,w6@,w3@outer,w5@,w2@,w2@",
        "r2 v1 Ttype=multipolygon,leisure=park Mw8@outer,w99@outer",
        "r3 v1 Ttype=multipolygon,leisure=park Mw8@outer",
        "r4 v1 Ttype=route,route=bicycle Mw9@",
        "r5 v1 Ttype=site,leisure=park Mw8@",
    ];
    let sandbox = Sandbox::new();
    sandbox.write("town.opl", town(&elements));
    let (_, warnings) = sandbox.run("build zones town.opl --tag leisure=park,route=* -o index", 0);
    let endings = ["nor lines: relation/5", "close: relation/2; relation/3", "lines: relation/4"];
    assert_eq!(warnings.lines().count(), 3, "{warnings}");
    assert!(warnings.lines().zip(endings).all(|(line, end)| line.ends_with(end)), "{warnings}");
    let zones = [1.0, 3.0, 5.0, 12.0, 15.0].map(|at| zone_at(&sandbox, at, at));
    assert_eq!(json!(zones), json!(["relation/1", null, "relation/1", "relation/1", null]));
    let zones = [2.0, 6.0, 10.0].map(|x| zone_at(&sandbox, x, 20.0));
    assert_eq!(json!(zones), json!(["relation/4", null, "relation/4"]));
}

#[test]
fn overpass_may_give_positions_in_place_of_nodes() {
    let halves = [[[0, 0], [2, 0], [2, 2]], [[0, 0], [0, 2], [2, 2]]];
    let halves = halves.map(|half| half.map(|at| at.map(|step| f64::from(step) / 1e3)));
    let member = |at: usize| {
        let geometry = halves[at].map(|[lon, lat]| json!({"lon": lon, "lat": lat}));
        json!({"type": "way", "ref": at, "role": "outer", "geometry": geometry})
    };
    let tags = json!({"type": "multipolygon", "leisure": "park"});
    let park =
        json!({"type": "relation", "id": 9, "tags": tags, "members": [member(0), member(1)]});
    let member = |at: usize| {
        let nodes = halves[at].map(|[lon, lat]| format!("<nd lat='{lat}' lon='{lon}'/>")).concat();
        format!("<member type='way' ref='{at}' role='outer'>{nodes}</member>")
    };
    let tags = "<tag k='type' v='multipolygon'/><tag k='leisure' v='park'/>";
    let xml = format!("<osm><relation id='9'>{}{}{tags}</relation></osm>", member(0), member(1));
    for download in [json!({"elements": [park]}).to_string(), xml] {
        let sandbox = Sandbox::new();
        sandbox.write("download", download).ok("build zones download --tag leisure=park -o index");
        assert!((cost(&sandbox, "0.0001,0.001", "0.003,0.001") - EAST).abs() < 0.01);
    }
}

#[test]
fn a_cyclist_goes_round_by_the_cycleway() {
    let ways = [
        "w1 v1 Thighway=residential Nn10000,n11000",
        "w2 v1 Thighway=cycleway,lit=yes Nn10000,n10002,n11002,n11000",
    ];
    let sandbox = Sandbox::new();
    sandbox.write("town.opl", town(&ways));
    let build = "build zones town.opl --network town.opl --profile bike -o index";
    sandbox.ok(&format!("{build} --tag highway=cycleway@0.5 --tag lit=yes@0.1"));
    let by_cycleway = 0.5 * (10.0 * EAST + 4.0 * NORTH);
    // Roads may be measured on a sphere.
    assert!((cost(&sandbox, "0,0", "0.01,0") / by_cycleway - 1.0).abs() < 0.003);
    sandbox.ok(&format!("{build} --tag highway=cycleway"));
    assert_eq!(cost(&sandbox, "0,0", "0.01,0"), 0.0);
}
