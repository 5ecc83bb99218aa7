//! The label engine on a map: the same test as `labels`, for places anywhere along a road.
//!
//! 1. The build makes a [`Router`], and a label for each POI. From those it fills, for each junction,
//!    a row of its distances to and from every POI. If those would not fit, it indexes the POIs by hub.
//! 2. A query takes the trip's own length from the router, and turns the detour into a limit in ticks.
//! 3. It takes the best of the rows of the start's exits, and of the end's entries, and keeps the POIs
//!    whose two legs sum to within the limit.
//! 4. A POI on the chain of either end may be reached without a junction, so the router measures it.

mod builder;
mod engine;
mod pois;
#[cfg(feature = "serde")]
mod stored;

use distance_labels::Router;
use distance_labels::table::Width;
use graph::junctions::Spot;
use graph::{CategoryId, Neighbour, NodeId, Oracle, PoiId, RoadMap, RoadPath, RoadPoint};
use rayon::prelude::*;

pub use self::builder::InPathRouterBuilder;
use self::engine::Engine;
use self::pois::{Poi, Pois};
use crate::{BATCH, Hit, InPathError, Request, sort};

/// Exact in-path POIs, distances and paths on a [`RoadMap`], by its rules. Trips and POIs may be
/// anywhere along an arc, and the detour is chosen per query.
///
/// A trip may turn round at its stop. That can make it shorter than the direct one, if turns are
/// restricted, and its extra length is then 0.
///
/// Each junction keeps its distances to and from every POI, at 8 bytes a pair, or 4 if all roads are
/// two-way. Where that would not fit, the POIs are indexed by hub instead, at a few kilobytes each,
/// and a query takes time in proportion to its answer.
///
/// A POI's id is its position in the list that it was built from, and never changes. An unknown place
/// or id is unreachable. It is `Sync`, and queries take `&self`.
///
/// ```
/// use graph::{Graph, NodeId, RoadMap, RoadNetwork, Units};
/// use inpath_oracle::{Detour, InPathRouter};
///
/// let [west, east] = [0, 1].map(NodeId::new);
/// let road = RoadNetwork::new(Graph::from_edges(2, [(west, east, 1000.0)])?)?
///     .with_positions([[0.0, 0.0], [1000.0, 0.0]], Units::METRES)?;
/// let map = RoadMap::new(road)?;
/// let stations = [map.snap_poi([400.0, 6.0])?, map.snap_poi([820.0, -9.0])?];
/// let router = InPathRouter::builder(&map).build(stations)?;
///
/// let (home, work) = (map.snap([100.0, 30.0])?, map.snap([800.0, 0.0])?);
/// let hits = router.in_path(home, work, Detour::percent(10.0)?);
/// assert!(hits.iter().map(|hit| hit.extra).eq([0.0, 40.0]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "stored::Stored", into = "stored::Stored"))]
pub struct InPathRouter {
    router: Router,
    pois: Pois,
    limits: Limits,
    engine: Width<Engine<u32>, Engine<u64>>,
}

/// In bytes.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Limits {
    total: u64,
    rows: u64,
}

impl Limits {
    fn for_rows(self, router: &Router) -> u64 {
        self.rows.min(self.total.saturating_sub(router.size_in_bytes() as u64))
    }
}

/// A POI that is in-path, and how far into the trip it comes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Stop {
    /// Which POI.
    pub id: PoiId,
    /// How much longer the trip is by way of it.
    pub extra: f64,
    /// The distance to it from the trip's start.
    pub along: f64,
}

impl InPathRouter {
    /// Starts a build on `map`, which is shared, not copied.
    pub fn builder<'a>(map: impl Into<RoadMap>) -> InPathRouterBuilder<'a> {
        InPathRouterBuilder::new(map.into())
    }

    fn new(router: Router, pois: Pois, limits: Limits) -> Self {
        let row_memory = limits.for_rows(&router);
        let engine = match router.hierarchy() {
            Width::Narrow(it) => Width::Narrow(Engine::new(&router, it, &pois, row_memory)),
            Width::Wide(it) => Width::Wide(Engine::new(&router, it, &pois, row_memory)),
        };
        Self { router, pois, limits, engine }
    }

    /// The POIs that are in-path, by id, or by detour if the request is for the [best](Request::best).
    pub fn in_path(
        &self,
        from: impl Into<RoadPoint>,
        to: impl Into<RoadPoint>,
        request: impl Into<Request>,
    ) -> Vec<Hit> {
        let mut hits = Vec::with_capacity(self.pois.count().min(64));
        self.in_path_into(from, to, request, &mut hits);
        hits
    }

    /// As [`in_path`](Self::in_path), replacing `hits`. With rows, it does not allocate once that
    /// has grown.
    #[inline]
    pub fn in_path_into(
        &self,
        from: impl Into<RoadPoint>,
        to: impl Into<RoadPoint>,
        request: impl Into<Request>,
        hits: &mut Vec<Hit>,
    ) {
        self.find([from.into(), to.into()], request.into(), hits);
    }

    fn find(&self, trip: [RoadPoint; 2], request: Request, hits: &mut Vec<Hit>) {
        let graph = self.map().junctions();
        let takes_all = request.category.is_none() && !self.pois.has_removed();
        hits.clear();
        let mut keep = |id: u32, extra: u64| {
            if takes_all || self.is_wanted(id, request) {
                hits.push(Hit { id: PoiId::new(id), extra: graph.length(extra) });
            }
        };
        let is_done = match trip.map(RoadPoint::node) {
            [Some(from), Some(to)] if graph.are_states_nodes() => {
                let detour = (request.detour, graph.decimals());
                either_width!(&self.engine, it => it.scan_nodes([from, to], detour, &mut keep))
            }
            _ => None,
        };
        if is_done.is_none()
            && let [Some(from), Some(to)] = trip.map(|end| graph.locate(end))
            && let Some(shortest) = either_width!(&self.engine, it => it.scan(graph, [from, to], request.detour, &mut keep))
        {
            if either_width!(&self.engine, engine => engine.rows().is_none()) {
                sort::by_id(hits, self.id_count());
            }
            self.measure_those_beside([from, to], shortest, request, hits);
        }
        if let Some(k) = request.best {
            sort::keep_best(hits, k);
        }
    }

    #[inline]
    fn is_wanted(&self, id: u32, request: Request) -> bool {
        let poi = self.pois.list().get(id as usize).and_then(Option::as_ref);
        poi.is_some_and(|poi| request.category.is_none() || poi.category == request.category)
    }

    /// Step 4. It can only add to `hits`, which are by id, or lower their extras.
    fn measure_those_beside(
        &self,
        [from, to]: [Spot; 2],
        shortest: u64,
        request: Request,
        hits: &mut Vec<Hit>,
    ) {
        let graph = self.map().junctions();
        let near_end = self.pois.beside(to).filter(|_| from.chain() != to.chain());
        for (id, stop) in self.pois.beside(from).chain(near_end) {
            if self.is_wanted(id, request)
                && let Some(there) = self.router.ticks(from, stop)
                && let Some(onward) = self.router.ticks(stop, to)
                && there + onward <= request.detour.limit(shortest, graph.decimals())
            {
                let extra = graph.length((there + onward).saturating_sub(shortest));
                let hit = Hit { id: PoiId::new(id), extra };
                match hits.binary_search_by_key(&hit.id, |other| other.id) {
                    Ok(at) => hits[at] = hit,
                    Err(at) => hits.insert(at, hit),
                }
            }
        }
    }

    /// The POIs of [`in_path`](Self::in_path), in order of their distance from the start, and ties by id.
    pub fn in_path_along(
        &self,
        from: impl Into<RoadPoint>,
        to: impl Into<RoadPoint>,
        request: impl Into<Request>,
    ) -> Vec<Stop> {
        let from = from.into();
        let mut hits = self.in_path(from, to, request);
        hits.sort_unstable_by_key(|hit| hit.id);
        let mut rest = hits.iter();
        let mut stops = Vec::with_capacity(hits.len());
        self.measure(
            from,
            hits.iter().map(|hit| hit.id.get()),
            |Neighbour { id, distance, .. }| {
                let hit = rest.find(|hit| hit.id == id);
                stops.extend(hit.map(|hit| Stop { id, extra: hit.extra, along: distance }));
            },
        );
        stops.sort_by(|a, b| a.along.total_cmp(&b.along));
        stops
    }

    /// Visits those of some POIs that can be reached from a place, in the same order.
    fn measure(
        &self,
        from: RoadPoint,
        ids: impl Iterator<Item = u32>,
        mut visit: impl FnMut(Neighbour),
    ) {
        let graph = self.map().junctions();
        let Some(from) = graph.locate(from) else { return };
        let pois = ids.filter_map(|id| Some((id, (*self.pois.spots().get(id as usize)?)?)));
        let visit = |id, ticks| visit(Neighbour::new(PoiId::new(id), graph.length(ticks)));
        either_width!(&self.engine, engine => engine.measure(graph, from, pois, visit));
    }

    /// Answers each trip, on rayon's threads.
    pub fn in_path_batch(
        &self,
        trips: &[(RoadPoint, RoadPoint)],
        request: impl Into<Request>,
    ) -> Vec<Vec<Hit>> {
        let request = request.into();
        trips.par_iter().map(|&(from, to)| self.in_path(from, to, request)).collect()
    }

    /// For each POI by id, the total weight of the `trips` that it is in-path for. Weights of 1 count
    /// them. It runs on rayon's threads, and gives the same sums on any number.
    pub fn weigh_trips(
        &self,
        trips: &[(RoadPoint, RoadPoint, f64)],
        request: impl Into<Request>,
    ) -> Vec<f64> {
        /// Each part of the trips has sums of its own, so there must not be many.
        const MOST_PARTS: usize = 256;
        let request = request.into();
        let weigh = |trips: &[(RoadPoint, RoadPoint, f64)]| {
            let mut sums = vec![0.0; self.id_count()];
            let mut hits = Vec::new();
            for &(from, to, weight) in trips {
                self.find([from, to], request, &mut hits);
                for hit in &hits {
                    // Stored rows may name any id.
                    sums.get_mut(hit.id.index()).into_iter().for_each(|sum| *sum += weight);
                }
            }
            sums
        };
        let part = BATCH.max(trips.len() / MOST_PARTS);
        let parts: Vec<Vec<f64>> = trips.par_chunks(part).map(weigh).collect();
        (0..self.id_count()).map(|id| parts.iter().fold(0.0, |sum, part| sum + part[id])).collect()
    }

    /// The weight of the best route between any two places, or `None` if there is none.
    #[inline(always)]
    pub fn distance(&self, from: impl Into<RoadPoint>, to: impl Into<RoadPoint>) -> Option<f64> {
        self.router.distance(from, to)
    }

    /// The best route between any two places.
    pub fn path(&self, from: impl Into<RoadPoint>, to: impl Into<RoadPoint>) -> Option<RoadPath> {
        self.router.path(from, to)
    }

    /// The best route that stops at a POI.
    pub fn path_through(
        &self,
        from: impl Into<RoadPoint>,
        poi: PoiId,
        to: impl Into<RoadPoint>,
    ) -> Option<RoadPath> {
        self.router.path_by_way_of(from, [self.poi(poi)?, to.into()])
    }

    /// The `k` POIs with the shortest routes from a place, nearest first and ties by id. It reads
    /// the label of each POI.
    pub fn nearest(&self, from: impl Into<RoadPoint>, k: usize) -> Vec<Neighbour> {
        self.nearest_within(from, k, f64::INFINITY)
    }

    /// The POIs at most `radius` from a place, nearest first.
    pub fn within(&self, from: impl Into<RoadPoint>, radius: f64) -> Vec<Neighbour> {
        self.nearest_within(from, usize::MAX, radius)
    }

    /// The first `k` of [`within`](Self::within).
    pub fn nearest_within(
        &self,
        from: impl Into<RoadPoint>,
        k: usize,
        radius: f64,
    ) -> Vec<Neighbour> {
        let mut found = Vec::new();
        self.measure(from.into(), 0..self.id_count() as u32, |poi| {
            found.extend((poi.distance <= radius).then_some(poi));
        });
        Neighbour::keep_nearest(&mut found, k);
        found
    }

    /// The same POIs, for [new weights and closures](RoadMap::with_weights). It answers just as a new
    /// build would, and takes a small part of a build's time however many arcs change. This one can
    /// go on answering meanwhile.
    ///
    /// # Errors
    /// A change does not fit the map.
    pub fn with_weights(
        &self,
        changes: impl IntoIterator<Item = (NodeId, NodeId, Option<f64>)>,
    ) -> Result<Self, InPathError> {
        let router = self.router.with_weights(changes)?;
        let total = self.limits.total.saturating_add(self.map().size_in_bytes() as u64);
        let total = total.saturating_sub(router.map().size_in_bytes() as u64);
        Ok(Self::new(router, self.pois.clone(), Limits { total, ..self.limits }))
    }

    /// Adds a POI with the next id. [`add_pois`](Self::add_pois) is quicker for several.
    ///
    /// # Errors
    /// The place is not on the map.
    pub fn add_poi(
        &mut self,
        place: impl Into<RoadPoint>,
        category: Option<CategoryId>,
    ) -> Result<PoiId, InPathError> {
        let id = PoiId::new(self.id_count() as u32);
        self.add_pois([(place.into(), category)]).map(|()| id)
    }

    /// Adds POIs with the next ids. It takes one pass over the shortcuts, and leaves the rows that
    /// there are in place.
    ///
    /// # Errors
    /// A place is not on the map. None is then added.
    pub fn add_pois(
        &mut self,
        pois: impl IntoIterator<Item = (RoadPoint, Option<CategoryId>)>,
    ) -> Result<(), InPathError> {
        let first = self.id_count();
        let pois = pois.into_iter().map(|(point, category)| Some(Poi { point, category }));
        self.pois.extend(self.router.map(), pois.collect())?;
        let row_memory = self.limits.for_rows(&self.router);
        either_width!(&mut self.engine, it => it.add(&self.router, &self.pois, first, row_memory));
        Ok(())
    }

    /// Removes a POI. The others keep their ids.
    ///
    /// # Errors
    /// The id is unknown, or was removed before.
    pub fn remove_poi(&mut self, id: PoiId) -> Result<(), InPathError> {
        self.pois.remove(id)
    }

    /// A POI's place, unless it is unknown or removed.
    pub fn poi(&self, id: PoiId) -> Option<RoadPoint> {
        Some(self.pois.list().get(id.index())?.as_ref()?.point)
    }

    /// The number of ids given out, those of removed POIs included.
    #[inline]
    pub fn id_count(&self) -> usize {
        self.pois.list().len()
    }

    /// The map, with the present weights.
    #[inline]
    pub fn map(&self) -> &RoadMap {
        self.router.map()
    }

    /// The router that it answers from.
    pub fn router(&self) -> &Router {
        &self.router
    }

    /// The memory that it holds or has mapped beyond the map, its router included. An index by hub
    /// is not stored, so after loading this makes it.
    pub fn size_in_bytes(&self) -> usize {
        self.router.size_in_bytes() + either_width!(&self.engine, engine => engine.size_in_bytes())
    }
}

/// Distances and paths between any two places, from its router.
impl Oracle for InPathRouter {
    type Source = RoadPoint;
    type Target = RoadPoint;
    type Path = RoadPath;

    #[inline]
    fn distance(&self, from: RoadPoint, to: RoadPoint) -> Option<f64> {
        self.router.distance(from, to)
    }

    fn path(&self, from: RoadPoint, to: RoadPoint) -> Option<RoadPath> {
        self.router.path(from, to)
    }
}
