use std::ops::ControlFlow;

use graph::{Point2, Units};
use safezone::{Zone, ZoneError, ZoneId, ZoneOracle, Zones};

use crate::plane;
use crate::reference::{Field, zones};

#[track_caller]
fn assert_cost(zones: &[Zone], alpha: f64, ends: [[f64; 2]; 2], expected: f64) {
    let route = plane(zones, alpha).path(ends[0], ends[1]).unwrap();
    assert!(
        (route.cost() - expected).abs() <= 1e-4 * alpha * expected + 1e-9,
        "{} for {expected}",
        route.cost()
    );
    Field::new(zones, alpha).check(&route, ends.map(Point2::from));
}

#[test]
fn none_one_identical_tangent_and_empty_zones() {
    let (disc, ends) = (|x, radius| Zone::disc([x, 0.0], radius), [[-10.0, 0.0], [10.0, 0.0]]);
    for alpha in [0.0, 0.5, 1.0] {
        assert_cost(&[], alpha, ends, 20.0);
        assert_cost(
            &[disc(0.0, 0.0), Zone::polygon([[[0.0, 1.0], [1.0, 1.0]]])],
            alpha,
            ends,
            20.0,
        );
        assert_cost(&[disc(0.0, 2.0)], alpha, ends, 16.0 + 4.0 * alpha);
        assert_cost(
            &[disc(0.0, 2.0), disc(0.0, 2.0), disc(0.5, 1.0)],
            alpha,
            ends,
            16.0 + 4.0 * alpha,
        );
        assert_cost(&[disc(-2.0, 2.0), disc(2.0, 2.0)], alpha, ends, 12.0 + 8.0 * alpha);
        assert_cost(&[disc(0.0, 2.0)], alpha, [[-1e9, 0.0], [1.0, 0.0]], 1e9 - 2.0 + 3.0 * alpha);
        assert_cost(&[disc(0.0, 2.0)], alpha, [[1.0, 1.0]; 2], 0.0);
    }
}

#[test]
fn both_ends_in_one_concave_zone() {
    let cup = [
        [0.0, 0.0],
        [30.0, 0.0],
        [30.0, 40.0],
        [20.0, 40.0],
        [20.0, 10.0],
        [10.0, 10.0],
        [10.0, 40.0],
        [0.0, 40.0],
    ];
    let (cup, ends) = ([Zone::polygon([cup])], [[10.0, 40.0], [20.0, 40.0]]);
    assert_cost(&cup, 0.0, ends, 0.0);
    assert_cost(&cup, 0.1, ends, 7.0);
    assert_cost(&cup, 0.2, ends, 10.0);
}

#[test]
fn a_ring_that_crosses_itself_is_repaired() {
    let bow = Zone::polygon([[[0.0, -1.0], [4.0, 1.0], [4.0, -1.0], [0.0, 1.0]]]);
    let stray_hole = Zone::polygon(
        [0.0, 2.0].map(|x| [[6.0 + x, -1.0], [7.0 + x, -1.0], [7.0 + x, 1.0], [6.0 + x, 1.0]]),
    );
    let zones =
        Zones::new([Zone::disc([50.0, 50.0], 1.0), bow, stray_hole], Units::METRES).unwrap();
    assert_eq!(zones.repaired(), [1, 2].map(ZoneId::new));
    let cost =
        ZoneOracle::builder(zones).build().unwrap().distance([-1.0, 0.5], [10.0, 0.5]).unwrap();
    assert!((cost - 5.0).abs() < 1e-6, "{cost}");
}

#[test]
fn lon_lat_costs_are_on_the_ground_even_across_the_antimeridian() {
    let (from, to) = (Point2::new(178.0, -17.0), Point2::new(-177.0, -17.0));
    let zones =
        Zones::new([Zone::disc(from, 20_000.0), Zone::disc(to, 30_000.0)], Units::LON_LAT).unwrap();
    let oracle = ZoneOracle::builder(zones).build().unwrap();
    let route = oracle.path(from, to).unwrap();
    assert!(
        (route.cost() / (Units::LON_LAT.ground_length(from, to) - 50_000.0) - 1.0).abs() < 3e-5
    );
    assert!(
        route
            .points()
            .windows(2)
            .all(|step| Units::LON_LAT.ground_length(step[0], step[1]) <= 500.0)
    );
    assert_eq!(oracle.distance(from, [0.0, 0.0]), Err(ZoneError::TooFar(Point2::default())));
}

#[test]
fn bad_input_names_the_zone() {
    let (good, zone) = (Zone::disc([0.0, 0.0], 1.0), ZoneId::new(1));
    let refusal = |bad: Zone, units| Zones::new([good.clone(), bad], units).unwrap_err();
    assert_eq!(
        refusal(Zone::disc([0.0, 0.0], -1.0), Units::METRES),
        ZoneError::Radius { zone, radius: -1.0 }
    );
    assert_eq!(
        refusal(good.clone().with_alpha(2e6), Units::METRES),
        ZoneError::ZoneAlpha { zone, alpha: 2e6 }
    );
    let for_roads = Zones::new([good.clone(), good.clone().with_alpha(1.5)], Units::METRES);
    assert_eq!(
        ZoneOracle::builder(for_roads.unwrap()).build().unwrap_err(),
        ZoneError::ZoneAlpha { zone, alpha: 1.5 }
    );
    for bad in [
        Zone::disc([f64::NAN, 0.0], 1.0),
        Zone::disc([0.0, 0.0], f64::NAN),
        good.clone().with_alpha(f64::NAN),
    ] {
        assert_eq!(refusal(bad, Units::METRES).zone(), Some(zone));
    }
    assert!(matches!(
        refusal(Zone::disc([60.0, 0.0], 1.0), Units::LON_LAT),
        ZoneError::TooWide { .. }
    ));

    let oracle = plane(&[good], 0.5);
    assert_eq!(oracle.at_alpha(0.6).unwrap_err(), ZoneError::Alpha { alpha: 0.6, most: 0.5 });
    assert!(oracle.at_alpha(0.0).unwrap().is_exact() && !oracle.is_exact());
    assert!(ZoneOracle::builder(oracle.zones()).alpha(-0.1).build().is_err());
    assert!(matches!(
        oracle.distance([f64::INFINITY, 0.0], [0.0, 0.0]),
        Err(ZoneError::Position(_))
    ));
}

#[test]
fn builds_are_the_same_on_any_threads_and_can_be_stopped() {
    let zones: Vec<Zone> = (0..4).flat_map(|seed| zones(&mut testkit::random(seed), 60)).collect();
    testkit::assert_same_on_any_threads(|| plane(&zones, 0.5));
    let builder = ZoneOracle::builder(Zones::new(zones, Units::METRES).unwrap()).alpha(0.5);
    assert!(matches!(
        builder.clone().max_memory(100).build(),
        Err(ZoneError::Memory { limit: 100, .. })
    ));
    assert_eq!(
        builder.progress(|_| ControlFlow::Break(())).build().unwrap_err(),
        ZoneError::Cancelled
    );
}

#[test]
fn a_long_spike_without_width_has_no_effect() {
    let ring =
        [[4.42, 43.7295], [7.423, 43.7295], [7.423, 43.732], [7.42, 43.732], [7.42, 43.7295]];
    let zones = Zones::new([Zone::polygon([ring])], Units::LON_LAT).unwrap();
    let oracle = ZoneOracle::builder(&zones).alpha(0.5).build().unwrap();
    assert!(oracle.size_in_bytes() < 1 << 20, "{}", oracle.size_in_bytes());
    let along = oracle.at_alpha(0.0).unwrap().path([5.0, 43.7295], [5.1, 43.7295]).unwrap();
    assert!(along.legs().iter().all(|leg| leg.zone.is_none()));
}
