//! Costs on a surface, on small inputs whose answers can be worked out by hand.

use crate::expected_grids::KINDS;
use crate::sandbox::{RAMP, Sandbox, column, compare};

const FENCE: &str = r#"{"planar":true,"type":"LineString","coordinates":[[15,-5],[15,15]]}"#;
/// Flat, but for a spire at (20, 10).
const SPIRE: [&str; 3] = ["0 0 0 0 0", "0 0 90 0 0", "0 0 0 0 0"];
/// A square of 100 m with a fifth vertex in its middle.
const MESH: &str = "OFF\n5 4 0\n0 0 0\n100 0 0\n100 100 0\n0 100 0\n50 50 0\n\
                    3 0 1 4\n3 1 2 4\n3 2 3 4\n3 3 0 4\n";

/// A raster whose south-west cell is at (0, 0), and in which -9 is no data.
fn raster(cell: f64, rows: &[impl AsRef<str>]) -> String {
    let rows: Vec<&str> = rows.iter().map(AsRef::as_ref).collect();
    let columns = rows[0].split(' ').count();
    let size = format!("ncols {columns}\nnrows {}\ncellsize {cell}", rows.len());
    format!("{size}\nxllcenter 0\nyllcenter 0\nNODATA_value -9\n{}\n", rows.join("\n"))
}

/// Has `flat.asc`, of 5 by 3 cells of 10 m, `spire.asc` and `ramp.asc`.
fn terrains() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("flat.asc", raster(10.0, &["0 0 0 0 0"; 3]));
    sandbox.write("spire.asc", raster(10.0, &SPIRE)).write("ramp.asc", RAMP);
    sandbox
}

/// Builds `index`, and returns the warnings.
#[track_caller]
fn build(sandbox: &Sandbox, arguments: &str) -> String {
    sandbox.run(&format!("build {arguments} -o index"), 0).1
}

#[track_caller]
fn assert_distance(sandbox: &Sandbox, places: &str, expected: impl Into<Option<f64>>) {
    let found = sandbox.ok(&format!("distance index {places}"));
    let expected = expected.into().map(|distance| distance.to_string()).unwrap_or_default();
    compare(&column(&found, "distance"), &[&expected], 0.0, 1e-5);
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| text.contains(part)), "{parts:?} are not all in:\n{text}");
}

/// The seconds for some metres in plan at a gradient.
fn tobler(metres: f64, gradient: f64) -> f64 {
    metres / (6.0 / 3.6 * (-3.5 * (gradient + 0.05).abs()).exp())
}

#[test]
fn every_kind_walks_up_more_slowly_than_down() {
    let sandbox = Sandbox::new();
    sandbox
        .write("hill.asc", raster(100.0, &["0 10 20"]))
        .write("pois", "id,x,y\nfoot,0,0\ntop,200,0\n");
    for (kind, _) in KINDS {
        build(&sandbox, &format!("{kind} hill.asc --pois pois --cost time"));
        assert_distance(&sandbox, "--from foot --to top", tobler(200.0, 0.1));
        assert_distance(&sandbox, "--from top --to foot", tobler(200.0, -0.1));
        if kind != "rc" {
            assert_distance(&sandbox, "--from top --to 100,0", tobler(100.0, -0.1));
            assert_distance(&sandbox, "--from 100,0 --to top", tobler(100.0, 0.1));
        }
        assert_has(&sandbox.ok("info index"), &["units: seconds\n", "the two ways: differ"]);
    }
}

#[test]
fn length_alone_is_the_plain_index() {
    let sandbox = Sandbox::with_ramp();
    assert_eq!(build(&sandbox, "search ramp.asc --pois pois.csv --cost length"), "");
    assert_eq!(sandbox.read("index"), sandbox.read("search"));
}

#[test]
fn a_table_may_allow_a_way_down_and_none_up() {
    let sandbox = terrains();
    sandbox.write("rover.csv", "slope,cost\n-60,2\n0,2\n10,5\n");
    build(&sandbox, "search ramp.asc --cost-table rover.csv");
    assert_distance(&sandbox, "--from 60,0 --to 0,0", 120.0);
    assert_distance(&sandbox, "--from 0,0 --to 60,0", None);
    assert_has(&sandbox.ok("info index"), &["units: the cost table's own\n"]);
}

#[test]
fn friction_on_another_grid_is_sampled_at_each_point() {
    let sandbox = terrains();
    sandbox.write("sand.asc", raster(50.0, &["1 3"]));
    assert_eq!(build(&sandbox, "search flat.asc --friction sand.asc --units m"), "");
    assert_distance(&sandbox, "--from 0,0 --to 40,0", 10.0 + 10.0 + 20.0 + 30.0);
    let facts = ["units: metres, times friction", "the two ways: cost the same"];
    assert_has(&sandbox.ok("info index"), &facts);

    sandbox.write("one.asc", raster(100.0, &["4"]));
    build(&sandbox, "search flat.asc --friction one.asc");
    assert_distance(&sandbox, "--from 0,0 --to 40,0", 160.0);
}

#[test]
fn shapes_from_several_files_are_all_avoided() {
    let sandbox = terrains();
    sandbox.write("fence.geojson", FENCE).write("gate.csv", "wkt\n\"LINESTRING (15 15, 15 25)\"\n");
    assert_eq!(build(&sandbox, "search flat.asc --avoid fence.geojson"), "");
    assert_distance(&sandbox, "--from 10,0 --to 20,0", 50.0);
    build(&sandbox, "search flat.asc --avoid fence.geojson --avoid gate.csv");
    assert_distance(&sandbox, "--from 10,0 --to 20,0", None);
}

#[test]
fn a_limit_on_the_ground_forbids_the_contour_that_a_limit_on_steps_allows() {
    let sandbox = Sandbox::new();
    sandbox.write("cliff.asc", raster(10.0, &["0 0 0 0 0 0 20 40"; 3]));
    build(&sandbox, "search cliff.asc --max-slope 30");
    assert_distance(&sandbox, "--from 60,0 --to 60,20", 20.0);
    build(&sandbox, "search cliff.asc --max-ground-slope 40");
    sandbox.fails("distance index --from 70,10 --to 0,0", 1, "steeper than its limit");
    let facts = ["points: 24\n", "passable points: 15\n", "9 on ground that is too steep"];
    assert_has(&sandbox.ok("info index"), &facts);
}

#[test]
fn a_diagonal_line_of_holes_can_be_sealed() {
    let sandbox = Sandbox::new();
    sandbox.write("river.asc", raster(10.0, &["-9 0 0", "0 -9 0", "0 0 -9"]));
    build(&sandbox, "search river.asc");
    assert_distance(&sandbox, "--from 0,10 --to 10,20", 200f64.sqrt());
    build(&sandbox, "search river.asc --seal-diagonals");
    assert_distance(&sandbox, "--from 0,10 --to 10,20", None);
    assert_distance(&sandbox, "--from 0,10 --to 10,0", 200f64.sqrt());

    sandbox.write("mesh.off", MESH);
    assert_has(
        &build(&sandbox, "search mesh.off --seal-diagonals"),
        &["--seal-diagonals has no effect"],
    );
}

#[test]
fn a_raster_that_goes_round_the_globe_is_joined() {
    const EQUATORIAL_DEGREE: f64 = 111_319.49;
    let sandbox = Sandbox::new();
    let globe = raster(1.0, &[["0"; 360].join(" ")]).replace("xllcenter 0", "xllcenter -179.5");
    sandbox.write("globe.asc", globe);
    for (cost, rate) in [("length", 1.0), ("time", tobler(1.0, 0.0))] {
        build(&sandbox, &format!("search globe.asc --units degrees --cost {cost}"));
        assert_distance(&sandbox, "--from -179.5,0 --to 179.5,0", rate * EQUATORIAL_DEGREE);
        assert_has(&sandbox.ok("info index"), &["round the globe: joined"]);
    }
}

#[test]
fn oblong_cells_stretch_a_path_by_more_than_square_ones() {
    let sandbox = Sandbox::new();
    let flat =
        raster(0.001, &vec![["0"; 101].join(" "); 37]).replace("yllcenter 0", "yllcenter 45.964");
    sandbox.write("flat.asc", flat);
    build(&sandbox, "search flat.asc --units degrees");
    let found = sandbox.ok("distance index --from 0,46 --to 0.1,45.964");
    let straight = graph::Units::LON_LAT.ground_length([0.0, 46.0].into(), [0.1, 45.964].into());
    let stretch = column(&found, "distance")[0].parse::<f64>().unwrap() / straight;
    assert!((1.127..1.129).contains(&stretch), "{stretch}");
}

#[test]
fn a_place_on_impassable_ground_is_moved_or_refused() {
    let sandbox = terrains();
    sandbox.write("bog.asc", raster(10.0, &["1 1 1 -9 -9"; 3]));
    sandbox.write("pois.csv", "id,x,y\nedge,30,0\nmire,40,0\n");
    let arguments = "search flat.asc --friction bog.asc";
    let why = "POI \"mire\": (40, 0) is on impassable ground: the friction has no data there";
    sandbox.fails(&format!("build {arguments} --pois pois.csv -o index"), 1, why);
    build(&sandbox, &format!("{arguments} --pois pois.csv --max-snap 20"));
    assert_distance(&sandbox, "--from 0,0 --to mire", 20.0);

    sandbox.write("trips.csv", "from_x,from_y,to_x,to_y\n0,0,30,0\n0,0,40,0\n");
    sandbox.fails("distance index trips.csv", 1, "trips.csv, row 2: (40, 0) is on impassable");
    sandbox.fails("distance index trips.csv", 1, "--max-snap raises it");
    assert_eq!(sandbox.ok("distance index trips.csv --skip-bad-rows"), "row,distance\n1,20\n2,\n");
}

#[test]
fn a_place_that_no_step_joins_is_unreachable_and_says_why() {
    let sandbox = terrains();
    sandbox.write("pois.csv", "id,x,y\ncamp,0,10\nspire,19,10\n");
    let arguments = "search spire.asc --max-slope 45 --pois pois.csv";
    assert_has(&build(&sandbox, arguments), &["pois.csv: ", "unreachable: \"spire\"."]);

    sandbox.write("trips.csv", "from_id,to_id\nspire,spire\ncamp,spire\ncamp,camp\n");
    let (answers, warnings) = sandbox.run("distance index trips.csv", 0);
    assert_eq!(answers, "row,distance\n1,0\n2,\n3,0\n");
    assert_has(&warnings, &["trips.csv, row 2: ", "no step to or from the end"]);
    assert_eq!(warnings.lines().count(), 1);
    for question in ["path index --from spire --to camp", "matrix index pois.csv"] {
        assert_has(&sandbox.run(question, 0).1, &["no step to or from"]);
    }
    sandbox.write("many.csv", format!("from_id,to_id\n{}", "camp,spire\n".repeat(30)));
    assert_eq!(sandbox.run("distance index many.csv", 0).1.lines().count(), 10);

    assert_distance(&sandbox, "--from camp --to 19,10 --max-snap 5", None);
    assert_distance(&sandbox, "--from camp --to 19,10 --max-snap 9.5", 10.0);
    assert_eq!(build(&sandbox, &format!("{arguments} --max-snap 9.5")), "");
    assert_distance(&sandbox, "--from camp --to spire", 10.0);
}

#[test]
fn on_a_mesh_places_go_to_passable_vertices() {
    let sandbox = Sandbox::new();
    sandbox.write("mesh.off", MESH).write("pois.csv", "id,x,y\nnear,1,0\nfar,80,0\n");
    sandbox.write("pond.csv", "wkt\n\"POLYGON ((40 40, 60 40, 50 60))\"\n");
    let warnings = build(&sandbox, "search mesh.off --avoid pond.csv --pois pois.csv --max-snap 5");
    assert_has(&warnings, &["of --max-snap: \"far\" by 20.000\n"]);
    assert_distance(&sandbox, "--from near --to vertex=2", 200.0);
    let why = "vertex 4 is on impassable ground: it touches a shape to avoid";
    sandbox.fails("distance index --from near --to vertex=4", 1, why);
    assert_has(&sandbox.ok("info index"), &["mesh of 4 faces", "1 in shapes to avoid"]);
}

#[test]
fn doubtful_options_get_warnings() {
    let sandbox = terrains();
    sandbox
        .write("part.asc", raster(10.0, &["1 1 1 1"; 3]))
        .write("corner.asc", raster(10.0, &["1 1"]));
    sandbox.write("up.csv", "slope,cost\n0,1\n60,2\n");
    for (arguments, part) in [
        ("search flat.asc --cost time", "flat.asc: its units are not known"),
        ("search flat.asc --friction part.asc", "part.asc: the friction covers only part"),
        ("search flat.asc --friction corner.asc", "only 2 of its 15 points are passable"),
        ("search ramp.asc --max-slope 0.3", "only 8 of its 24 steps"),
        ("search ramp.asc --cost-table up.csv", "up.csv: the slopes run from 0 to 60"),
        ("geodesic flat.asc --cost time", "--cost has no effect on the kind `geodesic`"),
    ] {
        assert_has(&build(&sandbox, arguments), &[part]);
    }
    assert_eq!(build(&sandbox, "search flat.asc --cost time --units metres"), "");
}

#[test]
fn bad_options_are_errors() {
    let sandbox = terrains();
    sandbox.write("rover.csv", "slope,cost\n10,1\n-10,1\n").write("fence.geojson", FENCE);
    sandbox.write("zero.asc", raster(10.0, &["1 1", "1 0"]));
    sandbox.write("away.asc", raster(10.0, &["1"]).replace("xllcenter 0", "xllcenter 900"));
    sandbox.write("all.csv", "wkt\n\"POLYGON ((-9 -9, 99 -9, -9 99))\"\n");
    for (options, part) in [
        ("--cost time --cost-table rover.csv", "--cost and --cost-table"),
        ("--cost-table rover.csv", "rover.csv, row 2: "),
        ("--friction zero.asc", "zero.asc, column 1, row 1 (10, 0): the friction is 0"),
        ("--friction away.asc", "away.asc: the friction raster covers x from 895 to 905"),
        ("--friction none.tif", "none.tif: "),
        ("--avoid all.csv", "no point of the surface passable"),
        ("--max-slope 91", "--max-slope must be from 0 to 90 degrees"),
        ("--max-ground-slope -1", "--max-ground-slope must be from 0 to 90 degrees"),
        ("--max-slope nan", "--max-slope must be"),
    ] {
        sandbox.fails(&format!("build search flat.asc {options} -o index"), 1, part);
    }
    assert!(!sandbox.path("index").exists());
}

#[test]
fn no_kind_ignores_a_limit() {
    let sandbox = terrains();
    let files = ["--cost-table x", "--friction x", "--avoid x"];
    for option in
        files.into_iter().chain(["--max-slope 9", "--max-ground-slope 9", "--seal-diagonals"])
    {
        let name = option.split(' ').next().unwrap();
        let closes_faces = ["--avoid", "--max-ground-slope"].contains(&name);
        let on_faces = ["geodesic", "up", "up-a2a"].into_iter().filter(|_| !closes_faces);
        for kind in on_faces.chain(["in-path", "indoor", "zones"]) {
            let part = format!("{name} is not for the kind `{kind}`");
            sandbox.fails(&format!("build {kind} flat.asc {option} -o index"), 1, &part);
        }
    }
}

#[test]
fn the_index_never_replaces_an_input() {
    let sandbox = terrains();
    sandbox.write("input", "mine");
    for option in ["--cost-table", "--friction", "--avoid other --avoid"] {
        sandbox.fails(
            &format!("build search flat.asc {option} input -o ./input"),
            2,
            "is an input",
        );
    }
    assert_eq!(sandbox.read("input"), b"mine");
}

#[test]
fn a_fence_where_the_globe_is_joined_is_on_the_map() {
    let header = "ncols 12\nnrows 2\nxllcorner -180\nyllcorner -30\ncellsize 30\n";
    let sandbox = Sandbox::new();
    sandbox.write("globe.asc", header.to_owned() + &"0 ".repeat(24));
    sandbox.write("fence.csv", "wkt\n\"LINESTRING (180 -40, 180 40)\"\n");
    let (_, warnings) =
        sandbox.run("build search globe.asc --units degrees --avoid fence.csv -o index", 0);
    assert_eq!(warnings, "");
    let answer = sandbox.ok("distance index --from=165,15 --to=-165,15");
    assert!(column(&answer, "distance")[0].parse::<f64>().unwrap() > 3e7, "{answer}");
}
