//! Prints the fuel stations that are within a 25% detour of a drive across an OpenStreetMap file.

use std::error::Error;

use inpath_oracle::{Detour, InPathOracle};
use oracles_io::roads::{self, Options, Profile};

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().nth(1).ok_or("usage: fuel_stops FILE.osm.pbf")?;
    let options = Options::default().profile(Profile::Car).poi_tags(["amenity=fuel".parse()?]);
    let file = roads::read(path, &options)?;
    let (roads, stations) = (file.network, file.pois.map_or(Vec::new(), |found| found.pois));

    let snap = |point| roads.snap_within(point, f64::INFINITY);
    let nodes = stations.iter().filter_map(|station| station.site.point()).map(snap);
    let oracle = InPathOracle::builder(&roads).build(&nodes.collect::<Result<Vec<_>, _>>()?)?;

    let corners = roads.bounds().ok_or("the file has no roads")?;
    for hit in oracle.in_path(snap(corners.min)?, snap(corners.max)?, Detour::percent(25.0)?) {
        println!("{} adds {:.0} m", stations[hit.id.index()].id, hit.extra);
    }
    Ok(())
}
