//! Trip planning: chapter 4 of the thesis, whose pruning rules (section 4.7) are run as a dynamic program.
//!
//! 1. Measure from the start to each candidate stop, and from there to the end. If there are very
//!    many, `sieve` first leaves only those that can be on the best trip.
//! 2. A greedy trip gives an upper bound. Drop the stops whose own detour is above it.
//! 3. A *stage* is the categories that have been visited. For each stage in turn, and each last stop,
//!    keep the shortest part-trip, and extend it by a stop of each category that may come next.
//! 4. Drop a part-trip if the detour to some missing category already takes it above the bound.
//!
//! What a part-trip can still do depends only on its stage and its last stop, which is the thesis's
//! end-point rule. Steps 2 and 4 drop only what is longer than a known trip. So the result is exact.

use std::collections::BTreeMap;
use std::ops::Range;

use graph::{CategoryId, PoiId};

use super::stops::{Order, ROUNDING, Stop};
use super::{Objects, sieve};
use crate::tree::Targets;
use crate::{Spot, TripError, VipTree};

/// The most categories of a trip in any order. Its time can double with each.
pub const MOST_CATEGORIES: usize = 14;
/// The most distances between objects that are kept, rather than measured again.
const MOST_KEPT: usize = 1 << 24;
/// With more candidates than this, they go through the sieve.
const FEW_CANDIDATES: usize = 500;

/// The shortest round of errands.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Trip {
    /// In metres, from the start by every stop to the end.
    pub length: f64,
    /// One object of each category, in the order that they are visited.
    pub stops: Vec<PoiId>,
}

impl VipTree {
    /// The shortest trip that visits an object of each category, in any order; or `None` if there is
    /// no way, or an end is from another venue. For a round trip, end at the start. A category that
    /// is repeated counts once. A trip stops in no room that it may not pass through.
    ///
    /// # Errors
    /// No object has one of the categories, or there are more than [`MOST_CATEGORIES`].
    pub fn trip(
        &self,
        from: Spot,
        to: Spot,
        objects: &Objects,
        categories: &[CategoryId],
    ) -> Result<Option<Trip>, TripError> {
        let mut categories = categories.to_vec();
        categories.sort_unstable();
        categories.dedup();
        if categories.len() > MOST_CATEGORIES {
            return Err(TripError::TooManyCategories(categories.len()));
        }
        self.plan([from, to], objects, &categories, Order::Any)
    }

    /// As [`trip`](Self::trip), in the order given, and with any number of categories.
    ///
    /// # Errors
    /// No object has one of the categories.
    pub fn trip_in_order(
        &self,
        from: Spot,
        to: Spot,
        objects: &Objects,
        categories: &[CategoryId],
    ) -> Result<Option<Trip>, TripError> {
        self.plan([from, to], objects, categories, Order::Fixed)
    }

    /// The shortest trip that visits one candidate of each group. An object may be in several groups,
    /// and is then a stop for each that it serves. `None` if a group has none that can be reached.
    ///
    /// # Errors
    /// In any order, there are more groups than [`MOST_CATEGORIES`].
    pub fn trip_among(
        &self,
        from: Spot,
        to: Spot,
        mut groups: Vec<Vec<(PoiId, Spot)>>,
        order: Order,
    ) -> Result<Option<Trip>, TripError> {
        if order == Order::Any && groups.len() > MOST_CATEGORIES {
            return Err(TripError::TooManyCategories(groups.len()));
        }
        let Some(direct) = self.distance(from, to) else { return Ok(None) };
        if groups.is_empty() {
            return Ok(Some(Trip { length: direct, stops: Vec::new() }));
        }
        // A stop in a restricted room would be a way through it, and no bound here allows for one.
        let can_stop_at = |spot: Spot| {
            self.venue().contains(spot)
                && self.access().crosses(&self.venue().rooms()[spot.room.index()])
        };
        groups.iter_mut().for_each(|group| group.retain(|&(_, spot)| can_stop_at(spot)));
        let mut limit = f64::INFINITY;
        if groups.iter().map(Vec::len).sum::<usize>() > FEW_CANDIDATES {
            limit = sieve::sift(self, [from, to], &mut groups, order);
        }
        let measure = |&(id, spot): &(PoiId, Spot)| {
            Some(Stop {
                id,
                spot,
                first: self.distance(from, spot)?,
                last: self.distance(spot, to)?,
            })
        };
        let mut groups: Vec<Vec<Stop>> =
            groups.iter().map(|group| group.iter().filter_map(measure).collect()).collect();
        limit = limit.min(Planner::new(self, &groups, order).greedy() * ROUNDING);
        groups.iter_mut().for_each(|stops| stops.retain(|stop| stop.first + stop.last <= limit));
        Ok(Planner::new(self, &groups, order).solve(limit))
    }

    fn plan(
        &self,
        [from, to]: [Spot; 2],
        objects: &Objects,
        categories: &[CategoryId],
        order: Order,
    ) -> Result<Option<Trip>, TripError> {
        let objects = objects.for_tree(self);
        let candidates = |&category: &CategoryId| {
            let all = Some(objects.of(Some(category))).filter(|all| !all.is_empty());
            all.ok_or(TripError::UnknownCategory(category))
        };
        self.trip_among(
            from,
            to,
            categories.iter().map(candidates).collect::<Result<_, _>>()?,
            order,
        )
    }
}

/// From one stop: the distance to each, and for each group the least to the end by way of it.
struct Onward {
    distances: Vec<f64>,
    detours: Vec<f64>,
}

/// The shortest way to some stop, at some stage.
#[derive(Clone, Copy)]
struct PartTrip {
    length: f64,
    /// The stop before, or `START`.
    before: u32,
}

const START: u32 = u32::MAX;

/// By stage, and then by last stop.
type Stages = BTreeMap<usize, Vec<PartTrip>>;

/// In any order, a stage is the set of groups that are done, as bits. In a fixed one, it is their number.
struct Planner<'a> {
    order: Order,
    stops: Vec<Stop>,
    groups: Vec<Range<usize>>,
    targets: Targets<'a>,
}

impl<'a> Planner<'a> {
    fn new(tree: &'a VipTree, groups: &[Vec<Stop>], order: Order) -> Self {
        let stops = groups.concat();
        let mut end = 0;
        let groups = groups.iter().map(|group| {
            end += group.len();
            end - group.len()..end
        });
        Self {
            order,
            groups: groups.collect(),
            targets: Targets::new(tree, stops.iter().map(|stop| stop.spot)),
            stops,
        }
    }

    /// The groups that a stage still lacks. In a fixed order, only the first may come next.
    fn missing(&self, stage: usize) -> impl Iterator<Item = usize> + use<> {
        let order = self.order;
        (0..self.groups.len()).filter(move |&group| {
            if order == Order::Any { stage >> group & 1 == 0 } else { group >= stage }
        })
    }

    /// Each group that may come next, and the stage after it.
    fn moves(&self, stage: usize) -> impl Iterator<Item = (usize, usize)> + use<> {
        let order = self.order;
        let groups = self.missing(stage).take(if order == Order::Any { usize::MAX } else { 1 });
        groups.map(move |group| {
            (group, if order == Order::Any { stage | 1 << group } else { stage + 1 })
        })
    }

    fn onward(&self, distances: Vec<f64>) -> Onward {
        let detour = |group: &Range<usize>| {
            group
                .clone()
                .map(|at| distances[at] + self.stops[at].last)
                .fold(f64::INFINITY, f64::min)
        };
        Onward { detours: self.groups.iter().map(detour).collect(), distances }
    }

    /// The length of the trip that always goes to the nearest stop that is about on the way.
    fn greedy(&self) -> f64 {
        let mut distances = Vec::from_iter(self.stops.iter().map(|stop| stop.first));
        let mut stage = 0;
        let mut length = 0.0;
        let mut rest = 0.0;
        while self.moves(stage).next().is_some() {
            let choices = self
                .moves(stage)
                .flat_map(|(group, next)| self.groups[group].clone().map(move |at| (at, next)));
            let Some((at, next)) = choices
                .min_by_key(|&(at, _)| (2.0 * distances[at] + self.stops[at].last).to_bits())
            else {
                return f64::INFINITY;
            };
            length += distances[at];
            rest = self.stops[at].last;
            stage = next;
            distances = self.targets.distances_from(self.stops[at].spot);
        }
        length + rest
    }

    /// The shortest trip, which must be no longer than `limit`.
    fn solve(&self, limit: f64) -> Option<Trip> {
        let count = self.stops.len();
        let mut stages = Stages::new();
        let from_start = self.onward(self.stops.iter().map(|stop| stop.first).collect());
        self.extend(&mut stages, 0, PartTrip { length: 0.0, before: START }, &from_start, limit);

        let mut kept: Vec<Option<Onward>> = self.stops.iter().map(|_| None).collect();
        let mut stage = 0;
        // A move leads to a stage of a higher number, so each is final when its turn comes.
        while let Some((&next, ends)) = stages.range(stage + 1..).next() {
            stage = next;
            if self.moves(stage).next().is_none() {
                return self.trace(&stages, stage);
            }
            let is_alive = |&(at, length): &(usize, f64)| {
                length.is_finite() && length + self.stops[at].last <= limit
            };
            let lengths = ends.iter().map(|end| end.length).enumerate();
            for (at, length) in Vec::from_iter(lengths.filter(is_alive)) {
                let measure = || self.onward(self.targets.distances_from(self.stops[at].spot));
                let onward = kept[at].take().unwrap_or_else(measure);
                self.extend(
                    &mut stages,
                    stage,
                    PartTrip { length, before: at as u32 },
                    &onward,
                    limit,
                );
                kept[at] = (at * count < MOST_KEPT).then_some(onward);
            }
        }
        None
    }

    /// Offers a part-trip to every stop that may come next. `so_far.before` is where it now ends.
    fn extend(
        &self,
        stages: &mut Stages,
        stage: usize,
        so_far: PartTrip,
        onward: &Onward,
        limit: f64,
    ) {
        if self.missing(stage).any(|group| so_far.length + onward.detours[group] > limit) {
            return;
        }
        let unreached = PartTrip { length: f64::INFINITY, before: START };
        for (group, next) in self.moves(stage) {
            let ends = stages.entry(next).or_insert_with(|| vec![unreached; self.stops.len()]);
            let stops = self.groups[group].clone();
            for (best, leg) in ends[stops.clone()].iter_mut().zip(&onward.distances[stops]) {
                let length = so_far.length + leg;
                if length < best.length {
                    *best = PartTrip { length, ..so_far };
                }
            }
        }
    }

    /// The best whole trip, read backward from the last stage.
    fn trace(&self, stages: &Stages, mut stage: usize) -> Option<Trip> {
        let ends = &stages[&stage];
        let total = |at: usize| ends[at].length + self.stops[at].last;
        let best = (0..ends.len()).min_by_key(|&at| total(at).to_bits());
        let mut at = best.filter(|&at| total(at).is_finite())?;
        let mut trip = Trip { length: total(at), stops: Vec::new() };
        while let Some(stop) = self.stops.get(at) {
            trip.stops.push(stop.id);
            let group = self.groups.partition_point(|group| group.end <= at);
            at = stages[&stage][at].before as usize;
            stage = if self.order == Order::Any { stage ^ 1 << group } else { stage - 1 };
        }
        trip.stops.reverse();
        Some(trip)
    }
}
