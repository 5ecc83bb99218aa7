//! RC-Oracle among mountain huts, and the quickest walk beside the shortest route.

use std::hint::black_box;
use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use graph::{CostModel, CostSurface, PoiId, Profile, Space};
use oracles_io::CostUnit::{Metres, Seconds};
use oracles_io::plot::Map;
use oracles_io::reach::{isochrones, round_bands};
use rc_oracle::RcOracle;
use ssad::{Reach, Search};

const SEED: u64 = 7;
const HUTS: u32 = 200;
const EPSILON: f64 = 0.1;
/// The walks start at this hut.
const BASE: PoiId = PoiId::new(0);

pub(super) fn run(picture: &Path) -> Result<()> {
    let mountains = xtask::terrain::fractal(600, 400, 30.0, SEED);
    let terrain = Space::from(xtask::terrain::crater(&mountains, [0.5, 0.42], 0.08));
    let huts = xtask::places::uniform(&terrain, HUTS as usize, SEED);
    println!("Terrain: {} points of generated mountains, and {HUTS} huts", terrain.node_count());
    let on_foot = Space::from(CostSurface::new(&terrain, &CostModel::walking_time())?);

    let start = Instant::now();
    let oracle = RcOracle::builder(&on_foot).epsilon(EPSILON).build(&huts)?;
    let time = start.elapsed();
    println!(
        "  Built an RC-Oracle of walking times with ε = {EPSILON} in {time:.0?}; it takes {} kB",
        oracle.size_in_bytes() / 1000
    );
    time_every_pair(&oracle);
    let reach = Reach::outward(&on_foot, [huts[BASE.index()]], f64::INFINITY);
    check_guarantee(&oracle, &reach)?;

    let nearest = oracle.nearest(BASE, 4).into_iter().filter(|hut| hut.id != BASE);
    let nearest: Vec<_> = nearest
        .map(|hut| format!("{} ({})", hut.id, Seconds.label(hut.distance.round())))
        .collect();
    println!("  Nearest to hut {BASE}: {}", nearest.join(", "));

    let mut map = Map::grey_relief(&terrain).context("the terrain has no heights")?;
    map.set_title("The shortest route is not the quickest walk");
    let bands = isochrones(&reach, &round_bands(&reach, Seconds));
    map.add_isochrones(&format!("Walking time from hut {BASE}"), &bands, Seconds);
    add_routes(&oracle, &mut map)?;
    Ok(map.save(picture)?)
}

fn time_every_pair(oracle: &RcOracle) {
    let huts = (0..HUTS).map(PoiId::new);
    let pairs = HUTS * HUTS;
    let start = Instant::now();
    for from in huts.clone() {
        for to in huts.clone() {
            black_box(oracle.distance(from, to));
        }
    }
    println!("  Answered all {pairs} pairs, in {:.0?} each", start.elapsed() / pairs);
}

/// `reach` has the exact times from the base.
fn check_guarantee(oracle: &RcOracle, reach: &Reach) -> Result<()> {
    let mut worst: f64 = 1.0;
    for (hut, place) in (0..).map(PoiId::new).zip(oracle.pois()) {
        let exact = place.node().and_then(|node| reach.distance(node));
        let (answer, exact) = oracle.distance(BASE, hut).zip(exact).context("a hut is cut off")?;
        ensure!(answer <= exact * (1.0 + EPSILON), "hut {hut} breaks the guarantee");
        worst = worst.max(answer / exact);
    }
    println!("  From hut {BASE}, no answer is over {worst:.3} times the exact one");
    Ok(())
}

/// Draws both ways to the hut for which the choice saves most time.
fn add_routes(oracle: &RcOracle, map: &mut Map) -> Result<()> {
    let on_foot = oracle.space();
    let huts = oracle.pois();
    let base = huts[BASE.index()];
    let mut by_length = Search::new(on_foot.ground());
    let mut by_time = Search::new(on_foot);
    let mut by_length = by_length.sweep(base);
    let mut by_time = by_time.sweep(base);
    by_length.finish();
    by_time.finish();

    let both_ways = |hut: usize| Some((hut, by_length.path(huts[hut])?, by_time.path(huts[hut])?));
    let saving = |(_, shortest, quickest): &(usize, graph::Path, graph::Path)| {
        walking_time(on_foot, shortest) - quickest.length()
    };
    let ways = (0..huts.len()).filter_map(both_ways);
    let (goal, shortest, quickest) =
        ways.max_by(|a, b| saving(a).total_cmp(&saving(b))).context("there are no huts")?;

    for (name, path) in [("Shortest route", &shortest), ("Quickest walk", &quickest)] {
        let profile = Profile::new(path, on_foot).context("the route is off the terrain")?;
        let time = Seconds.label(walking_time(on_foot, path));
        println!(
            "  {name} to hut {goal}: {time}, {}, {:.0} m of ascent, steepest step {:.0}°",
            Metres.label(profile.length()),
            profile.ascent(),
            profile.max_slope()
        );
        map.add_path(name, path.points().iter().map(|point| point.xy()));
        map.add_profile(&format!("{name}, {time}"), &profile);
    }
    for hut in [BASE.index(), goal] {
        let position = on_foot.position(huts[hut]).context("a hut is off the terrain")?;
        map.add_poi(&format!("hut {hut}"), position.xy());
    }
    Ok(())
}

pub(super) fn walking_time(on_foot: &Space, path: &graph::Path) -> f64 {
    let mut seconds = 0.0;
    for (from, to) in path.nodes().zip(path.nodes().skip(1)) {
        on_foot.for_each_arc(from, |head, cost| seconds += if head == to { cost } else { 0.0 });
    }
    seconds
}
