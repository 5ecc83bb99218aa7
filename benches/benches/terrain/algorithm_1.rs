//! The paper's construction of RC-Oracle, on our own search.

use std::collections::BTreeMap;

use graph::{Place, Point3, Space};
use ssad::Search;

/// The distances that Algorithm 1 stores, by pair of POIs. It is spared tracing and storing their
/// paths, so its true cost is higher. `space` must be in metres.
pub(crate) fn build(space: &Space, pois: &[Place], epsilon: f64) -> BTreeMap<[usize; 2], f64> {
    let points: Vec<Point3> = pois.iter().map(|&poi| space.position(poi).unwrap()).collect();
    let straight = |a: usize, b: usize| points[a].distance(points[b]);
    let bounds = space.bounds().unwrap();
    let along = |poi: usize| match bounds.width() >= bounds.height() {
        true => points[poi].x,
        false => points[poi].y,
    };
    let mut remaining: Vec<usize> = (0..pois.len()).collect();
    remaining.sort_by(|&a, &b| along(b).total_cmp(&along(a)));

    let (mut search, mut stored) = (Search::new(space), BTreeMap::new());
    let mut measure = |from: usize, targets: &[usize]| -> Vec<(f64, usize)> {
        let mut sweep = search.sweep(pois[from]);
        sweep.reach(targets.iter().map(|&to| pois[to]));
        let found = targets.iter().filter_map(|&to| Some((sweep.distance(pois[to])?, to)));
        let found: Vec<_> = found.collect();
        stored.extend(found.iter().map(|&(distance, to)| ([from, to], distance)));
        found
    };
    while let Some(source) = remaining.pop() {
        let mut reached = measure(source, &remaining);
        reached.sort_by(|a, b| a.0.total_cmp(&b.0));
        let reach = epsilon * bounds.width().max(bounds.height());
        for &(leg, near) in reached.iter().take_while(|&&(_, poi)| straight(source, poi) <= reach) {
            remaining.retain(|&poi| poi != near);
            let is_close = |&poi: &usize| 2.0 / epsilon * leg >= straight(near, poi);
            measure(near, &remaining.iter().copied().filter(is_close).collect::<Vec<_>>());
        }
    }
    stored
}
