//! The shared trait, JSON and foreign places, on a mesh in two pieces.

use graph::{HeightGrid, PoiId, Polyline, TriangleMesh};
use testkit::{Scene, assert_trait_agrees, through_json};
use up_oracle::{BuildError, Marker, Spanner, UpA2aOracle, UpOracle, UpdateError};

const IDS: [PoiId; 5] = [PoiId::new(0), PoiId::new(1), PoiId::new(2), PoiId::new(3), PoiId::new(4)];

fn two_pieces() -> (Scene, TriangleMesh, UpOracle) {
    let scene = Scene::in_two_pieces(true);
    let mesh = scene.space.to_mesh().unwrap();
    let oracle = UpOracle::builder(&mesh).layers(2).build(&scene.pois).unwrap();
    (scene, mesh, oracle)
}

#[test]
fn every_oracle_answers_through_the_trait() {
    let (scene, mesh, oracle) = two_pieces();
    assert_trait_agrees(&oracle, &IDS[..3], &IDS, |a, b| oracle.distance(a, b));
    let compact = oracle.compact();
    assert_trait_agrees(&compact, &IDS[..3], &IDS, |a, b| compact.distance(a, b));
    let anywhere = UpA2aOracle::builder(&mesh).build().unwrap();
    assert_trait_agrees(&anywhere, &scene.pois[1..], &scene.pois, |a, b| anywhere.distance(a, b));
}

#[test]
fn unreachable_pairs_survive_json_and_a_later_update() {
    let (scene, mesh, mut oracle) = two_pieces();
    oracle.remove_poi(IDS[3]).unwrap();
    let mut loaded = through_json(&oracle);
    let reached = IDS.map(|to| loaded.distance(IDS[0], to).is_some());
    assert_eq!(reached, [true, false, true, false, false]);
    assert_eq!(through_json(&loaded.compact()).distance(IDS[0], IDS[1]), None);
    let anywhere = through_json(&UpA2aOracle::builder(&mesh).build().unwrap());
    assert_eq!(anywhere.distance(scene.pois[0], scene.pois[1]), None);

    // The gap closes, and the ground goes from under the south-east corner.
    let heights = (0..144).map(|cell| (cell < 132 || cell % 12 < 9).then_some(0.0));
    let later = TriangleMesh::from_grid(&HeightGrid::new(12, 12, 10.0, heights).unwrap()).unwrap();
    let update = loaded.update(&later).unwrap();
    assert_eq!(through_json(&update).stranded, [IDS[2]]);
    let loaded = through_json(&loaded);
    assert!(loaded.distance(IDS[0], IDS[1]).is_some() && loaded.distance(IDS[0], IDS[2]).is_none());
}

#[test]
fn answers_survive_json_and_become_lines() {
    let route = two_pieces().2.compact().path(IDS[0], IDS[2]).unwrap();
    assert_eq!(through_json(&route), route);
    let line = geo_types::LineString::from(&route);
    assert_eq!((line.0[0].x_y(), line.0.len()), ((50.0, 30.0), route.plan().count()));

    let apart = |a: PoiId, b: PoiId| if a.get() / 2 == b.get() / 2 { 1.0 } else { f64::INFINITY };
    assert_eq!(through_json(&Spanner::new(4, 0.1, apart).unwrap()).edges().len(), 2);
}

#[test]
fn a_place_of_the_grid_is_not_on_its_mesh() {
    let (scene, mesh, mut oracle) = two_pieces();
    let (stranger, native) = (scene.stranger(), scene.pois[2]);
    assert!(matches!(UpOracle::builder(&mesh).build(&[stranger]), Err(BuildError::Poi(_))));
    assert_eq!(oracle.add_poi(stranger), Err(UpdateError::NotOnSurface));
    assert_eq!(Marker::new(&mesh, stranger), None);
    let anywhere = UpA2aOracle::builder(&mesh).build().unwrap();
    assert_eq!(
        (anywhere.distance(stranger, native), anywhere.path(native, stranger)),
        (None, None)
    );
    assert_eq!(anywhere.nearest(native, [stranger], 1), []);
}
