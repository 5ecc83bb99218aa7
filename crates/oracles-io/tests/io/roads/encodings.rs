//! The forms in which Overpass, osmium and JOSM write one road, from node 1 through 2 to 3.

use std::io::Write;

use oracles_io::roads::{Options, RoadFile};

use super::{arcs, assert_warns, read_with};

const NODES: &str = "<node id='1' lon='0' lat='0'/><node id='2' lon='0.01' lat='0'/><node id='3' lon='0.02' lat='0'/>";
const ROAD: &str = "<way id='1'><nd ref='1'/><nd ref='2'/><nd ref='3'/>\
                    <tag k='highway' v='primary'/><tag k='oneway' v='yes'/></way>";
const FUEL: &str = "<tag k='amenity' v='fuel'/>";
const ARCS: [(i64, i64, f64); 2] = [(1, 2, 1113.19), (2, 3, 1113.19)];

fn read(content: impl AsRef<[u8]>) -> Result<RoadFile, String> {
    let options = Options::default().poi_tags(["amenity=fuel".parse().unwrap()]);
    read_with(&[("t", content.as_ref())], &options)
}

fn with_road(more: &str) -> RoadFile {
    read(format!("<osm>{NODES}{ROAD}{more}</osm>")).unwrap()
}

fn pois(roads: &RoadFile) -> Vec<(&str, [f64; 2])> {
    let pois = roads.pois.iter().flat_map(|file| &file.pois);
    pois.map(|poi| (&*poi.id, poi.site.point().map(|at| [at.x, at.y]).unwrap())).collect()
}

#[test]
fn bzip2_in_several_streams() {
    let packed = ["<osm>", NODES, ROAD, "</osm>"].map(|part| {
        let mut packer = bzip2::write::BzEncoder::new(Vec::new(), Default::default());
        packer.write_all(part.as_bytes()).unwrap();
        packer.finish().unwrap()
    });
    let packed = packed.concat();
    assert_eq!(arcs(&read(&packed).unwrap()), ARCS);
    assert!(read(&packed[..packed.len() - 9]).is_err());
}

#[test]
fn positions_on_the_way_itself() {
    for map in [
        "<osm><way id='1'><nd ref='1' lon='0' lat='0'/><nd ref='2' lon='0.01' lat='0'/>\
         <nd ref='3' lon='0.02' lat='0'/><tag k='highway' v='motorway'/></way></osm>",
        "w1 v1 Thighway=motorway,ref=#1 Nn1x0y0,n2x0.01y0,n3x0.02y0",
        r#"{"elements": [{"type": "way", "id": 1, "nodes": [1, 2, 3], "tags": {"highway": "motorway"},
            "geometry": [{"lon": 0, "lat": 0}, {"lon": 0.01, "lat": 0}, {"lon": 0.02, "lat": 0}]}]}"#,
    ] {
        assert_eq!(arcs(&read(map).unwrap()), ARCS, "{map}");
    }
}

#[test]
fn overpass_json_with_its_nodes_last_and_a_remark() {
    let roads = read(
        r#"{"version": 0.6, "elements": [
            {"type": "count", "id": 0},
            {"type": "way", "id": 1, "nodes": [1, 2, 3], "tags": {"highway": "motorway"}},
            {"type": "way", "id": 9, "center": {"lon": 1, "lat": 2}, "tags": {"amenity": "fuel"}},
            {"type": "node", "id": 1, "lon": 0, "lat": 0}, {"type": "node", "id": 2, "lon": 0.01, "lat": 0},
            {"type": "node", "id": 3, "lon": 0.02, "lat": 0}
        ], "remark": "runtime error: out of memory"}"#,
    );
    let roads = roads.unwrap();
    assert_eq!((arcs(&roads), pois(&roads)), (ARCS.into(), vec![("way/9", [1.0, 2.0])]));
    assert_warns(&roads, &["may be incomplete; the server's remark is \"runtime error: out of"]);
}

#[test]
fn a_remark_is_never_lost() {
    let remark = "<remark> runtime error: timed out </remark>";
    assert_warns(&with_road(remark), &["\"runtime error: timed out\""]);
    let error = read(format!("<osm>{ROAD}{remark}</osm>")).unwrap_err();
    assert!(error.contains("no roads; the download may be") && error.contains("1 ways name nodes"));
}

#[test]
fn ways_and_relations_become_pois() {
    let roads = with_road(&format!(
        "<way id='5'><center lon='1' lat='2'/><nd ref='1'/><nd ref='91'/>{FUEL}</way>\
         <way id='6'><bounds minlon='1' minlat='1' maxlon='3' maxlat='5'/>{FUEL}</way>\
         <way id='7'><nd ref='91'/>{FUEL}</way>\
         <way id='8'><nd ref='1'/><nd ref='3'/><nd ref='1'/></way>\
         <relation id='1'><member type='way' ref='8' role='outer'/>{FUEL}</relation>\
         <relation id='2'><member type='way' ref='92' role='outer'>\
         <nd lon='1' lat='1'/><nd lon='2' lat='1'/></member>{FUEL}</relation>"
    ));
    assert_eq!(
        pois(&roads),
        [
            ("way/5", [1.0, 2.0]),
            ("way/6", [2.0, 3.0]),
            ("relation/1", [0.01, 0.0]),
            ("relation/2", [1.5, 1.0])
        ]
    );
    assert_warns(&roads, &["1 POIs, such as way/7, are left out"]);
}

#[test]
fn a_skeleton_does_not_erase_tags() {
    let bollard = "<node id='2' lon='0.01' lat='0'><tag k='barrier' v='bollard'/></node>";
    let skeleton = "<way id='1'><nd ref='1'/><nd ref='2'/><nd ref='3'/></way>";
    let roads = read(format!("<osm>{bollard}{ROAD}{skeleton}{NODES}</osm>")).unwrap();
    assert_eq!(arcs(&roads), ARCS[..1]);
}

#[test]
fn an_editors_new_and_deleted_elements() {
    let roads = with_road(
        "<node id='-1' action='modify' lon='0.03' lat='0'/><node id='4' action='delete'/>\
         <way id='-2'><nd ref='3'/><nd ref='-1'/><tag k='highway' v='motorway'/></way>\
         <way id='3' action='delete'><nd ref='3'/><nd ref='1'/><tag k='highway' v='motorway'/></way>",
    );
    assert_eq!(arcs(&roads), [ARCS[0], ARCS[1], (3, -1, 1113.19)]);
}

#[test]
fn of_a_history_the_newest_is_read() {
    let roads = read(
        "n1 v1 x0 y0\nn2 v1 Tbarrier=wall x5 y5\nn2 v2 x0.01 y0\nn3 v1 x0.02 y0\n\
         n4 v1 Tamenity=fuel x0 y0\nn4 v2 dD x y\n\
         w1 v1 Thighway=primary Nn1,n2\nw1 v2 Thighway=motorway Nn1,n2,n3\n\
         w2 v1 Thighway=primary Nn3,n1\nw2 v2 dD T N\n",
    );
    let roads = roads.unwrap();
    assert_eq!((arcs(&roads), pois(&roads)), (ARCS.into(), vec![]));
    assert_warns(&roads, &["4 elements have several versions"]);
}

#[test]
fn what_cannot_be_read_says_why() {
    for (content, part) in [
        ("<osmChange><create/></osmChange>", "a list of changes"),
        ("<osm><action type='create'/></osm>", "a list of changes"),
        (
            "<osm><way id='1'><nd lon='0' lat='0'/><tag k='highway' v='road'/></way></osm>",
            "way 1: it",
        ),
        ("n1 x0 y0\nn2 xeast y0", "line 2: \"east\" is not a number"),
        ("n1 x0 y0\nw1 Tname=5% N", "line 2: \"5%\" has a `%`"),
        (r#"{"elements": [{"type": "node", "id": 1, "lat": 2}]}"#, "element 1: `lon` and `lat`"),
        (r#"{"elements": [{"type": "node", "id": 1"#, "cut short"),
        ("PK\x03\x04", "unpack the file first"),
    ] {
        let error = read(content).unwrap_err();
        assert!(error.contains(part), "{error}");
    }
}

fn varint(mut value: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    while value >= 0x80 {
        bytes.push(value as u8 | 0x80);
        value >>= 7;
    }
    bytes.push(value as u8);
    bytes
}

fn number_field(field: u64, value: usize) -> Vec<u8> {
    [varint(field << 3), varint(value as u64)].concat()
}

fn bytes_field(field: u64, bytes: &[u8]) -> Vec<u8> {
    [&varint(field << 3 | 2), &varint(bytes.len() as u64), bytes].concat()
}

/// A PBF file with positions on its way, and LZ4 data in this field of each blob.
fn pbf(blob_field: u64) -> Vec<u8> {
    let block = |kind: &str, content: &[u8]| {
        let packed = lz4_flex::block::compress(content);
        let blob = [number_field(2, content.len()), bytes_field(blob_field, &packed)].concat();
        let header = [bytes_field(1, kind.as_bytes()), number_field(3, blob.len())].concat();
        [(header.len() as u32).to_be_bytes().to_vec(), header, blob].concat()
    };
    let rises =
        |field, steps: [u64; 3]| bytes_field(field, &steps.map(|by| varint(2 * by)).concat());
    let way = [
        number_field(1, 1),
        bytes_field(2, &[1]),
        bytes_field(3, &[2]),
        rises(8, [1, 1, 1]),
        rises(9, [0, 0, 0]),
        rises(10, [0, 100_000, 100_000]),
    ];
    let strings = ["", "highway", "motorway"].map(|text| bytes_field(1, text.as_bytes()));
    let data = [bytes_field(1, &strings.concat()), bytes_field(2, &bytes_field(3, &way.concat()))];
    [block("OSMHeader", &bytes_field(4, b"OsmSchema-V0.6")), block("OSMData", &data.concat())]
        .concat()
}

#[test]
fn pbf_with_lz4_and_positions_on_ways() {
    let whole = pbf(6);
    assert_eq!(arcs(&read(&whole).unwrap()), ARCS);
    assert!(read(&whole[..whole.len() - 1]).unwrap_err().contains("block 2: the file is damaged"));
    assert!(read(pbf(7)).unwrap_err().contains("Zstandard compression, which is not supported"));
}
