//! `Index`, used as a program uses it.

mod avoiding;
mod building;
mod fixtures;
mod questions;
mod reach;
mod storing;
mod surveys;

use std::path::{Path, PathBuf};

use oracles_index::{Index, Kind};

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures").join(name)
}

/// An index of the hills and their four huts.
fn hills(kind: Kind) -> Index {
    let builder = Index::builder(kind, fixture("inputs/hills.tif"));
    builder.pois(fixture("inputs/huts.csv")).build().unwrap().0
}
