//! The construction, in place of the paper's Algorithm 1. For each POI in turn, as the source:
//!
//! 1. Bound its distance to each later POI through the hubs that they share so far: from above by
//!    the sum of the two legs, and from below by their difference or the straight line.
//! 2. Search until every later POI whose bounds are over 1+ε apart is settled.
//! 3. Keep the paths to all the later POIs that the search settled, as the source's hub.
//!
//! Take any pair, and the turn of the earlier of the two. Either step 1 finds a shared hub that is
//! provably within 1+ε, or step 2 finds the exact path, or that there is none. Hubs are never
//! removed, and a query takes the best shared one, so it does at least as well.
//!
//! On a directed space each source does this twice: for the paths from it, and on the reversed space
//! for those to it. Through a hub `h`, the distance from `s` to `t` is then at most
//! `d(s,h) + d(h,t)`, and at least both `d(h,t) − d(h,s)` and `d(s,h) − d(t,h)`.

use certified::{
    BothWays, Bounds, BuildError, BuildSettings, Tracer, Way, safe_difference, way_count,
};
use graph::{Place, PoiId, Pool};
use rayon::prelude::*;
use ssad::Search;

use super::hub::Hub;
use super::labels::Labels;
use super::order::{self, LANDMARKS};

/// A batch is this share of the sources before it. Sources of one batch run in parallel and do not
/// see each other, so sizes are fixed to give the same index on any number of threads.
const BATCH_SHARE: usize = 4;

/// One hub for each POI, in the order that they were processed. On a directed space these are the
/// outward ones, and the inward ones follow in the same order.
pub(super) fn find_hubs(
    settings: &BuildSettings<'_>,
    pois: &[Place],
) -> Result<Vec<Hub>, BuildError> {
    let space = &settings.space;
    settings.check_memory(way_count(space) * expected_bytes(pois.len(), settings.epsilon))?;
    let mut known = Known {
        settings,
        pois,
        order: order::with_landmarks(space, pois),
        trees: BothWays::new(space, |_| Trees::new(pois.len())),
    };
    let ways: Vec<Way> = known.trees.iter().map(|(way, _)| way).collect();
    let mut bytes = 0;
    let step_done = settings.reporter.stage("searching from each POI", ways.len() * pois.len())?;
    let workers = Pool::default();

    let mut done = 0;
    while done < pois.len() {
        let batch = done..pois.len().min(done + LANDMARKS.max(done / BATCH_SHARE));
        let turns = batch.clone().flat_map(|rank| ways.iter().map(move |&way| (rank, way)));
        let search = |(rank, way)| {
            let found =
                workers.with(|| Worker::new(&known), |worker| worker.search(&known, rank, way));
            step_done().map(|()| (way, found))
        };
        let turns = Vec::from_iter(turns).into_par_iter().with_max_len(1);
        for (way, (hub, is_exhaustive)) in turns.map(search).collect::<Result<Vec<_>, _>>()? {
            bytes += hub.size_in_bytes() + 2 * Labels::ENTRY_BYTES * hub.members.len();
            known.trees.get_mut(way).add(hub, is_exhaustive);
        }
        settings.check_memory(bytes)?;
        if done == 0 {
            order::finish(&mut known.order, space, pois, &known.trees[Way::Outward].hubs);
        }
        done = batch.end;
    }
    Ok(known.trees.into_values().flat_map(|trees| trees.hubs).collect())
}

/// A low guess at the memory for this many POIs, from the labels' lengths on real terrain.
fn expected_bytes(count: usize, epsilon: f64) -> usize {
    let count = count as f64;
    let label = (count / 2.0).min(2.0 * (count + 1.0).log2() / epsilon.sqrt());
    (count * label * 3.0 * Labels::ENTRY_BYTES as f64) as usize
}

/// What the finished batches have found.
struct Known<'a> {
    settings: &'a BuildSettings<'a>,
    pois: &'a [Place],
    order: Vec<u32>,
    trees: BothWays<Trees>,
}

/// The searches so far that run one way.
struct Trees {
    hubs: Vec<Hub>,
    /// Each POI's hubs so far, and its distance in them.
    labels: Vec<Vec<(usize, f64)>>,
    /// For each hub, whether its search ran out of nodes. It then has every later POI that a member
    /// of it can reach.
    is_exhaustive: Vec<bool>,
}

impl Trees {
    fn new(poi_count: usize) -> Self {
        Self { hubs: Vec::new(), labels: vec![Vec::new(); poi_count], is_exhaustive: Vec::new() }
    }

    fn add(&mut self, hub: Hub, is_exhaustive: bool) {
        for (poi, distance) in hub.entries() {
            self.labels[poi].push((self.hubs.len(), distance));
        }
        self.hubs.push(hub);
        self.is_exhaustive.push(is_exhaustive);
    }
}

/// One thread's memory for making hubs.
struct Worker {
    searches: BothWays<Search>,
    tracer: Tracer,
    /// Between the current source and each POI, the way that is being searched.
    bounds: Vec<Bounds>,
    /// For each POI, whether it may be in reach.
    is_in_reach: Vec<bool>,
}

impl Worker {
    fn new(known: &Known<'_>) -> Self {
        let space = &known.settings.space;
        Self {
            searches: BothWays::new(space, |way| Search::new(way.searched(space))),
            tracer: Tracer::new(space),
            bounds: Vec::new(),
            is_in_reach: Vec::new(),
        }
    }

    /// Named for the outward way. The inward one is the same on the reversed space.
    fn bound_from(&mut self, known: &Known<'_>, source: usize, way: Way) {
        let from_hubs = &known.trees[way];
        let to_hubs = &known.trees[way.opposite()];
        let bounds = &mut self.bounds;
        bounds.clear();
        bounds.resize(known.pois.len(), Bounds { lower: 0.0, upper: f64::INFINITY });

        for &(hub, to_hub) in &to_hubs.labels[source] {
            if known.trees.is_symmetric() {
                for (poi, distance) in from_hubs.hubs[hub].entries() {
                    bounds[poi].offer(to_hub + distance);
                    bounds[poi].raise(safe_difference(to_hub, distance));
                    bounds[poi].raise(safe_difference(distance, to_hub));
                }
                continue;
            }
            for (poi, from_hub) in from_hubs.hubs[hub].entries() {
                bounds[poi].offer(to_hub + from_hub);
            }
            for (poi, distance) in to_hubs.hubs[hub].entries() {
                bounds[poi].raise(safe_difference(to_hub, distance));
            }
        }
        if !known.trees.is_symmetric() {
            for &(hub, from_hub) in &from_hubs.labels[source] {
                for (poi, distance) in from_hubs.hubs[hub].entries() {
                    bounds[poi].raise(safe_difference(distance, from_hub));
                }
            }
        }
    }

    /// Rules out the POIs that a search missed which passed the source and ran out of nodes. Without
    /// this, one POI on an island would have every search cover the whole space.
    fn find_reach(&mut self, trees: &Trees, source: usize) {
        let own_hubs = trees.labels[source].iter().map(|&(hub, _)| hub);
        let exhaustive = own_hubs.filter(|&hub| trees.is_exhaustive[hub]);
        let narrowest =
            exhaustive.map(|hub| &trees.hubs[hub].members).min_by_key(|pois| pois.len());
        self.is_in_reach.clear();
        self.is_in_reach.resize(trees.labels.len(), narrowest.is_none());
        narrowest.into_iter().flatten().for_each(|&poi| self.is_in_reach[poi as usize] = true);
    }

    /// The hub of the POI at `rank`, and whether its search ran out of nodes.
    fn search(&mut self, known: &Known<'_>, rank: usize, way: Way) -> (Hub, bool) {
        let space = &known.settings.space;
        let pois = known.pois;
        let source = known.order[rank] as usize;
        let stretch = 1.0 + known.settings.epsilon;
        self.bound_from(known, source, way);
        self.find_reach(&known.trees[way], source);

        let searched = way.searched(space);
        let later = known.order[rank..].iter().map(|&poi| poi as usize);
        let is_uncertified = |&poi: &usize| {
            let Bounds { lower, upper } = self.bounds[poi];
            // The straight line is the dearest test, so it comes last.
            upper > stretch * lower
                && self.is_in_reach[poi]
                && upper > stretch * searched.lower_bound(pois[source], pois[poi])
        };
        let mut sweep = self.searches.get_mut(way).sweep(pois[source]);
        // The source is a member of its own hub, which is how a query finds the exact paths.
        sweep.reach([pois[source]]);
        sweep.reach(later.clone().filter(is_uncertified).map(|poi| pois[poi]));

        let radius = sweep.radius();
        let mut settled: Vec<(f64, usize)> = later
            .filter(|&poi| self.bounds[poi].lower <= radius)
            .filter_map(|poi| Some((sweep.distance(pois[poi])?, poi)))
            .collect();
        settled.sort_unstable_by_key(|&(distance, poi)| (distance.to_bits(), poi));
        let hub = Hub {
            source: PoiId::new(source as u32),
            members: settled.iter().map(|&(_, poi)| poi as u32).collect(),
            distances: settled.iter().map(|&(distance, _)| distance).collect(),
            paths: self.tracer.trace(space, &sweep, settled.iter().map(|&(_, poi)| pois[poi])),
        };
        (hub, sweep.is_finished())
    }
}
