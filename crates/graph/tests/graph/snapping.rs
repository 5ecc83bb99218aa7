use graph::{GridLayout, HeightGrid, Point2, Point3, SnapError, Space, TriangleMesh, Units};
use proptest::proptest;
use rand::RngExt;
use testkit::{Random, spaces};

type View = fn(Point3) -> Point3;

/// A position on the space or beside it.
fn around(random: &mut Random, space: &Space) -> Point2 {
    let bounds = space.bounds().unwrap();
    let reach = bounds.width().max(bounds.height()).max(0.001);
    let point =
        bounds.centre() + Point2::from([(); 2].map(|()| random.random_range(-reach..reach)));
    let is_lon_lat = space.units().unwrap().is_lon_lat();
    Point2::new(point.x, if is_lon_lat { point.y.min(90.0) } else { point.y })
}

fn check_nearest_node(random: &mut Random, space: &Space) {
    for _ in 0..30 {
        let point = around(random, space);
        let away =
            |at: Option<Point3>| space.units().unwrap().ground_length(point, at.unwrap().xy());
        let least = space.nodes().map(|node| away(space.position(node))).fold(f64::MAX, f64::min);
        let found = away(space.position(space.snap_within(point, f64::INFINITY).unwrap()));
        assert!(found <= least * (1.0 + 1e-3) + 1e-6, "{point:?} went {found}, not {least}");
        if space.units() == Some(Units::METRES) {
            assert!(found <= least + 1e-9, "{point:?} went {found}, not {least}");
        }
        match space.snap(point) {
            Ok(_) => assert!(found <= space.snap_limit() + 1e-6),
            Err(SnapError::TooFar { distance, limit, .. }) => {
                assert!((distance - found).abs() < 1e-6 && distance > limit);
            }
            Err(other) => panic!("{other}"),
        }
    }
}

/// The distance to a triangle, by the foot of the perpendicular on its plane and on each side.
fn distance_to_triangle(point: Point3, [a, b, c]: [Point3; 3]) -> f64 {
    let (sides, normal) = ([(a, b), (b, c), (c, a)], (b - a).cross(c - a));
    if sides.iter().all(|&(from, to)| (to - from).cross(point - from).dot(normal) > 0.0) {
        return (point - a).dot(normal).abs() / normal.length();
    }
    let to_side = |&(from, to): &(Point3, Point3)| {
        let share = (point - from).dot(to - from) / (to - from).dot(to - from);
        point.distance(from + (to - from) * share.clamp(0.0, 1.0))
    };
    sides.iter().map(to_side).fold(f64::MAX, f64::min)
}

proptest! {
    #![proptest_config(testkit::cases(200))]

    #[test]
    fn a_grid_snaps_to_its_nearest_cell(seed: u64) {
        let random = &mut testkit::random(seed);
        let space = spaces::grid(random, 20).into();
        check_nearest_node(random, &space);
    }

    #[test]
    fn a_cloud_snaps_to_its_nearest_point(seed: u64) {
        let random = &mut testkit::random(seed);
        let space = spaces::cloud(random, 20).into();
        check_nearest_node(random, &space);
    }

    #[test]
    fn a_mesh_snaps_to_its_nearest_face(seed: u64) {
        let random = &mut testkit::random(seed);
        let mesh = spaces::mesh(random, 9);
        let space = Space::from(&mesh);
        for _ in 0..20 {
            let point = around(random, &space).with_z(random.random_range(-20.0..60.0));
            let views: [(_, View); 2] = [
                (mesh.snap_3d(point, f64::INFINITY), |at| at),
                (space.snap_within(point.xy(), f64::INFINITY), |at| at.xy().with_z(0.0)),
            ];
            for (place, view) in views {
                let corners = |face: &[u32; 3]| face.map(|v| view(mesh.vertices()[v as usize]));
                let distances = mesh.faces().iter().map(|f| distance_to_triangle(view(point), corners(f)));
                let least = distances.fold(f64::MAX, f64::min);
                let found = view(space.position(place.unwrap()).unwrap()).distance(view(point));
                assert!((found - least).abs() < 1e-4, "{point:?} went {found}, not {least}");
            }
        }
    }
}

#[test]
fn the_upper_of_two_faces_wins() {
    let level = |z| [[0.0, 0.0, z], [9.0, 0.0, z], [0.0, 9.0, z]].map(Point3::from);
    for heights in [[1.0, 7.0], [7.0, 1.0]] {
        let faces = [[0, 1, 2], [3, 4, 5]];
        let mesh = TriangleMesh::new(heights.map(level).concat(), faces, Units::METRES).unwrap();
        assert_eq!(Space::from(&mesh).position(mesh.snap([2.0, 2.0]).unwrap()).unwrap().z, 7.0);
    }
}

#[test]
fn longitudes_may_count_from_either_meridian() {
    let layout = GridLayout::new(3, 1, 1.0).with_north_west([250.0, 40.0]);
    let grid = HeightGrid::with_layout(layout.with_units(Units::LON_LAT), [1.0; 3]).unwrap();
    assert_eq!(grid.snap([-109.0, 40.0]).unwrap().node(), grid.node(1, 0));
}
