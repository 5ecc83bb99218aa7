//! Prints how a new survey changes the distances from the first POI of a table of `id,x,y`.

use std::error::Error;

use oracles_io::{places, surface};
use up_oracle::UpOracle;
use up_oracle::graph::PoiId;

fn main() -> Result<(), Box<dyn Error>> {
    let [before, after, huts] = &Vec::from_iter(std::env::args().skip(1))[..] else {
        return Err("usage: landslide OLD_SURFACE NEW_SURFACE POIS".into());
    };
    let before = surface::read(before, &Default::default())?.space.to_mesh()?;
    let after = surface::read(after, &Default::default())?.space.to_mesh()?;
    let huts = places::read(huts, &Default::default())?;

    let old = UpOracle::builder(&before).epsilon(0.01).build(&huts.snap_to(&before)?)?;
    let mut new = old.clone();
    println!("{} faces changed", new.update(&after)?.changed_faces);
    for (id, hut) in (0..).map(PoiId::new).zip(&huts.pois).skip(1) {
        let [was, is] = [&old, &new].map(|oracle| oracle.distance(PoiId::new(0), id));
        println!("{}: {was:.1?} m, and now {is:.1?} m", hut.id);
    }
    Ok(())
}
