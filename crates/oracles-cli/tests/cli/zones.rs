use std::ops::RangeInclusive;

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, column, compare_ratios};

const DISCS: &str = "id,x,y,radius,alpha\n<well>,20,0,10,\ninn,60,0,5,0.2\n";

fn cost(sandbox: &Sandbox, query: &str) -> f64 {
    column(&sandbox.ok(&format!("distance index {query}")), "distance")[0].parse().unwrap()
}

#[test]
fn discs_at_several_prices() {
    let sandbox = Sandbox::new();
    sandbox.write("zones.csv", DISCS).ok("build zones zones.csv --alpha 0.5 -o index");
    assert!((cost(&sandbox, "--from 0,0 --to 100,0") - 82.0).abs() < 1e-9);
    assert!((cost(&sandbox, "--from 0,0 --to inn --alpha 0") - 36.0).abs() < 1e-9);
    sandbox.fails("distance index --from 0,0 --to 9,0 --alpha 0.6", 1, "from 0 to 0.5");

    let paths: Value = sandbox.ok("path index --from 0,0 --to 40,0").parse().unwrap();
    let legs = paths["features"][0]["properties"]["legs"].as_array().unwrap();
    assert_eq!(
        legs.iter().map(|leg| leg["zone"].clone()).collect::<Value>(),
        json!([null, "<well>", null])
    );
    sandbox.ok("plot index --from 0,0 --to 100,0 -o map.svg");
    assert!(String::from_utf8(sandbox.read("map.svg")).unwrap().contains("&lt;well&gt;"));
}

#[test]
fn legs_count_the_points_of_a_cut_at_the_antimeridian() {
    let sandbox = Sandbox::new();
    sandbox.write("zones.csv", "id,lon,lat,radius\nwest,179.9,0,5000\neast,-179.9,0,5000\n");
    sandbox.ok("build zones zones.csv -o index");
    let paths: Value = sandbox.ok("path index --from=179.5,0 --to=-179.5,0").parse().unwrap();
    let path = &paths["features"][0];
    assert_eq!(path["geometry"]["type"], "MultiLineString");
    let parts: Vec<Vec<Vec<f64>>> =
        serde_json::from_value(path["geometry"]["coordinates"].clone()).unwrap();
    assert_eq!((parts.len(), parts[0].last().unwrap()[0], parts[1][0][0]), (2, 180.0, -180.0));

    let points = parts.concat();
    let legs = path["properties"]["legs"].as_array().unwrap();
    // 5 km is 0.0449° of the equator.
    let ends = [179.5, 179.8551, 179.9449, -179.9449, -179.8551, -179.5];
    assert_eq!(legs.len(), 5);
    for (leg, ends) in legs.iter().zip(ends.windows(2)) {
        for (end, expected) in ["from", "to"].into_iter().zip(ends) {
            let longitude = points[leg[end].as_u64().unwrap() as usize][0];
            assert!((longitude - expected).abs() < 1e-4, "{leg}: {longitude}");
        }
    }
}

#[test]
fn a_polygon_of_many_corners_keeps_to_the_memory_limit() {
    let corner = |at: u32| (f64::from(at) / 16_000.0).sin_cos();
    let ring =
        json!({"type": "Polygon", "coordinates": [Vec::from_iter((0..100_000).map(corner))]});
    let sandbox = Sandbox::new();
    sandbox
        .write("ring.json", json!({"planar": true, "features": [{"geometry": ring}]}).to_string());
    sandbox.fails("build zones ring.json --max-memory 20M -o index", 1, "--max-memory is");
    assert!(!sandbox.path("index").exists());
    sandbox.ok("build zones ring.json --max-memory 200M -o index");
    let paths: Value = sandbox.ok("path index --from=-3,0 --to 3,0").parse().unwrap();
    let cost = paths["features"][0]["properties"]["distance"].as_f64().unwrap();
    assert!((cost - 4.0).abs() < 1e-6, "{cost}");
}

#[test]
fn polygons_in_feet_are_repaired_with_a_warning() {
    let bow = json!({"type": "Polygon", "coordinates": [[[0, -10], [40, 10], [40, -10], [0, 10], [0, -10]]]});
    let crs = json!({"properties": {"name": "urn:ogc:def:crs:EPSG::2222"}});
    let file = json!({"crs": crs, "features": [{"properties": {"name": "bow"}, "geometry": bow}]});
    let sandbox = Sandbox::new();
    let (_, warnings) = sandbox
        .write("zones.geojson", file.to_string())
        .run("build zones zones.geojson -o index", 0);
    assert!(warnings.contains("repaired") && warnings.contains("\"bow\", feature 1"), "{warnings}");
    assert!((cost(&sandbox, "--from -50,5 --to 90,5") - 30.48).abs() < 1e-6);
}

#[test]
fn on_roads() {
    let sandbox = Sandbox::new();
    sandbox
        .write("zones.csv", DISCS)
        .write("roads.csv", "from,to,length,from_x,from_y,to_x,to_y\n1,2,200,0,0,100,0\n");
    sandbox.ok("build zones zones.csv --network roads.csv -o index");
    assert!((cost(&sandbox, "--from 0,0 --to 100,0") - 144.0).abs() < 1e-9);
    sandbox.write("globe.csv", "lon,lat,radius\n1,2,30\n");
    sandbox.fails("build zones globe.csv --network roads.csv -o index", 1, "lon/lat");
}

#[test]
fn zones_to_avoid_need_roads() {
    let sandbox = Sandbox::new();
    sandbox.write("zones.csv", DISCS).write("own.csv", "id,x,y,radius,alpha\nbog,0,0,1,inf\n");
    sandbox.fails("build zones zones.csv --alpha 2 -o index", 1, "build with --network");
    sandbox.fails("build zones own.csv -o index", 1, "give the roads with --network");
    sandbox.ok("build zones zones.csv -o index");
    sandbox.fails("distance index --from 0,0 --to 9,0 --alpha inf", 1, "build with --network");
}

#[test]
fn formats_that_are_not_read_are_named() {
    let sandbox = Sandbox::new();
    for (content, format) in [
        ("<FeatureCollection xmlns=\"http://www.opengis.net/gml\"/>", "GML"),
        ("fgb\x03fgb\0", "FlatGeobuf"),
    ] {
        let message = format!("{format} is not read; `ogr2ogr out.gpkg zones` converts it");
        sandbox.write("zones", content).fails("build zones zones -o index", 1, &message);
    }
}

#[test]
fn epsilon_is_kept_and_cannot_be_zero() {
    let sandbox = Sandbox::new();
    sandbox.write("zones.csv", DISCS);
    for (option, epsilon) in [("", 0.01), ("--epsilon 0.2", 0.2), ("--epsilon 0", 0.0001)] {
        sandbox.ok(&format!("build zones zones.csv --alpha 0.5 {option} -o index"));
        assert!(sandbox.ok("info index").contains(&format!("(epsilon = {epsilon})")));
        assert!(cost(&sandbox, "--from 0,0 --to 100,0") <= 82.0 * (1.0 + epsilon));
    }
}

#[test]
fn bad_zones_are_named() {
    let sandbox = Sandbox::new();
    for (table, message) in [
        ("id,x,y,radius\na,0,0,1\nb,0,0,-1\n", "row 2: zone \"b\" has the radius -1"),
        ("id,x,y,radius,alpha\na,0,0,1,2\n", "row 1: zone \"a\" has the alpha 2"),
        ("lon,lat,radius\n35,139,5\n", "may be swapped"),
        ("lon,lat,radius\n0,0,5\n90,0,5\n", "too far from the middle"),
        ("x,y\n0,0\n", "radius"),
    ] {
        sandbox.write("zones.csv", table).fails("build zones zones.csv -o index", 1, message);
    }
    sandbox.write("zones.csv", DISCS).fails(
        "build zones zones.csv --alpha -1 -o index",
        1,
        "--alpha",
    );
}

#[test]
#[ignore = "needs ORACLES_SHARED"]
fn the_expected_costs() {
    const EXACT: RangeInclusive<f64> = 1.0 - 1e-9..=1.0 + 1e-9;
    for (name, zones, options, ratios) in [
        ("towns", "expected/zones_towns/zones.csv", "", EXACT),
        ("dc", "data/zones/dc_recreation_utm.geojson", "", EXACT),
        // The file's costs are upper bounds, from 48 points on each rim. Real lines are up to 1.7% cheaper.
        ("preferred", "expected/zones_preferred/zones.csv", "--alpha 0.5", 0.98..=1.0 + 1e-9),
        (
            "new_york",
            "expected/zones_new_york/zones.csv",
            "--alpha 0.25 --network roads.gr.gz",
            0.999..=1.001,
        ),
    ] {
        let sandbox = Sandbox::new();
        sandbox
            .copy_shared(zones, "zones")
            .copy_shared(&format!("expected/zones_{name}/pairs.csv"), "pairs.csv");
        sandbox
            .copy_shared("data/roads/new_york.gr.gz", "roads.gr.gz")
            .copy_shared("data/roads/new_york.co.gz", "roads.co.gz");
        sandbox.ok(&format!("build zones zones {options} -o index"));
        let (found, expected) = (
            sandbox.ok("distance index pairs.csv"),
            String::from_utf8(sandbox.read("pairs.csv")).unwrap(),
        );
        compare_ratios(&column(&found, "distance"), &column(&expected, "expected"), ratios);
    }
}

#[test]
#[ignore = "needs ORACLES_SHARED"]
fn no_line_in_an_awkward_scene_is_a_hundredth_over_the_expected() {
    for scene in 0..12 {
        let sandbox = Sandbox::new();
        sandbox
            .copy_shared(&format!("expected/zones_awkward/scene{scene}.geojson"), "zones.geojson")
            .copy_shared(&format!("expected/zones_awkward/scene{scene}.csv"), "pairs.csv")
            .ok("build zones zones.geojson -o index");
        let found = sandbox.ok("distance index pairs.csv");
        let expected = String::from_utf8(sandbox.read("pairs.csv")).unwrap();
        // The file's costs are upper bounds, and short trips are far below them.
        compare_ratios(&column(&found, "distance"), &column(&expected, "expected"), 0.0..=1.01);
    }
}

#[test]
#[ignore = "needs ORACLES_SHARED"]
fn parks_work_and_the_whole_world_is_refused() {
    let sandbox = Sandbox::new();
    sandbox
        .copy_shared("data/zones/national-parks.geojson", "parks.geojson")
        .ok("build zones parks.geojson --alpha 0.5 -o index");
    let trip = "--from -77.01,38.92 --to -77.0,38.83";
    let [safe, preferred] =
        ["0", "0.5"].map(|alpha| cost(&sandbox, &format!("{trip} --alpha {alpha}")));
    assert!(0.0 < safe && safe < preferred && preferred < 10_000.0, "{safe} and {preferred}");
    sandbox.copy_shared("data/zones/ne_50m_urban_areas.json", "world.json");
    sandbox.fails("build zones world.json -o index", 1, "use the zones of one region");
}

#[test]
#[ignore = "needs ORACLES_SHARED"]
fn the_expected_penalties_from_a_build_and_from_a_query() {
    let sandbox = Sandbox::new();
    sandbox
        .copy_shared("expected/zones_penalty_monaco/zones.csv", "zones.csv")
        .copy_shared("expected/zones_penalty_monaco/pairs.csv", "pairs.csv")
        .copy_shared("data/roads/monaco.gr", "roads.gr")
        .copy_shared("data/roads/monaco.co", "roads.co");
    let expected = String::from_utf8(sandbox.read("pairs.csv")).unwrap();
    for snap in ["arc", "node"] {
        for (built, asked) in [("4", ""), ("0.5", "--alpha 4"), ("inf", "--alpha 4")] {
            let options = format!("--network roads.gr --snap {snap} --alpha {built}");
            sandbox.ok(&format!("build zones zones.csv {options} -o index"));
            let found = sandbox.ok(&format!("distance index pairs.csv {asked}"));
            let found = column(&found, "distance");
            compare_ratios(&found, &column(&expected, "expected"), 0.995..=1.005);
        }
    }
}
