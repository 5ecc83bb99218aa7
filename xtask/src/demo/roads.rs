//! Fuel stations on the way across a town, checked against the dual search.

use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use inpath_oracle::{Detour, DualDijkstra, InPathOracle};
use oracles_io::plot::Map;
use xtask::roads;

const SEED: u64 = 7;
const STATIONS: usize = 200;
const TRIPS: u32 = 200_000;

pub(super) fn run(picture: &Path) -> Result<()> {
    let town = roads::town(8000, SEED);
    let (stations, detour) = (roads::nodes(&town, STATIONS, SEED), Detour::percent(5.0)?);
    println!(
        "Roads: a generated town of {} junctions, and {STATIONS} fuel stations",
        town.node_count()
    );

    let start = Instant::now();
    let oracle = InPathOracle::builder(&town).build(&stations)?;
    println!("  Built an in-path oracle in {:.0?}", start.elapsed());
    let (trips, start) = (roads::trips(&town, TRIPS as usize, SEED + 1), Instant::now());
    let counts = oracle.count_trips(&trips, detour);
    println!(
        "  Answered {TRIPS} trips at a detour of {detour}, in {:.0?} each",
        start.elapsed() / TRIPS
    );
    let (busiest, count) =
        counts.iter().enumerate().max_by_key(|station| station.1).context("no stations")?;
    println!("  Station {busiest} is on the way for the most: {count}");

    let length = |&&(from, to): &&_| oracle.distance(from, to).map(f64::to_bits);
    let &(from, to) = trips[..10].iter().max_by_key(length).context("no trips")?;
    let hits = oracle.in_path(from, to, detour);
    ensure!(
        hits == DualDijkstra::new(&town).in_path(from, to, &stations, detour),
        "the search disagrees"
    );
    println!("  One trip has {} stations on its way, as a search confirms", hits.len());

    let mut map = Map::roads(&town).context("the town has no positions")?;
    map.set_title(&format!("The stations within {detour} of a trip, and the way by the furthest"));
    for hit in &hits {
        let position = town.positions().context("the town has no positions")?
            [stations[hit.id.index()].index()];
        map.add_poi(&format!("+{} m", hit.extra), position);
    }
    let furthest = hits.iter().max_by_key(|hit| hit.extra.to_bits());
    let routes =
        [oracle.path(from, to), furthest.and_then(|hit| oracle.path_through(from, hit.id, to))];
    for route in routes.iter().flatten() {
        map.add_path(
            &format!("{} m", route.length()),
            route.points().iter().map(|point| point.xy()),
        );
    }
    Ok(map.save(picture)?)
}
