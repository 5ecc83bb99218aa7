//! Maintainers' tasks: `cargo xtask --help`.

mod bench;
mod demo;
mod generate;

use clap::Parser;

/// Tasks for maintainers of the oracles crates.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Build and query an oracle on generated data, and draw it under target/demo
    Demo(demo::Command),
    /// Write seeded data sets that `oracles` reads
    #[command(subcommand)]
    Gen(generate::Command),
    /// Run the benchmarks, and print the tables of docs/performance.md
    Bench(bench::Command),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Demo(command) => command.run(),
        Task::Gen(command) => command.run(),
        Task::Bench(command) => command.run(),
    }
}
