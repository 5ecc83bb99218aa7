use graph::{
    CostModel, CostSurface, GridLayout, HeightGrid, NodeId, Path, Point3, Profile, Space, Units,
};
use proptest::prelude::*;
use rand::seq::IndexedRandom;
use testkit::spaces;

/// Costs that keep every step, so that a profile has to measure the length itself.
fn with_costs(ground: &Space) -> Option<Space> {
    CostSurface::new(ground, &CostModel::from_fn(|_| Some(3.0))).ok().map(Space::from)
}

fn profile_through(grid: &HeightGrid, columns: &[usize]) -> Profile {
    let space = with_costs(&grid.into()).unwrap();
    let places = columns.iter().map(|&column| grid.node(column, 0).unwrap().into()).collect();
    Profile::new(&Path::new(&space, places, 1.0), &space).unwrap()
}

proptest! {
    #![proptest_config(testkit::cases(200))]

    #[test]
    fn a_walk_is_measured_as_its_arcs_are(seed: u64) {
        let random = &mut testkit::random(seed);
        let ground = spaces::undirected(random, 12);
        let Some(space) = with_costs(&ground) else { return Ok(()) };
        let height = |node: NodeId| ground.position(node).unwrap().z;
        let mut nodes = Vec::from_iter(ground.nodes().take(1));
        let [mut length, mut ascent, mut descent, mut steepest] = [0.0_f64; 4];
        for step in 0..20 {
            let mut arcs = Vec::new();
            ground.for_each_arc(nodes[step], |head, length| arcs.push((head, length)));
            let Some(&(head, arc)) = arcs.choose(random) else { break };
            let rise = height(head) - height(nodes[step]);
            length += arc;
            ascent += rise.max(0.0);
            descent -= rise.min(0.0);
            if arc > 0.0 {
                steepest = steepest.max((rise.abs() / arc).min(1.0).asin().to_degrees());
            }
            nodes.push(head);
        }

        let path = Path::new(&space, nodes.into_iter().map(Into::into).collect(), 7.0);
        let profile = Profile::new(&path, &space).unwrap();
        let found = [profile.length(), profile.ascent(), profile.descent()];
        for (found, exact) in found.into_iter().zip([length, ascent, descent]) {
            prop_assert!((found - exact).abs() <= 1e-9 * exact, "{found} for {exact}");
        }
        prop_assert!((profile.max_slope() - steepest).abs() < 1e-4);
        prop_assert_eq!(profile.stations().len(), path.points().len());
        prop_assert_eq!(Profile::new(&path, &ground).unwrap().length(), 7.0);
    }
}

#[test]
fn feet_and_web_mercator_come_out_in_metres() {
    let in_feet = GridLayout::new(2, 1, 400.0).with_units(Units::planar(0.3048));
    let profile =
        profile_through(&HeightGrid::with_layout(in_feet, [0.0, 300.0]).unwrap(), &[1, 0]);
    assert!((profile.length() - 152.4).abs() < 1e-9 && (profile.descent() - 91.44).abs() < 1e-9);

    // At 60° north, the map's metres are half a metre each.
    let mercator = GridLayout::new(2, 1, 200.0)
        .with_north_west([0.0, 8_399_738.0])
        .with_units(Units::WEB_MERCATOR);
    let profile =
        profile_through(&HeightGrid::with_layout(mercator, [0.0, 100.0]).unwrap(), &[0, 1]);
    assert!((profile.max_slope() - 45.0).abs() < 0.1, "{profile:?}");
}

#[test]
fn a_step_over_the_antimeridian_is_one_cell_long() {
    let globe =
        GridLayout::new(360, 1, 1.0).with_north_west([-179.5, 0.0]).with_units(Units::LON_LAT);
    let grid = HeightGrid::with_layout(globe, [0.0; 360]).unwrap();
    assert!((profile_through(&grid, &[359, 0]).length() - 111_319.0).abs() < 5.0);
    let points = [[179.5, 0.0, 0.0], [-179.5, 0.0, 0.0]].map(Point3::from);
    assert!((Profile::of_points(&points, Units::LON_LAT).length() - 111_319.0).abs() < 5.0);
}

#[test]
fn a_wall_is_vertical_and_a_speck_of_a_step_has_no_slope() {
    let slope = |height| {
        let points = [[0.0, 0.0, 0.0], [10.0, 0.0, 0.0], [10.0, 0.0, height]].map(Point3::from);
        Profile::of_points(&points, Units::METRES).max_slope()
    };
    assert_eq!([slope(1.0), slope(1e-10)], [90.0, 0.0]);
    assert_eq!(Profile::of_points(&[Point3::default()], Units::METRES).max_slope(), 0.0);
}
