//! `cargo xtask experiment`: sweeps a paper's parameters, by the program in benches/experiments.

use std::fs;

use anyhow::{Result, ensure};
use clap::ValueEnum;

use crate::bench::bench_target;
use crate::shell::{target_folder, workspace};

/// The papers, by the names of their guides.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Paper {
    /// RC-Oracle and TI-Oracle
    PointClouds,
    /// UP-Oracle
    ChangingTerrain,
    /// In-path oracles
    Roads,
    /// The VIP-tree, trips and the KP-tree
    Indoors,
    /// Safe and preferred zones
    Zones,
    /// Each of them in turn
    All,
}

#[derive(clap::Args)]
pub(crate) struct Command {
    /// Whose experiments to run
    paper: Paper,
    /// Use larger inputs, and write to target/experiments/full
    #[arg(long)]
    full: bool,
    /// Also copy the charts to docs/charts, which shows the quick size
    #[arg(long, conflicts_with = "full")]
    docs: bool,
}

impl Command {
    pub(crate) fn run(self) -> Result<()> {
        let folder =
            target_folder().join(if self.full { "experiments/full" } else { "experiments" });
        fs::create_dir_all(&folder)?;
        for name in self.names() {
            let mut experiments = bench_target("experiments");
            experiments.arg(&name).arg(&folder).args(self.full.then_some("--full"));
            ensure!(experiments.status()?.success(), "the experiments on {name} failed");

            let files = folder.join(&name);
            println!("{}", fs::read_to_string(files.with_extension("md"))?);
            eprintln!("wrote {}.md, .csv and .svg", files.display());
            if self.docs {
                let charts = workspace().join("docs/charts");
                fs::create_dir_all(&charts)?;
                fs::copy(files.with_extension("svg"), charts.join(&name).with_extension("svg"))?;
            }
        }
        Ok(())
    }

    fn names(&self) -> Vec<String> {
        let is_chosen = |paper: &&Paper| match self.paper {
            Paper::All => **paper != Paper::All,
            one => **paper == one,
        };
        let chosen = Paper::value_variants().iter().filter(is_chosen);
        chosen.filter_map(|paper| Some(paper.to_possible_value()?.get_name().into())).collect()
    }
}
