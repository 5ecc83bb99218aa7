//! Shapes to avoid, on the indexes of format 1.

use oracles_index::graph::Barrier;
use oracles_index::{Avoid, Changes, Detour, Error, Index, Nearest};

use crate::fixture;

const START: [f64; 2] = [7.419, 43.729];
const END: [f64; 2] = [7.4273, 43.7352];

/// Across the village's western street, at this latitude.
fn fence(latitude: f64) -> Avoid {
    Avoid::new().shapes([Barrier::line([[7.418, latitude], [7.4198, latitude]])])
}

fn stored(kind: &str) -> Index {
    Index::open(fixture(&format!("v1/{kind}.oracle"))).unwrap()
}

#[test]
fn every_engine_of_format_1_takes_the_same_way_round() {
    let mut zones = stored("zones-roads");
    let priced = zones.avoiding(&fence(43.734)).unwrap().0;
    zones.set_alpha(1.0).unwrap();
    let indexes = [stored("in-path"), stored("in-path-blocks"), zones];
    let routes = indexes.each_ref().map(|index| {
        let start = index.locate(START).unwrap();
        let route = index.avoiding(&fence(43.734)).unwrap().0.path(start, END).unwrap().unwrap();
        assert!(route.distance > index.distance(start, END).unwrap().unwrap());
        assert!(!route.points.iter().any(|point| point.x < 7.4198 && point.y > 43.734));
        route
    });
    assert_eq!(routes[0].distance, routes[1].distance);

    let mut repriced = priced.clone();
    repriced.set_alpha(1.0).unwrap();
    assert_eq!(repriced.distance(START, END).unwrap(), Some(routes[2].distance));
    assert!(priced.distance(START, END).unwrap() < Some(routes[2].distance));

    let (avoiding, _) = indexes[0].avoiding(&fence(43.734)).unwrap();
    let hits = avoiding.in_path(START, END, Detour::percent(1000.0).unwrap()).unwrap();
    assert_eq!(hits.len(), avoiding.pois().len());
    for hit in hits {
        let through = avoiding.path_via(START, hit.poi, END).unwrap().unwrap();
        assert!((through.distance - routes[0].distance - hit.extra).abs() < 1e-9);
    }
}

#[test]
fn the_nearest_are_the_first_of_all_the_distances() {
    let index = stored("in-path");
    for latitude in [43.730, 43.732, 43.734] {
        let (avoiding, _) = index.avoiding(&fence(latitude)).unwrap();
        let distance = |(poi, _)| avoiding.distance(START, poi).unwrap();
        let mut all = Vec::from_iter(avoiding.pois().iter().filter_map(distance));
        all.sort_by(f64::total_cmp);
        for count in 0..=all.len() + 1 {
            let found = avoiding.nearest(START, Nearest::count(count)).unwrap();
            assert!(found.iter().map(|near| &near.distance).eq(all.iter().take(count)));
        }
    }
}

#[test]
fn shapes_add_up_and_are_never_lost_by_storing() {
    let index = stored("in-path");
    let pond = Barrier::polygon([[[7.418, 43.728], [7.420, 43.728], [7.419, 43.730]]]);
    let (once, _) = index.avoiding(&Avoid::new().shapes([pond])).unwrap();
    let (mut twice, _) = once.avoiding(&fence(43.734)).unwrap();
    assert_eq!(twice.distance(START, END).unwrap(), None);
    assert_eq!(twice.obstacle(START).unwrap().unwrap(), "is in a shape to avoid (shape 0)");
    assert_eq!(index.obstacle(START).unwrap(), None);

    let folder = tempfile::tempdir().unwrap();
    assert!(matches!(twice.save(folder.path().join("index")), Err(Error::Unsupported(_))));
    let update = twice.update(&Changes::new().remove_pois(["well"]));
    assert!(matches!(update, Err(Error::Unsupported(_))));
}
