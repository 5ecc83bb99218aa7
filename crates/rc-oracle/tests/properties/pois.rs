use std::ops::ControlFlow;

use graph::{CostModel, CostSurface, Graph, HeightGrid, NodeId, Place, PoiId, SlopeTable, Space};
use proptest::prelude::*;
use proptest::sample::select;
use rand::RngExt;
use rc_oracle::{BuildError, RcOracle};
use ssad::PoiError;
use testkit::{assert_ranking, assert_within, spaces};

proptest! {
    #![proptest_config(testkit::cases(400))]

    #[test]
    fn every_answer_keeps_the_bound(
        seed: u64,
        count in select(&[0, 1, 2, 9, 30, 70][..]),
        epsilon in select(&[0.0, 0.01, 0.1, 0.25, 3.0][..]),
    ) {
        let random = &mut testkit::random(seed);
        let (space, reference) = spaces::any(random, 30);
        let pois = spaces::places(random, &space, count);
        let oracle = RcOracle::builder(&space).epsilon(epsilon).build(&pois).unwrap();
        let ids = (0..count as u32).map(PoiId::new);
        for from in ids.clone() {
            let exact = reference.distances(pois[from.index()], &pois);
            for to in ids.clone() {
                let (distance, ends) = (oracle.distance(from, to), [from, to].map(|id| pois[id.index()]));
                assert_within(distance, exact[to.index()], epsilon);
                reference.assert_path(oracle.path(from, to), ends, distance);
            }
            let (k, radius) = (random.random_range(0..count + 3), random.random_range(0.0..400.0));
            let nearest = oracle.nearest(from, k);
            assert_ranking(&nearest, &exact, (k, f64::INFINITY), epsilon);
            assert_ranking(&oracle.within(from, radius), &exact, (usize::MAX, radius), epsilon);
            prop_assert!(nearest.iter().all(|n| oracle.distance(from, n.id) == Some(n.distance)));
        }
    }
}

/// Checks every pair against the plain search.
fn assert_all_pairs(space: &Space, pois: &[Place], epsilon: f64) {
    let oracle = RcOracle::builder(space).epsilon(epsilon).build(pois).unwrap();
    let mut search = ssad::Search::new(space);
    for (from, &start) in (0..).zip(pois) {
        let mut sweep = search.sweep(start);
        sweep.finish();
        for (to, &goal) in (0..).zip(pois) {
            let found = oracle.distance(PoiId::new(from), PoiId::new(to));
            let exact = sweep.distance(goal);
            assert_eq!(found.is_some(), exact.is_some());
            let Some((found, exact)) = found.zip(exact) else { continue };
            let allowed = exact * (1.0 - 1e-9)..=exact * (1.0 + epsilon + 1e-9);
            assert!(allowed.contains(&found), "{found:e} for {exact:e}");
        }
    }
}

proptest! {
    #![proptest_config(testkit::cases(40))]

    /// Wide enough that searches end by a proof at their edge, with walls and islands among the patches.
    #[test]
    fn searches_that_stop_early_over_ground_cover_keep_the_bound(
        seed: u64,
        epsilon in select(&[0.02, 0.1, 0.25, 1.0][..]),
    ) {
        let random = &mut testkit::random(seed);
        let relief = random.random_range(0.0..40.0);
        let height = |cell: u32| relief * (f64::from(cell % 80) * 0.2).sin() * (f64::from(cell / 80) * 0.13).cos();
        let ground = HeightGrid::new(80, 80, 10.0, (0..6400).map(height)).unwrap();
        let classes = [Some(0.5), Some(1.0), Some(1.0), Some(3.0), Some(50.0), None];
        let patches: Vec<_> = (0..256).map(|_| classes[random.random_range(0..classes.len())]).collect();
        let cover = (0..6400).map(|cell| patches[cell / 400 * 16 + cell % 80 / 5]);
        let cover = HeightGrid::new(80, 80, 10.0, cover).unwrap();
        let model = if random.random() { CostModel::walking_time() } else { CostModel::length() };
        let space = Space::from(CostSurface::new(&ground, &model.friction(&cover)).unwrap());
        assert_all_pairs(&space, &spaces::places(random, &space, 200), epsilon);
    }

    /// The build's bounds are in single precision, which these lengths are too small or too mixed for.
    #[test]
    fn lengths_of_any_magnitude_keep_the_bound(
        seed: u64,
        exponents in select(vec![-300..-290, -48..-28, 20..27, -60..27]),
    ) {
        let random = &mut testkit::random(seed);
        let edge = |_| {
            let [from, to] = [0; 2].map(|_| NodeId::new(random.random_range(0..120)));
            let scale = 10_f64.powi(random.random_range(exponents.clone()));
            (from, to, scale * random.random_range(1.0..10.0))
        };
        let space = Space::from(Graph::from_edges(120, (0..170).map(edge)).unwrap());
        assert_all_pairs(&space, &Vec::from_iter(space.nodes().map(Place::from)), 0.25);
    }
}

#[test]
fn a_build_with_costs_does_without_its_potentials_where_memory_is_short() {
    let ground = HeightGrid::new(150, 150, 10.0, (0..22_500).map(|cell| f64::from(cell % 7)));
    let space = Space::from(CostSurface::new(ground.unwrap(), &CostModel::walking_time()).unwrap());
    let pois: Vec<_> = space.nodes().step_by(301).collect();
    let builder = RcOracle::builder(&space).epsilon(0.25);
    let Err(BuildError::Memory { needed, .. }) = builder.clone().max_memory(0).build(&pois) else {
        panic!("no build fits in no memory");
    };
    // The potentials would take 96 bytes a point.
    assert!(builder.max_memory(needed + 48 * 22_500).build(&pois).is_ok());
}

fn hills() -> (Space, Vec<Place>) {
    let heights = (0..3600).map(|cell| 20.0 * (f64::from(cell % 60) * 0.3).sin());
    let space = Space::from(HeightGrid::new(60, 60, 10.0, heights).unwrap());
    let pois = space.nodes().step_by(37).map(Place::from).collect();
    (space, pois)
}

#[test]
fn the_index_is_the_same_on_any_number_of_threads() {
    let (space, pois) = hills();
    testkit::assert_same_on_any_threads(|| RcOracle::builder(&space).build(&pois).unwrap());
}

#[test]
fn bad_input_is_named() {
    let (space, mut pois) = hills();
    let builder = RcOracle::builder(&space);
    for epsilon in [-0.1, f64::NAN, f64::INFINITY] {
        let built = builder.clone().epsilon(epsilon).build(&pois);
        assert!(matches!(built, Err(BuildError::Epsilon(_))));
    }
    let built = builder.clone().max_memory(1_000).build(&pois);
    assert!(matches!(built, Err(BuildError::Memory { limit: 1_000, .. })));
    let halfway = |progress: graph::Progress| match 2 * progress.done < progress.total {
        true => ControlFlow::Continue(()),
        false => ControlFlow::Break(()),
    };
    assert_eq!(builder.clone().progress(halfway).build(&pois).unwrap_err(), BuildError::Cancelled);

    pois[5] = NodeId::new(0).into();
    assert_eq!(builder.build(&pois).unwrap_err(), PoiError::NotInSpace(PoiId::new(5)).into());
}

#[test]
fn only_a_cost_whose_two_ways_differ_is_stored_twice() {
    let (hills, pois) = hills();
    let size = |model: CostModel| {
        let surface = CostSurface::new(&hills, &model).unwrap();
        RcOracle::builder(surface).epsilon(0.0).build(&pois).unwrap().size_in_bytes() as f64
    };
    let plain = size(CostModel::length());
    let even = SlopeTable::new([(-80.0, 3.0), (0.0, 1.0), (80.0, 3.0)]).unwrap();
    assert!(size(CostModel::from_table(even)) < 1.2 * plain);
    assert!(size(CostModel::walking_time()) > 1.8 * plain);
}

/// Both legs to the first hub are so long that their difference is all rounding.
#[test]
fn a_cliff_does_not_blur_the_bounds_beyond_it() {
    let node = NodeId::new;
    let plateau =
        (1..40).flat_map(|a| (1..a).map(move |b| (node(a), node(b), f64::from(a * b % 17 + 1))));
    let cliff = [(node(0), node(1), 1e17)];
    let space = Space::from(Graph::from_edges(40, plateau.chain(cliff)).unwrap());
    let pois: Vec<Place> = space.nodes().map(Place::from).collect();
    let oracle = RcOracle::builder(&space).epsilon(0.05).build(&pois).unwrap();
    let reference = testkit::Reference::new(&space);
    for (from, &start) in (0..).map(PoiId::new).zip(&pois) {
        for (to, exact) in (0..).map(PoiId::new).zip(reference.distances(start, &pois)) {
            assert_within(oracle.distance(from, to), exact, 0.05);
        }
    }
}

#[test]
fn an_unknown_id_is_unreachable() {
    let (space, pois) = hills();
    let oracle = RcOracle::builder(&space).build(&pois).unwrap();
    for unknown in [pois.len() as u32, u32::MAX].map(PoiId::new) {
        assert_eq!(oracle.distance(PoiId::new(0), unknown), None);
        assert_eq!(oracle.path(unknown, unknown), None);
        assert_eq!(oracle.nearest(unknown, 3), []);
    }
}

#[test]
fn two_pieces_survive_json_answer_through_the_trait_and_refuse_strangers() {
    for scene in [false, true].map(testkit::Scene::in_two_pieces) {
        let builder = RcOracle::builder(&scene.space);
        let oracle = testkit::through_json(&builder.clone().build(&scene.pois).unwrap());
        let ids = [0, 1, 2, 3, 4].map(PoiId::new);
        testkit::assert_trait_agrees(&oracle, &ids[..3], &ids, |a, b| oracle.distance(a, b));
        assert_eq!(
            ids.map(|to| oracle.distance(ids[0], to).is_some()),
            [true, false, true, false, false]
        );
        let refusal = builder.build(&[scene.stranger()]).unwrap_err();
        assert_eq!(refusal, PoiError::NotInSpace(ids[0]).into());
    }
}
