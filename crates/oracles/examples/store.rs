//! Builds an index from files, stores it, opens it again, and prints the distance between its first two
//! POIs. `cargo xtask dist-check` builds this program outside the workspace.

use std::error::Error;

use oracles::graph::PoiId;
use oracles::io::index::{self, IndexFile};
use oracles::io::{places, surface};
use oracles::rc_oracle::RcOracle;

fn main() -> Result<(), Box<dyn Error>> {
    let [terrain, huts, stored] = &Vec::from_iter(std::env::args().skip(1))[..] else {
        return Err("usage: store SURFACE POIS INDEX".into());
    };
    let terrain = surface::read(terrain, &Default::default())?.space;
    let huts = places::read(huts, &Default::default())?.snap_to(&terrain)?;
    index::save(stored, "my-huts", &RcOracle::builder(&terrain).build(&huts)?)?;

    let oracle: RcOracle = IndexFile::open(stored)?.load("my-huts")?;
    println!("{}", oracle.distance(PoiId::new(0), PoiId::new(1)).ok_or("there is no way")?);
    Ok(())
}
