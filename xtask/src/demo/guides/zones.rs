//! Paths through zones that are free, and through zones that are only cheaper.

use std::path::Path;

use anyhow::Result;
use graph::{Point2, Rect, Units};
use oracles_io::plot::Map;
use safezone::{Disc, Zone, ZoneOracle, Zones};
use xtask::zones;

const SEED: u64 = 7;

/// Draws the trip once for each α.
fn draw(zones: &Zones, ends: [[f64; 2]; 2], alphas: &[f64], title: &str) -> Result<Map> {
    let [from, to] = ends.map(Point2::from);
    let mut map = Map::around_zones(zones, [from, to]);
    map.set_title(title);
    map.add_zones(zones, &[]);
    for &alpha in alphas {
        let route = ZoneOracle::builder(zones).alpha(alpha).build()?.path(from, to)?;
        map.add_path(&format!("α = {alpha}"), route.points().iter().copied());
    }
    Ok(map)
}

pub(super) fn safest_path(picture: &Path) -> Result<()> {
    let desert = Rect { min: Point2::default(), max: Point2::new(100e3, 36e3) };
    let sized = |(centre, at): (Point2, u32)| Disc::new(centre, 1200.0 + 500.0 * f64::from(at % 5));
    let discs = Vec::from_iter(zones::points(desert, 36, SEED).into_iter().zip(0..).map(sized));
    let (round, ragged) = discs.split_at(discs.len() / 2);
    let round = round.iter().map(|&disc| disc.into());
    let oases =
        Zones::new(zones::polygons(ragged, 9, SEED).into_iter().chain(round), Units::METRES)?;

    let title = "The way across a desert with the least distance outside the oases";
    Ok(draw(&oases, [[-2e3, 14e3], [102e3, 20e3]], &[0.0], title)?.save(picture)?)
}

pub(super) fn bending_paths(picture: &Path) -> Result<()> {
    let wood = [[430.0, 190.0], [700.0, 230.0], [760.0, 330.0], [470.0, 350.0]];
    let shapes = [
        Zone::disc([230.0, 170.0], 110.0),
        Zone::polygon([wood]),
        Zone::disc([860.0, 130.0], 75.0),
    ];
    let parks = Zones::new(shapes, Units::METRES)?;

    let title = "One trip when a metre in a park costs 0.2 (red), 0.8 (blue) and 0.95 (purple)";
    Ok(draw(&parks, [[0.0, 40.0], [1000.0, 40.0]], &[0.2, 0.8, 0.95], title)?.save(picture)?)
}
