//! What a build or an update tells its caller: as it goes, and when it is done.

use std::fmt::{self, Display};
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::{Duration, Instant};

use graph::Progress;

use crate::endpoint::Snapping;
use crate::memory::MemoryLimit;
use crate::survey_report::SurveyReport;

/// What a build or an update did.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// What was guessed, repaired or left out. Show these to whoever gave the files.
    pub warnings: Vec<String>,
    /// What an update changed, such as `("POIs added", 2)`.
    pub changes: Vec<(&'static str, usize)>,
    /// What an update's new surface did, if it had one.
    pub survey: Option<SurveyReport>,
    /// The POIs that the index now has; for the kind `zones`, its zones.
    pub items: usize,
    /// The time spent reading files.
    pub reading_time: Duration,
    /// The time spent snapping and building.
    pub work_time: Duration,
}

type OnProgress<'a> = dyn Fn(Progress) -> ControlFlow<()> + Send + Sync + 'a;
type OnWarning<'a> = dyn Fn(&str) + Send + Sync + 'a;

/// The caller's callbacks.
#[derive(Clone, Default)]
pub(crate) struct Listeners<'a> {
    pub(crate) progress: Option<Arc<OnProgress<'a>>>,
    pub(crate) warning: Option<Arc<OnWarning<'a>>>,
}

impl fmt::Debug for Listeners<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Listeners")
    }
}

/// How far places may move, and how much memory may be used.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Limits {
    pub(crate) snap: Snapping,
    pub(crate) memory: MemoryLimit,
}

/// A build or an update under way.
pub(crate) struct Job<'a> {
    pub(crate) limits: Limits,
    pub(crate) report: Report,
    listeners: Listeners<'a>,
}

impl<'a> Job<'a> {
    pub(crate) fn new(limits: Limits, listeners: &Listeners<'a>) -> Self {
        Self { limits, report: Report::default(), listeners: listeners.clone() }
    }

    pub(crate) fn warn(&mut self, warning: impl Display) {
        let warning = warning.to_string();
        if let Some(listener) = &self.listeners.warning {
            listener(&warning);
        }
        self.report.warnings.push(warning);
    }

    pub(crate) fn warn_of_each(&mut self, warnings: &[String]) {
        warnings.iter().for_each(|warning| self.warn(warning));
    }

    /// Notes a change, unless there was none.
    pub(crate) fn count(&mut self, change: &'static str, count: usize) {
        self.report.changes.extend((count > 0).then_some((change, count)));
    }

    /// The callback for an oracle's builder.
    pub(crate) fn progress(&self) -> impl Fn(Progress) -> ControlFlow<()> + Send + Sync + use<'a> {
        let listener = self.listeners.progress.clone();
        move |progress| {
            listener.as_ref().map_or(ControlFlow::Continue(()), |listener| listener(progress))
        }
    }

    /// Starts a stage that has no steps to count.
    #[cfg(any(feature = "roads", feature = "zones"))]
    pub(crate) fn announce(&self, stage: &'static str) -> crate::error::Result<()> {
        graph::Reporter::new(self.progress()).report(stage, 0, 1).map_err(crate::Error::oracle)
    }

    /// Runs `task`, and counts its time as reading.
    pub(crate) fn read<T>(&mut self, task: impl FnOnce(&mut Self) -> T) -> T {
        let start = Instant::now();
        let outcome = task(self);
        self.report.reading_time += start.elapsed();
        outcome
    }

    /// Runs `task`, and counts its time as work.
    pub(crate) fn work<T>(&mut self, task: impl FnOnce(&mut Self) -> T) -> T {
        let start = Instant::now();
        let outcome = task(self);
        self.report.work_time += start.elapsed();
        outcome
    }
}

/// The first few of a list, for a warning, unless it is empty.
#[cfg(any(feature = "point-clouds", feature = "changing-terrain"))]
pub(crate) fn some_of(mut items: impl Iterator<Item = String>) -> Option<String> {
    const MOST_NAMED: usize = 5;
    let named = items.by_ref().take(MOST_NAMED).reduce(|all, next| all + ", " + &next)?;
    Some(match items.count() {
        0 => named,
        more => format!("{named} and {more} more"),
    })
}
