//! Putting positions on a road map, against a scan of every arc.

use graph::{
    Graph, NodeId, Point2, RoadMap, RoadMapBuilder, RoadNetwork, RoadPoint, SnapError, SpaceError,
    TurnRestriction, Units,
};
use proptest::prelude::*;
use proptest::sample::select;
use rand::RngExt;
use testkit::Suburb;

fn builder(points: &[[f64; 2]], streets: &[[u32; 2]], one_ways: &[[u32; 2]]) -> RoadMapBuilder {
    let arcs = streets.iter().flat_map(|&[a, b]| [[a, b], [b, a]]).chain(one_ways.iter().copied());
    let arcs = arcs.map(|[a, b]| (NodeId::new(a), NodeId::new(b), 1.0));
    let network = RoadNetwork::new(Graph::from_arcs(points.len(), arcs).unwrap()).unwrap();
    RoadMap::builder(network.with_positions(points.iter().copied(), Units::METRES).unwrap())
}

/// By the ground's own measure, with no projection: a search for the best point of each arc.
fn scan(units: Units, target: Point2, [a, b]: [Point2; 2]) -> f64 {
    let at = |fraction: f64| units.ground_length(target, a + (b - a) * fraction);
    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..50 {
        let third = (high - low) / 3.0;
        if at(low + third) < at(high - third) { high -= third } else { low += third }
    }
    at(low)
}

proptest! {
    #![proptest_config(testkit::cases(60))]

    #[test]
    fn a_position_goes_to_the_nearest_point_of_the_nearest_arc(
        seed: u64,
        (units, corner, scale) in select(vec![
            (Units::METRES, [5e5, 5e6], 1.0),
            (Units::planar(0.3048), [0.0, 0.0], 1e-3),
            (Units::LON_LAT, [10.0, 70.0], 1e-5),
            (Units::LON_LAT, [179.998, -17.0], 1e-5),
            (Units::WEB_MERCATOR, [1e6, 8e6], 1.0),
        ]),
    ) {
        let random = &mut testkit::random(seed);
        let suburb = Suburb::new(random, 8);
        let lay = |point: Point2| Point2::from(corner) + point * scale;
        let wrap = |point: Point2| match units.is_lon_lat() && point.x > 180.0 {
            true => Point2::new(point.x - 360.0, point.y),
            false => point,
        };
        // One two-way network, so that no road is a scrap.
        let joined = (1..suburb.positions.len() as u32).map(|node| [node - 1, node]);
        let edges = Vec::from_iter(suburb.arcs.keys().copied().chain(joined).map(|it| it.map(NodeId::new)));
        let graph = Graph::from_edges(suburb.positions.len(), edges.iter().map(|&[a, b]| (a, b, 1.0))).unwrap();
        let points = suburb.positions.iter().map(|&point| wrap(lay(point)));
        let map = RoadMap::new(RoadNetwork::new(graph).unwrap().with_positions(points, units).unwrap()).unwrap();

        for _ in 0..10 {
            let target = lay(Point2::new(random.random_range(-200.0..800.0), random.random_range(-200.0..800.0)));
            let arcs = edges.iter().map(|ends| ends.map(|node| lay(suburb.positions[node.index()])));
            let least = arcs.map(|arc| scan(units, target, arc)).fold(f64::INFINITY, f64::min);
            let snapped = map.snap_within(wrap(target), f64::INFINITY).unwrap();
            let slack = 1e-3 * least + if units.plan_unit().is_some() { 1e-5 * scale } else { 0.011 };
            prop_assert!((snapped.moved - least).abs() <= slack, "{snapped:?} for {least}");
            let moved = units.ground_length(target, map.position(snapped).unwrap());
            prop_assert!((moved - least).abs() <= slack && map.junctions().locate(snapped.point).is_some());
            let again = map.snap(map.position(snapped).unwrap()).unwrap().point;
            prop_assert!(again == snapped.point || again.ends() != snapped.point.ends(), "{again:?}");
            let is_refused = matches!(map.snap_within(wrap(target), 0.9 * least), Err(SnapError::TooFar { .. }));
            prop_assert!(is_refused);
        }
    }

    #[test]
    fn a_map_gives_back_its_arcs(seed: u64) {
        let random = &mut testkit::random(seed);
        let mut suburb = Suburb::new(random, 6);
        let map = suburb.map().with_weights(suburb.change(random)).unwrap();
        let mut arcs = Vec::from_iter(map.arcs().map(|(a, b, it)| ([a.get(), b.get()], it.map(|it| it as u64))));
        arcs.sort_unstable();
        prop_assert_eq!(map.arc_count(), arcs.len());
        prop_assert_eq!(arcs, Vec::from_iter(suburb.arcs.clone()));
        let open = Vec::from_iter(map.network().graph().arcs());
        prop_assert_eq!(open.len(), suburb.arcs.values().flatten().count());
        prop_assert!(open.into_iter().all(|(a, b, weight)| map.weight(a, b) == Some(weight)));
    }
}

#[test]
fn a_poi_keeps_out_of_a_tunnel_only_if_a_street_is_near() {
    let points = [[0.0, 0.0], [1000.0, 0.0], [0.0, 30.0], [1000.0, 400.0]];
    let tunnel = [2, 3].map(NodeId::new);
    let map = builder(&points, &[[0, 1], [2, 3], [0, 2]], &[]).tunnels([tunnel]).build().unwrap();
    let is_in_tunnel = |point: RoadPoint| point.ends().iter().all(|end| tunnel.contains(end));
    assert!(is_in_tunnel(map.snap([100.0, 60.0]).unwrap().point));
    assert_eq!(map.snap_poi([100.0, 60.0]).unwrap().moved, 60.0);
    assert!(is_in_tunnel(map.snap_poi([900.0, 350.0]).unwrap().point));
}

#[test]
fn a_poi_keeps_off_a_road_that_cannot_be_left() {
    let points = [[0.0, 0.0], [500.0, 0.0], [1000.0, 0.0], [500.0, 600.0]];
    let map = builder(&points, &[[0, 1], [1, 2]], &[[1, 3]]).build().unwrap();
    let [near, far] = [40.0, 500.0].map(|north| map.snap_poi([505.0, north]).unwrap());
    assert_eq!((near.moved, near.is_stranded), (40.0, false));
    assert_eq!((far.moved, far.is_stranded), (5.0, true));
    assert_eq!(map.snap([505.0, 40.0]).unwrap().moved, 5.0);
}

#[test]
fn a_rule_that_does_not_fit_is_named() {
    let [a, b, c, nowhere] = [0, 1, 2, 9].map(NodeId::new);
    let street = builder(&[[0.0; 2]; 3], &[[0, 1]], &[[1, 2]]);
    let with = |nodes: &[NodeId]| {
        let rules = [TurnRestriction::forbid([a, b, c]), TurnRestriction::only(nodes.to_vec())];
        street.clone().restrictions(rules).build().unwrap_err()
    };
    assert!(matches!(with(&[c, b, a]), SpaceError::NoArc { index: 1, from: 2, to: 1, .. }));
    assert!(matches!(with(&[nowhere, b, a]), SpaceError::NoArc { index: 1, .. }));
    assert_eq!(with(&[a, b]), SpaceError::ShortRestriction { index: 1 });
    let fault = |builder: RoadMapBuilder| builder.build().unwrap_err();
    assert!(matches!(fault(street.clone().barriers([nowhere])), SpaceError::BarrierNode { .. }));
    assert!(matches!(fault(street.clone().tunnels([[a, c]])), SpaceError::NoArc { .. }));
    assert!(matches!(
        fault(street.second_costs([1.0])),
        SpaceError::CostCount { arcs: 3, found: 1 }
    ));
}

#[test]
fn a_trip_starts_on_an_open_road_if_one_is_near_but_a_poi_stays() {
    let [a, b] = [0, 1].map(NodeId::new);
    let map = builder(&[[0.0, 0.0], [100.0, 0.0], [100.0, 900.0]], &[[0, 1], [1, 2]], &[]);
    let half_closed = map.build().unwrap().with_weights([(a, b, None)]).unwrap();
    let closed = half_closed.with_weights([(b, a, None)]).unwrap();
    let kerb = [30.0, 5.0];
    assert_eq!(half_closed.snap(kerb).unwrap().moved, 5.0);
    assert_eq!(closed.snap(kerb).unwrap().moved, 70.0);
    assert_eq!(closed.snap_within(kerb, 50.0).unwrap().moved, 5.0);
    assert_eq!(closed.snap_poi(kerb).unwrap().moved, 5.0);
}
