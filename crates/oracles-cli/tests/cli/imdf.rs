//! What IMDF says of steps, restrictions, obstacles and openings. The files are in metres.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, column};

/// Each feature, with the name of its file. The levels `L0` to `L2` are there already.
struct Archive(Vec<(&'static str, Value)>);

fn rectangle([west, south, east, north]: [f64; 4]) -> Value {
    let ring = [[west, south], [east, south], [east, north], [west, north], [west, south]];
    json!({"type": "Polygon", "coordinates": [ring]})
}

impl Archive {
    fn new() -> Self {
        let level = |all: Self, ordinal| {
            all.add("level", &format!("L{ordinal}"), Value::Null, json!({"ordinal": ordinal}))
        };
        (0..3).fold(Self(Vec::new()), level)
    }

    fn add(mut self, file: &'static str, id: &str, geometry: Value, properties: Value) -> Self {
        self.0.push((
            file,
            json!({"type": "Feature", "id": id, "geometry": geometry, "properties": properties}),
        ));
        self
    }

    /// Sets a property of the last feature.
    fn with(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.0.last_mut().unwrap().1["properties"][name] = value.into();
        self
    }

    fn unit(self, id: &str, level: u8, category: &str, bounds: [i32; 4]) -> Self {
        self.add(
            "unit",
            id,
            rectangle(bounds.map(f64::from)),
            json!({"level_id": format!("L{level}"), "category": category}),
        )
    }

    /// In a wall that runs north.
    fn opening(self, id: &str, level: u8, x: i32, [south, north]: [i32; 2]) -> Self {
        let line = json!({"type": "LineString", "coordinates": [[x, south], [x, north]]});
        self.add(
            "opening",
            id,
            line,
            json!({"level_id": format!("L{level}"), "category": "pedestrian"}),
        )
    }

    fn relationship(
        self,
        category: &str,
        origin: &str,
        between: &[&str],
        destination: &str,
    ) -> Self {
        let reference = |id: &str| (!id.is_empty()).then(|| json!({"id": id}));
        let properties = json!({
            "category": category, "direction": "undirected", "origin": reference(origin),
            "intermediary": Vec::from_iter(between.iter().copied().map(reference)), "destination": reference(destination),
        });
        self.add("relationship", "r", Value::Null, properties)
    }

    /// Runs `check` on its index, and on that of what `convert` makes of it. Returns the warnings.
    fn check(self, check: impl Fn(&Sandbox)) -> String {
        let sandbox = Sandbox::new();
        std::fs::create_dir(sandbox.path("venue")).unwrap();
        for (file, _) in &self.0 {
            let features = Vec::from_iter(self.0.iter().filter(|it| it.0 == *file).map(|it| &it.1));
            sandbox
                .write(&format!("venue/{file}.geojson"), json!({"features": features}).to_string());
        }
        let warnings = sandbox.run("build indoor venue --units metres -o index", 0).1;
        check(&sandbox);
        sandbox.ok("convert venue --units metres -o own.geojson");
        sandbox.ok("build indoor own.geojson -o index");
        check(&sandbox);
        warnings
    }
}

/// Two halls, with a long way between them to the north. The short way is the last unit.
fn two_ways(category: &str) -> Archive {
    Archive::new()
        .unit("west", 0, "walkway", [0, 0, 10, 10])
        .unit("east", 0, "walkway", [14, 0, 24, 10])
        .unit("long", 0, "ramp", [10, 8, 14, 10])
        .opening("c", 0, 10, [8, 10])
        .opening("d", 0, 14, [8, 10])
        .opening("b", 0, 14, [0, 2])
        .unit("short", 0, category, [10, 0, 14, 2])
}

fn the_long_way() -> f64 {
    2.0 * 5f64.hypot(8.0) + 4.0
}

#[test]
fn steps_within_a_level_are_not_step_free() {
    let short = |category| two_ways(category).opening("a", 0, 10, [0, 2]);
    let related = [
        short("walkway").relationship("stairs", "a", &["short"], "b"),
        short("walkway").relationship("escalator", "a", &[], "b"),
        short("walkway").relationship("stairs", "west", &[], "short"),
    ];
    for archive in ["steps", "stairs", "escalator"].map(short).into_iter().chain(related) {
        archive.check(|index| {
            index.is_apart("5,1,0", "19,1,0", 14.0);
            index.is_apart("5,1,0", "19,1,0 --step-free", the_long_way());
        });
    }
    short("steps").check(|index| {
        let warning = index.run("distance index --from 5,1,0 --to short --step-free", 0).1;
        assert!(warning.contains("the end is in \"short\", which is not step-free"), "{warning}");
    });
}

#[test]
fn a_visitor_may_only_end_in_what_is_restricted() {
    let open = |archive: Archive| archive.opening("a", 0, 10, [0, 2]);
    for archive in [
        open(two_ways("nonpublic")).with("access_control", json!(["badgereader"])),
        open(two_ways("walkway").with("restriction", "employeesonly")),
        open(two_ways("walkway")).with("category", "emergencyexit"),
        open(two_ways("walkway")).with("access_control", json!(["keyaccess"])),
    ] {
        archive.check(|index| {
            index.is_apart("5,1,0", "19,1,0", the_long_way());
            index.is_apart("5,1,0", "19,1,0 --restricted", 14.0);
            index.is_apart("19,1,0", "short", 7.0);
        });
    }
    let broken = open(two_ways("walkway")).with("access_control", json!(["outofservice"]));
    broken.check(|index| index.is_apart("5,1,0", "19,1,0 --restricted", the_long_way()));
}

#[test]
fn fixtures_kiosks_and_voids_are_obstacles() {
    let hall = || Archive::new().unit("hall", 0, "walkway", [0, 0, 30, 20]);
    let level = || json!({"level_id": "L0"});
    let furnished = hall()
        .add("fixture", "wall", rectangle([10.0, 0.0, 10.4, 18.0]), level())
        .add("kiosk", "stall", rectangle([18.0, 0.5, 22.0, 4.0]), level())
        .add(
            "amenity",
            "till",
            json!({"type": "Point", "coordinates": [21.5, 2]}),
            json!({"unit_ids": ["hall"]}),
        );
    furnished.check(|index| {
        index.is_apart("5,1,0", "15,1,0", 5f64.hypot(17.0) + 0.4 + 4.6f64.hypot(17.0));
        index.is_apart("15,2,0", "25,2,0", 2.0 * 3f64.hypot(1.5) + 4.0);
        index.is_apart("25,2,0", "till", 2.95);
    });
    let split = || hall().unit("void", 0, "opentobelow", [10, 0, 20, 20]);
    let warnings = split().check(|index| index.is_apart("5,1,0", "25,1,0", None));
    assert!(warnings.contains("cut rooms into (1): \"hall\""), "{warnings}");
    let bridged = split()
        .unit("bridge", 0, "walkway", [10, 0, 20, 2])
        .opening("a", 0, 10, [0, 2])
        .opening("b", 0, 20, [0, 2]);
    bridged.check(|index| index.is_apart("5,1,0", "25,1,0", 20.0));
}

#[test]
fn a_wide_opening_is_passed_anywhere_and_into_every_unit() {
    let archive = Archive::new()
        .unit("hall", 0, "walkway", [0, 0, 10, 40])
        .unit("south", 0, "room", [10, 0, 20, 36])
        .unit("north", 0, "room", [10, 36, 20, 40])
        .opening("front", 0, 10, [0, 40]);
    archive.check(|index| {
        let pair =
            |step: i32| format!("9.99,{y},0,10.01,{y},0\n", y = 0.001 + 0.097 * f64::from(step));
        let pairs = String::from_iter((0..412).map(pair));
        index.write("pairs.csv", format!("from_x,from_y,from_level,to_x,to_y,to_level\n{pairs}"));
        let answers = index.ok("distance index pairs.csv");
        assert!(
            column(&answers, "distance")
                .iter()
                .all(|metres| metres.parse::<f64>().unwrap() <= 1.02)
        );
        assert!(
            index.ok("path index --from 9,20,0 --to 11,20,0").contains("\"doors\":[\"front\"]")
        );
        index.ok("update index --close-door front");
        index.is_apart("9,20,0", "11,20,0", None);
    });
}

#[test]
fn units_are_joined_across_levels_of_one_ordinal_and_one_way() {
    let pair =
        || Archive::new().unit("airside", 0, "walkway", [0, 0, 10, 10]).opening("a", 0, 10, [0, 2]);
    let annex = pair()
        .add("level", "L9", Value::Null, json!({"ordinal": 0, "id": "row 9"}))
        .unit("landside", 9, "walkway", [10, 0, 20, 10])
        .opening("twin", 9, 10, [0, 2]);
    for archive in [
        annex.relationship("traversal", "airside", &["twin"], "landside"),
        pair().unit("landside", 0, "walkway", [10, 0, 20, 10]).relationship(
            "traversal",
            "airside",
            &[],
            "landside",
        ),
    ] {
        archive.with("direction", "directed").check(|index| {
            index.is_apart("5,1,0", "15,1,0", 10.0);
            index.is_apart("15,1,0", "5,1,0", None);
        });
    }
}

/// Three halls, each with a shaft of this category to its east.
fn tower(category: &str) -> Archive {
    (0..3).fold(Archive::new(), |archive, level| {
        archive
            .unit(&format!("H{level}"), level, "walkway", [0, 0, 10, 10])
            .unit(&format!("V{level}"), level, category, [10, 0, 12, 2])
            .opening(&format!("o{level}"), level, 10, [0, 2])
    })
}

#[test]
fn a_lift_stops_at_each_level_in_turn_and_can_be_closed() {
    for (archive, id) in [
        (tower("elevator").relationship("elevator", "", &["V0", "V2", "V1"], ""), "r"),
        (tower("elevator"), "V0"),
    ] {
        let sign = json!({"unit_ids": ["V0", "V1", "V2"], "category": "elevator"});
        archive
            .add("amenity", "lift", json!({"type": "Point", "coordinates": [11, 1]}), sign)
            .check(|index| {
                index.is_apart("5,1,0", "5,1,1 --step-free", 18.0);
                assert_eq!(index.legs("5,1,0", "5,1,2"), ["0", &format!("{id} by lift to 2"), "2"]);
                assert_eq!(
                    index.ok("nearest index --from 5,1,2 -k 5 --category elevator"),
                    "row,rank,id,distance\n1,1,lift,6\n"
                );
                index.is_apart("5,1,2", "lift", 6.0);
                assert_eq!(
                    index.ok(&format!("update index --close-link {id}")),
                    "links closed: 2\n"
                );
                index.is_apart("5,1,0", "5,1,1", None);
                index.ok(&format!("update index --open-link {id}"));
                index.is_apart("5,1,0", "5,1,1", 18.0);
            });
    }
}

#[test]
fn a_way_between_levels_is_step_free_only_if_the_file_shows_it() {
    let unsaid = tower("room").relationship("traversal", "V0", &[], "V1");
    let warnings = unsaid.check(|index| {
        index.is_apart("5,1,0", "5,1,1", 22.0);
        index.is_apart("5,1,0", "5,1,1 --step-free", None);
    });
    assert!(warnings.contains("to be stairs, as they do not say"), "{warnings}");

    let ramps = || {
        Archive::new()
            .unit("A", 0, "walkway", [0, 0, 10, 10])
            .unit("R0", 0, "ramp", [10, 0, 20, 2])
            .opening("foot", 0, 10, [0, 2])
            .unit("R1", 1, "ramp", [10, 0, 20, 2])
            .unit("B", 1, "walkway", [20, 0, 30, 10])
            .opening("head", 1, 20, [0, 2])
    };
    ramps().check(|index| index.is_apart("5,1,0", "25,1,1 --step-free", 30.0));
    let within_a_level =
        ramps().unit("C", 0, "walkway", [20, 0, 30, 10]).opening("on", 0, 20, [0, 2]);
    within_a_level.check(|index| index.is_apart("5,1,0", "25,1,1", None));
}

#[test]
fn a_unit_is_found_by_its_name_and_its_category() {
    let archive = Archive::new()
        .unit("hall", 0, "walkway", [0, 0, 10, 10])
        .unit("u7", 0, "restroom.female", [10, 0, 20, 2])
        .with("name", json!({"de": "Raum 214", "en": "Room 214"}))
        .with("id", "exported")
        .opening("a", 0, 10, [0, 2]);
    archive.check(|index| {
        for wish in ["--keywords 214", "--keywords rau --loose", "--category restroom"] {
            assert_eq!(
                index.ok(&format!("nearest index --from 5,1,0 -k 3 {wish}")),
                "row,rank,id,distance\n1,1,u7,10\n"
            );
        }
        assert_eq!(index.ok("nearest index --from 5,1,0 -k 3"), "row,rank,id,distance\n");
        assert_eq!(
            index.ok("trip index --from 5,1,0 --to 5,1,0 --visit restroom"),
            "row,distance,stops\n1,20,u7\n"
        );
        index.write("pairs.csv", "from_id,to_id\nu7,raum 214\n");
        assert_eq!(index.ok("distance index pairs.csv"), "row,distance\n1,0\n");
        assert!(index.ok("plot index -o -").contains(">Room 214</text>"));
    });
}
