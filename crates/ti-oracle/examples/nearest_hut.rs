//! Prints the three POIs that are nearest to a hiker, from a surface and a table of `id,x,y`.

use std::error::Error;

use oracles_io::{places, surface};
use ti_oracle::TiOracle;

fn main() -> Result<(), Box<dyn Error>> {
    let [terrain, huts, x, y] = &Vec::from_iter(std::env::args().skip(1))[..] else {
        return Err("usage: nearest_hut SURFACE POIS X Y".into());
    };
    let terrain = surface::read(terrain, &Default::default())?.space;
    let huts = places::read(huts, &Default::default())?;
    let oracle = TiOracle::builder(&terrain).build(&huts.snap_to(&terrain)?)?;

    let hiker = terrain.snap([x.parse::<f64>()?, y.parse()?])?;
    for hut in oracle.nearest(hiker, 3) {
        println!("{:.0} m to {}", hut.distance, huts.pois[hut.id.index()].id);
    }
    Ok(())
}
