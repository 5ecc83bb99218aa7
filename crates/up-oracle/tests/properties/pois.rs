use std::ops::ControlFlow;

use graph::{HeightGrid, NodeId, Place, PoiId, Space, TriangleMesh};
use proptest::prelude::*;
use proptest::sample::select;
use rand::RngExt;
use testkit::{PathChecker, Random, assert_ranking, assert_within, spaces, stored_and_loaded};
use up_oracle::{BuildError, UpOracle, UpdateError};

use crate::landscape::{Landscape, exact};

fn check(oracle: &UpOracle, epsilon: f64, random: &mut Random) {
    let (mesh, ids) = (oracle.surface().mesh(), (0..oracle.id_count() as u32).map(PoiId::new));
    let places: Vec<_> = ids.clone().map(|id| oracle.poi(id)).collect();
    let (checker, full) = (PathChecker::new(mesh), stored_and_loaded(&oracle.compact()));
    let compacts = [full.with_levels(1), full.at_level(full.level_count() / 2).unwrap(), full];
    for (from, exact) in ids.clone().zip(exact(mesh, &places)) {
        for (to, &exact) in ids.clone().zip(&exact) {
            let allowed =
                |radii: &[f64]| if exact <= radii.last().copied() { 0.0 } else { epsilon };
            let distance = oracle.distance(from, to);
            assert_within(distance, exact, allowed(oracle.exact_radii()));
            let ends = [from, to].map(|id| places[id.index()].unwrap_or(testkit::NOWHERE));
            checker.check(oracle.path(from, to), ends, distance);

            for compact in &compacts {
                let (distance, route) = (compact.distance(from, to), compact.path(from, to));
                assert_within(distance, exact, allowed(compact.exact_radii()));
                let line = route.as_ref().map(|route| route.points());
                let steps = line.map(|line| line.windows(2).map(|s| s[0].distance(s[1])).sum());
                assert_within(steps.map(|sum: f64| sum * (1.0 + 1e-7)), distance, 2e-7);
                assert!(line.is_none_or(|line| line.first().copied() == compact.position(from)));
            }
        }
        let (k, radius) = (random.random_range(0..9), random.random_range(0.0..200.0));
        assert_ranking(&oracle.nearest_within(from, k, radius), &exact, (k, radius), epsilon);
        assert_ranking(&compacts[2].nearest(from, k), &exact, (k, f64::INFINITY), epsilon);
    }
}

proptest! {
    #![proptest_config(testkit::cases(100))]

    #[test]
    fn every_pair_keeps_the_bound_through_updates(
        seed: u64,
        count in select(&[0, 1, 2, 12, 30, 30][..]),
        epsilon in select(&[0.0, 0.01, 0.1, 0.1, 0.5][..]),
        layers in select(&[0, 0, 3][..]),
    ) {
        let random = &mut testkit::random(seed);
        let mut landscape = Landscape::new(random, 22);
        let space = Space::from(landscape.mesh());
        let pois = spaces::places(random, &space, count);
        let builder = UpOracle::builder(&landscape.mesh()).epsilon(epsilon).layers(layers);
        let mut oracle = builder.build(&pois).unwrap();
        for (id, &poi) in (0..).zip(&pois) {
            prop_assert_eq!(oracle.poi(PoiId::new(id)), Some(poi));
            let last = oracle.distance(PoiId::new(id), PoiId::new(count as u32 - 1));
            assert_within(last, ssad::Geodesics::new(oracle.surface()).distance(poi, pois[count - 1]), 0.0);
        }
        for _ in 0..6 {
            landscape.change(random);
            let now = Space::from(landscape.mesh());
            oracle.update(&landscape.mesh()).unwrap();
            for (id, &poi) in (0..).zip(&pois) {
                let position = oracle.poi(PoiId::new(id)).and_then(|place| now.position(place));
                let first = space.position(poi).unwrap().xy();
                prop_assert!(position.is_none_or(|position| position.xy().distance(first) < 1e-6));
            }
            match random.random_range(0..6) {
                0 => drop(oracle.add_poi(spaces::places(random, &oracle.surface().mesh().into(), 1)[0]).unwrap()),
                1 => drop(oracle.remove_poi(PoiId::new(random.random_range(0..12)))),
                2 => oracle = stored_and_loaded(&oracle),
                _ => {}
            }
            check(&oracle, epsilon, random);
        }
    }
}

fn plain(side: usize, height: impl Fn(usize, usize) -> Option<f64>) -> TriangleMesh {
    let heights = (0..side * side).map(|cell| height(cell % side, cell / side));
    TriangleMesh::from_grid(&HeightGrid::new(side, side, 10.0, heights).unwrap()).unwrap()
}

fn on_a_plain() -> UpOracle {
    let pois: Vec<Place> = (0..1600).step_by(37).map(|vertex| NodeId::new(vertex).into()).collect();
    UpOracle::builder(&plain(40, |_, _| Some(0.0))).build(&pois).unwrap()
}

#[test]
fn an_update_says_what_changed_and_searches_little() {
    let mut oracle = on_a_plain();
    assert_eq!(oracle.update(&plain(40, |_, _| Some(0.0))).unwrap(), Default::default());

    let hill = |x, y| Some(if (x, y) == (20, 20) { 90.0 } else { 0.0 });
    let update = oracle.update(&plain(40, hill)).unwrap();
    assert_eq!((update.changed_faces, update.sweeps, oracle.changed_area().count()), (6, 0, 6));
    assert!(update.pair_searches < 20, "{update:?}");

    // POI 10 is vertex 370.
    let update =
        oracle.update(&plain(40, |x, y| hill(x, y).filter(|_| (x, y) != (10, 9)))).unwrap();
    assert_eq!((update.removed_faces, update.stranded), (6, vec![PoiId::new(10)]));
    assert_eq!(oracle.distance(PoiId::new(0), PoiId::new(10)), None);
    assert_eq!(oracle.update(&plain(40, hill)).unwrap().added_faces, 6);
    assert_within(oracle.distance(PoiId::new(0), PoiId::new(10)), Some(100f64.hypot(90.0)), 0.1);
}

#[test]
fn a_refused_change_leaves_the_oracle_as_it_was() {
    let mut oracle = on_a_plain();
    let before = format!("{oracle:?}");
    let smaller = oracle.update(&plain(39, |_, _| Some(0.0)));
    assert_eq!(smaller, Err(UpdateError::VertexCount { old: 1600, new: 1521 }));
    let wider = TriangleMesh::from_grid(&HeightGrid::new(40, 40, 11.0, [0.0; 1600]).unwrap());
    assert!(matches!(oracle.update(&wider.unwrap()), Err(UpdateError::Moved { .. })));
    let ridge = plain(40, |x, _| Some(if x == 20 { 90.0 } else { 0.0 }));
    assert_eq!(
        oracle.update_with_progress(&ridge, |_| ControlFlow::Break(())),
        Err(UpdateError::Cancelled)
    );
    assert_eq!(oracle.add_poi(testkit::NOWHERE), Err(UpdateError::NotOnSurface));
    assert_eq!(oracle.remove_poi(PoiId::new(99)), Err(UpdateError::UnknownPoi(PoiId::new(99))));
    assert!(format!("{oracle:?}") == before);

    let builder = UpOracle::builder(&ridge);
    assert!(matches!(builder.clone().build(&[testkit::NOWHERE]), Err(BuildError::Poi(_))));
    assert!(matches!(
        builder.max_memory(9_000).build(&[NodeId::new(0)]),
        Err(BuildError::Memory { .. })
    ));
}

#[test]
fn an_update_is_the_same_on_any_number_of_threads() {
    testkit::assert_same_on_any_threads(|| {
        let mut oracle = on_a_plain();
        oracle
            .update(&plain(40, |x, y| Some((x * y % 7 * usize::from(x > 15)) as f64 * 9.0)))
            .unwrap();
        oracle
    });
}
