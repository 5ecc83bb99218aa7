//! What goes to standard error: warnings, progress and timings.

use std::fmt::{self, Display};
use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use graph::Progress;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// Work that is over sooner than this shows no bar.
const PATIENCE: Duration = Duration::from_millis(250);

/// Prints a line. Unlike `eprintln!`, it does not panic when nobody is listening.
pub(crate) fn say(line: impl Display) {
    let _ = writeln!(io::stderr(), "{line}");
}

pub(crate) fn say_waiting(index: &Path) {
    say(format_args!("waiting for another update of {}", index.display()));
}

pub(crate) fn warn(warning: impl Display) {
    say(format_args!("warning: {}", naming_options(warning.to_string())));
}

pub(crate) fn fail(error: &anyhow::Error) {
    say(format_args!("error: {}", naming_options(format!("{error:#}"))));
}

/// The methods that the library's messages name, and this command's options for them.
const OPTIONS: &[(&str, &str)] = &[
    ("`add_pois()`", "--add-pois"),
    ("`alpha()`", "--alpha"),
    ("`at_level()`", "--level"),
    ("`avoid()`", "--avoid"),
    ("`classes()`", "--classes"),
    ("`cost()`", "--cost"),
    ("`cost_table()`", "--cost-table"),
    ("`crs()`", "--crs"),
    ("`detour()`", "--detour"),
    ("`epsilon()`", "--epsilon"),
    ("`friction()`", "--friction"),
    ("`layers()`", "--layers"),
    ("`max_edge()`", "--max-edge"),
    ("`max_ground_slope()`", "--max-ground-slope"),
    ("`max_memory()`", "--max-memory"),
    ("`max_size()`", "--max-size"),
    ("`max_slope()`", "--max-slope"),
    ("`max_snap()`", "--max-snap"),
    ("`network()`", "--network"),
    ("`patch()`", "--patch"),
    ("`poi_tags()`", "--pois"),
    ("`pois()`", "--pois"),
    ("`profile()`", "--profile"),
    ("`radius()`", "--radius"),
    ("`remove_pois()`", "--remove-pois"),
    ("`seal_diagonals()`", "--seal-diagonals"),
    ("`snap()`", "--snap"),
    ("`step_free()`", "--step-free"),
    ("`units()`", "--units"),
    ("`weight_column()`", "--weight-column"),
    ("`weights()`", "--weights"),
    ("`width()`", "--width"),
    ("`zone_tags()`", "--tag"),
];

/// The libraries' advice cannot know what this command's options are called.
fn naming_options(mut message: String) -> String {
    for (method, option) in OPTIONS {
        message = message.replace(method, option);
    }
    for (advice, option) in [
        ("give its encoding", "--encoding"),
        ("give the decimal mark", "--decimal-mark"),
        ("give the roads", "--network"),
        ("state the units", "--units"),
    ] {
        if let Some(at) = message.rfind(advice) {
            message.insert_str(at + advice.len(), &format!(" with {option}"));
        }
    }
    message
}

/// What `--stats` prints.
#[derive(Default)]
pub(crate) struct Stats {
    pub(crate) load: Duration,
    /// Snapping and answering, or building; not parsing or printing.
    pub(crate) work: Duration,
    pub(crate) rows: u64,
}

impl Display for Stats {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (load, work, rows) = (self.load.as_secs_f64(), self.work.as_secs_f64(), self.rows);
        write!(formatter, r#"{{"load_seconds":{load:?},"work_seconds":{work:?},"rows":{rows}}}"#)
    }
}

/// Runs `task`, and adds its time to `total`.
pub(crate) fn timed<T>(total: &mut Duration, task: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let outcome = task();
    *total += start.elapsed();
    outcome
}

/// A progress bar that appears on a terminal once work has gone on a while, until it is dropped.
pub(crate) struct Bar(Option<Shown>);

struct Shown {
    bar: ProgressBar,
    /// A thread waits to reveal the bar, so that a stage shows even if it reports nothing more.
    /// Dropping the sender ends its wait.
    revealer: (mpsc::Sender<()>, JoinHandle<()>),
}

impl Bar {
    pub(crate) fn new() -> Self {
        Self(io::stderr().is_terminal().then(Self::start).flatten())
    }

    fn start() -> Option<Shown> {
        let style = ProgressStyle::with_template("{msg} {wide_bar} {pos}/{len} {elapsed}").ok()?;
        let bar = ProgressBar::hidden().with_style(style);
        let (done, is_done) = mpsc::channel();
        let shared = bar.clone();
        let reveal = move || {
            let mut is_hidden = true;
            while is_done.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                if shared.length().is_some() && std::mem::take(&mut is_hidden) {
                    shared.set_draw_target(ProgressDrawTarget::stderr());
                }
                shared.tick();
            }
        };
        Some(Shown { bar, revealer: (done, thread::Builder::new().spawn(reveal).ok()?) })
    }

    pub(crate) fn show(&self, stage: &'static str, done: u64, total: u64) {
        if let Some(Shown { bar, .. }) = &self.0 {
            bar.set_length(total);
            bar.set_position(done);
            bar.set_message(stage);
        }
    }

    /// Prints a warning above the bar.
    pub(crate) fn warn(&self, warning: &str) {
        match &self.0 {
            Some(shown) => shown.bar.suspend(|| warn(warning)),
            None => warn(warning),
        }
    }

    /// A builder's progress callback.
    pub(crate) fn callback(&self) -> impl Fn(Progress) -> ControlFlow<()> + Send + Sync + '_ {
        |progress| {
            self.show(progress.stage, progress.done, progress.total);
            ControlFlow::Continue(())
        }
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        if let Some(Shown { bar, revealer: (done, thread) }) = self.0.take() {
            drop(done);
            let _ = thread.join();
            bar.finish_and_clear();
        }
    }
}
