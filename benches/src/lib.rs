//! What the benchmarks share: timing, the table of figures, and the real data.

mod format;
mod measure;
mod python;
mod report;

use std::path::PathBuf;

pub use format::{bytes, duration, number, times};
pub use measure::{Cost, best_of, cost, on_threads};
pub use python::python;
pub use report::Report;

/// A file in the folder that `ORACLES_SHARED` names.
pub fn shared(file: &str) -> PathBuf {
    let folder = std::env::var_os("ORACLES_SHARED");
    PathBuf::from(folder.expect("ORACLES_SHARED must name the folder of real data")).join(file)
}

/// A surface from the real data.
pub fn surface(name: &str) -> graph::Space {
    surface_at(&format!("data/terrain/{name}"))
}

/// A surface from anywhere in that folder.
pub fn surface_at(file: &str) -> graph::Space {
    oracles_io::surface::read(shared(file), &Default::default()).expect("real data opens").space
}
