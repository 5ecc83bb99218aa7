//! A round of errands, and a keyword search, in an office building.

use std::io::Write;
use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result};
use graph::CategoryId;
use kp_tree::KpTree;
use oracles_io::output::OutputFile;
use oracles_io::plot::FloorPlans;
use vip_tree::{Objects, VipTree};
use xtask::campus;

const SEED: u64 = 7;
const ERRANDS: [&str; 3] = ["cafe", "printer", "atm"];

pub(super) fn run(picture: &Path) -> Result<()> {
    let venue = campus::campus(250, SEED);
    println!("Indoors: a generated building of {} rooms", venue.rooms().len());
    let (spots, start) = (campus::spots(&venue, 8, SEED), Instant::now());
    let tree = VipTree::builder(venue).build()?;
    println!("  Built a VIP-tree in {:.0?}", start.elapsed());

    let (mut objects, mut plans) =
        (Objects::new(&tree), FloorPlans::new(tree.venue(), "A round of errands"));
    let categories = [0, 1, 2].map(CategoryId::new);
    for (at, &spot) in spots[2..].iter().enumerate() {
        objects.add_poi(spot, Some(categories[at % 3]))?;
        plans.add_poi(
            ERRANDS[at % 3],
            spot.position().with_z(tree.venue().rooms()[spot.room().index()].level.into()),
        );
    }
    let start = Instant::now();
    let trip = tree
        .trip(spots[0], spots[1], &objects, &categories)?
        .context("the building is cut in two")?;
    let order = Vec::from_iter(trip.stops.iter().map(|stop| ERRANDS[stop.index() % 3])).join(", ");
    println!(
        "  The shortest round is {order}: {:.0} m, planned in {:.0?}",
        trip.length,
        start.elapsed()
    );

    let shelves = campus::spots(tree.venue(), 2000, SEED);
    let name = |at: usize| {
        format!(
            "{} {} {}",
            ["Organic", "Plain"][at % 2],
            ["Almond", "Oat", "Soy"][at % 3],
            ["Milk", "Flour", "Oil", "Bar", "Drink"][at % 5]
        )
    };
    let products = KpTree::builder(tree.clone()).build(shelves.into_iter().zip((0..).map(name)))?;
    let start = Instant::now();
    let found = products.nearest(spots[0], "organic almond milk", 3);
    let (time, distances) = (
        start.elapsed(),
        Vec::from_iter(found.iter().map(|shelf| format!("{:.0} m", shelf.distance))),
    );
    println!(
        "  Of 2,000 shelves, \"organic almond milk\" is {} away, found in {time:.0?}",
        distances.join(", ")
    );

    let stops = trip.stops.iter().filter_map(|&stop| objects.poi(stop));
    let stops: Vec<_> = [spots[0]].into_iter().chain(stops).chain([spots[1]]).collect();
    for route in stops.windows(2).filter_map(|leg| tree.path(leg[0], leg[1])) {
        let points = route.points().iter().map(|point| point.position.with_z(point.level.into()));
        plans.add_path(&format!("{:.0} m", route.length()), points);
    }
    let mut file = OutputFile::create(picture)?;
    file.write_all(plans.to_svg().as_bytes())?;
    Ok(file.commit()?)
}
