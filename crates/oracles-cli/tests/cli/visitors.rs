//! Our own venue format as visitors use it: access, obstacles, rooms as places, and search as they type.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, column};

fn feature(sort: &str, coordinates: Value, properties: Value) -> Value {
    json!({"type": "Feature", "geometry": {"type": sort, "coordinates": coordinates}, "properties": properties})
}

fn room(id: &str, level: f64, [west, south, east, north]: [i32; 4]) -> Value {
    let ring = json!([[[west, south], [east, south], [east, north], [west, north]]]);
    feature(
        "Polygon",
        ring,
        json!({"kind": "room", "id": id, "level": level, "name": format!("The {}", &id[..1])}),
    )
}

fn door(id: &str, level: f64, at: [i32; 2], rooms: &[&str]) -> Value {
    feature("Point", json!(at), json!({"kind": "door", "id": id, "level": level, "rooms": rooms}))
}

fn link(id: &str, doors: [&str; 2], length: f64) -> Value {
    json!({"geometry": null, "properties": {"kind": "link", "id": id, "mode": id, "doors": doors, "length": length}})
}

fn built(features: &[Value], pois: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("venue.geojson", json!({"planar": true, "features": features}).to_string());
    sandbox.write("pois.csv", format!("id,x,y,level,category,keywords\n{pois}"));
    sandbox.ok("build indoor venue.geojson --pois pois.csv -o index");
    sandbox
}

/// A hall and a gallery over it, with stairs in the west and a lift in the east.
fn shop() -> Sandbox {
    let features = [
        room("hall", 0.0, [0, 0, 30, 10]),
        room("gallery", 0.5, [0, 0, 30, 10]),
        door("foot", 0.0, [0, 5], &["hall"]),
        door("head", 0.5, [0, 5], &["gallery"]),
        door("low", 0.0, [30, 5], &["hall"]),
        door("high", 0.5, [30, 5], &["gallery"]),
        link("stairs", ["foot", "head"], 5.0),
        link("lift", ["low", "high"], 6.0),
    ];
    built(
        &features,
        "Corner Café,1,5,0.5,food.cafe,Café Crème\nmilk,20,5,0,,Oat Milk\nsoy,3,5,0,,Soy Milk\nroses,9,5,0,,Fresh Flowers\nfar,28,5,0.5,food,cafe\n",
    )
}

#[test]
fn each_query_chooses_whether_it_is_step_free() {
    let index = shop();
    index.is_apart("1,5,0", "1,5,0.5", 7.0);
    index.is_apart("1,5,0", "1,5,0.5 --step-free", 64.0);
    assert_eq!(index.legs("1,5,0", "far --step-free"), ["0", "lift by lift to 0.5", "0.5"]);
    for (options, ids) in [("", ["Corner Café", "far"]), ("--step-free", ["far", "Corner Café"])]
    {
        for wish in ["--category food", "--keywords caf --loose"] {
            assert_eq!(
                column(
                    &index.ok(&format!("nearest index --from 1,5,0 -k 2 {wish} {options}")),
                    "id"
                ),
                ids
            );
        }
    }
    let trip = |options: &str| {
        index.ok(&format!("trip index --from 1,5,0 --to 1,5,0 --visit food {options}"))
    };
    assert_eq!(trip(""), "row,distance,stops\n1,14,\"\"\"Corner Café\"\"\"\n");
    assert_eq!(trip("--step-free"), "row,distance,stops\n1,74,far\n");

    index.ok("update index --close-link lift");
    index.is_apart("1,5,0", "1,5,0.5 --step-free", None);
    index.fails("update index --open-link rope", 1, "no link has the id \"rope\"");
    Sandbox::with_ramp().fails(
        "distance rc --from hut --to hut --step-free",
        1,
        "only the kind `indoor`",
    );
}

#[test]
fn a_trip_fetches_items_by_their_words() {
    let index = shop();
    let trip = |items: &[&str]| {
        let output =
            index.command("trip index --from 1,5,0 --to 21,5,0").args(items).output().unwrap();
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
    };
    assert_eq!(trip(&["--items", "oat milk, flowers"]), "row,distance,stops\n1,20,roses milk\n");
    assert_eq!(
        trip(&["--items", "oat,flow", "--loose", "--in-order"]),
        "row,distance,stops\n1,42,milk roses\n"
    );
    assert!(
        trip(&["--items", "milk,oranges"]).contains("no object has all the words of \"oranges\"")
    );
    assert!(trip(&["--items", "milk,"]).contains("no object has all the words of \"\""));
}

#[test]
fn symbols_find_nothing_and_loose_search_suits_any_kind() {
    for (index, from) in [(shop(), "index --from milk"), (Sandbox::with_ramp(), "rc --from hut")] {
        for options in ["", "--loose"] {
            assert_eq!(
                index.ok(&format!("nearest {from} -k 3 --keywords ??? {options}")),
                "row,rank,id,distance\n"
            );
        }
    }
    let found = Sandbox::with_ramp().ok("nearest rc --from hut -k 3 --keywords sóu,col --loose");
    assert_eq!(column(&found, "id"), ["'=top"]);
}

#[test]
fn rooms_may_nest_share_a_door_and_be_places() {
    let features = [
        room("hall", 0.0, [0, 0, 30, 20]),
        room("shop", 0.0, [10, 0, 20, 15]),
        room("store", 0.0, [30, 0, 38, 6]),
        room("office", 0.0, [30, 6, 38, 12]),
        door("three", 0.0, [30, 6], &["hall", "store", "office"]),
        feature(
            "LineString",
            json!([[12, 15], [18, 15]]),
            json!({"kind": "door", "id": "front", "level": 0, "rooms": ["hall", "shop"]}),
        ),
        feature(
            "LineString",
            json!([[0, 16], [4, 16]]),
            json!({"kind": "obstacle", "id": "screen", "level": 0}),
        ),
    ];
    let index = built(&features, "");
    index.is_apart("5,8", "25,8", 2.0 * 5f64.hypot(7.0) + 10.0);
    index.is_apart("store", "office", 10.0);
    index.is_apart("0,13", "0,19", 10.0);
    let across = index.ok("distance index --from 12.2,16 --to 12.2,14");
    assert!(column(&across, "distance")[0].parse::<f64>().unwrap() < 2.1);
    index.write("pairs.csv", "from_id,to_id\nThe o,The s\n");
    index.fails(
        "distance index pairs.csv",
        1,
        "2 rooms are called \"The s\"; give an id, such as \"shop\"",
    );
}
