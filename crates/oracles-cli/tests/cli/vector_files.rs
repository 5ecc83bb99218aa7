//! Vector formats wherever a command reads features.

use crate::sandbox::{Sandbox, column};

const VALLEY: &[u8] = include_bytes!("../../../../fixtures/inputs/vectors/valley.gpkg");
const WALK: &str = "<gpx><wpt lat='46.49' lon='7.96'><name>Car</name></wpt>\
    <rte><rtept lat='1' lon='1'/><rtept lat='2' lon='2'/></rte></gpx>";

#[test]
fn one_geopackage_gives_roads_and_pois_and_a_gpx_file_asks() {
    let sandbox = Sandbox::new();
    sandbox.write("valley.gpkg", VALLEY).write("walk.gpx", WALK);
    sandbox.ok("build in-path valley.gpkg --pois valley.gpkg:huts --max-snap 2000 -o index");
    let (out, warnings) = sandbox.run("matrix index walk.gpx valley.gpkg --max-snap 2000", 0);
    assert_eq!(column(&out, "to_row"), ["1", "2", "3"]);
    assert!(warnings.contains("walk.gpx: left out, being lines"), "{warnings}");
    assert_eq!(column(&sandbox.ok("nearest index walk.gpx -k 1 --keep name"), "name"), ["Car"]);
}
