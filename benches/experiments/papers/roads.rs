//! The two in-path engines, beside the paper's dual Dijkstra.

use anyhow::Result;
use benches::{grouped, networks};
use graph::{NodeId, PoiId, RoadMap};
use inpath_oracle::{BlockOracle, Detour, DualDijkstra, Hit, InPathRouter};
use xtask::roads::{nodes, town, trips};

use super::Scale;
use crate::accuracy::Accuracy;
use crate::results::{Measurement, Results, Sweep};
use crate::timing;
use benches::reference::detours;

const TIMED_TRIPS: usize = 20_000;
/// The baseline is timed on these too.
const CHECKED_TRIPS: usize = 200;

#[derive(Clone, Copy)]
struct Setting {
    /// In percent.
    detour: u32,
    pois: u32,
    nodes: u32,
    /// Blocks are built only while the POIs times the nodes to the power of 1.5 are within this.
    block_budget: f64,
}

pub(super) fn run(scale: Scale) -> Result<Results> {
    let usual = Setting {
        detour: 25,
        pois: 16,
        nodes: scale.pick(2000, 8000),
        block_budget: scale.pick(1.2e7, 1e8),
    };
    let nodes =
        scale.pick([500, 2000, 8000, 32_000, 128_000], [2000, 8000, 32_000, 128_000, 512_000]);
    let sweeps = vec![
        Sweep::run("With a longer detour", "Detour, %", &[5, 10, 25, 50, 100, 500], |detour| {
            measure(Setting { detour, ..usual })
        })?,
        Sweep::run("With more POIs", "POIs", &[4, 16, 64, 250, 1000], |pois| {
            measure(Setting { pois, ..usual })
        })?,
        Sweep::run("In a larger town", "Nodes", &nodes, |nodes| {
            measure(Setting { nodes, ..usual })
        })?,
    ];
    let setting = format!(
        "The POIs on the way, in a generated town. Unless swept: a detour of {}%, {} POIs, {} nodes.",
        usual.detour,
        usual.pois,
        grouped(usual.nodes)
    );
    Ok(Results { title: "Roads: in-path oracles", setting, sweeps })
}

fn measure(setting: Setting) -> Result<Vec<Measurement>> {
    let roads = networks::connected(&town(setting.nodes as usize, 1));
    let pois = nodes(&roads, setting.pois as usize, 1);
    let detour = Detour::percent(setting.detour.into())?;
    let timed = trips(&roads, TIMED_TRIPS, 2);
    let checked = &timed[..CHECKED_TRIPS];
    let exact = detours::in_path(&roads, checked, &pois, setting.detour);
    // A trip's error is the share of the POIs that are wrongly in its answer, or wrongly out.
    let check = |method, ask: &mut dyn FnMut(NodeId, NodeId) -> Vec<PoiId>| {
        let error = |(&(from, to), exact): (&(NodeId, NodeId), &Vec<bool>)| {
            let mut found = vec![false; pois.len()];
            ask(from, to).iter().for_each(|poi| found[poi.index()] = true);
            let wrong = found.iter().zip(exact).filter(|(found, exact)| found != exact).count();
            wrong as f64 / pois.len() as f64
        };
        Accuracy::of_errors(method, 0.0, &Vec::from_iter(checked.iter().zip(&exact).map(error)))
    };
    let mut measurements = Vec::new();

    let method = "in-path";
    let (router, build) = timing::build(|| {
        InPathRouter::builder(RoadMap::new(&roads).unwrap()).build(pois.iter().copied()).unwrap()
    });
    let query = timing::query(&timed, |&(from, to)| router.in_path(from, to, detour));
    let accuracy = check(method, &mut |from, to| ids(router.in_path(from, to, detour)))?;
    measurements.push(Measurement::index(method, build, router.size_in_bytes(), query, accuracy));

    if f64::from(setting.pois) * f64::from(setting.nodes).powf(1.5) <= setting.block_budget {
        let method = "in-path-blocks";
        let (blocks, build) =
            timing::build(|| BlockOracle::builder(&roads, detour).build(&pois).unwrap());
        let query = timing::query(&timed, |&(from, to)| blocks.in_path(from, to));
        let accuracy = check(method, &mut |from, to| blocks.in_path(from, to))?;
        let bytes = blocks.size_in_bytes();
        measurements.push(Measurement::index(method, build, bytes, query, accuracy));
    }

    let method = "dual Dijkstra, no index";
    let mut dual = DualDijkstra::new(&roads);
    let query = timing::query(checked, |&(from, to)| dual.in_path(from, to, &pois, detour));
    let accuracy = check(method, &mut |from, to| ids(dual.in_path(from, to, &pois, detour)))?;
    measurements.push(Measurement::baseline(method, query, Some(accuracy)));
    Ok(measurements)
}

fn ids(hits: Vec<Hit>) -> Vec<PoiId> {
    hits.iter().map(|hit| hit.id).collect()
}
