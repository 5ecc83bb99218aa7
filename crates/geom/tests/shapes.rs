//! Hyperbolas and gaps, against their definitions.

use std::f64::consts::TAU;

use geom::{Disc, Hyperbolas, Point2, Polygon, Rect, Shape};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn point(random: &mut ChaCha8Rng) -> Point2 {
    Point2::new(random.random_range(-50.0..50.0), random.random_range(-50.0..50.0))
}

fn toward(centre: Point2, turn: f64, length: f64) -> Point2 {
    centre + Point2::new((TAU * turn).cos(), (TAU * turn).sin()) * length
}

/// A disc or a star, and points all round its rim that are under 0.4 apart.
fn shape(random: &mut ChaCha8Rng) -> (Shape, Vec<Point2>) {
    let (centre, radius) = (point(random), random.random_range(0.0..20.0));
    if random.random() {
        let rim = (0..400).map(|at| toward(centre, f64::from(at) / 400.0, radius));
        return (Disc::new(centre, radius).into(), rim.collect());
    }
    let corner = |at| toward(centre, f64::from(at) / 7.0, random.random_range(1.0..20.0));
    let polygon = Polygon::new([Vec::from_iter((0..7).map(corner))]).unwrap();
    let along = |&[a, b]: &[Point2; 2]| (0..60).map(move |at| a + (b - a) * (f64::from(at) / 60.0));
    let rim = polygon.edges().iter().flat_map(along).collect();
    (polygon.into(), rim)
}

#[test]
fn only_what_is_beyond_a_branch_is_hidden() {
    let (mut random, mut hidden) = (ChaCha8Rng::seed_from_u64(1), 0);
    for count in (1..10).cycle().take(2000) {
        let focus = point(&mut random);
        let branch = |_| (point(&mut random), random.random_range(0.0..40.0));
        let (branches, mut shadows) =
            (Vec::from_iter((0..count).map(branch)), Hyperbolas::new(focus));
        branches.iter().for_each(|&(second, lead)| shadows.add(second, lead));
        let is_beyond = |at: Point2| {
            branches.iter().any(|&(second, lead)| at.distance(focus) - at.distance(second) > lead)
        };

        let disc = Disc::new(point(&mut random), random.random_range(0.0..15.0));
        assert_eq!(shadows.hide_point(disc.centre), is_beyond(disc.centre));
        let rect @ Rect { min, max } = disc.bounds();
        for _ in 0..50 {
            let on_rim = toward(disc.centre, random.random(), disc.radius);
            assert!(!shadows.hide_disc(disc) || is_beyond(on_rim));
            let within =
                Point2::new(random.random_range(min.x..max.x), random.random_range(min.y..max.y));
            assert!(!shadows.hide_rect(rect) || is_beyond(within));
        }
        hidden += usize::from(shadows.hide_rect(rect));
    }
    assert!(hidden > 500, "{hidden}");
}

#[test]
fn a_gap_is_the_least_distance_between_rims() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    for _ in 0..300 {
        let ((a, a_rim), (b, b_rim)) = (shape(&mut random), shape(&mut random));
        let pairs = a_rim.iter().flat_map(|p| b_rim.iter().map(|q| p.distance(*q)));
        let is_nested = a.contains(b_rim[0]) || b.contains(a_rim[0]);
        let sampled = if is_nested { 0.0 } else { pairs.fold(f64::INFINITY, f64::min) };
        let (gap, [on_a, on_b]) = (a.gap(&b), a.closest_points(&b));
        assert!((sampled - 0.4..=sampled + 1e-9).contains(&gap), "{gap} and {sampled}");
        assert!((on_a.distance(on_b) - gap).abs() < 1e-9);
        assert!(a.nearest(on_a).distance(on_a) + b.nearest(on_b).distance(on_b) < 1e-9);
    }
}
