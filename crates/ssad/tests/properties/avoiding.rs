//! Routes round shapes, against a search over the last nodes driven, with arcs closed in whole numbers.

use distance_labels::{DistanceLabels, Router};
use graph::{AvoidError, Barrier, Blockage, Graph, NodeId, RoadMap, RoadNetwork, RoadPoint, Units};
use proptest::prelude::*;
use proptest::sample::select;
use ssad::{AvoidingLabels, AvoidingRouter};
use testkit::{Fences, Suburb};

/// From one place to each.
fn exact(fences: &Fences, closed: &Suburb, from: RoadPoint, to: &[RoadPoint]) -> Vec<Option<f64>> {
    let is_clear = !fences.block(closed, from);
    let distances = closed.distances(from, to).into_iter();
    distances.map(|distance| Some(distance.filter(|_| is_clear)? as f64)).collect()
}

proptest! {
    #![proptest_config(testkit::cases(400))]

    #[test]
    fn a_router_avoids_just_the_arcs_that_touch(seed: u64, labels in select(&[0, 3000, u64::MAX][..])) {
        let random = &mut testkit::random(seed);
        let mut suburb = Suburb::new(random, 7);
        if seed.is_multiple_of(4) {
            suburb.change(random);
        }
        let fences = Fences::new(random, &mut suburb);
        let router = Router::builder(suburb.map()).label_memory(labels).build().unwrap();
        let avoiding = AvoidingRouter::new(&router, &fences.barriers()).unwrap();
        let closed = fences.close(&suburb);
        for (from, to, weight) in avoiding.map().arcs() {
            prop_assert_eq!(weight, closed.arcs[&[from.get(), to.get()]].map(|it| it as f64));
        }

        let places = suburb.places(random, 10);
        for &from in &places {
            prop_assert_eq!(avoiding.blockage(from).is_some(), fences.block(&suburb, from));
            let exact = exact(&fences, &closed, from, &places);
            // So many targets that it turns to a sweep.
            prop_assert_eq!(avoiding.distances(from, &places.repeat(20)), exact.repeat(20));
            for (&to, exact) in places.iter().zip(exact) {
                let path = avoiding.path(from, to);
                prop_assert_eq!(avoiding.distance(from, to), exact);
                prop_assert_eq!(path.as_ref().map(|path| path.distance()), exact);
                path.inspect(|path| closed.assert_drivable(path, [from, to]));
            }
        }
    }

    #[test]
    fn labels_avoid_just_the_arcs_that_touch(seed: u64) {
        let random = &mut testkit::random(seed);
        let mut suburb = Suburb::new(random, 6);
        suburb.restrictions.clear();
        suburb.barriers.clear();
        let fences = Fences::new(random, &mut suburb);
        let labels = DistanceLabels::builder(suburb.map().network()).build().unwrap();
        let avoiding = AvoidingLabels::new(&labels, &fences.barriers()).unwrap();
        let closed = fences.close(&suburb);

        let nodes = Vec::from_iter(suburb.places(random, 8).iter().map(|place| place.ends()[0]));
        let places = Vec::from_iter(nodes.iter().copied().map(RoadPoint::from));
        for &from in &nodes {
            for (&to, exact) in nodes.iter().zip(exact(&fences, &closed, from.into(), &places)) {
                prop_assert_eq!(avoiding.distance(from, to), exact);
                let Some(path) = avoiding.path(from, to) else { continue };
                let passed = Vec::from_iter(path.nodes().map(NodeId::get));
                let weights = passed.windows(2).map(|arc| closed.arcs[&[arc[0], arc[1]]]);
                prop_assert_eq!(weights.sum::<Option<u64>>().map(|sum| sum as f64), exact);
                prop_assert_eq!([passed[0], passed[passed.len() - 1]], [from.get(), to.get()]);
            }
        }
    }
}

fn triangle(positions: Option<([[f64; 2]; 3], Units)>) -> Router {
    let [a, b, c] = [0, 1, 2].map(NodeId::new);
    let graph = Graph::from_edges(3, [(a, b, 50.0), (b, c, 50.0), (a, c, 80.0)]).unwrap();
    let mut roads = RoadNetwork::new(graph).unwrap();
    if let Some((points, units)) = positions {
        roads = roads.with_positions(points, units).unwrap();
    }
    Router::builder(RoadMap::new(roads).unwrap()).build().unwrap()
}

#[test]
fn a_shape_on_either_side_of_the_antimeridian_closes_an_arc_across_it() {
    let router = triangle(Some(([[179.9, 0.0], [180.0, 0.2], [-179.9, 0.0]], Units::LON_LAT)));
    let [a, c] = [0, 2].map(NodeId::new);
    for (longitude, distance) in [(179.95, 100.0), (-179.95, 100.0), (0.0, 80.0)] {
        let fence = Barrier::line([[longitude, -0.01], [longitude, 0.01]]);
        let avoiding = AvoidingRouter::new(&router, &[fence]).unwrap();
        assert_eq!([avoiding.distance(a, c), avoiding.distance(c, a)], [Some(distance); 2]);
    }
}

#[test]
fn a_blocked_end_and_a_bad_shape_are_named() {
    let router = triangle(Some(([[0.0, 0.0], [40.0, 30.0], [80.0, 0.0]], Units::METRES)));
    let [a, c] = [0, 2].map(NodeId::new);
    let far = Barrier::line([[0.0, 20.0], [1.0, 20.0]]);
    let pond = Barrier::polygon([[[30.0, -5.0], [50.0, -5.0], [40.0, 9.0]]]);
    let avoiding = AvoidingRouter::new(&router, &[far.clone(), pond]).unwrap();
    let blockages = [0.0, 0.1, 0.5].map(|at| avoiding.blockage(RoadPoint::between(a, c, at)));
    assert_eq!(blockages, [None, Some(Blockage::OnTouchingArc(1)), Some(Blockage::Inside(1))]);
    assert_eq!(avoiding.distance(a, NodeId::new(3)), None);

    for bad in [f64::NAN, 1e300] {
        let shapes = [far.clone(), Barrier::line([[0.0, 0.0], [bad, 1.0]])];
        let refusal = AvoidingRouter::new(&router, &shapes).unwrap_err();
        assert_eq!(refusal, AvoidError::Corner { shape: 1 });
    }
    assert_eq!(AvoidingRouter::new(&triangle(None), &[far]).unwrap_err(), AvoidError::NoPositions);
}
