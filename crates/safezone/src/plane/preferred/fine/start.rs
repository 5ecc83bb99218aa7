//! The first graph: the sites of the corridor's groups, and the pairs of them that a leg may join.

use std::collections::HashMap;
use std::ops::Range;

use rayon::prelude::*;

use super::graph::{Bounds, Bundle, Graph};
use super::rims::Rims;
use super::site::{Role, Site};
use crate::plane::preferred::Best;
use crate::plane::preferred::coarse::{Corridor, GOAL, START};

/// A group of more sites than this is a crowd, whose pieces are joined only to those that they see.
const CROWD: usize = 800;

impl<'a, 'b> Graph<'a, 'b> {
    pub(super) fn new(best: &'b mut Best<'a>, corridor: &'b Corridor, rims: &Rims) -> Self {
        let pricing = best.pricing;
        let sites = best.ends.map(|end| Site::end(pricing, end)).into();
        let bounds = vec![Bounds::default(); 2];
        let mut graph =
            Self { pricing, best, corridor, sites, bounds, legs: vec![], has_short_legs: false };
        // The ends are never split or dropped, so they keep the numbers that they have as stops.
        let mut rows = vec![START..START + 1, GOAL..GOAL + 1];
        rows.extend((rows.len()..corridor.costs.len()).map(|stop| graph.add_rims(rims, stop)));
        let bundles = graph.first_bundles(rims, &rows);
        graph.join(&bundles);
        graph
    }

    /// Adds the sites of a group, and returns their numbers.
    fn add_rims(&mut self, rims: &Rims, stop: usize) -> Range<u32> {
        let first = self.sites.len() as u32;
        let is_on_the_way = !self.corridor.costs[stop].contains(&f64::INFINITY);
        for &piece in self.corridor.pieces(stop).iter().filter(|_| is_on_the_way) {
            let bounds = self.pricing.layout.shape(piece).bounds();
            let gaps = self.best.ends.map(|end| bounds.nearest(end).distance(end));
            if self.best.least_alpha * (gaps[0] + gaps[1]) < self.target() {
                for site in rims.sites(self.pricing, piece).iter() {
                    self.add(site, Role::Any, Bounds { stop, ..Bounds::default() });
                }
            }
        }
        first..self.sites.len() as u32
    }

    /// Every pair of sites that a leg may join, given the sites of each stop.
    fn first_bundles(&self, rims: &Rims, rows: &[Range<u32>]) -> Vec<Bundle> {
        let bundle = |from: &Range<u32>, to: &Range<u32>| Bundle {
            from: from.clone(),
            to: to.clone(),
            alpha: 0.0,
        };
        let on_rims = GOAL + 1..self.sites.len() as u32;
        // The ends are joined to all, since one that is in a zone has no links of its own.
        let mut bundles = vec![bundle(&rows[0], &(GOAL..on_rims.end)), bundle(&on_rims, &rows[1])];
        let between_groups = self.corridor.links.iter().map(|link| link.stops);
        let links = between_groups.filter(|&[from, to]| from != START && to != GOAL);
        let links: Vec<_> = links.chain((GOAL + 1..rows.len() as u32).map(|it| [it; 2])).collect();
        let mut is_by_a_crowd = vec![false; rows.len()];
        for &[from, to] in &links {
            is_by_a_crowd[from as usize] |= rows[to as usize].len() > CROWD;
        }
        let plain = links.iter().filter(|link| !is_by_a_crowd[link[0] as usize]);
        bundles.extend(plain.map(|&[from, to]| bundle(&rows[from as usize], &rows[to as usize])));

        let mut of_piece = HashMap::<u32, Range<u32>>::new();
        let mut pieces = Vec::new();
        for site in on_rims.clone().filter(|_| is_by_a_crowd.contains(&true)) {
            let Some(piece) = self.sites[site as usize].piece else { continue };
            let sites = of_piece.entry(piece).or_insert(site..site);
            if sites.start == site && is_by_a_crowd[self.bounds[site as usize].stop] {
                pieces.push(piece);
            }
            sites.end = site + 1;
        }
        let pricing = self.pricing;
        let seen: Vec<_> = pieces.par_iter().map(|&piece| rims.seen(pricing, piece)).collect();
        for (piece, seen) in pieces.iter().zip(seen) {
            let from = &of_piece[piece];
            match seen {
                Some(seen) => bundles.extend(
                    seen.iter().filter_map(|it| of_piece.get(it)).map(|to| bundle(from, to)),
                ),
                None => bundles.push(bundle(from, &on_rims)),
            }
        }
        bundles
    }
}
