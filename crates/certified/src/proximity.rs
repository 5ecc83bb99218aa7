//! Nearest and range queries from any place.
//!
//! There are two methods. One plain search is quick where the POIs are dense. Asking the index
//! about each POI, in order of the straight line, is quick where they are sparse.
//!
//! 1. Forecast the cost of each, in nodes that a search would settle, were the POIs spread evenly.
//! 2. If the search looks cheaper, run it, and give up if it far outruns the other's forecast.
//! 3. Ask the index, and give up likewise.
//! 4. Run the search to its end.
//!
//! The search is exact. The index overstates each distance by at most 1+ε, and so it overstates the
//! k-th least of them by at most that.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use graph::{Neighbour, Place, PoiId, Space};
use ssad::PoiSet;

/// Straight-line distances that cost as much as settling one node.
const BOUNDS_A_NODE: f64 = 4.0;
/// Either method is dropped for the other once it has cost this many times the other's forecast.
const PATIENCE: f64 = 3.0;
/// A bound and a distance that are equal may be rounded apart by up to this factor.
const ROUNDING: f64 = 1.0 + 1e-12;

pub(crate) struct Query<'a> {
    pub space: &'a Space,
    pub from: Place,
    pub pois: &'a PoiSet,
    pub k: usize,
    pub radius: f64,
}

impl Query<'_> {
    /// Each `distance` costs `query_cost`. `search` gives up after the nodes that it is allowed.
    pub(crate) fn answer(
        &self,
        query_cost: usize,
        distance: impl Fn(PoiId) -> Option<f64>,
        search: impl Fn(usize) -> Option<Vec<Neighbour>>,
    ) -> Vec<Neighbour> {
        let Self { space, from, pois, k, radius } = *self;
        let count = pois.places().len();
        if k.min(count) == 0 || radius.is_nan() || !pois.fits(space) {
            return Vec::new();
        }
        let query_cost = query_cost as f64;
        let nodes = space.node_count() as f64;
        let nodes_within_radius = std::f64::consts::PI * (radius / space.short_arc()).powi(2);
        let nodes_within_k = nodes * k.min(count) as f64 / count as f64;
        let search_cost = nodes_within_k.min(nodes_within_radius);
        let answers = search_cost / nodes * count as f64;
        let index_cost = count as f64 / BOUNDS_A_NODE + (answers + 1.0) * query_cost;

        if search_cost <= index_cost
            && let Some(found) = search((PATIENCE * index_cost) as usize)
        {
            return found;
        }
        let most_queries = (PATIENCE * search_cost.max(index_cost) / query_cost) as usize;
        let bounds = pois.places().iter().map(|&poi| space.lower_bound(from, poi));
        within_budget(bounds, k, radius, most_queries, distance)
            .or_else(|| search(usize::MAX))
            .unwrap_or_default()
    }
}

/// The `k` POIs nearest by `distance` and at most `radius` away, nearest first and ties by id.
///
/// `lower_bounds` has one for each POI, by id, and none is negative. Distances are asked for in
/// order of those, and only until no other POI could be among the answers.
///
/// ```
/// let distances = [90.0, 30.0, 20.0];
/// let found = certified::nearest_by_lower_bound([80.0, 10.0, 15.0], 1, f64::INFINITY, |id| {
///     assert_ne!(id.index(), 0, "its bound rules it out");
///     Some(distances[id.index()])
/// });
/// assert_eq!((found[0].id.index(), found[0].distance), (2, 20.0));
/// ```
pub fn nearest_by_lower_bound(
    lower_bounds: impl IntoIterator<Item = f64>,
    k: usize,
    radius: f64,
    distance: impl FnMut(PoiId) -> Option<f64>,
) -> Vec<Neighbour> {
    within_budget(lower_bounds, k, radius, usize::MAX, distance).unwrap_or_default()
}

/// As [`nearest_by_lower_bound`], or `None` if that takes more than `most_queries`.
fn within_budget(
    lower_bounds: impl IntoIterator<Item = f64>,
    k: usize,
    mut radius: f64,
    mut most_queries: usize,
    mut distance: impl FnMut(PoiId) -> Option<f64>,
) -> Option<Vec<Neighbour>> {
    // Non-negative floats order as their bits do.
    let entry = |(id, bound): (u32, f64)| Reverse((bound.to_bits(), PoiId::new(id)));
    let mut waiting: BinaryHeap<_> = (0..).zip(lower_bounds).map(entry).collect();
    // The furthest of the answers so far is on top.
    let mut best = BinaryHeap::new();
    while let Some(Reverse((lower, id))) = waiting.pop()
        && f64::from_bits(lower) <= radius * ROUNDING
        && k > 0
    {
        most_queries = most_queries.checked_sub(1)?;
        if let Some(found) = distance(id).filter(|&found| found <= radius) {
            best.push((found.to_bits(), id));
        }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ties_go_to_the_lower_id_whatever_the_bounds() {
        let found = nearest_by_lower_bound([5.0, 1.0, 2.0], 2, 5.0, |_| Some(5.0));
        assert_eq!(found, [0, 1].map(|id| Neighbour::new(PoiId::new(id), 5.0)));
    }

    #[test]
    fn weak_bounds_run_out_of_budget() {
        let ask = |budget| within_budget([0.0; 4], 1, f64::INFINITY, budget, |_| Some(1.0));
        assert!(ask(3).is_none() && ask(4).is_some());
    }
}
