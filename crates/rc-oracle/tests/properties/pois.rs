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
