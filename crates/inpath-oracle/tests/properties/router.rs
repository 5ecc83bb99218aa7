//! The router against Dijkstra's method over the last nodes driven.

use graph::{CategoryId, NodeId, PoiId, RoadPoint};
use inpath_oracle::{Detour, InPathError, InPathRouter};
use proptest::prelude::*;
use proptest::sample::select;
use rand::RngExt;
use ssad::AvoidingRouter;
use testkit::{Fences, Random, Suburb, stored_and_loaded};

/// Every third POI has it.
const FUEL: CategoryId = CategoryId::new(7);

fn category(id: usize) -> Option<CategoryId> {
    id.is_multiple_of(3).then_some(FUEL)
}

/// Asks about trips between `ends`. A POI that is `None` has been removed.
fn assert_exact(
    router: &InPathRouter,
    suburb: &Suburb,
    pois: &[Option<RoadPoint>],
    ends: &[RoadPoint],
) {
    let (ids, stops): (Vec<usize>, Vec<RoadPoint>) =
        pois.iter().enumerate().filter_map(|(id, poi)| Some((id, (*poi)?))).unzip();
    let onward = Vec::from_iter(stops.iter().map(|&stop| suburb.distances(stop, ends)));
    for &from in ends {
        let there = suburb.distances(from, &stops);
        let mut nearest =
            Vec::from_iter(ids.iter().zip(&there).filter_map(|(&id, it)| Some(((*it)?, id))));
        nearest.sort_unstable();
        let found =
            router.nearest(from, 5).into_iter().map(|it| (it.distance as u64, it.id.index()));
        assert!(found.eq(nearest.into_iter().take(5)));

        for (end, (&to, direct)) in ends.iter().zip(suburb.distances(from, ends)).enumerate() {
            let percent = [0, 10, 50, 1 << 40][end % 4];
            let detour = Detour::percent(percent as f64).unwrap();
            let stop = |at: usize| {
                let extra = (there[at]? + onward[at][end]?).saturating_sub(direct?);
                let is_within = 100 * u128::from(extra) <= percent * u128::from(direct?);
                is_within.then_some((ids[at], extra as f64, there[at]? as f64))
            };
            let mut exact = Vec::from_iter((0..stops.len()).filter_map(stop));
            let ask = |request| {
                Vec::from_iter(
                    router.in_path(from, to, request).iter().map(|it| (it.id.index(), it.extra)),
                )
            };
            let hits =
                |stops: &[(usize, f64, f64)]| Vec::from_iter(stops.iter().map(|it| (it.0, it.1)));
            assert_eq!(ask(detour.into()), hits(&exact), "{from:?} to {to:?}");

            let mut fuel =
                Vec::from_iter(exact.iter().copied().filter(|it| category(it.0).is_some()));
            fuel.sort_by(|a, b| a.1.total_cmp(&b.1));
            assert_eq!(ask(detour.only(FUEL).best(2)), hits(&fuel[..fuel.len().min(2)]));

            exact.sort_by(|a, b| a.2.total_cmp(&b.2));
            let along = router.in_path_along(from, to, detour);
            assert_eq!(
                Vec::from_iter(along.iter().map(|it| (it.id.index(), it.extra, it.along))),
                exact
            );
            if let Some(stop) = along.last() {
                let path = router.path_through(from, stop.id, to).unwrap();
                let at = ids.binary_search(&stop.id.index()).unwrap();
                assert_eq!(path.distance(), stop.along + onward[at][end].unwrap() as f64);
                let position = router.map().position(stops[at]).unwrap();
                assert!(path.points().iter().any(|point| point.distance(position) < 1e-9));
            }
        }
    }
}

/// POIs and the ends of trips, mixed so that many share a street.
fn places(suburb: &Suburb, random: &mut Random, pois: usize) -> [Vec<RoadPoint>; 2] {
    let mut pois = suburb.places(random, pois + 8);
    let ends = (0..4).flat_map(|_| {
        let at = random.random_range(0..pois.len() - 1);
        [pois.remove(at), pois.remove(at)]
    });
    let ends = ends.collect();
    [pois, ends]
}

proptest! {
    #![proptest_config(testkit::cases(100))]

    #[test]
    fn stops_round_shapes_are_those_of_closed_arcs(seed: u64) {
        let random = &mut testkit::random(seed);
        let mut suburb = Suburb::new(random, 5);
        let fences = Fences::new(random, &mut suburb);
        let [pois, mut ends] = places(&suburb, random, 12);
        ends.retain(|&end| !fences.block(&suburb, end));
        let router = InPathRouter::builder(suburb.map()).build(pois.clone()).unwrap();
        let avoiding = AvoidingRouter::new(router.router(), &fences.barriers()).unwrap();
        let closed = InPathRouter::builder(fences.close(&suburb).map()).build(pois).unwrap();
        for (&from, &to) in ends.iter().flat_map(|from| ends.iter().map(move |to| (from, to))) {
            for detour in [0.0, 10.0, 300.0].map(|percent| Detour::percent(percent).unwrap()) {
                let hits = router.in_path_avoiding(&avoiding, from, to, detour);
                prop_assert_eq!(hits, closed.in_path(from, to, detour));
            }
        }
    }

    #[test]
    fn every_answer_is_exact_as_weights_and_pois_change(
        seed: u64,
        count in select(&[0, 5, 20, 90][..]),
        rows in select(&[u64::MAX, u64::MAX, 20_000, 0][..]),
        labels in select(&[u64::MAX, u64::MAX, 2000, 0][..]),
    ) {
        let random = &mut testkit::random(seed);
        let mut suburb = Suburb::new(random, 5);
        let [pois, ends] = places(&suburb, random, count);
        let builder = InPathRouter::builder(suburb.map()).row_memory(rows).label_memory(labels);
        let mut router = builder.categories((0..count).map(category)).build(pois.clone()).unwrap();
        let mut pois = Vec::from_iter(pois.into_iter().map(Some));
        assert_exact(&router, &suburb, &pois, &ends);

        for _ in 0..3 {
            router = stored_and_loaded(&router);
            if random.random() {
                router = router.with_weights(suburb.change(random)).unwrap();
            }
            for (id, poi) in (0..).map(PoiId::new).zip(&mut pois).filter(|_| random.random_bool(0.2)) {
                prop_assert_eq!(router.remove_poi(id).is_ok(), poi.take().is_some());
            }
            let count = random.random_range(0..20);
            let [added, ends] = places(&suburb, random, count);
            router.add_pois(added.iter().copied().zip((pois.len()..).map(category))).unwrap();
            pois.extend(added.into_iter().map(Some));
            assert_exact(&router, &suburb, &pois, &ends);
        }
    }

    #[test]
    fn a_damaged_router_is_refused_or_answers_without_a_panic(seed: u64, rows in select(&[u64::MAX, 0][..])) {
        let random = &mut testkit::random(seed);
        let suburb = Suburb::new(random, 3);
        let [pois, ends] = places(&suburb, random, 20);
        let router = InPathRouter::builder(suburb.map()).row_memory(rows).build(pois).unwrap();
        let loaded = testkit::damaged(&router, random, 60);
        prop_assert!(!loaded.is_empty(), "no damage got as far as a query");
        for mut damaged in loaded {
            for trip in ends.windows(2) {
                _ = damaged.in_path_along(trip[0], trip[1], Detour::percent(50.0).unwrap());
            }
            _ = (damaged.nearest(ends[0], 3), damaged.add_poi(ends[1], None));
        }
    }

    #[test]
    fn batches_agree_with_single_trips(seed: u64) {
        let random = &mut testkit::random(seed);
        let suburb = Suburb::new(random, 5);
        let [pois, ends] = places(&suburb, random, 20);
        let router = testkit::through_json(&InPathRouter::builder(suburb.map()).build(pois).unwrap());
        let trips = Vec::from_iter(ends.windows(2).map(|ends| (ends[0], ends[1])));
        let detour = Detour::percent(30.0).unwrap();

        let mut sums = vec![0.0; 20];
        let mut weighted = Vec::new();
        for (weight, (&(from, to), hits)) in (1..).zip(trips.iter().zip(router.in_path_batch(&trips, detour))) {
            prop_assert_eq!(&hits, &router.in_path(from, to, detour));
            hits.iter().for_each(|hit| sums[hit.id.index()] += f64::from(weight) / 2.0);
            weighted.push((from, to, f64::from(weight) / 2.0));
        }
        prop_assert_eq!(router.weigh_trips(&weighted, detour), sums);
        testkit::assert_trait_agrees(&router, &ends, &ends, |from, to| router.router().distance(from, to));
    }
}

#[test]
fn a_poi_off_the_map_is_named_and_none_is_added() {
    let suburb = Suburb::new(&mut testkit::random(1), 4);
    let [here, nowhere] = [0, u32::MAX].map(|node| RoadPoint::from(NodeId::new(node)));
    let second = Err(InPathError::UnknownPlace { poi: PoiId::new(1) });
    assert_eq!(InPathRouter::builder(suburb.map()).build([here, nowhere]).map(drop), second);

    let mut router = InPathRouter::builder(suburb.map()).build([here; 0]).unwrap();
    assert_eq!(router.add_pois([(here, None), (nowhere, None)]), second);
    assert_eq!(router.add_poi(here, None), Ok(PoiId::new(0)));
}
