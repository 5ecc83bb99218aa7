//! The groups that a line under some cost may visit, and a closer bound from its turns among them.
//!
//! The first bound counts nothing for crossing a group, so a line may slip sideways there for free. Given
//! the directions in which it comes and goes, that can be charged. For any vector g no longer than the
//! group's α, the way from its entry x to its exit y costs at least g·(y − x). The first bound is that
//! with g toward the goal. Here g lies between the two directions, and the search is over links.

use geom::Point2;
use ssad::Dijkstra;

use super::outline::{Outlines, Stop};
use crate::work::Rows;

/// The positions of the query's ends among a corridor's stops.
pub(in crate::plane::preferred) const START: u32 = 0;
pub(in crate::plane::preferred) const GOAL: u32 = 1;

pub(in crate::plane::preferred) struct Corridor<'a> {
    pub(super) outlines: &'a Outlines,
    pub(super) stops: Vec<Stop>,
    /// For each stop, its least α.
    pub(super) alphas: Vec<f64>,
    /// For each stop, at most the cost from the start and to the goal, each less α times its progress.
    pub costs: Vec<[f64; 2]>,
    pub links: Vec<Link>,
    /// The least α of all, toward the goal.
    pub(super) drift: Point2,
}

/// The straight legs from one stop to another.
#[derive(Clone, Copy)]
pub(in crate::plane::preferred) struct Link {
    pub stops: [u32; 2],
    /// At most what one costs, less α times its progress.
    pub(super) cost: f64,
}

/// A link's direction, and what its cost allows for the reach of the stop at each end.
#[derive(Clone, Copy)]
struct Bearing {
    way: Point2,
    reaches: [f64; 2],
}

impl Corridor<'_> {
    /// The pieces of a stop.
    pub(in crate::plane::preferred) fn pieces(&self, stop: usize) -> &[u32] {
        self.stops[stop].group.map_or(&[], |group| self.outlines.pieces.row(group))
    }

    /// Drops what is on no path under `limit` once turns are counted. Returns the stops of the least
    /// path, if one is left.
    pub(super) fn narrow(&mut self, limit: f64) -> Option<Vec<Stop>> {
        let bearings: Vec<Bearing> = self.links.iter().map(|link| self.bearing(link)).collect();
        let behind = self.search(&bearings, START, limit);
        let behind = behind.tree();
        let arrivals =
            behind.reached().iter().filter(|&&at| self.links[at as usize].stops[1] == GOAL);
        let last = *arrivals.min_by(|&&a, &&b| behind.cost(a).total_cmp(&behind.cost(b)))?;
        let passed = behind.trail(last).map(|at| self.links[at as usize].stops[1]).chain([START]);
        let mut path: Vec<Stop> = passed.map(|stop| self.stops[stop as usize]).collect();
        path.reverse();

        let ahead = self.search(&bearings, GOAL, limit);
        self.costs[GOAL as usize + 1..].fill([f64::INFINITY; 2]);
        let mut numbers = 0..;
        self.links.retain(|link| {
            let at = numbers.next().unwrap_or_default();
            let through = [behind.cost(at), ahead.tree().cost(at)];
            let is_kept = through[0] + through[1] - link.cost < limit;
            for way in (0..2).filter(|_| is_kept) {
                let cost = &mut self.costs[link.stops[1 - way] as usize][way];
                *cost = cost.min(through[way]);
            }
            is_kept
        });
        Some(path)
    }

    fn bearing(&self, link: &Link) -> Bearing {
        let [from, to] = link.stops.map(|stop| self.stops[stop as usize]);
        let way = from.way_to(to);
        let gradient = way - self.drift;
        let reaches =
            [self.outlines.reach(from, gradient), self.outlines.reach(to, gradient * -1.0)];
        Bearing { way, reaches }
    }

    /// The least cost from one end of the query through each link, as far as `limit`.
    fn search(&self, bearings: &[Bearing], source: u32, limit: f64) -> Dijkstra<f64> {
        let near = usize::from(source == GOAL);
        let far = 1 - near;
        let by_stop = (0..).zip(&self.links).map(|(at, link)| (link.stops[near], at));
        let onward: Rows<u32> = Rows::group(self.stops.len(), by_stop);
        let mut search = Dijkstra::new(self.links.len());
        for &first in onward.row(source) {
            search.relax(first, self.links[first as usize].cost, None);
        }
        while let Some((here, cost)) = search.settle() {
            let link = self.links[here as usize];
            for &next in onward.row(link.stops[far]) {
                let Link { stops, cost: step } = self.links[next as usize];
                let room =
                    search.tree().cost(next).min(limit - self.costs[stops[far] as usize][far]);
                if cost + step >= room {
                    continue;
                }
                // A cost of 0 may have been raised to that, and so leaves nothing to add to.
                let mut turn = 0.0;
                if link.cost > 0.0 && step > 0.0 {
                    let pair = if near == 0 { [here, next] } else { [next, here] };
                    turn = self.turn(link.stops[far], pair.map(|at| bearings[at as usize]));
                }
                if cost + step + turn < room {
                    search.relax(next, cost + step + turn, Some(here));
                }
            }
        }
        search
    }

    /// What a visit costs beyond its two links.
    #[inline]
    fn turn(&self, stop: u32, [coming, going]: [Bearing; 2]) -> f64 {
        let between = coming.way + going.way;
        let pull = between * (self.alphas[stop as usize] / between.length().max(1e-9));
        let stop = self.stops[stop as usize];
        let closer = self.outlines.reach(stop, pull - coming.way)
            + self.outlines.reach(stop, going.way - pull);
        (coming.reaches[1] + going.reaches[0] - closer).max(0.0)
    }
}
