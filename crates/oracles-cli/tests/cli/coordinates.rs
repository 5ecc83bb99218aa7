//! Inputs in other coordinate systems than the index's, and what outputs say of theirs.
//!
//! The figures in other systems are pyproj's.

use serde_json::Value;

use crate::sandbox::{Sandbox, column};

/// The places `a` and `b` are at (420000, 5150000) and 120 m east of it, in UTM zone 32N.
const A: &str = "7.9574284,46.4988180";
const B: &str = "7.9589920,46.4988322";
const FLAT: &str = "ncols 5\nnrows 4\nxllcenter 420000\nyllcenter 5150000\ncellsize 30\n\
                    0 0 0 0 0\n0 0 0 0 0\n0 0 0 0 0\n0 0 0 0 0\n";
const ROADS: &str = "wkt\n\"LINESTRING (420000 5150000, 420120 5150000)\"\n";

fn collection(crs: &str, features: &[(&str, String)]) -> String {
    let features = features.iter().map(|(properties, geometry)| {
        format!(r#"{{"type":"Feature","properties":{{{properties}}},"geometry":{geometry}}}"#)
    });
    let crs = match crs {
        "" => String::new(),
        name => format!(r#""crs":{{"type":"name","properties":{{"name":"{name}"}}}},"#),
    };
    format!(
        r#"{{"type":"FeatureCollection",{crs}"features":[{}]}}"#,
        Vec::from_iter(features).join(",")
    )
}

fn point(at: &str) -> String {
    format!(r#"{{"type":"Point","coordinates":[{at}]}}"#)
}

fn flat() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("flat.asc", FLAT).write("flat.prj", "+proj=utm +zone=32 +datum=WGS84");
    sandbox
}

#[track_caller]
fn assert_starts_at_a(geojson: &str) {
    let collection: Value = geojson.parse().unwrap();
    assert!(collection["crs"].is_null() && collection["planar"].is_null(), "{geojson}");
    let start = &collection["features"][0]["geometry"]["coordinates"][0];
    for (axis, expected) in A.split(',').enumerate() {
        let gap = start[axis].as_f64().unwrap() - expected.parse::<f64>().unwrap();
        assert!(gap.abs() < 1e-6, "{geojson}");
    }
}

#[test]
fn the_same_places_give_the_same_answer_in_any_system() {
    let sandbox = flat();
    let two =
        |crs, a, b| collection(crs, &[(r#""name":"a""#, point(a)), (r#""name":"b""#, point(b))]);
    sandbox.write("beside.prj", "EPSG:2056");
    for (name, content, options) in [
        ("gps.csv", format!("id,lon,lat\na,{A}\nb,{B}"), ""),
        ("dms.csv", "id;lat;lon\na;46°29'55.74''N;E 7 57.4457\nb;46°29'55.80''N;E 7 57.5395".into(), ""),
        ("km.csv", "id,x (km),y_km\na,420,5150\nb,420.12,5150".into(), ""),
        ("qgis.csv", format!("X,Y,id\n{A},a\n{B},b"), "--crs EPSG:4326"),
        ("beside.csv", "id,x,y\na,2639825.6,1149854.1\nb,2639945.7,1149856.5".into(), ""),
        ("srid.csv", "id,wkt\na,SRID=2056;POINT(2639825.6 1149854.1)\nb,SRID=2056;POINT(2639945.7 1149856.5)".into(), ""),
        ("gps.geojson", two("", A, B), ""),
        ("next_zone.geojson", two("EPSG:32633", "-40329.2,5173619.0", "-40209.1,5173609.8"), ""),
    ] {
        sandbox.write(name, content);
        let (_, warnings) = sandbox.run(&format!("build rc flat.asc --pois {name} {options} -o index"), 0);
        assert_eq!(warnings, "", "{name}");
        sandbox.is_apart("a", "420120,5150000", 120.0);
        sandbox.is_apart("420000,5150000", "b", 120.0);
    }
    sandbox.is_apart(A, &format!("{B} --crs EPSG:4326"), 120.0);
    sandbox.is_apart("46.49882N,7.95743E", "b", 120.0);
    sandbox.fails(&format!("distance index --from {A} --to b"), 1, "give EPSG:4326 with --crs");
    sandbox.write("far.geojson", two("EPSG:32633", "420000,5150000", "420120,5150000"));
    let (_, error) = sandbox.run("build rc flat.asc --pois far.geojson -o index", 1);
    assert!(error.contains("EPSG:32633") && error.contains("EPSG:32632"), "{error}");
}

#[test]
fn an_old_datum_is_shifted_and_its_accuracy_is_given() {
    let sandbox = Sandbox::new();
    sandbox.write("old.asc", FLAT.replace("420000", "562615").replace("5150000", "5116385"));
    sandbox
        .write("pairs.csv", "from_lon,from_lat,to_x,to_y\n-122.1896360,46.1999209,562615,5116385");
    sandbox.ok("build search old.asc --crs EPSG:26710 -o index");
    let (answer, warning) = sandbox.run("distance index pairs.csv", 0);
    assert_eq!(column(&answer, "distance"), ["0"]);
    assert!(warning.contains("needs a grid") && warning.contains("about 7 m"), "{warning}");
}

#[test]
fn barriers_and_friction_are_transformed() {
    let sandbox = flat();
    let wall =
        r#"{"type":"LineString","coordinates":[[7.9582119,46.4987351],[7.9582033,46.4991850]]}"#;
    sandbox.write("wall.geojson", collection("", &[("", wall.into())]));
    sandbox.ok("build search flat.asc --avoid wall.geojson -o index");
    sandbox.is_apart("420000,5150000", "420120,5150000", 120.0 * 2f64.sqrt());

    // The cells meet between the second column of the surface and its third.
    sandbox.write(
        "mud.asc",
        "ncols 2\nnrows 1\nxllcorner 7.9380147\nyllcorner 46.49\ncellsize 0.02\n1 3\n",
    );
    sandbox.write("mud.prj", "EPSG:4326").ok("build search flat.asc --friction mud.asc -o index");
    sandbox.is_apart("420000,5150000", "420120,5150000", 30.0 + 60.0 + 90.0 + 90.0);
}

#[test]
fn output_says_what_it_is_in() {
    let sandbox = flat();
    sandbox.ok("build search flat.asc -o index");
    let path = "path index --from 420000,5150000 --to 420120,5150000";
    assert!(sandbox.ok(path).contains("urn:ogc:def:crs:EPSG::32632"));
    assert_starts_at_a(&sandbox.ok(&format!("{path} --lon-lat")));

    // The points of a written track are places again.
    sandbox.ok(&format!("{path} -o route.gpx"));
    let matrix = sandbox.ok("matrix index route.gpx:track_points");
    assert_eq!(column(&matrix, "distance")[..5], ["0", "30", "60", "90", "120"]);

    let table = sandbox.ok("reach index --from 420000,5150000 --lon-lat -o -");
    assert!(column(&table, "lat").iter().all(|latitude| latitude.starts_with("46.49")));

    sandbox.write("unknown.asc", FLAT).ok("build search unknown.asc -o index");
    sandbox.fails(&format!("{path} --lon-lat"), 1, "give it with --crs");
}

#[test]
fn isochrones_in_lon_lat_are_cut_at_the_antimeridian() {
    let sandbox = Sandbox::new();
    sandbox.write("date_line.asc", FLAT.replace("420000", "705868").replace("5150000", "5765288"));
    sandbox.ok("build search date_line.asc --crs EPSG:32660 -o index");
    sandbox.ok("reach index --from 705868,5765288 --bands 500 --lon-lat -o reach.geojson");
    let collection: Value = serde_json::from_slice(&sandbox.read("reach.geojson")).unwrap();
    let parts: Vec<Vec<Vec<[f64; 2]>>> =
        serde_json::from_value(collection["features"][0]["geometry"]["coordinates"].clone())
            .unwrap();
    assert_eq!(parts.len(), 2);
    for corners in parts.iter().map(|rings| &rings[0]) {
        let side = corners[0][0].signum();
        assert!(corners.iter().all(|[x, _]| (179.99..=180.0).contains(&(x * side))), "{corners:?}");
    }
}

#[test]
fn roads_keep_their_system_and_zones_are_put_on_them() {
    let sandbox = Sandbox::new();
    sandbox.write("roads.csv", ROADS).write("gps.csv", format!("id,lon,lat\na,{A}\nb,{B}"));
    sandbox.ok("build in-path roads.csv --crs EPSG:32632 --pois gps.csv -o index");
    assert_starts_at_a(&sandbox.ok("path index --from a --to b --lon-lat"));
    assert!(sandbox.ok("snap index --lon-lat").starts_with("id,lon,lat,moved\na,7.957"));

    sandbox.write("zones.csv", format!("lon,lat,radius (km)\n{A},0.05"));
    sandbox.ok("build zones zones.csv --network roads.csv --crs EPSG:32632 -o index");
    let answer = sandbox.ok("distance index --from 420000,5150000 --to 420120,5150000");
    assert!(
        (column(&answer, "distance")[0].parse::<f64>().unwrap() - 70.0).abs() < 0.02,
        "{answer}"
    );
    sandbox.fails(
        "build zones zones.csv --network roads.csv -o index",
        1,
        "their system with --crs",
    );
}

#[test]
fn zones_know_degrees_from_metres() {
    let sandbox = Sandbox::new();
    for crs in ["urn:ogc:def:crs:EPSG::4674", "EPSG:6668"] {
        sandbox.write("zones.geojson", collection(crs, &[(r#""radius":20"#, point(A))]));
        sandbox.ok("build zones zones.geojson -o index");
        sandbox.is_apart(A, B, 120.0390 - 20.0);
    }
    sandbox.write("xy.csv", format!("X,Y,radius\n{A},20"));
    let (_, warning) = sandbox.run("build zones xy.csv -o index", 0);
    assert!(warning.contains("look like longitude and latitude"), "{warning}");

    sandbox.write(
        "utm.geojson",
        collection("EPSG:32632", &[(r#""radius":20"#, point("420000,5150000"))]),
    );
    sandbox.ok("build zones utm.geojson -o index");
    let (_, warning) = sandbox.run(&format!("distance index --from {A} --to {B}"), 0);
    assert!(warning.contains("look like longitude and latitude"), "{warning}");
}

#[test]
fn a_venue_keeps_its_system() {
    let sandbox = Sandbox::new();
    let hall = r#"{"type":"Polygon","coordinates":[[[419990,5149990],[420130,5149990],[420130,5150010],[419990,5150010]]]}"#;
    sandbox.write(
        "hall.geojson",
        collection("EPSG:32632", &[(r#""kind":"room","id":"hall","level":0"#, hall.into())]),
    );
    sandbox.write("gps.csv", format!("id,lon,lat\na,{A}\nb,{B}"));
    sandbox.ok("build indoor hall.geojson --pois gps.csv -o index");
    assert!(sandbox.ok("path index --from a --to b").contains("EPSG::32632"));
    assert_starts_at_a(&sandbox.ok("path index --from a --to b --lon-lat"));
    assert!(sandbox.ok("convert hall.geojson -o -").contains("EPSG::32632"));
    assert!(sandbox.ok("convert hall.geojson --lon-lat -o -").contains("[[[7.957"));
}

#[test]
fn tables_are_read_as_pandas_and_r_write_them() {
    let sandbox = flat();
    sandbox.write("pois.csv", ",id,x,y\n0,11,420000,5150000\n1,100000,420120,5150000");
    sandbox.ok("build search flat.asc --pois pois.csv -o index");
    sandbox
        .write("pandas.csv", "from_id,from_x,from_y,to_id\n11.0,,,100000.0\n,420030,5150000,11.0");
    sandbox.write("r.csv", "\"\",\"from_id\",\"from_x\",\"from_y\",\"to_id\"\n\"1\",11,NA,NA,1e+05\n\"2\",NA,420030,5150000,11");
    for name in ["pandas.csv", "r.csv"] {
        assert_eq!(
            column(&sandbox.ok(&format!("distance index {name}")), "distance"),
            ["120", "30"]
        );
    }

    sandbox.write("arcs.csv", "from,to,length (km)\n1,2,1.5").write("none.csv", "id,vertex");
    sandbox.ok("build in-path arcs.csv --pois none.csv -o index");
    sandbox.is_apart("vertex=1", "vertex=2", 1500.0);
    sandbox.write("later.csv", "from,to,miles\n1,2,2").ok("update index --weights later.csv");
    sandbox.is_apart("vertex=1", "vertex=2", 3218.688);
}

#[test]
fn a_radius_keeps_its_length_on_a_map_in_feet() {
    let sandbox = Sandbox::new();
    // The trip is 2,000 US survey feet, through the middle of a disc of 100 m.
    sandbox.write("roads.csv", "wkt\n\"LINESTRING (999000 200000, 1001000 200000)\"");
    for (zones, options) in [
        ("x,y,radius_m\n1000000,200000,100", ""),
        ("x,y,radius\n1000000,200000,328.0833", ""),
        ("x,y,radius (km)\n1000000,200000,0.1", "--network roads.csv"),
        ("lon,lat,radius\n-73.94318507,40.71561648,100", "--network roads.csv"),
    ] {
        sandbox.write("zones.csv", zones);
        sandbox.ok(&format!("build zones zones.csv --crs EPSG:2263 {options} -o index"));
        let answer = sandbox.ok("distance index --from 999000,200000 --to 1001000,200000");
        let metres: f64 = column(&answer, "distance")[0].parse().unwrap();
        assert!((metres - 409.6).abs() < 0.02, "{zones}: {metres}");
    }
}

#[test]
fn a_projected_fence_across_the_antimeridian_stays_short() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "fence.csv",
        "wkt\n\"SRID=32760;LINESTRING (819238.4 8118001.5, 819664.7 8117994.9)\"",
    );
    for (west, is_crossed) in [("179.999", true), ("179.899", false)] {
        let header =
            format!("ncols 3\nnrows 2\nxllcenter {west}\nyllcenter -17.0005\ncellsize 0.001");
        sandbox.write("reef.asc", header + "\n0 0 0\n0 0 0\n");
        sandbox.ok("build search reef.asc --crs EPSG:4326 --avoid fence.csv -o index");
        let answer =
            sandbox.ok(&format!("distance index --from {west},-17.0005 --to {west},-16.9995"));
        assert_eq!(answer.ends_with("1,\n"), is_crossed, "{answer}");
    }
}

#[test]
fn degrees_on_an_old_datum_are_not_called_lon_lat() {
    let sandbox = Sandbox::new();
    sandbox.write("roads.csv", "wkt\n\"LINESTRING (-3.7 40.4, -3.69 40.41)\"");
    sandbox.write("pois.csv", "id,lon (°W),lat\na,3.7,40.4").write("pois.prj", "EPSG:4230");
    sandbox.ok("build in-path roads.csv --crs EPSG:4230 --pois pois.csv -o index");
    assert_eq!(sandbox.ok("snap index"), "id,x,y,moved\na,-3.7,40.4,0\n");
}
