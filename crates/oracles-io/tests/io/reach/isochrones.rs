use geo::{Area, Intersects, LineString, MultiPolygon, Point, Polygon, Validation};
use graph::{
    CostModel, CostSurface, HeightGrid, NodeId, Point2, Point3, PointCloud, Space, TriangleMesh,
    Units,
};
use oracles_io::CostUnit;
use oracles_io::reach::{Georeference, Isochrone, isochrones, write_isochrones};
use proptest::prelude::*;
use rand::RngExt;
use serde_json::{Value, json};
use ssad::{Geodesics, Reach};
use testkit::{Random, spaces};

fn shape(isochrone: &Isochrone) -> MultiPolygon {
    let line = |ring: &Vec<Point2>| LineString::from_iter(ring.iter().map(|at| (at.x, at.y)));
    let polygon =
        |rings: &Vec<_>| Polygon::new(line(&rings[0]), rings[1..].iter().map(line).collect());
    isochrone.polygons.iter().map(polygon).collect()
}

fn any_surface(random: &mut Random) -> Space {
    let ground: Space = match random.random_range(0..4) {
        0 => spaces::cloud(random, 14).into(),
        1 => spaces::mesh(random, 14).into(),
        _ => spaces::grid(random, 14).into(),
    };
    match CostSurface::new(&ground, &CostModel::length().max_slope(50.0)) {
        Ok(surface) if random.random_bool(0.3) => surface.into(),
        _ => ground,
    }
}

proptest! {
    #![proptest_config(testkit::cases(200))]

    #[test]
    fn polygons_are_valid_and_hold_what_is_within_their_cost(seed: u64) {
        let random = &mut testkit::random(seed);
        let space = any_surface(random);
        let sources = spaces::places(random, &space, 2);
        let limit = if random.random() { f64::INFINITY } else { random.random_range(1.0..100.0) };
        let reach = Reach::outward(&space, sources.iter().copied(), limit);
        // One band is exactly a node's cost.
        let costs: Vec<f64> = reach.iter().map(|(_, cost)| cost).collect();
        let exact = costs.get(random.random_range(0..=costs.len())).map_or(1.0, |cost| cost.max(1.0));
        let bands = [exact, random.random_range(1.0..100.0), f64::MAX];

        let ground = space.ground();
        for isochrone in isochrones(&reach, &bands) {
            let shape = shape(&isochrone);
            prop_assert_eq!(shape.check_validation(), Ok(()));
            let holds = |at: Point3| shape.intersects(&Point::new(at.x, at.y));
            for node in ground.nodes() {
                let is_within = reach.distance(node).is_some_and(|cost| cost <= isochrone.cost);
                if is_within || matches!(ground, Space::Grid(_)) {
                    prop_assert_eq!(holds(ground.position(node).unwrap()), is_within, "node {}", node);
                }
            }
            prop_assert!(sources.iter().all(|&source| holds(ground.position(source).unwrap())));
        }
    }
}

#[test]
fn on_a_plane_a_geodesic_isochrone_is_a_disc_with_or_without_a_limit() {
    let mesh =
        TriangleMesh::from_grid(&HeightGrid::new(41, 41, 10.0, [0.0; 41 * 41]).unwrap()).unwrap();
    let centre = mesh.snap([203.0, 198.0]).unwrap();
    let [whole, limited] = [f64::INFINITY, 150.0]
        .map(|limit| isochrones(&Geodesics::new(&mesh).reach([centre], limit), &[150.0]));
    assert_eq!(whole, limited);
    let disc = std::f64::consts::PI * 150.0 * 150.0;
    assert!((shape(&whole[0]).signed_area() / disc - 1.0).abs() < 0.005);
}

#[test]
fn a_lake_is_a_hole_and_an_island_in_it_is_a_polygon() {
    let ring = |cell: usize| (cell % 7).abs_diff(3).max((cell / 7).abs_diff(3));
    let grid =
        HeightGrid::new(7, 7, 10.0, (0..49).map(|cell| (ring(cell) != 1).then_some(0.0))).unwrap();
    let sources = [grid.node(0, 0).unwrap(), grid.node(3, 3).unwrap()];
    let found = isochrones(&Reach::outward(&grid, sources, f64::INFINITY), &[1000.0]);
    let mut parts: Vec<_> =
        shape(&found[0]).iter().map(|part| (part.interiors().len(), part.signed_area())).collect();
    parts.sort_by_key(|part| part.0);
    // Outlines run between the cells, and cut an eighth of a cell off each corner.
    assert_eq!(parts, [(0, 50.0), (1, 4850.0 - 850.0)]);
}

#[test]
fn a_closed_mesh_is_seen_from_above_and_a_coarse_face_has_its_source() {
    let corners = [[0.0, 0.0, 0.0], [100.0, 0.0, 0.0], [0.0, 100.0, 0.0], [20.0, 20.0, 50.0]];
    let faces = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]];
    let mesh = TriangleMesh::new(corners.map(Point3::from), faces, Units::METRES).unwrap();
    let reach = Geodesics::new(&mesh).reach([mesh.snap([40.0, 40.0]).unwrap()], f64::INFINITY);
    let [near, all] = &isochrones(&reach, &[5.0, 1000.0])[..] else { panic!("two are expected") };
    assert!(shape(near).intersects(&Point::new(40.0, 40.0)) && shape(near).signed_area() < 79.0);
    assert!(all.polygons.len() == 1 && (shape(all).signed_area() - 5000.0).abs() < 0.01);
}

#[test]
fn a_cloud_over_the_antimeridian_does_not_span_the_world() {
    let points = [[179.99, 0.0, 0.0], [-179.99, 0.0, 0.0], [179.995, 0.01, 0.0]].map(Point3::from);
    let cloud = PointCloud::delaunay(points, Units::LON_LAT).unwrap();
    let found = isochrones(&Reach::outward(&cloud, [NodeId::new(0)], f64::INFINITY), &[1e6]);
    assert!((shape(&found[0]).signed_area() - 1e-4).abs() < 1e-8);
}

#[test]
fn geojson_has_closed_rings_the_cost_and_the_system() {
    let grid = HeightGrid::new(1, 1, 10.0, [0.0]).unwrap();
    let written = |sources: &[NodeId]| -> Value {
        let found = isochrones(&Reach::outward(&grid, sources.iter().copied(), 60.0), &[90.0]);
        let mut text = Vec::new();
        let system = Georeference::of_code(32610);
        write_isochrones(&mut text, &found, CostUnit::Seconds, Units::METRES, system).unwrap();
        serde_json::from_slice(&text).unwrap()
    };
    let read = written(&[grid.node(0, 0).unwrap()]);
    assert_eq!(read["crs"]["properties"]["name"], "urn:ogc:def:crs:EPSG::32610");
    assert_eq!(read["features"][0]["properties"], json!({"distance": 60.0, "unit": "seconds"}));
    let ring = read["features"][0]["geometry"]["coordinates"][0][0].as_array().unwrap();
    assert!(ring.len() == 5 && ring[0] == ring[4] && ring.contains(&json!([5.0, 0.0])));
    assert!(written(&[])["features"][0]["geometry"].is_null());
}
