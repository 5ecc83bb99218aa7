//! The router against Dijkstra's method over the last nodes driven.

use distance_labels::{LabelError, Router, WeightError};
use graph::{Graph, NodeId, RoadMap, RoadNetwork, RoadPoint, SpaceError, TurnRestriction};
use proptest::prelude::*;
use proptest::sample::select;
use testkit::{Random, Suburb, Town};

/// From every label down to none.
const LABEL_MEMORY: &[u64] = &[u64::MAX, u64::MAX, 12_000, 3000, 600, 0];

fn build(map: &RoadMap, label_memory: u64) -> Router {
    Router::builder(map).label_memory(label_memory).build().unwrap()
}

fn assert_exact(router: &Router, suburb: &Suburb, random: &mut Random, count: usize) {
    let places = suburb.places(random, count);
    for &from in &places {
        for (&to, exact) in places.iter().zip(suburb.distances(from, &places)) {
            let exact = exact.map(|whole| whole as f64);
            assert_eq!(router.distance(from, to), exact, "{from:?} to {to:?}");
            let path = router.path(from, to);
            assert_eq!(path.as_ref().map(|path| path.distance()), exact, "{from:?} to {to:?}");
            path.inspect(|path| suburb.assert_drivable(path, [from, to]));
        }
    }
}

proptest! {
    #![proptest_config(testkit::cases(200))]

    #[test]
    fn every_route_is_the_shortest_that_keeps_the_rules(seed: u64, labels in select(LABEL_MEMORY)) {
        let random = &mut testkit::random(seed);
        let suburb = Suburb::new(random, 7);
        let router = testkit::stored_and_loaded(&build(&suburb.map(), labels));
        assert_exact(&router, &suburb, random, 14);

        let mut ends = suburb.places(random, 4);
        ends.push(NodeId::new(u32::MAX).into());
        let loaded = testkit::through_json(&router);
        testkit::assert_trait_agrees(&loaded, &ends, &ends, |from, to| router.distance(from, to));
    }

    #[test]
    fn new_weights_answer_as_a_new_build_does(seed: u64, labels in select(LABEL_MEMORY)) {
        let random = &mut testkit::random(seed);
        let mut suburb = Suburb::new(random, 6);
        let mut router = build(&suburb.map(), labels);
        for _ in 0..3 {
            router = testkit::stored_and_loaded(&router).with_weights(suburb.change(random)).unwrap();
            assert_exact(&router, &suburb, random, 7);

            // Thirds of an arc are rounded, and must be rounded alike.
            let third = |place: RoadPoint| RoadPoint::between(place.ends()[0], place.ends()[1], 1.0 / 3.0);
            let ends = Vec::from_iter(suburb.places(random, 8).into_iter().map(third));
            let fresh = build(&suburb.map(), u64::MAX);
            testkit::assert_trait_agrees(&router, &ends, &ends, |from, to| fresh.distance(from, to));
        }
    }

    #[test]
    fn a_damaged_router_is_refused_or_answers_without_a_panic(seed: u64, labels in select(LABEL_MEMORY)) {
        let random = &mut testkit::random(seed);
        let mut suburb = Suburb::new(random, 4);
        let router = build(&suburb.map(), labels);
        let places = suburb.places(random, 6);
        let changes = suburb.change(random);
        let mut loaded = 0;
        for damaged in testkit::damaged(&router, random, 60) {
            for (&from, &to) in places.iter().flat_map(|from| places.iter().map(move |to| (from, to))) {
                _ = (damaged.distance(from, to), damaged.path(from, to).map(|path| path.arcs().count()));
            }
            _ = (damaged.map().snap([130.0, 20.0]), damaged.map().network().node_count());
            _ = damaged.with_weights(changes.iter().copied()).map(|it| it.path(places[0], places[1]));
            loaded += 1;
        }
        prop_assert!(loaded > 0, "no damage got as far as a query");
    }

    #[test]
    fn a_plain_network_has_its_own_distances(seed: u64, labels in select(LABEL_MEMORY)) {
        let town = Town::new(&mut testkit::random(seed), 14);
        let router = build(&RoadMap::new(&town.roads).unwrap(), labels.saturating_mul(4));
        for (from, to) in town.nodes().flat_map(|from| town.nodes().map(move |to| (from, to))) {
            prop_assert_eq!(router.distance(from, to), town.distance(from, to));
            if (from.get() + to.get()).is_multiple_of(7) && let Some(path) = router.path(from, to) {
                let weights = path.arcs().map(|arc| town.roads.graph().arc_length(arc.from, arc.to).unwrap());
                let ticks = weights.map(|weight| town.roads.ticks(weight)).sum();
                prop_assert_eq!(Some(town.roads.length(ticks)), town.distance(from, to));
                prop_assert_eq!((path.nodes().next(), path.nodes().next_back()), (Some(from), Some(to)));
            }
        }
    }
}

fn street(weights: &[f64]) -> RoadNetwork {
    let edges =
        (0..).zip(weights).map(|(at, &weight)| (NodeId::new(at), NodeId::new(at + 1), weight));
    RoadNetwork::new(Graph::from_edges(weights.len() + 1, edges).unwrap()).unwrap()
}

#[test]
fn a_one_way_ring_with_no_junction_is_driven_all_the_way_round() {
    let [a, b, c] = [0, 1, 2].map(NodeId::new);
    let ring = Graph::from_arcs(3, [(a, b, 10.0), (b, c, 20.0), (c, a, 30.0)]).unwrap();
    let router = build(&RoadMap::new(RoadNetwork::new(ring).unwrap()).unwrap(), u64::MAX);
    let [early, late] = [0.25, 0.75].map(|fraction| RoadPoint::between(b, c, fraction));
    assert_eq!(
        (router.distance(early, late), router.distance(late, early)),
        (Some(10.0), Some(50.0))
    );
    assert!(router.path(late, early).unwrap().nodes().eq([c, a, b]));
}

#[test]
fn a_route_does_not_turn_round_in_mid_street() {
    // A street from a to e, with a side road at b that may not be entered from a.
    let [a, b, c, d, e, side] = [0, 1, 2, 3, 4, 5].map(NodeId::new);
    let edges = [(a, b, 1.0), (b, c, 1.0), (c, d, 1.0), (d, e, 1.0), (b, side, 1.0)];
    let network = RoadNetwork::new(Graph::from_edges(6, edges).unwrap()).unwrap();
    let builder = RoadMap::builder(network).restrictions([TurnRestriction::forbid([a, b, side])]);
    let distance = |map: RoadMap| build(&map, u64::MAX).distance(a, side);
    let no_u_turn = TurnRestriction::forbid([b, a, b]);
    assert_eq!(distance(builder.clone().restrictions([no_u_turn]).build().unwrap()), Some(8.0));
    let no_way_on = TurnRestriction::forbid([a, b, c, d]);
    assert_eq!(distance(builder.clone().restrictions([no_way_on]).build().unwrap()), Some(4.0));
    assert_eq!(distance(builder.barriers([d]).build().unwrap()), Some(6.0));
}

#[test]
fn a_bad_weight_is_named_and_changes_nothing() {
    let [a, b, c] = [0, 1, 2].map(NodeId::new);
    let router = build(&RoadMap::new(street(&[0.0005, 0.0003, 0.0004])).unwrap(), u64::MAX);
    let fault = |change| match router.with_weights([(a, b, Some(1e-3)), change]) {
        Err(WeightError::Map(fault)) => fault,
        other => panic!("{other:?}"),
    };
    assert!(matches!(fault((a, c, None)), SpaceError::NoArc { index: 1, from: 0, to: 2, .. }));
    assert!(matches!(fault((b, c, Some(f64::NAN))), SpaceError::ArcLength { arc: 1, .. }));
    assert!(matches!(fault((b, c, Some(-1.0))), SpaceError::ArcLength { arc: 1, .. }));
    assert!(matches!(fault((b, c, Some(1e15))), SpaceError::WouldRound { .. }));
    assert_eq!(router.distance(a, c), Some(0.0008));
}

#[test]
fn labels_are_given_up_to_keep_within_memory() {
    let side = 40;
    let streets = (0..side * side).flat_map(|node| [[node, node + 1], [node, node + side]]);
    let streets = streets.filter(|&[a, b]| b < side * side && (b == a + side || b % side > 0));
    let edges = streets.map(|[a, b]| (NodeId::new(a), NodeId::new(b), f64::from(1 + a * b % 97)));
    let grid = RoadNetwork::new(Graph::from_edges((side * side) as usize, edges).unwrap()).unwrap();
    let builder = Router::builder(RoadMap::new(grid).unwrap());
    let full = builder.clone().build().unwrap();
    let limit = full.size_in_bytes() / 2;
    let small = builder.clone().max_memory(limit as u64).build().unwrap();
    assert!(small.size_in_bytes() <= limit && (0.01..0.6).contains(&small.labelled_share()));

    let ends = Vec::from_iter((0..side * side).step_by(37).map(|node| NodeId::new(node).into()));
    testkit::assert_trait_agrees(&small, &ends, &ends, |from, to| full.distance(from, to));
    // The least that will do cannot hold shortcuts for both ways, and must still take the weight.
    let Err(LabelError::Memory { needed, .. }) = builder.clone().max_memory(1).build() else {
        panic!("it fits")
    };
    let one_way = [(NodeId::new(0), NodeId::new(1), None)];
    let least =
        builder.clone().max_memory(needed + 1).build().unwrap().with_weights(one_way).unwrap();
    let closed = full.with_weights(one_way).unwrap();
    assert!((needed..2 * needed).contains(&(least.size_in_bytes() as u64)));
    testkit::assert_trait_agrees(&least, &ends, &ends, |from, to| closed.distance(from, to));

    testkit::assert_same_on_any_threads(|| builder.clone().build().unwrap());
    assert!(matches!(
        builder.max_memory(9999).build(),
        Err(LabelError::Memory { limit: 9999, .. })
    ));
}

#[test]
fn an_empty_map_has_no_routes() {
    let empty = RoadNetwork::new(Graph::from_arcs(0, []).unwrap()).unwrap();
    let router = testkit::stored_and_loaded(&build(&RoadMap::new(empty).unwrap(), 0));
    assert_eq!(router.distance(NodeId::new(0), NodeId::new(0)), None);
}
