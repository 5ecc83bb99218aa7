//! The `indoor` kind.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, column, compare};

/// An L-shaped hall with a shop beside it, and stairs to a loft.
fn venue() -> Value {
    let feature = |geometry: Value, properties: Value| json!({"type": "Feature", "geometry": geometry, "properties": properties});
    let room = |id: &str, level: i32, ring: Value| {
        feature(
            json!({"type": "Polygon", "coordinates": [ring]}),
            json!({"kind": "room", "id": id, "level": level}),
        )
    };
    let door = |id: &str, level: i32, at: [i32; 2], rooms: &[&str]| {
        feature(
            json!({"type": "Point", "coordinates": at}),
            json!({"kind": "door", "id": id, "level": level, "rooms": rooms}),
        )
    };
    json!({"type": "FeatureCollection", "planar": true, "features": [
        room("hall", 0, json!([[0, 0], [8, 0], [8, 4], [3, 4], [3, 9], [0, 9], [0, 0]])),
        room("shop", 0, json!([[8, 0], [12, 0], [12, 4], [8, 4], [8, 0]])),
        room("<loft>", 1, json!([[0, 0], [8, 0], [8, 9], [0, 9], [0, 0]])),
        door("till", 0, [8, 4], &["hall", "shop"]),
        door("foot", 0, [0, 8], &["hall"]),
        door("head", 1, [0, 8], &["<loft>"]),
        feature(Value::Null, json!({"kind": "link", "id": "stairs", "mode": "stairs", "doors": ["foot", "head"], "length": 7})),
    ]})
}

fn building() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("venue.geojson", venue().to_string());
    sandbox.write("objects.csv", "id,x,y,level,category,keywords\nbread,11,4,0,Food,rye loaf\nbed,2,8,1,rest,\nsofa,3,4,0,rest,\n");
    sandbox.ok("build indoor venue.geojson --pois objects.csv -o index");
    sandbox
}

#[test]
fn routes_go_round_corners_and_up_stairs() {
    let sandbox = building();
    assert_eq!(sandbox.ok("distance index --from bread --to 2,8,1"), "row,distance\n1,22\n");
    let read: Value = sandbox.ok("path index --from bread --to bed").parse().unwrap();
    let line = [[11, 4, 0], [8, 4, 0], [3, 4, 0], [0, 8, 0], [0, 8, 1], [2, 8, 1]]
        .map(|point| point.map(f64::from));
    assert_eq!(read["features"][0]["geometry"]["coordinates"], json!(line));
    assert_eq!(read["features"][0]["properties"]["doors"], json!(["till", "foot", "head"]));
    let picture = sandbox.ok("plot index --from bread --to bed -o -");
    assert!(["level 0", "level 1", "&lt;loft&gt;"].iter().all(|part| picture.contains(part)));

    assert_eq!(
        column(&sandbox.ok("nearest index --from 0,8,0 -k 5 --category REST"), "id"),
        ["sofa", "bed"]
    );
    assert_eq!(
        column(&sandbox.ok("nearest index --from bed -k 5 --keywords rye"), "distance"),
        ["22"]
    );
    let trip =
        |rest: &str| sandbox.ok(&format!("trip index --from 0,8,0 --to bread --visit {rest}"));
    assert_eq!(trip("food,rest"), "row,distance,stops\n1,13,sofa bread\n");
    assert_eq!(trip("food,rest --in-order"), "row,distance,stops\n1,29,bread sofa\n");

    sandbox.ok("build indoor venue.geojson --pois objects.csv --step-free -o index");
    assert_eq!(sandbox.ok("distance index --from bread --to bed"), "row,distance\n1,\n");
}

#[test]
fn doors_and_objects_change() {
    let sandbox = building();
    let distance =
        || column(&sandbox.ok("distance index --from bread --to 3,4,0"), "distance")[0].to_owned();
    assert_eq!(sandbox.ok("update index --close-door till,foot"), "doors closed: 2\n");
    assert_eq!(distance(), "");
    sandbox.ok("update index --open-door till --remove-pois sofa");
    assert_eq!(distance(), "8");
    assert_eq!(
        sandbox.ok("trip index --from bread --to bread --visit rest"),
        "row,distance,stops\n1,,\n"
    );
    let mut door = venue()["features"][3].take();
    (door["geometry"]["coordinates"], door["properties"]["id"]) = (json!([8, 0]), "back".into());
    sandbox
        .write("door.json", door.to_string())
        .ok("update index --remove-door till --add-doors door.json");
    assert_eq!(distance(), (5.0 + 41f64.sqrt()).to_string());
}

#[test]
fn faults_are_named() {
    let sandbox = building();
    sandbox.write("pairs.csv", "from_x,from_y,from_level,to_id\n1,1,0,bed\n7,7,0,bed\n");
    sandbox.fails(
        "distance index pairs.csv",
        1,
        "pairs.csv, row 2: (7, 7) on level 0 is in no room",
    );
    sandbox.fails("distance index --from 1,1 --to bed", 1, "needs a level");
    sandbox.fails(
        "trip index --from bed --to bed --visit rest,gym",
        1,
        "no object has the category \"gym\"",
    );
    sandbox.fails("update index --close-door gate", 1, "no door has the id \"gate\"");
    for (pointer, value, part) in [
        (
            "/features/3/properties/rooms/1",
            json!("yard"),
            "door \"till\" leads to the unknown room \"yard\"",
        ),
        ("/features/1/properties/id", json!("hall"), "two of the rooms have the id \"hall\""),
        ("/features/2/properties/level", json!("loft"), "feature 3: the level must be a number"),
        ("/features/6/properties/mode", json!("rope"), "feature 7: its `mode`"),
        ("/planar", json!(false), "if the coordinates are not degrees"),
    ] {
        let mut venue = venue();
        *venue.pointer_mut(pointer).unwrap() = value;
        sandbox.write("bad.geojson", venue.to_string()).fails(
            "build indoor bad.geojson -o other",
            1,
            part,
        );
    }
}

#[test]
#[ignore = "needs ORACLES_SHARED"]
fn menzies_and_the_halls() {
    for (folder, venue, options) in [
        ("menzies", "data/indoor/menzies.geojson", ""),
        ("halls", "expected/indoor_halls/venue.geojson", ""),
        ("cluttered/any_way", "expected/indoor_cluttered/venue.geojson", ""),
        ("cluttered/step_free", "expected/indoor_cluttered/venue.geojson", "--step-free"),
    ] {
        let sandbox = Sandbox::new();
        let copy = |name: &str| {
            let file = sandbox
                .copy_shared(&format!("expected/indoor_{folder}/{name}.csv"), name)
                .read(name);
            String::from_utf8(file).unwrap()
        };
        let check = |question: &str, name: &str| {
            let expected = copy(name);
            let expected: Vec<_> = column(&expected, "expected")
                .into_iter()
                .flat_map(|list| list.split(' '))
                .collect();
            compare(
                &column(&sandbox.ok(&format!("{question} index {name} {options}")), "distance"),
                &expected,
                0.0,
                1e-6,
            );
        };
        copy("objects");
        sandbox.copy_shared(venue, "venue").ok("build indoor venue --pois objects -o index");
        check("distance", "pairs");
        check("nearest -k 5", "nearest5");
        check("trip --visit cafe,printer,toilet,atm", "trips");
    }
}
