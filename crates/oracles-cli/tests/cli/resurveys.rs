//! `update` from surveys as they come: patches, other grids, other units and other sorts of file.

use std::fmt::Write;

use oracles_io::crs::{Crs, Transform};

use crate::sandbox::Sandbox;

pub(crate) const KINDS: [&str; 3] = ["geodesic", "up", "up-a2a"];
const FOOT: f64 = 0.3048;
const UTM: &str = "EPSG:32632";
/// The south-west corner of the ground in that system.
const ORIGIN: [f64; 2] = [500_000.0, 5_200_000.0];

/// A square raster with its south-west centre at `corner`, whose heights follow from x and y.
pub(crate) fn raster(
    corner: [f64; 2],
    side: usize,
    cell: f64,
    height: impl Fn(f64, f64) -> Option<f64>,
) -> String {
    let [west, south] = corner;
    let mut text = format!(
        "ncols {side}\nnrows {side}\nxllcenter {west}\nyllcenter {south}\ncellsize {cell}\n\
         NODATA_value -9999\n"
    );
    for at in 0..side * side {
        let [column, row] = [at % side, side - 1 - at / side].map(|cells| cells as f64 * cell);
        writeln!(text, "{}", height(west + column, south + row).unwrap_or(-9999.0)).unwrap();
    }
    text
}

/// The number on a line of a report.
#[track_caller]
pub(crate) fn count(report: &str, name: &str) -> usize {
    let line = report.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(": "));
    line.unwrap_or_else(|| panic!("no {name} in\n{report}")).parse().unwrap()
}

/// Has `ground.asc`, a plain of 100 m a side in UTM at a height of 100 m, and POIs across its middle.
fn plain() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write("ground.asc", raster(ORIGIN, 11, 10.0, |_, _| Some(100.0)))
        .write("ground.prj", UTM);
    sandbox.write("pois.csv", "id,x,y\nwest,500000,5200050\neast,500100,5200050\n");
    sandbox
}

fn build(sandbox: &Sandbox, kind: &str, input: &str) {
    sandbox.ok(&format!("build {kind} {input} --pois pois.csv --epsilon 0 -o index"));
}

/// The plain, tilted so that the POIs are 125 m apart.
fn tilted(x: f64) -> f64 {
    100.0 + 0.75 * (x - ORIGIN[0])
}

#[test]
fn rounding_is_no_change_and_a_tolerance_covers_noise() {
    let sandbox = plain();
    let hills = |x: f64, y: f64| 1234.567 + 9.0 * (x / 17.0).sin() * (y / 23.0).cos();
    let survey =
        |error: &dyn Fn(f64, f64) -> f64| raster(ORIGIN, 11, 10.0, |x, y| Some(error(x, y)));
    let noisy = |x: f64, y: f64| hills(x, y) + 0.04 * (x * y).sin();
    let is_pit = |x, y| [x, y] == ORIGIN.map(|at| at + 50.0);
    sandbox
        .write("ground.asc", survey(&hills))
        .write("single.asc", survey(&|x, y| f64::from(hills(x, y) as f32)))
        .write("noisy.asc", survey(&|x, y| noisy(x, y) - f64::from(is_pit(x, y))));
    for kind in KINDS {
        build(&sandbox, kind, "ground.asc");
        let changed =
            |survey| count(&sandbox.ok(&format!("update index {survey} -o new")), "changed faces");
        assert_eq!(changed("single.asc"), 0);
        assert_eq!(changed("single.asc --tolerance 0"), 200);
        assert_eq!(changed("noisy.asc"), 200);
        assert_eq!(changed("noisy.asc --tolerance 0.05"), 6);
    }
    sandbox.fails("update index noisy.asc --tolerance -1", 2, "0 or more");
    sandbox.fails("update index noisy.asc --tolerance inf", 1, "must be a finite number");
    sandbox.fails("update index --tolerance 1 --remove-pois west", 2, "NEW_SURFACE");
}

#[test]
fn any_survey_of_the_ground_is_sampled_at_the_vertices() {
    let sandbox = plain();
    let wider = ORIGIN.map(|at| at - 13.0);
    sandbox.write("finer.asc", raster(wider, 40, 3.3, |x, _| Some(tilted(x))));
    let in_feet = raster(wider.map(|at| at / FOOT), 20, 25.0, |x, _| Some(tilted(x * FOOT) / FOOT));
    sandbox.write("feet.asc", in_feet);

    let to_utm = Transform::new(&Crs::wgs84(), &UTM.parse().unwrap()).unwrap();
    let on_globe = |lon, lat| Some(tilted(to_utm.apply([lon, lat]).unwrap().x));
    sandbox
        .write("globe.asc", raster([8.999, 46.952], 40, 1e-4, on_globe))
        .write("globe.prj", "EPSG:4326");

    let point = |[x, y]: [f64; 2]| format!("{x} {y} {}\n", tilted(x));
    let scattered = (0..400)
        .map(|at| [0.754_877_666, 0.569_840_291].map(|step| (f64::from(at) * step).fract()));
    let cloud = scattered.map(|[x, y]| point([wider[0] + 130.0 * x, wider[1] + 130.0 * y]));
    sandbox.write("cloud.xyz", String::from_iter(cloud));
    let corners = [[0.0, 0.0], [400.0, 0.0], [0.0, 400.0]];
    let corners = corners.map(|[x, y]| format!("v {}", point([wider[0] + x, wider[1] + y])));
    sandbox.write("mesh.obj", corners.concat() + "f 1 2 3\n");

    for kind in KINDS {
        for survey in ["finer.asc", "feet.asc --units feet", "globe.asc", "cloud.xyz", "mesh.obj"] {
            build(&sandbox, kind, "ground.asc");
            let report = sandbox.ok(&format!("update index {survey}"));
            assert_eq!(count(&report, "sampled vertices"), 121, "{survey}");
            assert!(report.contains("grew: \"west\" to \"east\" by 25.00%"), "{survey}: {report}");
            sandbox.is_apart("west", "east", 125.0);
        }
    }
    let (_, warnings) = sandbox.run("update index finer.asc", 0);
    assert!(warnings.contains("finer.asc: it states no coordinate system"), "{warnings}");
}

#[test]
fn a_patch_changes_only_what_it_has_data_for() {
    let sandbox = plain();
    let ridge = |x: f64, _| (x == ORIGIN[0] + 50.0).then_some(107.5);
    sandbox.write("patch.asc", raster([ORIGIN[0] + 30.0, ORIGIN[1] - 20.0], 15, 10.0, ridge));
    sandbox.write("collared.asc", raster(ORIGIN, 11, 10.0, ridge));
    for kind in KINDS {
        for survey in ["patch.asc", "collared.asc --patch"] {
            build(&sandbox, kind, "ground.asc");
            let report = sandbox.ok(&format!("update index {survey}"));
            let counts = ["sampled vertices", "changed faces", "removed faces"];
            assert_eq!(counts.map(|name| count(&report, name)), [11, 40, 0]);
            sandbox.is_apart("west", "east", 105.0);
        }
        assert!(!sandbox.ok("update index ground.asc").contains("sampled"));
        sandbox.is_apart("west", "east", 100.0);
    }
    sandbox.write("part.asc", raster(ORIGIN, 11, 10.0, |x, _| (x < 500_025.0).then_some(100.0)));
    let (report, warnings) = sandbox.run("update index part.asc", 0);
    assert!(
        report.contains("cut off: \"east\"\n") && warnings.contains("with --patch"),
        "{warnings}"
    );
}

#[test]
fn a_survey_that_cannot_be_laid_on_the_ground_changes_nothing() {
    let sandbox = plain();
    let patch = |corner, cell| raster(corner, 3, cell, |_, _| Some(50.0));
    sandbox
        .write("far.asc", patch([ORIGIN[0] + 900.0, ORIGIN[1]], 10.0))
        .write("between.asc", patch(ORIGIN.map(|at| at + 2.0), 1.0))
        .write("zone.asc", patch(ORIGIN, 10.0))
        .write("zone.prj", "EPSG:32633")
        .write("mars.asc", patch([9.0, 46.0], 1.0))
        .write("mars.prj", "+proj=longlat +a=3396190 +b=3376200");
    for kind in KINDS {
        build(&sandbox, kind, "ground.asc");
        let before = sandbox.read("index");
        for survey in ["far.asc", "between.asc", "zone.asc"] {
            let part = format!("{survey}: the survey misses the surface");
            sandbox.fails(&format!("update index {survey}"), 1, &part);
        }
        sandbox.fails("update index zone.asc", 1, "The survey is in WGS 84 / UTM zone 33N");
        sandbox.fails("update index mars.asc", 1, "not of the same planet");
        assert!(sandbox.read("index") == before);
    }
}

#[test]
fn the_options_of_the_build_are_remembered() {
    let sandbox = Sandbox::new();
    sandbox.write("pois.csv", "id,x,y\nwest,0,50\neast,100,50\n");
    sandbox.write("flat.asc", raster([0.0; 2], 11, 10.0, |_, _| Some(0.0)));
    sandbox.write("tilted.asc", raster([-5.0; 2], 12, 10.0, |x, _| Some(0.75 * x)));
    build(&sandbox, "up", "flat.asc --units feet");
    let (report, warnings) = sandbox.run("update index flat.asc", 0);
    assert_eq!((count(&report, "changed faces"), &*warnings), (0, ""));
    sandbox.ok("update index tilted.asc");
    sandbox.is_apart("west", "east", 125.0 * FOOT);

    // The build overruled this file, and so does the update.
    sandbox.write("flat.prj", UTM);
    build(&sandbox, "up", "flat.asc --units feet");
    assert!(!sandbox.ok("update index flat.asc").contains("sampled"));

    let shores = "0 50 0\n9 41 0\n11 57 0\n100 50 0\n92 43 0\n87 59 0\n";
    sandbox.write("lake.xyz", shores).write("flood.xyz", shores.replace(" 0\n", " 1\n"));
    build(&sandbox, "up", "lake.xyz --max-edge 30");
    assert_eq!(count(&sandbox.ok("update index flood.xyz"), "added faces"), 0);
    sandbox.is_apart("west", "east", None);
    assert!(!sandbox.run("update index tilted.asc", 0).1.contains("--max-edge"));
    assert!(sandbox.ok("update index flood.xyz --max-edge 200").contains("joined again"));
}

#[test]
fn a_mesh_that_is_closed_or_has_y_up_takes_its_new_shape() {
    let sandbox = Sandbox::new();
    let roof = |ridge: f64| {
        format!(
            "v 0 0 0\nv 40 {ridge} 0\nv 80 0 0\nv 0 0 50\nv 40 {ridge} 50\nv 80 0 50\n\
             f 1 2 5\nf 1 5 4\nf 2 3 6\nf 2 6 5\n"
        )
    };
    let octahedron = |pole: f64| {
        format!(
            "v 0 0 {pole}\nv 3 3 0\nv 0 0 -{pole}\nv -3 3 0\nv -3 -3 0\nv 3 -3 0\nf 1 2 4\nf 1 4 5\n\
             f 1 5 6\nf 1 6 2\nf 3 4 2\nf 3 5 4\nf 3 6 5\nf 3 2 6\n"
        )
    };
    sandbox.write("roof.obj", roof(1.0)).write("higher.obj", roof(30.0));
    sandbox.write("ball.obj", octahedron(2.0)).write("taller.obj", octahedron(4.0));
    sandbox.write("wider.obj", octahedron(3.0).replace("3 3", "4 4").replace("3 -3", "4 -4"));
    sandbox.write("patch.asc", raster([-10.0; 2], 11, 10.0, |_, _| Some(9.0)));
    sandbox.write("pois.csv", "id,vertex\na,0\nb,2\n");
    for kind in KINDS {
        for (first, next, apart) in
            [("roof", "higher", 100.0), ("ball", "taller", 10.0), ("ball", "wider", 10.0)]
        {
            build(&sandbox, kind, &format!("{first}.obj"));
            sandbox.ok(&format!("update index {next}.obj"));
            sandbox.is_apart("a", "b", apart);
        }
    }
    sandbox.fails("update index patch.asc", 1, "patch.asc: the surface is closed, in layers");
    build(&sandbox, "up", "roof.obj");
    sandbox.fails("update index patch.asc", 1, "give a mesh with the same faces");
    sandbox.fails("build geodesic roof.obj --max-ground-slope 30 -o index", 1, "has Y up");
}

/// An OBJ file of 11 by 11 vertices, 10 m apart, each placed by its two coordinates in plan.
fn sheet(place: impl Fn(f64, f64) -> [f64; 3], has_cell: impl Fn(usize) -> bool) -> String {
    let mut text = String::new();
    for at in 0..121 {
        let [x, y, z] = place(f64::from(at % 11) * 10.0, f64::from(at / 11) * 10.0);
        writeln!(text, "v {x} {y} {z}").unwrap();
    }
    for at in (1..110).filter(|&at| at % 11 != 0 && has_cell(at - 1)) {
        writeln!(text, "f {at} {} {}\nf {at} {} {}", at + 1, at + 12, at + 12, at + 11).unwrap();
    }
    text
}

#[test]
fn a_hillside_with_y_up_is_never_sampled_sideways() {
    let sandbox = Sandbox::new();
    sandbox.write("pois.csv", "id,vertex\na,55\nb,65\n");
    for slope in [0.2, 0.5, 0.9, 1.5] {
        let hillside = |tilt: f64| sheet(|x, z| [x, slope * z + tilt * x + 3.0, z], |_| true);
        sandbox.write("before.obj", hillside(0.0)).write("after.obj", hillside(0.75));
        for kind in KINDS {
            build(&sandbox, kind, "before.obj");
            assert!(!sandbox.ok("update index after.obj").contains("sampled"));
            sandbox.is_apart("a", "b", 125.0);
        }
        if slope < 1.0 {
            sandbox.fails("build geodesic before.obj --max-ground-slope 80 -o new", 1, "has Y up");
        }
    }
    let turned = sheet(|x, z| [x, 20.0 + 0.1 * z + x * z / 1e3, z], |_| true);
    sandbox.write("turned.obj", turned).ok("build geodesic turned.obj -o index");
    sandbox.fails("distance index --from 50,90 --to 0,20", 1, "needs three coordinates");
    sandbox.write("flat.asc", raster([0.0; 2], 11, 10.0, |_, _| Some(0.0)));
    sandbox.ok("build geodesic flat.asc -o index");
    sandbox.fails("update index turned.obj", 1, "turned.obj: the survey has Y up");

    sandbox.write("cliff.asc", raster([0.0; 2], 11, 10.0, |_, y| Some(5.0 * y)));
    sandbox.ok("build geodesic cliff.asc --max-ground-slope 85 -o index");
}

#[test]
fn a_cloud_of_the_vertices_keeps_the_holes_of_a_mesh() {
    let sandbox = Sandbox::new();
    let place = |x: f64, y: f64| [x + (y * x).sin(), y + (x + y).cos(), 0.0];
    let parted = sheet(place, |cell| cell % 11 != 5);
    let points = parted.lines().filter_map(|line| line.strip_prefix("v "));
    sandbox.write("points.xyz", String::from_iter(points.map(|point| format!("{point}1\n"))));
    sandbox.write("parted.obj", parted).write("pois.csv", "id,vertex\na,55\nb,65\n");
    build(&sandbox, "up", "parted.obj");
    let report = sandbox.ok("update index points.xyz");
    assert_eq!(["changed faces", "added faces"].map(|name| count(&report, name)), [180, 0]);
    sandbox.is_apart("a", "b", None);
}

#[test]
fn a_doubtful_survey_gets_a_warning() {
    let sandbox = plain();
    sandbox.write("ground.asc", raster(ORIGIN, 11, 10.0, |_, _| Some(500.0)));
    let warnings_of = |survey: &str| {
        build(&sandbox, "geodesic", "ground.asc");
        sandbox.run(&format!("update index {survey}"), 0)
    };
    let collared = |x: f64, _| Some(if x == ORIGIN[0] { 0.0 } else { 502.5 });
    sandbox.write("collared.asc", raster(ORIGIN, 4, 10.0, collared));
    let (report, warnings) = warnings_of("collared.asc");
    assert!(report.contains("greatest rise: 2.500\ngreatest fall: 500.000\n"), "{report}");
    assert!(warnings.contains("4 vertices fall far"), "{warnings}");

    let dense = (0..400)
        .map(|at| [0.754_877_666, 0.569_840_291].map(|step| (f64::from(at) * step).fract() * 15.0));
    let points = dense.chain([[105.0, -5.0], [105.0, 105.0], [-5.0, 105.0]]);
    let point = |[x, y]: [f64; 2]| format!("{} {} 501\n", ORIGIN[0] + x, ORIGIN[1] + y);
    sandbox.write("forest.xyz", String::from_iter(points.map(point)));
    let (_, warnings) = warnings_of("forest.xyz");
    assert!(warnings.contains("lie in gaps") && !warnings.contains("bridge"), "{warnings}");
    let (report, warnings) = warnings_of("forest.xyz --max-edge 200");
    assert!(count(&report, "sampled vertices") > 100 && !warnings.contains("gaps"), "{warnings}");

    sandbox.write("globe.asc", raster([8.999, 46.952], 40, 1e-4, |_, _| Some(501.0)));
    let (_, warnings) = warnings_of("globe.asc --units degrees");
    assert!(warnings.contains("taken to be in") && !warnings.contains("UTM"), "{warnings}");
}

#[test]
#[ignore = "needs ORACLES_SHARED"]
fn files_from_gdal_and_a_scanner() {
    let sandbox = Sandbox::new();
    sandbox.copy_shared("data/terrain/Topography.laz", "scan.laz");
    sandbox.ok("build geodesic scan.laz --classes 2,9 --max-edge 20 -o index");
    assert_eq!(
        sandbox.ok("update index scan.laz"),
        "changed faces: 0\nadded faces: 0\nremoved faces: 0\n"
    );

    for name in ["before.asc", "same.tif"] {
        sandbox.copy_shared(&format!("field/surfaces/update-counts-rounding/{name}"), name);
    }
    for name in ["a.tif", "same_in_feet.tif", "patch.tif", "nocrs.tif", "y.obj", "y2.obj"] {
        sandbox.copy_shared(&format!("field/surfaces/update-refusals/{name}"), name);
    }
    for (input, survey, changed) in [
        ("before.asc", "same.tif", 0..=0),
        ("a.tif", "same_in_feet.tif", 0..=0),
        ("a.tif", "patch.tif", 1..=70),
        ("nocrs.tif --units feet", "nocrs.tif", 0..=0),
        ("y.obj", "y2.obj", 3..=3),
    ] {
        sandbox.ok(&format!("build geodesic {input} -o index"));
        let report = sandbox.ok(&format!("update index {survey}"));
        assert!(changed.contains(&count(&report, "changed faces")), "{survey}: {report}");
    }
}
