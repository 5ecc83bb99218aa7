//! `cargo xtask spark-check`: makes a Python with PySpark, and runs xtask/spark/check.py in it.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process;

use anyhow::{Context, Result, ensure};

use crate::shell::{command, run, target_folder, workspace};

#[derive(clap::Args)]
pub(crate) struct Command {
    /// How many trips the large table has
    #[arg(long, default_value_t = 10_000_000, value_parser = clap::value_parser!(u32).range(1000..=100_000_000))]
    trips: u32,
}

impl Command {
    pub(crate) fn run(self) -> Result<()> {
        require_java()?;
        let folder = target_folder().join("spark");
        let python = install_pyspark(&folder.join("python"))?;
        let build = "build --release --package oracles-cli --target-dir";
        run(command(workspace(), env!("CARGO"), build).arg(target_folder()))?;

        let scratch = folder.join("run");
        if scratch.exists() {
            fs::remove_dir_all(&scratch)?;
        }
        fs::create_dir_all(&scratch)?;
        for roads in ["--country --nodes 100000 -o country.gr", "--nodes 1600 -o town.gr"] {
            let generate = format!("gen roads --pois 64 {roads}");
            run(&mut command(&scratch, std::env::current_exe()?, &generate))?;
        }

        let mut check = command(&scratch, &python, "");
        check.arg(workspace().join("xtask/spark/check.py"));
        check.arg(target_folder().join("release/oracles")).arg(self.trips.to_string());
        check.env("PYTHONDONTWRITEBYTECODE", "1");
        ensure!(
            check.status()?.success(),
            "the check failed; its files are in {}",
            scratch.display()
        );
        Ok(())
    }
}

/// Looks where Spark does: under `JAVA_HOME` if that is set, and else on the path.
fn require_java() -> Result<()> {
    let home = std::env::var_os("JAVA_HOME").filter(|home| !home.is_empty());
    let java = home.map_or(OsString::from("java"), |home| Path::new(&home).join("bin/java").into());
    let missing = || format!("Spark needs Java 17 or 21, and `{}` does not run", java.display());
    let output = process::Command::new(&java).arg("-version").output().with_context(missing)?;
    ensure!(output.status.success(), missing());

    // It says, for instance, `openjdk version "17.0.15"`.
    let said = String::from_utf8_lossy(&output.stderr);
    let major = said.split("version \"").nth(1).and_then(|it| it.split(['.', '"', '-']).next());
    let is_old = major.and_then(|it| it.parse::<u32>().ok()).is_some_and(|major| major < 17);
    ensure!(!is_old, "Spark needs Java 17 or 21, and this is {}", said.trim());
    Ok(())
}

/// Returns the interpreter of a virtual environment in `folder`. Only the first call downloads.
fn install_pyspark(folder: &Path) -> Result<PathBuf> {
    let python = folder.join("bin/python");
    if !folder.join("bin/pip").exists() {
        let mut is_recent = command(workspace(), "python3", "-c");
        run(is_recent.arg("import sys; sys.exit(sys.version_info < (3, 10))"))
            .context("PySpark needs Python 3.10 or later, as `python3`")?;
        run(command(workspace(), "python3", "-m venv").arg(folder))
            .context("Python cannot make a virtual environment; is its `venv` module installed?")?;
        eprintln!("installing PySpark in {}", folder.display());
    }
    let install = "-m pip install --quiet --disable-pip-version-check --requirement";
    run(command(workspace(), &python, install).arg("examples/spark/requirements.txt"))
        .context("cannot install PySpark")?;
    Ok(python)
}
