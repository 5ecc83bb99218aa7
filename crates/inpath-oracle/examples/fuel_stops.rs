//! Prints the fuel stations that are within a 25% detour of a drive across an OpenStreetMap file.

use std::error::Error;

use inpath_oracle::{Detour, InPathRouter};
use oracles_io::roads::{self, Options, Profile};

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().nth(1).ok_or("usage: fuel_stops FILE.osm.pbf")?;
    let options = Options::default().profile(Profile::Car).poi_tags(["amenity=fuel".parse()?]);
    let file = roads::read(path, &options)?;
    let map = file.details.into_map()?;
    let stations = file.pois.map_or(Vec::new(), |found| found.pois);

    let positions = stations.iter().filter_map(|station| station.site.point());
    let places = positions.map(|position| map.snap_poi_within(position, f64::INFINITY));
    let router = InPathRouter::builder(&map).build(places.collect::<Result<Vec<_>, _>>()?)?;

    let corners = map.bounds().ok_or("the file has no roads")?;
    let snap = |corner| map.snap_within(corner, f64::INFINITY);
    for hit in router.in_path(snap(corners.min)?, snap(corners.max)?, Detour::percent(25.0)?) {
        println!("{} adds {:.0} m", stations[hit.id.index()].id, hit.extra);
    }
    Ok(())
}
