//! The thesis's four queries, each beside Dijkstra's algorithm on the graph of doors.

use std::collections::HashMap;
use std::sync::Arc;

use anyhow::{Result, ensure};
use benches::grouped;
use graph::{CategoryId, Neighbour};
use kp_tree::KpTree;
use vip_tree::{Objects, Spot, Venue, VipTree};
use xtask::{campus, products};

use super::Scale;
use crate::accuracy::Accuracy;
use crate::results::{Measurement, Results, Sweep};
use crate::timing;
use benches::reference::door_graph::{DoorGraph, Targets};
use benches::reference::errands::Errands;

const VIP_TREE: &str = "VIP-tree";
const IP_TREE: &str = "IP-tree";
const TREES: [(&str, bool); 2] = [(VIP_TREE, true), (IP_TREE, false)];
const KP_TREE: &str = "KP-tree";
const DIJKSTRA: &str = "Dijkstra on the doors";

const NEAREST: usize = 5;
const OBJECTS_A_CATEGORY: usize = 30;
const STORES: usize = 11;
const TIMED_QUERIES: usize = 4000;
/// The baseline is timed on these too.
const CHECKED_QUERIES: usize = 200;
const TRIPS: usize = 50;

pub(super) fn run(scale: Scale) -> Result<Results> {
    let doors = scale.pick(5000, 41_000);
    let product_count = scale.pick(30_000, 140_000);
    let venue = &campus::campus(doors as usize, 1);
    let sizes = scale.pick([300, 1000, 5000, 15_000, 40_000], [1400, 5000, 15_000, 41_000, 83_000]);
    let objects = [10, 50, 100, 500, 5000];
    let sweeps = vec![
        Sweep::run("A distance, in a larger venue", "Doors", &sizes, distance)?,
        Sweep::run("The five nearest, among more objects", "Objects", &objects, |count| {
            nearest(venue, count)
        })?,
        Sweep::run("A trip, with more errands", "Categories", &[2, 3, 4, 5, 6], |categories| {
            trip(venue, categories)
        })?,
        Sweep::run(
            "The five nearest products, by more words",
            "Words",
            &[1, 2, 3, 5, 7],
            |words| keywords(venue, product_count, words),
        )?,
    ];
    let setting = format!(
        "A generated campus. Unless swept: {} doors, {OBJECTS_A_CATEGORY} objects a category, {} \
         products in {STORES} stores.",
        grouped(doors),
        grouped(product_count)
    );
    Ok(Results { title: "Indoors: VIP-tree, trips and KP-tree", setting, sweeps })
}

fn distance(doors: u32) -> Result<Vec<Measurement>> {
    let venue = campus::campus(doors as usize, 1);
    let timed = pairs(&venue, TIMED_QUERIES);
    let checked = &timed[..CHECKED_QUERIES];
    let (graph, build) = timing::build(|| DoorGraph::new(&venue));
    let search = |&[from, to]: &[Spot; 2]| graph.nearest(from, &Targets::new([to]), 1)[0].1;
    let (exact, searched) = answer_all(checked, search);

    let mut measurements = Vec::new();
    for (method, is_vivid) in TREES {
        let (tree, build) = timing::build(|| build_tree(&venue, is_vivid));
        let ask = |&[from, to]: &[Spot; 2]| tree.distance(from, to);
        let answers = checked.iter().map(ask).zip(exact.iter().copied());
        let accuracy = Accuracy::of_distances(method, 0.0, answers)?;
        let query = timing::query(&timed, ask);
        measurements.push(Measurement::index(method, build, tree.size_in_bytes(), query, accuracy));
    }
    measurements.push(baseline(build, graph.size_in_bytes(), searched));
    Ok(measurements)
}

fn nearest(venue: &Venue, count: u32) -> Result<Vec<Measurement>> {
    let spots = campus::spots(venue, count as usize, 3);
    let timed = campus::spots(venue, TIMED_QUERIES, 2);
    let checked = &timed[..CHECKED_QUERIES];
    let ((graph, targets), build) =
        timing::build(|| (DoorGraph::new(venue), Targets::new(spots.iter().copied())));
    let (exact, searched) = answer_all(checked, |&from| graph.nearest(from, &targets, NEAREST));

    let mut measurements = Vec::new();
    for (method, is_vivid) in TREES {
        let ((tree, objects), build) = timing::build(|| furnish(venue, is_vivid, &[&spots]));
        let ask = |&from: &Spot| tree.nearest(from, &objects, NEAREST);
        let accuracy = check_rankings(method, checked.iter().map(ask), &exact)?;
        let query = timing::query(&timed, ask);
        measurements.push(Measurement::index(method, build, tree.size_in_bytes(), query, accuracy));
    }
    measurements.push(baseline(build, graph.size_in_bytes(), searched));
    Ok(measurements)
}

fn trip(venue: &Venue, category_count: u32) -> Result<Vec<Measurement>> {
    let spots = campus::spots(venue, OBJECTS_A_CATEGORY * category_count as usize, 3);
    let by_category = Vec::from_iter(spots.chunks(OBJECTS_A_CATEGORY));
    let trips = pairs(venue, TRIPS);
    let (errands, prepared) = timing::build(|| Errands::new(DoorGraph::new(venue), &by_category));
    let (exact, searched) = answer_all(&trips, |&[from, to]| errands.shortest(from, to));

    let ((tree, objects), build) = timing::build(|| furnish(venue, true, &by_category));
    let categories = Vec::from_iter((0..category_count).map(CategoryId::new));
    let ask = |&[from, to]: &[Spot; 2]| {
        tree.trip(from, to, &objects, &categories).unwrap().map(|trip| trip.length)
    };
    let accuracy = Accuracy::of_distances(VIP_TREE, 0.0, trips.iter().map(ask).zip(exact))?;
    let query = timing::query(&trips, ask);
    Ok(vec![
        Measurement::index(VIP_TREE, build, tree.size_in_bytes(), query, accuracy),
        baseline(prepared, errands.size_in_bytes(), searched),
    ])
}

fn keywords(venue: &Venue, product_count: u32, words: u32) -> Result<Vec<Measurement>> {
    let count = product_count as usize;
    let names = products::names(count, count * 3 / 7, 1);
    let shelves = products::shelves(venue, STORES, count, 1);
    let wishes = products::wishes(&names, words as usize, TIMED_QUERIES, 3);
    let timed = Vec::from_iter(campus::spots(venue, TIMED_QUERIES, 2).into_iter().zip(wishes));
    let checked = &timed[..CHECKED_QUERIES];
    let ((graph, lists), prepared) = timing::build(|| (DoorGraph::new(venue), Lists::new(&names)));
    let (exact, searched) = answer_all(checked, |(from, wish)| {
        let matches = lists.matches(wish).into_iter().map(|product| shelves[product as usize]);
        graph.nearest(*from, &Targets::new(matches), NEAREST)
    });

    let (index, build) = timing::build(|| {
        let tree = Arc::new(build_tree(venue, true));
        KpTree::builder(tree).build(shelves.iter().copied().zip(&names)).unwrap()
    });
    let ask = |(from, wish): &(Spot, String)| index.nearest(*from, wish, NEAREST);
    let accuracy = check_rankings(KP_TREE, checked.iter().map(ask), &exact)?;
    let bytes = index.size_in_bytes() + index.tree().size_in_bytes();
    Ok(vec![
        Measurement::index(KP_TREE, build, bytes, timing::query(&timed, ask), accuracy),
        baseline(prepared, graph.size_in_bytes() + lists.size_in_bytes(), searched),
    ])
}

/// For each word, the products that have it, in order.
struct Lists<'a>(HashMap<&'a str, Vec<u32>>);

impl<'a> Lists<'a> {
    fn new(names: &'a [String]) -> Self {
        let mut lists = HashMap::<_, Vec<_>>::new();
        for (product, name) in (0..).zip(names) {
            name.split(' ').for_each(|word| lists.entry(word).or_default().push(product));
        }
        lists.values_mut().for_each(Vec::dedup);
        Self(lists)
    }

    fn matches(&self, wish: &str) -> Vec<u32> {
        let mut lists = Vec::from_iter(wish.split(' ').map(|word| &self.0[word]));
        lists.sort_by_key(|list| list.len());
        let is_in_all =
            |product: &u32| lists[1..].iter().all(|it| it.binary_search(product).is_ok());
        lists[0].iter().copied().filter(is_in_all).collect()
    }

    fn size_in_bytes(&self) -> usize {
        self.0.values().map(|list| size_of::<(&str, Vec<u32>)>() + size_of_val(&list[..])).sum()
    }
}

fn pairs(venue: &Venue, count: usize) -> Vec<[Spot; 2]> {
    campus::spots(venue, 2 * count, 2).as_chunks().0.to_vec()
}

fn build_tree(venue: &Venue, is_vivid: bool) -> VipTree {
    VipTree::builder(venue).vivid(is_vivid).build().unwrap()
}

/// A tree, with objects in as many categories as there are lists.
fn furnish(venue: &Venue, is_vivid: bool, by_category: &[&[Spot]]) -> (VipTree, Objects) {
    let tree = build_tree(venue, is_vivid);
    let mut objects = Objects::new(&tree);
    for (category, spots) in (0..).zip(by_category) {
        for &spot in *spots {
            objects.add_poi(spot, Some(CategoryId::new(category))).unwrap();
        }
    }
    (tree, objects)
}

/// The baseline's answers, and its seconds for one.
fn answer_all<Q: Sync, T>(queries: &[Q], ask: impl Fn(&Q) -> T + Sync) -> (Vec<T>, f64) {
    (queries.iter().map(&ask).collect(), timing::query(queries, &ask))
}

fn baseline(build: f64, bytes: usize, query: f64) -> Measurement {
    let search = Measurement::baseline(DIJKSTRA, query, None);
    Measurement { build: Some(build), bytes: Some(bytes), ..search }
}

/// Compares the distance at each rank, since objects that tie may come in either order.
fn check_rankings(
    method: &str,
    answers: impl Iterator<Item = Vec<Neighbour>>,
    exact: &[Vec<(usize, f64)>],
) -> Result<Accuracy> {
    let mut pairs = Vec::new();
    for (answer, exact) in answers.zip(exact) {
        let (found, wanted) = (answer.len(), exact.len());
        ensure!(found == wanted, "{method} finds {found} objects, and there are {wanted}");
        pairs.extend(answer.iter().zip(exact).map(|(it, exact)| (Some(it.distance), exact.1)));
    }
    Accuracy::of_distances(method, 0.0, pairs)
}
