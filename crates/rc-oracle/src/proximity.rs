//! Nearest and range queries from any place: the plain search where POIs are close, and otherwise
//! look-ups in order of the straight line. Costs are in nodes that a search would settle.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use graph::{Neighbour, Place, PoiId};
use ssad::PoiSet;

use crate::estimate::Referee;

/// Straight-line distances that cost as much as settling one node.
const BOUNDS_A_NODE: f64 = 4.0;
/// Either method is dropped for the other once it has cost this many times the other's forecast.
const PATIENCE: f64 = 3.0;

pub(crate) struct Query<'a> {
    pub referee: &'a Referee,
    pub from: Place,
    pub pois: &'a PoiSet,
    pub k: usize,
    pub radius: f64,
}

impl Query<'_> {
    pub(crate) fn answer(
        &self,
        query_cost: usize,
        distance: impl Fn(PoiId) -> Option<f64>,
    ) -> Vec<Neighbour> {
        let (space, count) = (&self.referee.space, self.pois.places().len());
        if self.k.min(count) == 0 || self.radius.is_nan() {
            return Vec::new();
        }
        // Forecasts, were the POIs spread evenly.
        let (nodes, query_cost) = (space.node_count() as f64, query_cost as f64);
        let disc = std::f64::consts::PI * (self.radius / space.short_arc()).powi(2);
        let search_cost = (nodes * self.k.min(count) as f64 / count as f64).min(disc);
        let answers = search_cost / nodes * count as f64;
        let scan_cost = count as f64 / BOUNDS_A_NODE + (answers + 1.0) * query_cost;

        let early = (search_cost <= scan_cost).then(|| self.search(PATIENCE * scan_cost)).flatten();
        let most_queries = PATIENCE * search_cost.max(scan_cost) / query_cost;
        let bounds = self.pois.places().iter().map(|&poi| space.lower_bound(self.from, poi));
        early
            .or_else(|| scan(bounds, (self.k, self.radius), most_queries as usize, distance))
            .or_else(|| self.search(f64::INFINITY))
            .unwrap_or_default()
    }

    fn search(&self, most_nodes: f64) -> Option<Vec<Neighbour>> {
        let Self { referee, from, pois, k, radius } = *self;
        referee.search(|search| {
            search.nearest_within_budget(from, pois, k, radius, most_nodes as usize).map(Vec::from)
        })
    }
}

/// The `k` nearest within `radius`, asking for distances in order of their lower `bounds`. `None`
/// if that takes more than `most_queries`.
pub fn scan(
    bounds: impl Iterator<Item = f64>,
    (k, mut radius): (usize, f64),
    mut most_queries: usize,
    mut distance: impl FnMut(PoiId) -> Option<f64>,
) -> Option<Vec<Neighbour>> {
    // Non-negative floats order as their bits do.
    let entries = (0..).zip(bounds).map(|(id, bound)| Reverse((bound.to_bits(), PoiId::new(id))));
    let (mut waiting, mut best) = (BinaryHeap::from_iter(entries), BinaryHeap::new());
    while let Some(Reverse((lower, id))) = waiting.pop()
        && f64::from_bits(lower) <= radius * (1.0 + 1e-12)
        && k > 0
    {
        most_queries = most_queries.checked_sub(1)?;
        best.extend(distance(id).filter(|&d| d <= radius).map(|d| (d.to_bits(), id)));
        if best.len() > k {
            best.pop();
        }
        if best.len() == k {
            radius = f64::from_bits(best.peek()?.0);
        }
    }
    let ranked = best.into_sorted_vec().into_iter();
    Some(ranked.map(|(bits, id)| Neighbour::new(id, f64::from_bits(bits))).collect())
}
