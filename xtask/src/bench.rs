//! `cargo xtask bench`: runs the benchmarks and prints their tables.

use std::process;

use anyhow::{Context, ensure};

#[derive(clap::Args)]
pub(crate) struct Command {
    /// Folders of benches/benches to run [default: all]
    settings: Vec<String>,
    /// Run only the tables whose titles contain this text
    #[arg(long, value_name = "TEXT")]
    only: Vec<String>,
}

impl Command {
    pub(crate) fn run(mut self) -> anyhow::Result<()> {
        let root = crate::shell::workspace();
        let shared = std::env::var_os("ORACLES_SHARED")
            .context("set ORACLES_SHARED to the folder that holds the real data")?;
        // Cargo runs a benchmark in its package's folder.
        let shared = std::path::absolute(shared)?;
        if self.settings.is_empty() {
            for entry in std::fs::read_dir(root.join("benches/benches"))? {
                self.settings.push(entry?.file_name().to_string_lossy().into_owned());
            }
            self.settings.sort();
        }

        let folder = root.join("target/figures");
        std::fs::create_dir_all(&folder)?;
        for setting in &self.settings {
            let figures = folder.join(setting).with_extension("md");
            let status = process::Command::new(env!("CARGO"))
                .args(["bench", "--package", "benches", "--bench", setting, "--"])
                .args(&self.only)
                .current_dir(root)
                .env("ORACLES_SHARED", &shared)
                .env("ORACLES_FIGURES", &figures)
                .stdout(std::io::stderr())
                .status()?;
            ensure!(status.success(), "the {setting} benchmark failed");
            print!("{}", std::fs::read_to_string(figures)?);
        }
        Ok(())
    }
}
