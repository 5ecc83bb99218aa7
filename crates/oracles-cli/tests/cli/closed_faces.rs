//! `--max-ground-slope` and `--avoid` on the kinds that cross faces, and what an update reports.

use crate::resurveys::{KINDS, count, raster};
use crate::sandbox::{Sandbox, column};

const POIS: &str = "id,x,y\nfarm,0,50\nmill,20,50\nhut,100,50\nbridge,52,55\n";

/// Has a plain of 100 m a side, and patches that are trenches along x = 50 or fill them.
fn valley() -> Sandbox {
    let sandbox = Sandbox::new();
    let trench =
        |south, depth| raster([50.0, south], 11, 10.0, move |x, _| (x == 50.0).then_some(depth));
    sandbox
        .write("plain.asc", raster([0.0; 2], 11, 10.0, |_, _| Some(0.0)))
        .write("partly.asc", trench(30.0, -20.0))
        .write("across.asc", trench(0.0, -20.0))
        .write("filled.asc", trench(0.0, 0.0))
        .write("pois.csv", POIS);
    sandbox
}

fn build(sandbox: &Sandbox, kind: &str, options: &str) -> String {
    sandbox.run(&format!("build {kind} {options} --pois pois.csv --epsilon 0 -o index"), 0).1
}

fn lines<'a>(report: &'a str, name: &str) -> Vec<&'a str> {
    report.lines().filter_map(|line| line.strip_prefix(name)?.strip_prefix(": ")).collect()
}

#[test]
fn a_scarp_closes_a_route_and_level_ground_opens_it() {
    let sandbox = valley();
    for kind in KINDS {
        build(&sandbox, kind, "plain.asc --max-ground-slope 30");
        let report = sandbox.ok("update index partly.asc");
        // The way round turns at (50, 20) and (60, 20).
        sandbox.is_apart("farm", "hut", 50f64.hypot(30.0) + 10.0 + 50.0);
        assert_eq!(lines(&report, "cut off"), ["\"bridge\""]);
        let grown = lines(&report, "grew");
        assert!(grown.len() == 2 && grown[0].starts_with("\"mill\" to \"hut\""), "{report}");
        assert_eq!(report.contains("mended paths: "), kind == "up-a2a");

        let report = sandbox.ok("update index across.asc");
        assert_eq!(
            (lines(&report, "cut off"), count(&report, "closed faces")),
            (vec!["\"hut\""], 40)
        );
        sandbox.is_apart("farm", "hut", None);
        assert_eq!(column(&sandbox.ok("nearest index --from mill -k 9"), "id"), ["mill", "farm"]);
        assert!(
            sandbox
                .ok("info index")
                .contains("max ground slope: 30 degrees\nfaces too steep: 40\n")
        );

        let report = sandbox.ok("update index filled.asc");
        assert_eq!(lines(&report, "joined again"), ["\"hut\"", "\"bridge\""]);
        sandbox.is_apart("farm", "hut", 100.0);
        sandbox.is_apart("farm", "bridge", 52f64.hypot(5.0));
    }
}

#[test]
fn a_matrix_and_a_reach_keep_to_open_ground() {
    let sandbox = valley();
    let places: String = (0..11).map(|step| format!("{},55\n", 10 * step)).collect();
    sandbox.write("places.csv", format!("x,y\n{places}"));
    build(&sandbox, "geodesic", "plain.asc --max-ground-slope 30");
    sandbox.ok("update index across.asc");
    let matrix = sandbox.ok("matrix index places.csv");
    for (pair, found) in column(&matrix, "distance").into_iter().enumerate() {
        let [from, to] = [pair / 11, pair % 11];
        let is_joined = from.max(to) < 5 || from.min(to) > 5;
        let steps = found.parse::<f64>().ok().map(|metres| (metres / 10.0).round() as usize);
        assert_eq!(steps, is_joined.then(|| from.abs_diff(to)), "from {from} to {to}");
    }
    sandbox.ok("reach index --from farm -o reach.csv");
    let reach = String::from_utf8(sandbox.read("reach.csv")).unwrap();
    assert_eq!(column(&reach, "distance").into_iter().filter(|cell| !cell.is_empty()).count(), 55);
    sandbox.fails("reach index --from 52,55 -o reach.csv", 1, "no ground");
}

#[test]
fn only_the_pois_nearest_to_the_change_are_compared_if_asked() {
    let sandbox = valley();
    build(&sandbox, "geodesic", "plain.asc");
    let report = sandbox.ok("update index across.asc --compare 2");
    assert_eq!(count(&report, "POIs compared"), 2);
    let grown = lines(&report, "grew");
    assert!(grown.len() == 1 && grown[0].starts_with("\"mill\" to \"bridge\""), "{report}");
}

#[test]
fn a_poi_on_closed_ground_waits_for_it_to_open() {
    let sandbox = valley();
    sandbox.write(
        "cut.asc",
        raster([0.0; 2], 11, 10.0, |x, _| Some(if x == 50.0 { -20.0 } else { 0.0 })),
    );
    sandbox.write("more.csv", "id,x,y\nford,47,50\n");
    for kind in KINDS {
        let warnings = build(&sandbox, kind, "cut.asc --max-ground-slope 30");
        assert!(
            warnings.contains("on closed faces") && warnings.contains("\"bridge\""),
            "{warnings}"
        );
        assert!(sandbox.run("update index --add-pois more.csv", 0).1.contains("\"ford\""));
        let (answer, warnings) = sandbox.run("distance index --from bridge --to hut", 0);
        assert!(
            answer.ends_with("1,\n") && warnings.contains("steeper than 30 degrees"),
            "{warnings}"
        );
        sandbox.is_apart("52,55", "hut", None);
        sandbox.ok("update index filled.asc");
        sandbox.is_apart("ford", "bridge", 5f64.hypot(5.0));

        build(&sandbox, kind, "cut.asc --max-ground-slope 30 --max-snap 9");
        sandbox.is_apart("bridge", "hut", 40f64.hypot(5.0));
    }
    sandbox.is_apart("57,50", "hut --max-snap 5", 40.0);
}

#[test]
fn closed_ground_keeps_heights_that_changed_no_open_face() {
    let sandbox = valley();
    let is_middle = |x: f64, y: f64| [x, y] == [50.0; 2];
    let pit =
        |x: f64, y: f64| if (x - 50.0).abs().max((y - 50.0).abs()) < 15.0 { -50.0 } else { 0.0 };
    sandbox.write(
        "pit.asc",
        raster([0.0; 2], 11, 10.0, |x, y| Some(pit(x, y) - 50.0 * f64::from(is_middle(x, y)))),
    );
    sandbox.write("spike.asc", raster([50.0; 2], 2, 1.0, |_, _| Some(0.0)));
    sandbox.write("ring.asc", raster([40.0; 2], 3, 10.0, |x, y| (!is_middle(x, y)).then_some(0.0)));
    for kind in KINDS {
        build(&sandbox, kind, "pit.asc --max-ground-slope 30");
        assert!(
            sandbox.ok("update index spike.asc").starts_with("changed faces: 0\nadded faces: 0\n")
        );
        assert_eq!(count(&sandbox.ok("update index ring.asc"), "closed faces"), 0);
    }
}

#[test]
fn shapes_are_avoided_through_every_update() {
    let sandbox = valley();
    for kind in KINDS {
        sandbox.write("fence.csv", "wkt\n\"LINESTRING (71 -5, 71 105)\"\n");
        build(&sandbox, kind, "plain.asc --avoid fence.csv");
        std::fs::remove_file(sandbox.path("fence.csv")).unwrap();
        assert_eq!(count(&sandbox.ok("update index across.asc"), "closed faces"), 20);
        sandbox.is_apart("farm", "hut", None);
        sandbox.is_apart("farm", "mill", 20.0);
    }
    // The nearest open ground is beyond the fence.
    sandbox.is_apart("72,50", "70,60 --max-snap 5", None);
    sandbox.is_apart("70.5,50", "70,60 --max-snap 5", 10.0);

    sandbox.write("all.csv", "wkt\n\"POLYGON ((-9 -9, 200 -9, 200 200, -9 200, -9 -9))\"\n");
    sandbox.fails("build geodesic plain.asc --avoid all.csv -o index", 1, "leave no face");
}
