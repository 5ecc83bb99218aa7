//! Gaps, layers and repeated points in clouds; and surfaces that are wide on the globe.

use crate::sandbox::{Sandbox, column};

fn table(points: impl Iterator<Item = [f64; 3]>) -> String {
    points.map(|[x, y, z]| format!("{x} {y} {z}\n")).collect()
}

/// Level ground of 100 m square, with points about 2 m apart that lie on no grid.
fn scattered() -> impl Iterator<Item = [f64; 3]> {
    let spread = |point: i32, stride: f64| 100.0 * (f64::from(point) * stride).fract();
    (1..2500).map(move |point| [spread(point, 0.754_877_666), spread(point, 0.569_840_291), 0.0])
}

fn distance(sandbox: &Sandbox, from: &str, to: &str) -> f64 {
    let answer = sandbox.ok(&format!("distance index --from {from} --to {to}"));
    column(&answer, "distance")[0].parse().unwrap()
}

#[test]
fn a_longest_edge_keeps_paths_out_of_a_bay() {
    let sandbox = Sandbox::new();
    let is_dry = |&[x, y, _]: &[f64; 3]| !(30.0..70.0).contains(&x) || y > 80.0;
    sandbox
        .write("whole.xyz", table(scattered()))
        .write("bay.xyz", table(scattered().filter(is_dry)));
    assert_eq!(sandbox.run("build search whole.xyz -o index", 0).1, "");
    let round_the_bay = 2.0 * 10f64.hypot(60.0) + 40.0;
    for kind in ["search", "geodesic"] {
        let (_, warnings) = sandbox.run(&format!("build {kind} bay.xyz -o index"), 0);
        assert!(warnings.contains("--max-edge keeps paths out"), "{warnings}");
        assert!(distance(&sandbox, "20,20", "80,20") < 70.0);

        assert_eq!(sandbox.run(&format!("build {kind} bay.xyz --max-edge 5 -o index"), 0).1, "");
        let found = distance(&sandbox, "20,20", "80,20");
        assert!((found / round_the_bay - 1.0).abs() < 0.06, "{kind}: {found}");
    }
    let (_, warnings) = sandbox.run("build search bay.xyz --max-edge 1.5 -o index", 0);
    assert!(warnings.contains("a greater --max-edge joins"), "{warnings}");
    sandbox.fails("build geodesic bay.xyz --max-edge 0.1 -o index", 1, "every triangle");
    sandbox.fails("build search bay.xyz --max-edge -1 -o index", 1, "--max-edge must be");
}

#[test]
fn a_scanned_ball_needs_a_radius_and_heights() {
    let on_ball = |point: i32| {
        let z = f64::from(point) / 30.0 - 10.0;
        let (sin, cos) = (f64::from(point) * 2.399_963).sin_cos();
        let radius = (100.0 - z * z).sqrt();
        [radius * cos, radius * sin, z]
    };
    let sandbox = Sandbox::new();
    sandbox.write("ball.xyz", table((0..=600).map(on_ball)));
    let (_, warnings) = sandbox.run("build search ball.xyz -o index", 0);
    assert!(warnings.contains("no height field") && warnings.contains("--radius"), "{warnings}");

    assert_eq!(sandbox.run("build search ball.xyz --radius 3 -o index", 0).1, "");
    for (from, to) in [("0,0,10", "0,0,-10"), ("6,0,-8", "-6,0,8")] {
        let found = distance(&sandbox, from, to);
        assert!((30.0..32.5).contains(&found), "{found}");
    }
    let (_, warnings) = sandbox.run("distance index --from 3,3 --to 0,0,10", 0);
    assert!(warnings.contains("give z"), "{warnings}");
}

#[test]
fn a_point_above_another_is_reachable_on_faces() {
    let sandbox = Sandbox::new();
    sandbox.write("pole.xyz", "0 0 9\n0 0 0\n30 40 0\n-17 31 0\n30 40 0\n");
    let (_, warnings) = sandbox.run("build geodesic pole.xyz -o index", 0);
    assert!(warnings.contains("1 points lie straight above another"), "{warnings}");
    sandbox.is_apart("vertex=0", "vertex=4", 50.0);

    sandbox.ok("build search pole.xyz -o index");
    sandbox.is_apart("vertex=0", "vertex=4", 59.0);
}

#[test]
fn a_grid_stays_one_when_points_repeat() {
    let grid = (0..16).map(|cell| [f64::from(cell % 4), f64::from(cell / 4), 0.0]);
    let sandbox = Sandbox::new();
    sandbox.write("seam.xyz", table(grid.chain([[0.0, 0.0, 0.0], [3.0, 3.0, 0.1]])));
    for kind in ["search", "geodesic"] {
        let (_, warnings) = sandbox.run(&format!("build {kind} seam.xyz -o index"), 0);
        assert!(warnings.contains("1 points repeat a cell"), "{warnings}");
        sandbox.is_apart("vertex=16", "vertex=17", 18f64.sqrt());
        sandbox.is_apart("vertex=3", "vertex=12", 18f64.sqrt());
    }
}

#[test]
fn a_wide_raster_states_a_bound_that_holds() {
    let flat = |cell: f64| {
        format!(
            "ncols 11\nnrows 11\nxllcenter 8\nyllcenter 42\ncellsize {cell}\n{}",
            "0 ".repeat(121)
        )
    };
    let sandbox = Sandbox::new();
    sandbox.write("small.asc", flat(0.1)).write("wide.asc", flat(0.5)).write("vast.asc", flat(0.7));
    assert_eq!(sandbox.run("build geodesic small.asc --units degrees -o index", 0).1, "");

    sandbox.write("ends.csv", "id,lon,lat\nwest,8,42\neast,13,42\n");
    let build = "build up wide.asc --units degrees --pois ends.csv --epsilon 0 -o index";
    assert!(sandbox.run(build, 0).1.contains("up to 0.073% too long"));
    // The geodesic on WGS84, by pyproj.
    let excess = distance(&sandbox, "west", "east") / 414_194.93 - 1.0;
    assert!((0.0..0.000_73).contains(&excess), "{excess}");
    sandbox.ok("compact index -o small");
    for index in ["index", "small"] {
        assert!(sandbox.ok(&format!("info {index}")).contains("adds up to 0.073% to a length"));
    }
    sandbox.fails("build geodesic vast.asc --units degrees -o index", 1, "such as `search`");
}
