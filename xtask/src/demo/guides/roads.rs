//! The stations that are on the way across a town, among those that are not.

use std::path::Path;

use anyhow::{Context, Result};
use graph::NodeId;
use inpath_oracle::{Detour, InPathOracle};
use oracles_io::plot::Map;
use xtask::roads;

const SEED: u64 = 7;
/// The town has this many streets each way, and its junctions are numbered along them.
const STREETS: u32 = 24;

pub(super) fn stations_on_the_way(picture: &Path) -> Result<()> {
    let town = roads::town((STREETS * STREETS) as usize, SEED);
    let positions = town.positions().context("the town has no positions")?;
    let stations = roads::nodes(&town, 30, SEED + 1);
    let oracle = InPathOracle::builder(&town).build(&stations)?;
    let [from, to] = [[0, 8], [23, 8]].map(|[east, north]| NodeId::new(north * STREETS + east));
    let hits = oracle.in_path(from, to, Detour::percent(10.0)?);

    let mut map = Map::roads(&town).context("the town has no positions")?;
    map.set_title(
        "What each station within 10% adds to the blue trip, and the way by one of them (red)",
    );
    let mut labels = vec![String::new(); stations.len()];
    for hit in &hits {
        labels[hit.id.index()] = format!("+{} m", hit.extra);
    }
    for (label, station) in labels.iter().zip(&stations) {
        map.add_poi(label, positions[station.index()]);
    }
    let furthest = hits.iter().max_by(|a, b| a.extra.total_cmp(&b.extra));
    let furthest = furthest.context("no station is on the way")?;
    for route in [oracle.path_through(from, furthest.id, to), oracle.path(from, to)] {
        let route = route.context("there is no way")?;
        let points = route.points().iter().map(|point| point.xy());
        map.add_path(&format!("{} m", route.length()), points);
    }
    Ok(map.save(picture)?)
}
