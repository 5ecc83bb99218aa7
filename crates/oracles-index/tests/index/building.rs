//! Options in; warnings, progress and errors out.

use std::ops::ControlFlow;

use oracles_index::graph::CostModel;
use oracles_index::io::Cost;
use oracles_index::{Error, Index, Kind};

use crate::{fixture, hills};

#[test]
fn warnings_come_back_as_values() {
    let builder = Index::builder(Kind::Search, fixture("inputs/hills.tif"));
    let (_, report) = builder.step_free(true).pois(fixture("inputs/no_pois.csv")).build().unwrap();
    for part in ["`step_free()`", "no_pois.csv has no POIs"] {
        assert!(report.warnings.iter().any(|warning| warning.contains(part)), "{report:?}");
    }
}

#[test]
fn progress_can_cancel() {
    let builder = Index::builder(Kind::TiA2a, fixture("inputs/hills.tif"));
    let error = builder.progress(|_| ControlFlow::Break(())).build().unwrap_err();
    assert!(error.to_string().contains("cancelled"), "{error}");
}

#[test]
fn errors_name_what_is_at_fault() {
    let error = Index::builder(Kind::Rc, fixture("inputs/hills.tif")).build().unwrap_err();
    assert!(matches!(error, Error::MissingOption { kind: Kind::Rc, option: "pois" }), "{error}");
    let error = Index::builder(Kind::Indoor, "nowhere.geojson").build().unwrap_err();
    assert!(error.to_string().starts_with("nowhere.geojson"), "{error}");
}

#[test]
fn a_whole_cost_model_is_taken_with_its_limits() {
    let builder = Index::builder(Kind::Search, fixture("inputs/hills.tif"));
    let builder = builder.pois(fixture("inputs/huts.csv"));
    let doubled =
        builder.cost_model(CostModel::length().friction_fn(|_| Some(2.0)).max_slope(89.0));
    let (index, _) = doubled.clone().max_ground_slope(88.0).build().unwrap();
    let cost = index.distance("base", "summit").unwrap().unwrap();
    let length = hills(Kind::Search).distance("base", "summit").unwrap().unwrap();
    assert!((cost / length - 2.0).abs() < 1e-6, "{cost} and {length}");
    for fact in [("max slope", "89 degrees".into()), ("max ground slope", "88 degrees".into())] {
        assert!(index.facts().contains(&fact), "{fact:?}");
    }
    let error = doubled.cost(Cost::Time).build().unwrap_err();
    assert!(matches!(error, Error::BadOption { option: "cost", .. }), "{error}");
}

#[test]
fn a_map_has_the_pois_and_the_routes() {
    let index = hills(Kind::Rc);
    let route = index.path("base", "summit").unwrap().unwrap();
    let picture = index.draw("Huts & hills", &[("the <easy> way", &route)]).unwrap();
    for part in ["Huts &amp; hills", "Озеро", "the &lt;easy&gt; way"] {
        assert!(picture.contains(part), "{part}");
    }
}
