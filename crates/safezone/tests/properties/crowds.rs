//! Safe zones in crowds, and with many corners or holes: where the oracle skips work.

use std::f64::consts::TAU;

use graph::Point2;
use proptest::prelude::*;
use rand::RngExt;
use safezone::Zone;
use testkit::{Random, stored_and_loaded};

use crate::plane;
use crate::reference::{Field, ends, point};

fn toward(turn: f64) -> Point2 {
    Point2::new((TAU * turn).cos(), (TAU * turn).sin())
}

fn regular(centre: Point2, radius: f64, corners: u32) -> Vec<Point2> {
    (0..corners).map(|at| centre + toward(f64::from(at) / f64::from(corners)) * radius).collect()
}

/// A heap, a nest, copies, near copies, a chain, or a ring with room inside.
fn crowd(random: &mut Random) -> Vec<Zone> {
    let middle = point(random, 90.0);
    let size = random.random_range(3.0..20.0);
    let way = toward(random.random());
    let count = [1, 9, 40, 150][random.random_range(0..4)];
    let form = random.random_range(0..6);
    let share_of_discs = [0.0, 0.5, 1.0, 1.0][random.random_range(0..4)];
    let jitter = 10_f64.powi(-random.random_range(1..7));
    let zone = |at: u32| {
        let share = f64::from(at + 1) / f64::from(count);
        let (centre, radius) = match form {
            0 => (middle + point(random, size), size * random.random_range(0.1..1.0)),
            1 => (middle, size * share),
            2 => (middle + way * f64::from(at % 3), size),
            3 => (middle + point(random, jitter), size),
            4 => (middle + way * (4.0 * size * share), size / 3.0),
            _ => (middle + toward(share) * (2.0 * size), size / 3.0),
        };
        match random.random_bool(share_of_discs) {
            true => Zone::disc(centre, radius),
            false => Zone::polygon([regular(centre, radius, 5)]),
        }
    };
    (0..count).map(zone).collect()
}

/// A band that winds outward, with `corners` on each side.
fn spiral(centre: Point2, size: f64, corners: u32) -> Zone {
    let side = |offset: f64| {
        let shares = (0..corners).map(move |at| f64::from(at) / f64::from(corners));
        shares.map(move |share| centre + toward(2.5 * share) * (size * (offset + share)))
    };
    Zone::polygon([side(0.2).chain(side(0.4).rev())])
}

fn sieve(random: &mut Random, centre: Point2, size: f64) -> Zone {
    let mut rings = vec![regular(centre, size, 300)];
    // In no order of place.
    for cell in (0..49).map(|at| at * 19 % 49) {
        let offset = Point2::new(f64::from(cell % 7 - 3), f64::from(cell / 7 - 3)) * (size / 5.0);
        rings.push(regular(centre + offset, size * random.random_range(0.03..0.09), 4));
    }
    Zone::polygon(rings)
}

fn assert_exact(random: &mut Random, zones: &[Zone]) {
    let oracle = stored_and_loaded(&plane(zones, 0.0));
    let field = Field::new(zones, 0.0);
    let safest = field.safest();
    for trip in 0..30 {
        let ends @ [from, to] = ends(random);
        let cost = oracle.distance(from, to).unwrap();
        assert!((cost - safest(ends)).abs() < 1e-9, "{cost} for {}", safest(ends));
        if trip < 3 {
            field.check(&oracle.path(from, to).unwrap(), ends);
        }
    }
}

proptest! {
    #![proptest_config(testkit::cases(40))]

    #[test]
    fn paths_between_crowds_are_those_of_the_complete_graph(seed: u64) {
        let random = &mut testkit::random(seed);
        let zones = Vec::from_iter((0..6).flat_map(|_| crowd(random)));
        assert_exact(random, &zones);
    }

    #[test]
    fn paths_by_intricate_polygons_are_those_of_the_complete_graph(seed: u64) {
        let random = &mut testkit::random(seed);
        let [first, second] = [(); 2].map(|()| point(random, 70.0));
        let mut zones = vec![spiral(first, 40.0, 300), sieve(random, second, 50.0)];
        zones.extend((0..30).map(|_| Zone::disc(point(random, 100.0), random.random_range(0.1..3.0))));
        assert_exact(random, &zones);
    }
}

#[test]
fn a_path_follows_a_chain_too_thick_to_try_every_pair() {
    let on_arc = |at: u32| toward(f64::from(at) / 4000.0) * 100.0;
    let zones = Vec::from_iter((0..3000).map(|at| Zone::disc(on_arc(at), 20.0)));
    let route = plane(&zones, 0.0).path(on_arc(0), on_arc(2999)).unwrap();
    assert_eq!(route.cost(), 0.0);
    for step in route.points().windows(2) {
        let holds = |at| step.iter().all(|end| end.distance(on_arc(at)) <= 20.0 + 1e-9);
        assert!((0..3000).any(holds), "{step:?}");
    }
    assert!(route.length() < 1.2 * 0.75 * TAU * 100.0, "{}", route.length());
}
