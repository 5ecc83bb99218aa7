//! The paper's output graph (section IV-C): a spanner with its paths, and nothing else.
//!
//! 1. Make the [`Spanner`] of the POI table, testing paths against each pair's lower bound. So the
//!    spanner's error and the table's share one ε, and do not add up.
//! 2. Add the pairs that must stay exact, as *links* that no other pair goes by.
//! 3. Keep each link's path as a line.
//!
//! A query takes the shorter of the spanner's path and the pair's own link.

use std::sync::{Arc, OnceLock};

use graph::{Neighbour, Oracle, PoiId, Point2, Point3, Polyline};
use rayon::prelude::*;
use ssad::Dijkstra;

use crate::pois::rank;
use crate::spanner::Network;
use crate::{Spanner, UpOracle};

/// Up to this many POIs, every row is filled from the start.
const READY_POIS: usize = 500;

/// Answers between POIs within 1+ε of the exact geodesic, from a few megabytes and with no mesh.
/// [`UpOracle::compact`] makes one. It cannot be updated: make another.
///
/// A distance is a look-up in a table of 12 bytes a pair, or 20 with levels, which is not stored.
/// With over 500 POIs, each row is filled by the first query from its POI, with one search of the
/// spanner. The oracle is `Sync`, and cheap to clone.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "Arc<Parts>", into = "Arc<Parts>"))]
pub struct CompactOracle {
    parts: Arc<Parts>,
    network: Arc<Network>,
    trees: Arc<[OnceLock<Tree>]>,
    /// The level of detail that it answers at.
    level: usize,
}

/// The paths from one POI.
#[derive(Debug)]
struct Tree {
    /// At the finest level of detail.
    distances: Vec<f64>,
    /// By the spanner alone. It is empty if there are no levels, and so no difference.
    by_spanner: Vec<f64>,
    /// The POI before each one that the spanner reaches.
    parents: Vec<u32>,
}

#[derive(Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Parts {
    epsilon: f64,
    exact_radii: Vec<f64>,
    positions: Vec<Option<Point3>>,
    /// In order of their ends.
    links: Vec<Link>,
}

#[derive(Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Link {
    /// The lower id first, where the line starts.
    ends: [PoiId; 2],
    length: f64,
    /// Otherwise it is there only to make a short distance exact.
    is_in_spanner: bool,
    #[cfg_attr(feature = "serde", serde(with = "graph::bulk"))]
    line: Vec<[f64; 3]>,
}

/// A path as a line, from an oracle that has no mesh.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Route {
    length: f64,
    points: Vec<Point3>,
}

impl Route {
    /// The length in metres.
    pub fn length(&self) -> f64 {
        self.length
    }

    /// The line, both ends included, in the mesh's own coordinates.
    pub fn points(&self) -> &[Point3] {
        &self.points
    }
}

impl Polyline for Route {
    fn distance(&self) -> f64 {
        self.length
    }

    fn plan(&self) -> impl Iterator<Item = Point2> {
        self.points.iter().map(|point| point.xy())
    }
}

#[cfg(feature = "geo-types")]
impl From<&Route> for geo_types::LineString {
    fn from(route: &Route) -> Self {
        route.to_line_string()
    }
}

impl CompactOracle {
    pub(crate) fn new(oracle: &UpOracle, spanner: &Spanner) -> Self {
        let ids = || (0..oracle.id_count() as u32).map(PoiId::new);
        let mut chosen: Vec<_> = spanner.edges().iter().map(|&(a, b, _)| ([a, b], false)).collect();
        if let Some(&radius) = oracle.exact_radii().last() {
            for from in ids() {
                let near = oracle.within(from, radius).into_iter().filter(|near| near.id > from);
                chosen.extend(near.map(|near| ([from, near.id], true)));
            }
        }
        // A pair that is chosen twice sorts as the spanner's edge first, and stays as that.
        chosen.sort_unstable();
        chosen.dedup_by_key(|link| link.0);
        let link = |(ends, is_extra): ([PoiId; 2], bool)| {
            let path = oracle.path(ends[0], ends[1])?;
            let line = path.points().iter().map(|&point| point.into()).collect();
            Some(Link { ends, length: path.length(), is_in_spanner: !is_extra, line })
        };
        let space = oracle.surface().space();
        Self::assemble(Arc::new(Parts {
            epsilon: oracle.epsilon(),
            exact_radii: oracle.exact_radii().into(),
            positions: ids().map(|id| space.position(oracle.poi(id)?)).collect(),
            links: chosen.into_par_iter().filter_map(link).collect(),
        }))
    }

    fn assemble(parts: Arc<Parts>) -> Self {
        let mut network = Network::new(parts.positions.len());
        for link in parts.links.iter().filter(|link| link.is_in_spanner) {
            network.join(link.ends[0].index(), link.ends[1].index(), link.length);
        }
        let trees = parts.positions.iter().map(|_| OnceLock::new()).collect();
        let level = parts.exact_radii.len();
        let oracle = Self { parts, network: Arc::new(network), trees, level };
        if oracle.id_count() <= READY_POIS {
            (0..oracle.id_count() as u32)
                .into_par_iter()
                .for_each(|id| _ = oracle.tree(PoiId::new(id)));
        }
        oracle
    }

    /// The same oracle at another level of detail (section IV-E): exact up to the radius of that level,
    /// and beyond it by the spanner. Level 0 is the spanner alone. `None` above the
    /// [`level_count`](Self::level_count).
    ///
    /// It shares this one's memory and takes constant time, so each query can have its own. The choice
    /// is not stored.
    #[must_use]
    pub fn at_level(&self, level: usize) -> Option<Self> {
        (level <= self.level_count()).then(|| Self { level, ..self.clone() })
    }

    /// The finest level of detail that it holds, and answers at unless another is chosen.
    pub fn level_count(&self) -> usize {
        self.parts.exact_radii.len()
    }

    /// A copy that is exact only up to the first `levels` of the [`exact_radii`](Self::exact_radii),
    /// and so smaller. With 0 it is the spanner alone.
    #[must_use]
    pub fn with_levels(&self, levels: usize) -> Self {
        let Parts { epsilon, exact_radii, positions, links } = &*self.parts;
        let exact_radii: Vec<f64> = exact_radii.iter().copied().take(levels).collect();
        let is_kept = |link: &&Link| link.is_in_spanner || exact_radii.last() >= Some(&link.length);
        let copy = |link: &Link| Link { line: link.line.clone(), ..*link };
        let links = links.iter().filter(is_kept).map(copy).collect();
        Self::assemble(Arc::new(Parts {
            epsilon: *epsilon,
            exact_radii,
            positions: positions.clone(),
            links,
        }))
    }

    fn link(&self, a: PoiId, b: PoiId) -> Option<&Link> {
        let links = &self.parts.links;
        Some(&links[links.binary_search_by_key(&[a.min(b), a.max(b)], |link| link.ends).ok()?])
    }

    fn tree(&self, from: PoiId) -> &Tree {
        self.trees[from.index()].get_or_init(|| {
            let mut search = Dijkstra::new(self.id_count());
            self.network.spread(&mut search, from.index(), f64::INFINITY);
            let tree = search.tree();
            let ids = 0..self.id_count() as u32;
            let distance = |to: u32| {
                let direct = self.link(from, PoiId::new(to));
                direct.map_or(tree.cost(to), |link| tree.cost(to).min(link.length))
            };
            Tree {
                distances: ids.clone().map(distance).collect(),
                by_spanner: match self.level_count() {
                    0 => Vec::new(),
                    _ => ids.clone().map(|to| tree.cost(to)).collect(),
                },
                parents: ids.map(|to| tree.parent(to).unwrap_or(from.get())).collect(),
            }
        })
    }

    /// The distance between two POIs in metres, or `None` if no path joins them.
    #[inline]
    pub fn distance(&self, from: PoiId, to: PoiId) -> Option<f64> {
        self.position(from).and(self.position(to))?;
        let tree = self.tree(from);
        let finest = tree.distances[to.index()];
        let is_known =
            self.level == self.level_count() || self.exact_radii().last() >= Some(&finest);
        let distance = if is_known { finest } else { tree.by_spanner[to.index()] };
        distance.is_finite().then_some(distance)
    }

    /// A path whose length is [`distance`](Self::distance).
    pub fn path(&self, from: PoiId, to: PoiId) -> Option<Route> {
        let length = self.distance(from, to)?;
        let parents = &self.tree(from).parents;
        let is_direct = self.link(from, to).is_some_and(|link| link.length == length);
        // The line is laid from its end back to its start.
        let mut points = vec![self.position(to)?];
        let mut here = to;
        while here != from {
            let before = if is_direct { from } else { PoiId::new(parents[here.index()]) };
            let line = &self.link(here, before)?.line;
            let turn = points.len();
            points.extend(line.iter().map(|&point| Point3::from(point)));
            if before < here {
                points[turn..].reverse();
            }
            here = before;
        }
        points.dedup();
        points.reverse();
        Some(Route { length, points })
    }

    /// The `k` POIs nearest by [`distance`](Self::distance), nearest first and ties by id.
    pub fn nearest(&self, from: PoiId, k: usize) -> Vec<Neighbour> {
        self.nearest_within(from, k, f64::INFINITY)
    }

    /// The POIs whose [`distance`](Self::distance) is at most `radius`, nearest first.
    pub fn within(&self, from: PoiId, radius: f64) -> Vec<Neighbour> {
        self.nearest_within(from, usize::MAX, radius)
    }

    /// The first `k` of [`within`](Self::within).
    pub fn nearest_within(&self, from: PoiId, k: usize, radius: f64) -> Vec<Neighbour> {
        rank(self.id_count(), k, radius, |to| self.distance(from, to))
    }

    /// Where a POI is, in the mesh's own coordinates, if it had a place.
    #[inline]
    pub fn position(&self, id: PoiId) -> Option<Point3> {
        *self.parts.positions.get(id.index())?
    }

    /// See [`UpOracle::id_count`].
    pub fn id_count(&self) -> usize {
        self.parts.positions.len()
    }

    /// See [`UpOracle::exact_radii`]. They end at the level that it answers at.
    pub fn exact_radii(&self) -> &[f64] {
        &self.parts.exact_radii[..self.level]
    }

    /// The ε of the guarantee.
    pub fn epsilon(&self) -> f64 {
        self.parts.epsilon
    }

    /// The memory that it holds, with what its queries have kept so far.
    pub fn size_in_bytes(&self) -> usize {
        let links =
            self.parts.links.iter().map(|link| size_of::<Link>() + 32 + size_of_val(&*link.line));
        let trees = self.trees.iter().filter_map(OnceLock::get).count();
        let each_pair = if self.level_count() == 0 { 12 } else { 20 };
        links.sum::<usize>() + (112 + each_pair * trees) * self.id_count()
    }
}

impl Oracle for CompactOracle {
    type Source = PoiId;
    type Target = PoiId;
    type Path = Route;

    #[inline]
    fn distance(&self, from: PoiId, to: PoiId) -> Option<f64> {
        Self::distance(self, from, to)
    }

    fn path(&self, from: PoiId, to: PoiId) -> Option<Route> {
        Self::path(self, from, to)
    }
}

#[cfg(feature = "serde")]
impl From<CompactOracle> for Arc<Parts> {
    fn from(oracle: CompactOracle) -> Self {
        oracle.parts
    }
}

#[cfg(feature = "serde")]
impl TryFrom<Arc<Parts>> for CompactOracle {
    type Error = &'static str;

    fn try_from(parts: Arc<Parts>) -> Result<Self, Self::Error> {
        let is_sound = |Link { ends: [a, b], length, .. }: &Link| {
            a < b && b.index() < parts.positions.len() && *length >= 0.0
        };
        let is_sound = parts.links.iter().all(is_sound);
        is_sound.then(|| Self::assemble(parts)).ok_or("the stored compact oracle is inconsistent")
    }
}
