//! OpenStreetMap's Simple Indoor Tagging, as XML and as GeoJSON.

use serde_json::{Map, Value, json};

use crate::sandbox::{Sandbox, column};

/// Each element's points, in metres, and its tags as `key=value` with spaces between.
#[derive(Clone, Default)]
struct Town(Vec<(Vec<[f64; 2]>, String)>);

/// On the equator.
fn degrees([x, y]: [f64; 2]) -> [f64; 2] {
    [x / 111_319.49, y / 110_574.28]
}

fn at(x: f64, y: f64, level: f64) -> String {
    let [lon, lat] = degrees([x, y]);
    format!("{lon},{lat},{level}")
}

fn pairs(tags: &str) -> impl Iterator<Item = (&str, &str)> {
    tags.split(' ').map(|tag| tag.split_once('=').unwrap())
}

impl Town {
    fn way(mut self, points: &[[i32; 2]], tags: &str) -> Self {
        self.0.push((
            points.iter().map(|point| degrees(point.map(f64::from))).collect(),
            tags.into(),
        ));
        self
    }

    fn node(self, point: [i32; 2], tags: &str) -> Self {
        self.way(&[point], tags)
    }

    fn area(self, [west, south, east, north]: [i32; 4], tags: &str) -> Self {
        self.way(&[[west, south], [east, south], [east, north], [west, north], [west, south]], tags)
    }

    /// An element's id is its position from 1.
    fn xml(&self) -> String {
        let mut nodes = String::new();
        let mut ways = String::new();
        for (id, (points, tags)) in (1..).zip(&self.0) {
            let tags = String::from_iter(
                pairs(tags).map(|(key, value)| format!("<tag k='{key}' v='{value}'/>")),
            );
            if let [[lon, lat]] = points[..] {
                nodes += &format!("<node id='{id}' lon='{lon}' lat='{lat}'>{tags}</node>\n");
                continue;
            }
            ways += &format!("<way id='{id}'>{tags}");
            for point in points {
                let node = 100 * id + points.iter().position(|own| own == point).unwrap();
                nodes += &format!("<node id='{node}' lon='{}' lat='{}'/>\n", point[0], point[1]);
                ways += &format!("<nd ref='{node}'/>");
            }
            ways += "</way>\n";
        }
        format!("<osm version='0.6'>\n{nodes}{ways}</osm>")
    }

    fn geojson(&self) -> String {
        let feature = |(id, (points, tags)): (usize, &(Vec<[f64; 2]>, String))| {
            let (kind, geometry) = match &points[..] {
                [point] => ("node", json!({"type": "Point", "coordinates": point})),
                [first, .., last] if first == last => {
                    ("way", json!({"type": "Polygon", "coordinates": [points]}))
                }
                _ => ("way", json!({"type": "LineString", "coordinates": points})),
            };
            let tags = Map::from_iter(pairs(tags).map(|(key, value)| (key.into(), value.into())));
            json!({"type": "Feature", "id": format!("{kind}/{id}"), "geometry": geometry, "properties": tags})
        };
        json!({"features": Value::from_iter((1..).zip(&self.0).map(feature))}).to_string()
    }

    /// Runs `check` on the index of each format, and of what `convert` writes.
    fn check(&self, check: impl Fn(&Sandbox)) {
        let sandbox = Sandbox::new();
        sandbox.write("town.osm", self.xml()).write("town.geojson", self.geojson());
        sandbox.ok("convert town.osm -o own.geojson");
        for file in ["town.osm", "town.geojson", "own.geojson"] {
            sandbox.ok(&format!("build indoor {file} -o index"));
            check(&sandbox);
        }
    }
}

#[test]
fn corridors_and_areas_are_open_and_rooms_need_a_door() {
    let town = Town::default()
        .area([0, 0, 10, 2], "indoor=corridor level=0")
        .area([10, 0, 20, 10], "indoor=area level=0")
        .area([0, 2, 10, 10], "indoor=room level=0 name=Library")
        .area([14, 0, 16, 2], "indoor=area level=0");
    town.check(|index| {
        index.is_apart(&at(5.0, 1.0, 0.0), &at(13.0, 1.0, 0.0), 8.0);
        assert_ne!(
            index.ok(&format!("distance index --from {} --to way/4", at(5.0, 1.0, 0.0))),
            "row,distance\n1,\n"
        );
        index.is_apart(&at(5.0, 1.0, 0.0), "Library", None);
    });
    town.clone()
        .node([5, 2], "door=hinged level=0")
        .check(|index| index.is_apart(&at(5.0, 1.0, 0.0), "library", 5.0));
    let walled = town.clone().way(&[[10, 0], [10, 2]], "indoor=wall level=0");
    walled.check(|index| index.is_apart(&at(5.0, 1.0, 0.0), &at(13.0, 1.0, 0.0), None));
    town.node([10, 1], "door=yes level=0 access=private").check(|index| {
        let (_, warning) =
            index.run(&format!("distance index --from {} --to way/4", at(5.0, 1.0, 0.0)), 0);
        assert!(warning.contains("--restricted allows that"), "{warning}");
        index.is_apart(&at(5.0, 1.0, 0.0), &(at(13.0, 1.0, 0.0) + " --restricted"), 8.0);
    });
}

fn three_halls() -> Town {
    Town::default().area([0, 0, 20, 10], "indoor=corridor level=0 repeat_on=1-2")
}

#[test]
fn stairs_and_lifts_join_their_levels() {
    let town = three_halls()
        .area([20, 4, 22, 6], "indoor=room highway=elevator level=0-2")
        .node([20, 5], "door=sliding level=0 repeat_on=1;2")
        .area([-4, 4, 0, 6], "indoor=room stairs=yes level=0-2")
        .node([0, 5], "door=no level=0;1;2")
        .area([-8, 4, -4, 6], "indoor=room level=1.5 amenity=toilets female=yes")
        .node([-4, 5], "door=yes level=1.5")
        .node([9, 5], "amenity=drinking_water level=0 repeat_on=2");
    town.check(|index| {
        let [from, to] = [0.0, 2.0].map(|level| at(1.0, 5.0, level));
        index.is_apart(&from, &to, 26.0);
        index.is_apart(&from, &format!("{to} --step-free"), 52.0);
        assert_eq!(
            index.legs(&from, &format!("{to} --step-free")),
            ["0", "way/2 by lift to 2", "2"]
        );
        assert_eq!(index.legs(&from, "way/6"), ["0", "way/4 by stairs to 1.5", "1.5"]);
        assert_eq!(
            column(&index.ok(&format!("nearest index --from {to} -k 3 --category toilets")), "id"),
            ["way/6"]
        );
        index.is_apart(&to, "node/8", 8.0);
    });
}

#[test]
fn steps_and_lifts_that_are_lines_and_nodes_land_where_they_are() {
    let town = three_halls()
        .way(&[[8, 5], [5, 5], [2, 5]], "highway=steps indoor=yes level=0;1 incline=down")
        .way(&[[2, 8], [8, 8]], "highway=steps conveying=forward level=1;2 incline=up")
        .node([19, 5], "highway=elevator level=0;1");
    town.check(|index| {
        index.is_apart(&at(1.0, 5.0, 0.0), &at(9.0, 5.0, 1.0), 18.0);
        index.is_apart(&at(1.0, 5.0, 0.0), &(at(9.0, 5.0, 1.0) + " --step-free"), 34.0);
        index.is_apart(&at(1.0, 8.0, 1.0), &at(9.0, 8.0, 2.0), 16.0);
        index.is_apart(&at(9.0, 8.0, 2.0), &at(1.0, 8.0, 1.0), None);
    });
}

#[test]
fn footways_join_buildings_by_their_entrances() {
    let town = Town::default()
        .area([0, 0, 10, 10], "indoor=room level=0")
        .node([10, 5], "entrance=main")
        .area([40, 0, 50, 10], "indoor=room level=1")
        .node([40, 5], "entrance=yes level=1")
        .way(&[[10, 5], [19, 5], [31, 5]], "highway=footway")
        .way(&[[31, 5], [34, 5]], "highway=steps")
        .way(&[[34, 5], [40, 5]], "highway=footway")
        .way(&[[19, 5], [19, 13], [34, 13], [34, 5]], "highway=path")
        .way(&[[31, 5], [31, -90]], "highway=footway");
    let [west, east] = [at(5.0, 5.0, 0.0), at(45.0, 5.0, 1.0)];
    town.check(|index| {
        index.is_apart(&west, &east, 40.0);
        index.is_apart(&east, &format!("{west} --step-free"), 56.0);
        let path: Value =
            index.ok(&format!("path index --from {east} --to {west} --step-free")).parse().unwrap();
        let line = path["features"][0]["geometry"]["coordinates"].as_array().unwrap();
        assert!(
            line.len() == 8 && line.is_sorted_by(|a, b| a[0].as_f64() >= b[0].as_f64()),
            "{line:?}"
        );
        index.ok("update index --close-link way/5");
        index.is_apart(&west, &east, None);
    });
    let mut gated = town.clone().node([19, 13], "barrier=gate access=private");
    gated.0[3].1 = "entrance=exit level=1".into();
    gated.check(|index| {
        index.is_apart(&east, &west, 40.0);
        index.is_apart(&west, &east, None);
        index.is_apart(&east, &format!("{west} --step-free"), None);
    });
}

#[test]
fn a_map_without_rooms_says_what_it_lacks() {
    let sandbox = Sandbox::new();
    sandbox.write("town.osm", Town::default().area([0, 0, 9, 9], "building=yes").xml());
    sandbox.fails("build indoor town.osm -o index", 1, "no closed way has indoor=room");
}

#[test]
#[ignore = "needs ORACLES_SHARED"]
fn dresden_routes_between_its_floors() {
    let sandbox = Sandbox::new();
    sandbox.copy_shared("data/indoor/osm_indoor_dresden.geojson", "venue");
    let report = sandbox.run("build indoor venue -o index", 0).1;
    for (part, rooms) in (1..).zip([507, 475, 382, 276, 254, 214, 192]) {
        let line = report.lines().find(|line| line.contains(&format!("part {part},"))).unwrap();
        assert!(line.contains(&format!("rooms ({rooms})")), "{line}");
    }
    let legs = sandbox.legs("relation/11878686", "way/870541018 --step-free");
    assert!(legs.len() == 3 && legs[1].ends_with("by lift to 3"), "{legs:?}");
}
