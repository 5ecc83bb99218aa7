//! New surveys, and levels of detail.

use std::ops::ControlFlow;

use oracles_index::graph::Fit;
use oracles_index::{Changes, Index, Kind};

use crate::{fixture, hills};

fn later<'a>() -> Changes<'a> {
    Changes::new().surface(fixture("inputs/hills_later.asc"))
}

#[test]
fn a_failed_update_leaves_the_index_in_memory_as_it_was() {
    for kind in [Kind::Geodesic, Kind::Up, Kind::UpA2a] {
        let mut index = hills(kind);
        let base = index.locate("base").unwrap();
        let before = index.distance(base, "summit").unwrap();
        // Each of these fails after the ground has been changed.
        let cancelled = later().progress(|_| ControlFlow::Break(()));
        for changes in [later().add_pois(fixture("inputs/huts.csv")), cancelled] {
            assert!(index.update(&changes).is_err());
            assert_eq!(index.distance(base, "summit").unwrap(), before);
        }
        index.update(&later()).unwrap();
        assert_ne!(index.distance("base", "summit").unwrap(), before);
    }
}

#[test]
fn an_index_of_format_1_takes_a_survey_and_reports_what_grew() {
    let mut index = Index::open(fixture("v1/geodesic.oracle")).unwrap();
    let before = index.clone();
    let survey = index.update(&later()).unwrap().survey.unwrap();
    assert_eq!(survey.surveyed.fit, Fit::SameVertices);
    assert!(!survey.grown.is_empty() && survey.cut_off.is_empty());
    for growth in &survey.grown {
        let [from, to] = growth.pois.each_ref().map(String::as_str);
        let answers = [&before, &index].map(|index| index.distance(from, to).unwrap());
        assert_eq!(answers, [Some(growth.before), Some(growth.after)]);
    }
}

#[test]
fn a_level_takes_the_places_that_its_index_located() {
    let index = Index::open(fixture("v1/up.oracle")).unwrap().compact().unwrap();
    let base = index.locate("base").unwrap();
    let finest = index.distance(base, "summit").unwrap();
    assert_eq!(index.at_level(2).unwrap().distance(base, "summit").unwrap(), finest);
    assert!(index.at_level(0).unwrap().distance(base, "summit").unwrap() >= finest);
    assert!(index.at_level(3).is_err());
}
