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

use certified::{Bounds, BuildError, BuildSettings};
use graph::{Place, PoiId, Pool};
use rayon::prelude::*;
use ssad::Search;

use super::hub::Hub;
use super::labels::Labels;
use super::order::{self, LANDMARKS};
use super::path_tree::Tracer;

/// A batch is this share of the sources before it. Sources of one batch run in parallel and do not
/// see each other, so sizes are fixed to give the same index on any number of threads.
const BATCH_SHARE: usize = 4;

/// One hub for each POI, in the order that they were processed.
pub(super) fn find_hubs(
    settings: &BuildSettings<'_>,
    pois: &[Place],
) -> Result<Vec<Hub>, BuildError> {
    settings.check_memory(expected_bytes(pois.len(), settings.epsilon))?;
    let mut known = Known {
        settings,
        pois,
        order: order::with_landmarks(&settings.space, pois),
        hubs: Vec::with_capacity(pois.len()),
        labels: vec![Vec::new(); pois.len()],
        islands: vec![None; pois.len()],
    };
    let mut bytes = 0;
    let step_done = settings.reporter.stage("searching from each POI", pois.len())?;
    let workers = Pool::default();

    while known.hubs.len() < pois.len() {
        let done = known.hubs.len();
        let batch = done..pois.len().min(done + LANDMARKS.max(done / BATCH_SHARE));
        let search = |rank| {
            let found = workers.with(|| Worker::new(&known), |worker| worker.search(&known, rank));
            step_done().map(|()| found)
        };
        let found: Result<Vec<_>, _> = batch.into_par_iter().with_max_len(1).map(search).collect();
        for (hub, is_whole_island) in found? {
            bytes += hub.size_in_bytes() + 2 * Labels::ENTRY_BYTES * hub.members.len();
            known.add(hub, is_whole_island);
        }
        settings.check_memory(bytes)?;
        if done == 0 {
            order::finish(&mut known.order, &settings.space, pois, &known.hubs);
        }
    }
    Ok(known.hubs)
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
    hubs: Vec<Hub>,
    /// Each POI's hubs so far, and its distance to them.
    labels: Vec<Vec<(usize, f64)>>,
    /// For each POI, a hub whose search covered its whole component. Two POIs that are still to be
    /// processed and differ here have no path.
    islands: Vec<Option<PoiId>>,
}

impl Known<'_> {
    fn add(&mut self, hub: Hub, is_whole_island: bool) {
        for (poi, distance) in hub.entries() {
            self.labels[poi].push((self.hubs.len(), distance));
            if is_whole_island {
                self.islands[poi] = Some(hub.source);
            }
        }
        self.hubs.push(hub);
    }
}

/// One thread's memory for making hubs.
struct Worker {
    search: Search,
    tracer: Tracer,
    /// From the current source to each POI.
    bounds: Vec<Bounds>,
}

impl Worker {
    fn new(known: &Known<'_>) -> Self {
        let space = &known.settings.space;
        Self { search: Search::new(space), tracer: Tracer::new(space), bounds: Vec::new() }
    }

    fn bound_from(&mut self, known: &Known<'_>, source: usize) {
        self.bounds.clear();
        self.bounds.resize(known.pois.len(), Bounds { lower: 0.0, upper: f64::INFINITY });
        for &(hub, leg) in &known.labels[source] {
            for (poi, distance) in known.hubs[hub].entries() {
                let Bounds { lower, upper } = &mut self.bounds[poi];
                let gap = (leg - distance).abs();
                let through = leg + distance;
                *lower = if gap > *lower { gap } else { *lower };
                *upper = if through < *upper { through } else { *upper };
            }
        }
    }

    /// The hub of the POI at `rank`, and whether its search ran out of nodes.
    fn search(&mut self, known: &Known<'_>, rank: usize) -> (Hub, bool) {
        let space = &known.settings.space;
        let pois = known.pois;
        let source = known.order[rank] as usize;
        let stretch = 1.0 + known.settings.epsilon;
        self.bound_from(known, source);

        let later = known.order[rank..].iter().map(|&poi| poi as usize);
        let is_uncertified = |&poi: &usize| {
            let Bounds { lower, upper } = self.bounds[poi];
            // The straight line is the dearest test, so it comes last.
            upper > stretch * lower
                && known.islands[poi] == known.islands[source]
                && upper > stretch * space.lower_bound(pois[source], pois[poi])
        };
        let mut sweep = self.search.sweep(pois[source]);
        // The source is a member of its own hub, which is how a query finds the exact paths.
        sweep.reach([pois[source]]);
        sweep.reach(later.clone().filter(is_uncertified).map(|poi| pois[poi]));

        // The margin is for rounding in the bound, which must not hide a POI that was needed.
        let radius = sweep.radius();
        let may_be_settled = |&poi: &usize| {
            let Bounds { lower, upper } = self.bounds[poi];
            lower <= radius + 1e-9 * upper
        };
        let mut settled: Vec<(f64, usize)> = later
            .filter(may_be_settled)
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
