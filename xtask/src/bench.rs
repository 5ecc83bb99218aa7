//! `cargo xtask bench`: runs the benchmarks and prints their tables.

use std::path::PathBuf;
use std::process;

use anyhow::{Result, ensure};

use crate::shell::{target_folder, workspace};

#[derive(clap::Args)]
pub(crate) struct Command {
    /// Folders of benches/benches to run [default: all]
    settings: Vec<String>,
    /// Run only the tables whose titles contain this text
    #[arg(long, value_name = "TEXT")]
    only: Vec<String>,
    /// Add the tables that take minutes or gigabytes
    #[arg(long)]
    full: bool,
}

impl Command {
    pub(crate) fn run(self) -> Result<()> {
        let real_data = real_data()?;
        let known = known_settings()?;
        for setting in &self.settings {
            ensure!(known.contains(setting), "{setting:?} is not one of {}", known.join(", "));
        }
        let settings = if self.settings.is_empty() { &known } else { &self.settings };

        let folder = target_folder().join("figures");
        std::fs::create_dir_all(&folder)?;
        let mut has_tables = false;
        for setting in settings {
            let figures = folder.join(setting).with_extension("md");
            let mut bench = bench_target(setting);
            bench.args(&self.only).args(self.full.then_some("--full"));
            bench.env_remove("ORACLES_SHARED").env("ORACLES_FIGURES", &figures);
            if let Some(real_data) = &real_data {
                bench.env("ORACLES_SHARED", real_data);
            }
            let status = bench.stdout(std::io::stderr()).status()?;
            ensure!(status.success(), "the {setting} benchmark failed");
            let tables = std::fs::read_to_string(figures)?;
            has_tables |= !tables.is_empty();
            print!("{tables}");
        }
        ensure!(has_tables, "no table's title contains {}", self.only.join(" or "));
        Ok(())
    }
}

/// Builds and runs an optimised program of the package `benches`. Further arguments are its own.
pub(crate) fn bench_target(name: &str) -> process::Command {
    let mut cargo = process::Command::new(env!("CARGO"));
    cargo.args(["bench", "--package", "benches", "--bench", name, "--"]).current_dir(workspace());
    cargo
}

/// The folder that `ORACLES_SHARED` names, if it names any.
fn real_data() -> Result<Option<PathBuf>> {
    let Some(folder) = std::env::var_os("ORACLES_SHARED").filter(|it| !it.is_empty()) else {
        return Ok(None);
    };
    // Cargo runs a benchmark in its package's folder.
    let folder = std::path::absolute(folder)?;
    ensure!(
        folder.is_dir(),
        "ORACLES_SHARED is {}, which is not a folder; unset it to use generated data",
        folder.display()
    );
    Ok(Some(folder))
}

fn known_settings() -> Result<Vec<String>> {
    let mut settings = Vec::new();
    for entry in std::fs::read_dir(workspace().join("benches/benches"))? {
        let entry = entry?;
        if entry.path().is_dir() {
            settings.push(entry.file_name().to_string_lossy().into_owned());
        }
    }
    settings.sort();
    Ok(settings)
}
