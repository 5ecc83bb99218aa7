//! The tables of edges that other programs write, and tables of new weights.

use oracles_io::Location;
use oracles_io::graph::Units;
use oracles_io::roads::{self, Cost, Options, WeightFile};

use super::{arcs, assert_warns, read, read_as, read_with};

/// For each row, an edge from 2n to 2n + 1: whether it is open forward, backward, both or neither.
fn directions(column: &str, codes: &str) -> String {
    let rows = codes.split('|').enumerate();
    let rows: Vec<_> =
        rows.map(|(n, code)| format!("{},{},1,{code}\n", 2 * n, 2 * n + 1)).collect();
    let arcs =
        arcs(&read("t.csv", &format!("from,to,weight,{column}\n{}", rows.concat())).unwrap());
    let leaves = |vertex| usize::from(arcs.iter().any(|arc| arc.0 == vertex as i64));
    (0..rows.len()).map(|n| ['.', '>', '<', '='][leaves(2 * n) + 2 * leaves(2 * n + 1)]).collect()
}

#[test]
fn one_way_codes() {
    assert_eq!(directions("oneway", "1.0|0.0||-1|-1.0|True|False|nan"), ">==<<>==");
    assert_eq!(directions("oneway", "YES|NO|UNKNOWN|REVERSED|REVERSIBLE"), ">==<.");
    assert_eq!(directions("one_way", "1|2|0|-1"), ">==<");
    assert_eq!(directions("oneway", "t|f|y|n"), ">=>=");
    assert_eq!(directions("oneway", "F|T|B"), "><=");
    assert_eq!(directions("ONEWAY", "N|FT|TF|"), ".><=");
    assert_eq!(directions("dir_flag", "1|0|-1"), ">=>");
    assert_eq!(directions("directed", "true|0|"), ">=>");
    assert_warns(&read("t.csv", "u,v,w,oneway\n1,2,3,T").unwrap(), &["taken as true and false"]);
    let error = read("t.csv", "u,v,w,oneway\n1,2,3,north").unwrap_err();
    assert!(error.contains("row 1: `oneway` must be yes, no, -1"), "{error}");
}

#[test]
fn a_negative_cost_closes_its_direction() {
    let roads =
        read("t.csv", "id,source,target,cost,reverse_cost\n1,1,3,-1,5\n2,3,4,-1,-1").unwrap();
    assert_eq!((arcs(&roads), roads.network.node_count()), (vec![(3, 1, 5.0)], 3));
    let roads = read("t.csv", "source,target,cost\n1,2,4\n2,1,-1").unwrap();
    assert_eq!(arcs(&roads), [(1, 2, 4.0)]);
    assert_warns(&roads, &["1 edges with a negative cost"]);
}

#[test]
fn osm2pgrouting_ways_by_each_cost() {
    let ways = "gid,length,length_m,source,target,cost,reverse_cost,cost_s,reverse_cost_s,one_way,oneway\n\
                1,0.01,716,1,2,0.01,0.01,50,60,0,UNKNOWN\n2,0.02,900,2,3,-0.02,0.02,-70,70,-1,REVERSED";
    let by = |options| read_as(ways, options).unwrap();
    let usual = by(Options::default());
    assert_eq!(arcs(&usual), [(1, 2, 0.01), (2, 1, 0.01), (3, 2, 0.02)]);
    assert_warns(
        &usual,
        &["taken from `cost`, not `length`, `length_m`, `cost_s`; `weight_column()`"],
    );
    let timed = by(Options::default().cost(Cost::Time));
    assert_eq!(arcs(&timed), [(1, 2, 50.0), (2, 1, 60.0), (3, 2, 70.0)]);
    assert_eq!(timed.cost, Some(Cost::Time));
    let named = by(Options::default().weight_column("length_m".to_owned()));
    assert_eq!(arcs(&named), [(1, 2, 716.0), (2, 1, 716.0), (3, 2, 900.0)]);
    assert_warns(&named, &[]);
    assert_eq!(arcs(&by(Options::default().cost(Cost::Length))), arcs(&named));
}

#[test]
fn a_row_for_each_direction_is_not_mirrored() {
    let osmnx = "u,v,key,oneway,travel_time\n1,3,0,False,300\n3,1,0,False,60\n3,4,0,False,7";
    let expected = [(1, 3, 300.0), (3, 1, 60.0), (3, 4, 7.0), (4, 3, 7.0)];
    assert_eq!(arcs(&read("t.csv", osmnx).unwrap()), expected);
    assert_eq!(arcs(&read("t.csv", &osmnx.replace("u,v", "from,to")).unwrap()), expected);

    let streets = "from,to,weight,oneway\n1,2,9,no\n2,1,5,no\n2,3,1,no\n3,4,1,no\n4,5,1,no";
    let roads = read("t.csv", streets).unwrap();
    assert_eq!(arcs(&roads)[..2], [(1, 2, 5.0), (2, 1, 5.0)]);
    assert_warns(&roads, &["each is taken as a road of its own"]);
}

#[test]
fn a_weight_column_is_never_guessed_in_silence() {
    let two = "u,v,length,travel_time\n1,3,700,50.4";
    assert_warns(&read("t.csv", two).unwrap(), &["taken from `length`, not `travel_time`"]);
    let timed = read_as(two, Options::default().cost(Cost::Time)).unwrap();
    assert_eq!(arcs(&timed), [(1, 3, 50.4)]);
    assert_warns(&timed, &[]);

    let ends = "from_lon,from_lat,to_lon,to_lat";
    let known = read("t.csv", &format!("length_m,{ends}\n2500,0,0,0.01,0")).unwrap();
    assert_eq!(arcs(&known), [(0, 1, 2500.0)]);
    let unknown = read("t.csv", &format!("laenge,{ends}\n2500,0,0,0.01,0")).unwrap();
    assert_eq!(arcs(&unknown), [(0, 1, 1113.19)]);
    assert_warns(&unknown, &["no weight column is found among `laenge`"]);

    let named = || Options::default().weight_column("toll".to_owned());
    let timed = || Options::default().cost(Cost::Time);
    for (content, options, part) in [
        (two, named(), "no column is called \"toll\"; there are `u`, `v`, `length`"),
        ("u,v,length\n1,2,3", timed(), "no column is known to be a time"),
        ("a 1 2 3", named(), "only for tables and lines"),
        ("a 1 2 3", timed(), "a DIMACS arc has one weight"),
    ] {
        let error = read_as(content, options).unwrap_err();
        assert!(error.contains(part), "{error}");
    }
}

#[test]
fn a_huge_weight_that_rounds_the_others_is_reported() {
    let roads = read("t.csv", "from,to,weight\n1,2,0.0004\n2,1,1000000000000000").unwrap();
    assert_warns(&roads, &["0.0004 counts as 0"]);
    let noisy = read("t.csv", "from,to,weight\n1,2,0.30000000000000004\n2,1,123456.789012345");
    assert_warns(&noisy.unwrap(), &[]);
}

#[test]
fn x_and_y_that_look_like_degrees() {
    let table = "source,target,x1,y1,x2,y2\n1,3,10,60,10.02,60";
    let roads = read("t.csv", table).unwrap();
    assert_eq!(arcs(&roads), [(1, 3, 1116.0)]);
    assert_warns(&roads, &["taken as degrees"]);
    let planar = read_as(table, Options::default().units(Units::METRES)).unwrap();
    assert!((arcs(&planar)[0].2 - 0.02).abs() < 1e-12);
    assert_eq!(arcs(&read("t.csv", "x1,y1,x2,y2\n0.5,0,3.5,4").unwrap()), [(0, 1, 5.0)]);
}

#[test]
fn gmns_links_take_positions_from_their_nodes() {
    let links = b"link_id,name,from_node_id,to_node_id,directed,length,geometry\n1,,7,-8,0,5,\n";
    let with_nodes = |nodes: &str| {
        read_with(&[("link.csv", links), ("node.csv", nodes.as_bytes())], &Options::default())
            .unwrap()
    };
    let roads = with_nodes("name,node_id,x_coord,y_coord\n,7,5000,0\n,-8,5003,4\n");
    assert_eq!(arcs(&roads), [(7, -8, 5.0), (-8, 7, 5.0)]);
    assert_eq!(roads.network.positions().unwrap(), [[5000.0, 0.0], [5003.0, 4.0]].map(Into::into));
    assert_warns(&with_nodes("node_id,x_coord,y_coord\n7,5000,0\n"), &["node -8 has no position"]);
    assert_warns(&with_nodes("node_id,x_coord,y_coord\n7,east,0\n"), &["node.csv, row 1"]);
}

fn weights(content: &str) -> Result<WeightFile, String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, content).unwrap();
    roads::read_weights(&file, Default::default()).map_err(|error| error.to_string())
}

#[test]
fn new_weights_and_closures() {
    let file = weights("Source;Target;Cost;time\n1;2;1,5;0\n-2;9007199254740993;;0\n").unwrap();
    let rows: Vec<_> = file.rows.iter().map(|row| (row.from, row.to, row.weight)).collect();
    assert_eq!(rows, [(1, 2, Some(1.5)), (-2_i64 as u64, 9_007_199_254_740_993, None)]);
    assert_eq!(file.rows[1].source, Location::Row(2));
    assert!(file.warnings[0].contains("taken from `Cost`, not `time`"));
    for column in ["reverse_cost", "One_Way", "key"] {
        let warnings = weights(&format!("u,v,cost,{column}\n1,2,5,0\n")).unwrap().warnings;
        assert!(
            warnings.iter().any(|it| it.contains(&format!("`{column}` is not read"))),
            "{warnings:?}"
        );
    }
    for (content, part) in [
        ("from,to,weight\n1,2,3\n1,2,-3", "row 2: the weight -3"),
        ("from,to,weight\n1,2,\n2,3", "row 2: it ends before its weight"),
        ("from,to,weight\n1,2,NaN", "row 1: \"NaN\" in `weight`"),
        ("from,to,weight\n1.5,2,3", "row 1: \"1.5\" in `from`"),
        ("from,to,speed\n1,2,3", "the column `weight` is missing"),
        ("x1,y1,x2,y2,weight\n1,2,3,4,5", "numbers of vertices"),
    ] {
        let error = weights(content).unwrap_err();
        assert!(error.contains(part), "{error}");
    }
}
