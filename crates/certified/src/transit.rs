//! Paths in three parts, as in transit-node routing.
//!
//! A few places are *transit nodes*, and a [`TransitTable`] answers between them. Every node keeps
//! an *access path* to one transit node of each group. A route is an access path from the start, a
//! path of the table, and an access path to the goal.
//!
//! A query tightens its certificate in these steps, and stops as soon as it holds:
//!
//! 1. Try the two access paths that lead most directly toward the other end, for a short route.
//! 2. Take the lower bound that the layers give by themselves.
//! 3. Try the two that lead most directly away from the other end, for a high lower bound.
//! 4. Try the next most direct pairs, a few times.
//!
//! Unlike in transit-node routing, a shortest path need not pass any transit node. Every route is a
//! real path, so its length is an upper bound. And if access paths of lengths `a` and `b` end at
//! transit nodes that are at least `t` apart, the triangle inequality puts the ends at least
//! `t − a − b` apart. Neither bound depends on which pairs were tried.

use std::sync::Arc;

use graph::{NodeId, Place, PoiId, Space};
use smallvec::SmallVec;

use crate::sampling::{rough_distance, rough_position};
use crate::{
    Bounds, BuildError, BuildSettings, Certificate, LeaderPaths, LeaderTable, StoredLayers,
};

/// Layers that each have one transit node on the rim as leader, and so bound far pairs from below.
const LANDMARKS: usize = 4;
/// The share of ε that paths between transit nodes may use up.
const TABLE_SHARE: f64 = 0.5;
/// A finer ε between transit nodes costs much and certifies few more pairs.
const FINEST_EPSILON: f64 = 0.02;
/// The pairs of access paths toward the other end that a query tries before it searches.
const TRIES: usize = 4;

/// An oracle between a few places, the *transit nodes*, whose ids are their positions in a list.
pub trait TransitTable {
    /// The transit nodes, by id.
    fn transit_nodes(&self) -> &[Place];

    /// A lower bound on the distance, and the length of the table's own path. Both are infinite if
    /// there is none.
    fn bounds(&self, from: PoiId, to: PoiId) -> Bounds;

    /// Adds the places of the table's path, both ends included, and returns its length.
    fn append_path(&self, from: PoiId, to: PoiId, places: &mut Vec<Place>) -> Option<f64>;

    /// Transit nodes that make good landmarks, the best first: far apart, and on the rim.
    fn landmarks(&self) -> impl Iterator<Item = PoiId>;
}

/// Which [`AccessPaths`] to store. It comes first, since their memory limits that of the table.
#[derive(Clone, Debug)]
pub struct AccessPlan {
    groups: Vec<Vec<u32>>,
    landmarks: usize,
}

impl AccessPlan {
    /// Each node will keep a path to the nearest of each of `groups`, whose members are the numbers
    /// of transit nodes, and to a few landmarks.
    pub fn new(groups: &[Vec<u32>]) -> Self {
        let layers = groups.iter().flat_map(|group| group.chunks(LeaderTable::MOST_LEADERS));
        let groups: Vec<Vec<u32>> = layers.map(Vec::from).collect();
        // A group of one is a landmark already.
        let landmarks = if groups.iter().all(|group| group.len() == 1) { 0 } else { LANDMARKS };
        Self { groups, landmarks }
    }

    /// The settings for the [`TransitTable`]: a finer ε, which leaves room for the detours of the
    /// access paths, and the memory that those do not need.
    pub fn table_settings<'a>(&self, settings: &BuildSettings<'a>) -> BuildSettings<'a> {
        let layers = self.groups.len() + self.landmarks;
        let access_bytes = LeaderPaths::build_bytes(&settings.space, layers);
        BuildSettings {
            epsilon: (TABLE_SHARE * settings.epsilon).max(FINEST_EPSILON),
            reserved: settings.reserved.saturating_add(access_bytes),
            ..settings.clone()
        }
    }
}

/// Exact paths from every node to a few transit nodes, and the query that joins two of them through
/// a [`TransitTable`]. It is cheap to clone.
///
/// Each method must be given the table that the paths were built for, and may panic with another.
#[derive(Clone, Debug)]
pub struct AccessPaths {
    paths: LeaderPaths,
    /// Roughly where each transit node is.
    positions: Arc<[[f32; 3]]>,
}

/// Names a stored path through two transit nodes: see [`AccessPaths::trace`].
#[derive(Clone, Copy, Debug)]
pub struct TransitRoute {
    first: Leg,
    last: Leg,
}

/// An access path of one end of a query.
#[derive(Clone, Copy, Debug)]
struct Leg {
    transit_node: PoiId,
    length: f64,
    /// A guess at the distance from the transit node to the query's other end.
    rest: f64,
    /// The layer, and the number of the node that it starts from. `None` if the end is the transit
    /// node itself.
    start: Option<(u32, u32)>,
}

type Legs = SmallVec<[Leg; 64]>;

impl AccessPaths {
    /// Searches the whole space once for each group and landmark of `plan`, on rayon's threads.
    ///
    /// # Errors
    /// As [`LeaderPaths::build`].
    ///
    /// # Panics
    /// If the plan names a transit node that the table lacks.
    pub fn build(
        settings: &BuildSettings<'_>,
        plan: AccessPlan,
        table: &impl TransitTable,
    ) -> Result<Self, BuildError> {
        let mut layers = plan.groups;
        layers.extend(table.landmarks().take(plan.landmarks).map(|id| vec![id.get()]));
        let transit_nodes = table.transit_nodes();
        let paths = LeaderPaths::build(settings, layers, |id| transit_nodes[id as usize])?;
        Ok(Self::assemble(paths, transit_nodes))
    }

    /// Takes back what [`stored`](Self::stored) gave. `None` if it does not fit the space or table.
    pub fn open(
        space: &Space,
        stored: Arc<StoredLayers>,
        table: &impl TransitTable,
    ) -> Option<Self> {
        let transit_nodes = table.transit_nodes();
        let paths = LeaderPaths::open(space, stored, |id| (id as usize) < transit_nodes.len())?;
        Some(Self::assemble(paths, transit_nodes))
    }

    fn assemble(paths: LeaderPaths, transit_nodes: &[Place]) -> Self {
        let position = |&place: &Place| rough_position(paths.space(), place);
        let positions = transit_nodes.iter().map(position).collect();
        Self { paths, positions }
    }

    /// The part that must be stored.
    pub fn stored(&self) -> Arc<StoredLayers> {
        self.paths.stored()
    }

    /// The memory that the paths hold.
    pub fn size_in_bytes(&self) -> usize {
        size_of_val(&*self.positions) + self.paths.size_in_bytes()
    }

    /// Bounds the distance between two places of the space that are not inside one face. It stops
    /// as soon as the bounds are within 1+ε, and after a few look-ups in any case.
    pub fn between(
        &self,
        table: &impl TransitTable,
        from: Place,
        to: Place,
        epsilon: f64,
    ) -> Certificate<TransitRoute> {
        let mut firsts = Legs::new();
        let mut lasts = Legs::new();
        self.find_legs(from, to, &mut firsts);
        self.find_legs(to, from, &mut lasts);
        self.join(table, [from, to], &mut firsts, &mut lasts, epsilon)
    }

    /// As [`between`](Self::between), to a transit node, which needs no access path.
    ///
    /// # Panics
    /// If the table has no such transit node.
    pub fn to_transit_node(
        &self,
        table: &impl TransitTable,
        from: Place,
        goal: PoiId,
        epsilon: f64,
    ) -> Certificate<TransitRoute> {
        let to = table.transit_nodes()[goal.index()];
        let mut firsts = Legs::new();
        self.find_legs(from, to, &mut firsts);
        let last = Leg { transit_node: goal, length: 0.0, rest: 0.0, start: None };
        self.join(table, [from, to], &mut firsts, &mut [last], epsilon)
    }

    /// Adds the places of a route. `None` only if the data is corrupt.
    pub fn trace(
        &self,
        table: &impl TransitTable,
        TransitRoute { first, last }: TransitRoute,
        places: &mut Vec<Place>,
    ) -> Option<()> {
        let place_of = |leg: Leg| table.transit_nodes()[leg.transit_node.index()];
        if let Some((layer, node)) = first.start {
            self.paths.append_to_leader(
                layer as usize,
                NodeId::new(node),
                place_of(first),
                places,
            )?;
        }
        table.append_path(first.transit_node, last.transit_node, places)?;
        if let Some((layer, node)) = last.start {
            self.paths.append_from_leader(
                layer as usize,
                place_of(last),
                NodeId::new(node),
                places,
            )?;
        }
        Some(())
    }

    /// Adds the access paths of `end`, for a query whose other end is `other`.
    fn find_legs(&self, end: Place, other: Place, legs: &mut Legs) {
        let space = self.paths.space();
        let other = rough_position(space, other);
        for &(node, to_node) in &space.anchors(end) {
            self.paths.leaders_of(node).for_each(|(layer, leader, to_leader)| {
                legs.push(Leg {
                    transit_node: PoiId::new(leader),
                    length: to_node + to_leader,
                    rest: rough_distance(space, self.positions[leader as usize], other).into(),
                    start: Some((layer as u32, node.get())),
                });
            });
        }
    }

    /// The steps at the top of this module.
    #[inline]
    fn join(
        &self,
        table: &impl TransitTable,
        [from, to]: [Place; 2],
        firsts: &mut [Leg],
        lasts: &mut [Leg],
        epsilon: f64,
    ) -> Certificate<TransitRoute> {
        let mut certificate = Certificate::at_least(self.paths.space().lower_bound(from, to));
        try_route(table, next_toward(firsts, 0), next_toward(lasts, 0), &mut certificate);
        if certificate.holds(epsilon) {
            return certificate;
        }

        // The first route is seldom far off, so it is the lower bound that most likely falls short.
        certificate.raise(self.paths.lower_bound(from, to));
        if certificate.holds(epsilon) {
            return certificate;
        }

        // Transit nodes behind both ends have the pair nearly on their own shortest path, which is
        // when the triangle inequality is tight.
        try_route(table, most_away(firsts), most_away(lasts), &mut certificate);

        for tried in 1..TRIES {
            if certificate.holds(epsilon) {
                break;
            }
            try_route(
                table,
                next_toward(firsts, tried),
                next_toward(lasts, tried),
                &mut certificate,
            );
        }
        certificate
    }
}

/// Tightens both bounds by the route through two access paths, if each end has one.
#[inline(always)]
fn try_route(
    table: &impl TransitTable,
    first: Option<Leg>,
    last: Option<Leg>,
    certificate: &mut Certificate<TransitRoute>,
) {
    let (Some(first), Some(last)) = (first, last) else { return };
    let middle = table.bounds(first.transit_node, last.transit_node);
    // Stored lengths are rounded up, which is the safe way for both bounds.
    certificate.raise(middle.lower - first.length - last.length);
    certificate.offer(first.length + middle.upper + last.length, TransitRoute { first, last });
}

/// The most direct leg toward the other end after the first `tried`, which it is moved to join. If
/// none is left, the best of all.
#[inline]
fn next_toward(legs: &mut [Leg], tried: usize) -> Option<Leg> {
    if tried >= legs.len() {
        return legs.first().copied();
    }
    let best = tried + position_of_least(&legs[tried..], |leg| leg.length + leg.rest);
    legs.swap(tried, best);
    Some(legs[tried])
}

/// The leg whose transit node lies most directly behind its end.
#[inline]
fn most_away(legs: &[Leg]) -> Option<Leg> {
    legs.get(position_of_least(legs, |leg| leg.length - leg.rest)).copied()
}

/// The first leg with the least key, or 0. The keys are in no order, so a branch would mispredict.
#[inline]
fn position_of_least(legs: &[Leg], key: impl Fn(&Leg) -> f64) -> usize {
    let mut best = 0;
    let mut least = f64::INFINITY;
    for (position, key) in legs.iter().map(key).enumerate() {
        let is_better = key < least;
        best = std::hint::select_unpredictable(is_better, position, best);
        least = std::hint::select_unpredictable(is_better, key, least);
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;

    fn legs(lengths_and_rests: &[(f64, f64)]) -> Vec<Leg> {
        let leg =
            |(id, &(length, rest))| Leg { transit_node: PoiId::new(id), length, rest, start: None };
        (0..).zip(lengths_and_rests).map(leg).collect()
    }

    #[test]
    fn legs_are_tried_from_the_most_direct_and_then_the_best_repeats() {
        let mut legs = legs(&[(5.0, 105.0), (9.0, 92.0), (2.0, 101.0)]);
        assert_eq!(most_away(&legs).unwrap().transit_node.get(), 0);
        let order =
            [0, 1, 2, 3].map(|tried| next_toward(&mut legs, tried).unwrap().transit_node.get());
        assert_eq!(order, [1, 2, 0, 1]);
        assert!(next_toward(&mut [], 0).is_none() && most_away(&[]).is_none());
    }

    #[test]
    fn a_group_too_large_for_one_layer_is_split() {
        let plan = AccessPlan::new(&[(0..=LeaderTable::MOST_LEADERS as u32).collect()]);
        assert!(plan.groups.iter().map(Vec::len).eq([LeaderTable::MOST_LEADERS, 1]));
        assert_eq!(AccessPlan::new(&[vec![0], vec![1]]).landmarks, 0);
    }
}
