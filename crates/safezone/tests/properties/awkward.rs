//! Preferred paths in scenes that are made to trip them up, against dense sampling.

use std::f64::consts::TAU;

use graph::Point2;
use proptest::prelude::*;
use rand::RngExt;
use rand::seq::IndexedRandom;
use rayon::prelude::*;
use safezone::{Zone, ZoneError, ZoneOracle};
use testkit::{Random, stored_and_loaded};

use crate::plane;
use crate::reference::{Field, point};

/// A number whose logarithm is uniform.
fn between(random: &mut Random, least: f64, most: f64) -> f64 {
    random.random_range(least.ln()..most.ln()).exp()
}

fn turned(angle: f64, [x, y]: [f64; 2]) -> Point2 {
    Point2::new(x * angle.cos() - y * angle.sin(), x * angle.sin() + y * angle.cos())
}

fn rectangle(centre: Point2, angle: f64, [long, wide]: [f64; 2]) -> Vec<Point2> {
    let corners = [[-long, -wide], [long, -wide], [long, wide], [-long, wide]];
    corners.map(|corner| centre + turned(angle, corner)).into()
}

/// One or two zones of some awkward sort, within about 100 of the origin.
fn shapes(random: &mut Random) -> Vec<Zone> {
    let centre = point(random, 50.0);
    let angle = if random.random_bool(0.3) { 0.0 } else { random.random_range(0.0..TAU) };
    let size = between(random, 10.0, 70.0);
    let thin = between(random, 0.05, 4.0);
    let at = |place: [f64; 2]| centre + turned(angle, place);
    let square = rectangle(centre, angle, [size; 2]);
    match random.random_range(0..10) {
        0 => vec![Zone::polygon([rectangle(centre, angle, [2.0 * size, thin])])],
        1 => {
            let holes = [[-0.5, -0.5], [0.5, -0.4], [0.0, 0.5]].map(|place| {
                let halves = [between(random, 0.01, 0.3), between(random, 0.005, 0.1)];
                let turn = random.random_range(0.0..TAU);
                rectangle(at(place.map(|it| it * size)), turn, halves.map(|it| it * size))
            });
            vec![Zone::polygon([square].into_iter().chain(holes))]
        }
        2 => {
            let tip = size * random.random_range(-0.95..0.9);
            let notch = [[-size, thin], [tip, 0.0], [-size, -thin]].map(at);
            vec![Zone::polygon([square.into_iter().chain(notch)])]
        }
        3 => {
            let count = random.random_range(5..24);
            let spike = |number: u32| {
                let reach = size * random.random_range(0.1..1.3);
                centre + turned(TAU * f64::from(number) / f64::from(count), [reach, 0.0])
            };
            vec![Zone::polygon([(0..count).map(spike)])]
        }
        4 => {
            // Side by side: flush, just apart, or just overlapping.
            let gap = thin * f64::from(random.random_range(-1..=1));
            let shift = size * random.random_range(0.0..1.5);
            let other = rectangle(at([size + gap, shift]), angle, [size / 2.0, size]);
            vec![
                Zone::polygon([rectangle(centre, angle, [size / 2.0, size])]),
                Zone::polygon([other]),
            ]
        }
        5 => {
            let gap = thin * f64::from(random.random_range(-1..=1));
            let radius = size * random.random_range(0.1..1.0);
            let apart = size + radius * [1.0, -1.0][random.random_range(0..2)] + gap;
            vec![Zone::disc(centre, size), Zone::disc(at([apart, 0.0]), radius)]
        }
        6 => {
            let inner = rectangle(centre, angle, [size - thin; 2]);
            vec![Zone::polygon([square, inner]), Zone::disc(centre, size - thin)]
        }
        7 => {
            // A winding lane.
            let bends: Vec<f64> = (0..7).map(|_| size * random.random_range(-0.3..0.3)).collect();
            let side = |(step, bend): (usize, &f64), aside: f64| {
                at([size * (step as f64 - 3.0) / 2.0, bend + aside])
            };
            let there = bends.iter().enumerate().map(|it| side(it, 0.0));
            let back = bends.iter().enumerate().rev().map(|it| side(it, thin));
            vec![Zone::polygon([there.chain(back)])]
        }
        8 => (0..6).map(|_| Zone::disc(point(random, 90.0), between(random, 0.5, 12.0))).collect(),
        _ => {
            vec![Zone::disc(centre, size), Zone::polygon([rectangle(centre, angle, [size, thin])])]
        }
    }
}

/// Shapes drawn on a coarse lattice. Many share corners or edges, or miss that by a hair.
fn snapped_shapes(random: &mut Random) -> Vec<Zone> {
    let angle = if random.random_bool(0.5) { 0.0 } else { random.random_range(0.0..TAU) };
    let error = if random.random_bool(0.5) { 0.0 } else { between(random, 1e-5, 0.1) };
    let mut zones = Vec::new();
    while zones.len() < 6 {
        let origin = point(random, 1.0) * error;
        let at = |steps: [i32; 2]| origin + turned(angle, steps.map(|it| 20.0 * f64::from(it)));
        let block = |[x, y]: [i32; 2], [wide, high]: [i32; 2]| {
            [[x, y], [x + wide, y], [x + wide, y + high], [x, y + high]].map(at)
        };
        let [a, b, c] = [0; 3].map(|_| [0; 2].map(|_| random.random_range(-3..3)));
        let size = [0; 2].map(|_| random.random_range(1..4));
        let is_in_line = (b[0] - a[0]) * (c[1] - a[1]) == (b[1] - a[1]) * (c[0] - a[0]);
        zones.extend(match random.random_range(0..6) {
            0 | 1 => Some(Zone::polygon([block(a, size)])),
            2 => (!is_in_line).then(|| Zone::polygon([[a, b, c].map(at)])),
            3 => Some(Zone::polygon([block(a, [3, 3]), block(a.map(|it| it + 1), [1, 1])])),
            4 => Some(Zone::disc(at(a), 10.0 * f64::from(size[0]))),
            _ => zones.last().cloned(),
        });
    }
    zones
}

fn scene(random: &mut Random) -> Vec<Zone> {
    let zones: Vec<Zone> = match random.random_range(0..=4) {
        0 => snapped_shapes(random),
        count => (0..count).flat_map(|_| shapes(random)).collect(),
    };
    let share = [0.0, 0.5, 1.0][random.random_range(0..3)];
    let price = |zone: Zone| match random.random_bool(share) {
        true => zone.with_alpha(between(random, 0.02, 0.9)),
        false => zone,
    };
    zones.into_iter().map(price).collect()
}

/// Returns the greatest ratio of an answer to its reference.
fn check_scene(seed: u64, epsilon: f64, trips: usize) -> f64 {
    let random = &mut testkit::random(seed);
    let zones = scene(random);
    let alpha = between(random, 0.02, 0.9);
    let oracle = stored_and_loaded(&plane(&zones, alpha).at_epsilon(epsilon).unwrap());
    let field = Field::new(&zones, alpha);
    // The trips are all around one corner or crossing, and the samples are densest there.
    let features = field.corners_and_crossings();
    let focus = features.choose(random).copied().unwrap_or_default();
    let scale = between(random, 0.5, 120.0);
    let samples = field.graded_samples(focus, scale, 260);
    let mut nearby = samples.clone();
    nearby.retain(|sample| sample.distance(focus) < scale);
    let reference = field.by_way_of(samples);
    let mut worst = 0.0_f64;
    for _ in 0..trips {
        let ends @ [from, to] = [0; 2].map(|_| match nearby.choose(random) {
            Some(&rim) if random.random_bool(0.6) => {
                let reach = scale * between(random, 1e-3, 0.3);
                rim + point(random, reach)
            }
            _ => focus + point(random, scale),
        });
        let route = oracle.path(from, to).unwrap();
        // A point within a billionth of a polygon's size is on its rim, which adds up at a fine angle.
        field.check_within(&route, ends, 1e-3);
        let ratio = route.cost() / reference(ends);
        assert!(ratio <= 1.0 + epsilon, "{ratio} times the reference for {ends:?}, seed {seed}");
        worst = worst.max(ratio);
    }
    worst
}

proptest! {
    #![proptest_config(testkit::cases(40))]

    #[test]
    fn awkward_paths_keep_the_bound(seed: u64) {
        check_scene(seed, [0.01, 0.01, 0.002, 0.1][seed as usize % 4], 25);
    }
}

/// `AWKWARD_PAIRS=100000` makes it a long hunt. `--nocapture` shows the worst ratio.
#[test]
fn the_worst_ratio_at_the_default_epsilon() {
    const TRIPS: usize = 50;
    let pairs = std::env::var("AWKWARD_PAIRS").map_or(500, |count| count.parse().unwrap());
    let scenes = (0..(pairs / TRIPS) as u64).into_par_iter();
    let worst = scenes.map(|seed| check_scene(seed, 0.01, TRIPS)).reduce(|| 0.0, f64::max);
    println!("the worst of {pairs} pairs is {worst} times its reference");
}

#[test]
fn a_short_trip_across_a_hole_goes_round_by_its_rim() {
    let outline = rectangle(Point2::default(), 0.0, [500.0; 2]);
    let hole = rectangle(Point2::default(), 0.0, [20.0, 15.0]);
    let oracle = plane(&[Zone::polygon([outline, hole])], 0.1);
    // Out to each side at the critical angle, and round by the top.
    let cosine = 0.99_f64.sqrt();
    let best = 2.0 * (2.0 * cosine + 0.1 * 5.0) + 0.1 * 40.0;
    let cost = oracle.distance([-18.0, 10.0], [18.0, 10.0]).unwrap();
    assert!((best - 1e-6..=best * 1.01).contains(&cost), "{cost} for {best}");
}

#[test]
fn a_line_along_a_shared_edge_pays_for_the_zone_that_it_is_beside() {
    let zone = |corners: &[[f64; 2]], alpha| Zone::polygon([corners.to_vec()]).with_alpha(alpha);
    let block = [[20.0, 0.0], [20.0, 30.0], [50.0, 30.0], [50.0, 0.0]];
    let court = [[40.0, 20.0], [30.0, 20.0], [30.0, 10.0], [40.0, 10.0]];
    let fork = [[80, 30], [80, 0], [50, 0], [50, 30], [60, 30], [60, 10], [70, 10], [70, 30]];
    let zones = [
        zone(&[[70.0, 30.0], [70.0, 60.0], [50.0, 60.0], [50.0, 30.0]], 0.02),
        Zone::polygon([block, court]).with_alpha(0.0),
        zone(&fork.map(|corner| corner.map(f64::from)), 0.5),
        zone(&[[10.0, 40.0], [20.0, 60.0], [70.0, 60.0]], 0.0),
    ];
    // To the free triangle, down the cheap box's edge to the free block, and on into the fork.
    let best = (2.0 * 6.42 + 23.25) / 5.0_f64.sqrt() + 0.02 * 70.0 / 3.0 + 0.5 * 15.0;
    let cost = plane(&zones, 0.5).distance([3.58, 63.25], [65.0, 5.0]).unwrap();
    assert!((best - 1e-6..=best * 1.01).contains(&cost), "{cost} for {best}");
}

/// In each scene a line from a crossing runs just outside a cheap edge. Neither query ends unless that
/// line is moved onto the edge, or its break is found.
#[test]
fn a_line_that_grazes_cheap_edges_is_settled() {
    let zone = |corners: &[[i32; 2]], alpha| {
        Zone::polygon([corners.iter().map(|corner| corner.map(f64::from))]).with_alpha(alpha)
    };
    let block = |x, y, size| [[x, y], [x + size, y], [x + size, y + size], [x, y + size]];
    let fork = [[40, 50], [40, 20], [10, 20], [10, 50], [20, 50], [20, 30], [30, 30], [30, 50]];
    let unbroken = [
        zone(&fork, 0.9),
        zone(&[[30, 30], [50, 40], [20, 60]], 0.5),
        zone(&block(30, 20, 30), 0.5),
    ];
    let broken = [
        zone(&block(30, 40, 30), 0.1),
        zone(&block(30, 20, 20), 0.5),
        zone(&[[10, 20], [10, 40], [70, 30]], 0.1),
    ];
    let trips = [[[25.0, 10.0], [17.74, 42.62]], [[25.36, 22.41], [35.0, 70.0]]];
    for (zones, trip) in [unbroken, broken].iter().zip(trips) {
        let ends @ [from, to] = trip.map(Point2::from);
        let field = Field::new(zones, 0.5);
        let reference = field.by_way_of(field.graded_samples(from, 60.0, 260));
        assert!(plane(zones, 0.5).distance(from, to).unwrap() <= 1.01 * reference(ends));
    }
}

#[test]
fn a_disc_that_is_listed_twice_is_one_disc() {
    let disc = Zone::disc([-40.0, -20.0], 20.0);
    let free = Zone::polygon([rectangle(Point2::new(10.0, -10.0), 0.0, [30.0; 2])]).with_alpha(0.0);
    let cost = |zones: &[Zone]| plane(zones, 0.5).distance([-30.0, -40.0], [0.0, 0.0]).unwrap();
    let once = cost(&[disc.clone(), free.clone()]);
    for gap in [0.0, 1e-12, 1e-8] {
        let twin = Zone::disc([-40.0 + gap, -20.0], 20.0);
        let twice = cost(&[disc.clone(), twin, free.clone()]);
        assert!(twice <= 1.01 * once && once <= 1.01 * twice, "{twice} for {once}");
    }
}

#[test]
fn a_hairline_gap_between_zones_is_no_short_cut() {
    for (angle, gap) in [(0.0, 1e-6), (0.7, 1e-3), (2.0, 1e-5)] {
        let at = |place: [f64; 2]| turned(angle, place);
        let cheap = rectangle(at([0.0, -10.0]), angle, [100.0, 10.0]);
        let dear = rectangle(at([7.3, 10.0 + gap]), angle, [100.0, 10.0]);
        let zones = [Zone::polygon([cheap]).with_alpha(0.05), Zone::polygon([dear])];
        let cost = plane(&zones, 0.9).distance(at([-80.0, 1.0]), at([80.0, 1.0])).unwrap();
        let best = 2.0 * (0.9_f64.powi(2) - 0.05_f64.powi(2)).sqrt() + 0.05 * 160.0;
        assert!((best..=best * 1.01).contains(&cost), "{cost} for {best}");
    }
}

#[test]
fn a_trip_that_pays_only_for_a_hairline_gap_is_within_the_additive_term() {
    let gap = 3e-4;
    let block = |x: f64, y: f64| Zone::polygon([rectangle(Point2::new(x, y), 0.0, [20.0; 2])]);
    let free = [block(-20.0, 0.0), block(20.0 + gap, 3.0)].map(|zone| zone.with_alpha(0.0));
    // This one joins the two into a group.
    let zones = [&free[..], &[block(0.0, 39.0)]].concat();
    let cost = plane(&zones, 0.5).distance([-30.0, 0.0], [30.0, 0.0]).unwrap();
    assert!((0.49 * gap..=0.5 * gap + 1e-4 * 60.0).contains(&cost), "{cost}");
}

#[test]
fn a_line_along_a_sliver_stays_in_it() {
    let sliver = rectangle(Point2::default(), 0.0, [1000.0, 0.002]);
    let cost =
        plane(&[Zone::polygon([sliver])], 0.1).distance([-900.0, 5.0], [900.0, 5.0]).unwrap();
    let best = 2.0 * 4.998 * 0.99_f64.sqrt() + 0.1 * 1800.0;
    assert!((best - 1e-6..=best * 1.01).contains(&cost), "{cost} for {best}");
}

/// Many small zones are proved by whole groups, and a crowd is joined by sight. A finer ε takes other
/// steps, and its line is priced by the reference, so it shows where a bound is too high.
#[test]
fn sparse_and_crowded_fields_agree_with_a_finer_epsilon() {
    let random = &mut testkit::random(1);
    for (count, radius) in [(300, 1.2), (200, 3.0), (330, 7.0)] {
        let zone = |number: u32| {
            let centre = point(random, 100.0);
            let size = radius * random.random_range(0.5..1.5);
            match number % 3 {
                0 => Zone::polygon([rectangle(centre, random.random(), [size, size / 2.0])]),
                _ => Zone::disc(centre, size),
            }
        };
        let zones: Vec<Zone> = (0..count).map(zone).collect();
        let oracle = plane(&zones, 0.4);
        let field = Field::new(&zones, 0.4);
        for ends @ [from, to] in (0..4).map(|_| [point(random, 100.0), point(random, 100.0)]) {
            let close = oracle.at_epsilon(0.005).unwrap().path(from, to).unwrap();
            field.check_within(&close, ends, 1e-3);
            for epsilon in [0.01, 0.05] {
                let cost = oracle.at_epsilon(epsilon).unwrap().distance(from, to).unwrap();
                assert!(cost <= (1.0 + epsilon) * close.cost() && close.cost() <= 1.005 * cost);
            }
        }
    }
}

#[test]
fn epsilon_is_checked_and_stored() {
    let oracle = plane(&[Zone::disc([0.0, 0.0], 1.0)], 0.5);
    assert_eq!(oracle.epsilon(), 0.01);
    assert_eq!(stored_and_loaded(&oracle.at_epsilon(0.3).unwrap()).epsilon(), 0.3);
    for epsilon in [0.0, -1.0, ZoneOracle::LEAST_EPSILON / 2.0, f64::INFINITY, f64::NAN] {
        assert!(matches!(oracle.at_epsilon(epsilon), Err(ZoneError::Epsilon(_))));
    }
}
