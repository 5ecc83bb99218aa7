//! Trip planning. By the thesis's end-point rule, of all part-trips that have seen the same categories
//! and end at the same object only the shortest matters, which makes it a dynamic program. A greedy
//! trip bounds it from above, and the detour to the farthest missing category from below.

use std::collections::BTreeMap;
use std::ops::Range;

use graph::{CategoryId, PoiId};

use super::Objects;
use crate::tree::Gathering;
use crate::{Spot, TripError, VipTree};

/// The most categories of a trip in any order. Its time can double with each.
pub const MOST_CATEGORIES: usize = 14;
/// The most distances between objects that are kept, rather than measured again.
const MOST_KEPT: usize = 1 << 24;
/// A bound and the length that it bounds are rounded differently, and a tie must not be pruned.
const ROUNDING: f64 = 1.0 + 1e-9;

/// The shortest round of errands.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trip {
    /// In metres, from the start by every stop to the end.
    pub length: f64,
    /// One object of each category, in the order that they are visited.
    pub stops: Vec<PoiId>,
}

impl VipTree {
    /// The shortest trip that visits an object of each category, in any order; or `None` if there is
    /// no way. For a round trip, end at the start. A category that is repeated counts once.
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

    fn plan(
        &self,
        [from, to]: [Spot; 2],
        objects: &Objects,
        categories: &[CategoryId],
        order: Order,
    ) -> Result<Option<Trip>, TripError> {
        let objects = objects.for_tree(self);
        let candidates = |&category: &CategoryId| {
            let stop = |(id, spot)| {
                Some(Stop {
                    id,
                    spot,
                    first: self.distance(from, spot)?,
                    last: self.distance(spot, to)?,
                })
            };
            let all = Some(objects.of(Some(category))).filter(|all| !all.is_empty());
            Ok(all
                .ok_or(TripError::UnknownCategory(category))?
                .into_iter()
                .filter_map(stop)
                .collect())
        };
        let mut groups: Vec<Vec<Stop>> =
            categories.iter().map(candidates).collect::<Result<_, _>>()?;
        let Some(direct) = self.distance(from, to) else { return Ok(None) };
        if groups.is_empty() {
            return Ok(Some(Trip { length: direct, stops: Vec::new() }));
        }
        let limit = Planner::new(self, &groups, order).greedy() * ROUNDING;
        groups.iter_mut().for_each(|stops| stops.retain(|stop| stop.first + stop.last <= limit));
        Ok(Planner::new(self, &groups, order).solve(limit))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Order {
    /// A stage is a set of groups that are done, as bits.
    Any,
    /// A stage is the number that are done.
    Fixed,
}

#[derive(Clone, Copy)]
struct Stop {
    id: PoiId,
    spot: Spot,
    /// From the trip's start, and to its end.
    first: f64,
    last: f64,
}

/// From one stop: the distance to each, and for each group the least to the end by way of it.
struct Onward {
    distances: Vec<f64>,
    detours: Vec<f64>,
}

struct Planner<'a> {
    order: Order,
    stops: Vec<Stop>,
    groups: Vec<Range<usize>>,
    gathering: Gathering<'a>,
}

impl<'a> Planner<'a> {
    fn new(tree: &'a VipTree, groups: &[Vec<Stop>], order: Order) -> Self {
        let (stops, mut end) = (groups.concat(), 0);
        let groups = groups.iter().map(|group| {
            end += group.len();
            end - group.len()..end
        });
        Self {
            order,
            groups: groups.collect(),
            gathering: Gathering::new(tree, stops.iter().map(|stop| stop.spot)),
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
        let (mut distances, mut stage, mut length, mut rest) =
            (Vec::from_iter(self.stops.iter().map(|stop| stop.first)), 0, 0.0, 0.0);
        while self.moves(stage).next().is_some() {
            let choices = self
                .moves(stage)
                .flat_map(|(group, next)| self.groups[group].clone().map(move |at| (at, next)));
            let Some((at, next)) = choices
                .min_by_key(|&(at, _)| (2.0 * distances[at] + self.stops[at].last).to_bits())
            else {
                return f64::INFINITY;
            };
            (length, rest, stage) = (length + distances[at], self.stops[at].last, next);
            distances = self.gathering.distances_from(self.stops[at].spot);
        }
        length + rest
    }

    fn solve(&self, limit: f64) -> Option<Trip> {
        const START: u32 = u32::MAX;
        let count = self.stops.len();
        // For each stage and last stop: the least length, and the stop before.
        let mut stages = BTreeMap::<usize, Vec<(f64, u32)>>::new();
        let extend = |stages: &mut BTreeMap<_, _>,
                      stage: usize,
                      (length, before): (f64, u32),
                      onward: &Onward| {
            if self.missing(stage).any(|group| length + onward.detours[group] > limit) {
                return;
            }
            for (group, next) in self.moves(stage) {
                let best: &mut Vec<(f64, u32)> =
                    stages.entry(next).or_insert_with(|| vec![(f64::INFINITY, START); count]);
                for (best, leg) in best[self.groups[group].clone()]
                    .iter_mut()
                    .zip(&onward.distances[self.groups[group].clone()])
                {
                    if length + leg < best.0 {
                        *best = (length + leg, before);
                    }
                }
            }
        };
        extend(
            &mut stages,
            0,
            (0.0, START),
            &self.onward(self.stops.iter().map(|stop| stop.first).collect()),
        );

        let (mut kept, mut stage): (Vec<Option<Onward>>, _) =
            (self.stops.iter().map(|_| None).collect(), 0);
        while let Some((&next, ends)) = stages.range(stage + 1..).next() {
            stage = next;
            let is_alive = |&(at, length): &(usize, f64)| {
                length.is_finite() && length + self.stops[at].last <= limit
            };
            let ends: Vec<_> = ends.iter().map(|end| end.0).enumerate().filter(is_alive).collect();
            for (at, length) in ends.into_iter().take_while(|_| self.moves(stage).next().is_some())
            {
                let onward = kept[at].take().unwrap_or_else(|| {
                    self.onward(self.gathering.distances_from(self.stops[at].spot))
                });
                extend(&mut stages, stage, (length, at as u32), &onward);
                kept[at] = (at * count < MOST_KEPT).then_some(onward);
            }
        }

        let ends = stages.get(&stage).filter(|_| self.moves(stage).next().is_none())?;
        let total = |at: usize| ends[at].0 + self.stops[at].last;
        let mut at =
            (0..count).min_by_key(|&at| total(at).to_bits()).filter(|&at| total(at).is_finite())?;
        let mut trip = Trip { length: total(at), stops: Vec::new() };
        while let Some(stop) = self.stops.get(at) {
            trip.stops.push(stop.id);
            let group = self.groups.partition_point(|group| group.end <= at);
            at = stages[&stage][at].1 as usize;
            stage = if self.order == Order::Any { stage ^ 1 << group } else { stage - 1 };
        }
        trip.stops.reverse();
        Some(trip)
    }
}
