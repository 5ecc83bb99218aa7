//! The labels against Floyd and Warshall's method, and against Dijkstra's.

mod router;

use distance_labels::{DistanceLabels, LabelError};
use graph::{Graph, NodeId, RoadNetwork, Space};
use proptest::prelude::*;
use testkit::{Reference, Town, assert_path, spaces};

proptest! {
    #![proptest_config(testkit::cases(200))]

    #[test]
    fn every_distance_is_exact(seed: u64) {
        let town = Town::new(&mut testkit::random(seed), 14);
        let labels = testkit::stored_and_loaded(&DistanceLabels::builder(&town.roads).build().unwrap());
        let space = Space::from(town.roads.graph());
        for (from, to) in town.nodes().flat_map(|from| town.nodes().map(move |to| (from, to))) {
            prop_assert_eq!(labels.distance(from, to), town.distance(from, to));
            if (from.get() + to.get()).is_multiple_of(7) {
                assert_path(&space, labels.path(from, to), [from.into(), to.into()], town.distance(from, to));
            }
        }
        let ends: Vec<_> = town.nodes().step_by(23).chain([NodeId::new(u32::MAX)]).collect();
        testkit::assert_trait_agrees(&testkit::through_json(&labels), &ends, &ends, |from, to| labels.distance(from, to));
        prop_assert_eq!(labels.path(NodeId::new(0), NodeId::new(u32::MAX)), None);
    }

    #[test]
    fn lengths_with_every_digit_lose_nothing(seed: u64) {
        let graph = spaces::graph(&mut testkit::random(seed), 200, true);
        let labels = DistanceLabels::builder(RoadNetwork::new(graph.clone()).unwrap()).build().unwrap();
        let (space, from) = (Space::from(graph), NodeId::new(0));
        let places: Vec<_> = space.nodes().map(Into::into).collect();
        for (to, exact) in space.nodes().zip(Reference::new(&space).distances(from.into(), &places)) {
            // Each arc may be rounded by 10⁻¹⁷ of the total, which is up to 10⁸ here.
            let error = labels.distance(from, to).zip(exact).map(|(found, exact)| (found - exact).abs());
            prop_assert!(error.is_some() == exact.is_some() && error < Some(1e-7));
        }
    }
}

#[test]
fn odd_graphs_build_or_are_refused() {
    let pairs = (0..40).flat_map(|a| (0..40).map(move |b| (NodeId::new(a), NodeId::new(b), 2.0)));
    let complete = RoadNetwork::new(Graph::from_arcs(40, pairs).unwrap()).unwrap();
    let builder = DistanceLabels::builder(&complete);
    assert_eq!(
        builder.clone().build().unwrap().distance(NodeId::new(3), NodeId::new(9)),
        Some(2.0)
    );
    assert!(matches!(builder.max_memory(999).build(), Err(LabelError::Memory { limit: 999, .. })));

    let empty = RoadNetwork::new(Graph::from_arcs(0, []).unwrap()).unwrap();
    assert_eq!(
        DistanceLabels::builder(empty).build().unwrap().distance(NodeId::new(0), NodeId::new(0)),
        None
    );
    let huge = Graph::from_arcs(2, [(NodeId::new(0), NodeId::new(1), 1e19)]).unwrap();
    assert!(matches!(RoadNetwork::new(huge), Err(graph::SpaceError::PathTooLong { .. })));
}
