//! RC-Oracle among mountain huts, checked against the exact search.

use std::hint::black_box;
use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use graph::{PoiId, Space};
use oracles_io::plot::Map;
use rc_oracle::RcOracle;
use ssad::Search;

const SEED: u64 = 7;
const HUTS: u32 = 200;
const EPSILON: f64 = 0.1;
/// The routes that are printed and drawn lead from this hut to five at ever greater distances.
const BASE: PoiId = PoiId::new(0);
const ROUTES: usize = 5;

pub(super) fn run(picture: &Path) -> Result<()> {
    let terrain = Space::from(xtask::terrain::fractal(600, 400, 30.0, SEED));
    let huts = xtask::places::uniform(&terrain, HUTS as usize, SEED);
    println!("Terrain: {} points of generated mountains, and {HUTS} huts", terrain.node_count());

    let start = Instant::now();
    let oracle = RcOracle::builder(&terrain).epsilon(EPSILON).build(&huts)?;
    let (time, kilobytes) = (start.elapsed(), oracle.size_in_bytes() / 1000);
    println!("  Built an RC-Oracle with ε = {EPSILON} in {time:.0?}; it takes {kilobytes} kB");
    time_every_pair(&oracle);

    let mut map = Map::relief(&terrain).context("the terrain has no heights")?;
    map.set_title(&format!("Routes from hut {BASE}, by RC-Oracle with ε = {EPSILON}"));
    for (hut, position) in huts.iter().filter_map(|&hut| terrain.position(hut)).enumerate() {
        map.add_poi(&format!("hut {hut}"), position.xy());
    }
    add_routes(&oracle, &mut map)?;

    let nearest = oracle.nearest(BASE, 4).into_iter().filter(|hut| hut.id != BASE);
    let nearest: Vec<_> =
        nearest.map(|hut| format!("{} ({:.0} m)", hut.id, hut.distance)).collect();
    println!("  Nearest to hut {BASE}: {}", nearest.join(", "));
    Ok(map.save(picture)?)
}

fn time_every_pair(oracle: &RcOracle) {
    let (start, huts, pairs) = (Instant::now(), (0..HUTS).map(PoiId::new), HUTS * HUTS);
    for from in huts.clone() {
        for to in huts.clone() {
            black_box(oracle.distance(from, to));
        }
    }
    println!("  Answered all {pairs} pairs, in {:.0?} each", start.elapsed() / pairs);
}

fn add_routes(oracle: &RcOracle, map: &mut Map) -> Result<()> {
    let (mut search, huts) = (Search::new(oracle.space()), oracle.pois());
    let farthest_first = oracle.nearest(BASE, huts.len()).into_iter().rev();
    for to in farthest_first.step_by(huts.len() / ROUTES).map(|hut| hut.id).rev() {
        let exact = search.distance(huts[BASE.index()], huts[to.index()]);
        let (path, exact) = oracle.path(BASE, to).zip(exact).context("a hut is cut off")?;
        let caption = format!("Hut {BASE} to hut {to}: {:.0} m", path.length());
        ensure!(path.length() <= exact * (1.0 + EPSILON), "{caption} breaks the guarantee");
        println!("  {caption}; the shortest is {exact:.0} m");
        map.add_path(&caption, path.points().iter().map(|point| point.xy()));
    }
    Ok(())
}
