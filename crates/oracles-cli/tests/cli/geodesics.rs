//! The kinds that cross faces, and their updates.

use crate::resurveys::count;
use crate::sandbox::{RAMP, Sandbox, check_paths, column, compare};

const POIS: &str = "id,x,y\nhut,0,0\ntop,60,30\nspring,15,10\n";

fn distance(sandbox: &Sandbox, index: &str, from: &str, to: &str) -> Option<f64> {
    column(&sandbox.ok(&format!("distance {index} --from {from} --to {to}")), "distance")[0]
        .parse()
        .ok()
}

#[track_caller]
fn assert_close(found: Option<f64>, expected: f64) {
    assert!(
        found.is_some_and(|found| (found - expected).abs() < 1e-4),
        "{found:?}, not {expected}"
    );
}

#[test]
fn a_place_stays_where_it_is_on_its_face() {
    let sandbox = Sandbox::new();
    sandbox.write("ramp.asc", RAMP).write("pois.csv", POIS);
    for kind in ["geodesic", "up", "up-a2a"] {
        sandbox.ok(&format!("build {kind} ramp.asc --pois pois.csv --epsilon 0 -o index"));
        assert_close(distance(&sandbox, "index", "hut", "top"), 100f64.hypot(30.0));
        assert_close(distance(&sandbox, "index", "15,10", "hut"), 25f64.hypot(10.0));
        assert_eq!(column(&sandbox.ok("nearest index --from top -k 2"), "id"), ["top", "spring"]);
    }
    // The points of a grid keep their numbers, in whatever order the file has them.
    sandbox.write("grid.xyz", "3 4 0\n0 0 0\n6 0 0\n0 4 0\n3 0 0\n6 4 0\n0 8 0\n3 8 0\n6 8 0\n");
    sandbox.ok("build geodesic grid.xyz -o index");
    assert_close(distance(&sandbox, "index", "vertex=0", "vertex=1"), 5.0);
    sandbox.write("line.xyz", "0 0 0\n1 1 0\n3 3 0\n");
    sandbox.fails("build geodesic line.xyz -o index", 1, "line.xyz: the surface has no triangle");
}

#[test]
fn updates_change_the_ground_and_the_pois() {
    let sandbox = Sandbox::new();
    sandbox
        .write("ramp.asc", RAMP)
        .write("flat.asc", RAMP.replace("40 80", "0 0"))
        .write("pois.csv", POIS);
    sandbox
        .write("cut.asc", RAMP.replace("40 80", "0 -9"))
        .write("more.csv", "id,x,y\nwell,0,30\n");
    for kind in ["geodesic", "up", "up-a2a"] {
        sandbox.ok(&format!("build {kind} ramp.asc --pois pois.csv --epsilon 0 -o index"));
        assert!(sandbox.ok("update index flat.asc -o other").starts_with("changed faces: 4\n"));
        assert_close(distance(&sandbox, "other", "hut", "top"), 60f64.hypot(30.0));
        assert_close(distance(&sandbox, "index", "hut", "top"), 100f64.hypot(30.0));
        sandbox.ok("plot other --from hut --to top -o map.svg");
        let map = String::from_utf8(sandbox.read("map.svg")).unwrap();
        assert_eq!(map.contains("Changed in the last"), kind != "geodesic");

        assert!(sandbox.run("update index cut.asc", 0).1.contains("POI \"top\" has no ground"));
        assert_eq!(distance(&sandbox, "index", "hut", "top"), None);
        let said = sandbox.ok("update index flat.asc --add-pois more.csv --remove-pois spring,hut");
        assert!(said.ends_with("POIs removed: 2\nPOIs added: 1\n"), "{said}");
        assert_eq!(column(&sandbox.ok("nearest index --from top -k 9"), "id"), ["top", "well"]);
        sandbox.fails("distance index --from hut --to top", 1, "no POI has the id \"hut\"");
        sandbox.ok("update index --remove-pois more.csv");
        assert!(sandbox.ok("info index").contains("POIs: 1\n"));
    }
}

#[test]
fn a_failed_update_leaves_the_index_untouched() {
    let sandbox = Sandbox::with_ramp();
    sandbox
        .write("pois.csv", POIS)
        .write("moved.asc", RAMP.replace("xllcenter 0", "xllcenter 300"));
    sandbox.ok("build up ramp.asc --pois pois.csv -o up");
    let before = sandbox.read("up");
    sandbox.fails("update up moved.asc", 1, "moved.asc: the survey misses the surface");
    sandbox.fails("update up --add-pois pois.csv", 1, "has a POI \"hut\" already");
    sandbox.fails("update up --remove-pois hut,shed", 1, "no POI has the id \"shed\"");
    sandbox.fails("update up", 2, "required");
    sandbox.fails("update rc ramp.asc", 1, "cannot be updated");
    assert!(sandbox.read("up") == before);
}

#[test]
fn a_compact_index_answers_by_id() {
    let sandbox = Sandbox::with_ramp();
    sandbox.write("pois.csv", POIS).write("pairs", "from_id,to_id\ntop,hut\n");
    sandbox.ok("build up ramp.asc --pois pois.csv --epsilon 0 --layers 2 -o up");
    sandbox.ok("compact up -o index");
    assert_close(distance(&sandbox, "index", "hut", "top"), 100f64.hypot(30.0));
    check_paths(&sandbox, "pairs", 1e-9);
    assert!(sandbox.ok("info index").contains("exact up to: "));
    assert!(sandbox.ok("plot index pairs -o -").contains("<polyline"));
    sandbox.fails("distance index --from 0,0 --to top", 1, "give a POI's id");
    sandbox.fails("compact rc -o index", 1, "only an index of the kind `up`");
}

#[test]
fn each_query_chooses_its_level_of_detail() {
    let sandbox = Sandbox::new();
    let position = |poi: usize| [poi * 37 % 101, poi * poi * 11 % 97].map(|at| at as f64);
    let pois = (0..30).map(|poi| format!("{poi},{},{}\n", position(poi)[0], position(poi)[1]));
    let pairs = (0..900).map(|pair| format!("{},{}\n", pair / 30, pair % 30));
    sandbox.write("pois.csv", format!("id,x,y\n{}", String::from_iter(pois)));
    sandbox.write("pairs", format!("from_id,to_id\n{}", String::from_iter(pairs)));
    sandbox.write("flat.asc", "ncols 2\nnrows 2\nxllcenter 0\nyllcenter 0\ncellsize 100\n0 0 0 0");
    sandbox.ok("build up flat.asc --pois pois.csv --epsilon 1 --layers 2 -o up");
    sandbox.ok("compact up -o index");
    let info = sandbox.ok("info index");
    let radius = info.lines().find_map(|line| line.strip_prefix("exact up to: ")).unwrap();
    let step = radius.parse::<f64>().unwrap() / 2.0;

    let exact_answers = |index: &str, level: u8| {
        let found = sandbox.ok(&format!("distance {index} pairs --level {level}"));
        let is_exact = |(pair, found): &(usize, &str)| {
            let [from, to] = [pair / 30, pair % 30].map(position);
            let exact = (from[0] - to[0]).hypot(from[1] - to[1]);
            let excess = found.parse::<f64>().unwrap() - exact;
            let allowed = if exact <= f64::from(level) * step { 0.0 } else { exact };
            assert!((-1e-6..=allowed + 1e-6).contains(&excess), "pair {pair} at level {level}");
            excess < 1e-6
        };
        column(&found, "distance").into_iter().enumerate().filter(is_exact).count()
    };
    let counts = [0, 1, 2].map(|level| exact_answers("index", level));
    assert!(counts[0] < counts[1] && counts[1] < counts[2], "{counts:?}");
    assert_eq!(exact_answers("up", 0), 900);
    check_paths(&sandbox, "pairs --level 1", 1e-9);

    for index in ["up", "index"] {
        let question = format!("nearest {index} --from 0 -k 1 --level 3");
        sandbox.fails(&question, 1, "--level must be from 0 to 2");
    }
    sandbox.ok("build geodesic flat.asc --pois pois.csv -o exact");
    sandbox.fails("distance exact pairs --level 0", 1, "have levels of detail");
}

/// Checks the distances and paths of `index` against the expected column of `queries`.
fn check(sandbox: &Sandbox, queries: &str, epsilon: f64) {
    let (found, expected) =
        (sandbox.ok(&format!("distance index {queries}")), sandbox.read(queries));
    let expected = String::from_utf8(expected).unwrap();
    compare(&column(&found, "distance"), &column(&expected, "expected"), epsilon, 1e-6);
    check_paths(sandbox, queries, 1e-6);
}

#[test]
#[ignore = "needs ORACLES_SHARED"]
fn real_meshes() {
    for (folder, mesh) in
        [("bh_10086", "BH_10086.off"), ("horse", "horse.ply"), ("plane_holes", "plane_holes.obj")]
    {
        let sandbox = Sandbox::new();
        sandbox.copy_shared(&format!("data/terrain/{mesh}"), mesh);
        sandbox.copy_shared(&format!("expected/geodesic_{folder}/pairs.csv"), "pairs");
        sandbox.ok(&format!("build geodesic {mesh} -o index"));
        check(&sandbox, "pairs", 0.0);
    }
}

/// Has `pois`, and each survey's raster and expected distances.
fn st_helens() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy_shared("expected/update_st_helens/pois.csv", "pois");
    for survey in ["before", "crater", "after"] {
        sandbox
            .copy_shared(&format!("data/terrain/st_helens_{survey}.tif"), &format!("{survey}.tif"));
        sandbox.copy_shared(&format!("expected/update_st_helens/st_helens_{survey}.csv"), survey);
    }
    sandbox
}

#[test]
#[ignore = "needs ORACLES_SHARED"]
fn st_helens_erupts_and_is_restored() {
    let sandbox = st_helens();
    sandbox.ok("build up before.tif --pois pois --epsilon 0.05 -o index");
    check(&sandbox, "before", 0.0);
    for survey in ["crater", "after", "before"] {
        sandbox.ok(&format!("update index {survey}.tif"));
        check(&sandbox, survey, 0.05);
    }
}

#[test]
#[ignore = "needs ORACLES_SHARED"]
fn st_helens_is_mended_between_any_two_places() {
    let sandbox = st_helens();
    sandbox.ok("build up-a2a before.tif --pois pois --epsilon 0.25 -o index");
    check(&sandbox, "before", 0.25);
    // The last survey differs nearly everywhere, so it costs a build, and so would going back from it.
    for (survey, is_mended) in [("crater", true), ("before", true), ("after", false)] {
        let report = sandbox.ok(&format!("update index {survey}.tif"));
        assert_eq!(count(&report, "mended paths") > 0, is_mended, "{report}");
        check(&sandbox, survey, 0.25);
    }
}

#[test]
#[ignore = "needs ORACLES_SHARED"]
fn the_papers_earthquake_stays_exact() {
    let sandbox = Sandbox::new();
    for name in ["TJpre_1058.off", "TJpost_1058.off", "TJpre_50_poi_on_1058.txt"] {
        sandbox.copy_shared(&format!("data/terrain/{name}"), name);
    }
    let pairs: String = (0..2500).map(|pair| format!("{},{}\n", pair / 50, pair % 50)).collect();
    sandbox.write("pairs", format!("from_id,to_id\n{pairs}"));
    sandbox.ok("build up TJpre_1058.off --pois TJpre_50_poi_on_1058.txt --epsilon 0 -o index");
    sandbox.ok("build geodesic TJpost_1058.off --pois TJpre_50_poi_on_1058.txt -o fresh");
    assert!(!sandbox.ok("update index TJpost_1058.off").starts_with("changed faces: 0\n"));
    let [updated, fresh] =
        ["index", "fresh"].map(|index| sandbox.ok(&format!("distance {index} pairs")));
    compare(&column(&updated, "distance"), &column(&fresh, "distance"), 0.0, 1e-9);
}
