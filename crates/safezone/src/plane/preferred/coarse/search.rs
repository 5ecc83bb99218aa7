//! A* over the groups. Each cost here is less the least α times the progress toward the goal.

use geom::{Hyperbolas, Point2};
use ssad::{AStar, PathTree};

use super::Coarse;
use super::corridor::{Corridor, GOAL, Link, START};
use super::links::{Linker, MOST_LINKS};
use super::outline::Stop;
use crate::NONE;
use crate::plane::preferred::Best;
use crate::plane::safe::Safe;
use crate::zones::{Pricing, envelope};

/// One thread's memory for a search.
pub(super) struct Scratch {
    /// Over the groups, and then the goal.
    search: AStar<f64>,
    shadows: Hyperbolas,
    first_links: Vec<u32>,
}

impl Scratch {
    pub(super) fn new(groups: usize) -> Self {
        let search = AStar::new(groups + 1);
        Self { search, shadows: Hyperbolas::default(), first_links: Vec::new() }
    }

    pub(super) fn costs(&self) -> &PathTree<f64> {
        self.search.tree()
    }
}

pub(super) struct Search<'i, 'a, E> {
    index: &'i Coarse,
    scratch: &'a mut Scratch,
    ends: [Stop; 2],
    /// The group that each end is in.
    homes: [Option<u32>; 2],
    alpha: f64,
    /// From the start toward the goal, of length 1.
    heading: Point2,
    /// At most the distance outside zones from a group to the goal.
    outside: &'a E,
    is_started: bool,
}

impl<'i, 'a, E: Fn(u32) -> f64> Search<'i, 'a, E> {
    pub(super) fn new(
        index: &'i Coarse,
        safe: &Safe,
        best: &Best,
        ends: [Point2; 2],
        outside: &'a E,
        scratch: &'a mut Scratch,
    ) -> Self {
        let home = |end| best.pricing.layout.pieces_at(end).next().map(|it| safe.groups.of(it));
        let homes = ends.map(home);
        let ends = ends.map(Stop::end);
        let heading = ends[0].way_to(ends[1]);
        let alpha = best.least_alpha;
        scratch.search.clear();
        Self { index, scratch, ends, homes, alpha, heading, outside, is_started: false }
    }

    pub(super) fn drift(&self) -> Point2 {
        self.heading * self.alpha
    }

    fn goal(&self) -> u32 {
        self.index.boxes.len() as u32
    }

    #[inline]
    fn stop(&self, node: u32) -> Stop {
        if node == self.goal() { self.ends[1] } else { self.index.outlines.stop(node) }
    }

    /// Goes on to the goal and returns its cost, unless nothing is left under `limit`.
    pub(super) fn run(&mut self, limit: f64) -> Option<f64> {
        if !std::mem::replace(&mut self.is_started, true) {
            self.start(limit);
        }
        loop {
            let here = self.scratch.search.settle().filter(|here| here.key < limit)?;
            if here.node == self.goal() {
                return Some(here.cost);
            }
            let links = self.index.links.row(here.node);
            self.leave(self.stop(here.node), here.cost, links, limit);
        }
    }

    fn start(&mut self, limit: f64) {
        if let Some(home) = self.homes[0] {
            self.scratch.search.relax(home, 0.0, None, || Some(0.0));
            return;
        }
        let mut links = std::mem::take(&mut self.scratch.first_links);
        links.clear();
        let hull = self.ends[0].hull;
        let shadows = &mut self.scratch.shadows;
        let cores = &self.index.cores;
        Linker { cores, own: NONE, hull, shadows, links: &mut links, room: MOST_LINKS }
            .run(&self.index.tree);
        self.leave(self.ends[0], 0.0, &links, limit);
        self.scratch.first_links = links;
    }

    /// Offers the ways on from a stop.
    #[inline]
    fn leave(&mut self, from: Stop, cost: f64, links: &[u32], limit: f64) {
        if let Some(step) = self.last_step(from) {
            let key = cost + step;
            self.scratch.search.relax(self.goal(), key, from.group, || Some(key));
        }
        if links.last() != Some(&NONE) {
            return links.iter().for_each(|&to| self.offer(from, cost, to, limit));
        }
        // The list was cut short, so every group that the rest of the limit can reach is tried.
        let range = (limit - cost) / (1.0 - self.alpha);
        let index = self.index;
        let around = envelope(from.hull.bounds().grown(range));
        for leaf in index.tree.locate_in_envelope_intersecting(around) {
            self.offer(from, cost, leaf.data, limit);
        }
    }

    /// The cost from a stop to the goal, unless that is inside another group.
    #[inline]
    fn last_step(&self, from: Stop) -> Option<f64> {
        match self.homes[1] {
            None => Some(self.step(from, self.ends[1], f64::INFINITY)),
            home => (from.group == home).then_some(0.0),
        }
    }

    /// The least that a straight step between two stops can cost, or anything that is at least `enough`.
    #[inline]
    fn step(&self, from: Stop, to: Stop, enough: f64) -> f64 {
        // A step is at least as long as its shadow on the line between the centres.
        let gradient = from.way_to(to) - self.drift();
        let between_centres = gradient.dot(to.hull.centre - from.hull.centre);
        if between_centres - gradient.length() * (from.hull.radius + to.hull.radius) >= enough {
            return f64::INFINITY;
        }
        let outlines = &self.index.outlines;
        let reaches = outlines.reach(from, gradient) + outlines.reach(to, gradient * -1.0);
        (between_centres - reaches).max(0.0)
    }

    #[inline]
    fn offer(&mut self, from: Stop, cost: f64, group: u32, limit: f64) {
        let known = self.scratch.search.tree().cost(group);
        if known <= cost {
            return;
        }
        let to = self.index.outlines.stop(group);
        let cost = cost + self.step(from, to, known - cost);
        if cost < known {
            let key = cost + self.estimate(to, group);
            self.scratch.search.relax(group, cost, from.group, || (key < limit).then_some(key));
        }
    }

    /// At most what the rest costs: α for each metre that is no progress, and the remainder of the
    /// price for each metre outside.
    #[inline]
    fn estimate(&self, from: Stop, group: u32) -> f64 {
        let gradient = from.way_to(self.ends[1]) - self.heading;
        let at_centre = gradient.dot(self.ends[1].hull.centre - from.hull.centre);
        let aside = (at_centre - from.hull.radius * gradient.length()).max(0.0);
        self.alpha * aside + (1.0 - self.alpha) * (self.outside)(group)
    }

    /// The stops of the path that has reached the goal.
    pub(super) fn path(&self) -> Vec<Stop> {
        let nodes = self.scratch.search.tree().trail(self.goal());
        let mut stops: Vec<Stop> =
            nodes.map(|node| self.stop(node)).chain([self.ends[0]]).collect();
        stops.reverse();
        stops
    }

    /// The groups and links that are on a path under `limit`, given the costs of a search from the goal.
    pub(super) fn corridor(
        &self,
        pricing: Pricing,
        ahead: &PathTree<f64>,
        limit: f64,
    ) -> Corridor<'i> {
        let outlines = &self.index.outlines;
        let behind = self.scratch.search.tree();
        let mut groups = behind.reached().to_vec();
        groups.retain(|&it| it != self.goal() && behind.cost(it) + ahead.cost(it) < limit);
        groups.sort_unstable();
        let first = GOAL + 1;
        let position = |group: u32| groups.binary_search(&group).ok().map(|at| first + at as u32);
        let of_groups = groups.iter().map(|&group| outlines.stop(group));
        let stops: Vec<Stop> = self.ends.into_iter().chain(of_groups).collect();

        let mut links = Vec::new();
        for (from, &stop) in (0..).zip(&stops).filter(|it| it.0 != GOAL) {
            let before = stop.group.map_or(0.0, |group| behind.cost(group));
            let last = self.last_step(stop).filter(|step| before + step < limit);
            links.extend(last.map(|cost| Link { stops: [from, GOAL], cost }));
            let listed = match (stop.group, self.homes[0]) {
                (Some(group), _) => self.index.links.row(group),
                (None, None) => &self.scratch.first_links,
                (None, Some(home)) => {
                    links.extend(position(home).map(|to| Link { stops: [START, to], cost: 0.0 }));
                    continue;
                }
            };
            let others = if listed.last() == Some(&NONE) { &groups } else { listed };
            for &other in others.iter().filter(|&&other| Some(other) != stop.group) {
                let room = limit - before - ahead.cost(other);
                let cost =
                    if room > 0.0 { self.step(stop, outlines.stop(other), room) } else { room };
                if cost < room {
                    links.extend(position(other).map(|to| Link { stops: [from, to], cost }));
                }
            }
        }
        let least_alpha = |stop: &Stop| {
            let pieces = stop.group.map_or(&[][..], |group| outlines.pieces.row(group));
            pieces.iter().map(|&piece| pricing.alpha_of(piece)).fold(1.0, f64::min)
        };
        let costs =
            |stop: &Stop| stop.group.map_or([0.0; 2], |it| [behind.cost(it), ahead.cost(it)]);
        Corridor {
            outlines,
            alphas: stops.iter().map(least_alpha).collect(),
            costs: stops.iter().map(costs).collect(),
            stops,
            links,
            drift: self.drift(),
        }
    }
}
