//! An experiment's three files.

mod axis;
mod chart;
mod tables;

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

use crate::results::Results;

/// Writes `name` with the extensions `md`, `csv` and `svg`.
pub(crate) fn write(results: &Results, name: &Path) -> Result<()> {
    let files = [
        ("md", tables::markdown(results)?),
        ("csv", tables::csv(results)?),
        ("svg", chart::svg(results)?),
    ];
    for (extension, text) in files {
        let file = name.with_extension(extension);
        fs::write(&file, text).with_context(|| format!("cannot write {}", file.display()))?;
    }
    Ok(())
}
