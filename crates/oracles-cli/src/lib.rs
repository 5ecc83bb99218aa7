//! The `oracles` command: arguments, progress and output. All else is in `oracles-index`.

mod batch;
mod ceiling;
mod commands;
mod console;
mod examples;
mod input;
mod isolated;
mod kept;
mod output;
mod settings;
#[cfg(unix)]
mod signals;

/// What the binary and the fuzzer need. It is not API.
#[doc(hidden)]
pub mod internal {
    pub use crate::ceiling::CountingAllocator;
    #[cfg(unix)]
    pub use crate::signals::clean_up_on_signals;

    /// The whole command.
    pub fn run(
        arguments: impl IntoIterator<Item = impl Into<std::ffi::OsString>>,
    ) -> std::process::ExitCode {
        crate::run(arguments.into_iter().map(Into::into).collect())
    }
}

use std::ffi::OsString;
use std::io;
use std::process::ExitCode;

use clap::Parser;
use oracles_index::Error;

use crate::commands::Command;
use crate::settings::Settings;

/// Build shortest-path indexes from files, and ask them for distances, paths and nearest places.
#[derive(Parser)]
#[command(name = "oracles", version, after_help = examples::OVERVIEW)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    settings: Settings,
}

/// A fault in the arguments that shows only after parsing. It has exit status 2, as clap's do.
#[derive(Debug)]
struct BadUsage(String);

impl std::fmt::Display for BadUsage {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for BadUsage {}

fn run(arguments: Vec<OsString>) -> ExitCode {
    match obey(Arguments::parse_from(arguments)) {
        Ok(()) => ExitCode::SUCCESS,
        // Whoever was reading, such as `head`, has all that they want.
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            console::fail(&error);
            ExitCode::from(if is_bad_usage(&error) { 2 } else { 1 })
        }
    }
}

fn obey(Arguments { command, settings }: Arguments) -> anyhow::Result<()> {
    if let Some(threads) = settings.threads {
        rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global()?;
    }
    if let Some(bytes) = settings.max_memory {
        ceiling::set_limit(bytes);
    }
    let stats = command.run(&settings)?;
    if settings.stats {
        console::say(stats);
    }
    Ok(())
}

fn is_bad_usage(error: &anyhow::Error) -> bool {
    let is_missing = matches!(
        error.downcast_ref().map(Error::root),
        Some(Error::MissingOption { .. } | Error::NoDetour | Error::NoChange)
    );
    is_missing || error.is::<BadUsage>()
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let file_error = match error.downcast_ref().map(Error::root) {
        Some(Error::File(file_error)) => Some(file_error),
        _ => error.downcast_ref(),
    };
    let cause = match file_error {
        Some(oracles_io::Error::Io { cause, .. }) => Some(cause),
        _ => error.downcast_ref::<io::Error>(),
    };
    cause.is_some_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}
