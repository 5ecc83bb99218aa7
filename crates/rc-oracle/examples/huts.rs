//! Prints each POI's nearest neighbour over the ground, from a surface and a table of `id,x,y`.

use std::error::Error;

use oracles_io::{places, surface};
use rc_oracle::RcOracle;
use rc_oracle::graph::PoiId;

fn main() -> Result<(), Box<dyn Error>> {
    let [terrain, huts] = &Vec::from_iter(std::env::args().skip(1))[..] else {
        return Err("usage: huts SURFACE POIS".into());
    };
    let terrain = surface::read(terrain, &Default::default())?.space;
    let huts = places::read(huts, &Default::default())?;
    let oracle = RcOracle::builder(&terrain).epsilon(0.1).build(&huts.snap_to(&terrain)?)?;

    for (id, hut) in (0..).map(PoiId::new).zip(&huts.pois) {
        if let Some(next) = oracle.nearest(id, 2).iter().find(|other| other.id != id) {
            println!("{} is {:.0} m from {}", hut.id, next.distance, huts.pois[next.id.index()].id);
        }
    }
    Ok(())
}
