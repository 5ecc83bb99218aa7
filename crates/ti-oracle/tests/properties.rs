//! Both oracles' guarantee, checked against petgraph's Dijkstra.

use graph::{CostModel, CostSurface, HeightGrid, PoiId, Space};
use testkit::{Hillside, Reference, assert_within, spaces};
use ti_oracle::{BuildError, TiA2aOracle, TiOracle};

testkit::any_point_tests!(to_pois: TiOracle to POIs);
testkit::any_point_tests!(a2a: TiA2aOracle to anywhere);

/// Corridors four cells wide, whose walls have a door at every few rooms.
fn maze() -> Space {
    let has_door = |room: usize| room.wrapping_mul(2_654_435_761) >> 8 & 3 < 2;
    let heights = (0..120 * 120).map(|cell: usize| {
        let [column, row] = [cell % 120, cell / 120];
        let room = 2 * (row / 5 * 24 + column / 5);
        let is_open = match [column % 5, row % 5] {
            [4, 4] => false,
            [4, _] => has_door(room) || row < 4,
            [_, 4] => !has_door(room) || has_door(room * 7 + 1),
            _ => true,
        };
        is_open.then_some(0.0)
    });
    HeightGrid::new(120, 120, 10.0, heights).unwrap().into()
}

#[test]
fn few_pairs_in_a_maze_need_a_search_and_the_index_keeps_to_its_room() {
    let maze = maze();
    let walk = CostSurface::new(&maze, &CostModel::from_fn(|_| Some(2.0))).unwrap();
    for space in [maze, walk.into()] {
        let oracle = TiA2aOracle::builder(&space).epsilon(0.25).build().unwrap();
        let share = oracle.search_share(2000);
        assert!(share > 0.0 && share < 0.1, "{share}");
        assert!(oracle.size_in_bytes() <= 250 * space.node_count());

        let places = spaces::places(&mut testkit::random(1), &space, 60);
        let reference = Reference::new(&space);
        for &from in &places {
            for (&to, exact) in places.iter().zip(reference.distances(from, &places)) {
                let distance = oracle.distance(from, to);
                assert_within(distance, exact, 0.25);
                reference.assert_path(oracle.path(from, to), [from, to], distance);
            }
        }
    }
}

#[test]
fn a_damaged_index_of_hard_ground_neither_panics_nor_hangs() {
    let mut opened = 0;
    for seed in 0..30 {
        let random = &mut testkit::random(seed);
        let space = Hillside::new(random, 6).space;
        let places = spaces::places(random, &space, 6);
        let oracle = TiOracle::builder(&space).build(&places).unwrap();
        for damaged in testkit::damaged(&oracle, random, 150) {
            for (id, &place) in (0..).map(PoiId::new).zip(places.iter().rev()) {
                damaged.path(place, id);
                damaged.path_from_poi(id, place);
            }
            opened += 1;
        }
    }
    assert!(opened > 1000, "only {opened} were asked");
}
