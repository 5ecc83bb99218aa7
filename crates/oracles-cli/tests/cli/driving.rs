//! Routes as a driver takes them: restrictions, places along arcs, and new weights.

use std::collections::{BTreeSet, HashMap};

use graph::Units;
use serde_json::Value;

use crate::sandbox::{Sandbox, column};

/// A street from west to east through 1, 2 and 3, each step 716.96 m. From 2 a side street goes north
/// to 4, and may not be entered from the west. 5 and 6 are a tunnel that is joined to 1.
const MAP: &str = "<osm>
    <node id='1' lon='10' lat='50'/><node id='2' lon='10.01' lat='50'/>
    <node id='3' lon='10.02' lat='50'/><node id='4' lon='10.01' lat='50.002'/>
    <node id='5' lon='10' lat='50.0003'/><node id='6' lon='10.008' lat='50.0003'/>
    <node id='7' lon='10.005' lat='50.0002'><tag k='amenity' v='fuel'/></node>
    <node id='8' lon='10.0025' lat='49.9999'><tag k='amenity' v='fuel'/></node>
    <way id='11'><nd ref='1'/><nd ref='2'/><tag k='highway' v='primary'/><tag k='maxspeed' v='36'/></way>
    <way id='12'><nd ref='2'/><nd ref='3'/><tag k='highway' v='primary'/><tag k='maxspeed' v='72'/></way>
    <way id='13'><nd ref='2'/><nd ref='4'/><tag k='highway' v='residential'/></way>
    <way id='14'><nd ref='1'/><nd ref='5'/><nd ref='6'/><tag k='highway' v='service'/><tag k='tunnel' v='yes'/></way>
    <relation id='21'><tag k='type' v='restriction'/><tag k='restriction' v='no_left_turn'/>
        <member type='way' ref='11' role='from'/><member type='node' ref='2' role='via'/>
        <member type='way' ref='13' role='to'/></relation>
    <relation id='22'><tag k='type' v='restriction'/><tag k='restriction' v='no_left_turn'/>
        <member type='way' ref='12' role='from'/><member type='node' ref='2' role='via'/></relation>
    </osm>";

fn built(options: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write("map.osm", MAP)
        .ok(&format!("build in-path map.osm --pois amenity=fuel {options} -o index"));
    sandbox
}

/// To the nearest unit.
fn distance(sandbox: &Sandbox, from: &str, to: &str) -> Option<f64> {
    let answer = sandbox.ok(&format!("distance index --from {from} --to {to}"));
    column(&answer, "distance")[0].parse().ok().map(f64::round)
}

fn rounded(table: &str, name: &str) -> Vec<f64> {
    column(table, name).iter().map(|cell| cell.parse::<f64>().unwrap().round()).collect()
}

#[test]
fn a_forbidden_turn_is_driven_round_and_a_broken_one_is_counted() {
    let sandbox = Sandbox::new();
    let build = "build in-path map.osm --pois amenity=fuel -o index";
    let (_, warnings) = sandbox.write("map.osm", MAP).run(build, 0);
    assert!(warnings.contains("1 turn restriction is skipped: relation 22"), "{warnings}");
    assert!(
        sandbox.ok("info index").contains("turn restrictions: 1\nturn restrictions skipped: 1\n")
    );
    assert_eq!(distance(&sandbox, "vertex=1", "vertex=4"), Some(2373.0));
    assert_eq!(distance(&sandbox, "vertex=4", "vertex=1"), Some(939.0));

    sandbox.write("zones.csv", "lon,lat,radius\n10.02,50,100\n");
    sandbox.ok("build zones zones.csv --network map.osm -o index");
    assert_eq!(distance(&sandbox, "vertex=1", "vertex=4"), Some(2173.0));
    assert_eq!(distance(&sandbox, "10.015,50", "10.0195,50.0001"), Some(258.0));

    let blocks = "build in-path-blocks map.osm --pois amenity=fuel --detour 5% -o index";
    assert!(sandbox.run(blocks, 0).1.contains("blocks ignore its 1 turn restrictions"));
    sandbox.fails(
        "distance index --from 10,50 --to 10.01,50 --snap arc",
        1,
        "--snap must be a node",
    );
}

#[test]
fn places_go_to_arcs_unless_nodes_are_asked_for() {
    let (arcs, nodes) = (built(""), built("--snap node"));
    let [from, to] = ["10.0125,49.9999", "10.0175,50.0001"];
    assert_eq!(distance(&arcs, from, to), Some(358.0));
    assert_eq!(distance(&arcs, from, &format!("{to} --snap node")), Some(717.0));
    assert_eq!(distance(&nodes, from, to), Some(717.0));
    assert_eq!(distance(&nodes, from, &format!("{to} --snap arc")), Some(358.0));

    // The first is nearer to the tunnel.
    let pois = arcs.ok("snap index");
    assert_eq!(
        (column(&pois, "id"), rounded(&pois, "moved")),
        (vec!["node/7", "node/8"], vec![22.0, 11.0])
    );
    assert_eq!(column(&pois, "lat"), ["50", "50"]);
    arcs.write("places.csv", "lon,lat,name\n10.004,50.0002,a\n12,50,b\n");
    let places = arcs.ok("snap index places.csv --keep name --skip-bad-rows");
    assert_eq!(places, "row,lon,lat,moved,name\n1,10.004,50.0003,11.123,a\n2,,,,b\n");
    assert_eq!(
        rounded(&arcs.ok("nearest index --from 10.004,49.9999 -k 2"), "distance"),
        [72.0, 108.0]
    );
}

#[test]
fn a_stranded_poi_is_warned_of() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "streets.csv",
        "from,to,weight,oneway,x1,y1,x2,y2\n1,2,900,no,0,0,900,0\n\
                                  2,3,900,no,900,0,1800,0\n2,4,900,yes,900,0,900,900\n",
    );
    sandbox.write("pois.csv", "id,x,y\nnear,905,30\nfar,905,800\n");
    let (_, warnings) = sandbox.run("build in-path streets.csv --pois pois.csv -o index", 0);
    assert!(
        warnings.contains("cannot both reach and leave") && warnings.ends_with("[\"far\"]\n"),
        "{warnings}"
    );
}

#[test]
fn a_path_has_both_its_length_and_its_time() {
    for (cost, distance) in [("length", 1075.44), ("time", 71.7)] {
        let sandbox = built(&format!("--cost {cost}"));
        let read: Value = sandbox.ok("path index --from 10.005,50 --to 10.02,50").parse().unwrap();
        let feature = &read["features"][0];
        for (name, value) in [("distance", distance), ("length", 1075.44), ("time", 71.7)] {
            assert!(
                (feature["properties"][name].as_f64().unwrap() - value).abs() < 0.011,
                "{feature}"
            );
        }
        let line = feature["geometry"]["coordinates"].as_array().unwrap();
        assert!(
            line.iter().map(|point| point[0].as_f64().unwrap() as f32).eq([10.005, 10.01, 10.02])
        );
    }
}

#[test]
fn pois_are_listed_along_the_trip_and_trips_are_weighed() {
    let sandbox = built("");
    let along = sandbox.ok("in-path index --from 10,50 --to 10.02,50 --detour 0 --extra --along");
    assert!(along.starts_with("row,id,extra,along\n1,node/8,0,"), "{along}");
    assert_eq!(rounded(&along, "along"), [179.0, 358.0]);

    let trips =
        "from_lon;from_lat;to_lon;to_lat;cars\n10;50;10,02;50;0,1\n10,004;50;10,02;50;0,2\n";
    let count = "in-path index trips.csv --detour 0 --count --weight cars";
    assert_eq!(sandbox.write("trips.csv", trips).ok(count), "id,trips\nnode/7,0.3\nnode/8,0.1\n");
    for bad in ["", "-1", "many"] {
        sandbox.write("trips.csv", format!("{trips}10;50;10,02;50;{bad}\n")).fails(
            count,
            1,
            "trips.csv, row 3",
        );
        assert_eq!(
            column(&sandbox.ok(&format!("{count} --skip-bad-rows")), "trips"),
            ["0.3", "0.1"]
        );
    }
    sandbox.fails(&count.replace("cars", "vans"), 1, "--weight names \"vans\"");
}

#[test]
fn weights_are_set_closed_and_opened_again() {
    let sandbox = built("");
    let update = |rows: &str| {
        sandbox
            .write("weights.csv", format!("from,to,weight\n{rows}"))
            .ok("update index --weights weights.csv")
    };
    assert_eq!(update("1,2,1000.5\n2,3,\n"), "weights set: 1\narcs closed: 1\n");
    assert!(sandbox.ok("info index").contains("closed arcs: 1\n"));
    assert_eq!(distance(&sandbox, "vertex=1", "vertex=3"), None);
    assert_eq!(distance(&sandbox, "vertex=3", "vertex=1"), Some(1434.0));
    assert_eq!(distance(&sandbox, "vertex=1", "node/8"), Some(250.0));
    update("2,3,10\n");
    let read: Value = sandbox.ok("path index --from vertex=1 --to vertex=3").parse().unwrap();
    let properties = &read["features"][0]["properties"];
    assert_eq!((&properties["distance"], &properties["length"]), (&1010.5.into(), &1433.92.into()));

    let before = sandbox.read("index");
    for (row, fault) in [
        ("1,3,5", "row 2: there is no arc from vertex 1 to vertex 3"),
        ("1,-9,5", "row 2: the roads have no vertex -9"),
        ("1,2,-5", "row 2: the weight -5"),
    ] {
        sandbox.write("weights.csv", format!("from,to,weight\n2,4,1\n{row}\n"));
        sandbox.fails("update index --weights weights.csv", 1, &format!("weights.csv, {fault}"));
        assert!(sandbox.read("index") == before);
    }
    sandbox.write("weights.csv", "from,to,weight\n1,2,7\n1,2,8\n");
    assert!(sandbox.run("update index --weights weights.csv", 0).1.contains("the last counts"));
    assert_eq!(distance(&sandbox, "vertex=1", "vertex=2"), Some(8.0));

    sandbox.ok("build in-path-blocks map.osm --pois amenity=fuel --detour 5% -o index");
    sandbox.fails("update index --weights weights.csv", 1, "others need a new build");
}

#[test]
fn a_weight_is_shared_along_every_bent_edge_between_two_vertices() {
    let sandbox = Sandbox::new();
    let table = "u,v,a,b,geometry\n1,2,400,1,\"LINESTRING (1000 0, 1000 100, 1300 100)\"\n\
                 1,2,500,2,\"LINESTRING (1000 0, 1100 -200, 1300 100)\"\n";
    sandbox.write("edges.csv", table).write("pois.csv", "id,x,y\nbend,1000,100\n");
    sandbox.ok("build in-path edges.csv --weight-column a --pois pois.csv -o index");
    assert_eq!(distance(&sandbox, "vertex=1", "bend"), Some(100.0));
    sandbox
        .write("weights.csv", "from,to,weight\n1,2,800\n")
        .ok("update index --weights weights.csv");
    assert_eq!(distance(&sandbox, "vertex=1", "bend"), Some(200.0));
    assert_eq!(distance(&sandbox, "vertex=1", "vertex=2"), Some(800.0));
}

#[test]
fn an_index_of_format_1_takes_weights_and_goes_on_snapping_to_nodes() {
    let sandbox = Sandbox::new();
    for name in ["in-path", "zones-roads"] {
        let file = format!("{}/../../fixtures/v1/{name}.oracle", env!("CARGO_MANIFEST_DIR"));
        sandbox.write("index", std::fs::read(file).unwrap());
        let answers = || {
            let trip = "index --from 7.4191,43.7292 --to 7.4268,43.7349";
            let pois =
                (name == "in-path").then(|| sandbox.ok(&format!("in-path {trip} --detour 25%")));
            (rounded(&sandbox.ok(&format!("distance {trip}")), "distance"), pois)
        };
        let before = answers();
        sandbox.write("weights.csv", "from,to,weight\n").ok("update index --weights weights.csv");
        assert_eq!(answers(), before);
        sandbox
            .write("weights.csv", "from,to,weight\n1,2,0\n")
            .ok("update index --weights weights.csv");
        assert_eq!(distance(&sandbox, "vertex=1", "vertex=2"), Some(0.0));
    }
}

#[test]
fn a_small_index_gives_the_same_answers() {
    let sandbox = Sandbox::new();
    let streets = (0..3600)
        .flat_map(|n| [1, 60].map(|step| format!("{n},{},{}\n", n + step, 1 + n * step % 97)));
    let trips = (0..300).map(|n| format!("{},{}\n", n * 11, 3000 + n * n % 600));
    sandbox
        .write("streets.csv", String::from_iter(streets))
        .write("pois.csv", "id,vertex\na,1830\nb,70\n");
    sandbox.write("trips.csv", "from_vertex,to_vertex\n".to_owned() + &String::from_iter(trips));
    sandbox.ok("build in-path streets.csv --pois pois.csv -o whole");
    let limit = sandbox.read("whole").len() / 2;
    sandbox.ok(&format!("build in-path streets.csv --pois pois.csv --max-size {limit} -o small"));
    assert!(sandbox.read("small").len() <= limit);
    for question in ["distance _ trips.csv", "in-path _ trips.csv --detour 90% --extra"] {
        let [whole, small] = ["whole", "small"]
            .map(|index| sandbox.ok(&question.replace(" _", &format!(" {index}"))));
        assert!(whole.lines().count() > 100, "{whole}");
        assert_eq!(whole, small);
    }

    // The refusal names a size that will do, and new weights may then pass it.
    let build = "build in-path streets.csv --pois pois.csv -o small --max-size";
    let (_, refusal) = sandbox.run(&format!("{build} 9K"), 1);
    let (_, enough) = refusal
        .split_once("--max-size is 9216 bytes, and an index of these roads needs about ")
        .unwrap();
    sandbox.ok(&format!("{build} {enough}"));
    sandbox.write("weights.csv", "from,to,weight\n0,1,0.000001\n5,6,9000000\n");
    let (_, warning) = sandbox.run("update small --weights weights.csv", 0);
    assert!(
        warning.is_empty() == (sandbox.read("small").len() <= enough.trim().parse().unwrap()),
        "{warning}"
    );
    assert_eq!(
        sandbox.ok("distance small --from vertex=0 --to vertex=1"),
        "row,distance\n1,0.000001\n"
    );
}

/// Has an `index` of a real map, and `trips`, which it returns.
fn real(map: &str, trips: &str, pois: &str) -> (Sandbox, String) {
    let sandbox = Sandbox::new();
    sandbox
        .copy_shared(map, "map")
        .copy_shared(trips, "trips")
        .copy_shared("expected/driving_town/pois.csv", "pois");
    sandbox.ok(&format!("build in-path map --pois {pois} -o index"));
    let trips = String::from_utf8(sandbox.read("trips")).unwrap();
    (sandbox, trips)
}

#[test]
#[ignore = "needs ORACLES_SHARED"]
fn the_town_with_every_sort_of_restriction() {
    let (sandbox, trips) =
        real("expected/driving_town/town.osm", "expected/driving_town/trips.csv", "pois");
    let distances = sandbox.ok("distance index trips");
    let hits = sandbox.ok("in-path index trips --detour 10%");
    let hits = Vec::from_iter(column(&hits, "row").into_iter().zip(column(&hits, "id")));
    let [least, most, ids, either] =
        ["least", "most", "ids", "either"].map(|name| column(&trips, &format!("expected_{name}")));
    for (at, found) in column(&distances, "distance").into_iter().enumerate() {
        let [found, least, most] =
            [found, least[at], most[at]].map(|it| it.parse().unwrap_or(f64::INFINITY));
        assert!(
            (least * 0.999 - 0.5..=most * 1.001 + 0.5).contains(&found),
            "row {}: {found}",
            at + 1
        );
        let row = (at + 1).to_string();
        let found = BTreeSet::from_iter(hits.iter().filter(|hit| hit.0 == row).map(|hit| hit.1));
        let [ids, either] =
            [ids[at], either[at]].map(|list| BTreeSet::from_iter(list.split_whitespace()));
        assert!(
            ids.is_subset(&found) && found.is_subset(&(&ids | &either)),
            "row {row}: {found:?}"
        );
    }
}

#[test]
#[ignore = "needs ORACLES_SHARED"]
fn most_trips_agree_with_osrm_and_none_makes_a_forbidden_turn() {
    for (map, name, share) in [("Helsinki", "helsinki", 0.85), ("monaco", "monaco", 0.93)] {
        let files =
            [format!("data/roads/{map}.osm.pbf"), format!("expected/driving_osrm/{name}.csv")];
        let (sandbox, trips) = real(&files[0], &files[1], "amenity=cafe");
        let paths: Value = sandbox.ok("path index trips").parse().unwrap();
        let paths = paths["features"].as_array().unwrap();
        let agrees = |(path, theirs): &(&Value, &str)| {
            let ours = path["properties"]["distance"].as_f64().unwrap_or(f64::INFINITY);
            (ours / theirs.parse::<f64>().unwrap() - 1.0).abs() <= 0.01
        };
        let agreeing = paths.iter().zip(column(&trips, "expected")).filter(agrees).count();
        assert!(agreeing as f64 >= share * paths.len() as f64, "{agreeing} in {map}");

        let details =
            oracles_io::roads::read(sandbox.path("map"), &Default::default()).unwrap().details;
        assert!(details.restrictions.len() > 20 && details.network.units() == Some(Units::LON_LAT));
        let key = |[x, y]: [f64; 2]| [x.to_bits(), y.to_bits()];
        let positions = details.network.positions().unwrap().iter().map(|&point| key(point.into()));
        let nodes: HashMap<_, _> = positions.zip((0..).map(graph::NodeId::new)).collect();
        for line in paths.iter().filter_map(|path| path["geometry"]["coordinates"].as_array()) {
            let node =
                |point: &Value| nodes.get(&key([0, 1].map(|axis| point[axis].as_f64().unwrap())));
            let driven = Vec::from_iter(line.iter().filter_map(node).copied());
            for (rule, rest) in
                details.restrictions.iter().flat_map(|it| (0..driven.len()).map(move |at| (it, at)))
            {
                let rest = &driven[rest..];
                let followed = rest.iter().zip(rule.nodes()).take_while(|(a, b)| a == b).count();
                let is_broken = match rule.is_only_way() {
                    true => (2..rule.nodes().len().min(rest.len())).contains(&followed),
                    false => followed == rule.nodes().len(),
                };
                assert!(!is_broken, "{rule:?} in {map}");
            }
        }
    }
}
