//! The same points, lines and polygons in every vector format.

mod damage;
#[cfg(feature = "geopackage")]
mod geopackage;
mod markup;
mod shapefile;

use std::io::Write;
use std::path::{Path, PathBuf};

use oracles_io::places::{self, Queries, Site};
use oracles_io::{BaseMap, roads, shapes, zones};
use tempfile::TempDir;

const HUTS: [(&str, &str, f64, f64); 3] = [
    ("11", "Hütte", 7.9588145, 46.4978856),
    ("12", "Lac é", 7.9667347, 46.4925577),
    ("13", "Top & co", 7.9746025, 46.4899286),
];
/// The first has a hole, in which is an island with a hole of its own.
const PARKS: &str = "name,alpha,WKT
park,0.5,\"SRID=4326;MULTIPOLYGON(((7.96 46.49,7.97 46.49,7.97 46.5,7.96 46.5,7.96 46.49),\
(7.962 46.492,7.968 46.492,7.968 46.498,7.962 46.498,7.962 46.492)),\
((7.963 46.493,7.967 46.493,7.967 46.497,7.963 46.497,7.963 46.493),\
(7.964 46.494,7.966 46.494,7.966 46.496,7.964 46.496,7.964 46.494)))\"
pond,,\"POLYGON((7.975 46.49,7.98 46.49,7.98 46.495,7.975 46.495,7.975 46.49))\"";
const ROADS: &str = "cost,reverse_cost,WKT
10.5,11,\"SRID=4326;LINESTRING(7.96 46.49,7.965 46.492,7.97 46.49)\"
20.25,-1,\"LINESTRING(7.97 46.49,7.97 46.5)\"";

struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.0.path().join(name);
        std::fs::write(&path, content).unwrap();
        path
    }
}

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures/inputs/vectors").join(name)
}

/// The files that GDAL wrote of one layer.
fn written_by_gdal(layer: &str) -> Vec<PathBuf> {
    let mut names = vec![format!("{layer}.shp.zip"), format!("{layer}.kmz")];
    names.extend(cfg!(feature = "geopackage").then(|| "valley.gpkg".into()));
    names.iter().map(|name| fixture(name)).collect()
}

fn zipped(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, content) in members {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn with_layer(path: &Path, suffix: &str) -> PathBuf {
    format!("{}{suffix}", path.display()).into()
}

/// The ids of a file's POIs, and its warnings.
#[track_caller]
fn ids(path: &Path) -> (Vec<String>, String) {
    let file = places::read(path, &Default::default()).unwrap();
    (file.pois.into_iter().map(|poi| poi.id).collect(), file.warnings.join("\n"))
}

#[track_caller]
fn assert_refused(path: &Path, part: &str) {
    let message = places::read(path, &Default::default()).unwrap_err().to_string();
    assert!(message.contains(part), "{message}");
}

fn barriers(path: &Path) -> Result<shapes::ShapeFile, oracles_io::Error> {
    let world = graph::Rect { min: [-180.0, -90.0].into(), max: [180.0, 90.0].into() };
    shapes::read(path, &BaseMap::new(graph::Units::LON_LAT, world), &Default::default())
}

/// The huts in each format of text.
fn huts_as_text() -> [String; 6] {
    let each = |pattern: &str| -> String {
        let fill = |(id, name, lon, lat): (&str, &str, f64, f64)| {
            let placed = pattern.replace("LON", &lon.to_string()).replace("LAT", &lat.to_string());
            placed.replace("NUMBER", id).replace("NAME", name)
        };
        HUTS.map(fill).concat()
    };
    let feature = r#"{"type":"Feature","properties":{"id":NUMBER.0,"name":"NAME"},
        "geometry":{"type":"Point","coordinates":[LON,LAT]}}"#;
    let waypoint = "<wpt lat='LAT' lon='LON'><name>NAME</name>\
        <extensions><ogr:id>NUMBER.0</ogr:id></extensions></wpt>";
    let placemark = "<Placemark id='huts.1'><name><![CDATA[NAME]]></name><ExtendedData>\
        <Data name='id'><displayName>No.</displayName><value>NUMBER</value></Data></ExtendedData>\
        <Point><coordinates>\n LON, LAT,0 </coordinates></Point></Placemark>";
    [
        each(&format!("{feature}\n")),
        each(&format!("\x1e{feature}\n")),
        format!("<?xml version='1.0'?><!-- <kml> --><gpx version='1.0'>{}</gpx>", each(waypoint)),
        format!("<kml><Document><Folder>{}</Folder></Document></kml>", each(placemark)),
        format!("id,name,geometry\n{}", each("NUMBER.0,NAME,SRID=4326;POINT Z (LON LAT 9)\n")),
        format!("id,name,lon,lat\n{}", each("NUMBER,NAME,LON,LAT\n")),
    ]
}

#[test]
fn every_format_gives_the_same_pois_and_places() {
    let folder = Folder::new();
    let texts = huts_as_text().into_iter().enumerate();
    let texts = texts.map(|(at, text)| folder.write(&at.to_string(), text));
    for path in texts.chain(written_by_gdal("huts")) {
        let file = places::read(&path, &Default::default()).unwrap();
        assert_eq!((file.pois.len(), &file.warnings[..]), (3, &[][..]), "{path:?}");
        let mut queries = Queries::open_places(&path, &Default::default()).unwrap();
        queries.keep(queries.header().find("name"));
        queries.weigh_by(queries.header().find("id").unwrap());
        for (poi, (id, name, lon, lat)) in file.pois.iter().zip(HUTS) {
            let Site::Position(at) = &poi.site else { panic!("{path:?}") };
            assert_eq!((&*poi.id, at.point, at.is_lon_lat), (id, [lon, lat].into(), true));
            let entry = queries.next_entry().unwrap().unwrap();
            let query = entry.query.unwrap();
            assert_eq!((&query.sites[0], query.weight), (&poi.site, id.parse().ok()));
            assert_eq!(entry.kept, [name], "{path:?}");
        }
        assert!(queries.next().is_none());
    }
}

#[test]
fn every_format_gives_the_same_zones_and_shapes() {
    let folder = Folder::new();
    for path in [folder.write("parks", PARKS)].into_iter().chain(written_by_gdal("parks")) {
        let file = zones::read(&path, &Default::default()).unwrap();
        assert!(file.zones.units().is_lon_lat() && file.names == ["park", "pond"], "{path:?}");
        let layer = if path.ends_with("valley.gpkg") { "|layername=parks" } else { "" };
        let barriers = barriers(&with_layer(&path, layer)).unwrap().barriers;
        // Each hole goes with the ring that is next around it.
        let west = |ring: &Vec<graph::Point2>| ring.iter().map(|at| at.x).fold(180.0, f64::min);
        let rings: Vec<Vec<f64>> =
            barriers.iter().map(|it| it.lines().iter().map(west).collect()).collect();
        assert_eq!(rings, [&[7.96, 7.962][..], &[7.963, 7.964], &[7.975]], "{path:?}");
    }
}

#[test]
fn every_format_gives_the_same_roads() {
    let arcs = |path: &Path| {
        let file = roads::read(path, &Default::default()).unwrap();
        assert_eq!(file.warnings, [""; 0]);
        file.network.graph().arcs().collect::<Vec<_>>()
    };
    let expected = arcs(&Folder::new().write("roads", ROADS));
    assert_eq!(expected.len(), 5);
    for path in written_by_gdal("roads") {
        assert_eq!(arcs(&path), expected, "{path:?}");
    }
}

#[test]
fn pairs_may_be_points_in_wkt_or_wkb() {
    let table = "from_wkt,to_geom,to_id\nPOINT (1 2),0101000000000000000000F03F0000000000000840,a\n\
        Point(1 2),POINT EMPTY,a\n\"LINESTRING (0 0,1 1)\",,a\n";
    let pairs = Queries::open_pairs(Folder::new().write("t", table), &Default::default());
    let rows: Vec<_> = pairs.unwrap().collect();
    assert_eq!(rows[0].as_ref().unwrap().sites, ["1,2", "1,3"].map(Site::parse));
    assert_eq!(rows[1].as_ref().unwrap().sites, ["1,2", "a"].map(Site::parse));
    assert!(rows[2].as_ref().unwrap_err().to_string().contains("row 3: a place must be a Point"));
}

#[test]
fn ids_that_may_surprise_are_explained() {
    let folder = Folder::new();
    let file = |members: [&str; 2]| {
        let point = r#""geometry":{"type":"Point","coordinates":[1,2]}"#;
        folder.write("t", members.map(|members| format!("{{{point},{members}}}")).concat())
    };
    let spring = r#""properties":{"name":"Spring"}"#;
    assert_refused(&file([spring; 2]), "feature 1; the file has no `id`, so `name` is used");

    let (found, warnings) =
        ids(&file([&format!(r#""id":"0",{spring}"#), &format!(r#""id":"2",{spring}"#)]));
    assert!(found == ["0", "2"] && warnings.contains("drop_id=True"), "{warnings}");

    let unset = [r#""properties":{"Id":0,"name":"a"}"#, r#""properties":{"Id":0,"name":"b"}"#];
    assert_eq!(ids(&file(unset)).0, ["a", "b"]);
}

#[test]
fn zones_in_a_table_take_their_sizes_from_columns() {
    let folder = Folder::new();
    let table = "wkt;radius;width;alpha\nMULTIPOINT (7.5 46.5,7.6 46.5);30;;0,5\n\
        LINESTRING (7.5 46.4,7.6 46.4);;4;\n";
    let file = zones::read(folder.write("t", table), &Default::default()).unwrap();
    assert_eq!(file.zones.as_slice()[1], safezone::Zone::disc([7.6, 46.5], 30.0).with_alpha(0.5));
    assert!(file.names.len() == 3 && file.warnings[0].contains("taken as degrees"));
    for (row, part) in [
        ("POINT (7 46);;;", "row 3: a Point is a zone only if it has a `radius`"),
        ("\"SRID=4326;POINT (7 46)\";1;;\n\"SRID=4258;POINT (7 46)\";1;;", "row 4: its SRID"),
    ] {
        let outcome = zones::read(folder.write("t", format!("{table}{row}")), &Default::default());
        assert!(outcome.unwrap_err().to_string().contains(part), "{part}");
    }
}

#[test]
fn other_formats_are_named_with_a_command() {
    let folder = Folder::new();
    let cases: [(&[u8], &str); 10] = [
        (b"fgb\x03fgb\0", "FlatGeobuf is not read; `ogr2ogr "),
        (b"PAR1\x15\x04", "GeoParquet"),
        (b"\x0e\x10\0\0\0\0\0\0.FIT", "FIT is not read; `gpsbabel "),
        (b"<?xml version='1.0'?><TrainingCenterDatabase/>", "TCX"),
        (b"<ogr:FeatureCollection xmlns:gml='http://www.opengis.net/gml'/>", "GML"),
        (b"  0\r\nSECTION\r\n", "DXF"),
        (b"Version 300\nCharset \"Neutral\"\n", "MapInfo"),
        (br#"{"type":"Topology","objects":{}}"#, "TopoJSON"),
        (br#"{"features":[{"attributes":{},"geometry":{"x":1,"y":2}}]}"#, "Esri JSON"),
        (&zipped(&[("xl/workbook.xml", b"")]), "xlsx"),
    ];
    for (content, part) in cases {
        let path = folder.write("t", content);
        assert_refused(&path, part);
        assert!(roads::read(&path, &Default::default()).unwrap_err().to_string().contains(part));
    }
}
