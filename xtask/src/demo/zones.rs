//! One trip across a desert, at three prices for travel inside villages.

use std::path::Path;
use std::time::Instant;

use anyhow::{Result, ensure};
use graph::{Point2, Rect, Units};
use oracles_io::plot::Map;
use safezone::{Disc, ZoneOracle, Zones};
use xtask::zones::{self, Spread};

const SEED: u64 = 7;
const VILLAGES: usize = 250;

pub(super) fn run(picture: &Path) -> Result<()> {
    let desert = Rect { min: Point2::default(), max: Point2::new(200e3, 110e3) };
    let mut discs =
        zones::discs(&zones::points(desert, 400, SEED + 1), VILLAGES, Spread::Gaussian, SEED);
    // Large enough to see.
    discs.iter_mut().for_each(|disc| *disc = Disc::new(disc.centre, 3.5 * disc.radius));
    let (round, ragged) = discs.split_at(VILLAGES / 2);
    let villages = Zones::new(
        zones::polygons(ragged, 9, SEED).into_iter().chain(round.iter().map(|&disc| disc.into())),
        Units::METRES,
    )?;
    println!("Zones: a generated desert with {VILLAGES} villages");

    let start = Instant::now();
    let oracle = ZoneOracle::builder(&villages).alpha(0.9).build()?;
    println!("  Built an oracle for any α up to 0.9 in {:.0?}", start.elapsed());
    let mut map = Map::around_zones(&villages, []);
    map.set_title(
        "One trip when a kilometre in a village costs 0 (red), 0.5 (blue) and 0.9 (purple)",
    );
    map.add_zones(&villages, &[]);
    let (from, to) = (Point2::new(5e3, 20e3), Point2::new(195e3, 85e3));
    for alpha in [0.0, 0.5, 0.9] {
        let start = Instant::now();
        let route = oracle.at_alpha(alpha)?.path(from, to)?;
        let (cost, length) = (route.cost() / 1e3, route.length() / 1e3);
        println!(
            "  At α = {alpha} a route of {length:.0} km costs {cost:.0}, found in {:.0?}",
            start.elapsed()
        );
        ensure!(route.cost() <= from.distance(to), "the straight line is cheaper");
        map.add_path(&format!("α = {alpha}: {cost:.1} km"), route.points().iter().copied());
    }
    Ok(map.save(picture)?)
}
