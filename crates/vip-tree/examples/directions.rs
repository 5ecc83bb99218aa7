//! Prints the doors on the way from a venue's first door to its last. The venue is IMDF, IndoorGML or
//! our own GeoJSON.

use std::error::Error;

use vip_tree::VipTree;

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().nth(1).ok_or("usage: directions VENUE")?;
    let venue = oracles_io::venue::read(path, &Default::default())?.venue;
    let tree = VipTree::builder(&venue).build()?;

    let ends = venue.doors().next().zip(venue.doors().last()).ok_or("the venue has no doors")?;
    let beside = |door: &vip_tree::Door| venue.locate_within(door.position, door.level, 1.0);
    let route = tree.path(beside(ends.0.1)?, beside(ends.1.1)?).ok_or("there is no way")?;
    for door in route.doors().iter().filter_map(|&door| venue.door(door)) {
        println!("Go through {} on level {}", door.id, door.level);
    }
    println!("{:.1} m in all", route.length());
    Ok(())
}
