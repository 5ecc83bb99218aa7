//! Prints the objects with some words that are nearest to a venue's first door. The venue is IMDF or
//! our own GeoJSON.

use std::error::Error;

use kp_tree::KpTree;
use kp_tree::vip_tree::VipTree;
use oracles_io::places::Site;

fn main() -> Result<(), Box<dyn Error>> {
    let [path, words] = &Vec::from_iter(std::env::args().skip(1))[..] else {
        return Err("usage: shelves VENUE WORDS".into());
    };
    let file = oracles_io::venue::read(path, &Default::default())?;
    let mut shelves = Vec::new();
    for object in &file.objects {
        let Site::Position(at) = &object.site else { return Err("an object has no place".into()) };
        let level = at.level.as_deref().map_or(Ok(0), str::parse)?;
        let keywords = object.keywords.as_deref().unwrap_or_default();
        shelves.push((file.venue.locate_within(at.point, level, 5.0)?, keywords));
    }
    let index = KpTree::builder(VipTree::builder(&file.venue).build()?).build(shelves)?;

    let (_, entrance) = file.venue.doors().next().ok_or("the venue has no doors")?;
    let shopper = file.venue.locate_within(entrance.position, entrance.level, 1.0)?;
    for found in index.nearest(shopper, words.as_str(), 5) {
        println!("{:.1} m to {}", found.distance, file.objects[found.id.index()].id);
    }
    Ok(())
}
