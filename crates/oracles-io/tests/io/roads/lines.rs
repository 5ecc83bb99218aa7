//! Networks of lines, and numbered edges that have shapes.

use oracles_io::graph::{NodeId, Units};
use oracles_io::roads::{Cost, Options, RoadFile};
use rand::RngExt;

use super::{arcs, assert_warns, read, read_as};

fn feature(properties: &str, coordinates: &str) -> String {
    let kind = if coordinates.starts_with("[[[") { "MultiLineString" } else { "LineString" };
    let geometry = format!(r#"{{"type": "{kind}", "coordinates": {coordinates}}}"#);
    format!(r#"{{"type": "Feature", "properties": {{{properties}}}, "geometry": {geometry}}}"#)
}

fn planar(table: &str) -> RoadFile {
    read_as(table, Options::default().units(Units::METRES)).unwrap()
}

/// By the nodes' ids.
fn segments(roads: &RoadFile) -> Vec<(u32, u32, f64)> {
    let arcs = roads.details.network.graph().arcs();
    arcs.map(|(from, to, weight)| (from.get(), to.get(), weight)).collect()
}

#[test]
fn lines_join_wherever_they_share_a_vertex() {
    let street = feature(r#""oneway": true"#, "[[0, 0], [0.01, 0], [0.02, 0]]");
    let side = feature(r#""name": "Side", "oneway": null"#, "[[0.01, 0, 55], [0.01, 0.01, 60]]");
    for content in [
        format!(r#"{{"type": "FeatureCollection", "features": [{street}, {side}]}}"#),
        format!("[{street}, {side}]"),
        format!("{street}\n{side}\n"),
        format!("\x1e{street}\n\x1e{side}\n"),
        "WKT,oneway\n\"LINESTRING (0 0, 0.01 0, 0.02 0)\",1\n\
         \"SRID=4326;MultiLineString((0.01 0 55,0.01 0.01 60))\","
            .into(),
    ] {
        let roads = read("t", &content).unwrap();
        let expected = [(0, 1, 1113.2), (1, 2, 1113.19), (1, 3, 1105.74), (3, 1, 1105.74)];
        assert_eq!((arcs(&roads), roads.cost), (expected.into(), Some(Cost::Length)), "{content}");
        assert_warns(&roads, &[]);
    }
}

#[test]
fn a_lines_weight_is_shared_by_length() {
    let line = feature(r#""Minutes": "8", "oneway": "-1""#, "[[[0, 0], [1, 0]], [[5, 0], [8, 0]]]");
    let point = r#"{"type": "Feature", "geometry": {"type": "Point", "coordinates": [0, 0]}}"#;
    let crs = r#"{"type": "name", "properties": {"name": "EPSG:32632"}}"#;
    let roads = read("t", &format!(r#"{{"features": [{line}, {point}], "crs": {crs}}}"#)).unwrap();
    assert_eq!(arcs(&roads), [(1, 0, 2.0), (3, 2, 6.0)]);
    assert_warns(&roads, &["1 features are not lines"]);
}

#[test]
fn features_may_number_their_ends() {
    let there = feature(r#""u": 5, "v": 9, "length": 10"#, "[[0, 0], [0.01, 0], [0.02, 0]]");
    let roads = read("t", &there).unwrap();
    assert_eq!(
        (arcs(&roads), segments(&roads)),
        (vec![(5, 9, 10.0)], vec![(0, 2, 5.0), (2, 1, 5.0)])
    );
    let named = planar("from,to,WKT\nHigh St,Low St,\"LINESTRING (0 0, 3 4)\"");
    assert_eq!(arcs(&named), [(0, 1, 5.0), (1, 0, 5.0)]);
    assert_warns(&named, &["`from`, `to` are not whole numbers", "no weight column"]);
}

#[test]
fn a_streets_two_rows_share_their_shape_nodes() {
    let roads = planar(
        "u,v,oneway,time,geometry\n\
         20,10,False,4,\"LINESTRING (3 1, 3 0, 0 0)\"\n\
         10,20,False,10.001,\"LINESTRING (0 0, 3 0, 3 1)\"\n",
    );
    assert_eq!(arcs(&roads), [(10, 20, 10.001), (20, 10, 4.0)]);
    assert_eq!(segments(&roads), [(0, 2, 7.501), (1, 2, 1.0), (2, 0, 3.0), (2, 1, 2.5)]);
    assert_eq!(roads.details.network.positions().unwrap()[2], [3.0, 0.0].into());
    assert_eq!(roads.numbers.number(NodeId::new(2)), None);
}

#[test]
fn a_line_may_be_drawn_against_its_edge() {
    let roads = planar(
        "source,target,cost,reverse_cost,geom\n\
         1,2,4,-1,\"LINESTRING (4 0, 1 0, 0 0)\"\n2,3,5,5,\"LINESTRING (4 0, 9 0)\"\n",
    );
    let positions = [[0.0, 0.0], [4.0, 0.0], [9.0, 0.0]].map(Into::into);
    assert_eq!(roads.network.positions().unwrap(), positions);
    assert_eq!(segments(&roads), [(0, 3, 1.0), (1, 2, 5.0), (2, 1, 5.0), (3, 1, 3.0)]);
}

#[test]
fn postgis_prints_hexadecimal() {
    let reals = [0.0_f64, 0.0, 0.01, 0.0].into_iter().flat_map(f64::to_le_bytes);
    let points: String = reals.map(|byte| format!("{byte:02X}")).collect();
    let table = format!("source,target,the_geom\n1,2,0102000020E610000002000000{points}");
    let roads = read("t", &table).unwrap();
    assert_eq!(arcs(&roads), [(1, 2, 1113.19)]);
    assert_warns(&roads, &[]);
    assert!(read("t", &table[..table.len() - 2]).unwrap_err().contains("row 1"));
}

#[test]
fn segments_sum_exactly_to_their_edge() {
    let mut random = testkit::random(1);
    for places in (0..7).cycle().take(200) {
        let weight = f64::from(random.random_range(0..2_000_000)) / 10_f64.powi(places);
        let points = (0..9).map(|x| format!("{x} {}", random.random_range(0..50)));
        let line = points.collect::<Vec<_>>().join(",");
        let roads = planar(&format!("u,v,weight,WKT\n1,2,{weight},\"LINESTRING ({line})\""));
        let network = &roads.details.network;
        let ticks = network.graph().arcs().map(|(_, _, part)| network.ticks(part)).sum();
        assert_eq!((network.node_count(), network.length(ticks)), (9, weight));
    }
}

#[test]
fn bad_lines_are_named() {
    let weighed = feature(r#""weight": 1"#, "[[0, 0], [1, 0]]");
    let numbered = |u| feature(&format!(r#""u": {u}, "v": 2"#), "[[0, 0], [1, 0]]");
    for (content, part) in [
        (feature("", "[[0, 0], [1]]"), "feature 1: the coordinates are not those of a line"),
        (feature("", "[[0, 0], [500000, 0]]"), "feature 1: (500000, 0) is not on the globe"),
        (weighed.clone() + &feature("", "[[0, 0], [0, 1]]"), "feature 2: `weight` is missing"),
        (numbered("1") + &numbered("\"x\""), "feature 2: \"x\" in `u` is not a whole number"),
        ("u,v,w,WKT\n-,-,1,\n1,2,1,".into(), "row 1: \"-\" in `u`"),
        (weighed[..40].into(), "cut short"),
        (r#"{"type": "Street"}"#.into(), "not a GeoJSON feature"),
        ("WKT\n\"LINESTRING (0 0, 1\"".into(), "row 1: \"LINESTRING (0 0, 1\" is not a line"),
        ("WKT\nPOINT (0 0)".into(), "no roads; 1 features are not lines"),
        (format!("WKT\n{}", "GEOMETRYCOLLECTION(".repeat(50_000)), "no roads"),
    ] {
        let error = read("t", &content).unwrap_err();
        assert!(error.contains(part), "{error}");
    }
    let cut = planar("u,v,w,WKT\n1,2,3,\"LINESTRING (0 0, 1\"");
    assert_eq!(arcs(&cut), [(1, 2, 3.0)]);
    assert_warns(&cut, &["row 1: "]);
}
