//! Road files as other programs write them, from the file to an answer.

use crate::sandbox::{Sandbox, column};

/// The build's warnings, and the distances from one vertex to another and back.
fn there_and_back(roads: &str, options: &str, [from, to]: [i64; 2]) -> (String, Vec<String>) {
    let sandbox = Sandbox::new();
    sandbox.write("roads", roads).write("pois.csv", format!("id,vertex\np,{from}\n"));
    sandbox.write("trips.csv", format!("from_vertex,to_vertex\n{from},{to}\n{to},{from}\n"));
    let (_, warnings) =
        sandbox.run(&format!("build in-path roads --pois pois.csv {options} -o index"), 0);
    let answers = sandbox.ok("distance index trips.csv");
    (warnings, column(&answers, "distance").into_iter().map(String::from).collect())
}

#[test]
fn a_cost_picks_a_tables_column() {
    let table = "u,v,key,oneway,length,travel_time\n1,3,0,False,700,50.4\n3,1,0,False,700,60\n";
    let (warnings, distances) = there_and_back(table, "", [1, 3]);
    assert_eq!(distances, ["700", "700"]);
    assert!(warnings.contains("taken from `length`, not `travel_time`"), "{warnings}");
    assert_eq!(there_and_back(table, "--cost time", [1, 3]).1, ["50.4", "60"]);
}

#[test]
fn lines_make_a_network() {
    let table = "WKT,name\n\"LINESTRING (10 50, 10.02 50)\",a\n";
    let (warnings, distances) = there_and_back(table, "", [0, 1]);
    assert_eq!(distances, ["1433.92", "1433.92"]);
    assert!(warnings.contains("taken as degrees; if they are not, state the units with --units"));
    let geojson = r#"{"type": "Feature", "properties": {"oneway": "yes"},
        "geometry": {"type": "LineString", "coordinates": [[10, 50], [10.02, 50]]}}"#;
    assert_eq!(there_and_back(geojson, "", [0, 1]).1, ["1433.92", ""]);
}

#[test]
fn an_editors_negative_ids_are_vertices() {
    let map = "<osm><node id='-1' lon='10' lat='50'/><node id='3' lon='10.02' lat='50'/>\
               <way id='-5'><nd ref='-1'/><nd ref='3'/><tag k='highway' v='residential'/>\
               <tag k='motor_vehicle:backward' v='no'/></way></osm>";
    assert_eq!(there_and_back(map, "", [-1, 3]).1, ["1433.92", ""]);
}

#[test]
fn a_car_reaches_a_bollard_but_does_not_pass() {
    let map = "n1 x10 y50\nn2 Tbarrier=bollard x10.02 y50\nn3 x10.03 y50\n\
               w1 Thighway=residential Nn1,n2,n3\n";
    assert_eq!(there_and_back(map, "", [1, 2]).1[0], "1433.92");
    assert_eq!(there_and_back(map, "", [1, 3]).1, ["", ""]);
}
