//! The arguments that change an index's answers for one run.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use oracles_index::{Avoid, Reading};

use crate::console::{timed, warn};
use crate::settings::{Opened, Settings};

#[derive(clap::Args)]
pub(super) struct Conditions {
    /// For zones: another price inside them than the index was built for. In the plane, a lower one
    #[arg(long, value_name = "A", allow_negative_numbers = true)]
    alpha: Option<f64>,
    /// On roads: use no arc that touches these lines or polygons, in any vector format. May be
    /// repeated
    #[arg(long, value_name = "FILE")]
    avoid: Vec<PathBuf>,
    /// With --avoid: GeoJSON coordinates are planar, not lon/lat
    #[arg(long, requires = "avoid")]
    planar: bool,
    /// For `up` and `up-compact`: the level of detail, from 0 to the build's --layers. Distances up to
    /// its radius are exact [default: the finest]
    #[arg(long, value_name = "N")]
    level: Option<usize>,
    /// Indoors: use no stairs, steps or escalators
    #[arg(long)]
    step_free: bool,
    /// Indoors: may pass through staff areas and emergency exits, which otherwise serve only as an end
    #[arg(long)]
    restricted: bool,
}

impl Conditions {
    /// The run's `others` inputs, and then these.
    pub(super) fn inputs<'a>(&'a self, others: &[Option<&'a Path>]) -> Vec<Option<&'a Path>> {
        others.iter().copied().chain(self.avoid.iter().map(|file| Some(&**file))).collect()
    }

    /// Opens an index that answers under them.
    pub(super) fn open(&self, path: &Path, settings: &Settings) -> Result<Opened> {
        let mut opened = settings.open_index(path)?;
        if let Some(alpha) = self.alpha {
            timed(&mut opened.work_time, || opened.index.set_alpha(alpha))?;
        }
        if let Some(level) = self.level {
            opened.index =
                opened.index.at_level(level).with_context(|| path.display().to_string())?;
        }
        if self.step_free || self.restricted {
            // An index that was built to be step-free stays so.
            let built = opened.index.access().unwrap_or_default();
            let access =
                built.step_free(self.step_free || built.is_step_free()).restricted(self.restricted);
            let index = timed(&mut opened.load_time, || opened.index.with_access(access));
            opened.index = index.with_context(|| path.display().to_string())?;
        }
        if !self.avoid.is_empty() {
            let reading = Reading::default()
                .planar(self.planar)
                .crs(settings.crs)
                .dialect(settings.dialect());
            let avoid = self.avoid.iter().fold(Avoid::new().reading(reading), Avoid::file);
            let (index, report) = match opened.index.avoiding(&avoid) {
                // A file's error has its own name.
                Err(fault @ oracles_index::Error::File(_)) => return Err(fault.into()),
                other => other.with_context(|| path.display().to_string())?,
            };
            report.warnings.iter().for_each(warn);
            opened.index = index;
            opened.work_time += report.work_time;
        }
        Ok(opened)
    }
}
