use graph::Space;
use proptest::prelude::*;
use proptest::sample::select;
use testkit::{PathChecker, assert_ranking, assert_within, spaces, stored_and_loaded};
use up_oracle::UpA2aOracle;

use crate::landscape::{Landscape, exact};

proptest! {
    #![proptest_config(testkit::cases(40))]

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
            let (places, checker) = (spaces::places(random, &Space::from(&mesh), 20), PathChecker::new(&mesh));
            let placed: Vec<_> = places.iter().copied().map(Some).collect();
            for (&from, exact) in places.iter().zip(exact(&mesh, &placed)) {
                for (&to, &exact) in places.iter().zip(&exact) {
                    assert_within(oracle.distance(from, to), exact, epsilon);
                    checker.check(oracle.path(from, to), [from, to], oracle.distance(from, to));
                }
                assert_ranking(&oracle.nearest_within(from, &places, 5, 150.0), &exact, (5, 150.0), epsilon);
            }
            prop_assert_eq!(oracle.distance(places[0], testkit::NOWHERE), None);
            landscape.change(random);
        }
    }
}
