//! The label engine: the definition in section 3.6 of Ghosh and others' *In-Path Oracles for Road
//! Networks*, tested directly. A POI `p` is in-path exactly when
//! `d(s,p) + d(p,t) ≤ d(s,t) + detour`.
//!
//! 1. The build makes distance labels. From those it fills, for each node, a row of its distances to
//!    and from every POI (`rows`). If those would not fit, it indexes the POIs by hub (`hubs`).
//! 2. A query takes `d(s,t)` from the labels, and turns the detour into a limit in ticks.
//! 3. It adds the start's row to the end's, and keeps the POIs whose sums are within the limit.
//!
//! All three distances are exact whole numbers, so ties are decided exactly too.

mod engine;
#[cfg(feature = "serde")]
mod stored;

use std::ops::ControlFlow;

use distance_labels::DistanceLabels;
use distance_labels::table::Width;
use graph::{CategoryId, Neighbour, NodeId, Oracle, Path, PoiId, Progress, Reporter, RoadNetwork};
use rayon::prelude::*;

use self::engine::Engine;
use crate::error::check_pois;
use crate::options::Options;
use crate::{BATCH, Hit, InPathError, Request, sort};

/// Exact in-path POIs, distances and paths, from distance labels. The detour is chosen per query.
///
/// Each node keeps its distances to and from every POI, at 8 bytes a pair, or 4 if all roads are
/// two-way. Where that would not fit, the POIs are indexed by hub instead, at about a kilobyte each,
/// and a query takes time in proportion to its answer.
///
/// A POI's id is its position in the list that the oracle was built from, and never changes. An
/// unknown node or id is unreachable. The oracle is `Sync`, and queries take `&self`.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "stored::Stored", into = "stored::Stored"))]
pub struct InPathOracle {
    labels: DistanceLabels,
    pois: Vec<Option<Poi>>,
    row_memory: u64,
    engine: Width<Engine<u32>, Engine<u64>>,
}

#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Poi {
    node: NodeId,
    category: Option<CategoryId>,
}

/// The id and node of each POI that is not removed.
fn placed(pois: &[Option<Poi>]) -> Vec<(u32, NodeId)> {
    (0..).zip(pois).filter_map(|(id, poi)| Some((id, poi.as_ref()?.node))).collect()
}

/// The options of [`InPathOracle::builder`].
#[derive(Clone, Debug)]
#[must_use]
pub struct InPathOracleBuilder<'a> {
    options: Options<'a>,
    categories: Vec<Option<CategoryId>>,
    row_memory: u64,
}

impl<'a> InPathOracleBuilder<'a> {
    /// Reports progress to `callback`, which may cancel the build.
    pub fn progress(
        mut self,
        callback: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'a,
    ) -> Self {
        self.options.reporter = Reporter::new(callback);
        self
    }

    /// Indexes the POIs by hub, or else fails, rather than use more than about `bytes`.
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.options.max_memory = bytes;
        self
    }

    /// Gives the POIs their categories, in order. Any beyond the end have none.
    pub fn categories(
        self,
        categories: impl IntoIterator<Item = impl Into<Option<CategoryId>>>,
    ) -> Self {
        Self { categories: categories.into_iter().map(Into::into).collect(), ..self }
    }

    /// Indexes the POIs by hub if the nodes' rows would take more than `bytes`. The default is 768 MiB.
    pub fn row_memory(self, bytes: u64) -> Self {
        Self { row_memory: bytes, ..self }
    }

    /// Builds the oracle for `pois`, which may coincide, on rayon's threads.
    ///
    /// # Errors
    /// See [`InPathError`].
    pub fn build(self, pois: &[NodeId]) -> Result<InPathOracle, InPathError> {
        let labels = self.options.build_labels(pois)?;
        self.options.reporter.report("measuring to each POI", 0, pois.len())?;

        let categories = self.categories.into_iter().chain(std::iter::repeat(None));
        let pois: Vec<_> = pois
            .iter()
            .zip(categories)
            .map(|(&node, category)| Some(Poi { node, category }))
            .collect();
        let memory_left = self.options.max_memory.saturating_sub(labels.size_in_bytes() as u64);
        let row_memory = self.row_memory.min(memory_left);
        let nodes = labels.roads().node_count();
        let engine = match labels.tables() {
            Width::Narrow(table) => Width::Narrow(Engine::new(table, nodes, &pois, row_memory)),
            Width::Wide(table) => Width::Wide(Engine::new(table, nodes, &pois, row_memory)),
        };
        Ok(InPathOracle { labels, pois, row_memory, engine })
    }
}

impl InPathOracle {
    /// Starts a build on `roads`, which are shared, not copied.
    pub fn builder<'a>(roads: impl Into<RoadNetwork>) -> InPathOracleBuilder<'a> {
        InPathOracleBuilder {
            options: Options::new(roads.into(), u64::MAX),
            categories: Vec::new(),
            row_memory: crate::ROW_MEMORY,
        }
    }

    /// The POIs that are in-path, by id, or by detour if the request is for the [best](Request::best).
    pub fn in_path(&self, from: NodeId, to: NodeId, request: impl Into<Request>) -> Vec<Hit> {
        let mut hits = Vec::with_capacity(self.pois.len().min(64));
        self.in_path_into(from, to, request, &mut hits);
        hits
    }

    /// As [`in_path`](Self::in_path), replacing `hits`. It does not allocate once that has grown.
    #[inline]
    pub fn in_path_into(
        &self,
        from: NodeId,
        to: NodeId,
        request: impl Into<Request>,
        hits: &mut Vec<Hit>,
    ) {
        let request = request.into();
        hits.clear();
        self.scan([from, to], request, |hit| hits.push(hit));
        match request.best {
            Some(k) => sort::keep_best(hits, k),
            None if !self.has_rows() => sort::by_id(hits, self.pois.len()),
            None => {}
        }
    }

    #[inline]
    fn has_rows(&self) -> bool {
        either_width!(&self.engine, engine => engine.rows().is_some())
    }

    /// Visits the in-path POIs of the request's category, in any order.
    #[inline]
    fn scan(&self, trip: [NodeId; 2], request: Request, mut visit: impl FnMut(Hit)) {
        let visits_removed = either_width!(&self.engine, engine => engine.visits_removed());
        let takes_all = request.category.is_none() && !visits_removed;
        let roads = self.roads();
        let is_wanted = |poi: &Poi| request.category.is_none() || poi.category == request.category;
        let visit = |id: u32, extra: u64| {
            if takes_all
                || self.pois.get(id as usize).is_some_and(|poi| poi.as_ref().is_some_and(is_wanted))
            {
                visit(Hit { id: PoiId::new(id), extra: roads.length(extra) });
            }
        };
        either_width!(&self.engine, engine => engine.scan(roads, trip, request.detour, visit));
    }

    /// Answers each trip, on rayon's threads, fetching ahead.
    pub fn in_path_batch(
        &self,
        trips: &[(NodeId, NodeId)],
        request: impl Into<Request>,
    ) -> Vec<Vec<Hit>> {
        let request = request.into();
        let answer = |trips| {
            let mut answers = Vec::with_capacity(BATCH);
            self.each_trip(trips, request, |hits| answers.push(hits.to_vec()));
            answers
        };
        trips.par_chunks(BATCH).flat_map_iter(answer).collect()
    }

    /// For each POI by id, the number of `trips` that it is in-path for. It runs on rayon's threads.
    pub fn count_trips(&self, trips: &[(NodeId, NodeId)], request: impl Into<Request>) -> Vec<u64> {
        let request = request.into();
        let zeros = || vec![0; self.pois.len()];
        let count = |mut counts: Vec<u64>, trips| {
            self.each_trip(trips, request, |hits| {
                for hit in hits {
                    // Stored rows may name any id.
                    if let Some(count) = counts.get_mut(hit.id.index()) {
                        *count += 1;
                    }
                }
            });
            counts
        };
        let add = |a: Vec<u64>, b: Vec<u64>| a.into_iter().zip(b).map(|(a, b)| a + b).collect();
        trips.par_chunks(BATCH).fold(zeros, count).reduce(zeros, add)
    }

    fn each_trip(
        &self,
        trips: &[(NodeId, NodeId)],
        request: Request,
        mut take: impl FnMut(&[Hit]),
    ) {
        let mut hits = Vec::new();
        for (at, &(from, to)) in trips.iter().enumerate() {
            if let Some(&next) = trips.get(at + 1) {
                either_width!(&self.engine, engine => _ = engine.prefetch(next.into()));
            }
            self.in_path_into(from, to, request, &mut hits);
            take(&hits);
        }
    }

    /// The length of the shortest path between any two nodes, or `None` if there is none.
    #[inline]
    pub fn distance(&self, from: NodeId, to: NodeId) -> Option<f64> {
        self.labels.distance(from, to)
    }

    /// A shortest path between any two nodes.
    pub fn path(&self, from: NodeId, to: NodeId) -> Option<Path> {
        self.labels.path(from, to)
    }

    /// The shortest route that stops at a POI.
    pub fn path_through(&self, from: NodeId, poi: PoiId, to: NodeId) -> Option<Path> {
        self.labels.path_through(from, self.poi(poi)?, to)
    }

    /// The `k` POIs with the shortest paths from a node, nearest first and ties by id. It asks the
    /// labels for each POI.
    pub fn nearest(&self, from: NodeId, k: usize) -> Vec<Neighbour> {
        self.nearest_within(from, k, f64::INFINITY)
    }

    /// The POIs at most `radius` from a node, nearest first.
    pub fn within(&self, from: NodeId, radius: f64) -> Vec<Neighbour> {
        self.nearest_within(from, usize::MAX, radius)
    }

    /// The first `k` of [`within`](Self::within).
    pub fn nearest_within(&self, from: NodeId, k: usize, radius: f64) -> Vec<Neighbour> {
        self.labels.nearest_within(
            from,
            self.pois.iter().map(|poi| poi.map(|poi| poi.node)),
            k,
            radius,
        )
    }

    /// Adds a POI with the next id. On New York that takes about as long as 1.3 searches of the whole
    /// network, or 1.7 with one-way streets. Rows that it changes are first copied out of a mapped file.
    ///
    /// # Errors
    /// The node is unknown.
    pub fn add_poi(
        &mut self,
        node: NodeId,
        category: Option<CategoryId>,
    ) -> Result<PoiId, InPathError> {
        check_pois(self.roads(), self.pois.len(), &[node])?;
        self.pois.push(Some(Poi { node, category }));
        let nodes = self.labels.roads().node_count();
        either_width!(&mut self.engine, engine => engine.add(nodes, &self.pois, node, self.row_memory));
        Ok(PoiId::new(self.pois.len() as u32 - 1))
    }

    /// Removes a POI. The others keep their ids.
    ///
    /// # Errors
    /// The id is unknown, or was removed before.
    pub fn remove_poi(&mut self, id: PoiId) -> Result<(), InPathError> {
        self.pois.get_mut(id.index()).and_then(Option::take).ok_or(InPathError::UnknownPoi(id))?;
        either_width!(&mut self.engine, engine => engine.remove(id.get()));
        Ok(())
    }

    /// A POI's node, unless it is unknown or removed.
    pub fn poi(&self, id: PoiId) -> Option<NodeId> {
        Some(self.pois.get(id.index())?.as_ref()?.node)
    }

    /// The number of ids given out, those of removed POIs included.
    pub fn id_count(&self) -> usize {
        self.pois.len()
    }

    /// The network that the oracle was built on.
    #[inline]
    pub fn roads(&self) -> &RoadNetwork {
        self.labels.roads()
    }

    /// The labels that it answers from.
    pub fn labels(&self) -> &DistanceLabels {
        &self.labels
    }

    /// The memory that the oracle holds or has mapped beyond the network, its labels included. An
    /// index by hub is not stored, so after loading this makes it.
    pub fn size_in_bytes(&self) -> usize {
        self.labels.size_in_bytes() + either_width!(&self.engine, engine => engine.size_in_bytes())
    }
}

/// Distances and paths between any two nodes, from its labels.
impl Oracle for InPathOracle {
    type Source = NodeId;
    type Target = NodeId;
    type Path = Path;

    #[inline]
    fn distance(&self, from: NodeId, to: NodeId) -> Option<f64> {
        self.labels.distance(from, to)
    }

    fn path(&self, from: NodeId, to: NodeId) -> Option<Path> {
        self.labels.path(from, to)
    }
}
