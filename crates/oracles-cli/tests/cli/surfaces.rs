//! Each subcommand on small surfaces whose answers can be worked out by hand.

use std::fs::File;

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, column};

#[test]
fn distances_by_id_and_by_position() {
    let sandbox = Sandbox::with_ramp();
    sandbox
        .write("pairs.csv", "from_id,to_id,to_x,to_y\nhut,=top\n\nhut,isle\nhut,,2,28\nhut,hut\n");
    // An index needs nothing but itself.
    std::fs::remove_file(sandbox.path("ramp.asc")).unwrap();
    for kind in ["search", "rc"] {
        let expected = "row,distance\n1,100\n2,\n3,30\n4,0\n";
        assert_eq!(sandbox.ok(&format!("distance {kind} pairs.csv")), expected);
        let mut piped = sandbox.command(&format!("distance {kind} - -o out.csv"));
        assert!(
            piped.stdin(File::open(sandbox.path("pairs.csv")).unwrap()).status().unwrap().success()
        );
        assert_eq!(sandbox.read("out.csv"), expected.as_bytes());
        let single = sandbox.ok(&format!("distance {kind} --from -3,-1 --to Озеро"));
        assert_eq!(single, "row,distance\n1,30\n");
    }
    let far = sandbox.ok("distance search --from -500,0 --to 30,0 --max-snap 500");
    assert_eq!(column(&far, "distance"), ["50"]);
}

#[test]
fn paths_are_geojson() {
    let sandbox = Sandbox::with_ramp();
    sandbox.write("pairs.csv", "from_id,to_id\n=top,hut\nhut,isle\n");
    for kind in ["search", "rc"] {
        let read: Value = sandbox.ok(&format!("path {kind} pairs.csv")).parse().unwrap();
        let line = json!([[60.0, 0.0, 80.0], [30.0, 0.0, 40.0], [0.0, 0.0, 0.0]]);
        assert_eq!(
            read["features"][0]["geometry"],
            json!({"type": "LineString", "coordinates": line})
        );
        let mut properties = read["features"][0]["properties"].clone();
        assert!((properties["max_slope"].take().as_f64().unwrap() - 53.130_102).abs() < 1e-6);
        let expected = json!({
            "row": 1, "distance": 100.0, "length": 100.0, "ascent": 0.0, "descent": 80.0,
            "max_slope": null,
        });
        assert_eq!(properties, expected);
        assert_eq!(read["features"][1]["properties"], json!({"row": 2, "distance": null}));
        assert!(read["features"][1]["geometry"].is_null());
    }
}

#[test]
fn nearest_by_count_range_and_filter() {
    let sandbox = Sandbox::with_ramp();
    sandbox.write("places.csv", "id,keywords\nhut,COLD soup\nhut,\n'=top,unheard\n");
    for kind in ["search", "rc"] {
        let ask = |rest: &str| sandbox.ok(&format!("nearest {kind} {rest}"));
        let all = "row,rank,id,distance\n1,1,hut,0\n1,2,Озеро,30\n1,3,'=top,100\n";
        assert_eq!(ask("--from hut -k 99"), all);
        assert_eq!(column(&ask("--from hut --within 30"), "id"), ["hut", "Озеро"]);
        assert_eq!(column(&ask("--from hut --within 30 -k 1"), "id"), ["hut"]);
        assert_eq!(column(&ask("--from hut -k 2 --category Bed"), "id"), ["hut", "'=top"]);
        let filtered = "row,rank,id,distance\n1,1,'=top,100\n2,1,Озеро,30\n";
        assert_eq!(ask("places.csv -k 1 --keywords cold"), filtered);
    }
}

#[test]
fn many_rows_keep_their_order_on_any_number_of_threads() {
    let sandbox = Sandbox::with_ramp();
    let rows = "hut,=top\nhut,Озеро\nhut,isle\n".repeat(12_000);
    sandbox.write("pairs.csv", format!("from_id,to_id\n{rows}"));
    let answers = (1..=36_000).zip(["100", "30", ""].into_iter().cycle());
    let lines: String = answers.map(|(row, distance)| format!("{row},{distance}\n")).collect();
    for threads in [1, 3] {
        let (out, errors) =
            sandbox.run(&format!("distance search pairs.csv --threads {threads} --stats"), 0);
        assert!(out == format!("row,distance\n{lines}"));
        let stats: Value = errors.lines().last().unwrap().parse().unwrap();
        assert_eq!(stats["rows"], 36_000);
        assert!(stats["load_seconds"].is_f64() && stats["work_seconds"].as_f64().unwrap() > 0.0);
    }
}

#[test]
fn info_and_plot() {
    let sandbox = Sandbox::with_ramp();
    let info = sandbox.ok("info rc");
    for line in
        ["kind: rc", "POIs: 4", "points: 8", "format version: 2", "guarantee: exact", "units:"]
    {
        assert!(info.contains(line), "{info}");
    }
    sandbox.ok("plot rc --from hut --to =top --title <b> -o map.svg");
    let picture = String::from_utf8(sandbox.read("map.svg")).unwrap();
    for part in ["<image", "<polyline", ">Озеро</text>", "row 1: 100", "&lt;b&gt;"] {
        assert!(picture.contains(part), "{part}");
    }
}

#[test]
fn no_pois_and_no_rows_are_no_error() {
    let sandbox = Sandbox::with_ramp();
    sandbox.write("none.csv", "id,x,y\n").write("pairs.csv", "from_id,to_id\n");
    sandbox.ok("build rc ramp.asc --pois none.csv -o empty");
    assert_eq!(sandbox.ok("distance empty pairs.csv"), "row,distance\n");
    assert_eq!(sandbox.ok("path empty pairs.csv").parse::<Value>().unwrap()["features"], json!([]));
}

#[test]
fn meshes_take_vertices_and_points_of_faces() {
    let sandbox = Sandbox::new();
    sandbox.write("mesh.off", "OFF\n3 1 0\n0 0 0\n8 0 0\n0 6 0\n3 0 1 2\n");
    sandbox.write("list.txt", "2\n2 1\n").write("inside.csv", "id,x,y\na,1,1\nb,4,1\n");
    sandbox.ok("build rc mesh.off --pois list.txt -o corners");
    assert_eq!(sandbox.ok("distance corners --from 0 --to vertex=1"), "row,distance\n1,10\n");
    sandbox.fails("distance corners --from 0 --to vertex=3", 1, "they run from 0 to 2");
    sandbox.ok("build rc mesh.off --pois inside.csv -o inside");
    let answer = sandbox.ok("distance inside --from a --to 4,1");
    assert!((column(&answer, "distance")[0].parse::<f64>().unwrap() - 3.0).abs() < 1e-9);
}

#[test]
fn a_radius_decides_which_points_join() {
    let sandbox = Sandbox::new();
    sandbox.write("cloud.xyz", "500 500 0\n503 504 0\n541.3 517.9 0\n511.7 563.1 0\n");
    sandbox.write("pairs.csv", "from_vertex,to_vertex\n0,1\n0,2\n");
    sandbox.ok("build search cloud.xyz --radius 6 -o near");
    assert_eq!(sandbox.ok("distance near pairs.csv"), "row,distance\n1,5\n2,\n");
}

#[test]
fn an_accent_matches_however_it_is_composed() {
    let sandbox = Sandbox::with_ramp();
    sandbox.write("pois.csv", "id,x,y,keywords\nh\u{fc}tte,0,0,cafe\u{301}\nco\u{302}te,30,0,\n");
    sandbox.ok("build rc ramp.asc --pois pois.csv -o rc");
    assert_eq!(
        sandbox.ok("distance rc --from hu\u{308}tte --to c\u{f4}te"),
        "row,distance\n1,50\n"
    );
    let found = sandbox.ok("nearest rc --from c\u{f4}te -k 1 --keywords caf\u{e9}");
    assert_eq!(column(&found, "id"), ["h\u{fc}tte"]);
}

#[test]
fn several_rasters_are_one_surface() {
    let sandbox = Sandbox::new();
    let tile = |west: u32, heights: &str| {
        format!("ncols 2\nnrows 1\nxllcenter {west}\nyllcenter 0\ncellsize 30\n{heights}\n")
    };
    sandbox.write("west.asc", tile(0, "0 40")).write("east.asc", tile(60, "80 120"));
    sandbox.ok("build search east.asc west.asc -o both");
    assert_eq!(sandbox.ok("distance both --from 0,0 --to 90,0"), "row,distance\n1,150\n");
    sandbox.fails("build zones west.asc east.asc -o zones", 1, "is built from one file");
}
