//! IMDF and IndoorGML, and keywords.

use std::io::Write;

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, column, compare};

/// Two levels, each a 10 m hall and then a stairwell to its east. Downstairs there is also a shop with
/// a turnstile out, and a column in the hall. It is read with `--units metres`.
fn imdf() -> Vec<(&'static str, Vec<Value>)> {
    let feature = |id: &str, geometry: Value, properties: Value| json!({"type": "Feature", "id": id, "geometry": geometry, "properties": properties});
    let unit = |id: &str, level: &str, category: &str, [x, y, side]: [i32; 3]| {
        let ring = [[x, y], [x + side, y], [x + side, y + side], [x, y + side], [x, y]];
        feature(
            id,
            json!({"type": "Polygon", "coordinates": [ring]}),
            json!({"level_id": level, "category": category}),
        )
    };
    let opening = |id: &str, level: &str, x: i32| {
        feature(
            id,
            json!({"type": "LineString", "coordinates": [[x, 4], [x, 6]]}),
            json!({"level_id": level}),
        )
    };
    let point = |x: i32| json!({"type": "Point", "coordinates": [x, 5]});
    let turnstile = json!({"category": "traversal", "direction": "directed", "origin": {"id": "shop"}, "intermediary": [{"id": "gate"}], "destination": {"id": "hall0"}});
    vec![
        (
            "level",
            vec![
                feature("G", Value::Null, json!({"ordinal": 0})),
                feature("U", Value::Null, json!({"ordinal": 1})),
            ],
        ),
        (
            "unit",
            vec![
                unit("hall0", "G", "walkway", [0, 0, 10]),
                unit("well0", "G", "stairs", [10, 0, 10]),
                unit("shop", "G", "room", [-10, 0, 10]),
                unit("post", "G", "column", [4, 4, 2]),
                unit("hall1", "U", "walkway", [0, 0, 10]),
                unit("well1", "U", "stairs", [10, 0, 10]),
                unit("lost", "?", "room", [0, 0, 1]),
            ],
        ),
        (
            "opening",
            vec![
                opening("a", "G", 10),
                opening("b", "U", 10),
                opening("gate", "G", 0),
                opening("stray", "G", 50),
            ],
        ),
        ("relationship", vec![feature("out", Value::Null, turnstile)]),
        (
            "amenity",
            vec![feature(
                "wc",
                point(7),
                json!({"unit_ids": ["hall1"], "category": "restroom.female"}),
            )],
        ),
        ("anchor", vec![feature("pin", point(-3), json!({"unit_id": "shop"}))]),
        (
            "occupant",
            vec![feature(
                "=bakery",
                Value::Null,
                json!({"anchor_id": "pin", "name": {"en": "Fresh Bread", "ru": "Свежий хлеб"}}),
            )],
        ),
    ]
}

fn write_zip(sandbox: &Sandbox, files: impl IntoIterator<Item = (String, Vec<u8>)>) {
    let mut zip = zip::ZipWriter::new(std::fs::File::create(sandbox.path("venue.zip")).unwrap());
    for (name, content) in files {
        zip.start_file(format!("export/{name}"), zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(&content).unwrap();
    }
    zip.finish().unwrap();
}

fn zip_of(sandbox: &Sandbox, files: Vec<(&str, Vec<Value>)>) {
    write_zip(
        sandbox,
        files.into_iter().map(|(name, features)| {
            (format!("{name}.geojson"), json!({"features": features}).to_string().into())
        }),
    );
}

fn distance(sandbox: &Sandbox, from: &str, to: &str) -> Option<f64> {
    let metres: f64 =
        column(&sandbox.ok(&format!("distance index --from {from} --to {to}")), "distance")[0]
            .parse()
            .ok()?;
    Some(rounded(metres))
}

fn rounded(metres: f64) -> f64 {
    (metres * 1e4).round() / 1e4
}

#[test]
fn imdf_is_imported_reported_and_converted() {
    let sandbox = Sandbox::new();
    zip_of(&sandbox, imdf());
    let report = sandbox.run("build indoor venue.zip --units metres -o index", 0).1;
    for part in [
        "5 rooms, 5 doors, 1 links and 2 objects",
        "\"well0 to well1\"",
        "(1): \"lost\"",
        "(1): \"stray\"",
        "say (1): \"gate\"",
        "columns (1): \"post\"",
    ] {
        assert!(report.contains(part), "{part} is not in {report}");
    }
    for _ in ["imported", "converted"] {
        // Out of the shop, round the column, to the middle of the stairwell, up, and back.
        let round = 2.0 * 17f64.sqrt() + 2.0;
        assert_eq!(
            distance(&sandbox, "=bakery", "wc"),
            Some(rounded(3.0 + round + 5.0 + 10.0 + 5.0 + 3.0))
        );
        assert_eq!(distance(&sandbox, "wc", "=bakery"), None);
        sandbox.fails("distance index --from 5,5,0 --to wc", 1, "is in no room");
        for (words, id) in [("ХЛЕБ", "'=bakery"), ("bread,fresh", "'=bakery"), ("restroom", "wc")]
        {
            assert_eq!(
                column(
                    &sandbox.ok(&format!("nearest index --from -5,5,0 -k 5 --keywords {words}")),
                    "id"
                ),
                [id]
            );
        }
        sandbox.ok("convert venue.zip --units metres -o own.geojson");
        sandbox.ok("build indoor own.geojson -o index");
    }
}

#[test]
fn a_directed_escalator_is_not_joined_both_ways() {
    let (sandbox, mut files) = (Sandbox::new(), imdf());
    let up = json!({"category": "escalator", "direction": "directed", "origin": {"id": "a"}, "destination": {"id": "b"}});
    files[3].1.push(json!({"id": "up", "properties": up}));
    zip_of(&sandbox, files);
    sandbox.ok("build indoor venue.zip --units metres -o index");
    assert_eq!(
        (distance(&sandbox, "9,5,0", "wc"), distance(&sandbox, "wc", "9,5,0")),
        (Some(12.0), None)
    );
}

#[test]
fn bad_archives_are_refused() {
    let sandbox = Sandbox::new();
    for (name, content, part) in [
        ("notes.txt", vec![], "has a unit.geojson"),
        ("unit.geojson", b"{\"a\":".into(), "unit.geojson, line 1"),
        ("unit.geojson", vec![b' '; 9 << 20], "times its packed size"),
    ] {
        write_zip(&sandbox, [(name.into(), content)]);
        sandbox.fails("build indoor venue.zip -o index", 1, part);
    }
    sandbox.write("venue.zip", "PK\x03\x04").fails(
        "build indoor venue.zip -o index",
        1,
        "venue.zip",
    );
}

/// Flat cells of 10 m: `a` and `b` side by side, and `c` over `b`.
fn indoorgml(transitions: &[&str]) -> String {
    let cells = [("a", 0, 1), ("b", 10, 1), ("c", 10, 2)].map(|(id, x, storey)| {
        let ring = format!("{x} 0 {far} 0 {far} 10 {x} 10 {x} 0", far = x + 10);
        format!(
            "<cellSpaceMember><CellSpace g:id='{id}'><g:description>storey=&quot;{storey}&quot;</g:description><Geometry2D><g:Polygon><g:exterior>\
             <g:LinearRing><g:posList>{ring}</g:posList></g:LinearRing></g:exterior></g:Polygon></Geometry2D><duality x:href='#s{id}'/></CellSpace></cellSpaceMember>"
        )
    });
    let transitions = transitions.iter().map(|ends| {
        let (from, to) = ends.split_at(1);
        format!("<transitionMember><Transition g:id='{ends}'><connects x:href='#s{from}'/><connects x:href='#s{to}'/></Transition></transitionMember>")
    });
    format!(
        "<IndoorFeatures>{}<SpaceLayer>{}</SpaceLayer></IndoorFeatures>",
        cells.concat(),
        String::from_iter(transitions)
    )
}

#[test]
fn indoorgml_is_imported_or_refused() {
    let sandbox = Sandbox::new();
    let report = sandbox
        .write("venue.gml", indoorgml(&["ab", "bc", "az"]))
        .run("build indoor venue.gml -o index", 0)
        .1;
    assert!(
        report.contains("geometry (1): \"az\"") && report.contains("do not say (1): \"bc\""),
        "{report}"
    );
    assert_eq!(distance(&sandbox, "15,9,2", "2,5,1"), Some(4.0 + 10.0 + 5.0 + 8.0));
    let report = sandbox
        .write("venue.gml", indoorgml(&["ab", "ba"]))
        .run("build indoor venue.gml -o index", 0)
        .1;
    assert!(report.contains("2 parts") && report.contains("1 doors"), "{report}");
    let good = indoorgml(&[]);
    for (bad, part) in [
        (good.replace("20 10", "20 ten"), "cell \"b\""),
        (good[..200].into(), "line 1"),
        ("<a>".repeat(200), "nests deeper"),
        ("<kml/>".into(), "not IndoorGML"),
        (String::new(), "is empty"),
    ] {
        sandbox.write("venue.gml", bad).fails("build indoor venue.gml -o index", 1, part);
    }
}

/// Builds `index` from a real venue, and returns the report and the venue in our own format.
fn import(sandbox: &Sandbox, name: &str) -> (String, Vec<Value>) {
    let path = std::path::Path::new(&std::env::var_os("ORACLES_SHARED").unwrap())
        .join("data/indoor")
        .join(name);
    let [report, converted] = ["build indoor -o index", "convert -o -"]
        .map(|command| sandbox.command(command).arg(&path).output().unwrap());
    assert!(report.status.success());
    let venue: Value = serde_json::from_slice(&converted.stdout).unwrap();
    (String::from_utf8(report.stderr).unwrap(), venue["features"].as_array().unwrap().clone())
}

#[test]
#[ignore = "needs ORACLES_SHARED"]
fn real_venues_open_with_honest_reports() {
    for (name, rooms, parts) in [
        ("imdf_hospital", 72, "in 19 parts"),
        ("pnu_201.gml", 80, "level 0, 1, 2, has the rooms (79)"),
        ("fjk_haus.gml", 14, "2 links"),
        ("ku_plaza.gml", 52, "4 links"),
    ] {
        let report = import(&Sandbox::new(), name).0;
        assert!(
            report.contains(&format!("imported {rooms} rooms")) && report.contains(parts),
            "{report}"
        );
    }
}

#[test]
#[ignore = "needs ORACLES_SHARED"]
fn the_polytechnic_routes_between_floors_and_finds_names() {
    let sandbox = Sandbox::new();
    let features = import(&sandbox, "imdf_polytechnic").1;
    let objects: Vec<_> =
        features.iter().filter(|feature| feature["properties"]["kind"] == "object").collect();
    assert_eq!(objects.len(), 301);
    let is_east = |object: &Value| object["geometry"]["coordinates"][0].as_f64().unwrap() > 30.379;
    let id = |object: &Value| object["properties"]["id"].as_str().unwrap().to_owned();
    for (east, levels) in [(true, 1..=5), (false, 0..=2)] {
        let on = |level: i32| {
            id(objects
                .iter()
                .find(|object| is_east(object) == east && object["properties"]["level"] == level)
                .unwrap())
        };
        let stops: Vec<_> = levels.map(on).collect();
        assert!(
            stops.iter().all(|from| stops.iter().all(|to| distance(&sandbox, from, to).is_some()))
        );
    }
    let classroom = "8e5c4bb5-f0fe-47f0-85cd-e85f6865a3b6";
    for words in ["кабинет,104", "Classroom,104"] {
        assert_eq!(
            column(
                &sandbox.ok(&format!("nearest index --from {classroom} -k 1 --keywords {words}")),
                "id"
            ),
            [classroom]
        );
    }
}

#[test]
#[ignore = "needs ORACLES_SHARED"]
fn the_products_of_menzies() {
    let sandbox = Sandbox::new();
    sandbox
        .copy_shared("data/indoor/menzies.geojson", "venue")
        .copy_shared("expected/indoor_menzies/products.csv", "products");
    sandbox
        .copy_shared("expected/indoor_menzies/keywords5.csv", "queries")
        .ok("build indoor venue --pois products -o index");
    let queries = String::from_utf8(sandbox.read("queries")).unwrap();
    let expected: Vec<_> =
        column(&queries, "expected").into_iter().flat_map(str::split_whitespace).collect();
    compare(&column(&sandbox.ok("nearest index queries -k 5"), "distance"), &expected, 0.0, 1e-6);
}
