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

/// The geometry of a line of longitudes and latitudes, and where its points are in that.
fn written(is_lon_lat: bool, line: &[[i32; 2]]) -> (Value, Vec<usize>) {
    let point = |&[x, y]: &[i32; 2]| Point3::new(x.into(), y.into(), f64::from(y) * 10.0);
    let points: Vec<Point3> = line.iter().map(point).collect();
    let mut bytes = Vec::new();
    let mut writer = RouteWriter::new(&mut bytes, is_lon_lat, None).unwrap();
    let positions = writer.positions(&points);
    writer.write(1, Some((1.0, &points))).unwrap();
    writer.finish().unwrap();
    let mut read: Value = serde_json::from_slice(&bytes).unwrap();
    (read["features"][0]["geometry"].take(), positions)
}

#[track_caller]
fn assert_cut(line: &[[i32; 2]], parts: &[&[[i32; 2]]], positions: &[usize]) {
    let part = |part: &&[[i32; 2]]| -> Value {
        part.iter().map(|&[x, y]| json!([x, y, y * 10].map(f64::from))).collect()
    };
    let geometry = match parts {
        [only] => json!({"type": "LineString", "coordinates": part(only)}),
        _ => {
            json!({"type": "MultiLineString", "coordinates": Value::from_iter(parts.iter().map(part))})
        }
    };
    assert_eq!(written(true, line), (geometry, positions.to_vec()));
}

#[test]
fn routes_in_degrees_are_cut_at_the_antimeridian() {
    let there_and_back = [[179, 0], [-177, 4], [177, 6]];
    let parts: [&[_]; 3] =
        [&[[179, 0], [180, 1]], &[[-180, 1], [-177, 4], [-180, 5]], &[[180, 5], [177, 6]]];
    assert_cut(&there_and_back, &parts, &[0, 3, 6]);
    assert_eq!(written(false, &there_and_back).0["type"], "LineString");

    // Longitudes that go on past 180° are kept only by a line that does not cross.
    let halves: [&[_]; 2] = [&[[179, 0], [180, 1]], &[[-180, 1], [-179, 2]]];
    assert_cut(&[[179, 0], [181, 2]], &halves, &[0, 3]);
    assert_cut(&[[-181, 0], [-179, 2]], &halves, &[0, 3]);
    assert_cut(
        &[[-179, 0], [182, 1], [-177, 2]],
        &[&[[-179, 0], [-178, 1], [-177, 2]]],
        &[0, 1, 2],
    );
    assert_cut(&[[359, 0], [1, 2]], &[&[[-1, 0], [1, 2]]], &[0, 1]);
    assert_cut(&[[200, 0], [201, 2]], &[&[[200, 0], [201, 2]]], &[0, 1]);
}

#[test]
fn points_on_the_antimeridian_leave_no_empty_parts() {
    let halves: [&[_]; 2] = [&[[179, 0], [180, 1]], &[[-180, 1], [-179, 2]]];
    assert_cut(&[[179, 0], [180, 1], [-179, 2]], &halves, &[0, 1, 3]);
    assert_cut(&[[179, 0], [-180, 1], [-179, 2]], &halves, &[0, 2, 3]);
    assert_cut(&[[179, 0], [180, 1], [-180, 1], [-179, 2]], &halves, &[0, 1, 2, 3]);
    assert_cut(&[[180, 1], [-179, 2]], &halves[1..], &[0, 1]);
    assert_cut(&[[179, 0], [-180, 1]], &halves[..1], &[0, 1]);
    assert_cut(&[[180, 0], [-180, 1]], &[&[[180, 0], [180, 1]]], &[0, 1]);
    assert_cut(&[[180, 1], [-180, 1]], &[&[[180, 1], [180, 1]]], &[0, 0]);
    assert_cut(&[[5, 1]], &[&[[5, 1], [5, 1]]], &[0]);
}
