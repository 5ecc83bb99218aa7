//! Surfaces with costs, against separate pricing.

use graph::{
    Barrier, CostError, CostModel, CostSurface, HeightGrid, NodeId, Obstacle, Place, Point3,
    PointCloud, SlopeTable, SnapError, Space, TriangleMesh, Units,
};
use rand::RngExt;
use testkit::{Hillside, Reference, assert_within};

use crate::arcs;

proptest::proptest! {
    #![proptest_config(testkit::cases(400))]

    #[test]
    fn every_step_has_the_price_that_separate_code_gives(seed: u64) {
        let hillside = Hillside::new(&mut testkit::random(seed), 12);
        let reference = Reference::of_hillside(&hillside);
        let Hillside { space, passable, arcs: expected } = hillside;
        assert!(space.nodes().eq(passable.iter().copied()));
        assert_eq!(space.node_count(), passable.len());
        let found = arcs(&space);
        assert!(found.iter().map(|arc| (arc.0, arc.1)).eq(expected.iter().map(|arc| (arc.0, arc.1))));
        for (&(_, _, cost), right) in found.iter().zip(&expected) {
            assert_within(Some(cost), Some(right.2), 0.0);
        }
        let reversed = space.reversed();
        let places: Vec<_> = space.nodes().map(Place::from).collect();
        for &from in places.iter().step_by(7) {
            for (&to, exact) in places.iter().zip(reference.distances(from, &places)) {
                let bound = space.lower_bound(from, to).max(reversed.lower_bound(to, from));
                assert!(exact.is_none_or(|exact| bound <= exact * (1.0 + 1e-12)));
            }
        }

        let mut turned: Vec<_> = arcs(&space.reversed()).into_iter().map(|(a, b, cost)| (b, a, cost)).collect();
        turned.sort_by_key(|arc| (arc.0, arc.1));
        assert_eq!(turned, found);
        assert_eq!(space.is_undirected(), arcs(&space.reversed()) == found);
        for node in space.nodes() {
            let is_joined = found.iter().any(|arc| arc.0 == node || arc.1 == node);
            assert_eq!(space.costs().unwrap().is_isolated(node), !is_joined);
        }
    }

    #[test]
    fn a_position_goes_to_the_nearest_passable_point(seed: u64) {
        let random = &mut testkit::random(seed);
        let Hillside { space, passable, .. } = Hillside::new(random, 12);
        let point = graph::Point2::from([(); 2].map(|()| random.random_range(0.0..110.0)));
        let away = |node: NodeId| space.position(node).unwrap().xy().distance(point);
        let least = passable.iter().copied().map(away).fold(f64::INFINITY, f64::min);
        let found = space.snap_within(point, 1e6).unwrap().node().unwrap();
        assert!(passable.contains(&found));
        if !matches!(space.ground(), Space::Mesh(_)) {
            assert_within(Some(away(found)), Some(least), 0.0);
            assert!(space.snap_within(point, 0.99 * least).is_err());
        }
    }
}

#[cfg(feature = "serde")]
#[test]
fn a_stored_surface_has_the_same_arcs_and_a_damaged_one_has_none_that_leave_it() {
    for seed in 0..60 {
        let random = &mut testkit::random(seed);
        let space = Hillside::new(random, 5).space;
        for space in [space.reversed(), space] {
            assert_eq!(arcs(&testkit::stored_and_loaded(&space)), arcs(&space));
            assert_eq!(arcs(&testkit::through_json(&space)), arcs(&space));
            for damaged in testkit::damaged(&space, random, 50) {
                let both = [arcs(&damaged), arcs(&damaged.reversed())].concat();
                assert!(both.iter().all(|&(_, to, cost)| damaged.contains(to) && cost >= 0.0));
            }
        }
    }
}

/// A plane of 5 by 5 points, 10 m apart, that rises by `east` and `north` for each metre.
fn plane(east: f64, north: f64) -> Vec<Point3> {
    let positions = (0..25).map(|cell| [cell % 5, 4 - cell / 5].map(|cells| f64::from(10 * cells)));
    positions.map(|[x, y]| Point3::new(x, y, east * x + north * y)).collect()
}

fn grid_of(points: &[Point3]) -> HeightGrid {
    HeightGrid::new(5, 5, 10.0, points.iter().map(|point| point.z)).unwrap()
}

#[test]
fn steep_ground_is_left_out_though_its_contours_are_level() {
    // The gradient is 1, so 45°.
    let points = plane(0.6, 0.8);
    let grid = grid_of(&points);
    let mesh = TriangleMesh::from_grid(&grid).unwrap();
    let cloud = PointCloud::delaunay(points, Units::METRES).unwrap();
    for ground in [Space::from(&grid), mesh.into(), cloud.into()] {
        let passable = |degrees| {
            let surface = CostSurface::new(&ground, &CostModel::length().max_ground_slope(degrees));
            surface.map_or(0, |surface| surface.node_count())
        };
        assert_eq!(passable(45.0), 25);
        // As in GDAL, a raster's corners see only half of the eastward rise.
        assert_eq!(passable(44.9), if ground.stencil().is_some() { 4 } else { 0 });
    }
}

#[test]
fn horns_method_weighs_the_nearer_neighbours_double() {
    let grid =
        HeightGrid::new(3, 3, (10.0, 20.0), [0.0, 0.0, 8.0, 0.0, 99.0, 16.0, 0.0, 20.0, 0.0])
            .unwrap();
    let degrees = (40.0 / 80.0_f64).hypot(32.0 / 160.0).atan().to_degrees();
    let obstacle = |limit| {
        let surface = CostSurface::new(&grid, &CostModel::length().max_ground_slope(limit));
        surface.map_or(Some(Obstacle::SteepGround), |surface| {
            surface.obstacle(grid.node(1, 1).unwrap())
        })
    };
    assert_eq!([degrees - 0.01, degrees + 0.01].map(obstacle), [Some(Obstacle::SteepGround), None]);
}

#[test]
fn a_step_exactly_at_a_limit_is_kept() {
    let ramp = HeightGrid::new(2, 1, 10.0, [0.0, 10.0]).unwrap();
    let table = SlopeTable::new([(-45.0, 1.0), (45.0, 2.0)]).unwrap();
    let surface = CostSurface::new(&ramp, &CostModel::from_table(table).max_slope(45.0)).unwrap();
    assert!(arcs(&surface.into()).iter().map(|arc| arc.2).eq([20.0, 10.0]));
}

#[test]
fn a_place_in_a_lake_is_told_why_it_is_refused() {
    let lake = Barrier::polygon([[[5.0, 5.0], [35.0, 5.0], [35.0, 35.0], [5.0, 35.0]]]);
    let surface =
        CostSurface::new(grid_of(&plane(0.0, 0.0)), &CostModel::length().avoid([lake])).unwrap();
    let refusal = surface.snap([20.0, 20.0]).unwrap_err();
    assert!(matches!(
        refusal,
        SnapError::Impassable { obstacle: Obstacle::Avoided, distance: 20.0, .. }
    ));
    let moved = Space::from(&surface).position(surface.snap([9.0, 20.0]).unwrap());
    assert_eq!(moved, Some(Point3::new(0.0, 20.0, 0.0)));
}

#[test]
fn bad_models_are_refused_by_name() {
    let grid = grid_of(&plane(0.1, 0.0));
    let refusal = |model: CostModel| CostSurface::new(&grid, &model).unwrap_err();
    for friction in [0.0, -2.0] {
        let raster = HeightGrid::new(3, 2, 50.0, [1.0, 1.0, 1.0, 1.0, 1.0, friction]).unwrap();
        let fault = refusal(CostModel::length().friction(&raster));
        assert!(matches!(fault, CostError::FrictionCell { column: 2, row: 1, .. }), "{fault}");
        let fault = refusal(CostModel::length().friction_fn(move |_| Some(friction)));
        assert!(matches!(fault, CostError::FrictionAt { .. }));
        assert!(matches!(
            refusal(CostModel::from_fn(move |_| Some(friction))),
            CostError::FunctionCost { .. }
        ));
    }
    let far = graph::GridLayout::new(1, 1, 10.0).with_north_west([900.0, 0.0]);
    let far = HeightGrid::with_layout(far, [1.0]).unwrap();
    assert!(matches!(
        refusal(CostModel::length().friction(&far)),
        CostError::FrictionMisses { .. }
    ));
    assert!(matches!(
        refusal(CostModel::length().max_slope(f64::NAN)),
        CostError::SlopeLimit { .. }
    ));
    let lost = [Barrier::line([[0.0, 0.0]]), Barrier::line([[f64::NAN, 0.0]])];
    assert_eq!(refusal(CostModel::length().avoid(lost)), CostError::Shape { shape: 1 });

    let table = |rows: &[(f64, f64)]| SlopeTable::new(rows.to_vec()).unwrap_err();
    assert!(matches!(
        table(&[(0.0, 1.0), (9.0, 1.0), (9.0, 2.0)]),
        CostError::TableOrder { row: 2, .. }
    ));
    assert!(matches!(table(&[(0.0, 1.0), (9.0, 0.0)]), CostError::TableCost { row: 1, .. }));
    assert!(matches!(table(&[(0.0, 1.0), (100.0, 1.0)]), CostError::TableSlope { row: 1, .. }));
    assert_eq!(table(&[(0.0, 1.0)]), CostError::ShortTable { rows: 1 });

    let costed = CostSurface::new(&grid, &CostModel::length()).unwrap();
    assert_eq!(CostSurface::new(costed, &CostModel::length()).unwrap_err(), CostError::NoGround);
}
