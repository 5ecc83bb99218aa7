//! The construction, in place of the paper's Algorithm 1. For each POI in turn, as the source:
//!
//! 1. Bound its distance to each later POI through the hubs that they share so far: from above by
//!    the sum of the two legs, and from below by their difference or the straight line.
//! 2. Search until every later POI whose bounds are over 1+ε apart is settled, or the search itself
//!    has raised its lower bound enough: see [`potentials`].
//! 3. Keep the paths to all the later POIs that the search settled, as the source's hub.
//!
//! Take any pair, and the turn of the earlier of the two. Either a shared hub is
//! proved to be within 1+ε, or step 2 finds the exact path, or that there is none. Hubs are never
//! removed, and a query takes the best shared one, so it does at least as well.
//!
//! On a directed space each source does this twice: for the paths from it, and on the reversed space
//! for those to it. Through a hub `h`, the distance from `s` to `t` is then at most
//! `d(s,h) + d(h,t)`, and at least both `d(h,t) − d(h,s)` and `d(s,h) − d(t,h)`.

use certified::{BothWays, BuildError, BuildSettings, Tracer, Way, way_count};
use graph::{Place, PoiId, Pool, Space};
use rayon::prelude::*;
use ssad::{Search, Sweep};

use super::hub::Hub;
use super::known::{Known, Legs, TileBounds};
use super::labels::Labels;
use super::order::{LANDMARKS, Order};
use super::potentials::{self, Column, Potentials};
use super::tiles::{Tiles, lanes_of};

/// A batch is this share of the sources before it. Sources of one batch run in parallel and do not
/// see each other, so sizes are fixed to give the same index on any number of threads.
const BATCH_SHARE: usize = 4;
/// With fewer POIs than this, the searches that potentials could shorten are too few to pay for them.
const FEWEST_FOR_POTENTIALS: usize = 64;
/// A search grows by this factor between two tries at a proof.
const GROWTH: f64 = 1.12;

/// One hub for each POI, in the order that they were processed. On a directed space these are the
/// outward ones, and the inward ones follow in the same order.
pub(super) fn find_hubs(
    settings: &BuildSettings<'_>,
    pois: &[Place],
) -> Result<Vec<Hub>, BuildError> {
    let space = &settings.space;
    let expected = way_count(space) * expected_bytes(pois.len(), settings.epsilon);
    settings.check_memory(expected)?;
    let tiles = Tiles::new(space, pois);
    let are_worthwhile = space.costs().is_some() && pois.len() >= FEWEST_FOR_POTENTIALS;
    let do_fit = |bytes: usize| settings.check_memory(bytes + Potentials::bytes(space)).is_ok();
    let mut build = Build {
        settings,
        pois,
        tiles: &tiles,
        order: Order::with_landmarks(space, pois, &tiles),
        known: Known::new(space, &tiles),
        potentials: (are_worthwhile && do_fit(expected)).then(|| Potentials::new(space)),
    };
    let ways = build.known.ways().to_vec();
    let mut hubs = BothWays::new(space, |_| Vec::new());
    let mut hub_bytes = 0;
    let step_done = settings.reporter.stage("searching from each POI", ways.len() * pois.len())?;
    let workers = Pool::default();

    let mut done = 0;
    while done < pois.len() {
        let batch = done..pois.len().min(done + LANDMARKS.max(done / BATCH_SHARE));
        // Searches that follow each other then find the same ground in the cache.
        let mut ranks = Vec::from_iter(batch.clone());
        ranks.sort_unstable_by_key(|&rank| tiles.locate(build.order.at(rank)));
        let turns = ways.iter().flat_map(|&way| ranks.iter().map(move |&rank| (rank, way)));
        let take_turn = |(rank, way)| {
            let turn = workers.with(|| Worker::new(space), |it| it.take_turn(&build, rank, way));
            step_done().map(|()| turn)
        };
        let turns = Vec::from_iter(turns).into_par_iter().with_max_len(1);
        let mut turns: Vec<Turn> = turns.map(take_turn).collect::<Result<_, _>>()?;
        turns.sort_by_key(|turn| turn.rank);
        for Turn { way, hub, is_exhaustive, column, .. } in turns {
            if let Some((potentials, column)) = build.potentials.as_mut().zip(column) {
                potentials.add(space, way, column);
            }
            hub_bytes += hub.size_in_bytes() + Labels::ENTRY_BYTES * hub.members.len();
            build.known.add(way, &hub, is_exhaustive);
            hubs.get_mut(way).push(hub);
        }
        let bytes = hub_bytes + build.known.size_in_bytes();
        settings.check_memory(bytes)?;
        build.potentials.take_if(|_| !do_fit(bytes));
        if done == 0 {
            build.order = build.order.finished(space, pois, &tiles, &hubs[Way::Outward]);
        }
        done = batch.end;
    }
    Ok(hubs.into_values().flatten().collect())
}

/// A low guess at the memory for this many POIs, from the labels' lengths on real terrain.
fn expected_bytes(count: usize, epsilon: f64) -> usize {
    let count = count as f64;
    let label = (count / 2.0).min(2.0 * (count + 1.0).log2() / epsilon.sqrt());
    (count * label * 3.0 * Labels::ENTRY_BYTES as f64) as usize
}

/// What the sources of a batch share.
struct Build<'a> {
    settings: &'a BuildSettings<'a>,
    pois: &'a [Place],
    tiles: &'a Tiles,
    order: Order,
    known: Known<'a>,
    potentials: Option<Potentials>,
}

/// What one source found, one way.
struct Turn {
    rank: usize,
    way: Way,
    hub: Hub,
    /// Whether its search ran out of nodes.
    is_exhaustive: bool,
    column: Option<Column>,
}

/// A later POI whose bounds are over 1+ε apart.
struct Target {
    place: Place,
    /// The lower bound that would prove its best way through a hub.
    enough: f64,
}

impl Build<'_> {
    /// Takes a search on until the target is settled, or its way through a hub is proved.
    fn pursue(&self, sweep: &mut Sweep<'_>, way: Way, Target { place, enough }: Target) {
        let helpful = self.potentials.as_ref().zip(place.node()).filter(|_| enough.is_finite());
        let Some((potentials, target)) = helpful else {
            sweep.reach([place]);
            return;
        };
        if sweep.distance(target).is_some() {
            return;
        }
        let mut toward = potentials.toward(target, way);
        while sweep.distance(target).is_none()
            && !sweep.rules_out(target, |node, so_far| toward.is_at_least(node, enough - so_far))
        {
            sweep.reach_radius(GROWTH * sweep.radius());
        }
    }
}

/// One thread's memory for making hubs.
struct Worker {
    searches: BothWays<Search>,
    tracer: Tracer,
    legs: Vec<Legs>,
    /// Between the current source and each tile, the way that is being searched.
    bounds: Vec<TileBounds>,
    targets: Vec<Target>,
}

impl Worker {
    fn new(space: &Space) -> Self {
        Self {
            searches: BothWays::new(space, |way| Search::new(way.searched(space))),
            tracer: Tracer::new(space),
            legs: Vec::new(),
            bounds: Vec::new(),
            targets: Vec::new(),
        }
    }

    fn take_turn(&mut self, build: &Build<'_>, rank: usize, way: Way) -> Turn {
        let Build { settings, pois, tiles, order, known, potentials } = build;
        let source = order.at(rank);
        let view = known.seen_from(source, way, settings.epsilon, &mut self.legs);
        view.bound_all(|tile| order.after(rank, tile), &mut self.bounds);

        let searched = way.searched(&settings.space);
        for (tile, bounds) in tiles.iter().zip(&self.bounds) {
            let targets = lanes_of(bounds.open).map(|lane| Target {
                place: pois[tile[lane] as usize],
                enough: bounds.upper(lane) / (1.0 + settings.epsilon),
            });
            // The straight line is the dearest test, so it comes last.
            let is_open = |it: &Target| it.enough > searched.lower_bound(pois[source], it.place);
            self.targets.extend(targets.filter(is_open));
        }
        if potentials.is_some() {
            // Most of the near ones are then settled by their turn, and need no proof.
            self.targets.sort_unstable_by(|a, b| b.enough.total_cmp(&a.enough));
        }
        let mut sweep = self.searches.get_mut(way).sweep(pois[source]);
        // The source is a member of its own hub, which is how a query finds the exact paths.
        sweep.reach([pois[source]]);
        self.targets.drain(..).for_each(|target| build.pursue(&mut sweep, way, target));

        let near = tiles.iter().zip(&self.bounds).flat_map(|(tile, bounds)| {
            lanes_of(bounds.within(sweep.radius())).map(|lane| tile[lane] as usize)
        });
        let members = near.chain([source]);
        let mut settled: Vec<(f64, usize)> =
            members.filter_map(|poi| Some((sweep.distance(pois[poi])?, poi))).collect();
        settled.sort_unstable_by_key(|&(distance, poi)| (distance.to_bits(), poi));
        let places = settled.iter().map(|&(_, poi)| pois[poi]);
        let hub = Hub {
            source: PoiId::new(source as u32),
            members: settled.iter().map(|&(_, poi)| poi as u32).collect(),
            distances: settled.iter().map(|&(distance, _)| distance).collect(),
            paths: self.tracer.trace(&settings.space, &sweep, places),
        };
        let potentials = potentials.as_ref().filter(|_| rank < potentials::SOURCES);
        let column = potentials.map(|potentials| potentials.column(&settings.space, &sweep));
        Turn { rank, way, hub, is_exhaustive: sweep.is_finished(), column }
    }
}
