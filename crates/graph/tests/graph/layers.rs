//! Positions with heights, on surfaces that do and do not lie over themselves.

use graph::{
    CostModel, CostSurface, HeightGrid, Point3, PointCloud, SnapError, Space, TriangleMesh, Units,
};

const SIDE: usize = 21;

/// A square of cells of 10 m, from (0, 0).
fn terrain(height: impl Fn(f64, f64) -> f64) -> TriangleMesh {
    let at = |cell: usize| height(10.0 * (cell % SIDE) as f64, 200.0 - 10.0 * (cell / SIDE) as f64);
    let grid = HeightGrid::new(SIDE, SIDE, 10.0, (0..SIDE * SIDE).map(at)).unwrap();
    TriangleMesh::from_grid(&grid).unwrap()
}

fn hills(x: f64, y: f64) -> f64 {
    500.0 + 30.0 * (x / 17.0).sin() * (y / 23.0).cos()
}

fn with_y_up(mesh: &TriangleMesh) -> TriangleMesh {
    let turned: Vec<_> = mesh.vertices().iter().map(|at| Point3::new(at.x, at.z, -at.y)).collect();
    TriangleMesh::new(turned, mesh.faces(), Units::METRES).unwrap()
}

/// Flat ground, and a square of 20 m with these corners.
fn ground_with(corners: [[f64; 3]; 4]) -> Space {
    let ground = terrain(|_, _| 100.0);
    let first = ground.vertices().len() as u32;
    let vertices = [ground.vertices(), &corners.map(Point3::from)].concat();
    let square = [[0, 1, 2], [0, 2, 3]].map(|face| face.map(|corner| first + corner));
    TriangleMesh::new(vertices, [ground.faces(), &square].concat(), Units::METRES).unwrap().into()
}

#[track_caller]
fn assert_lands(space: &Space, given: impl Into<Point3>, expected: impl Into<Point3>) {
    let found = space.position(space.snap_with_height(given, None).unwrap()).unwrap();
    let expected = expected.into();
    assert!(found.distance(expected) < 1e-9, "{found:?} is not {expected:?}");
}

#[test]
fn on_terrain_a_height_moves_nothing() {
    let mesh = terrain(hills);
    let shifted =
        |(at, point): (usize, &Point3)| *point + Point3::new((at * at % 7) as f64, 0.0, 0.0);
    let scattered: Vec<_> = mesh.vertices().iter().enumerate().map(shifted).collect();
    let spaces: [Space; 4] = [
        PointCloud::delaunay(&scattered[..], Units::METRES).unwrap().into(),
        PointCloud::within_radius(&scattered[..], 35.0, Units::METRES).unwrap().into(),
        CostSurface::new(&mesh, &CostModel::walking_time()).unwrap().into(),
        mesh.into(),
    ];
    for (space, step) in spaces.iter().flat_map(|space| (0..200).map(move |step| (space, step))) {
        // Some are on vertices or edges, and some just beside the surface.
        let x = f64::from(step) * 1.025 - 2.05;
        let y = f64::from(step * 35 % 200);
        let in_plan = space.snap_in_plan([x, y], space.snap_limit()).unwrap();
        assert!(!in_plan.is_ambiguous, "({x}, {y})");
        for z in [0.0, hills(x, y) + 6.0, hills(x, y) - 40.0, -3.4e38] {
            assert_eq!(space.snap_with_height([x, y, z], None), Ok(in_plan.place));
        }
    }
}

#[test]
fn with_y_up_a_place_is_the_nearest_in_space() {
    let shapes: [fn(f64, f64) -> f64; 3] = [hills, |_, _| 0.0, |_, y| 0.05 * y];
    for shape in shapes {
        let mesh = with_y_up(&terrain(shape));
        let cloud = PointCloud::within_radius(mesh.vertices(), 25.0, Units::METRES).unwrap();
        for space in [Space::from(&mesh), cloud.into()] {
            for &vertex in mesh.vertices().iter().step_by(5) {
                assert_lands(&space, vertex, vertex);
                let above = vertex + Point3::new(0.0, 3.0, 0.0);
                let found = space.position(space.snap_with_height(above, None).unwrap()).unwrap();
                assert!(found.distance(above) <= 3.0 + 1e-9, "{found:?} for {above:?}");
            }
            let beyond = [100.0, shape(100.0, 0.0), 300.0];
            let fault = space.snap_with_height(beyond, None);
            assert!(matches!(fault, Err(SnapError::TooFarInSpace { .. })), "{fault:?}");
            assert!(space.snap_with_height(beyond, 301.0).is_ok());
        }
    }
}

#[test]
fn a_height_chooses_between_a_bridge_and_the_ground() {
    let space =
        ground_with([[50., 50., 130.], [70., 50., 130.], [70., 70., 130.], [50., 70., 130.]]);
    assert!(space.snap_in_plan([55.0, 62.0], 0.0).unwrap().is_ambiguous);
    assert!(!space.snap_in_plan([45.0, 62.0], 0.0).unwrap().is_ambiguous);
    for (z, layer) in [(0.0, 100.0), (103.0, 100.0), (127.0, 130.0), (900.0, 130.0)] {
        assert_lands(&space, [55.0, 62.0, z], [55.0, 62.0, layer]);
    }
    assert_lands(&space, [49.99, 62.0, 130.0], [50.0, 62.0, 130.0]);
    assert_lands(&space, [49.99, 62.0, 0.0], [49.99, 62.0, 100.0]);

    let costed = Space::from(CostSurface::new(&space, &CostModel::walking_time()).unwrap());
    assert_lands(&costed, [51.0, 52.0, 101.0], [50.0, 50.0, 100.0]);
    assert_lands(&costed, [51.0, 52.0, 129.0], [50.0, 50.0, 130.0]);
}

#[test]
fn a_place_may_be_on_a_wall() {
    let space =
        ground_with([[55., 50., 100.], [55., 70., 100.], [55., 70., 120.], [55., 50., 120.]]);
    assert!(space.snap_in_plan([55.0, 62.0], 0.0).unwrap().is_ambiguous);
    assert_lands(&space, [55.01, 62.0, 107.0], [55.0, 62.0, 107.0]);
}

#[test]
fn a_height_chooses_among_stacked_points() {
    let mut points = terrain(hills).vertices().to_vec();
    let foot = points[30];
    let top = foot + Point3::new(0.0, 0.0, 80.0);
    points.extend([top, points[31]]);
    let space = Space::from(PointCloud::delaunay(&points[..], Units::METRES).unwrap());
    assert!(space.snap_in_plan(foot.xy(), 0.0).unwrap().is_ambiguous);
    assert!(!space.snap_in_plan(points[31].xy(), 0.0).unwrap().is_ambiguous);
    assert_lands(&space, top, top);
    assert_lands(&space, foot.xy().with_z(0.0), foot);
}
