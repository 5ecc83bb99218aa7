//! A table that has every distance, for ground where bounds through hubs are loose.
//!
//! A look-up costs one read, so a query can afford to let the table choose its access paths:
//!
//! 1. Fix the goal's shortest leg, and take the start's leg that does best with it. Then fix that,
//!    and take the goal's best. Do so for the shortest route, and then for the highest lower bound.
//! 2. If those are not within 1+ε, try every pair of legs.

use graph::{Array, Cancelled, NodeId, Place, PoiId, Pool, Reporter, Space, large};
use rayon::prelude::*;
use smallvec::SmallVec;
use ssad::Search;

use super::legs::{AccessLeg, Legs, position_of_least};
use super::{AccessPaths, TransitEnd, TransitRoute, TransitTable};
use crate::path_tree::PackedPathTree;
use crate::rounding::{LOWERED, rounded_up};
use crate::{Certificate, PathTree, Tracer, Way};

/// The exact distance and path between every two of some nodes: 8 bytes a pair, and the steps. On an
/// undirected space a pair is kept once. [`ExactRows`] makes one.
#[derive(Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "Parts"))]
pub struct ExactTable {
    space: Space,
    nodes: Vec<Place>,
    /// Rounded up. A row for each node, which on an undirected space ends at that node itself.
    distances: Array<f32>,
    /// The paths of each row.
    trees: Vec<PackedPathTree>,
    #[cfg_attr(feature = "serde", serde(skip))]
    is_triangular: bool,
}

/// The searches from the first few of a list of nodes. Whoever does not know how many will be enough
/// can make a table of them, try it, and go on.
#[derive(Debug)]
pub struct ExactRows {
    space: Space,
    nodes: Vec<Place>,
    rows: Vec<(Vec<f32>, PathTree)>,
}

impl ExactRows {
    /// No row yet, for `nodes` of `space`.
    pub fn new(space: &Space, nodes: impl IntoIterator<Item = NodeId>) -> Self {
        let nodes = nodes.into_iter().map(Place::from).collect();
        Self { space: space.clone(), nodes, rows: Vec::new() }
    }

    /// Searches from more of the nodes, on rayon's threads, until `count` have a row.
    ///
    /// # Errors
    /// The reporter cancelled.
    pub fn grow_to(&mut self, count: usize, reporter: &Reporter<'_>) -> Result<(), Cancelled> {
        let Self { space, nodes, rows } = self;
        let sources = rows.len()..count.min(nodes.len());
        let step_done = reporter.stage("searching between sites", sources.len())?;
        let workers = Pool::default();
        let row_of = |source: usize| {
            let targets = if space.is_undirected() { &nodes[..=source] } else { &nodes[..] };
            let new_worker = || (Search::new(&*space), Tracer::new(space));
            let row = workers.with(new_worker, |(search, tracer)| {
                let mut sweep = search.sweep(nodes[source]);
                sweep.reach(targets.iter().copied());
                let distance = |&to| sweep.distance(to).map_or(f32::INFINITY, rounded_up);
                let tree = tracer.trace(space, &sweep, targets.iter().copied());
                (targets.iter().map(distance).collect(), tree)
            });
            step_done().map(|()| row)
        };
        let more = sources.into_par_iter().with_max_len(1).map(row_of);
        rows.extend(more.collect::<Result<Vec<_>, _>>()?);
        Ok(())
    }

    /// The table among the nodes that have a row.
    pub fn table(&self) -> ExactTable {
        let count = self.rows.len();
        let is_triangular = self.space.is_undirected();
        let mut distances = large::with_capacity(cell_count(count, is_triangular));
        let mut trees = Vec::with_capacity(count);
        for (row, tree) in &self.rows {
            let kept = row.len().min(count);
            distances.extend_from_slice(&row[..kept]);
            trees.push(tree.packed(&self.space, kept));
        }
        let nodes = self.nodes[..count].to_vec();
        let space = self.space.clone();
        ExactTable { space, nodes, distances: distances.into(), trees, is_triangular }
    }

    /// The memory that the rows hold.
    pub fn size_in_bytes(&self) -> usize {
        self.rows.iter().map(|(row, tree)| size_of_val(&**row) + tree.size_in_bytes()).sum()
    }
}

#[inline]
fn cell_count(rows: usize, is_triangular: bool) -> usize {
    if is_triangular { rows * (rows + 1) / 2 } else { rows * rows }
}

impl ExactTable {
    /// The space that the paths are on.
    pub fn space(&self) -> &Space {
        &self.space
    }

    /// The distance between two transit nodes, rounded up, or infinity.
    ///
    /// # Panics
    /// It may, if there is no such transit node.
    #[inline]
    pub fn distance(&self, from: PoiId, to: PoiId) -> f64 {
        let cell = match self.is_triangular {
            true => cell_count(from.max(to).index(), true) + from.min(to).index(),
            false => from.index() * self.nodes.len() + to.index(),
        };
        self.distances[cell].into()
    }

    /// The memory that it holds beyond its space.
    pub fn size_in_bytes(&self) -> usize {
        let trees: usize = self.trees.iter().map(PackedPathTree::size_in_bytes).sum();
        size_of_val(&*self.nodes) + size_of_val(&*self.distances) + trees
    }

    /// Bounds the distance between two places of the space that are not inside one face, by `access`
    /// paths that were built for this table. It stops as soon as the bounds are within 1+ε.
    pub fn certificate(
        &self,
        access: &AccessPaths,
        [from, to]: [Place; 2],
        epsilon: f64,
    ) -> Certificate<TransitRoute> {
        let find_legs = |end, way, legs: &mut Legs| {
            access.find_legs(TransitEnd::Place(end), way, |_| 0.0, legs);
        };
        let mut from_start = Legs::new();
        let mut to_goal = Legs::new();
        find_legs(from, Way::Inward, &mut from_start);
        find_legs(to, Way::Outward, &mut to_goal);
        let between = |a: &AccessLeg, b: &AccessLeg| self.distance(a.transit_node, b.transit_node);
        let length = |a: &AccessLeg, b: &AccessLeg| a.length + between(a, b) + b.length;
        let shortfall =
            |a: &AccessLeg, b: &AccessLeg| a.length + b.length - LOWERED * between(a, b);

        let mut certificate = Certificate::at_least(self.space.lower_bound(from, to));
        certificate.raise(access.paths.lower_bound(from, to));
        let mut turned = [Legs::new(), Legs::new()];
        for choose in [Choice::InTurn, Choice::EveryPair] {
            if let Some((&first, &last)) = choose.least(&from_start, &to_goal, length) {
                certificate.offer(length(&first, &last), TransitRoute { first, last });
            }
            if certificate.holds(epsilon) {
                break;
            }
            let [to_start, from_goal] = &mut turned;
            if !self.is_triangular && choose == Choice::InTurn {
                find_legs(from, Way::Outward, to_start);
                find_legs(to, Way::Inward, from_goal);
            }
            let (behind, beyond) = match self.is_triangular {
                true => (&from_start, &to_goal),
                false => (&*to_start, &*from_goal),
            };
            if let Some((first, last)) = choose.least(behind, beyond, shortfall) {
                certificate.raise(-shortfall(first, last));
            }
            if certificate.holds(epsilon) {
                break;
            }
        }
        certificate
    }

    /// The exact distance between two places of the space, if it is at most `limit`.
    ///
    /// The search takes the lower bound of a [`certificate`](Self::certificate) again at each node. That
    /// often ends it close to the start, and otherwise keeps it close to the shortest path.
    pub fn search_within(
        &self,
        access: &AccessPaths,
        search: &mut Search,
        [from, to]: [Place; 2],
        limit: f64,
    ) -> Option<f64> {
        if limit.is_infinite() {
            return search.distance(from, to);
        }
        let mut from_goal = Legs::new();
        access.find_legs(TransitEnd::Place(to), Way::Inward, |_| 0.0, &mut from_goal);
        let bound_to_goal = |id: u32| {
            let by = |leg: &AccessLeg| {
                LOWERED * self.distance(PoiId::new(id), leg.transit_node) - leg.length
            };
            from_goal.iter().map(by).fold(0.0, f64::max)
        };
        // By transit node. A search meets few of them, so each waits until it is needed.
        let mut to_goal = SmallVec::<[f64; 2048]>::from_elem(f64::NAN, self.nodes.len());
        search.distance_guided([from, to], limit, |node| {
            let mut rest = 0.0;
            for (_, leader, length) in access.paths.leaders_of(node, Way::Outward) {
                let bound = &mut to_goal[leader as usize];
                if bound.is_nan() {
                    *bound = bound_to_goal(leader);
                }
                rest = if *bound - length > rest { *bound - length } else { rest };
            }
            rest
        })
    }
}

/// How a leg is chosen at each end: the two steps at the top of this module.
#[derive(Clone, Copy, PartialEq)]
enum Choice {
    InTurn,
    EveryPair,
}

impl Choice {
    /// Two legs with a low `score`, unless an end has none.
    #[inline(always)]
    fn least<'a>(
        self,
        firsts: &'a [AccessLeg],
        lasts: &'a [AccessLeg],
        score: impl Fn(&AccessLeg, &AccessLeg) -> f64,
    ) -> Option<(&'a AccessLeg, &'a AccessLeg)> {
        let best_last = |first| lasts.get(position_of_least(lasts, |last| score(first, last)));
        let first = match self {
            Self::InTurn => {
                let nearest = lasts.get(position_of_least(lasts, |last| last.length))?;
                position_of_least(firsts, |first| score(first, nearest))
            }
            Self::EveryPair => position_of_least(firsts, |first| {
                lasts.iter().map(|last| score(first, last)).fold(f64::INFINITY, f64::min)
            }),
        };
        let first = firsts.get(first)?;
        Some((first, best_last(first)?))
    }
}

impl TransitTable for ExactTable {
    #[inline]
    fn transit_nodes(&self) -> &[Place] {
        &self.nodes
    }

    fn append_path(&self, from: PoiId, to: PoiId, places: &mut Vec<Place>) -> Option<f64> {
        // A tree leads from its members to its source, so a row's own paths come out backward.
        let is_own_row = !self.is_triangular || from > to;
        let (source, member) = if is_own_row { (from, to) } else { (to, from) };
        let first = self.nodes.get(member.index())?.node()?;
        let start = places.len();
        self.trees.get(source.index())?.append_nodes(&self.space, member.index(), first, places)?;
        if is_own_row {
            places[start..].reverse();
        }
        Some(self.distance(from, to))
    }

    /// Every transit node serves as one, so there is no need of more.
    fn landmarks(&self) -> impl Iterator<Item = PoiId> {
        std::iter::empty()
    }
}

#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
struct Parts {
    space: Space,
    nodes: Vec<Place>,
    distances: Array<f32>,
    trees: Vec<PackedPathTree>,
}

#[cfg(feature = "serde")]
impl TryFrom<Parts> for ExactTable {
    type Error = &'static str;

    /// The trees are checked as they are followed.
    fn try_from(Parts { space, nodes, distances, trees }: Parts) -> Result<Self, Self::Error> {
        let is_triangular = space.is_undirected();
        let is_sound = nodes.iter().all(|&place| place.node().is_some() && space.contains(place))
            && trees.len() == nodes.len()
            && distances.len() == cell_count(nodes.len(), is_triangular);
        let table = Self { space, nodes, distances, trees, is_triangular };
        is_sound.then_some(table).ok_or("the stored table of distances is inconsistent")
    }
}
