//! Dear and closed zones on roads, and shapes to avoid that are given with a query.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, column};

/// A street from 1 to 3, and a longer way round by 4 and 5.
const ROADS: &str = "from,to,length,from_x,from_y,to_x,to_y\n\
                     1,2,100,0,0,100,0\n2,1,100,100,0,0,0\n2,3,100,100,0,200,0\n3,2,100,200,0,100,0\n\
                     1,4,50,0,0,0,50\n4,1,50,0,50,0,0\n4,5,200,0,50,200,50\n5,4,200,200,50,0,50\n\
                     5,3,50,200,50,200,0\n3,5,50,200,0,200,50\n";
const POIS: &str = "id,vertex\nmarket,2\nmill,3\nfarm,4\nbarn,5\n";
const FLOOD: &str = "name,wkt\nfar,\"LINESTRING (-1 20, -9 20)\"\n\
                     flood,\"POLYGON ((90 -9, 110 -9, 110 9, 90 9, 90 -9))\"\n";
const TRIP: &str = "--from vertex=1 --to vertex=3";

fn town() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("roads.csv", ROADS).write("pois.csv", POIS);
    sandbox.write("flood.csv", FLOOD);
    sandbox.write("zones.csv", "id,x,y,radius,alpha\nsquare,100,0,10,\nlane,100,50,10,1\n");
    sandbox
}

fn distances(sandbox: &Sandbox, query: &str) -> Vec<String> {
    column(&sandbox.ok(query), "distance").into_iter().map(String::from).collect()
}

#[test]
fn every_kind_on_roads_goes_round_and_says_when_it_cannot() {
    let sandbox = town();
    sandbox.write("places.csv", "vertex\n1\n2\n3\n");
    sandbox.write("wall.csv", "wkt\n\"LINESTRING (50 40, 50 60)\"\n");
    for build in [
        "in-path roads.csv --pois pois.csv",
        "in-path-blocks roads.csv --pois pois.csv --detour 0",
        "zones zones.csv --network roads.csv --alpha 1",
        "zones zones.csv --network roads.csv --alpha 1 --snap node",
    ] {
        sandbox.ok(&format!("build {build} -o index"));
        let ask = |options: &str| distances(&sandbox, &format!("distance index {TRIP} {options}"));
        assert_eq!([ask(""), ask("--avoid flood.csv")], [["200"], ["300"]], "{build}");
        assert_eq!(ask("--avoid flood.csv --avoid wall.csv"), [""]);

        let path: Value =
            sandbox.ok(&format!("path index {TRIP} --avoid flood.csv")).parse().unwrap();
        let line = path["features"][0]["geometry"]["coordinates"].as_array().unwrap();
        assert_eq!(line[1][1].as_f64(), Some(50.0));

        let (matrix, warnings) = sandbox.run("matrix index places.csv --avoid flood.csv", 0);
        assert_eq!(column(&matrix, "distance"), ["0", "", "300", "", "", "", "300", "", "0"]);
        let reason =
            "row 2: there is no path, since the place is in a shape to avoid (flood.csv, row 2)";
        assert!(warnings.contains(reason), "{warnings}");

        let map = sandbox.ok(&format!("plot index {TRIP} --avoid flood.csv -o -"));
        assert!(map.contains("row 1: 300") && map.contains("<title>avoided</title>"));
    }
}

#[test]
fn stops_and_neighbours_are_measured_round_the_shapes() {
    let sandbox = town();
    for kind in ["in-path", "in-path-blocks --detour 0"] {
        sandbox.ok(&format!("build {kind} roads.csv --pois pois.csv -o index"));
        let nearest = sandbox.ok("nearest index --from vertex=1 -k 2 --avoid flood.csv");
        assert_eq!(nearest, "row,rank,id,distance\n1,1,farm,50\n1,2,barn,250\n");
        let within = sandbox.ok("nearest index --from vertex=1 --within 240 --avoid flood.csv");
        assert_eq!(column(&within, "id"), ["farm"]);

        let stops =
            sandbox.ok(&format!("in-path index {TRIP} --detour 0 --along --avoid flood.csv"));
        assert_eq!(stops, "row,id,along\n1,farm,50\n1,barn,250\n1,mill,300\n");

        let via = "path index --from vertex=1 --to vertex=1 --avoid flood.csv --via";
        let path: Value = sandbox.ok(&format!("{via} mill")).parse().unwrap();
        assert_eq!(path["features"][0]["properties"]["distance"].as_f64(), Some(600.0));
        let (_, warnings) = sandbox.run(&format!("{via} market"), 0);
        assert!(warnings.contains("the stop of --via is in a shape to avoid"), "{warnings}");
    }
}

#[test]
fn a_place_beside_a_shape_on_a_touching_arc_is_explained() {
    let sandbox = town();
    sandbox.ok("build in-path roads.csv --pois pois.csv -o index");
    let (table, warnings) =
        sandbox.run("distance index --from 0,10 --to 30,0 --avoid flood.csv", 0);
    assert_eq!(column(&table, "distance"), [""]);
    assert!(warnings.contains("the end is on an arc that touches a shape to avoid"), "{warnings}");
}

#[test]
fn what_cannot_avoid_refuses() {
    let sandbox = Sandbox::with_ramp();
    sandbox.write("flood.csv", FLOOD).write("zones.csv", "x,y,radius\n0,0,1\n");
    sandbox.ok("build zones zones.csv -o plane");
    for index in ["search", "plane"] {
        let query = format!("distance {index} --from 0,0 --to 30,0 --avoid flood.csv");
        sandbox.fails(&query, 1, "only an index on roads takes --avoid");
    }
    sandbox.write("bare.csv", "from,to,length\n1,3,5\n");
    sandbox
        .write("mill.csv", "id,vertex\nmill,3\n")
        .ok("build in-path bare.csv --pois mill.csv -o bare");
    sandbox.fails(
        &format!("path bare {TRIP} --avoid flood.csv"),
        1,
        "bare: the roads have no coordinates",
    );

    let sandbox = town();
    sandbox.fails(
        "build in-path roads.csv --pois pois.csv --avoid flood.csv -o index",
        1,
        "give it with a query",
    );
    sandbox.ok("build in-path roads.csv --pois pois.csv -o index");
    sandbox.write("bad.csv", "wkt\nPOLYGON ((0 0\n");
    sandbox.fails(&format!("path index {TRIP} --avoid bad.csv"), 1, "bad.csv, row 1");
    sandbox.fails(&format!("path index {TRIP} --avoid flood.csv -o flood.csv"), 2, "flood.csv");
}

#[test]
fn zones_may_be_dear_or_closed_in_a_build_or_a_query() {
    let sandbox = town();
    for snap in ["arc", "node"] {
        sandbox.ok(&format!(
            "build zones zones.csv --network roads.csv --snap {snap} --alpha 4 -o index"
        ));
        for (options, cost) in [
            ("", 260.0),
            ("--alpha 0.5", 190.0),
            ("--alpha 7", 300.0),
            ("--alpha inf", 300.0),
            ("--alpha 0 --avoid flood.csv", 300.0),
        ] {
            let found = distances(&sandbox, &format!("distance index {TRIP} {options}"));
            assert!((found[0].parse::<f64>().unwrap() - cost).abs() < 1e-9, "{found:?} {options}");
        }
        let (table, warnings) =
            sandbox.run("distance index --from vertex=1 --to 100,0 --alpha inf", 0);
        assert_eq!(column(&table, "distance"), [""]);
        assert!(warnings.contains("the end is in the closed zone \"square\""), "{warnings}");
        sandbox.fails(&format!("distance index {TRIP} --alpha 1e9"), 1, "or inf to close");
    }
}

#[test]
fn a_file_closes_a_zone_with_the_text_inf() {
    let sandbox = town();
    let point = json!({"type": "Point", "coordinates": [100, 0]});
    let feature =
        json!({"geometry": point, "properties": {"id": "fair", "radius": 10, "alpha": "Infinity"}});
    sandbox.write("zones.geojson", json!({"planar": true, "features": [feature]}).to_string());
    sandbox.write("zones.csv", "id;x;y;radius;alpha\npark;100;0;40;0,5\nfair;100;0;10;INF\n");
    for (file, to_the_fence) in [("zones.geojson", "80"), ("zones.csv", "70")] {
        sandbox.ok(&format!("build zones {file} --network roads.csv -o index"));
        assert_eq!(distances(&sandbox, &format!("distance index {TRIP}")), ["300"]);
        assert_eq!(distances(&sandbox, "distance index --from 0,0 --to 80,0"), [to_the_fence]);
    }
}

#[test]
fn a_level_that_is_not_used_gets_one_warning() {
    let sandbox = town();
    sandbox.write("trips.csv", "from_x,from_y,from_level,to_x,to_y\n0,0,1,9,0\n0,0,2,9,0\n");
    for build in [
        "in-path roads.csv --pois pois.csv",
        "zones zones.csv --network roads.csv",
        "zones zones.csv",
    ] {
        sandbox.ok(&format!("build {build} -o index"));
        for (query, count) in
            [("trips.csv", 1), ("--from 0,0,0 --to 0,0,1", 1), ("--from 0,0 --to 9,0", 0)]
        {
            let (_, warnings) = sandbox.run(&format!("distance index {query}"), 0);
            assert_eq!(warnings.matches("has no levels").count(), count, "{build}: {warnings}");
        }
    }
    sandbox.write("pois.csv", "id,x,y,level\nkiosk,5,0,1\n");
    let (_, warnings) = sandbox.run("build in-path roads.csv --pois pois.csv -o index", 0);
    assert!(warnings.contains("pois.csv: this index has no levels"), "{warnings}");
}
