//! `oracles reach`, and the profiles of paths.

use graph::Space;
use oracles_io::surface::{self, Options, SurfaceFile};
use serde_json::{Value, json};

use crate::sandbox::{RAMP, Sandbox, column, compare};

/// A raster that the command wrote, read as if its values were heights.
fn raster(sandbox: &Sandbox, name: &str) -> (SurfaceFile, Vec<Option<f64>>) {
    let file = surface::read(sandbox.path(name), &Options::default()).unwrap();
    let Space::Grid(grid) = &file.space else { panic!("a raster is a grid") };
    let values = grid.heights().collect();
    (file, values)
}

fn text(sandbox: &Sandbox, name: &str) -> String {
    String::from_utf8(sandbox.read(name)).unwrap()
}

/// The ramp's two rows, with a negative number for no data.
fn cells(values: [i32; 10]) -> [Option<f64>; 10] {
    values.map(|value| (value >= 0).then_some(value.into()))
}

#[test]
fn rasters_have_the_cost_and_the_row_of_the_nearest_place() {
    let sandbox = Sandbox::with_ramp();
    // The second row is off the surface, and the third is empty. None is a POI of `rc`.
    sandbox.write("places.csv", "x,y\n30,30\n900,0\n,\n30,0\n");
    for kind in ["search", "rc"] {
        let command = format!("reach {kind} places.csv -o cost.TIF --nearest rows.tiff");
        sandbox.fails(&command, 1, "places.csv, row 2: ");
        let (_, errors) = sandbox.run(&format!("{command} --skip-bad-rows --stats"), 0);
        assert!(errors.contains("row 2: ") && errors.contains("\"rows\":3}"), "{errors}");
        assert_eq!(raster(&sandbox, "cost.TIF").1, cells([50, 0, 50, -1, -1, 50, 0, 50, -1, -1]));
        assert_eq!(raster(&sandbox, "rows.tiff").1, cells([1, 1, 1, -1, -1, 4, 4, 4, -1, -1]));
    }
    sandbox.ok("reach rc --from hut --within 50 -o near.tif");
    assert_eq!(raster(&sandbox, "near.tif").1, cells([30, -1, -1, -1, -1, 0, 50, -1, -1, -1]));
    sandbox.ok("reach rc --from -100,0 --max-snap 100 --within 0 -o one.tif");
    assert_eq!(raster(&sandbox, "one.tif").1, cells([-1, -1, -1, -1, -1, 0, -1, -1, -1, -1]));
}

#[test]
fn outputs_state_a_system_that_has_no_code() {
    let sandbox = Sandbox::new();
    let wkt = r#"PROJCS["Site grid",GEOGCS["WGS 84"],PROJECTION["Cassini"],UNIT["metre",1]]"#;
    sandbox.write("ramp.asc", RAMP).write("ramp.prj", wkt);
    let input = raster(&sandbox, "ramp.asc").0;
    for kind in ["search", "geodesic", "up-a2a"] {
        sandbox.ok(&format!("build {kind} ramp.asc -o index"));
        let (_, errors) = sandbox.run("reach index --from 0,0 -o bands.json --nearest rows.tif", 0);
        let output = raster(&sandbox, "rows.tif").0;
        assert_eq!(
            (output.space.bounds(), &output.coordinates),
            (input.space.bounds(), &input.coordinates)
        );
        let bands: Value = text(&sandbox, "bands.json").parse().unwrap();
        assert_eq!((&bands["crs"]["properties"]["name"], &*errors), (&json!(wkt), ""));
    }
    sandbox.write("ramp.prj", "Projection UTM\nZone 10\nUnits METERS\n");
    sandbox.ok("build search ramp.asc -o index");
    let (_, errors) = sandbox.run("reach index --from 0,0 -o bands.json --nearest rows.tif", 0);
    assert!(errors.contains("states no system") && errors.contains("no `crs`"), "{errors}");
}

#[test]
fn a_table_numbers_a_raster_s_cells_and_a_file_s_own_vertices() {
    let sandbox = Sandbox::with_ramp();
    let table = sandbox.ok("reach search pois.csv --keep id,x -o -");
    let lines: Vec<&str> = table.lines().collect();
    assert_eq!((lines[0], lines.len()), ("vertex,distance,row,x,y,id,input_x", 11));
    assert_eq!(lines[3..6], ["2,30,3,60,30,'=top,60", "3,,,90,30,,", "4,30,4,120,30,isle,120"]);

    // These points lie on a grid, in another order than its cells.
    sandbox.write("points.xyz", "10 0 0\n0 10 0\n0 0 0\n10 10 0\n20 10 0\n20 0 0\n");
    for (kind, far) in [("search", 10.0 + 200_f64.sqrt()), ("geodesic", 500_f64.sqrt())] {
        sandbox.ok(&format!("build {kind} points.xyz -o index"));
        sandbox.ok("reach index --from vertex=2 -o table.csv");
        let table = text(&sandbox, "table.csv");
        assert!(table.starts_with("vertex,distance,row\n0,10,1\n1,10,1\n2,0,1\n"), "{table}");
        compare(&column(&table, "distance")[4..], &[&far.to_string(), "20"], 0.0, 1e-9);
    }
}

#[test]
fn inward_is_the_walk_to_the_place_and_a_path_has_its_profile() {
    let sandbox = Sandbox::with_ramp();
    sandbox.ok("build search ramp.asc --pois pois.csv --cost time -o walk");
    for (option, pair) in [("", "--from hut --to =top"), ("--inward", "--from =top --to hut")] {
        let table = sandbox.ok(&format!("reach walk --from hut {option} -o -"));
        let single = sandbox.ok(&format!("distance walk {pair}"));
        assert_eq!(column(&table, "distance")[7], column(&single, "distance")[0]);
    }
    let paths: Value = sandbox.ok("nearest walk --from 60,30 -k 1 --paths").parse().unwrap();
    let found = &paths["features"][0]["properties"];
    assert_eq!([&found["length"], &found["ascent"], &found["max_slope"]], [30.0, 0.0, 0.0]);
    assert!((found["distance"].as_f64().unwrap() - 18.0 * 0.175_f64.exp()).abs() < 1e-4);

    let picture = sandbox.ok("plot walk --from =top --to Озеро -o -");
    assert!(picture.contains(" long, 0 up, 80 down, steepest 43°"));
    sandbox.ok("reach walk --from hut --inward --bands 60,900 --title A&B -o map.svg");
    let picture = text(&sandbox, "map.svg");
    for part in ["A&amp;B", "Walking time to the place", "≤ 1 min<", "≤ 15 min<", ">hut<"] {
        assert!(picture.contains(part), "{part}");
    }
}

#[test]
fn a_place_that_no_step_joins_reaches_itself_with_a_warning() {
    let sandbox = Sandbox::with_ramp();
    sandbox.write("spire.asc", RAMP.replacen("0 40 80", "900 40 80", 1));
    sandbox.ok("build search spire.asc --max-slope 60 -o walk");
    let (table, errors) = sandbox.run("reach walk --from 0,30 -o -", 0);
    assert!(errors.contains("no step to or from the place"), "{errors}");
    assert_eq!(column(&table, "distance").concat(), "0");
}

#[test]
fn polygons_come_nearest_first_with_their_cost() {
    let sandbox = Sandbox::with_ramp();
    let costs = |options: &str| {
        sandbox.ok(&format!("reach rc --from hut {options} -o bands.geojson"));
        let read: Value = text(&sandbox, "bands.geojson").parse().unwrap();
        let features = read["features"].as_array().unwrap();
        assert!(features.iter().all(|feature| feature["geometry"]["type"] == "MultiPolygon"));
        Vec::from_iter(features.iter().map(|band| band["properties"]["distance"].as_f64().unwrap()))
    };
    assert_eq!(costs("--bands 90,40 --bands 40"), [40.0, 90.0]);
    assert_eq!(costs(""), [20.0, 40.0, 60.0, 80.0, 100.0, 120.0]);
    assert_eq!(costs("--within 45"), [10.0, 20.0, 30.0, 40.0, 45.0]);
}

#[test]
fn a_refusal_says_why_and_leaves_every_file_as_it_was() {
    let sandbox = Sandbox::with_ramp();
    sandbox.write("cloud.xyz", "0 0 0\n9 1 0\n4 7 1\n13 11 2\n").write("none.csv", "x,y\n");
    sandbox.write("zones.csv", "x,y,radius\n0,0,5\n").write("old.csv", "old");
    sandbox.ok("build search cloud.xyz -o cloud.tif");
    sandbox.ok("build zones zones.csv -o zones");
    let files = || sandbox.path(".").read_dir().unwrap().count();
    let before = files();
    for (arguments, status, part) in [
        ("cloud.tif --from 0,0 -o cost.tif", 1, "no raster to write; a .csv"),
        ("cloud.tif --from 0,0 -o old.csv --nearest rows.tif", 1, "do not lie on a grid"),
        ("cloud.tif --from 0,0 -o old.csv --nearest cloud.tif", 2, "cloud.tif is an input"),
        ("zones --from 0,0 -o old.csv", 1, "zones: only an index that holds a grid"),
        ("rc none.csv -o old.csv", 1, "none.csv: there are no places"),
        ("rc --from lake -o old.csv", 1, "no POI has the id"),
        ("rc pois.csv -o pois.csv", 2, "pois.csv is an input"),
        ("rc pois.csv -o cost.tif --nearest ./cost.tif", 2, "both name"),
        ("rc pois.csv -o old.csv --nearest missing/rows.tif", 1, "missing/rows.tif: "),
        ("rc pois.csv -o cost.tif --nearest rows.csv", 2, "name a .tif"),
        ("rc pois.csv -o cost.png", 2, "must end in .tif, .geojson, .csv or .svg"),
        ("rc pois.csv -o map.svg --bands 50,-1", 2, "costs above 0"),
        ("rc pois.csv -o map.svg --bands 50,90 --within 60", 2, "90, which is beyond --within 60"),
        ("rc pois.csv -o old.csv --within -1", 2, "0 or more"),
        ("rc -o old.csv", 2, "a file of places is required"),
    ] {
        sandbox.fails(&format!("reach {arguments}"), status, part);
    }
    assert_eq!((files(), &*text(&sandbox, "old.csv")), (before, "old"));
}

#[test]
#[ignore = "needs ORACLES_SHARED"]
fn the_walk_to_the_nearest_hut_on_st_helens() {
    let sandbox = Sandbox::new();
    sandbox.copy_shared("data/terrain/st_helens_after.tif", "dem.tif");
    for name in ["avoid.geojson", "friction.tif", "nearest5.csv", "pois.csv"] {
        sandbox.copy_shared(&format!("expected/walking_st_helens/{name}"), name);
    }
    let costs = "--cost time --max-slope 30 --friction friction.tif --avoid avoid.geojson";
    sandbox.ok(&format!("build search dem.tif {costs} -o index"));
    sandbox.ok("reach index pois.csv --inward -o seconds.tif");

    let seconds = raster(&sandbox, "seconds.tif").0.space;
    let expected = text(&sandbox, "nearest5.csv");
    let found = |(x, y): (&str, &str)| {
        let cell =
            seconds.snap_within([x, y].map(|axis| axis.parse::<f64>().unwrap()), 1.0).ok()?;
        Some(seconds.position(cell)?.z.to_string())
    };
    let places = column(&expected, "x").into_iter().zip(column(&expected, "y"));
    let found: Vec<String> = places.map(|place| found(place).unwrap_or_default()).collect();
    let nearest =
        column(&expected, "expected").into_iter().filter_map(|list| list.split(' ').next());
    compare(&Vec::from_iter(found.iter().map(String::as_str)), &Vec::from_iter(nearest), 0.0, 1e-5);
}
