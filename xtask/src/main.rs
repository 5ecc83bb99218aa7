//! Maintainers' tasks: `cargo xtask --help`.

mod bench;
mod demo;
mod dist_check;
mod experiment;
mod fuzz;
mod generate;
mod shell;
mod spark_check;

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
    /// Run the benchmarks and print their tables, on generated data or the files in ORACLES_SHARED
    Bench(bench::Command),
    /// Sweep a paper's parameters, and write tables and a chart under target/experiments
    Experiment(experiment::Command),
    /// Use the crates and the command outside the checkout, from their packages and from git
    DistCheck,
    /// Run examples/spark on a local cluster, and compare it with one process; needs Java and Python
    SparkCheck(spark_check::Command),
    /// Fuzz one reader; findings go to target/fuzz
    Fuzz(fuzz::Command),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Demo(command) => command.run(),
        Task::Gen(command) => command.run(),
        Task::Bench(command) => command.run(),
        Task::Experiment(command) => command.run(),
        Task::DistCheck => dist_check::check(),
        Task::SparkCheck(command) => command.run(),
        Task::Fuzz(command) => command.run(),
    }
}
