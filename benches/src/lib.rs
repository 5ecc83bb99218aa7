//! What the benchmarks share: timing, the table of figures, and their inputs.

mod baseline;
pub mod data;
mod dataset;
mod format;
mod measure;
pub mod networks;
mod python;
pub mod reference;
mod report;

pub use baseline::faster;
pub use dataset::Dataset;
pub use format::{bytes, duration, grouped, number, times};
pub use measure::{Cost, best_of, cost, on_threads};
pub use python::python;
pub use report::Report;
