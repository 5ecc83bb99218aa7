mod damage;
mod encodings;
mod lines;
mod restrictions;
mod tables;
mod tags;

use std::io::Write;

use oracles_io::graph::NodeId;
use oracles_io::roads::{self, Cost, Options, RoadFile};

fn read_with(files: &[(&str, &[u8])], options: &Options) -> Result<RoadFile, String> {
    let folder = tempfile::tempdir().unwrap();
    files
        .iter()
        .for_each(|(name, content)| std::fs::write(folder.path().join(name), content).unwrap());
    roads::read(folder.path().join(files[0].0), options).map_err(|error| error.to_string())
}

fn read(name: &str, content: &str) -> Result<RoadFile, String> {
    read_with(&[(name, content.as_bytes())], &Options::default())
}

fn read_as(content: &str, options: Options) -> Result<RoadFile, String> {
    read_with(&[("t", content.as_bytes())], &options)
}

/// By the file's own numbers.
fn arcs(roads: &RoadFile) -> Vec<(i64, i64, f64)> {
    let arcs = roads.network.graph().arcs();
    arcs.map(|(from, to, weight)| (number(roads, from), number(roads, to), weight)).collect()
}

fn number(roads: &RoadFile, node: NodeId) -> i64 {
    roads.numbers.number(node).unwrap().cast_signed()
}

/// Checks that there is a warning with each of these parts in it, and no other.
#[track_caller]
fn assert_warns(roads: &RoadFile, parts: &[&str]) {
    let warnings = &roads.warnings;
    assert_eq!(warnings.len(), parts.len(), "{warnings:?}");
    for part in parts {
        assert!(warnings.iter().any(|warning| warning.contains(part)), "{warnings:?}");
    }
}

fn gzipped(text: &str) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    packer.write_all(text.as_bytes()).unwrap();
    packer.finish().unwrap()
}

#[test]
fn dimacs_with_and_without_its_header_and_positions() {
    let (graph, positions) = (
        "c a town\r\np sp 3 2\r\na 1 2 5\r\na 2 1 0\r\n",
        "v 1 7425952 43738949\nv 2 7425796 43739037\nv 3 7425000 43739000\n",
    );
    let roads = read_with(
        &[("t.gr.gz", &gzipped(graph)), ("t.co", positions.as_bytes())],
        &Options::default(),
    )
    .unwrap();
    assert_eq!((arcs(&roads), roads.network.node_count()), (vec![(1, 2, 5.0), (2, 1, 0.0)], 3));
    assert_eq!(roads.network.positions().unwrap()[0], [7.425952, 43.738949].into());
    assert_eq!(arcs(&read("t.gr", "a 0 70 2.5\na 70 70 1\na 0 70 9").unwrap()), [(0, 70, 2.5)]);
    assert_eq!(arcs(&read("t.gr", "p sp 2 1\na 1 0 4").unwrap()), [(1, 0, 4.0)]);

    let lacking = read_with(
        &[("t.gr", graph.as_bytes()), ("t.co", b"v 1 5 5\nv 3 5 5")],
        &Options::default(),
    );
    assert!(lacking.unwrap_err().ends_with("t.co: node 2 has no position"));
    assert!(read_with(&[("t.gr.gz", &gzipped(graph)[..30])], &Options::default()).is_err());
}

#[test]
fn tables_in_several_dialects() {
    for (table, expected) in [
        ("source;target;cost\n10;20;1,5\n", vec![(10, 20, 1.5)]),
        ("7 8 2\n8 7 3\n", vec![(7, 8, 2.0), (8, 7, 3.0)]),
        (
            "u,v,length,oneway\n1,2,4,False\n2,3,5,True\n",
            vec![(1, 2, 4.0), (2, 1, 4.0), (2, 3, 5.0)],
        ),
        (
            "id,source,target,cost,reverse_cost\n9,1,2,4,6\n8,2,3,5,-1\n",
            vec![(1, 2, 4.0), (2, 1, 6.0), (2, 3, 5.0)],
        ),
        ("x1,y1,x2,y2\n0,0,3,4\n3,4,3,9\n", vec![(0, 1, 5.0), (1, 2, 5.0)]),
    ] {
        assert_eq!(arcs(&read("t.csv", table).unwrap()), expected, "{table}");
    }
}

#[test]
fn faults_name_their_line() {
    for (content, part) in [
        ("p sp 2 1\na 1 2 -3", "line 2: the weight -3"),
        ("p sp 2 1\n\na 1 2 NaN", "line 3: the weight NaN"),
        ("a 1 2 18446744073709551615", "line 1: the weight"),
        ("p sp 2 1\na 1 3 1", "line 2: there is no node 3"),
        ("p sp 2 2\na 1 2 1\na 0 1 1", "line 3: there is no node 0"),
        ("p sp 2 2\na 1 2 1", "the header says 2 arcs, but there are 1"),
        ("p sp 99999999999 1\na 1 2 1", "nodes need about"),
        ("p sp 2 1\na 1 2", "line 2: the weight is missing"),
        ("from,to,weight\n1,2,3\n2,1,-1", "row 2: the weight -1"),
        ("from,to,weight\n1,Main St,3", "row 1"),
        ("from,to\n1,2", "row 1: an arc needs a weight"),
        ("from,to,x1,y1,x2,y2\n1,2,0,0,1,1\n1,3,5,5,2,2", "row 2: node 1 was at (0, 0)"),
        ("from,to,weight\n", "the file has no roads"),
        ("<osm><node id='1' lat='1' lon='2'/>", "cut short"),
        ("<osm><node id='1' lat='north' lon='2'/></osm>", "\"north\" for `lat`"),
        ("<osm><node id='1' lat='91' lon='2'/></osm>", "node 1: it is not on the globe"),
        ("<svg/>", "not OpenStreetMap"),
    ] {
        let error = read("t", content).unwrap_err();
        assert!(error.contains(part), "{error}");
    }
}

#[test]
fn endless_xml_is_refused_at_its_limits() {
    let long = format!("<osm><way id='1'><tag k='name' v='{}", "a".repeat(17 << 20));
    for content in [long, format!("<osm>{}", "<a>".repeat(200))] {
        let error = read("t.osm", &content).unwrap_err();
        assert!(error.contains("over the limit of 16 MiB, or nests deeper than 128"), "{error}");
    }
}

/// A way from node 1 to 2 with these tags, and a street from 3 to 4 whose last node is missing.
fn map(tags: &str, node_tags: &str) -> String {
    let spell = |tags: &str| -> String {
        tags.split_whitespace()
            .filter_map(|tag| tag.split_once('='))
            .map(|(k, v)| format!("<tag k='{k}' v='{v}'/>"))
            .collect()
    };
    format!(
        "<?xml version='1.0'?><osm><node id='1' lat='0' lon='0'/><node id='2' lat='0' lon='0.001'>{}</node>\
         <node id='3' lat='0.001' lon='0'/><node id='4' lat='0.001' lon='0.001'/>\
         <way id='8'><nd ref='1'/><nd ref='2'/>{}</way>\
         <way id='9'><nd ref='3'/><nd ref='4'/><nd ref='5'/>{}</way></osm>",
        spell(node_tags),
        spell(tags),
        spell("highway=residential")
    )
}

#[test]
fn lengths_times_and_pois_from_a_map() {
    let file = map("highway=primary maxspeed=36 shop=bakery", "amenity=cafe;fuel name=A&amp;B");
    let tags = ["amenity=fuel", "shop=*"].map(|tag| tag.parse().unwrap());
    let roads =
        read_with(&[("t.osm", file.as_bytes())], &Options::default().poi_tags(tags)).unwrap();
    assert_eq!(arcs(&roads)[0], (1, 2, 111.32));
    assert!(roads.warnings[0].contains("1 ways name nodes that the file lacks"));
    let pois = roads.pois.unwrap().pois;
    let pois: Vec<_> = pois
        .iter()
        .map(|poi| (&*poi.id, poi.category.as_deref(), poi.keywords.as_deref()))
        .collect();
    assert_eq!(pois, [("node/2", Some("fuel"), Some("A&B")), ("way/8", Some("bakery"), None)]);
    let timed = read_with(&[("t.osm", file.as_bytes())], &Options::default().cost(Cost::Time));
    assert_eq!(arcs(&timed.unwrap())[0], (1, 2, 11.13));
}

#[test]
fn snapping_passes_over_a_scrap() {
    let street: String = (1..60).map(|x| format!("{x},0,{},0,no\n", x + 1)).collect();
    let roads =
        read("t.csv", &format!("x1,y1,x2,y2,oneway\n{street}30,2,31,2,no\n30,90,31,90,no\n"))
            .unwrap()
            .network;
    let snapped = |point: [f64; 2]| roads.positions().unwrap()[roads.snap(point).unwrap().index()];
    assert_eq!(
        [snapped([30.0, 2.0]), snapped([30.0, 89.0])],
        [[30.0, 0.0], [30.0, 90.0]].map(Into::into)
    );
    assert!(roads.snap([900.0, 0.0]).is_err());
}

#[test]
#[ignore = "needs ORACLES_SHARED"]
fn every_real_file_opens() {
    let folder =
        std::path::PathBuf::from(std::env::var_os("ORACLES_SHARED").unwrap()).join("data/roads");
    for (name, least_nodes, has_positions) in [
        ("Helsinki.osm.pbf", 1000, true),
        ("bremen_time.gr", 40_000, false),
        ("liechtenstein-latest.osm.pbf", 10_000, true),
        ("monaco.gr", 16_383, true),
        ("monaco.osm.pbf", 10_000, true),
        ("new_york.gr.gz", 264_346, true),
        ("nuremberg_street.osm", 100, true),
        ("rome99.gr", 3353, false),
    ] {
        let roads = roads::read(folder.join(name), &Options::default()).unwrap().network;
        assert!(roads.node_count() >= least_nodes, "{name} has {} nodes", roads.node_count());
        assert_eq!(
            roads.units().map(|units| units.is_lon_lat()),
            has_positions.then_some(true),
            "{name}"
        );
    }
    let whole = std::fs::read(folder.join("monaco.osm.pbf")).unwrap();
    let cut = read_with(&[("t.pbf", &whole[..whole.len() / 2])], &Options::default());
    assert!(cut.unwrap_err().contains("damaged or cut short"));
}
