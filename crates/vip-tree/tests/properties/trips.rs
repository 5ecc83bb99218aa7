//! Trips among so many candidates that they go through the sieve, against a plain dynamic program.

use graph::{Oracle, PoiId};
use proptest::prelude::*;
use rand::RngExt;
use rand::seq::IndexedRandom;
use testkit::{assert_within, maze};
use vip_tree::{Order, Spot, VipTree};

/// From spot 0 to spot 1, over every set of groups and last stop, with nothing pruned.
fn shortest(between: &[Vec<f64>], groups: &[Vec<usize>], order: Order) -> f64 {
    let mut best = vec![vec![f64::INFINITY; between.len()]; 1 << groups.len()];
    best[0][0] = 0.0;
    for done in 0..best.len() {
        let ends =
            Vec::from_iter(best[done].iter().copied().enumerate().filter(|end| end.1.is_finite()));
        let missing = (0..groups.len()).filter(|group| done >> group & 1 == 0);
        for group in missing.take(if order == Order::Any { groups.len() } else { 1 }) {
            for (&stop, &(last, length)) in
                groups[group].iter().flat_map(|it| std::iter::repeat(it).zip(&ends))
            {
                let own = &mut best[done | 1 << group][stop];
                *own = own.min(length + between[last][stop]);
            }
        }
    }
    best[best.len() - 1]
        .iter()
        .zip(between)
        .map(|(length, row)| length + row[1])
        .fold(f64::INFINITY, f64::min)
}

proptest! {
    #![proptest_config(testkit::cases(60))]

    #[test]
    fn the_sieve_keeps_the_best_trip(seed: u64, is_fixed: bool, is_vivid: bool, access in 0..4_usize) {
        let random = &mut testkit::random(seed);
        let plain = maze::venue(random);
        let builder = VipTree::builder(maze::with_hindrances(random, &plain)).vivid(is_vivid);
        let tree = builder.access(maze::accesses()[access]).build().unwrap();
        let mut spots: Vec<Spot> = (0..250).map(|_| maze::spot(random, tree.venue())).collect();
        // Ends that are joined, and stops that share a place.
        spots[1] = *spots.iter().rfind(|&&to| tree.distance(spots[0], to).is_some()).unwrap_or(&spots[0]);
        spots.extend_from_within(..20);
        let matrix = tree.matrix(&spots, &spots);
        let between = Vec::from_iter((0..spots.len()).map(|row| Vec::from_iter(matrix.row(row).map(|it| it.unwrap_or(f64::INFINITY)))));

        let mut sizes = Vec::from_iter((0..random.random_range(0..7)).map(|_| *[4, 15, 60].choose(random).unwrap()));
        (0..2).for_each(|_| sizes.insert(random.random_range(0..=sizes.len()), 400));
        let groups = Vec::from_iter(sizes.iter().map(|&size| Vec::from_iter((0..size).map(|_| random.random_range(0..spots.len())))));
        let candidates = groups.iter().map(|group| group.iter().map(|&at| (PoiId::new(at as u32), spots[at])).collect());
        let order = if is_fixed { Order::Fixed } else { Order::Any };
        let trip = tree.trip_among(spots[0], spots[1], candidates.collect(), order).unwrap();

        let may_stop = |&at: &usize| tree.access().uses_restricted() || !tree.venue().rooms()[spots[at].room().index()].is_restricted;
        let allowed = Vec::from_iter(groups.iter().map(|group| Vec::from_iter(group.iter().copied().filter(may_stop))));
        let exact = Some(shortest(&between, &allowed, order)).filter(|length| length.is_finite());
        assert_within(trip.as_ref().map(|trip| trip.length), exact, 0.0);
        if let Some(trip) = trip {
            let stops = Vec::from_iter(trip.stops.iter().map(|stop| vec![stop.index()]));
            assert_within(Some(shortest(&between, &stops, Order::Fixed)), exact, 0.0);
            prop_assert!(groups.iter().all(|group| stops.iter().any(|stop| group.contains(&stop[0]))));
        }
    }
}
