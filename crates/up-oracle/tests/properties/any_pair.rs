use graph::{HeightGrid, NodeId, Space, TriangleMesh};
use proptest::prelude::*;
use proptest::sample::select;
use testkit::{
    PathChecker, Quarry, Random, assert_ranking, assert_within, spaces, stored_and_loaded,
};
use up_oracle::UpA2aOracle;

use crate::landscape::{Landscape, exact};

/// Compares the answers between some random places with a fresh exact search.
fn check(oracle: &UpA2aOracle, mesh: &TriangleMesh, random: &mut Random, count: usize) {
    let epsilon = oracle.epsilon();
    let places = spaces::places(random, &Space::from(mesh), count);
    let checker = PathChecker::new(mesh);
    let placed: Vec<_> = places.iter().copied().map(Some).collect();
    for (&from, exact) in places.iter().zip(exact(mesh, &placed)) {
        for (&to, &exact) in places.iter().zip(&exact) {
            let distance = oracle.distance(from, to);
            assert_within(distance, exact, epsilon);
            checker.check(oracle.path(from, to), [from, to], distance);
        }
        let nearest = oracle.nearest_within(from, &places, 5, 150.0);
        assert_ranking(&nearest, &exact, (5, 150.0), epsilon);
    }
    assert_eq!(oracle.distance(places[0], testkit::NOWHERE), None);
}

proptest! {
    #![proptest_config(testkit::cases(20))]

    #[test]
    fn every_answer_keeps_the_bound_through_updates(
        seed: u64,
        epsilon in select(&[0.0, 0.05, 0.25, 2.0][..]),
    ) {
        let random = &mut testkit::random(seed);
        let mut landscape = Landscape::new(random, 24);
        let mut oracle = UpA2aOracle::builder(&landscape.mesh()).epsilon(epsilon).build().unwrap();
        for _ in 0..3 {
            let mesh = landscape.mesh();
            oracle.update(&mesh).unwrap();
            oracle = stored_and_loaded(&oracle);
            check(&oracle, &mesh, random, 20);
            landscape.change(random);
        }
    }

    #[test]
    fn and_through_a_long_series_of_small_ones(
        seed: u64,
        epsilon in select(&[0.02, 0.1, 0.25, 2.0][..]),
        is_welded: bool,
    ) {
        let random = &mut testkit::random(seed);
        let quarry = Quarry::new(random, 20);
        let mut quarry = if is_welded { quarry } else { quarry.unwelded() };
        let mut oracle = UpA2aOracle::builder(&quarry.mesh()).epsilon(epsilon).build().unwrap();
        let mut mended_paths = 0;
        for _ in 0..12 {
            quarry.change(random);
            let mesh = quarry.mesh();
            mended_paths += oracle.update(&mesh).unwrap().mended_paths;
            oracle = stored_and_loaded(&oracle);
            check(&oracle, &mesh, random, 10);
        }
        // At a finer ε, so small a mesh may be worth building again each time.
        prop_assert!(mended_paths > 0 || epsilon < 0.1);
    }
}

/// Rolling ground of 30 cells a side, whose height is multiplied by `scale` of each column and row.
fn hills(scale: impl Fn(usize, usize) -> Option<f64>) -> TriangleMesh {
    let height = |at: usize| {
        let [x, y] = [at % 30, at / 30];
        Some(scale(x, y)? * (20.0 + 8.0 * (x as f64 * 0.4).sin() * (y as f64 * 0.3).cos()))
    };
    TriangleMesh::from_grid(&HeightGrid::new(30, 30, 10.0, (0..900).map(height)).unwrap()).unwrap()
}

fn with_pit() -> TriangleMesh {
    hills(|x, y| Some(if x.abs_diff(15) + y.abs_diff(15) < 2 { 0.5 } else { 1.0 }))
}

#[test]
fn a_small_change_is_mended_and_a_large_one_is_built_again() {
    let mut oracle = UpA2aOracle::builder(&hills(|_, _| Some(1.0))).build().unwrap();
    let small = oracle.update(&with_pit()).unwrap();
    assert_eq!(small.sweeps, 0);
    let large = oracle.update(&hills(|_, _| Some(2.0))).unwrap();
    assert_eq!(large.mended_paths, 0);
    // Each sweep makes a path for each vertex.
    assert!((1..900 * large.sweeps / 3).contains(&small.mended_paths), "{small:?}");
}

#[test]
fn a_wall_parts_the_ground_until_it_is_gone() {
    let whole = hills(|_, _| Some(1.0));
    let mut oracle = UpA2aOracle::builder(&whole).build().unwrap();
    let [west, east] = [450, 479].map(NodeId::new);
    let random = &mut testkit::random(1);
    let walled = hills(|x, _| (x != 15).then_some(1.0));
    for (mesh, is_joined) in [(&walled, false), (&whole, true)] {
        oracle.update(mesh).unwrap();
        assert_eq!(oracle.distance(west, east).is_some(), is_joined);
        check(&oracle, mesh, random, 20);
    }
}

#[test]
fn a_mended_oracle_is_the_same_on_any_threads_and_through_json() {
    let built = UpA2aOracle::builder(&hills(|_, _| Some(1.0))).epsilon(1.0).build().unwrap();
    let mended = || {
        let mut oracle = built.clone();
        oracle.update(&with_pit()).map(|_| oracle).unwrap()
    };
    testkit::assert_same_on_any_threads(mended);
    let mut loaded = testkit::through_json(&mended());
    let holed = hills(|x, y| ((x, y) != (12, 15)).then_some(1.0));
    assert!(loaded.update(&holed).unwrap().mended_paths > 0);
    check(&testkit::through_json(&loaded), &holed, &mut testkit::random(1), 20);
}

#[test]
fn a_damaged_oracle_that_loads_does_not_panic() {
    let random = &mut testkit::random(1);
    let mut quarry = Quarry::new(random, 10);
    let mut oracle = UpA2aOracle::builder(&quarry.mesh()).epsilon(2.0).build().unwrap();
    while oracle.update(&quarry.mesh()).unwrap().mended_paths == 0 {
        quarry.dig(random);
    }
    quarry.dig(random);
    let mut updated = 0;
    for mut oracle in testkit::damaged(&oracle, random, 300) {
        updated += usize::from(oracle.update(&quarry.mesh()).is_ok());
        for from in (0..100).step_by(7) {
            oracle.path(NodeId::new(from), NodeId::new(99 - from));
        }
    }
    assert!(updated > 100, "only {updated} were updated");
}
