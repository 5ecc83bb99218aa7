use graph::Point3;
use oracles_io::results::{RouteWriter, csv_cell, unguarded};
use serde_json::{Value, json};

#[test]
fn names_stay_text_in_csv() {
    for (name, cell) in [("山", "山"), ("-5", "-5"), ("=1+1", "'=1+1"), ("@a,\"b", "\"'@a,\"\"b\"")]
    {
        assert_eq!(csv_cell(name), cell);
    }
    assert_eq!((unguarded("'=1+1"), unguarded("'t Hoekje")), (Some("=1+1"), None));
}

#[test]
fn routes_are_valid_geojson() {
    let mut bytes = Vec::new();
    let mut writer = RouteWriter::new(&mut bytes, false, Some(32612)).unwrap();
    writer.write(1, Some((0.1 + 0.2, &[Point3::new(1.0, 2.0, 3.0)]))).unwrap();
    writer.write(2, None).unwrap();
    writer.finish().unwrap();
    let read: Value = serde_json::from_slice(&bytes).unwrap();
    assert_eq!(read["crs"]["properties"]["name"], "urn:ogc:def:crs:EPSG::32612");
    let [route, none] = [&read["features"][0], &read["features"][1]];
    assert_eq!(route["properties"], json!({"row": 1, "distance": 0.1 + 0.2}));
    assert_eq!(route["geometry"]["coordinates"], json!([[1.0, 2.0, 3.0], [1.0, 2.0, 3.0]]));
    assert!(none["geometry"].is_null() && none["properties"]["row"] == 2);
}
