//! Rasters that go round the globe, and meshes across the antimeridian.

use graph::{
    Barrier, CostModel, CostSurface, FaceId, GridLayout, HeightGrid, Point3, Space, TriangleMesh,
    Units,
};

use crate::arcs;

/// Three rows at the equator, with cells of 10°.
fn ring(columns: usize, west: f64) -> HeightGrid {
    let layout =
        GridLayout::new(columns, 3, 10.0).with_units(Units::LON_LAT).with_north_west([west, 10.0]);
    HeightGrid::with_layout(layout, vec![0.0; 3 * columns]).unwrap()
}

#[test]
fn every_column_of_a_whole_turn_has_the_same_steps() {
    for (grid, is_whole) in
        [(ring(36, -175.0), true), (ring(37, 0.0), true), (ring(35, -175.0), false)]
    {
        let space = Space::from(&grid);
        let lengths_from = |column| {
            let mut lengths = Vec::new();
            let from = grid.node(column, 1).unwrap();
            space.for_each_arc(from, |to, length| {
                assert!(space.lower_bound(from.into(), to.into()) <= length);
                assert_eq!(space.take_step(from, space.step_to(from, to).unwrap()), Some(to));
                lengths.push(length);
            });
            lengths
        };
        let columns = 0..grid.layout().columns();
        assert_eq!(columns.map(lengths_from).all(|lengths| lengths == lengths_from(9)), is_whole);
    }
}

#[test]
fn a_last_column_that_repeats_the_first_is_the_same_place() {
    let grid = ring(37, -180.0);
    assert_eq!(grid.snap([180.0, 0.0]), grid.snap([-180.0, 0.0]));
    assert_eq!(grid.node_count(), 3 * 36);
    #[cfg(feature = "serde")]
    assert_eq!(arcs(&testkit::stored_and_loaded(&grid).into()), arcs(&grid.into()));
}

#[test]
fn a_fence_cuts_the_steps_that_cross_it_wherever_the_seam_is() {
    for west in [-175.0, 5.0] {
        let grid = ring(36, west);
        for longitude in [-180.0, -90.0, 0.0, 180.0, 270.0] {
            let fence = Barrier::line([[longitude, -20.0], [longitude, 20.0]]);
            let surface = CostSurface::new(&grid, &CostModel::length().avoid([fence])).unwrap();
            // Three steps along the rows and four diagonal ones, each both ways.
            assert_eq!(arcs(&surface.into()).len(), arcs(&Space::from(&grid)).len() - 14);
        }
    }
}

#[test]
fn a_point_of_a_face_across_the_antimeridian_stays_there() {
    let corners = [[179.9, 0.0, 0.0], [-179.9, 0.0, 8.0], [179.9, 0.1, 0.0]].map(Point3::from);
    let mesh = TriangleMesh::new(corners.to_vec(), vec![[0, 1, 2]], Units::LON_LAT).unwrap();
    for (share, longitude) in [(0.25, 179.95), (0.75, -179.95)] {
        let place = mesh.place(FaceId::new(0), [1.0 - share, share, 0.0]).unwrap();
        let position = Space::from(&mesh).position(place).unwrap();
        assert!(position.distance(Point3::new(longitude, 0.0, 8.0 * share)) < 1e-9, "{position:?}");
    }
}
