//! A lower bound from whole groups of zones, which is enough where they are small beside the trip.
//!
//! Let α be the least of all. Take from the cost of each step α times its progress toward the goal. That
//! takes the same from every line, and leaves no step negative. Count what is left as nothing inside a
//! group, and as its least over all pairs of points between two. The shortest path over groups is then a
//! lower bound. It is close, since a good line heads for the goal as it crosses a zone.

mod corridor;
mod links;
mod outline;
mod search;

use std::sync::Arc;

use geom::{Hyperbolas, Point2, Rect, Shape};
use graph::Pool;

pub(super) use self::corridor::{Corridor, GOAL, START};
use self::links::MOST_LINKS;
pub(super) use self::links::{Core, Linker};
use self::outline::{Outlines, Stop};
use self::search::{Scratch, Search};
use super::{Best, Links, through_disc};
use crate::ZoneError;
use crate::plane::safe::Safe;
use crate::work::{Rows, Work};
use crate::zones::{Boxes, Pricing, plant};

#[derive(Debug)]
pub(super) struct Coarse {
    pub links: Links,
    outlines: Outlines,
    cores: Vec<Core>,
    boxes: Vec<Rect>,
    tree: Boxes,
    scratch: Pool<[Scratch; 2]>,
}

impl Coarse {
    /// An index that has no links yet.
    pub(super) fn new(pricing: Pricing, safe: &Safe) -> Self {
        let layout = pricing.layout;
        let outlines = Outlines::new(layout, safe);
        let groups = (0..safe.groups.len() as u32).map(|group| outlines.pieces.row(group));
        let around = |pieces: &[u32]| {
            let boxes = pieces.iter().map(|&piece| layout.shape(piece).bounds());
            Rect::around(boxes.flat_map(|rect| [rect.min, rect.max]))
        };
        let boxes: Vec<Rect> = groups.clone().filter_map(around).collect();
        Self {
            links: Arc::new(Rows::group(0, [].into_iter())),
            cores: groups.map(|pieces| Core::of(pricing, pieces)).collect(),
            tree: plant((0..).zip(boxes.iter().copied())),
            boxes,
            outlines,
            scratch: Pool::default(),
        }
    }

    pub(super) fn link(&mut self, work: &Work) -> Result<(), ZoneError> {
        let hulls = &self.outlines.hulls;
        let link = |shadows: &mut Hyperbolas, own: u32, links: &mut Vec<u32>| {
            let hull = hulls[own as usize];
            Linker { cores: &self.cores, own, hull, shadows, links, room: MOST_LINKS }
                .run(&self.tree);
        };
        self.links =
            Arc::new(work.rows("Linking zones", hulls.len(), Hyperbolas::default, link)?);
        Ok(())
    }

    pub(super) fn bytes(&self) -> usize {
        let lists = size_of_val(&self.cores[..]) + size_of_val(&self.boxes[..]);
        self.links.bytes() + self.outlines.bytes() + lists
    }

    /// Improves `best`. Unless that proves it, returns where a line under its target may go.
    pub(super) fn prove(&self, safe: &Safe, best: &mut Best) -> Option<Corridor<'_>> {
        let make = || [0; 2].map(|_| Scratch::new(self.boxes.len()));
        let pricing = best.pricing;
        let ends @ [start, goal] = best.ends;
        let least = best.least_alpha * start.distance(goal);
        let [to_start, to_goal] = safe.estimates(pricing.layout, ends);
        self.scratch.with(make, |[forward, backward]| {
            let mut search = Search::new(self, safe, best, ends, &to_goal, forward);
            let bound = search.run(best.cost - least)?;
            best.consider(self.line_through(pricing, &search.path(), search.drift()));
            let limit = best.target() - least;
            (bound < limit).then_some(())?;

            while search.run(limit).is_some() {}
            let mut back = Search::new(self, safe, best, [goal, start], &to_start, backward);
            while back.run(limit).is_some() {}
            let mut corridor = search.corridor(pricing, backward.costs(), limit);
            let path = corridor.narrow(limit)?;
            best.consider(self.line_through(pricing, &path, corridor.drift));
            if best.target() - least < limit {
                corridor.narrow(best.target() - least)?;
            }
            Some(corridor)
        })
    }

    /// A line by way of some stops.
    fn line_through(&self, pricing: Pricing, stops: &[Stop], drift: Point2) -> Vec<Point2> {
        let layout = pricing.layout;
        let pieces = |stop: Stop| stop.group.map_or(&[][..], |it| self.outlines.pieces.row(it));
        // A group's nearest point to a place beside it, which is about its foremost that way.
        let toward = |stop: Stop, way: Point2| {
            let place = stop.hull.centre + way * (3.0 * stop.hull.radius / way.length().max(1e-9));
            let nearest = pieces(stop).iter().map(|&piece| layout.shape(piece).nearest(place));
            nearest.min_by_key(|point| point.distance(place).to_bits()).unwrap_or(stop.hull.centre)
        };
        let holds = |stop: Stop, end: Stop| {
            let point = end.hull.centre;
            end.group.is_none() && pieces(stop).iter().any(|&it| layout.shape(it).contains(point))
        };
        if let [from, only, to] = *stops
            && let [piece] = *pieces(only)
            && let Shape::Disc(disc) = *layout.shape(piece)
            && !holds(only, from)
            && !holds(only, to)
            && let [from, to] = [from, to].map(|end| end.hull.centre)
            && let Some([entry, exit]) = through_disc(disc, pricing.alpha_of(piece), from, to)
        {
            return vec![from, entry, exit, to];
        }
        let mut line = vec![stops[0].hull.centre];
        for &[from, to] in stops.windows(2).filter_map(<[_]>::first_chunk) {
            if !holds(from, to) && !holds(to, from) {
                let gradient = from.way_to(to) - drift;
                line.extend([toward(from, gradient), toward(to, gradient * -1.0)]);
            }
        }
        line.push(stops[stops.len() - 1].hull.centre);
        line.dedup();
        line
    }
}
