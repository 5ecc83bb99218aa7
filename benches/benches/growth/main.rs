//! How each build grows when its input is ten times as large.

use benches::data::MOUNTAINS;
use benches::{Cost, Report, bytes, cost, duration, times};
use graph::{
    CostModel, CostSurface, Point2, Rect, RoadMap, RoadNetwork, Space, TriangleMesh, Units,
};
use inpath_oracle::{InPathOracle, InPathRouter};
use kp_tree::KpTree;
use rc_oracle::RcOracle;
use safezone::{Disc, RoadZoneOracle, ZoneOracle, ZoneRouter, Zones};
use ti_oracle::TiA2aOracle;
use up_oracle::{UpA2aOracle, UpOracle};
use vip_tree::VipTree;
use xtask::zones::{Spread, discs, points};
use xtask::{campus, country, places, products, roads, terrain};

/// `build` makes an input of some size, and returns the cost of building on it.
fn compare(report: &mut Report, what: &str, size: usize, build: impl Fn(usize) -> Cost) {
    let [usual, large] = [size, 10 * size].map(build);
    let figures = |it: Cost| format!("{}, {}", duration(it.cpu), bytes(it.peak_bytes));
    let growth = [large.cpu / usual.cpu, large.peak_bytes as f64 / usual.peak_bytes as f64];
    let [time, memory] = growth.map(times);
    let both = format!("{}; then {}", figures(usual), figures(large));
    report.row(&format!("{what}: {size}"), both, format!("time {time}, peak {memory}"), "");
}

fn mesh(faces: usize) -> TriangleMesh {
    let grid = terrain::resample(&MOUNTAINS.load(), faces / 2);
    TriangleMesh::from_grid(&grid).unwrap()
}

fn scattered(count: usize) -> Zones {
    let towns = points(Rect { min: Point2::default(), max: Point2::new(5e6, 3e6) }, 1000, 1);
    Zones::new(discs(&towns, count, Spread::Gaussian, 1), Units::METRES).unwrap()
}

fn parks(town: &RoadNetwork) -> Zones {
    let centres = points(town.bounds().unwrap(), town.node_count() / 1400, 1);
    Zones::new(centres.into_iter().map(|centre| Disc::new(centre, 1200.0)), Units::METRES).unwrap()
}

/// By walking time, with ground cover.
fn walk(points: usize) -> Space {
    let grid = terrain::resample(&MOUNTAINS.load(), points);
    let model = CostModel::walking_time().friction(&terrain::ground_cover(*grid.layout(), 1));
    CostSurface::new(&grid, &model).unwrap().into()
}

fn point_graphs(report: &mut Report) {
    let rc = |space: &Space, pois: usize| {
        let pois = places::uniform(space, pois, 1);
        cost(|| RcOracle::builder(space).epsilon(0.25).build(&pois).unwrap()).1
    };
    compare(report, "`rc` by walking time, 500 POIs, points", 250_000, |points| {
        rc(&walk(points), 500)
    });
    compare(report, "`ti-a2a` by walking time, points", 70_000, |points| {
        let space = walk(points);
        cost(|| TiA2aOracle::builder(&space).epsilon(0.25).build().unwrap()).1
    });
    compare(report, "`rc` by length, POIs", 10_000, |pois| rc(&MOUNTAINS.load().into(), pois));
}

fn main() {
    Report::run(|report| {
        report.long_section(&format!("Ten times the terrain, {MOUNTAINS}"), |report| {
            compare(report, "`up`, 50 POIs, faces", 30_000, |faces| {
                let mesh = mesh(faces);
                let pois = places::uniform(&mesh.clone().into(), 50, 1);
                cost(|| UpOracle::builder(&mesh).build(&pois).unwrap()).1
            });
            compare(report, "`up-a2a`, faces", 20_000, |faces| {
                let mesh = mesh(faces);
                cost(|| UpA2aOracle::builder(&mesh).build().unwrap()).1
            });
        });
        report.long_section(&format!("Ten times the points or POIs, {MOUNTAINS}"), point_graphs);
        report.long_section("Ten times the roads, generated", |report| {
            compare(report, "`InPathRouter`, 256 POIs, nodes of a country", 400_000, |nodes| {
                let country = country::country(nodes, 1);
                let pois = roads::nodes(&country, 256, 1);
                let build = || InPathRouter::builder(RoadMap::new(&country).unwrap()).build(pois);
                cost(|| build().unwrap()).1
            });
            compare(report, "`ZoneRouter`, nodes of a country", 400_000, |nodes| {
                let country = country::country(nodes, 1);
                let parks = parks(&country);
                let builder = || ZoneRouter::builder(&parks, RoadMap::new(&country).unwrap());
                cost(|| builder().alpha(0.25).build().unwrap()).1
            });
            compare(report, "`InPathOracle`, 256 POIs, nodes", 100_000, |nodes| {
                let town = roads::town(nodes, 1);
                cost(|| InPathOracle::builder(&town).build(&roads::nodes(&town, 256, 1)).unwrap()).1
            });
            compare(report, "`RoadZoneOracle`, nodes", 260_000, |nodes| {
                let town = roads::town(nodes, 1);
                let parks = parks(&town);
                cost(|| RoadZoneOracle::builder(&parks, &town).alpha(0.25).build().unwrap()).1
            });
        });
        report.long_section("Ten times the venue, generated", |report| {
            compare(report, "`indoor`, doors", 83_000, |doors| {
                let venue = campus::campus(doors, 1);
                cost(|| VipTree::builder(venue).build().unwrap()).1
            });
            compare(report, "Keywords in 11 stores, objects", 140_000, |count| {
                let tree = VipTree::builder(campus::campus(1000, 1)).build().unwrap();
                let shelves = products::shelves(tree.venue(), 11, count, 1);
                let objects = shelves.into_iter().zip(products::names(count, 60_000, 1));
                cost(|| KpTree::builder(tree).build(objects).unwrap()).1
            });
        });
        report.long_section("Ten times the names for loose search, generated", |report| {
            compare(report, "Its index, objects", 50_000, |count| {
                let tree = VipTree::builder(campus::campus(1000, 1)).build().unwrap();
                let shelves = products::shelves(tree.venue(), 11, count, 1);
                let names = products::spelled_names(count, count / 4, 1);
                let index = KpTree::builder(tree).build(shelves.into_iter().zip(names)).unwrap();
                cost(|| index.prepare_loose()).1
            });
        });
        report.long_section("Ten times the zones, generated", |report| {
            for alpha in [0.0, 0.5] {
                compare(report, &format!("`zones` at α = {alpha}, discs"), 10_000, |count| {
                    let zones = scattered(count);
                    cost(|| ZoneOracle::builder(&zones).alpha(alpha).build().unwrap()).1
                });
            }
        });
    });
}
