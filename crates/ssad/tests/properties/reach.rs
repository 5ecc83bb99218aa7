use std::collections::HashSet;

use graph::{CostModel, CostSurface, HeightGrid, NodeId, Place, Space};
use proptest::prelude::*;
use rand::RngExt;
use ssad::{Geodesics, Reach};
use testkit::{Random, Reference, assert_within, spaces, unfolded_distances};

use crate::meshes;

/// With or without costs, and with or without arcs that go one way only.
fn any_space(random: &mut Random, side: usize) -> Space {
    if random.random_bool(0.15) {
        return spaces::graph(random, side * side / 2, true).into();
    }
    let ground = spaces::undirected(random, side);
    let climbing = CostModel::from_fn(|slope| (slope < 0.5).then_some(2.0 + slope.max(-1.0)));
    match CostSurface::new(&ground, &climbing) {
        Ok(surface) if random.random() => surface.into(),
        _ => ground,
    }
}

/// Some places, of which the last is an earlier one again.
fn sources(random: &mut Random, space: &Space) -> Vec<Place> {
    let count = random.random_range(1..6);
    let mut sources = spaces::places(random, space, count);
    sources.push(sources[0]);
    sources
}

fn any_limit(random: &mut Random) -> f64 {
    if random.random() { f64::INFINITY } else { random.random_range(0.0..150.0) }
}

/// `exact` has a row for each source, and a column for each node of the space that was `searched`.
fn check(reach: &Reach, searched: &Space, exact: &[Vec<Option<f64>>], slack: f64) {
    let assert_close = |found: Option<f64>, exact| {
        assert_within(found.map(|found| found * (1.0 + slack)), exact, 2.0 * slack);
    };
    let mut fringe = HashSet::new();
    for (node, _) in reach.iter() {
        searched.for_each_arc(node, |head, _| _ = fringe.insert(head));
    }
    for (column, node) in reach.space().nodes().enumerate() {
        let least = exact.iter().filter_map(|row| row[column]).reduce(f64::min);
        let within = least.filter(|&least| least <= reach.limit());
        assert_close(reach.distance(node), within);
        assert_close(reach.nearest(node).and_then(|source| exact[source][column]), within);
        assert_ne!(reach.nearest(node), Some(exact.len() - 1), "a repeat beat the first");
        if reach.settled(node).is_some() || fringe.contains(&node) {
            assert_close(reach.settled(node), least);
        }
    }
    assert_eq!(
        reach.farthest(),
        reach.space().nodes().filter_map(|n| reach.distance(n)).reduce(f64::max)
    );
}

fn check_across_faces(seed: u64) {
    let random = &mut testkit::random(seed);
    let mesh = meshes::clean(random, 8);
    let space = Space::from(&mesh);
    let sources = sources(random, &space);
    let places: Vec<Place> =
        sources.iter().copied().chain(space.nodes().map(Place::from)).collect();
    let between_all = unfolded_distances(&mesh, &places);
    let rows = between_all.iter().take(sources.len());
    let exact: Vec<_> = rows.map(|row| row[sources.len()..].to_vec()).collect();
    let reach = Geodesics::new(&mesh).reach(sources, any_limit(random) / 3.0);
    check(&reach, &space, &exact, 1e-7);
}

proptest! {
    #![proptest_config(testkit::cases(200))]

    #[test]
    fn outward_is_the_least_over_the_sources(seed: u64) {
        let random = &mut testkit::random(seed);
        let space = any_space(random, 30);
        let sources = sources(random, &space);
        let nodes: Vec<Place> = space.nodes().map(Place::from).collect();
        let reference = Reference::new(&space);
        let exact: Vec<_> = sources.iter().map(|&from| reference.distances(from, &nodes)).collect();
        let reach = Reach::outward(&space, sources, any_limit(random));
        check(&reach, &space, &exact, 0.0);
    }

    #[test]
    fn inward_is_the_way_from_each_node(seed: u64) {
        let random = &mut testkit::random(seed);
        let space = any_space(random, 10);
        let sources = sources(random, &space);
        let reference = Reference::new(&space);
        let by_node: Vec<_> =
            space.nodes().map(|from| reference.distances(from.into(), &sources)).collect();
        let exact: Vec<Vec<_>> =
            (0..sources.len()).map(|to| by_node.iter().map(|row| row[to]).collect()).collect();
        let reach = Reach::inward(&space, sources, any_limit(random));
        check(&reach, &space.reversed(), &exact, 0.0);
    }

    #[test]
    fn across_faces_it_agrees_with_unfolding(seed: u64) {
        check_across_faces(seed);
    }
}

#[test]
fn a_source_outside_the_space_keeps_its_position_and_reaches_nothing() {
    let grid = HeightGrid::new(3, 1, 10.0, [0.0; 3]).unwrap();
    let west = grid.node(0, 0).unwrap();
    let east = grid.node(2, 0).unwrap();
    let outside = NodeId::new(1_000);
    let reach = Reach::outward(&grid, [outside, west], 20.0);
    assert_eq!((reach.distance(east), reach.nearest(east)), (Some(20.0), Some(1)));
    assert_eq!((reach.distance(outside), reach.nearest(outside)), (None, None));
    assert_eq!(Reach::outward(&grid, [outside], f64::INFINITY).farthest(), None);
    assert_eq!(Reach::outward(&grid, [west], 0.0).iter().collect::<Vec<_>>(), [(west, 0.0)]);
}

#[test]
fn a_source_on_a_spike_does_not_block_the_way_round_its_foot() {
    check_across_faces(13_307_906_332_553_103_492);
}
