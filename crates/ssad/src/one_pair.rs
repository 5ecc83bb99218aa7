//! The goal-directed search for one pair.
//!
//! Like A*, it expands only nodes whose distance plus a lower bound on the rest is small. Unlike
//! A*, it takes them in order of distance, which keeps the wave's cheap rounds.
//!
//! 1. Set a bound a little above the straight line.
//! 2. Run the wave, and put off each node whose distance plus the rest is over the bound.
//! 3. If the goal was reached within the bound, stop. Otherwise raise the bound, open the nodes that
//!    were put off, and go back to step 2.
//!
//! Every path through a node that was put off is longer than the bound. So a path within the bound
//! is the shortest of all.

use graph::{NodeId, Path, Place, Space};

use crate::Search;

/// The first bound allows for a path this share longer than its lower bound.
const FIRST_SLACK: f64 = 0.02;
/// Each bound has between these multiples of the last one's slack.
const GROWTH: (f64, f64) = (1.3, 4.0);
/// A bound and a path's length are rounded differently, and a tie must not close the only way.
const TIE: f64 = 1.0 + 1e-12;

impl Search {
    /// The exact distance between two places, or `None` if no path joins them.
    pub fn distance(&mut self, from: impl Into<Place>, to: impl Into<Place>) -> Option<f64> {
        self.distance_within(from, to, f64::INFINITY)
    }

    /// A shortest path between two places, or `None` if there is none.
    pub fn path(&mut self, from: impl Into<Place>, to: impl Into<Place>) -> Option<Path> {
        self.path_within(from, to, f64::INFINITY)
    }

    /// As [`path`](Self::path), giving up on paths longer than `limit` metres.
    pub fn path_within(
        &mut self,
        from: impl Into<Place>,
        to: impl Into<Place>,
        limit: f64,
    ) -> Option<Path> {
        let to = to.into();
        self.distance_within(from, to, limit).map(|_| self.trace(to))
    }

    /// As [`distance`](Self::distance), giving up on paths longer than `limit` metres.
    pub fn distance_within(
        &mut self,
        from: impl Into<Place>,
        to: impl Into<Place>,
        limit: f64,
    ) -> Option<f64> {
        let from = from.into();
        let to = to.into();
        if !(self.space.contains(from) && self.space.contains(to) && limit >= 0.0) {
            return None;
        }
        self.restart([from]);
        let least = self.space.lower_bound(from, to);
        let space = self.space.clone();
        let goal_point = space.metric_points().zip(space.metric_position(to));
        match (space.costs(), space.stencil().zip(to.node()), goal_point) {
            (None, Some((stencil, goal)), _) => {
                self.approach(to, least, limit, |node| stencil.lower_bound(node, goal.get()));
            }
            (None, _, Some((points, goal))) => {
                self.approach(to, least, limit, |node| points[node as usize].distance(goal));
            }
            (Some(costs), Some((stencil, goal)), _) if is_floor_close(&space) => {
                self.approach(to, least, limit, |node| {
                    let [run, rise] = stencil.run_and_rise(node, goal.get());
                    costs.least_cost(run, rise)
                })
            }
            (Some(_), ..) if is_floor_close(&space) => {
                self.approach(to, least, limit, |node| {
                    space.lower_bound(NodeId::new(node).into(), to)
                });
            }
            _ => {
                while self.wave.front() < self.arrival(to).distance && self.wave.front() <= limit {
                    self.wave.advance(&space);
                }
            }
        }
        Some(self.arrival(to).distance)
            .filter(|&distance| distance <= limit && distance.is_finite())
    }

    /// As [`distance_within`](Self::distance_within), for a caller who knows better than the straight
    /// line. `rest` gives a length that no path from a node to `to` is below.
    ///
    /// It visits each node whose distance plus the rest is within `limit`, so that should be tight.
    pub fn distance_guided(
        &mut self,
        [from, to]: [Place; 2],
        limit: f64,
        mut rest: impl FnMut(NodeId) -> f64,
    ) -> Option<f64> {
        if !(self.space.contains(from) && self.space.contains(to)) {
            return None;
        }
        self.restart([from]);
        let mut best = self.arrival(to).distance;
        while self.wave.front() < best {
            let allowed = limit.min(best) * TIE;
            let admit = |node, distance| distance + rest(NodeId::new(node)) <= allowed;
            self.wave.advance_where(&self.space, admit);
            best = self.arrival(to).distance;
        }
        Some(best).filter(|&distance| distance <= limit && distance.is_finite())
    }

    /// The path that the last search for one pair found to `to`, if it gave a distance.
    pub fn last_path(&self, to: Place) -> Option<Path> {
        self.arrival(to).distance.is_finite().then(|| self.trace(to))
    }

    /// Settles `goal` if it is within `limit`. `rest` bounds the distance from a node to the goal
    /// from below, and is `least` at the start.
    fn approach(&mut self, goal: Place, least: f64, limit: f64, rest: impl Fn(u32) -> f64) {
        let mut slack = FIRST_SLACK * least + self.wave.band_width();
        let mut least_rest = least;
        self.deferred.clear();
        let mut bound = (least + slack).min(limit);
        loop {
            let mut best = self.arrival(goal).distance;
            while self.wave.front() < best {
                let allowed = bound.min(best) * TIE;
                self.wave.advance_where(&self.space, |node, distance| {
                    let rest = rest(node);
                    least_rest = least_rest.min(rest);
                    let is_admitted = distance + rest <= allowed;
                    if !is_admitted {
                        self.deferred.push(node);
                    }
                    is_admitted
                });
                best = self.arrival(goal).distance;
            }
            if best <= bound || bound >= limit || self.deferred.is_empty() {
                return;
            }

            // The slack so far bought this share of the way, so guess what the whole will take.
            let share = 1.0 - least_rest / least;
            let total = |&node: &u32| self.wave.distances()[node as usize] + rest(node);
            slack *= if share > 0.0 { share.recip().clamp(GROWTH.0, GROWTH.1) } else { GROWTH.1 };
            let next = self.deferred.iter().map(total).fold(f64::INFINITY, f64::min);
            slack = slack.max(next - least);
            bound = (least + slack).max(next).min(limit).min(best);
            self.wave.reopen(&mut self.deferred);
        }
    }
}

/// Whether a typical step costs little more than its lower bound. Otherwise the bound prunes too little
/// to pay for itself, and the plain wave is quicker.
fn is_floor_close(space: &Space) -> bool {
    const CLOSE: f64 = 1.15;
    let floor =
        space.costs().map_or(0.0, |costs| costs.least_cost(space.ground().short_arc(), 0.0));
    space.short_arc() <= CLOSE * floor
}
