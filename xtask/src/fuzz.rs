//! `cargo xtask fuzz`: runs libFuzzer on one reader, through the package `fuzz`.

use std::path::PathBuf;

use anyhow::Result;

use crate::shell::{command, copy_folder, run, workspace};

/// What `cargo fuzz` passes for coverage. Without a sanitiser they work on stable Rust.
const FLAGS: &str = "--cfg fuzzing -Cpasses=sancov-module -Cllvm-args=-sanitizer-coverage-level=4 \
    -Cllvm-args=-sanitizer-coverage-inline-8bit-counters -Cllvm-args=-sanitizer-coverage-pc-table \
    -Cllvm-args=-sanitizer-coverage-trace-compares";

#[derive(clap::Args)]
pub(crate) struct Command {
    /// One of those in crates/fuzz/src, such as tif, osm, zones or index
    reader: String,
    /// Folders of small files to start from
    seeds: Vec<PathBuf>,
    /// How long to run
    #[arg(long, default_value_t = 180)]
    seconds: u32,
}

impl Command {
    pub(crate) fn run(self) -> Result<()> {
        // Naming the target keeps the flags from build scripts.
        let (root, host) =
            (workspace(), run(&mut command(workspace(), "rustc", "--print host-tuple"))?);
        let build = format!("build --package fuzz --target-dir target/fuzz --target {host}");
        run(command(root, env!("CARGO"), &build).env("RUSTFLAGS", FLAGS))?;

        let kept = root.join("target/fuzz");
        let (corpus, scratch) = (kept.join("corpus").join(&self.reader), tempfile::tempdir()?);
        std::fs::create_dir_all(&corpus)?;
        copy_folder(&root.join("fixtures"), scratch.path())?;
        let limits = format!("-max_total_time={} -timeout=10 -malloc_limit_mb=512", self.seconds);
        let mut fuzzer =
            command(scratch.path(), kept.join(host.trim()).join("debug/fuzz"), &limits);
        fuzzer.env("ORACLES_FUZZ", &self.reader).env("RAYON_NUM_THREADS", "1");
        fuzzer.arg(format!("-artifact_prefix={}-", kept.join(&self.reader).display()));
        fuzzer.args(["-close_fd_mask=3", "-print_funcs=0"]).arg(corpus);
        for seeds in &self.seeds {
            fuzzer.arg(std::path::absolute(seeds)?);
        }
        run(&mut fuzzer).map(drop)
    }
}
