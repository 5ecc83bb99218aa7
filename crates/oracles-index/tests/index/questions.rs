//! Places in each of their forms, and the answers about them.

use oracles_index::graph::{Oracle, PoiId, Space};
use oracles_index::{Changes, Endpoint, Error, Index, Kind, Nearby, Nearest, Route};

use crate::{fixture, hills};

const HUTS: [&str; 4] = ["base", "summit", "Озеро", "=spring"];

fn surface_indexes() -> impl Iterator<Item = Index> {
    let is_of_surface =
        |kind: &&Kind| ["point-clouds", "changing-terrain"].contains(&kind.feature());
    Kind::ALL.iter().filter(is_of_surface).map(|&kind| match kind {
        Kind::UpCompact => hills(Kind::Up).compact().unwrap(),
        _ => hills(kind),
    })
}

fn length(route: &Route) -> f64 {
    let steps = route.points.windows(2).map(|ends| {
        (ends[1].x - ends[0].x).hypot(ends[1].y - ends[0].y).hypot(ends[1].z - ends[0].z)
    });
    steps.sum()
}

#[test]
fn every_form_of_a_place_is_the_same_place() {
    let index = hills(Kind::Search);
    let expected = index.distance("base", "summit").unwrap();
    assert!(expected.is_some());
    let forms: [Endpoint<'_>; 6] = [
        Endpoint::id("base"),
        PoiId::new(0).into(),
        [30.0, 30.0].into(),
        (31.0, 29.0).into(),
        "30,30".into(),
        index.locate("base").unwrap().into(),
    ];
    for form in forms {
        assert_eq!(index.distance(form, "summit").unwrap(), expected, "{form:?}");
    }
    for bad in [Endpoint::id("30,30"), PoiId::new(4).into(), [f64::NAN, 0.0].into(), "9e9,0".into()]
    {
        assert!(index.distance(bad, "summit").unwrap_err().is_bad_place(), "{bad:?}");
    }
}

#[test]
fn each_kind_keeps_its_guarantee_against_the_exact_one() {
    let exact = [Kind::Search, Kind::Geodesic].map(|kind| hills(kind).matrix(HUTS, HUTS).unwrap());
    for index in surface_indexes() {
        let exact = &exact[usize::from(index.kind().feature() == "changing-terrain")];
        let matrix = index.matrix(HUTS, HUTS).unwrap();
        for (row, column) in (0..4).flat_map(|row| (0..4).map(move |column| (row, column))) {
            let found = matrix.get(row, column).unwrap();
            let shortest = exact.get(row, column).unwrap();
            assert!(shortest - 1e-3 <= found && found <= 1.1 * shortest + 1e-3, "{index:?}");
            let route = index.path(HUTS[row], HUTS[column]).unwrap().unwrap();
            assert!((length(&route) - found).abs() < 1e-2, "{index:?}");
        }
    }
}

#[test]
fn a_nearest_path_is_as_long_as_its_distance() {
    for index in surface_indexes() {
        let found = index.nearest_paths("summit", Nearest::all()).unwrap();
        assert_eq!(found.len(), HUTS.len());
        for (poi, route) in found {
            assert!((length(&route) - poi.distance).abs() < 1e-2, "{index:?}: {}", poi.id);
        }
    }
}

#[test]
fn a_located_place_belongs_to_one_edition_of_one_index() {
    let mut index = hills(Kind::Up);
    let base = index.locate("base").unwrap();
    assert!(index.clone().distance(base, "summit").is_ok());

    let other = hills(Kind::Up);
    assert!(matches!(other.distance(base, "summit"), Err(Error::Place(_))));
    assert_eq!(Oracle::distance(&other, base, base), None);

    index.update(&Changes::new().surface(fixture("inputs/hills_later.asc"))).unwrap();
    assert!(matches!(index.distance(base, "summit"), Err(Error::Place(_))));
}

#[test]
fn the_typed_oracle_gives_the_same_answers() {
    let index = hills(Kind::Rc);
    let [base, summit] = ["base", "summit"].map(|id| index.pois().get(id).unwrap());
    let oracle: &rc_oracle::RcOracle = index.oracle().unwrap();
    assert_eq!(oracle.distance(base, summit), index.distance("base", "summit").unwrap());
    assert!(index.oracle::<Space>().is_none());
}

#[test]
fn a_question_for_another_kind_is_refused() {
    let index = hills(Kind::Rc);
    assert!(matches!(index.path_via("base", "Озеро", "summit"), Err(Error::Unsupported(_))));
    assert!(matches!(index.compact(), Err(Error::Unsupported(_))));
    let error = index.matrix(["base"], ["summit", "sumit"]).unwrap_err();
    assert!(error.to_string().starts_with("target 1: no POI has the id \"sumit\""), "{error}");
}

#[test]
fn answers_survive_json() {
    let zones = Index::open(fixture("v1/zones-safe.oracle")).unwrap();
    let route = zones.path([0.0, 0.0], [100.0, 10.0]).unwrap().unwrap();
    let json = serde_json::to_string(&route).unwrap();
    assert_eq!(serde_json::from_str::<Route>(&json).unwrap(), route);

    let index = hills(Kind::Rc);
    let nearby = index.nearest("base", 3).unwrap();
    let json = serde_json::to_string(&nearby).unwrap();
    assert_eq!(serde_json::from_str::<Vec<Nearby<'_>>>(&json).unwrap(), nearby);
}

#[test]
fn a_point_in_space_chooses_its_layer() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("wedge.obj");
    let wedge = "v 0 0 0\nv 0 4 0\nv 4 0 3\nv 4 0 -3\nf 1 2 3\nf 2 1 4\n";
    std::fs::write(&file, wedge).unwrap();
    let (index, _) = Index::builder(Kind::Geodesic, file).build().unwrap();
    let below = oracles_index::Endpoint::from([4.0, 0.0]).with_height(-3.0);
    let round_the_fold = index.distance([4.0, 0.0, 3.0], below).unwrap().unwrap();
    assert!((round_the_fold - 10.0).abs() < 1e-9, "{round_the_fold}");
    assert_eq!(index.locate(below).unwrap().warning(), None);
    assert!(index.locate([4.0, 0.0]).unwrap().warning().unwrap().contains("give z"));
}
