//! Shapes to avoid.

use graph::{Barrier, Rect, Units};
use oracles_io::shapes::{Options, ShapeFile, read_text};
use oracles_io::text::{Dialect, Text};
use oracles_io::{BaseMap, Error};

const FENCE: &str = r#"{"type":"LineString","coordinates":[[1000,1000,7],[1009,1000,7]]}"#;
const LAKE: &str = r#"{"type":"Polygon","coordinates":[
    [[1000,1000],[1009,1000],[1000,1009],[1000,1000]], [[1001,1001],[1002,1001],[1001,1002]]]}"#;
const IN_DEGREES: &str = r#"{"type":"LineString","coordinates":[[8,46],[8.5,46]]}"#;

fn fence() -> Barrier {
    Barrier::line([[1000.0, 1000.0], [1009.0, 1000.0]])
}

fn lake() -> Barrier {
    Barrier::polygon([
        [[1000.0, 1000.0], [1009.0, 1000.0], [1000.0, 1009.0]],
        [[1001.0, 1001.0], [1002.0, 1001.0], [1001.0, 1002.0]],
    ])
}

fn map(units: Units, min: [f64; 2], max: [f64; 2]) -> BaseMap {
    BaseMap::new(units, Rect { min: min.into(), max: max.into() })
}

fn utm() -> BaseMap {
    map(Units::METRES, [900.0; 2], [2000.0; 2]).epsg(32632)
}

fn alps() -> BaseMap {
    map(Units::LON_LAT, [8.0, 45.0], [9.0, 47.0]).epsg(4326)
}

fn read_with(content: &str, map: &BaseMap, options: Options) -> Result<ShapeFile, Error> {
    let bytes = std::io::Cursor::new(content.as_bytes().to_vec());
    read_text(Text::new("closed", bytes, Dialect::default()), map, &options)
}

fn read(content: &str, map: &BaseMap) -> Result<ShapeFile, Error> {
    read_with(content, map, Options::default())
}

/// `members` are more of the collection's own, each with its comma.
fn collection(members: &str, geometries: &[&str]) -> String {
    let feature = |geometry| format!(r#"{{"type":"Feature","geometry":{geometry}}}"#);
    let features: Vec<_> = geometries.iter().map(feature).collect();
    format!(r#"{{{members}"type":"FeatureCollection","features":[{}]}}"#, features.join(","))
}

fn crs(name: &str) -> String {
    format!(r#""crs":{{"type":"name","properties":{{"name":"{name}"}}}},"#)
}

/// Little-endian WKB: its type, the counts that follow that, and then its coordinates.
fn wkb(kind: u32, counts: &[u32], numbers: &[f64]) -> String {
    let integers = [&[kind], counts].concat().into_iter().flat_map(u32::to_le_bytes);
    let bytes = [1].into_iter().chain(integers).chain(numbers.iter().flat_map(|x| x.to_le_bytes()));
    bytes.map(|byte| format!("{byte:02x}")).collect()
}

#[track_caller]
fn assert_refused(content: &str, map: &BaseMap, parts: &[&str]) {
    let message = read(content, map).unwrap_err().to_string();
    assert!(parts.iter().all(|part| message.contains(part)), "{message}");
}

#[track_caller]
fn assert_warned(content: &str, map: &BaseMap, part: &str) {
    let warnings = read(content, map).unwrap().warnings;
    assert!(warnings.iter().any(|warning| warning.contains(part)), "{warnings:?}");
}

#[test]
fn reads_every_way_of_writing_a_line_and_a_polygon() {
    let multiple = |single: &str| {
        single.replace(r#"":""#, r#"":"Multi"#).replace(":[", ":[[").replace("]}", "]]}")
    };
    let gather =
        |members: &str| format!(r#"{{"type":"GeometryCollection","geometries":[{members}]}}"#);
    let line = "(1000 1000, 1009 1000)";
    let rings = "((1000 1000, 1009 1000, 1000 1009), (1001 1001, 1002 1001, 1001 1002))";
    let binary = [
        wkb(7, &[2], &[]),
        wkb(2, &[2], &[1000.0, 1000.0, 1009.0, 1000.0]),
        wkb(6, &[1], &[]),
        wkb(3, &[2, 3], &[1000.0, 1000.0, 1009.0, 1000.0, 1000.0, 1009.0]),
        // A second ring has a count and no header, so a 3 stands in the type's place.
        wkb(3, &[], &[1001.0, 1001.0, 1002.0, 1001.0, 1001.0, 1002.0])[2..].into(),
    ];
    for content in [
        collection("", &[FENCE, LAKE]),
        collection(&crs("urn:ogc:def:crs:EPSG::32632"), &[&multiple(FENCE), &multiple(LAKE)]),
        gather(&format!("{FENCE},{}", gather(LAKE))),
        format!("[{FENCE},{LAKE}]"),
        format!("id;WKT\n1;LineString {line}\n2;\"SRID=32632;POLYGON{rings}\"\n"),
        format!("geom\nGEOMETRYCOLLECTION(MULTILINESTRING({line}), MULTIPOLYGON({rings}))\n"),
        format!("geom\n{}\n", binary.concat()),
    ] {
        let file = read(&content, &utm()).unwrap();
        assert_eq!(file.barriers, [fence(), lake()], "{content}");
        assert_eq!(file.warnings, [""; 0]);
    }
}

#[test]
fn warns_of_what_is_not_avoided() {
    let well = r#"{"type":"Point","coordinates":[1000,1000]}"#;
    let mixed = collection("", &[FENCE, well, "null", r#"{"type":"Polygon","coordinates":[]}"#]);
    assert_eq!(read(&mixed, &utm()).unwrap().barriers, [fence()]);
    assert_warned(&mixed, &utm(), "into polygons: feature 2");
    assert_warned(&mixed, &utm(), "no geometry: feature 3; feature 4");
    assert_warned("id,wkt\n1,POINT (1000 1000)\n", &utm(), "into polygons: row 1");
    assert_warned(&collection("", &[]), &utm(), "nothing is avoided");
    assert_warned(&FENCE.replace("100", "700"), &utm(), "no shape is on the map");
    assert_warned(
        &IN_DEGREES.replace("8,46", "46,8").replace("8.5,46", "46,9"),
        &alps(),
        "swapped",
    );
}

#[test]
fn another_coordinate_system_is_transformed() {
    let map = map(Units::METRES, [4e5, 5e6], [5e5, 5.2e6]).epsg(32632);
    let stated = collection(&crs("urn:ogc:def:crs:OGC:1.3:CRS84"), &[IN_DEGREES]);
    for text in [IN_DEGREES, &stated, "wkt\n\"SRID=4326;LINESTRING(8 46,8.5 46)\"\n"] {
        let file = read(text, &map).unwrap();
        // By pyproj.
        let start = file.barriers[0].bounds().unwrap().min.x;
        assert!((start - 422_567.8).abs() < 1.0 && file.warnings.is_empty(), "{start}");
    }
    let next_zone = collection(&crs("EPSG:32633"), &[FENCE]);
    assert_warned(&next_zone, &utm(), "no shape is on the map");
}

#[test]
fn what_cannot_be_transformed_is_refused() {
    assert_refused(FENCE, &alps(), &["feature 1", "(1000.0, 1000.0)", "EPSG:4326"]);
    assert_refused(&collection(r#""planar":true,"#, &[IN_DEGREES]), &alps(), &["planar", "4326"]);
    assert_refused(&collection(&crs("EPSG:99999"), &[FENCE]), &utm(), &["99999", "EPSG:32632"]);
}

#[test]
fn small_planar_coordinates_are_in_doubt_unless_they_are_said_to_be_planar() {
    let model = map(Units::METRES, [0.0; 2], [50.0; 2]);
    assert_warned(IN_DEGREES, &model, "lon,lat are taken as its x,y");
    let told = read_with(IN_DEGREES, &model, Options::default().planar(true)).unwrap();
    assert_eq!(told.warnings, [""; 0]);
}

#[test]
fn longitudes_may_run_from_zero() {
    let pacific = map(Units::LON_LAT, [180.0, 40.0], [360.0, 50.0]);
    assert_eq!(read(&IN_DEGREES.replace("[8", "[-8"), &pacific).unwrap().warnings, [""; 0]);
}

#[test]
fn errors_name_the_feature_or_row() {
    for (geometry, part) in [
        (r#"{"type":"Polygon","coordinates":[[1,2],[3,4],[5,7]]}"#, "not those of a Polygon"),
        (r#"{"type":"Polygon","coordinates":[[[1,2],[3,4]]]}"#, "three corners"),
        (r#"{"type":"LineString","coordinates":[[1,2]]}"#, "two positions"),
        (r#"{"type":"LineString","coordinates":[[1,2],[1e300,2]]}"#, "not a position"),
        (r#"{"type":"Circle","coordinates":[1,2]}"#, "\"Circle\" is not a type"),
        (r#"{"rings":[[[1,2],[3,4],[5,7]]]}"#, "no `type`"),
    ] {
        assert_refused(&collection("", &[FENCE, geometry]), &utm(), &["closed, feature 2", part]);
    }
    let nested = "GEOMETRYCOLLECTION(".repeat(40_000);
    let nested_binary = wkb(7, &[1], &[]).repeat(40_000);
    let two = "LINESTRING(0 0,1 1) LINESTRING(2 2,3 3)";
    for cell in ["POLYGON((0 0,1 1", "river", two, &nested, &nested_binary] {
        assert_refused(&format!("wkt\n\"{cell}\"\n"), &utm(), &["closed, row 1", "not a geometry"]);
    }
}
