use graph::{
    FaceId, Graph, GridLayout, HeightGrid, NodeId, Point3, PointCloud, SnapError, Space,
    SpaceError, TriangleMesh, Units,
};

macro_rules! assert_refused {
    ($made:expr, $error:pat) => {
        let error = $made.unwrap_err();
        assert!(matches!(error, $error), "{error:?}");
    };
}

fn triangle() -> [Point3; 3] {
    [[0.0, 0.0, 0.0], [40.0, 0.0, 0.0], [0.0, 40.0, 8.0]].map(Point3::from)
}

#[test]
fn grids() {
    use SpaceError::*;
    for bad in [f64::NAN, f64::INFINITY, -3.4e38] {
        assert_refused!(
            HeightGrid::new(2, 2, 1.0, [0.0, 0.0, bad, 0.0]),
            Height { column: 0, row: 1, .. }
        );
        assert_refused!(HeightGrid::new(1, 1, (1.0, bad), [0.0]), Spacing { .. });
    }
    assert_refused!(HeightGrid::new(2, 2, 1.0, [0.0; 3]), HeightCount { found: 3, .. });
    assert_refused!(HeightGrid::new(2, 2, 1.0, std::iter::repeat(0.0)), HeightCount { .. });
    assert_refused!(HeightGrid::new(2, 1, 1.0, [None; 2]), Empty);
    assert_refused!(HeightGrid::new(0, 5, 1.0, [0.0; 0]), Empty);
    assert_refused!(HeightGrid::new(usize::MAX, usize::MAX, 1.0, [0.0]), TooLarge { .. });
    let layout = GridLayout::new(1, 1, 1.0).with_north_west([0.0, 95.0]);
    assert_refused!(
        HeightGrid::with_layout(layout.with_units(graph::Units::LON_LAT), [0.0]),
        Corner { .. }
    );
    assert_refused!(
        HeightGrid::with_layout(layout.with_units(graph::Units::planar(0.0)), [0.0]),
        Units
    );
}

#[test]
fn clouds_and_meshes() {
    let mut points = triangle();
    assert_refused!(PointCloud::delaunay([], Units::METRES), SpaceError::Empty);
    assert_refused!(PointCloud::delaunay(points, Units::LON_LAT), SpaceError::TooWide { .. });
    for radius in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert_refused!(
            PointCloud::within_radius(points, radius, Units::METRES),
            SpaceError::Radius { .. }
        );
    }
    assert_refused!(TriangleMesh::new(points, [], Units::METRES), SpaceError::NoFaces);
    assert_refused!(
        TriangleMesh::new(points, [[0, 1, 2], [0, 3, 1]], Units::METRES),
        SpaceError::Face { face: 1, vertex: 3, vertices: 3 }
    );
    points[2].z = f64::NAN;
    assert_refused!(
        PointCloud::delaunay(points, Units::METRES),
        SpaceError::Point { index: 2, .. }
    );
    assert_refused!(
        TriangleMesh::new(points, [[0, 1, 2]], Units::METRES),
        SpaceError::Point { index: 2, .. }
    );
}

#[test]
fn graphs() {
    let [a, b, c] = [0, 1, 2].map(NodeId::new);
    assert_refused!(
        Graph::from_arcs(2, [(a, c, 1.0)]),
        SpaceError::ArcNode { arc: 0, node: 2, .. }
    );
    for bad in [-1.0, f64::NAN, f64::INFINITY] {
        assert_refused!(
            Graph::from_edges(2, [(a, b, 0.0), (b, a, bad)]),
            SpaceError::ArcLength { arc: 1, .. }
        );
    }
    let bare = Space::from(Graph::from_arcs(2, []).unwrap());
    assert_refused!(bare.snap([0.0, 0.0]), SnapError::NoCoordinates);
}

#[test]
fn positions_and_places() {
    let mesh = TriangleMesh::new(triangle(), [[0, 1, 2]], Units::METRES).unwrap();
    assert_eq!(mesh.place(FaceId::new(1), [1.0; 3]), None);
    for weights in [[0.0; 3], [-1.0, 1.0, 1.0], [f64::NAN, 1.0, 1.0]] {
        assert_eq!(mesh.place(FaceId::new(0), weights), None);
    }
    let grid = HeightGrid::new(2, 2, 1.0, [0.0; 4]).unwrap();
    let cloud = PointCloud::delaunay(triangle(), Units::METRES).unwrap();
    for space in [Space::from(grid), cloud.into(), mesh.into()] {
        assert_refused!(space.snap([f64::NAN, 0.0]), SnapError::Impossible { .. });
        assert_refused!(space.snap([0.0, 1e300]), SnapError::Impossible { .. });
        assert_refused!(space.snap([-1e9, 0.0]), SnapError::TooFar { .. });
        let stranger = NodeId::new(u32::MAX);
        assert!(!space.contains(stranger) && space.position(stranger).is_none());
        assert!(space.anchors(stranger.into()).is_empty());
        space.for_each_arc(stranger, |_, _| panic!("a stranger has no arcs"));
    }
}

#[test]
fn a_grid_and_its_mesh_refuse_each_others_nodes() {
    let grid = Space::from(HeightGrid::new(9, 9, 10.0, [0.0; 81]).unwrap());
    let mesh = Space::from(grid.to_mesh().unwrap());
    for (own, other) in [(&grid, &mesh), (&mesh, &grid)] {
        let place = own.snap([50.0, 40.0]).unwrap();
        let node = place.node().unwrap();
        assert!(own.contains(place) && !other.contains(place));
        assert!(other.position(place).is_none() && other.anchors(place).is_empty());
        assert!(own.nodes().all(|node| !other.contains(node)));
        other.for_each_arc(node, |_, _| panic!("an arc out of another space's node"));
        own.for_each_arc(node, |next, _| assert!(!other.contains(next)));
        // A plain number is taken at its word, and a bare copy has the numbers of its original.
        assert!(other.contains(NodeId::new(node.get())));
        let copy = Graph::from_petgraph(&own.to_petgraph(), |edge| *edge.weight()).unwrap();
        assert!(Space::from(copy).contains(place));
    }
    let place = grid.snap([40.0, 40.0]).unwrap();
    assert_eq!(mesh.position(grid.place_on_mesh(place).unwrap()), grid.position(place));
}
