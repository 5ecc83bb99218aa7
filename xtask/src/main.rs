//! Maintainers' tasks: `cargo xtask --help`.

mod bench;
mod generate;

use clap::Parser;

/// Tasks for maintainers of the oracles crates.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Write seeded data sets that `oracles` reads
    #[command(subcommand)]
    Gen(generate::Command),
    /// Run the benchmarks, and print the tables of docs/performance.md
    Bench(bench::Command),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Gen(command) => command.run(),
        Task::Bench(command) => command.run(),
    }
}
